//! Generates Rust types and validators from EXPRESS (ISO 10303-11) schemas.
//!
//! In `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), express_codegen::Error> {
//!     express_codegen::Config::new().compile("schemas/task_element_arm.exp")?;
//!     Ok(())
//! }
//! ```
//!
//! The crate, which depends on `express-runtime`, then gets the module `task_element_arm` with
//! `include!(concat!(env!("OUT_DIR"), "/task_element_arm.rs"));`.
//!
//! The feature `format`, which is on by default, lays the code out for reading.

// On docs.rs, each item that needs a feature says so.
#![cfg_attr(docsrs, feature(doc_cfg))]
#![allow(clippy::needless_doctest_main)]

extern crate proc_macro;

// The pipeline, in order.
mod config;

mod generate;

mod lower;

mod plan;

mod emit;

mod print;

mod build_script;

mod error;

mod rust_names;

pub use config::Config;
pub use error::Error;
pub use generate::Bindings;
#[cfg(feature = "parts")]
#[doc(hidden)]
pub use lower::{Part, Parts};
pub use lower::{dictionary, dictionary_with};
pub use rust_names::RustNames;

//! Parser, resolver and type checker for EXPRESS (ISO 10303-11), editions 1994 and 2004.
//!
//! A [`Loader`] reads schemas and their imports into a [`Library`], in which every name is resolved
//! and every expression is checked. A [`Root`] is that library as one schema sees it.
//!
//! ```
//! use express_parser::Library;
//!
//! let library = Library::from_text(
//!     "tasks.exp",
//!     "SCHEMA tasks;
//!      ENTITY method; name : STRING; purpose : OPTIONAL STRING; END_ENTITY;
//!      ENTITY step SUBTYPE OF (method);
//!        SELF\\method.purpose RENAMED text : STRING;
//!      END_ENTITY;
//!      END_SCHEMA;",
//! );
//! assert!(library.diagnostics().is_empty());
//!
//! let root = library.choose_root(None)?;
//! let step = root.find("step").and_then(|found| found.as_entity()).ok_or("no such entity")?;
//! let names: Vec<_> = library.slots(step).iter().map(|slot| library[slot.current].name.as_str()).collect();
//! assert_eq!(names, ["name", "text"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// On docs.rs, each item that needs a feature says so.
#![cfg_attr(docsrs, feature(doc_cfg))]

// The pipeline, in order.
mod source;

mod syntax;

mod load;

mod resolve;

mod check;

mod lint;

// Tools for maintainers, each behind the feature of its name.
#[cfg(feature = "diff")]
pub mod diff;
#[cfg(feature = "editing")]
pub mod editing;
#[cfg(feature = "format")]
pub mod format;
#[cfg(feature = "identifier")]
#[doc(hidden)]
pub mod identifier;
#[cfg(feature = "longform")]
pub mod longform;
#[doc(hidden)]
pub mod markup;

// What the phases build, and what they share.
#[cfg(feature = "eval")]
#[doc(hidden)]
pub mod question;

mod diagnostic;
mod graph;
mod id_set;
mod ids;
mod limits;
pub mod model;
mod vocabulary;

pub use diagnostic::{Diagnostic, Fix, Label, Severity, closest};
pub use express_host::text::{Decoding, Encoding, UnknownEncoding};
pub use load::{LoadError, Loader};
#[doc(inline)]
pub use model::{Library, Root};
pub use source::{Excerpt, Position, Source, Span};

/// Every code that a diagnostic about a schema can have.
pub const CODES: &[&str] = diagnostic::code::NAMES;

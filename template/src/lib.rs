//! Checks PLCS templates against an EXPRESS schema, and expands calls of them to instances.
//!
//! [`Templates`] holds template pages, and a [`Runner`] calls them on a model.
//!
//! ```
//! use express_parser::Library;
//! use express_runtime::Model;
//! use express_template::{Runner, Templates};
//!
//! let schema = "SCHEMA s; ENTITY Tool; name : STRING; END_ENTITY; END_SCHEMA;";
//! let library = Library::from_text("s.exp", schema);
//! let dictionary = express_codegen::dictionary(&library.choose_root(None)?)?;
//!
//! let mut templates = Templates::new();
//! templates.add_text(
//!     "tool.txt",
//!     "Template: tool
//!      Input parameters
//!      name (Type='STRING')
//!      Instantiation path
//!      Tool
//!      Tool.name = @name",
//! );
//! assert!(templates.check(&dictionary).is_empty());
//!
//! let mut model = Model::new(&dictionary);
//! let mut runner = Runner::new(&templates, &mut model);
//! runner.call("tool", [("name", "Spanner".into())])?;
//! assert!(runner.run_text("calls.txt", "/tool(name='Lever')/").is_empty());
//! assert_eq!(model.len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The pipeline, in order.
mod templates;

mod syntax;

mod compile;

mod run;

// What the phases build, and what they share.
mod limits;
mod program;
mod types;

use express_host::codes::template as code;
pub use run::{Argument, CallError, Expansion, Runner};
pub use templates::Templates;

/// Every code that a diagnostic about a template or a call can have.
pub const CODES: &[&str] = code::NAMES;

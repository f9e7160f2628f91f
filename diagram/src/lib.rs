//! Draws EXPRESS (ISO 10303-11) schemas in EXPRESS-G, as SVG or DOT.
//!
//! ```
//! use express_diagram::{Diagrams, MAX_BOXES};
//! use express_parser::Library;
//!
//! let library = Library::from_text(
//!     "shop.exp",
//!     "SCHEMA shop; ENTITY part; tags : SET [1:?] OF STRING; END_ENTITY; END_SCHEMA;",
//! );
//! let root = library.choose_root(None)?;
//! let diagram = Diagrams::new(&root).schema(root.schema());
//! assert!(diagram.lay_out(MAX_BOXES)?.to_svg().contains("tags S[1:?]"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The pipeline, in order.
mod selection;

mod notation;

mod layout;

mod pages;

mod dot;
mod svg;

// What the phases build, and what they share.
mod diagram;
mod error;
mod font;

pub use diagram::Diagram;
pub use error::Error;
pub use layout::Layout;
pub use pages::Page;
pub use selection::Diagrams;

/// How many boxes one picture can hold and still be read.
pub const MAX_BOXES: usize = 250;

//! The text of remarks, read as the part of AsciiDoc that annotated EXPRESS uses.
//!
//! Reading never fails, and what is not understood stays as text. The site, generated Rust and the
//! language server all show remarks from here. It serves only those, and is no stable interface.

mod blocks;
mod inline;
mod lines;
mod markdown;
mod plain;
mod table;
mod tree;

pub use blocks::blocks;
pub(crate) use blocks::starts_with_paragraph;
pub use inline::{Destination, Inline, Style, inlines};
pub use lines::labelled;
pub use markdown::{Markdown, code};
pub use plain::plain;
pub use tree::{Block, Cell, Item, Table};

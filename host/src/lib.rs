//! How the crates of expressc meet the machine that they run on, and the person who runs them.
//!
//! The parser and the runtime both need these, and neither may depend on the other. This crate
//! serves the project's own crates, which are released together: it is no API for other programs.

pub mod codes;
pub mod files;
pub mod order;
pub mod renames;
pub mod text;
pub mod threads;
pub mod wording;

//! The image of a set of definitions: versioned lines of printable ASCII.
//!
//! A line is a one-letter tag and fields between single spaces. Attributes and rules belong to the
//! declaration above them. After the line `rules` comes the rules section, verbatim.

mod decode;
mod encode;

/// The first line of an image, before the version.
const MAGIC: &str = "express-dictionary";

/// The version of the image that this release writes. It reads this one and all before.
///
/// Version 2 has the flag `r` of an entity, and the base after an enumeration's items.
pub const VERSION: u32 = 2;

//! The attributes by which STEP and IFC give an instance a name that a person knows.

pub const NAMES: &[&str] = &["name"];

pub const IDENTIFIERS: &[&str] = &["GlobalId", "id"];

/// What exporters write where there is no name.
pub const NO_NAMES: &[&str] = &["", "NONE"];

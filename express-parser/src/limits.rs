//! The bounds on input. Each lies far above any published schema.

/// The largest file that is read, in bytes.
pub(crate) const FILE_BYTES: u64 = 256 << 20;

/// How deep expressions, statements, types and local declarations may nest. Operators in a row,
/// qualifiers in a row and the members of a list are flat, and do not count.
pub(crate) const NESTING: u32 = 500;

/// Syntax errors after which the rest of a file is left unread.
pub(crate) const SYNTAX_ERRORS: usize = 200;

/// How many times one phase looks for a similar name.
pub(crate) const SUGGESTIONS: usize = 300;

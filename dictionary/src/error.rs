//! Why definitions or their image make no dictionary.

use std::fmt;

/// A dictionary image is damaged, or comes from a later release.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DictionaryError(pub(crate) String);

impl fmt::Display for DictionaryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for DictionaryError {}

/// The error for a declaration that needs another which the dictionary does not have.
pub fn dangling(name: &str) -> DictionaryError {
    DictionaryError(format!("`{name}` refers to nothing in the dictionary"))
}

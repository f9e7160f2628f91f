//! Which of a file's entries a partial run says nothing about.

use std::collections::HashSet;

use express_host::codes::rule;

use super::Key;

/// The constraints that a run left out for one file. Their entries are neither stale nor dropped.
#[derive(Clone, Debug, Default)]
pub struct Unchecked {
    /// As the `subject` of a key has them.
    subjects: HashSet<String>,
    lacks_structure: bool,
}

impl Unchecked {
    /// Adds a constraint of a kind such as `where-rule` or `structure`.
    pub fn add(&mut self, kind: &str, declaration: &str, label: &str) {
        self.lacks_structure |= !rule::NAMES.contains(&kind);
        // A finding that none of a type's rules could be evaluated names the type alone.
        self.subjects.insert(declaration.to_ascii_lowercase());
        self.subjects.insert(format!("{declaration}.{label}").to_ascii_lowercase());
    }

    pub(super) fn includes(&self, key: &Key) -> bool {
        // Not every fault of structure names a constraint, so none of them counts as looked for.
        let is_of_structure = !rule::NAMES.contains(&key.code.as_str());
        self.subjects.contains(&key.subject) || self.lacks_structure && is_of_structure
    }
}

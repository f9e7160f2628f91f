//! Which of the schemas that were asked for is the root.

use std::fmt;

use rustc_hash::FxHashSet;

use super::{Library, Root, SchemaId};
use crate::diagnostic::code;

/// The most schemas that a message names.
const LISTED: usize = 12;

/// Why [`Library::choose_root`] could not choose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RootError(String);

impl fmt::Display for RootError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for RootError {}

impl Library {
    /// Whether a fault may have kept a schema from being read at all. That is then the likelier
    /// cause where [`choose_root`](Self::choose_root) fails.
    pub fn has_unread_text(&self) -> bool {
        let is_unread = |code| matches!(code, code::SYNTAX | code::UNREADABLE | code::LIMIT);
        self.diagnostics.iter().any(|fault| is_unread(fault.code))
    }

    /// The view from the schema called `name` in the files that were asked for. Without a name: from
    /// their only schema, or the only one that no other of them imports.
    ///
    /// # Errors
    /// If there is no such schema, or a choice is left. The message lists the schemas.
    pub fn choose_root(&self, name: Option<&str>) -> Result<Root<'_>, RootError> {
        let offered: Vec<_> =
            self.schemas().filter(|&id| self.is_requested(self[id].name.place.file)).collect();
        if offered.is_empty() {
            return Err(RootError("no schema could be read".to_owned()));
        }
        if let Some(name) = name {
            return match offered.iter().find(|&&id| self[id].name.is(name)) {
                Some(&named) => Ok(self.root(named)),
                None => Err(RootError(format!(
                    "there is no schema `{name}` to take as the root; found {}",
                    self.listed(&offered)
                ))),
            };
        }
        match self.not_imported(&offered)[..] {
            [only] => Ok(self.root(only)),
            _ => Err(RootError(format!(
                "there are several schemas; name the root among {}",
                self.listed(&offered)
            ))),
        }
    }

    /// Those of `schemas` that no other of them imports.
    fn not_imported(&self, schemas: &[SchemaId]) -> Vec<SchemaId> {
        let mut imported = FxHashSet::default();
        for &id in schemas {
            let sources = self[id].interfaces.iter().filter_map(|interface| interface.schema);
            imported.extend(sources.filter(|&source| source != id));
        }
        schemas.iter().copied().filter(|id| !imported.contains(id)).collect()
    }

    fn listed(&self, schemas: &[SchemaId]) -> String {
        let mut names: Vec<_> =
            schemas.iter().take(LISTED).map(|&id| format!("`{}`", self[id].name)).collect();
        if schemas.len() > LISTED {
            names.push(format!("and {} more", schemas.len() - LISTED));
        }
        names.join(", ")
    }
}

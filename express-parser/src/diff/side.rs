//! One of the two schemas that are compared.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::model::{AttributeId, Declaration, EntityId, Library, Root};

pub(super) struct Side<'a> {
    pub(super) root: &'a Root<'a>,
    pub(super) library: &'a Library,
    /// By [`key`](Self::key).
    pub(super) declarations: BTreeMap<String, Declaration>,
    /// Whether a declaration is compared by what it says itself, without what others add to it. In a
    /// library those have changes of their own.
    pub(super) is_own: bool,
    /// For each attribute that was renamed in place, a key that its counterpart has too.
    pub(super) renamed: FxHashMap<AttributeId, String>,
}

impl<'a> Side<'a> {
    pub(super) fn new(root: &'a Root<'a>) -> Self {
        let library = root.library();
        let mut side = Self {
            root,
            library,
            declarations: BTreeMap::new(),
            is_own: false,
            renamed: FxHashMap::default(),
        };
        let is_compared = |each: &&Declaration| {
            library[**each].scope.algorithm.is_none()
                && !matches!(each, Declaration::SubtypeConstraint(_))
        };
        let compared = root.declarations().iter().filter(is_compared);
        side.declarations = compared.map(|&each| (side.key(each), each)).collect();
        side
    }

    pub(super) fn own(root: &'a Root<'a>) -> Self {
        Side { is_own: true, ..Side::new(root) }
    }

    /// What matches a declaration with its counterpart: its name, with its schema's if it is hidden
    /// by another of that name.
    pub(super) fn key(&self, declaration: impl Into<Declaration>) -> String {
        let declaration = declaration.into();
        let (name, header) = (self.root.name(declaration), &self.library[declaration]);
        let is_hidden = header.scope.algorithm.is_none()
            && self.root.find(name).is_some_and(|found| found != declaration);
        if is_hidden {
            format!("{}_dot_{name}", self.library[header.scope.schema].name).to_ascii_lowercase()
        } else {
            name.to_ascii_lowercase()
        }
    }

    /// This side's declaration for one of `other`.
    pub(super) fn counterpart(
        &self,
        other: &Side<'_>,
        declaration: impl Into<Declaration>,
    ) -> Option<Declaration> {
        self.declarations.get(&other.key(declaration)).copied()
    }

    pub(super) fn is_abstract(&self, entity: EntityId) -> bool {
        if self.is_own { self.library[entity].is_abstract } else { self.root.is_abstract(entity) }
    }
}

/// Whether two spellings of one name fall into other words, as `IfcWall` and `IFCWALL` do. Rust names
/// are made from the words.
pub(super) fn has_other_words(old: &str, new: &str) -> bool {
    let starts_word = |name: &[u8], at: usize| {
        let is_followed = name.get(at + 1).is_some_and(u8::is_ascii_lowercase);
        name[at].is_ascii_uppercase()
            && (name[at - 1].is_ascii_lowercase() || name[at - 1] != b'_' && is_followed)
    };
    old.eq_ignore_ascii_case(new)
        && (1..old.len())
            .any(|at| starts_word(old.as_bytes(), at) != starts_word(new.as_bytes(), at))
}

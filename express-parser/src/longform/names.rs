//! One name for each declaration, now that all schemas share a scope.

use std::cell::RefCell;

use express_host::codes::maintenance::NAME_CLASH;
use express_host::order;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Diagnostic;
use crate::model::{Declaration, Root};

pub(super) struct Names {
    names: FxHashMap<Declaration, String>,
    /// In lower case.
    taken: RefCell<FxHashSet<String>>,
    invented: RefCell<FxHashMap<String, String>>,
}

impl Names {
    /// What the root can name keeps that name, so its Part 21 files stay valid. Anything else whose
    /// name is taken becomes `SCHEMA_dot_NAME`, as annex G has it.
    pub(super) fn new(root: &Root<'_>, schema_name: &str) -> (Self, Vec<Diagnostic>) {
        let (library, mut warnings) = (root.library(), Vec::new());
        let mut this = Self {
            names: FxHashMap::default(),
            taken: RefCell::new([schema_name.to_ascii_lowercase()].into_iter().collect()),
            invented: RefCell::default(),
        };
        let mut declarations = root.declarations().to_vec();
        order::sort_by_key(&mut declarations, |&each| {
            (library.lookup(root.schema(), root.name(each)) != Some(each), !each.is_named_type())
        });
        for declaration in declarations {
            let (header, wanted) = (&library[declaration], root.name(declaration));
            let is_scoped = header.scope.algorithm.is_some()
                || matches!(declaration, Declaration::SubtypeConstraint(_));
            let name = if is_scoped || this.taken.get_mut().insert(wanted.to_ascii_lowercase()) {
                wanted.to_string()
            } else {
                let name =
                    this.free(&format!("{}_dot_{wanted}", library[header.scope.schema].name));
                let message =
                    format!("`{wanted}` is `{name}` in the long form, as its name is taken");
                warnings.push(library.warning_at(NAME_CLASH, header.name.place, message));
                name
            };
            this.names.insert(declaration, name);
        }
        (this, warnings)
    }

    /// Empty for a declaration outside the root.
    pub(super) fn of(&self, declaration: impl Into<Declaration>) -> &str {
        self.names.get(&declaration.into()).map_or("", String::as_str)
    }

    pub(super) fn is_taken(&self, name: &str) -> bool {
        self.taken.borrow().contains(&name.to_ascii_lowercase())
    }

    /// A name for something that the rewriting adds; the same for the same wish.
    pub(super) fn invent(&self, wish: &str) -> String {
        self.invented.borrow_mut().entry(wish.to_owned()).or_insert_with(|| self.free(wish)).clone()
    }

    fn free(&self, wish: &str) -> String {
        unused(wish, |name| !self.taken.borrow_mut().insert(name.to_ascii_lowercase()))
    }
}

/// `wish`, or else the first of `wish_2`, `wish_3` and so on that is not taken.
pub(super) fn unused(wish: &str, mut is_taken: impl FnMut(&str) -> bool) -> String {
    let mut names =
        std::iter::once(wish.to_owned()).chain((2..).map(|nth| format!("{wish}_{nth}")));
    names.find(|name| !is_taken(name)).unwrap_or_default()
}

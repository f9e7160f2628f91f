//! What a name means in a scope.
//!
//! A *binding* pairs a name with a declaration. Each declaration has one for its own name, under
//! its own number, and each distinct `AS` adds one. A schema's scope is a set of binding ids, so
//! importing a whole schema costs a union of bit sets, and a declaration reached twice is one.

use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    AlgorithmId, AttributeId, Declaration, EntityId, Library, Name, SchemaId, Scope, TypeId,
};
use crate::id_set::IdSet;
use crate::syntax::symbols::Symbol;

#[derive(Debug, Default)]
pub(crate) struct NameTables {
    /// The bindings made by `AS`. Their ids follow those of the declarations.
    pub(crate) aliases: Vec<(Name, Declaration)>,
    /// The bindings at schema level.
    pub(crate) bindings: FxHashMap<Symbol, Vec<u32>>,
    pub(crate) in_schema: FxHashMap<(SchemaId, Symbol), Declaration>,
    pub(crate) in_algorithm: FxHashMap<(AlgorithmId, Symbol), Declaration>,
    pub(crate) in_entity: FxHashMap<(EntityId, Symbol), AttributeId>,
    pub(crate) attributes: FxHashMap<Symbol, Vec<AttributeId>>,
    pub(crate) enumeration_items: FxHashMap<Symbol, Vec<(TypeId, u32)>>,
    /// Words that a syntax error hid.
    pub(crate) skipped: FxHashSet<Symbol>,
    pub(crate) failed_imports: Vec<FailedImport>,
    /// The schemas with a type that an error has cut off from what it may extend.
    pub(crate) lost_extensions: IdSet,
    /// How many more times to look for a similar name. Each search reads a whole scope, so a file
    /// of nothing but errors would otherwise take quadratic time.
    suggestions_left: AtomicUsize,
}

impl NameTables {
    /// Starts a phase that runs on one thread with suggestions, or one on several without.
    pub(crate) fn allow_suggestions(&self, allowed: bool) {
        self.suggestions_left
            .store(if allowed { crate::limits::SUGGESTIONS } else { 0 }, Ordering::Relaxed);
    }

    /// `candidates` for a suggestion, or none if the phase has had its share.
    pub(crate) fn rationed<I: IntoIterator>(
        &self,
        candidates: I,
    ) -> impl Iterator<Item = I::Item> + use<I> {
        candidates.into_iter().take(if self.take_suggestion() { usize::MAX } else { 0 })
    }

    fn take_suggestion(&self) -> bool {
        let one_less = |left: usize| left.checked_sub(1);
        self.suggestions_left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, one_less).is_ok()
    }
}

/// An import that was reported, so that the names it would have brought need not be.
#[derive(Debug)]
pub(crate) struct FailedImport {
    pub(crate) importer: SchemaId,
    /// The name it would have bound; `None` for a whole schema.
    pub(crate) name: Option<Symbol>,
    /// The schema that lacks the item, one of whose names was probably meant.
    pub(crate) source: Option<SchemaId>,
}

pub(crate) enum Lookup<T> {
    Found(T),
    Ambiguous(T, T),
    Missing,
}

impl<T> Lookup<T> {
    pub(crate) fn first(self) -> Option<T> {
        match self {
            Self::Found(first) | Self::Ambiguous(first, _) => Some(first),
            Self::Missing => None,
        }
    }
}

impl Library {
    /// What `name` means in a schema, ignoring case: its own declaration or an explicit import.
    /// `None` if it means nothing, or two things.
    pub fn lookup(&self, schema: SchemaId, name: &str) -> Option<Declaration> {
        match self.lookup_in_schema(schema, self.symbols.get(name)) {
            Lookup::Found(declaration) => Some(declaration),
            _ => None,
        }
    }

    /// Everything that can be named in a schema, each under the name it has there.
    pub fn visible(&self, schema: SchemaId) -> impl Iterator<Item = (&Name, Declaration)> {
        self[schema].visible.iter().map(|binding| self.binding(binding))
    }

    /// The part of [`visible`](Self::visible) that another schema can import: what this one
    /// declares or `USE`s, and does not just `REFERENCE`.
    pub fn exported(&self, schema: SchemaId) -> impl Iterator<Item = (&Name, Declaration)> {
        self[schema].exported.iter().map(|binding| self.binding(binding))
    }

    pub(crate) fn binding(&self, id: u32) -> (&Name, Declaration) {
        match self.declarations.get(id as usize) {
            Some(&declaration) => (&self[declaration].name, declaration),
            None => {
                let (name, declaration) =
                    &self.names.aliases[id as usize - self.declarations.len()];
                (name, *declaration)
            }
        }
    }

    /// The bindings of `symbol` that are in `scope`.
    pub(crate) fn bindings_in<'a>(
        &'a self,
        scope: &'a IdSet,
        symbol: Symbol,
    ) -> impl Iterator<Item = u32> + 'a {
        self.names
            .bindings
            .get(&symbol)
            .into_iter()
            .flatten()
            .copied()
            .filter(|&id| scope.contains(id))
    }

    pub(crate) fn lookup_in_schema(&self, schema: SchemaId, symbol: Symbol) -> Lookup<Declaration> {
        if let Some(&own) = self.names.in_schema.get(&(schema, symbol)) {
            return Lookup::Found(own);
        }
        let mut imported =
            self.bindings_in(&self[schema].visible, symbol).map(|id| self.binding(id).1);
        let Some(first) = imported.next() else { return Lookup::Missing };
        imported
            .find(|&other| other != first)
            .map_or(Lookup::Found(first), |second| Lookup::Ambiguous(first, second))
    }

    /// The algorithms around `scope`, innermost first.
    pub(crate) fn enclosing(&self, scope: Scope) -> impl Iterator<Item = AlgorithmId> + '_ {
        std::iter::successors(scope.algorithm, |&algorithm| self[algorithm].scope.algorithm)
    }

    pub(crate) fn lookup_in(&self, scope: Scope, symbol: Symbol) -> Lookup<Declaration> {
        let local = self
            .enclosing(scope)
            .find_map(|algorithm| self.names.in_algorithm.get(&(algorithm, symbol)));
        local.map_or_else(
            || self.lookup_in_schema(scope.schema, symbol),
            |&local| Lookup::Found(local),
        )
    }

    /// Whether a schema that `schema` imports, directly or not, was not found. Nobody can tell which
    /// attributes and items it would have brought.
    pub(crate) fn misses_a_schema(&self, schema: SchemaId) -> bool {
        let is_missed = |failed: &FailedImport| {
            failed.source.is_none() && self[schema].reachable.contains(failed.importer.0)
        };
        self.names.failed_imports.iter().any(is_missed)
    }

    /// Whether an error that was already reported explains why `symbol` means nothing in `schema`.
    pub(crate) fn is_explained(&self, schema: SchemaId, symbol: Symbol) -> bool {
        let explains = |failed: &FailedImport| {
            let offered = |source: SchemaId| {
                self.bindings_in(&self[source].exported, symbol).next().is_some()
            };
            self[schema].reachable.contains(failed.importer.0)
                && (failed.name.is_none_or(|name| name == symbol)
                    || failed.source.is_some_and(offered))
        };
        self.names.skipped.contains(&symbol) || self.names.failed_imports.iter().any(explains)
    }
}

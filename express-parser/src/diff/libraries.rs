//! Compares two versions of a whole library. Each change is found once, at the schema that declares
//! its subject, and lists the roots that hold that subject.

use std::sync::Arc;

use express_host::{order, threads};
use rustc_hash::{FxHashMap, FxHashSet};

use super::holdings::{self, Version};
use super::{BOTH, Breaks, Change, ChangeKind, Differ, NEITHER, Side};
use crate::model::{Declaration, Library, SchemaId};

/// What [`diff_libraries`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LibraryDiff {
    /// Ordered by the name of the schema.
    pub changes: Vec<LibraryChange>,
    /// The schemas that have errors in either version. They are compared as far as they can be.
    pub faulty: Vec<String>,
}

/// A change in one schema of a library.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LibraryChange {
    /// What happened.
    pub change: Change,
    /// The schema that declares the subject, or that is the subject.
    pub schema: Arc<str>,
    /// The schemas that hold the subject when they are the root, the largest first.
    pub roots: Vec<Arc<str>>,
    is_whole_schema: bool,
}

impl LibraryChange {
    /// A change to a schema that both versions have.
    pub(super) fn within(schema: Arc<str>, change: Change, roots: Vec<Arc<str>>) -> Self {
        LibraryChange { change, schema, roots, is_whole_schema: false }
    }

    /// Whether the schema itself was added or removed. Its declarations are then not listed.
    pub fn is_whole_schema(&self) -> bool {
        self.is_whole_schema
    }
}

/// The changes between the schemas that were asked for in `old` and in `new`, matched by name.
pub fn diff_libraries(old: &Library, new: &Library) -> LibraryDiff {
    threads::on_large_stack(|| {
        let pairing = Pairing::new(old, new);
        let compare = |(): &mut (), &(old, new): &_| pairing.schema(old, new);
        let found = threads::map(threads::count(), pairing.schemas.iter(), || (), compare);
        let mut changes: Vec<_> = found.into_iter().flatten().collect();
        changes.extend(holdings::changes(&pairing));
        order::sort_by_key(&mut changes, |found| found.schema.to_ascii_lowercase());
        let mut faulty = [faulty(old), faulty(new)].concat();
        order::sort_by_key(&mut faulty, |name| name.to_ascii_lowercase());
        faulty.dedup_by(|a, b| a.eq_ignore_ascii_case(b));
        LibraryDiff { changes, faulty }
    })
}

/// The names of the schemas in each file that has an error, or the file's path if it has none.
fn faulty(library: &Library) -> Vec<String> {
    let errors = library.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
    let paths: FxHashSet<_> = errors.map(|error| error.primary.source.path()).collect();
    let mut names = Vec::new();
    for (file, schemas) in library.schemas_by_file() {
        let path = library[file].path();
        if library.is_requested(file) && paths.contains(path) {
            names.extend(schemas.iter().map(|&schema| library[schema].name.to_string()));
            names.extend(schemas.is_empty().then(|| path.display().to_string()));
        }
    }
    names
}

/// Which schema and which declaration of the old version is which of the new.
pub(super) struct Pairing<'a> {
    pub(super) old: Version<'a>,
    pub(super) new: Version<'a>,
    pub(super) schemas: Vec<(Option<SchemaId>, Option<SchemaId>)>,
    pub(super) successors: FxHashMap<Declaration, Declaration>,
    pub(super) predecessors: FxHashMap<Declaration, Declaration>,
}

impl<'a> Pairing<'a> {
    fn new(old: &'a Library, new: &'a Library) -> Self {
        // Schemas of one name pair up in the order of their files.
        let mut unpaired = FxHashMap::<String, Vec<SchemaId>>::default();
        for schema in new.schemas() {
            unpaired.entry(new[schema].name.to_ascii_lowercase()).or_default().insert(0, schema);
        }
        let mut schemas = Vec::new();
        for schema in old.schemas() {
            let namesakes = unpaired.get_mut(&old[schema].name.to_ascii_lowercase());
            schemas.push((Some(schema), namesakes.and_then(Vec::pop)));
        }
        schemas.extend(unpaired.into_values().flatten().map(|added| (None, Some(added))));
        let successors = successors(old, new, &schemas);
        let (old, new) = (Version::new(old), Version::new(new));
        schemas.retain(|&(was, is)| old.is_compared(was) || new.is_compared(is));
        let predecessors = successors.iter().map(|(&was, &is)| (is, was)).collect();
        Pairing { old, new, schemas, successors, predecessors }
    }

    fn schema(&self, old: Option<SchemaId>, new: Option<SchemaId>) -> Vec<LibraryChange> {
        match (old, new) {
            (Some(old), Some(new)) => self.within(old, new),
            (Some(old), None) => vec![whole(&self.old, old, ChangeKind::Removed, BOTH)],
            (None, Some(new)) => vec![whole(&self.new, new, ChangeKind::Added, NEITHER)],
            (None, None) => Vec::new(),
        }
    }

    /// The changes to the declarations of a schema that both versions have.
    fn within(&self, old: SchemaId, new: SchemaId) -> Vec<LibraryChange> {
        let (before, after) = (self.old.library, self.new.library);
        // What the same text comes to mean through its imports is a change of the schemas that it
        // imports, or of what it holds.
        let is_edited = |was: &Declaration| {
            self.successors.get(was).is_none_or(|&is| {
                after[is].scope.schema != new || text(before, *was) != text(after, is)
            })
        };
        let edited: Vec<_> = before[old].declarations.iter().copied().filter(is_edited).collect();
        let mut added = after[new].declarations.clone();
        added.retain(|is| !self.predecessors.contains_key(is));
        if edited.is_empty() && added.is_empty() && before[old].version == after[new].version {
            return Vec::new();
        }

        let (old_root, new_root) = (before.root(old), after.root(new));
        let mut differ = Differ::new(Side::own(&old_root), Side::own(&new_root));
        let mut found = Vec::new();
        let mut collect = |differ: &mut Differ<'_>, roots: &dyn Fn() -> Vec<Arc<str>>| {
            for change in differ.changes.drain(..) {
                found.push(LibraryChange::within(self.new.name(new), change, roots()));
            }
        };
        differ.header();
        collect(&mut differ, &|| vec![self.new.name(new)]);
        for was in edited {
            match self.successors.get(&was) {
                Some(&is) => differ.successor(was, is),
                None => differ.removed(was),
            }
            collect(&mut differ, &|| self.old.holders(was));
        }
        for is in added {
            differ.added(is);
            collect(&mut differ, &|| self.new.holders(is));
        }
        found
    }
}

impl Differ<'_> {
    /// Compares a declaration whose text has changed, or that another schema now declares.
    fn successor(&mut self, old: Declaration, new: Declaration) {
        let (before, after) = (self.old.library, self.new.library);
        let (name, home) = (&after[new].name, after[new].scope.schema);
        if home != self.new.root.schema() {
            let is_held = self.new.root.contains(new);
            let breaks = if is_held { NEITHER } else { BOTH };
            self.changed(name, breaks, format!("has moved to `{}`", after[home].name));
            if !is_held {
                return;
            }
        }
        let known = self.changes.len();
        self.declaration(old, new);
        let words = |library, declaration| -> String {
            let written: String = text(library, declaration).split_whitespace().collect();
            written.to_ascii_lowercase()
        };
        let is_damaged = before[old].damaged || after[new].damaged;
        if is_damaged && self.changes.len() == known && words(before, old) != words(after, new) {
            self.changed(name, BOTH, "has other text, and an error that hides what it means");
        }
    }
}

fn text(library: &Library, declaration: Declaration) -> &str {
    library.text(library.place_in(declaration, library[declaration].span))
}

fn whole(version: &Version<'_>, id: SchemaId, kind: ChangeKind, breaks: Breaks) -> LibraryChange {
    let name = &version.library[id].name;
    let message = format!("schema `{name}` was {kind}");
    let change = Change::at(version.library, name, kind, breaks, message);
    LibraryChange {
        change,
        schema: version.name(id),
        roots: vec![version.name(id)],
        is_whole_schema: true,
    }
}

/// A declaration goes on as the one of its name and kind in its schema. Failing that it has moved, if
/// just one other schema has gained such a declaration.
fn successors(
    old: &Library,
    new: &Library,
    schemas: &[(Option<SchemaId>, Option<SchemaId>)],
) -> FxHashMap<Declaration, Declaration> {
    let key = |library: &Library, declaration: Declaration| {
        (library[declaration].name.to_ascii_lowercase(), library.kind_name(declaration))
    };
    let mut successors = FxHashMap::default();
    let mut lost = Vec::new();
    let mut gained = FxHashMap::<_, Vec<Declaration>>::default();
    for &(was, is) in schemas {
        let mut unpaired = FxHashMap::<_, Vec<Declaration>>::default();
        for &declaration in is.iter().flat_map(|&schema| new[schema].declarations.iter().rev()) {
            unpaired.entry(key(new, declaration)).or_default().push(declaration);
        }
        for &declaration in was.iter().flat_map(|&schema| &old[schema].declarations) {
            match unpaired.get_mut(&key(old, declaration)).and_then(Vec::pop) {
                Some(successor) => _ = successors.insert(declaration, successor),
                // A schema that is gone has no root in which to compare what it declared.
                None if is.is_some() => lost.push(declaration),
                None => {}
            }
        }
        for (key, declarations) in unpaired {
            gained.entry(key).or_default().extend(declarations);
        }
    }
    for declaration in lost {
        if let Some(&[only]) = gained.remove(&key(old, declaration)).as_deref() {
            successors.insert(declaration, only);
        }
    }
    successors
}

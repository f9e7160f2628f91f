//! What each schema of a library holds as a root, and how that changes. A root can lose or gain a
//! declaration that is itself unchanged, through an import or through what another declaration needs.

use std::collections::BTreeMap;
use std::sync::Arc;

use express_host::{order, threads};
use rustc_hash::FxHashMap;

use super::libraries::{LibraryChange, Pairing};
use super::{BOTH, Breaks, Change, ChangeKind, listed};
use crate::id_set::IdSet;
use crate::model::{AlgorithmKind, Declaration, Library, SchemaId, closure};

/// One version of the library.
pub(super) struct Version<'a> {
    pub(super) library: &'a Library,
    /// By schema.
    names: Vec<Arc<str>>,
    /// By schema, the numbers of the declarations that bear on its files and its bindings.
    held: Vec<IdSet>,
    /// The schemas that were asked for, by how much they hold.
    largest_first: Vec<SchemaId>,
}

impl<'a> Version<'a> {
    pub(super) fn new(library: &'a Library) -> Self {
        let held =
            threads::map(threads::count(), library.schemas(), || (), |(), id| held(library, id));
        let names = library.schemas().map(|id| library[id].name.as_str().into()).collect();
        let mut largest_first: Vec<_> = library.schemas().collect();
        largest_first.retain(|&id| library.is_requested(library[id].name.place.file));
        let sizes: Vec<usize> = held.iter().map(IdSet::len).collect();
        order::sort_by_key(&mut largest_first, |id| std::cmp::Reverse(sizes[id.index()]));
        Version { library, names, held, largest_first }
    }

    pub(super) fn is_compared(&self, schema: Option<SchemaId>) -> bool {
        schema.is_some_and(|id| self.library.is_requested(self.library[id].name.place.file))
    }

    pub(super) fn name(&self, schema: SchemaId) -> Arc<str> {
        Arc::clone(&self.names[schema.index()])
    }

    fn holds(&self, schema: SchemaId, declaration: Declaration) -> bool {
        self.held[schema.index()].contains(self.library[declaration].number)
    }

    pub(super) fn holders(&self, declaration: Declaration) -> Vec<Arc<str>> {
        let holders = self.largest_first.iter().filter(|&&id| self.holds(id, declaration));
        holders.map(|&id| self.name(id)).collect()
    }

    /// Each import in words that are the same whatever its layout: a whole schema, or one item.
    fn imports(&self, schema: SchemaId) -> Vec<String> {
        let mut imports = Vec::new();
        for interface in &self.library[schema].interfaces {
            let from = format!("{:?} {}", interface.kind, interface.name);
            imports.extend(interface.items.iter().map(|item| format!("{from} {}", item.name)));
            imports.extend(interface.items.is_empty().then_some(from));
        }
        imports.iter_mut().for_each(|import| import.make_ascii_lowercase());
        order::sort(&mut imports);
        imports
    }

    /// Each item that is imported with `AS`, and its name here, in lower case.
    fn aliases(&self, schema: SchemaId) -> BTreeMap<String, String> {
        let items = self.library[schema].interfaces.iter().flat_map(|it| &it.items);
        let named = items.filter_map(|item| Some((&item.name, item.alias.as_ref()?)));
        named.map(|(own, alias)| (own.to_ascii_lowercase(), alias.to_ascii_lowercase())).collect()
    }
}

/// The declarations of the root, and the extensions that add to its types from outside it.
fn held(library: &Library, schema: SchemaId) -> IdSet {
    let mut present = closure::closure(library, schema);
    for reached in library[schema].reachable.iter() {
        for declaration in &library[SchemaId(reached)].declarations {
            let base = declaration.as_type().and_then(|ty| library[ty].based_on());
            if base.is_some_and(|base| present[library[base].number as usize]) {
                present[library[*declaration].number as usize] = true;
            }
        }
    }
    (0..).zip(present).filter_map(|(number, is_present)| is_present.then_some(number)).collect()
}

/// A schema that both versions have, seen from one of them.
#[derive(Clone, Copy)]
struct Lasting {
    here: SchemaId,
    there: SchemaId,
    has_other_imports: bool,
}

pub(super) fn changes(pairing: &Pairing<'_>) -> Vec<LibraryChange> {
    let Pairing { old, new, .. } = pairing;
    let mut found = Vec::new();
    let mut lasting = Vec::new();
    for (here, there) in pairing.schemas.iter().filter_map(|&(was, is)| was.zip(is)) {
        let has_other_imports = old.imports(here) != new.imports(there);
        lasting.push(Lasting { here, there, has_other_imports });
        if old.aliases(here) != new.aliases(there) {
            found.push(other_aliases(new, there));
        }
    }
    found.extend(missing(old, new, &lasting, &pairing.successors, ChangeKind::Removed));
    for schema in &mut lasting {
        std::mem::swap(&mut schema.here, &mut schema.there);
    }
    found.extend(missing(new, old, &lasting, &pairing.predecessors, ChangeKind::Added));
    found
}

/// A name from `AS` is the keyword in files and the name in Rust, here and in all that import it.
fn other_aliases(new: &Version<'_>, schema: SchemaId) -> LibraryChange {
    let (library, name) = (new.library, &new.library[schema].name);
    let message = format!("`{name}` imports declarations under other names");
    let change = Change::at(library, name, ChangeKind::Changed, BOTH, message);
    let importers =
        new.largest_first.iter().filter(|&&id| library[id].reachable.contains(schema.0));
    let roots = importers.map(|&id| new.name(id)).collect();
    LibraryChange::within(new.name(schema), change, roots)
}

/// The declarations that one schema has come to lack, and the roots that lack them through it.
#[derive(Default)]
struct Blame {
    declarations: Vec<Declaration>,
    roots: IdSet,
}

/// What roots hold `here` and not `there`, though it exists on both sides.
fn missing(
    here: &Version<'_>,
    there: &Version<'_>,
    lasting: &[Lasting],
    counterparts: &FxHashMap<Declaration, Declaration>,
    kind: ChangeKind,
) -> Vec<LibraryChange> {
    let library = here.library;
    let counterparts: Vec<_> = library.declarations.iter().map(|it| counterparts.get(it)).collect();
    let mut lacking = BTreeMap::<u32, Vec<Lasting>>::new();
    for &schema in lasting {
        for number in here.held[schema.here.index()].iter() {
            if counterparts[number as usize].is_some_and(|&it| !there.holds(schema.there, it)) {
                lacking.entry(number).or_default().push(schema);
            }
        }
    }
    let mut blames = BTreeMap::<u32, Blame>::new();
    for (number, roots) in lacking {
        let declaration = library.declarations[number as usize];
        for (cause, root) in causes(here, roots) {
            let blame = blames.entry(cause.0).or_default();
            if blame.declarations.last() != Some(&declaration) {
                blame.declarations.push(declaration);
            }
            blame.roots.insert(root.0);
        }
    }
    let change = |(cause, blame): (u32, Blame)| {
        let name = &library[SchemaId(cause)].name;
        let names = listed(blame.declarations.iter().map(|&it| library[it].name.as_str()));
        let verb = if kind == ChangeKind::Added { "now holds" } else { "no longer holds" };
        let message = format!("`{name}` {verb} {names}");
        let breaks = breaks_of(library, &blame.declarations, kind);
        let roots = here.largest_first.iter().filter(|id| blame.roots.contains(id.0));
        let roots = roots.map(|&id| here.name(id)).collect();
        let change = Change::at(library, name, kind, breaks, message);
        LibraryChange::within(here.name(SchemaId(cause)), change, roots)
    };
    blames.into_iter().map(change).collect()
}

/// For each root that lacks a declaration, the schema to name as the cause, and the root. That is the
/// smallest one among those it imports that lacks it too, and if possible one whose imports changed.
fn causes(version: &Version<'_>, mut roots: Vec<Lasting>) -> Vec<(SchemaId, SchemaId)> {
    let library = version.library;
    roots.sort_by_cached_key(|it| (!it.has_other_imports, library[it.here].reachable.len()));
    let with_cause = |root: &Lasting| {
        let cause = roots.iter().find(|it| library[root.here].reachable.contains(it.here.0));
        (cause.unwrap_or(root).here, root.here)
    };
    roots.iter().map(with_cause).collect()
}

fn breaks_of(library: &Library, declarations: &[Declaration], kind: ChangeKind) -> Breaks {
    let constrains = |declaration: &Declaration| match *declaration {
        Declaration::Algorithm(id) => library[id].kind == AlgorithmKind::Rule,
        other => matches!(other, Declaration::SubtypeConstraint(_)),
    };
    let files = match kind {
        ChangeKind::Added => declarations.iter().any(constrains),
        _ => declarations.iter().any(|declaration| declaration.is_named_type()),
    };
    // An entity or a type that comes may be a new subtype or member, and a constraint may be ABSTRACT.
    let rust = declarations.iter().any(|declaration| declaration.as_algorithm().is_none());
    Breaks { files, rust }
}

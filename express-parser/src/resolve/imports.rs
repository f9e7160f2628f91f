//! `USE` and `REFERENCE`: works out what can be named in each schema.
//!
//! `USE` chains and `REFERENCE` does not. Schemas may import each other, so the sets grow to a
//! fixed point; a schema is visited again only when one that it imports has changed.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::Resolver;
use crate::diagnostic::{Diagnostic, code};
use crate::graph;
use crate::id_set::IdSet;
use crate::model::lookup::FailedImport;
use crate::model::{
    AlgorithmKind, Declaration, InterfaceItem, InterfaceKind, Library, Name, Reference, Role,
    SchemaId, Target,
};
use crate::syntax::symbols::Symbol;

/// The sets that only this step needs.
struct Work {
    /// For each schema, the entities and types among what it exports.
    usable: Vec<IdSet>,
    aliases: FxHashMap<(Symbol, Declaration), u32>,
}

impl Resolver<'_> {
    pub(super) fn imports(&mut self) {
        let mut work = Work { usable: self.own_bindings(), aliases: FxHashMap::default() };
        let schemas = &self.library.schemas;
        let target = |schema: usize, nth: usize| {
            Some(schemas[schema].interfaces.get(nth)?.schema.map_or(schema, SchemaId::index))
        };
        let order = graph::dependencies_first(schemas.len(), target, |_, _, _| {});
        let mut importers = vec![Vec::new(); order.len()];
        for (rank, &schema) in order.iter().enumerate() {
            for other in schemas[schema].interfaces.iter().filter_map(|interface| interface.schema)
            {
                importers[other.index()].push(rank);
            }
        }
        // Without a cycle of imports, one pass in this order settles all. A cycle takes further ones.
        let mut is_pending = vec![true; order.len()];
        let mut rank = 0;
        while let Some(next) = (rank..order.len()).chain(0..rank).find(|&rank| is_pending[rank]) {
            rank = next;
            is_pending[rank] = false;
            if self.absorb(SchemaId::new(order[rank]), &mut work) {
                for &importer in &importers[order[rank]] {
                    is_pending[importer] = true;
                }
            }
        }
        for schema in self.library.schemas() {
            self.settle(schema, &mut work);
        }
        let missing = missing_items(&self.library);
        self.library.diagnostics.extend(missing);
    }

    /// Starts each schema's sets with its own declarations, and gives the usable ones.
    fn own_bindings(&mut self) -> Vec<IdSet> {
        let own = |id: SchemaId| {
            let library = &mut self.library;
            let (mut usable, mut exported, mut visible) = <(IdSet, IdSet, IdSet)>::default();
            for &declaration in &library[id].declarations {
                let number = library[declaration].number;
                visible.insert(number);
                let is_rule = declaration
                    .as_algorithm()
                    .is_some_and(|id| library[id].kind == AlgorithmKind::Rule);
                if !is_rule && !matches!(declaration, Declaration::SubtypeConstraint(_)) {
                    exported.insert(number);
                }
                if declaration.is_named_type() {
                    usable.insert(number);
                }
            }
            let schema = &mut library.schemas[id.index()];
            (schema.exported, schema.visible) = (exported, visible);
            schema.reachable.insert(id.0);
            usable
        };
        (0..self.syntax.schemas.len()).map(SchemaId::new).map(own).collect()
    }

    /// Takes in what the schema passes on from its imports, and says whether that is anything new.
    fn absorb(&mut self, id: SchemaId, work: &mut Work) -> bool {
        let (mut reaches_more, mut uses_more) = (false, false);
        for nth in 0..self.library[id].interfaces.len() {
            let interface = &self.library[id].interfaces[nth];
            let Some(source) = interface.schema else { continue };
            let (is_use, is_whole) =
                (interface.kind == InterfaceKind::Use, interface.items.is_empty());
            let mut reachable = take(&mut self.library.schemas[id.index()].reachable);
            reaches_more |= reachable.union(&self.library[source].reachable);
            self.library.schemas[id.index()].reachable = reachable;
            if is_use {
                let listed = if is_whole { IdSet::default() } else { self.listed(id, nth, work) };
                let mut usable = take(&mut work.usable[id.index()]);
                let offered = if is_whole { &work.usable[source.index()] } else { &listed };
                uses_more |= usable.union(offered);
                work.usable[id.index()] = usable;
            }
        }
        if uses_more {
            self.library.schemas[id.index()].exported.union(&work.usable[id.index()]);
        }
        reaches_more || uses_more
    }

    /// The bindings that the item list of an interface makes, as far as they can be found yet.
    fn listed(&mut self, id: SchemaId, nth: usize, work: &mut Work) -> IdSet {
        let mut bindings = IdSet::default();
        for position in 0..self.library[id].interfaces[nth].items.len() {
            let library = &mut self.library;
            let interface = &library[id].interfaces[nth];
            let item = &interface.items[position];
            let Some(binding) = interface.schema.and_then(|source| offered(library, source, item))
            else {
                continue;
            };
            let declaration = library.binding(binding).1;
            if interface.kind == InterfaceKind::Use && !declaration.is_named_type() {
                continue;
            }
            let binding = match item.alias.clone() {
                Some(alias) if alias.symbol == library[declaration].name.symbol => {
                    library[declaration].number
                }
                Some(alias) => {
                    *work.aliases.entry((alias.symbol, declaration)).or_insert_with(|| {
                        let binding =
                            (library.declarations.len() + library.names.aliases.len()) as u32;
                        library.names.bindings.entry(alias.symbol).or_default().push(binding);
                        library.names.aliases.push((alias, declaration));
                        binding
                    })
                }
                None => binding,
            };
            bindings.insert(binding);
            library.schemas[id.index()].interfaces[nth].items[position].declaration =
                Some(declaration);
        }
        bindings
    }

    /// Adds what the schema only references, and reports the imports that failed.
    fn settle(&mut self, id: SchemaId, work: &mut Work) {
        let mut visible = take(&mut self.library.schemas[id.index()].visible);
        visible.union(&self.library[id].exported);
        for nth in 0..self.library[id].interfaces.len() {
            let interface = &self.library[id].interfaces[nth];
            match interface.schema.filter(|_| interface.kind == InterfaceKind::Reference) {
                Some(source) if interface.items.is_empty() => {
                    visible.union(&self.library[source].exported)
                }
                Some(_) => visible.union(&self.listed(id, nth, work)),
                None => false,
            };
        }
        let library = &mut self.library;
        library.schemas[id.index()].visible = visible;
        let (mut references, mut failed, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        let mut listed = FxHashMap::default();
        for interface in &library[id].interfaces {
            let refer = |span, target| Reference { span, target, role: Role::Lists };
            references.extend(
                interface
                    .schema
                    .map(|source| refer(interface.name.place.span, Target::Schema(source))),
            );
            if interface.schema == Some(id) {
                let message = format!("`{}` imports itself", interface.name);
                errors.push(
                    library
                        .error_at(code::SELF_IMPORT, interface.name.place, message)
                        .read_as_written(),
                );
            }
            if interface.schema.is_none() && interface.items.is_empty() {
                failed.push(FailedImport { importer: id, name: None, source: None });
            }
            for item in &interface.items {
                let bound = item.alias.as_ref().unwrap_or(&item.name);
                if let Some(declaration) = item.declaration {
                    references.push(refer(item.name.place.span, Target::Declaration(declaration)));
                    errors.extend(clash(library, id, item, declaration));
                    let (first, other) =
                        *listed.entry(bound.symbol).or_insert((bound, declaration));
                    if other != declaration {
                        errors.push(imported_twice(library, bound, first));
                    }
                } else {
                    failed.push(FailedImport {
                        importer: id,
                        name: Some(bound.symbol),
                        source: interface.schema,
                    });
                }
            }
        }
        library.schemas[id.index()].references = references;
        library.names.failed_imports.extend(failed);
        library.diagnostics.extend(errors);
    }
}

/// The binding that `source` offers for an item: its own declaration first.
fn offered(library: &Library, source: SchemaId, item: &InterfaceItem) -> Option<u32> {
    let exported = &library[source].exported;
    let own =
        library.names.in_schema.get(&(source, item.name.symbol)).map(|&own| library[own].number);
    own.filter(|&own| exported.contains(own))
        .or_else(|| library.bindings_in(exported, item.name.symbol).next())
}

/// An error if the schema itself declares the name that an item is imported under.
fn clash(
    library: &Library,
    schema: SchemaId,
    item: &InterfaceItem,
    imported: Declaration,
) -> Option<Diagnostic> {
    let bound = item.alias.as_ref().unwrap_or(&item.name);
    let own =
        *library.names.in_schema.get(&(schema, bound.symbol)).filter(|&&own| own != imported)?;
    let message =
        format!("`{bound}` is both imported into `{}` and declared in it", library[schema].name);
    let error = library
        .error_at(code::DUPLICATE, library[own].name.place, message)
        .with_label("declared here");
    Some(
        error
            .with_place(library, bound.place, "imported here")
            .with_help("import it under another name, with AS"),
    )
}

/// Two listed items are different declarations, and get one name.
fn imported_twice(library: &Library, second: &Name, first: &Name) -> Diagnostic {
    let message = format!("two declarations are imported as `{second}`");
    library
        .error_at(code::DUPLICATE, second.place, message)
        .with_place(library, first.place, "the other is imported here")
        .with_help("import one under another name, with AS")
        .with_plain_reading("going on with both")
}

/// An error for each listed item that its schema does not offer, unless another error explains it.
fn missing_items(library: &Library) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for (importer, interface) in
        library.schemas().flat_map(|id| library[id].interfaces.iter().map(move |each| (id, each)))
    {
        let Some(source) = interface.schema else { continue };
        for item in interface.items.iter().filter(|item| item.declaration.is_none()) {
            // Within a cycle of imports, two missing items must not excuse each other.
            let passes_on = |failed: &FailedImport| {
                library[source].reachable.contains(failed.importer.0)
                    && (failed.source.is_none()
                        || !library[failed.importer].reachable.contains(importer.0))
            };
            let meant = |failed: &FailedImport| {
                failed.name.is_none_or(|name| name == item.name.symbol)
                    || failed.source.is_some_and(|origin| offered(library, origin, item).is_some())
            };
            let explained = library
                .names
                .failed_imports
                .iter()
                .any(|failed| passes_on(failed) && meant(failed));
            if !explained && !library.names.skipped.contains(&item.name.symbol) {
                errors.push(
                    missing_item(library, source, item).with_plain_reading("going on without it"),
                );
            }
        }
    }
    errors
}

fn missing_item(library: &Library, source: SchemaId, item: &InterfaceItem) -> Diagnostic {
    let (name, schema) = (&item.name, &library[source].name);
    let error = |message: String| library.error_at(code::MISSING_ITEM, name.place, message);
    let Some(there) = library.lookup_in_schema(source, name.symbol).first() else {
        let offers =
            library[source].exported.iter().map(|binding| library.binding(binding).0.as_str());
        return error(format!("`{schema}` has no `{name}` to import"))
            .with_place(library, schema.place, "the schema is declared here")
            .with_suggestion(name, library.names.rationed(offers));
    };
    let home = library[there].scope.schema;
    let (message, help) = if offered(library, source, item).is_some() {
        (
            format!("`{name}` is {}, which USE cannot import", library.a_kind(there)),
            "write REFERENCE FROM".to_owned(),
        )
    } else if home == source {
        (
            format!("`{name}` is {}, which cannot be imported", library.a_kind(there)),
            "it comes along with its entities".to_owned(),
        )
    } else {
        (
            format!("`{schema}` only references `{name}`, so it cannot pass it on"),
            format!("import it from `{}`", library[home].name),
        )
    };
    error(message).with_place(library, library[there].name.place, "declared here").with_help(help)
}

//! Warnings: what is legal, but cannot be what the author meant.
//!
//! They are raised only for the files that were asked for, and never for a declaration that an
//! error has damaged.

mod constants;
mod derived;
mod flow;
mod imports;
mod impossible;
pub(crate) mod remarks;
mod selects;
mod self_comparison;
mod sizes;
pub(crate) mod strings;

use express_host::threads;

use crate::check::strings::NameInString;
use crate::diagnostic::{self, Diagnostic, code};
use crate::model::{Declaration, FileId, Library, Root, SchemaId};

/// How many declarations a thread takes at a time.
const BATCH: usize = 128;

/// Says whether an importer in a file could find a schema of that name, loaded or not.
pub(crate) type IsFindable<'a> = dyn FnMut(&Library, FileId, &str) -> bool + 'a;

/// The warnings that hold whichever schema is the root.
pub(crate) fn lint(
    library: &Library,
    strings: Vec<NameInString>,
    is_findable: &mut IsFindable<'_>,
    threads: usize,
) -> Vec<Diagnostic> {
    library.names.allow_suggestions(true);
    let (mut warnings, named) = (Vec::new(), impossible::Named::new(library));
    let strings =
        strings.iter().filter(|string| library.is_requested(library[string.owner].name.place.file));
    warnings.extend(strings.filter_map(|string| strings::lint(library, string, is_findable)));
    for (file, schemas) in library.schemas_by_file().into_iter().take(library.requested_files) {
        warnings.extend(library[file].encoding_warning());
        remarks::lint(library, file, &schemas, is_findable, &mut warnings);
    }
    // The rest make no suggestions, which are rationed, so their order does not matter.
    let mut jobs = Vec::new();
    for schema in library.schemas().filter(|&id| library.is_requested(library[id].name.place.file))
    {
        jobs.push(Job::Imports(schema));
    }
    jobs.extend(library.declarations.chunks(BATCH).map(Job::Declarations));
    let each = |(): &mut (), job: Job<'_>| {
        let mut found = Vec::new();
        match job {
            Job::Imports(schema) => {
                imports::lint(library, schema, &mut found);
                imports::hidden(library, schema, &mut found);
            }
            Job::Declarations(some) => {
                for &declaration in
                    some.iter().filter(|&&it| library.is_requested(library[it].name.place.file))
                {
                    of_declaration(library, declaration, &named, &mut found);
                }
            }
        }
        found
    };
    let threads = if library.declarations.len() > BATCH { threads } else { 1 };
    for mut found in threads::map(threads, jobs.into_iter(), || (), each) {
        warnings.append(&mut found);
    }
    warnings
}

enum Job<'a> {
    Imports(SchemaId),
    Declarations(&'a [Declaration]),
}

fn of_declaration(
    library: &Library,
    declaration: Declaration,
    named: &impossible::Named,
    found: &mut Vec<Diagnostic>,
) {
    if library[declaration].scope.algorithm.is_none() {
        reserved_words(library, declaration, found);
        if let Declaration::Entity(entity) = declaration {
            found.extend(impossible::by_exclusion(library, entity, named));
            selects::always_empty(library, entity, found);
        }
    }
    if !library[declaration].damaged {
        constants::lint(library, declaration, found);
        flow::lint(library, declaration, found);
    }
}

/// The warnings that hold only if nothing will extend `root`.
fn as_final_root(root: &Root<'_>) -> Vec<Diagnostic> {
    let mut warnings = selects::empty_from(root);
    warnings
        .extend(root.entities().filter_map(|entity| impossible::without_subtypes(root, entity)));
    diagnostic::sort(&mut warnings);
    warnings
}

fn reserved_words(library: &Library, declaration: Declaration, warnings: &mut Vec<Diagnostic>) {
    let attributes =
        declaration.as_entity().into_iter().flat_map(|entity| &library[entity].attributes);
    let attributes = attributes
        .map(|&id| &library[id])
        .filter(|attribute| attribute.redeclares.is_none() || attribute.is_renamed);
    let variables = declaration
        .as_algorithm()
        .into_iter()
        .flat_map(|id| library[id].parameters.iter().chain(&library[id].locals));
    let names =
        attributes.map(|attribute| &attribute.name).chain(variables.map(|variable| &variable.name));
    for name in names.chain([&library[declaration].name]).filter(|name| name.symbol.is_reserved()) {
        let message = format!("`{name}` is reserved for a built-in function or procedure");
        warnings.push(
            library
                .warning_at(code::RESERVED_WORD, name.place, message)
                .with_help("choose another name: other tools reject this one"),
        );
    }
}

impl Root<'_> {
    /// The warnings that hold only if this schema is the final one, which nothing will extend: a
    /// mandatory attribute whose select is empty, and an entity that can have no instance.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        as_final_root(self)
    }
}

//! `TYPEOF`, `ROLESOF` and `USEDIN` strings that name nothing, so that their rule cannot work.

use super::IsFindable;
use crate::check::strings::{Flaw, NameInString, SIMPLE_TYPES};
use crate::diagnostic::{Diagnostic, code};
use crate::model::{Declaration, Library, SchemaId};

pub(crate) fn lint(
    library: &Library,
    string: &NameInString,
    is_findable: &mut IsFindable<'_>,
) -> Option<Diagnostic> {
    let (place, text) = (library.place_in(string.owner, string.span), &*string.text);
    let from = library[string.owner].scope.schema;
    let parts: Vec<_> = text.split('.').collect();
    let (code, what) = if string.is_role {
        (code::UNKNOWN_ROLE_STRING, "role")
    } else {
        (code::UNKNOWN_TYPE_STRING, "type")
    };
    let shown = text.escape_debug();
    let warning = |label: String| {
        library
            .warning_at(code, place, format!("'{shown}' names no {what}, so it never matches"))
            .with_label(label)
    };
    Some(match string.flaw {
        Flaw::Case => rewritten(library
            .warning_at(code::STRING_CASE, place, format!("'{shown}' is not in upper case")), "", "")
            .with_note("the standard gives these names in upper case and compares strings with case, so other tools may never match it"),
        Flaw::Shape => {
            let warning = warning(format!("expected {}", if string.is_role { "'SCHEMA.ENTITY.ATTRIBUTE'" } else { "'SCHEMA.NAME'" }));
            match library.lookup(from, parts[0]).filter(|_| parts.len() == 1 + usize::from(string.is_role)) {
                Some(found) => qualified(warning, library, found, "", &parts, true),
                None => warning.with_suggestion(text, SIMPLE_TYPES),
            }
        }
        // A resource may test for a type of a schema that it does not import.
        Flaw::Schema if is_findable(library, place.file, parts[0]) || has_missing_import(library, from) => return None,
        Flaw::Schema => {
            let warning = warning(format!("no schema `{}` can be found", parts[0].escape_debug()));
            match library.lookup(from, parts[1]) {
                Some(found) => qualified(warning, library, found, parts[0], &parts[1..], true),
                None => warning.with_suggestion(parts[0], library[from].reachable.iter().map(|id| library[SchemaId(id)].name.as_str())),
            }
        }
        Flaw::Name(schema) if library.is_explained(schema, library.symbols.get(parts[1])) => return None,
        Flaw::Name(schema) => {
            let kind = if string.is_role { "entity" } else { "entity or type" };
            let warning = warning(format!("`{}` has no {kind} `{}`", library[schema].name, parts[1].escape_debug()));
            let mut others = namesakes(library, from, parts[1]);
            others.retain(|&other| library[other].scope.schema != schema);
            match others.first() {
                Some(&other) => qualified(warning, library, other, parts[0], &parts[1..], others.iter().all(|&it| it == other)),
                None => warning.with_suggestion(parts[1], library.names.rationed(library.visible(schema)).filter(|pair| pair.1.is_named_type()).map(|pair| pair.0.as_str())),
            }
        }
        Flaw::Attribute(entity) if library.has_damaged_lineage(entity) => return None,
        Flaw::Attribute(entity) => {
            let attributes = library.lineage(entity).into_iter().flat_map(|owner| &library[owner].attributes);
            warning(format!("`{}` has no attribute `{}`", library[entity].name, parts[2].escape_debug()))
                .with_suggestion(parts[2], attributes.map(|&id| library[id].name.as_str()))
        }
    })
}

/// The entities and types of this name in the schemas that `from` reaches. Its own come first, and the
/// rest by their schemas' names, so that the order does not depend on which files were loaded first.
fn namesakes(library: &Library, from: SchemaId, name: &str) -> Vec<Declaration> {
    let mut found = Vec::new();
    for &binding in library.names.bindings.get(&library.symbols.get(name)).into_iter().flatten() {
        let (_, declaration) = library.binding(binding);
        if declaration.is_named_type() && library.reaches(from, declaration) {
            found.push(declaration);
        }
    }
    let rank = |declaration: &Declaration| {
        let schema = library[*declaration].scope.schema;
        (schema != from, library[schema].name.as_str())
    };
    express_host::order::sort_by_key(&mut found, rank);
    found
}

fn has_missing_import(library: &Library, schema: SchemaId) -> bool {
    library.names.failed_imports.iter().any(|failed| {
        failed.source.is_none() && library[schema].reachable.contains(failed.importer.0)
    })
}

/// Advises the schema that declares what `rest` starts with, in the place of the `wrong` one.
fn qualified(
    warning: Diagnostic,
    library: &Library,
    found: Declaration,
    wrong: &str,
    rest: &[&str],
    is_only: bool,
) -> Diagnostic {
    let (schema, name) = (library[library[found].scope.schema].name.as_str(), &library[found].name);
    let whole = [&[schema, name], &rest[1..]].concat().join(".").to_ascii_uppercase();
    let warning = warning.with_help(format!("did you mean '{whole}'?"));
    let (old, new) = match wrong {
        "" => (rest[0].to_owned(), format!("{schema}.{name}")),
        _ if name.is(rest[0]) => (wrong.to_owned(), schema.to_owned()),
        _ => (format!("{wrong}.{}", rest[0]), format!("{schema}.{name}")),
    };
    let mut warning = rewritten(warning, &old, &new);
    if let Some(fix) = &mut warning.fix {
        fix.is_certain = is_only && found.is_named_type();
    }
    warning
}

/// Adds the repair that starts the string with `new` for `old`, and puts it in upper case. There is
/// none unless it is written as literals alone, of which the first has all of `old`.
fn rewritten(warning: Diagnostic, old: &str, new: &str) -> Diagnostic {
    let (span, text) = (warning.primary.span, warning.primary.source.slice(warning.primary.span));
    let is_joint = |between: &str| between.chars().all(|c| c.is_whitespace() || "+()".contains(c));
    let Some((before, rest)) =
        text.split_once('\'').filter(|_| text.split('\'').step_by(2).all(is_joint))
    else {
        return warning;
    };
    let Some(rest) = rest.strip_prefix(old) else { return warning };
    let text = format!("{before}'{new}{rest}").to_ascii_uppercase();
    let title = format!("Write {}", text.split_whitespace().collect::<Vec<_>>().join(" "));
    warning.with_repair(title, vec![(span, text)])
}

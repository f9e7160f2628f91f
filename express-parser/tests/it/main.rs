//! The parser, the resolver and the checker, through the public API.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod checking;
mod deep_types;
#[cfg(feature = "diff")]
mod differences;
mod documentation;
mod encodings;
#[cfg(feature = "format")]
mod formatting;
mod grammar;
mod imports;
mod language_rules;
mod limits;
mod markup;
mod model;
mod recovery;
mod scopes;
mod search;
mod warnings;

use express_parser::model::{Declaration, EntityId, TypeId};
use express_parser::{Library, Root};

fn load(text: &str) -> Library {
    Library::from_text("test.exp", text)
}

/// `body` inside a schema called `s`, starting on line 1.
fn schema(body: &str) -> Library {
    load(&format!("SCHEMA s; {body}\nEND_SCHEMA;"))
}

/// Each diagnostic as `code: underlined text`.
fn findings(library: &Library) -> Vec<String> {
    listed(library.diagnostics())
}

fn listed(diagnostics: &[express_parser::Diagnostic]) -> Vec<String> {
    diagnostics
        .iter()
        .map(|each| format!("{}: {}", each.code, each.primary.source.slice(each.primary.span)))
        .collect()
}

#[track_caller]
fn clean(library: Library) -> Library {
    let shown: Vec<_> = library.diagnostics().iter().map(ToString::to_string).collect();
    assert!(shown.is_empty(), "{}", shown.join("\n\n"));
    library
}

fn entity(root: &Root<'_>, name: &str) -> EntityId {
    root.find(name).and_then(Declaration::as_entity).unwrap_or_else(|| panic!("no entity {name}"))
}

fn ty(root: &Root<'_>, name: &str) -> TypeId {
    root.find(name).and_then(Declaration::as_type).unwrap_or_else(|| panic!("no type {name}"))
}

fn names<'a>(
    root: &Root<'a>,
    declarations: impl IntoIterator<Item = impl Into<Declaration>>,
) -> Vec<&'a str> {
    declarations.into_iter().map(|declaration| root.name(declaration).as_str()).collect()
}

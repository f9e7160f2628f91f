//! A document's outline, and the search for a declaration by name.

use express_parser::model::{Declaration, Place, Target, Underlying};
use express_parser::{Library, Span};
use serde_json::{Value, json};

use crate::names;
use crate::protocol::{Answer, InDocument, Kinds};
use crate::workspace::Workspace;

/// The most results of a search. Clients ask again as the query grows.
const RESULTS: usize = 500;

/// The protocol's icons for a target: its `SymbolKind` and its `CompletionItemKind`.
pub(crate) fn icons(library: &Library, target: Target) -> (u8, u8) {
    match target {
        Target::Schema(_) => (2, 9),
        Target::Declaration(Declaration::Entity(_)) => (5, 7),
        Target::Declaration(Declaration::Type(id)) => match library[id].underlying {
            Underlying::Enumeration(_) => (10, 13),
            Underlying::Select(_) => (11, 8),
            Underlying::Alias(_) => (23, 22),
        },
        Target::Declaration(Declaration::Algorithm(_)) => (12, 3),
        Target::Declaration(Declaration::Constant(_)) => (14, 21),
        Target::Declaration(Declaration::SubtypeConstraint(_)) => (25, 24),
        Target::Attribute(_) => (8, 5),
        Target::EnumerationItem(..) => (22, 20),
        _ => (13, 6),
    }
}

/// A few words to show beside a target's name.
pub(crate) fn detail(library: &Library, target: Target) -> String {
    match target {
        Target::Schema(_) => "schema".to_owned(),
        Target::Declaration(declaration) => library.kind_name(declaration).to_owned(),
        Target::Attribute(id) => {
            let optional = if library[id].is_optional() { "OPTIONAL " } else { "" };
            format!("{optional}{}", library.type_text(&library[id].ty))
        }
        Target::EnumerationItem(ty, _) => library[ty].name.to_string(),
        _ => "variable".to_owned(),
    }
}

/// The whole text of a target's declaration.
pub(crate) fn extent(library: &Library, target: Target) -> Place {
    let name = library.definition(target);
    let whole = match target {
        Target::Schema(id) => library[id].span,
        Target::Declaration(declaration) => library[declaration].span,
        Target::Attribute(id) => library[id].span,
        _ => name.span,
    };
    let span = Span { start: whole.start.min(name.span.start), end: whole.end.max(name.span.end) };
    Place { span, ..name }
}

/// The name of what a target is declared in.
fn container(library: &Library, target: Target) -> &str {
    match target {
        Target::Declaration(declaration) => {
            let scope = library[declaration].scope;
            scope.algorithm.map_or(&library[scope.schema].name, |id| &library[id].name)
        }
        Target::Attribute(id) => &library[library[id].owner].name,
        Target::EnumerationItem(ty, _) => &library[ty].name,
        _ => "",
    }
}

fn is_listed(library: &Library, target: Target) -> bool {
    !matches!(target, Target::Variable(_)) && !library.text(library.definition(target)).is_empty()
}

fn flat(workspace: &Workspace, library: &Library, target: Target, kinds: Kinds) -> Value {
    let name = library.definition(target);
    json!({
        "name": library.text(name),
        "kind": kinds.nearest(icons(library, target).0),
        "location": workspace.location(&library[name.file], name.span),
        "containerName": container(library, target),
    })
}

fn nested(workspace: &Workspace, library: &Library, targets: Vec<Target>) -> Value {
    let symbol = |target| {
        json!({
            "name": library.text(library.definition(target)),
            "kind": workspace.client.outline_kinds.nearest(icons(library, target).0),
            "detail": detail(library, target),
            "range": workspace.range(library, extent(library, target)),
            "selectionRange": workspace.range(library, library.definition(target)),
            "children": nested(workspace, library, names::parts(library, target)),
        })
    };
    targets.into_iter().filter(|&target| is_listed(library, target)).map(symbol).collect()
}

pub(crate) fn of_document(workspace: &mut Workspace, params: &InDocument) -> Answer {
    let (library, file) = workspace.document(&params.text_document)?;
    let schemas = names::schemas_in(&library, file);
    if workspace.client.nested_symbols {
        return Ok(nested(workspace, &library, schemas.map(Target::Schema).collect()));
    }
    let mut targets = names::declared_in(&library, schemas);
    targets.retain(|&target| is_listed(&library, target));
    targets.sort_by_key(|&target| library.definition(target));
    Ok(targets
        .into_iter()
        .map(|target| flat(workspace, &library, target, workspace.client.outline_kinds))
        .collect())
}

/// The schemas and declarations whose names hold the letters of `query` in order, the closest first.
pub(crate) fn search(workspace: &mut Workspace, query: &str) -> Answer {
    let (library, query) = (workspace.whole()?, query.trim().to_ascii_lowercase());
    let declarations = library.declarations().iter().copied().map(Target::Declaration);
    let ranked = library.schemas().map(Target::Schema).chain(declarations).filter_map(|target| {
        let place = library.definition(target);
        let name = library.text(place).to_ascii_lowercase();
        let mut letters = name.chars();
        let fits = query.chars().all(|wanted| letters.any(|letter| letter == wanted));
        let rank = (!name.starts_with(&query), !name.contains(&query), name.len());
        (fits && !name.is_empty()).then(|| ((rank, name, library[place.file].path()), target))
    });
    let mut ranked: Vec<_> = ranked.collect();
    ranked.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(ranked
        .iter()
        .take(RESULTS)
        .map(|found| flat(workspace, &library, found.1, workspace.client.search_kinds))
        .collect())
}

//! Quick fixes: the repair that a diagnostic carries, and the import of a name that is declared elsewhere.

use express_host::codes::schema::UNDEFINED;
use express_parser::model::FileId;
use express_parser::{Diagnostic, Library, Span, editing};
use serde_json::{Value, json};

use crate::diagnostics::to_protocol;
use crate::protocol::{Answer, Identifier, Range};
use crate::workspace::Workspace;

/// The most schemas that are offered for one name.
const HOMES: usize = 8;

/// The kind of all actions here.
pub(crate) const KIND: &str = "quickfix";

/// `only` has the kinds that the client asks for, if it does not ask for all.
pub(crate) fn quick_fixes(
    workspace: &mut Workspace,
    document: &Identifier,
    range: Range,
    only: Option<Vec<String>>,
) -> Answer {
    // Kinds form a tree, whose root is the empty one.
    let is_wanted =
        only.is_none_or(|kinds| kinds.iter().any(|kind| kind == KIND || kind.is_empty()));
    if !is_wanted || !workspace.client.actions {
        return Ok(json!([]));
    }
    let (library, file) = workspace.document(document)?;
    let (source, mut actions) = (&library[file], Vec::new());
    let asked = workspace.client.columns.span(source, range);
    let mut shown = workspace.project.shown(&library).remove(source.path()).unwrap_or_default();
    shown.retain(|each| {
        each.primary.span.start <= asked.end && asked.start <= each.primary.span.end
    });
    for diagnostic in &shown {
        let mut offers = Vec::from_iter(
            diagnostic
                .fix
                .as_deref()
                .map(|fix| (fix.title.clone(), fix.edits.clone(), fix.is_certain)),
        );
        if diagnostic.code == UNDEFINED {
            let imports = imports(&*workspace.whole()?, &library, file, diagnostic);
            offers.splice(..0, imports.into_iter().map(|(title, edit)| (title, vec![edit], false)));
        }
        for (title, edits, is_certain) in offers {
            let edits = edits.iter().map(|(span, text)| json!({ "range": workspace.client.columns.range(source, *span), "newText": text }));
            let mut action = json!({
                "title": title,
                "kind": KIND,
                "diagnostics": [to_protocol(workspace, diagnostic)],
                "edit": workspace.changes([(source.path(), Value::from_iter(edits))]),
            });
            if workspace.client.preferred_actions {
                action["isPreferred"] = is_certain.into();
            }
            actions.push(action);
        }
    }
    Ok(actions.into())
}

/// An interface for each schema of `whole` that declares the name which a diagnostic cannot find.
fn imports(
    whole: &Library,
    library: &Library,
    file: FileId,
    diagnostic: &Diagnostic,
) -> Vec<(String, (Span, String))> {
    let (source, at) = (&library[file], diagnostic.primary.span);
    let mut schemas = library.schemas().map(|id| &library[id]);
    let Some(own) = schemas.find(|it| it.name.place().file == file && it.span.contains(at)) else {
        return Vec::new();
    };
    let text = source.text();
    let head_end = || {
        let start = own.name.place().span.end;
        let rest = &text[start as usize..at.start as usize];
        editing::tokens(rest)
            .into_iter()
            .find(|it| &rest[it.span.range()] == ";")
            .map(|it| start + it.span.end)
    };
    let Some(mut end) = own.interfaces.last().map(|last| last.span.end).or_else(head_end) else {
        return Vec::new();
    };
    // A remark on that line stays with what it follows.
    let line = text[end as usize..].split(['\n', '\r']).next().unwrap_or_default();
    if line.trim_start().starts_with("--") {
        end += line.len() as u32;
    }
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let named = whole
        .declarations()
        .iter()
        .filter(|&&it| whole[it].name.is(source.slice(at)) && whole[it].scope.algorithm.is_none());
    let mut offers = Vec::new();
    for &declaration in named {
        let (name, home) = (&whole[declaration].name, &whole[whole[declaration].scope.schema].name);
        let keyword = if declaration.as_entity().is_some() || declaration.as_type().is_some() {
            "USE"
        } else {
            "REFERENCE"
        };
        let interface = format!("{keyword} FROM {home} ({name});");
        if !home.is(&own.name) {
            offers.push((
                format!("Add `{interface}`"),
                (Span { start: end, end }, format!("{line_end}{interface}")),
            ));
        }
    }
    offers.dedup();
    offers.truncate(HOMES);
    offers
}

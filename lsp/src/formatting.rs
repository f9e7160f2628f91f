//! The formatter's result as edits to the lines that differ, so that the cursor and marks stay.

use std::sync::Arc;

use express_parser::Span;
use express_parser::format::{Options, changes, format};
use express_project::settings::LEAST_WIDTH;
use serde_json::{Value, json};

use crate::protocol::{Answer, InDocument};
use crate::workspace::Workspace;

/// A document with a syntax error gets no edit: its diagnostics say why.
pub(crate) fn edits(workspace: &mut Workspace, params: &InDocument) -> Answer {
    let (library, file) = workspace.document(&params.text_document)?;
    let (source, mut options) = (&library[file], Options::default());
    let width = workspace.format_width.or(workspace.project.settings.width.map(usize::from));
    options.width = width.map_or(options.width, |width| width.max(LEAST_WIDTH.into()));
    let Ok(text) = format(Arc::clone(source), &options) else { return Ok(Value::Null) };
    let mut starts = vec![0];
    for line in source.text().split_inclusive('\n') {
        starts.push(starts[starts.len() - 1] + line.len());
    }
    let new: Vec<_> = text.split_inclusive('\n').collect();
    let mut edits = Vec::new();
    for change in changes(source.text(), &text) {
        let span = Span::new(starts[change.old.start]..starts[change.old.end]);
        let range = workspace.client.columns.range(source, span);
        edits.push(json!({ "range": range, "newText": new[change.new].concat() }));
    }
    Ok(edits.into())
}

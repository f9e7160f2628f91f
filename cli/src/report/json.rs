//! A finding as one JSON object. Every finding has every field.

use express_eval::causes::Cause;
use serde_json::{Value, json};

use super::coverage::FileResult;
use super::entry::Entry;
use super::object::Object;
use super::place::Place;
use crate::catalogue::errata::Erratum;

fn place(place: &Place) -> Value {
    json!({
        "file": place.file.to_string(),
        "line": place.start().line,
        "column": place.start().column,
        "end_line": place.end.map(|end| end.line),
        "end_column": place.end.map(|end| end.column),
        "label": place.label,
    })
}

fn cause(cause: &Cause) -> Value {
    json!({ "message": cause.text, "instance": cause.instance })
}

fn erratum(erratum: &Erratum) -> Value {
    json!({ "kind": erratum.kind.word(), "evidence": erratum.evidence, "source": erratum.source })
}

fn named_object(object: Object<'_>) -> Value {
    json!({ "instance": object.instance.name(), "name": object.name, "id": object.identifier })
}

/// `result` is that of the file, for the note `file-result`.
pub(super) fn object(entry: &Entry<'_>, result: Option<&FileResult>) -> Value {
    let at_fault = entry.at_fault.iter();
    let at_fault = at_fault.map(|it| json!({ "instance": it.name(), "line": it.line() }));
    json!({
        "severity": entry.severity.to_string(),
        "code": entry.code,
        "message": entry.message,
        "file": entry.place.file.to_string(),
        "line": entry.place.start().line,
        "column": entry.place.start().column,
        "end_line": entry.place.end.map(|end| end.line),
        "end_column": entry.place.end.map(|end| end.column),
        "label": entry.place.label,
        "related": entry.related.iter().map(place).collect::<Vec<_>>(),
        "notes": entry.explanations(),
        "help": entry.help,
        "instance": entry.instance,
        "attribute": entry.attribute,
        "constraint": entry.constraint,
        "rule": entry.rule,
        "remark": entry.remark(),
        "at_fault": at_fault.collect::<Vec<_>>(),
        "causes": entry.causes.iter().map(cause).collect::<Vec<_>>(),
        "object": entry.object.map(named_object),
        "erratum": entry.erratum.map(erratum),
        "members": entry.place.file.members,
        "schema": entry.schema,
        "count": entry.count,
        "withheld": entry.withheld.iter().map(ToString::to_string).collect::<Vec<_>>(),
        "result": result.map(file_result),
    })
}

pub(super) fn file_result(result: &FileResult) -> Value {
    json!({
        "verdict": result.verdict(),
        "schema": result.schema.as_ref().map(|schema| &schema.name),
        "schema_file": result.schema.as_ref().map(|schema| schema.file.to_string_lossy()),
        "errors": result.counts.errors,
        "warnings": result.counts.warnings,
        "in_baseline": result.counts.known,
        "errata": result.counts.errata,
        "not_evaluated": result.counts.not_evaluated,
        "not_checked": result.left_out,
    })
}

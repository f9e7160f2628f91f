//! The one shape of a finding as JSON, from which SARIF and the page are made too.

use express_parser::{Diagnostic, Label};
use express_runtime::Finding;
use serde_json::{Value, json};

use super::Data;

/// Every field, with the value that says that it does not apply.
fn blank(severity: String, code: &str, message: &str) -> Value {
    json!({
        "severity": severity, "code": code, "message": message,
        "file": null, "line": 1, "column": 1, "end_line": null, "end_column": null, "label": null,
        "related": [], "notes": [], "help": null,
        "instance": null, "attribute": null, "constraint": null, "rule": null,
        "remark": null, "at_fault": [],
    })
}

fn filled(mut object: Value, fields: Value) -> Value {
    if let (Some(object), Value::Object(fields)) = (object.as_object_mut(), fields) {
        object.extend(fields);
    }
    object
}

fn place(label: &Label) -> Value {
    let (start, end) = (label.position(), label.source.position(label.span.end));
    json!({
        "file": label.source.path().to_string_lossy(),
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
        "label": label.text,
    })
}

pub(super) fn of_diagnostic(diagnostic: &Diagnostic) -> Value {
    let Diagnostic { severity, code, message, primary, related, notes, help, .. } = diagnostic;
    let related: Vec<_> = related.iter().map(place).collect();
    let placed = filled(blank(severity.to_string(), code, message), place(primary));
    filled(placed, json!({ "related": related, "notes": notes, "help": help }))
}

/// A finding on a whole record, or on the whole file, is placed at its start.
pub(super) fn of_finding(data: Data<'_>, finding: &Finding) -> Value {
    let stated = data.statement(finding);
    let at_fault =
        data.at_fault(finding).map(|it| json!({ "instance": it.name(), "line": it.line() }));
    let fields = json!({
        "file": data.file,
        "line": finding.line.unwrap_or(1),
        "column": finding.column.unwrap_or(1),
        "related": Vec::from_iter(stated.as_ref().map(|stated| place(&stated.place))),
        "notes": finding.notes,
        "instance": finding.instance,
        "attribute": finding.attribute,
        "constraint": finding.constraint,
        "rule": finding.rule,
        "remark": stated.as_ref().and_then(|stated| stated.remark.as_ref()),
        "at_fault": at_fault.collect::<Vec<_>>(),
    });
    filled(blank(finding.severity.to_string(), finding.code, &finding.message), fields)
}

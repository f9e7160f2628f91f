//! A diagnostic on source text, as JSON.

use express_parser::{Diagnostic, Label};
use serde_json::{Value, json};

pub(super) fn to_json(diagnostic: &Diagnostic) -> Value {
    let place = |label: &Label| {
        let (start, end) = (label.position(), label.source.position(label.span.end));
        json!({
            "file": label.source.path().to_string_lossy(),
            "line": start.line,
            "column": start.column,
            "end_line": end.line,
            "end_column": end.column,
            "label": label.text,
        })
    };
    let mut object = json!({ "severity": diagnostic.severity.to_string(), "code": diagnostic.code, "message": diagnostic.message });
    if let (Some(object), Value::Object(place)) =
        (object.as_object_mut(), place(&diagnostic.primary))
    {
        object.extend(place);
    }
    object["related"] = diagnostic.related.iter().map(place).collect();
    object["notes"] = json!(diagnostic.notes);
    object["help"] = json!(diagnostic.help);
    object
}

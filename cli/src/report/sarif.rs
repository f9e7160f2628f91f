//! Findings as one log in SARIF 2.1.0.

use std::path::Path;

use express_project::uri;
use serde_json::{Map, Value, json};

use crate::codes;
use crate::output::archive_of;

/// How many of the instances at fault are given as places.
const PLACED: usize = 20;

/// `findings` have [the shape of JSON](super::json). `failures` kept files from being checked.
pub(super) fn log(findings: &[Value], failures: &[String]) -> Value {
    let mut ids: Vec<&str> = findings.iter().filter_map(|each| each["code"].as_str()).collect();
    ids.sort_unstable();
    ids.dedup();
    let results: Vec<_> = findings.iter().map(|finding| result(finding, &ids)).collect();
    let notices: Vec<_> = failures
        .iter()
        .map(|text| json!({ "level": "error", "message": { "text": text } }))
        .collect();
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "expressc",
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": ids.iter().map(|id| rule(id)).collect::<Vec<_>>(),
            }},
            "invocations": [{ "executionSuccessful": notices.is_empty(), "toolExecutionNotifications": notices }],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

fn rule(id: &str) -> Value {
    let entries: Vec<_> = codes::entries().filter(|entry| entry.code == id).collect();
    let text = entries.iter().map(|entry| entry.text).collect::<Vec<_>>().join("\n\n");
    let short = entries.first().map(codes::Entry::first_sentence).unwrap_or_default();
    json!({ "id": id, "shortDescription": { "text": short }, "help": { "text": text, "markdown": text } })
}

fn result(finding: &Value, ids: &[&str]) -> Value {
    let list = |field: &str| finding[field].as_array().map_or(&[][..], Vec::as_slice);
    let mut lines = vec![&finding["message"]];
    lines.extend(list("notes").iter().chain([&finding["help"]]));
    let text = lines.iter().filter_map(|line| line.as_str()).collect::<Vec<_>>().join("\n");
    let at_fault = list("at_fault").iter().take(PLACED).map(|each| {
        json!({ "file": finding["file"], "line": each["line"], "label": format!("#{} is at fault", each["instance"]) })
    });
    let at_fault: Vec<_> = at_fault.collect();
    let mut related = Vec::new();
    for (id, place) in at_fault.iter().chain(list("related")).enumerate() {
        let message = json!({ "text": place["label"] });
        related.push(json!({ "id": id, "physicalLocation": location(place), "message": message }));
    }
    let mut properties = Map::new();
    for field in ["file", "instance", "attribute", "constraint", "rule", "remark"] {
        if !finding[field].is_null() {
            properties.insert(field.into(), finding[field].clone());
        }
    }
    json!({
        "ruleId": finding["code"],
        "ruleIndex": ids.iter().position(|id| finding["code"] == *id),
        "level": finding["severity"],
        "message": { "text": text },
        "locations": [{ "physicalLocation": location(at_fault.first().unwrap_or(finding)) }],
        "relatedLocations": related,
        "properties": properties,
    })
}

/// A line within an archive is no line of that file, so only the archive is named.
fn location(place: &Value) -> Value {
    let file = place["file"].as_str().unwrap_or_default();
    let archive = archive_of(file);
    let mut location = json!({ "artifactLocation": { "uri": uri::reference(Path::new(archive.unwrap_or(file))) } });
    let fields = [
        ("line", "startLine"),
        ("column", "startColumn"),
        ("end_line", "endLine"),
        ("end_column", "endColumn"),
    ];
    for (own, theirs) in fields {
        if archive.is_none() && !place[own].is_null() {
            location["region"][theirs] = place[own].clone();
        }
    }
    location
}

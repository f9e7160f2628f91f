//! The parts of a page that are plain HTML, and so can be read without its script.

use std::cmp::Reverse;

use express_host::wording::{counted, escaped};

use super::paths::without_folders;
use super::{Group, Section};
use crate::codes;
use crate::report::coverage::FileResult;

/// A message, with what it has between backticks set as code.
pub(super) fn prose(text: &str) -> String {
    let text = escaped(&without_folders(text));
    let pieces = text.split('`').enumerate();
    pieces
        .map(|(at, it)| if at % 2 == 1 { format!("<code>{it}</code>") } else { it.into() })
        .collect()
}

/// The row of one file. `position` is the file's number in the page's data.
pub(super) fn file_row(position: usize, name: &str, result: &FileResult) -> String {
    let (verdict, counts) = (result.verdict(), result.counts);
    let class = match verdict {
        "failed" | "not-validated" => "error",
        "passed-in-part" => "warning",
        _ => "passed",
    };
    let mut found = vec![counted(counts.errors, "error"), counted(counts.warnings, "warning")];
    if counts.errata > 0 {
        found.push(format!("{} of the schema", counted(counts.errata, "known fault")));
    }
    if counts.known > 0 {
        found.push(format!("{} in the baseline", counts.known));
    }
    let mut unchecked = Vec::new();
    if result.left_out > 0 {
        unchecked.push(format!("{} left out", counted(result.left_out, "constraint")));
    }
    if counts.not_evaluated > 0 {
        unchecked.push(format!("{} without a verdict", counts.not_evaluated));
    }
    if unchecked.is_empty() {
        unchecked.push("nothing".to_owned());
    }
    let (schema, found, unchecked) = match &result.schema {
        None => (String::new(), String::new(), "everything".to_owned()),
        Some(schema) => {
            // A long name is broken between its words.
            let name = escaped(&schema.name).replace('_', "_<wbr>");
            (name, found.join(", "), unchecked.join(", "))
        }
    };
    format!(
        "<tr data-file=\"{position}\"><td><button type=\"button\">{}</button></td>\
         <td class=\"verdict {class}\">{}</td><td data-title=\"Schema\">{schema}</td><td>{found}</td>\
         <td data-title=\"Not checked\">{unchecked}</td></tr>\n",
        escaped(name),
        verdict.replace('-', " "),
    )
}

/// A table of rules for each section that has any.
pub(super) fn sections(groups: &[Group]) -> String {
    let mut html = String::new();
    for section in Section::ALL {
        let mut own: Vec<_> = groups.iter().enumerate().collect();
        own.retain(|(_, group)| group.rule.section == section);
        own.sort_by_key(|(_, group)| Reverse((group.rule.severity, group.count)));
        if own.is_empty() {
            continue;
        }
        html += &format!("<h2>{}</h2>\n<p>{}</p>\n<table>\n", section.title(), section.meaning());
        for (position, Group { rule, count }) in own {
            let (severity, code) = (rule.severity, rule.code);
            html += &format!(
                "<tr data-group=\"{position}\"><td class=\"count\">{count}</td>\
                 <td class=\"{severity}\">{severity}</td>\
                 <td class=\"rule\"><button type=\"button\">{}</button></td>\
                 <td class=\"meaning\"><code>{code}</code>: {}</td></tr>\n",
                escaped(rule.constraint.as_deref().unwrap_or(code)),
                prose(&codes::meaning_on_data(code)),
            );
        }
        html += "</table>\n";
    }
    html
}

//! Findings as one page that needs nothing else.
//!
//! The counts are plain HTML. The findings are JSON, of which a script shows a hundred at a time, so
//! that a page with very many opens at once. The script sets text only, so a file's text stays text.

use std::collections::HashMap;
use std::io::{self, Write};

use express_host::codes::rule::NOT_CHECKED;
use express_host::wording::{escaped, shortened};
use express_runtime::{Instance, Severity};
use serde_json::{Value, json};

use super::coverage::Coverage;
use super::entry::{Entry, record_text};

/// The most characters of a record and of one value, and the most instances at fault, that are shown.
const RECORD_CHARACTERS: usize = 600;
const VALUE_CHARACTERS: usize = 200;
const AT_FAULT: usize = 50;

/// What the findings on one rule share.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Rule {
    severity: Severity,
    code: &'static str,
    constraint: Option<String>,
    text: Option<String>,
    remark: Option<String>,
    stated: Option<Stated>,
}

/// Where the schema states a rule.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Stated {
    file: String,
    line: u32,
}

struct Group {
    rule: Rule,
    count: usize,
}

#[derive(Default)]
pub(super) struct Page {
    groups: Vec<Group>,
    positions: HashMap<Rule, usize>,
    /// Each as JSON.
    findings: Vec<String>,
    /// What was left out, which the page must show even without its script.
    omissions: Vec<String>,
}

impl Page {
    pub(super) fn add(&mut self, entry: &Entry<'_>) {
        if entry.code == NOT_CHECKED && !self.omissions.contains(&entry.message) {
            self.omissions.push(entry.message.clone());
        }
        let stated = entry.statement.as_ref().map(|statement| Stated {
            file: statement.place.file.to_string(),
            line: statement.place.start().line,
        });
        let rule = Rule {
            severity: entry.severity,
            code: entry.code,
            constraint: entry.constraint.clone(),
            text: entry.laid_out_rule().map(str::to_owned),
            remark: entry.remark().map(str::to_owned),
            stated,
        };
        let group = *self.positions.entry(rule).or_insert_with_key(|rule| {
            self.groups.push(Group { rule: rule.clone(), count: 0 });
            self.groups.len() - 1
        });
        self.groups[group].count += 1;
        let shown = entry.record.iter().chain(entry.at_fault.iter().take(AT_FAULT));
        let finding = json!({
            "message": entry.message,
            "file": entry.place.file.to_string(),
            "line": entry.place.start().line,
            "attribute": entry.attribute,
            "notes": entry.notes,
            "help": entry.help,
            "atFault": entry.at_fault.len(),
            "group": group,
            "records": shown.copied().map(record).collect::<Vec<_>>(),
        });
        self.findings.push(finding.to_string());
    }

    fn rule_rows(&self) -> String {
        let mut order: Vec<_> = self.groups.iter().enumerate().collect();
        order.sort_by_key(|(_, group)| std::cmp::Reverse((group.rule.severity, group.count)));
        let mut rows = String::new();
        for (at, Group { rule: Rule { severity, code, constraint, .. }, count }) in order {
            rows += &format!(
                "<tr data-group=\"{at}\"><td class=\"count\">{count}</td><td class=\"{severity}\">{severity}</td>\
                 <td>{code}</td><td><button type=\"button\">{}</button></td></tr>\n",
                escaped(constraint.as_deref().unwrap_or(code))
            );
        }
        rows
    }

    pub(super) fn write(
        &self,
        coverage: &Coverage,
        summary: &str,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let paragraph =
            |class: &str, text: &str| format!("<p class=\"{class}\">{}</p>", escaped(text));
        let failures = coverage.failures.iter().map(|text| paragraph("error", text));
        let omissions = self.omissions.iter().map(|text| paragraph("note", text));
        let files = coverage.files.iter().map(|result| {
            let (file, text) = (escaped(&result.file.to_string()), escaped(&result.text()));
            format!("<tr><td>{file}</td><td>{text}</td></tr>\n")
        });
        write!(
            out,
            include_str!("../../assets/report.html"),
            style = include_str!("../../assets/report.css"),
            summary = escaped(summary),
            remarks = failures.chain(omissions).collect::<String>(),
            files = files.collect::<String>(),
            rows = self.rule_rows(),
        )?;
        // In JSON, `<` stands only in strings. Without it, no text can end the element.
        let mut write_json =
            |before: &str, json: &str| write!(out, "{before}{}", json.replace('<', "\\u003c"));
        let rules: Value = self.groups.iter().map(|group| rule_object(&group.rule)).collect();
        write_json(
            "<script type=\"application/json\" id=\"data\">",
            &format!("{{\"rules\":{rules},\"findings\":["),
        )?;
        for (nth, finding) in self.findings.iter().enumerate() {
            write_json(if nth == 0 { "\n" } else { ",\n" }, finding)?;
        }
        writeln!(
            out,
            "]}}</script>\n<script>\n{}</script>\n</body>\n</html>",
            include_str!("../../assets/report.js")
        )
    }
}

fn rule_object(rule: &Rule) -> Value {
    json!({
        "severity": rule.severity.to_string(),
        "code": rule.code,
        "constraint": rule.constraint,
        "rule": rule.text,
        "remark": rule.remark,
        "stated": rule.stated.as_ref().map(|it| json!({ "file": it.file, "line": it.line })),
    })
}

/// A record's line and text, and the name and the value of each attribute.
fn record(instance: Instance<'_>) -> Value {
    let mut values = Vec::new();
    if instance.is_understood() {
        for (attribute, value) in instance.attributes() {
            let text = value.as_str().map_or_else(|| value.to_string(), |text| format!("'{text}'"));
            values.push(json!([attribute.name(), shortened(&text, VALUE_CHARACTERS)]));
        }
    }
    json!([instance.line(), shortened(&record_text(instance), RECORD_CHARACTERS), values])
}

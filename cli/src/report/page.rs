//! Findings as one page that needs nothing else.
//!
//! The counts are plain HTML. The findings are JSON, of which a script shows a hundred at a time, so
//! that a page with very many opens at once. The script sets text only, so a file's text stays text.

use std::collections::HashMap;
use std::io::{self, Write};

use express_host::wording::{escaped, shortened};
use express_runtime::{Finding, Instance};
use serde_json::{Value, json};

use super::{Data, json as shape};

/// The most characters of a record and of one value, and the most instances at fault, that are shown.
const RECORD_CHARACTERS: usize = 600;
const VALUE_CHARACTERS: usize = 200;
const AT_FAULT: usize = 50;

#[derive(Default)]
pub(super) struct Page {
    /// What the findings on one rule share, and how many they are.
    rules: Vec<(Value, usize)>,
    positions: HashMap<String, usize>,
    /// Each as JSON.
    findings: Vec<String>,
}

impl Page {
    pub(super) fn add_finding(&mut self, data: Data<'_>, finding: &Finding) {
        let mut shown = shape::of_finding(data, finding);
        if let Some(text) = data.statement(finding).and_then(|stated| stated.laid_out.clone()) {
            shown["rule"] = text.into();
        }
        let instances =
            data.instance(finding).into_iter().chain(data.at_fault(finding).take(AT_FAULT));
        self.add(&shown, instances.map(record).collect());
    }

    /// `finding` has [the shape of JSON](shape).
    pub(super) fn add(&mut self, finding: &Value, records: Vec<Value>) {
        let some = |fields: &[&str]| {
            Value::Object(
                fields.iter().map(|&field| (field.to_owned(), finding[field].clone())).collect(),
            )
        };
        let mut rule = some(&["severity", "code", "constraint", "rule", "remark"]);
        if !finding["rule"].is_null() {
            rule["stated"] = finding["related"][0].clone();
        }
        let at = *self.positions.entry(rule.to_string()).or_insert_with(|| {
            self.rules.push((rule, 0));
            self.rules.len() - 1
        });
        self.rules[at].1 += 1;
        let mut own = some(&["message", "file", "line", "attribute", "notes", "help"]);
        own["atFault"] = finding["at_fault"].as_array().map_or(0, Vec::len).into();
        (own["group"], own["records"]) = (at.into(), records.into());
        self.findings.push(own.to_string());
    }

    pub(super) fn write(
        &self,
        summary: &str,
        failures: &[String],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let rank =
            |rule: &Value| ["error", "warning"].iter().position(|it| rule["severity"] == *it);
        let mut order: Vec<_> = self.rules.iter().enumerate().collect();
        order
            .sort_by_key(|(_, (rule, count))| (rank(rule).unwrap_or(2), std::cmp::Reverse(*count)));
        let mut rows = String::new();
        for (at, (rule, count)) in order {
            let [severity, code, constraint] = ["severity", "code", "constraint"]
                .map(|field| escaped(rule[field].as_str().unwrap_or_default()));
            rows += &format!(
                "<tr data-group=\"{at}\"><td class=\"count\">{count}</td><td class=\"{severity}\">{severity}</td>\
                 <td>{code}</td><td><button type=\"button\">{}</button></td></tr>\n",
                if constraint.is_empty() { &code } else { &constraint }
            );
        }
        let failures: String =
            failures.iter().map(|it| format!("<p class=\"error\">{}</p>", escaped(it))).collect();
        write!(
            out,
            include_str!("../../assets/report.html"),
            style = include_str!("../../assets/report.css"),
            summary = escaped(summary),
            failures = failures,
            rows = rows,
        )?;
        // In JSON, `<` stands only in strings. Without it, no text can end the element.
        let mut write_json =
            |before: &str, json: &str| write!(out, "{before}{}", json.replace('<', "\\u003c"));
        let rules: Value = self.rules.iter().map(|rule| rule.0.clone()).collect();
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

/// A record's line and text, and the name and the value of each attribute.
fn record(instance: Instance<'_>) -> Value {
    let values =
        instance.attributes().filter(|_| instance.is_well_formed()).map(|(attribute, value)| {
            let text = value.as_str().map_or_else(|| value.to_string(), |text| format!("'{text}'"));
            json!([attribute.name(), shortened(&text, VALUE_CHARACTERS)])
        });
    json!([
        instance.line(),
        shortened(&instance.to_string(), RECORD_CHARACTERS),
        values.collect::<Vec<_>>()
    ])
}

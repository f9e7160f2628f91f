//! Findings as one page that needs nothing else.
//!
//! The counts are plain HTML. The findings are JSON, of which a script shows a hundred at a time, so
//! that a page with very many opens at once. The script sets text only, so a file's text stays text.

mod paths;
mod tables;

use std::collections::HashMap;
use std::io::{self, Write};
use std::rc::Rc;

use express_host::codes::data::SCHEMA_FAULTS;
use express_host::codes::rule::NOT_CHECKED;
use express_host::wording::shortened;
use express_project::FileName;
use express_runtime::{Instance, Severity};
use paths::{last_part, without_folders};
use serde_json::{Value, json};

use super::coverage::Coverage;
use super::entry::{Entry, record_text};

/// The most characters of a record and of one value, and the most instances at fault, that are shown.
const RECORD_CHARACTERS: usize = 600;
const VALUE_CHARACTERS: usize = 200;
const AT_FAULT: usize = 50;

/// Whose matter a finding is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Section {
    Own,
    Errata,
    Schema,
    Run,
}

impl Section {
    const ALL: [Section; 4] = [Section::Own, Section::Errata, Section::Schema, Section::Run];

    fn of(entry: &Entry<'_>) -> Section {
        if entry.erratum.is_some() {
            Section::Errata
        } else if entry.diagnostic.is_some() || entry.code == SCHEMA_FAULTS {
            Section::Schema
        } else if entry.severity == Severity::Note {
            Section::Run
        } else {
            Section::Own
        }
    }

    fn title(self) -> &'static str {
        match self {
            Section::Own => "The files' own findings",
            Section::Errata => "Errata",
            Section::Schema => "Faults in the schema's text",
            Section::Run => "Notes on the run",
        }
    }

    fn meaning(self) -> &'static str {
        match self {
            Section::Own => "These are for a file's author, or its exporter, to mend.",
            Section::Errata => {
                "These are known faults of the published schema. No file is to blame."
            }
            Section::Schema => "These are about the schema, and say nothing of the files.",
            Section::Run => "These say how the files were read, and what was left out.",
        }
    }
}

/// What the findings on one rule share.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Rule {
    section: Section,
    severity: Severity,
    code: &'static str,
    constraint: Option<String>,
    text: Option<String>,
    remark: Option<String>,
    erratum: Option<String>,
    /// Where the schema states it.
    stated: Option<String>,
}

struct Group {
    rule: Rule,
    count: usize,
}

#[derive(Default)]
pub(super) struct Page {
    groups: Vec<Group>,
    positions: HashMap<Rule, usize>,
    /// The data files that findings are on.
    files: Vec<Rc<FileName>>,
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
        let group = self.group_of(entry);
        self.groups[group].count += 1;
        let file = match self.groups[group].rule.section {
            Section::Schema => json!(last_part(&entry.place.file.to_string())),
            _ => json!(position_of(&mut self.files, &entry.place.file)),
        };
        let notes = entry.notes.iter().chain(&entry.help).map(|note| without_folders(note));
        let shown = entry.record.iter().chain(entry.at_fault.iter().take(AT_FAULT));
        let finding = json!({
            "message": without_folders(&entry.heading()),
            "file": file,
            "line": entry.place.line,
            "attribute": entry.attribute,
            "causes": entry.causes.iter().map(|cause| &*cause.text).collect::<Vec<_>>(),
            "notes": notes.collect::<Vec<_>>(),
            "atFault": entry.at_fault.iter().map(|instance| instance.name()).collect::<Vec<_>>(),
            "group": group,
            "records": shown.copied().map(record).collect::<Vec<_>>(),
        });
        self.findings.push(finding.to_string());
    }

    fn group_of(&mut self, entry: &Entry<'_>) -> usize {
        let stated = entry.statement.as_ref().map(|statement| {
            let place = &statement.place;
            format!("{}, line {}", last_part(&place.file.to_string()), place.start().line)
        });
        let rule = Rule {
            section: Section::of(entry),
            severity: entry.severity,
            code: entry.code,
            constraint: entry.constraint.clone(),
            text: entry.laid_out_rule().map(str::to_owned),
            remark: entry.remark().map(str::to_owned),
            erratum: entry.erratum.map(|erratum| erratum.text()),
            stated,
        };
        *self.positions.entry(rule).or_insert_with_key(|rule| {
            self.groups.push(Group { rule: rule.clone(), count: 0 });
            self.groups.len() - 1
        })
    }

    pub(super) fn write(
        &self,
        coverage: &Coverage,
        summary: &str,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        // A file without findings has its line too.
        let mut files = self.files.clone();
        let positions: Vec<_> =
            coverage.files.iter().map(|it| position_of(&mut files, &it.file)).collect();
        let names = paths::short_names(&files.iter().map(|file| &**file).collect::<Vec<_>>());
        let rows = positions.iter().zip(&coverage.files);
        let rows = rows.map(|(&at, result)| tables::file_row(at, &names[at], result));

        let paragraph =
            |class: &str, text: &str| format!("<p class=\"{class}\">{}</p>", tables::prose(text));
        let failures = coverage.failures.iter().map(|text| paragraph("error", text));
        let omissions = self.omissions.iter().map(|text| paragraph("note", text));
        write!(
            out,
            include_str!("../../../assets/report.html"),
            style = include_str!("../../../assets/report.css"),
            summary = tables::prose(summary),
            remarks = failures.chain(omissions).collect::<String>(),
            files = rows.collect::<String>(),
            sections = tables::sections(&self.groups),
        )?;
        self.write_data(&names, out)?;
        let script = include_str!("../../../assets/report.js");
        writeln!(out, "<script>\n{script}</script>\n</body>\n</html>")
    }

    fn write_data(&self, files: &[String], out: &mut dyn Write) -> io::Result<()> {
        // In JSON, `<` stands only in strings. Without it, no text can end the element.
        let mut write_json =
            |before: &str, json: &str| write!(out, "{before}{}", json.replace('<', "\\u003c"));
        let rules: Value = self.groups.iter().map(|group| rule_object(&group.rule)).collect();
        let (files, sections) = (json!(files), json!(Section::ALL.map(Section::title)));
        write_json(
            "<script type=\"application/json\" id=\"data\">",
            &format!(
                "{{\"files\":{files},\"sections\":{sections},\"rules\":{rules},\"findings\":["
            ),
        )?;
        for (nth, finding) in self.findings.iter().enumerate() {
            write_json(if nth == 0 { "\n" } else { ",\n" }, finding)?;
        }
        writeln!(out, "]}}</script>")
    }
}

/// Adds the file if it is new. Findings come file by file, so the search starts from the last.
fn position_of(files: &mut Vec<Rc<FileName>>, file: &Rc<FileName>) -> usize {
    files.iter().rposition(|known| known == file).unwrap_or_else(|| {
        files.push(Rc::clone(file));
        files.len() - 1
    })
}

fn rule_object(rule: &Rule) -> Value {
    json!({
        "section": rule.section as usize,
        "severity": rule.severity.to_string(),
        "code": rule.code,
        "constraint": rule.constraint,
        "rule": rule.text,
        "remark": rule.remark,
        "erratum": rule.erratum,
        "stated": rule.stated,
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

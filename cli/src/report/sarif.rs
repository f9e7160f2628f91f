//! Findings as one log in SARIF 2.1.0, within the limits of GitHub's code scanning.
//!
//! Each result is turned into its text at once, and only as many are held as the log can take. So
//! memory does not grow with the number of findings.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, Write};

use express_host::codes::rule::NOT_CHECKED;
use express_host::wording::shortened;
use express_project::baseline::{Key, Outline, Violation};
use express_project::{FileName, uri};
use express_runtime::Severity;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Map, Value, json};

use super::coverage::Coverage;
use super::entry::Entry;
use super::json::file_result;
use super::place::{Place, Position};
use crate::codes;

/// GitHub refuses a log with more results than this, or with more than 10 MB when it is gzipped.
const MOST_RESULTS: usize = 25_000;
/// This leaves a megabyte for what follows the results, and for a packer that does a little worse.
const MOST_PACKED_BYTES: usize = 9_000_000;
/// The most characters that GitHub takes in a rule's description.
const DESCRIPTION_CHARACTERS: usize = 1024;
/// How many of the instances at fault are given as places.
const PLACED: usize = 20;

/// What is kept first where not all results fit. A log must always say what was not checked.
#[derive(Clone, Copy)]
enum Rank {
    NotChecked,
    Error,
    Warning,
    Note,
}

#[derive(Default)]
pub(super) struct Log {
    /// By [`Rank`], each result as text.
    results: [Vec<String>; 4],
    /// How many results did not fit.
    omitted: usize,
    /// The codes, in order of first use.
    rules: Vec<&'static str>,
    /// How many results so far have each fingerprint in each file.
    occurrences: HashMap<(String, u64), usize>,
}

impl Log {
    pub(super) fn add(&mut self, entry: &Entry<'_>, outline: &Outline<'_>) {
        let rank = match entry.severity {
            _ if entry.code == NOT_CHECKED => Rank::NotChecked,
            Severity::Error => Rank::Error,
            Severity::Warning => Rank::Warning,
            Severity::Note => Rank::Note,
        } as usize;
        if self.results.iter().map(Vec::len).sum::<usize>() == MOST_RESULTS {
            self.omitted += 1;
            let mut lesser = self.results[rank + 1..].iter_mut().rev();
            if lesser.find_map(Vec::pop).is_none() {
                return;
            }
        }
        let result = self.result(entry, outline).to_string();
        self.results[rank].push(result);
    }

    fn result(&mut self, entry: &Entry<'_>, outline: &Outline<'_>) -> Value {
        if !self.rules.contains(&entry.code) {
            self.rules.push(entry.code);
        }
        let mut text = entry.heading();
        for line in entry.explanations().into_iter().chain(entry.help.clone()) {
            text.extend(["\n", &line]);
        }

        let mut related = Vec::new();
        let mut primary = None;
        for instance in entry.at_fault.iter().take(PLACED) {
            let place = Place { line: instance.line(), ..entry.place.clone() };
            let physical = location(&place, Some(instance.name()));
            primary.get_or_insert_with(|| physical.clone());
            let label = message(&format!("#{} is at fault", instance.name()));
            related.push(
                json!({ "id": related.len(), "physicalLocation": physical, "message": label }),
            );
        }
        for place in &entry.related {
            let label = message(place.label.as_deref().unwrap_or_default());
            let physical = location(place, None);
            related.push(
                json!({ "id": related.len(), "physicalLocation": physical, "message": label }),
            );
        }
        let primary = primary.unwrap_or_else(|| location(&entry.place, entry.instance));
        json!({
            "ruleId": entry.code,
            "ruleIndex": self.rules.iter().position(|&code| code == entry.code),
            "level": entry.severity.to_string(),
            "message": message(&text),
            "locations": [{ "physicalLocation": primary }],
            "relatedLocations": related,
            "partialFingerprints": { "primaryLocationLineHash": self.fingerprint(entry, outline) },
            "properties": properties(entry),
        })
    }

    /// What a baseline knows the finding by, so it outlasts a new export as an entry there does.
    /// GitHub reads only this one key, and has a number after the hash to tell like results apart.
    fn fingerprint(&mut self, entry: &Entry<'_>, outline: &Outline<'_>) -> String {
        let mut hash = 0;
        if let Some(Violation { key: Key { code, subject, on }, mark, .. }) =
            entry.violations(outline).into_iter().next()
        {
            let members = entry.place.file.members.join("/");
            let kind = Violation::hash(&format!("{code}/{subject}/{on}/{members}"));
            hash = u64::from(kind) << 32 | u64::from(mark);
        }
        let count = self.occurrences.entry((reference(&entry.place.file), hash)).or_default();
        *count += 1;
        format!("{hash:016x}:{count}")
    }

    /// Writes the log, and gives the words on what it lacks, if anything.
    pub(super) fn write(
        &self,
        coverage: &Coverage,
        summary: &str,
        out: &mut dyn Write,
    ) -> io::Result<Option<String>> {
        let schema = "https://json.schemastore.org/sarif-2.1.0.json";
        write!(out, r#"{{"$schema":"{schema}","version":"2.1.0","runs":[{{"results":["#)?;
        let mut packed = GzEncoder::new(Vec::new(), Compression::default());
        let mut omitted = self.omitted;
        for (at, result) in self.results.iter().flatten().enumerate() {
            if packed.get_ref().len() < MOST_PACKED_BYTES {
                packed.write_all(result.as_bytes())?;
            }
            if packed.get_ref().len() < MOST_PACKED_BYTES {
                write!(out, "{}\n{result}", if at == 0 { "" } else { "," })?;
            } else {
                omitted += 1;
            }
        }
        let lack = (omitted > 0).then(|| {
            format!(
                "the log lacks {omitted} of the findings, the least severe, since code scanning \
                 takes at most {MOST_RESULTS} results and 10 MB; `--format json` has all"
            )
        });
        let notice =
            |level: &str, text: &String| json!({ "level": level, "message": message(text) });
        let mut notices: Vec<_> = coverage.failures.iter().map(|it| notice("error", it)).collect();
        notices.extend(lack.iter().map(|text| notice("warning", text)));
        let rest = [
            (
                "tool",
                json!({ "driver": {
                    "name": "expressc",
                    "semanticVersion": env!("CARGO_PKG_VERSION"),
                    "rules": self.rules.iter().map(|code| rule(code)).collect::<Vec<_>>(),
                }}),
            ),
            (
                "invocations",
                json!([{
                    "executionSuccessful": coverage.failures.is_empty(),
                    "toolExecutionNotifications": notices,
                }]),
            ),
            ("artifacts", artifacts(coverage)),
            ("columnKind", json!("unicodeCodePoints")),
            ("properties", json!({ "summary": summary, "omitted_results": omitted })),
        ];
        write!(out, "\n]")?;
        for (key, value) in rest {
            write!(out, ",\n\"{key}\":{value:#}")?;
        }
        writeln!(out, "}}]}}")?;
        Ok(lack)
    }
}

/// Each data file, with its schema and its result. One in an archive has that as its parent.
fn artifacts(coverage: &Coverage) -> Value {
    let mut artifacts = Vec::new();
    let mut archives: HashMap<String, usize> = HashMap::new();
    // SARIF forbids two equal artifacts, and a run may name a file twice.
    let mut listed = BTreeSet::new();
    for result in coverage.files.iter().filter(|result| listed.insert(result.file.to_string())) {
        let (outer, properties) = (reference(&result.file), file_result(result));
        if result.file.members.is_empty() {
            artifacts.push(json!({ "location": { "uri": outer }, "properties": properties }));
            continue;
        }
        let parent = *archives.entry(outer.clone()).or_insert_with(|| {
            artifacts.push(json!({ "location": { "uri": outer } }));
            artifacts.len() - 1
        });
        let inner = json!({ "uri": uri::of_member(&result.file.members.join("/")) });
        artifacts
            .push(json!({ "location": inner, "parentIndex": parent, "properties": properties }));
    }
    artifacts.into()
}

fn rule(code: &str) -> Value {
    let entries: Vec<_> = codes::entries().filter(|entry| entry.code == code).collect();
    let text = entries.iter().map(|entry| entry.text).collect::<Vec<_>>().join("\n\n");
    let short = entries.first().map(codes::Entry::first_sentence).unwrap_or_default();
    // The cut adds an ellipsis.
    let full = shortened(&text.replace('\n', " "), DESCRIPTION_CHARACTERS - 1);
    json!({
        "id": code,
        "shortDescription": message(&short),
        "fullDescription": message(&full),
        "help": { "text": literal(&text), "markdown": literal(&text) },
    })
}

fn properties(entry: &Entry<'_>) -> Map<String, Value> {
    let all = [
        ("file", json!(entry.place.file.to_string())),
        ("schema", json!(entry.schema)),
        ("instance", json!(entry.instance)),
        ("attribute", json!(entry.attribute)),
        ("constraint", json!(entry.constraint)),
        ("rule", json!(entry.rule)),
        ("remark", json!(entry.remark())),
        ("erratum", json!(entry.erratum.map(|erratum| erratum.kind.word()))),
    ];
    let given = all.into_iter().filter(|(_, value)| !value.is_null());
    given.map(|(key, value)| (key.to_owned(), value)).collect()
}

fn message(text: &str) -> Value {
    json!({ "text": literal(text) })
}

/// A single brace would start a placeholder.
fn literal(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn reference(file: &FileName) -> String {
    uri::reference(&file.path)
}

/// A line of a packed file is no line of the file on disk, so only that is named. GitHub wants all
/// four bounds of a region: that of a whole record is its name, such as `#12`.
fn location(place: &Place, record: Option<u64>) -> Value {
    let artifact = json!({ "uri": reference(&place.file) });
    if place.file.is_packed {
        return json!({ "artifactLocation": artifact });
    }
    let start = place.start();
    let width = match (place.column, record) {
        (None, Some(name)) => format!("#{name}").len() as u32,
        _ => 1,
    };
    let end = place.end.unwrap_or(Position { column: start.column.saturating_add(width), ..start });
    json!({
        "artifactLocation": artifact,
        "region": {
            "startLine": start.line,
            "startColumn": start.column,
            "endLine": end.line,
            "endColumn": end.column,
        },
    })
}

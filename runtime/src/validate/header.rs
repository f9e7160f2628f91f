//! Checks a Part 21 header, as a small model of the header schema.

use std::mem::replace;
use std::sync::LazyLock;

use express_dictionary::Tables;
use express_dictionary::defs::Definitions;
use express_host::codes::data as code;
use express_host::wording::shortened;
use rustc_hash::FxHashSet;

use super::record::miscounted;
use super::time_stamp::is_time_stamp;
use super::{NoExpressions, Structure};
use crate::model::header::{HeaderEntry, REQUIRED, schema_name};
use crate::{Dictionary, Finding, Model, Severity, Value};

/// The header schema of ISO 10303-21, editions 2 and 3.
const IMAGE: &str = "express-dictionary 1
S header_section_schema
E FILE_DESCRIPTION 0 - -
a description - l- 1 ? S<256
a implementation_level - S<256
E FILE_NAME 0 - -
a name - S<256
a time_stamp - S<256
a author - l- 1 ? S<256
a organization - l- 1 ? S<256
a preprocessor_version - S<256
a originating_system - S<256
a authorization - S<256
E FILE_SCHEMA 0 - -
a schema_identifiers - lu 1 ? S<1024
E FILE_POPULATION 0 - -
a governing_schema - S<1024
a determination_method - S
a governed_sections o s- 1 ? S
E SECTION_LANGUAGE 0 - -
a section o S
a default_language - S
E SECTION_CONTEXT 0 - -
a section o S
a context_identifiers - l- 1 ? S
E SCHEMA_POPULATION 0 - -
a external_file_identifications - s- 1 ? lo 1 3 S
rules
";

static DICTIONARY: LazyLock<Option<Dictionary>> =
    LazyLock::new(|| Definitions::decode(IMAGE).and_then(Definitions::into_dictionary).ok());

pub(super) fn check(model: &Model) -> Vec<Finding> {
    let entries = model.header().entries();
    let mut findings = Vec::new();
    let mut placement = Placement::default();
    for entry in entries {
        let faults = (DICTIONARY.iter().flat_map(|dictionary| values(dictionary, entry)))
            .chain(placement.next(entry))
            .chain(time_stamp(entry))
            .chain(governing_schema(model, entry));
        findings.extend(faults.map(|fault| Finding {
            id: None,
            instance: None,
            line: entry.line,
            ..fault
        }));
    }
    for keyword in REQUIRED.iter().filter(|&&keyword| entries.iter().all(|e| e.keyword != keyword))
    {
        let finding = Finding::error(code::HEADER, format!("the header has no {keyword}"));
        findings
            .push(Finding { line: entries.first().and_then(|e| e.line).or(Some(1)), ..finding });
    }
    findings
}

fn values(dictionary: &Dictionary, entry: &HeaderEntry) -> Vec<Finding> {
    let keyword = &entry.keyword;
    if keyword.starts_with('!') || entry.unparsed.is_some() {
        return Vec::new();
    }
    let Some(entity) = dictionary.entity(keyword) else {
        let message =
            format!("Part 21 has no header entity {keyword}: one of your own starts with `!`");
        return vec![Finding::error(code::HEADER, message)];
    };
    let mut model = Model::new(dictionary);
    let findings = match model.insert(entity.id(), entry.values.iter().cloned()) {
        Ok(_) => Structure::of_model(&model, &|| Box::new(NoExpressions)).findings,
        Err(_) => {
            let names: Vec<&str> = entity.attributes().map(|attribute| attribute.name()).collect();
            vec![miscounted(keyword, &names, entry.values.len(), false)]
        }
    };
    let as_header = |finding: Finding| {
        let severity =
            if finding.code == code::WIDTH { Severity::Warning } else { finding.severity };
        Finding { code: code::HEADER, severity, ..finding }
    };
    findings.into_iter().map(as_header).collect()
}

/// Checks that the three required entities come first and once, and that a section has one
/// language and one context.
#[derive(Default)]
struct Placement<'a> {
    /// The greatest position in `REQUIRED` so far, with other entities after those.
    rank: usize,
    seen: FxHashSet<(&'a str, Option<&'a str>)>,
    /// Whether the entity before was user-defined.
    is_after_own: bool,
}

impl<'a> Placement<'a> {
    fn next(&mut self, entry: &'a HeaderEntry) -> Option<Finding> {
        let keyword = entry.keyword.as_str();
        let rank = REQUIRED.iter().position(|&other| other == keyword).unwrap_or(REQUIRED.len());
        self.rank = self.rank.max(rank);
        let message = if matches!(keyword, "SECTION_LANGUAGE" | "SECTION_CONTEXT") {
            let section = if let [Value::String(name), ..] = &entry.values[..] {
                Some(&**name)
            } else {
                None
            };
            (!self.seen.insert((keyword, section)))
                .then(|| format!("the header has {keyword} twice for one section"))
        } else if rank < REQUIRED.len() && !self.seen.insert((keyword, None)) {
            Some(format!("the header has {keyword} twice"))
        } else {
            (rank < self.rank).then(|| {
                format!("{keyword} is out of place: a header starts with {}", REQUIRED.join(", "))
            })
        };
        if message.is_some() {
            return message.map(|message| Finding::error(code::HEADER, message));
        }
        let follows_own = replace(&mut self.is_after_own, keyword.starts_with('!'));
        (follows_own && !self.is_after_own).then(|| {
            let message = format!("{keyword} is out of place: entities with `!` come last");
            Finding::warning(code::HEADER, message)
        })
    }
}

/// An empty time stamp states no time, and is let pass.
fn time_stamp(entry: &HeaderEntry) -> Option<Finding> {
    let ("FILE_NAME", [_, Value::String(time), ..]) = (entry.keyword.as_str(), &entry.values[..])
    else {
        return None;
    };
    (!time.is_empty() && !is_time_stamp(time)).then(|| {
        let time = shortened(time, 40);
        let message = format!("the time stamp `{time}` is not as in `2026-01-31T09:30:00+01:00`");
        Finding::warning(code::HEADER, message)
    })
}

fn governing_schema(model: &Model, entry: &HeaderEntry) -> Option<Finding> {
    let ("FILE_SCHEMA", [Value::List(identifiers), ..]) =
        (entry.keyword.as_str(), &entry.values[..])
    else {
        return None;
    };
    let names = identifiers.iter().filter_map(|identifier| match identifier {
        Value::String(identifier) => Some(schema_name(identifier)),
        _ => None,
    });
    let (names, schema) = (names.collect::<Vec<_>>(), model.dictionary().name());
    // A schema that imports the file's may only add rules to it.
    let imported = &model.dictionary().program().spellings().schemas;
    let is_known = |name: &&str| {
        name.eq_ignore_ascii_case(schema) || imported.iter().any(|it| it.eq_ignore_ascii_case(name))
    };
    (!names.is_empty() && !names.iter().any(is_known)).then(|| {
        let message =
            format!("the file is written for `{}`, and is read as `{schema}`", names.join("`, `"));
        Finding::warning(code::SCHEMA_MISMATCH, message)
    })
}

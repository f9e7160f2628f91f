//! Checks that a file's sections, anchors and references agree with each other and with the header.

use express_host::codes::data as code;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::envelope::Definition;
use crate::model::header::schema_name;
use crate::model::record::State;
use crate::{Finding, Model, Value};

pub(super) fn check(model: &Model) -> Vec<Finding> {
    let mut check = Check { model, findings: Vec::new() };
    check.sections();
    check.header_mentions();
    check.anchors();
    check.references();
    check.findings
}

/// Why `#12`, `@12`, `#NAME` or `@NAME` leads nowhere, if it does.
pub(super) fn undefined(model: &Model, name: &str) -> Option<String> {
    let number = name.get(1..).and_then(|digits| digits.parse::<u64>().ok());
    let (is_defined, lack) = match number {
        Some(number) if name.starts_with('@') => {
            (model.envelope.value_names.contains(&number), "the REFERENCE section does not define")
        }
        Some(number) => {
            let record = model.names.get(number).map(|index| model.records[index as usize]);
            let is_there = record.is_some_and(|r| r.is_instance() || r.state == State::External)
                || model.envelope.lacks_instances;
            (is_there, "does not exist")
        }
        None => (model.named_constant(name).is_some(), "is no constant of the schema"),
    };
    (!is_defined).then(|| format!("refers to {name}, which {lack}"))
}

struct Check<'m> {
    model: &'m Model,
    findings: Vec<Finding>,
}

impl Check<'_> {
    fn report(&mut self, line: Option<u32>, finding: Finding) {
        self.findings.push(Finding { line, ..finding });
    }

    fn is_listed(&self, schema: &str) -> bool {
        let listed = self.model.header().schema_names();
        listed.iter().any(|name| name.eq_ignore_ascii_case(schema_name(schema)))
    }

    fn sections(&mut self) {
        let model = self.model;
        let (mut names, mut may_warn) = (FxHashSet::default(), true);
        let (own, count) = (model.dictionary().name(), model.sections().len());
        for (section, start) in model.sections().zip(&model.envelope.sections) {
            let finding = match (section.name(), section.schema()) {
                (Some(name), _) if !names.insert(name) => {
                    Finding::error(code::DATA_SECTION, format!("two sections are named `{name}`"))
                }
                (_, Some(schema)) if !self.is_listed(schema) => Finding::error(
                    code::DATA_SECTION,
                    format!("this section is under `{schema}`, which FILE_SCHEMA does not list"),
                ),
                // Where the header lacks the schema altogether, that is its own finding.
                (_, Some(schema))
                    if self.is_listed(own) && !schema_name(schema).eq_ignore_ascii_case(own) =>
                {
                    let message =
                        format!("this section is written for `{schema}`, and is read as `{own}`");
                    Finding::warning(code::SCHEMA_MISMATCH, message)
                }
                (None, _)
                    if start.line.is_some()
                        && (count > 1 || model.header().schema_names().len() > 1)
                        && std::mem::take(&mut may_warn) =>
                {
                    let message = format!(
                        "with several {}, each section needs its name and its schema's: \
                         DATA('name',('SCHEMA'));",
                        if count > 1 { "sections" } else { "schemas" }
                    );
                    Finding::warning(code::DATA_SECTION, message)
                }
                _ => continue,
            };
            self.report(start.line, finding);
        }
    }

    /// The sections and the schemas that the optional header entities name.
    fn header_mentions(&mut self) {
        let model = self.model;
        let names: FxHashSet<&str> =
            model.sections().filter_map(|section| section.name()).collect();
        for entry in model.header().entries() {
            let keyword = entry.keyword.as_str();
            let sections = match (keyword, &entry.values[..]) {
                ("SECTION_LANGUAGE" | "SECTION_CONTEXT", [section, _]) => {
                    std::slice::from_ref(section)
                }
                ("FILE_POPULATION", [Value::String(schema), _, sections]) => {
                    if !self.is_listed(schema) {
                        let message =
                            format!("{keyword} names `{schema}`, which FILE_SCHEMA does not list");
                        self.report(entry.line, Finding::error(code::HEADER, message));
                    }
                    if let Value::List(sections) = sections { &sections[..] } else { &[] }
                }
                _ => continue,
            };
            for section in sections {
                if let Value::String(name) = section
                    && !names.contains(&**name)
                {
                    let message =
                        format!("{keyword} names the section `{name}`, which the file lacks");
                    self.report(entry.line, Finding::error(code::DATA_SECTION, message));
                }
            }
        }
    }

    fn anchors(&mut self) {
        let mut lines = FxHashMap::default();
        for Definition { name, mentions, line, .. } in parsed(&self.model.envelope.anchors) {
            if let Some(earlier) = lines.insert(name, *line) {
                let message = format!("the anchor {name} is defined already on line {earlier}");
                self.report(Some(*line), Finding::error(code::DUPLICATE_NAME, message));
            }
            for mention in mentions {
                if let Some(problem) = undefined(self.model, mention) {
                    let message = format!("the anchor {name} {problem}");
                    self.report(Some(*line), Finding::error(code::DANGLING_REFERENCE, message));
                }
            }
        }
    }

    fn references(&mut self) {
        let model = self.model;
        let anchors: FxHashSet<&str> =
            parsed(&model.envelope.anchors).map(|anchor| &anchor.name[1..]).collect();
        let mut numbers = FxHashSet::default();
        for Definition { name, value, line, .. } in parsed(&model.envelope.references) {
            // `#12` and `@12` may not both be in a file.
            let Ok(number) = name[1..].parse::<u64>() else { continue };
            let instance = model.by_name(number);
            if !numbers.insert(number) || instance.is_some() {
                let message = format!(
                    "the REFERENCE section defines {name}, whose number has another definition"
                );
                let finding = Finding::error(code::DUPLICATE_NAME, message);
                match instance {
                    Some(instance) => self.findings.push(finding.on(instance)),
                    None => self.report(Some(*line), finding),
                }
            }
            // A fragment alone means an anchor of this file. If it is a UUID, it may be in any.
            if let Some(anchor) = value.strip_prefix("<#")
                && !anchors.contains(anchor)
                && !is_uuid(anchor.trim_end_matches('>'))
            {
                let message =
                    format!("{name} refers to the anchor <{anchor}, which the file lacks");
                self.report(Some(*line), Finding::error(code::DANGLING_REFERENCE, message));
            }
        }
    }
}

fn parsed(section: &Option<Vec<Definition>>) -> impl Iterator<Item = &Definition> {
    section.iter().flatten().filter(|definition| !definition.value.is_empty())
}

fn is_uuid(text: &str) -> bool {
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && text.bytes().all(|byte| byte == b'-' || byte.is_ascii_hexdigit())
}

//! The statements around the records: section marks, header entities, anchors and references.
//!
//! A mark that is missing is reported, and reading goes on as if it were there.

use express_host::codes::data as code;

use super::fault::{Place, Repair};
use super::scanner::{Scanner, Scratch};
use super::sections::{Assembler, Section};
use super::statement::{flatten, title, unflatten};
use crate::model::envelope::{Definition, Feature, SectionStart};
use crate::{Finding, HeaderEntry, Value, ValueRef};

/// A statement as written, and on one line from its first token on.
struct Statement<'a> {
    written: &'a str,
    flat: &'a str,
    title: String,
    /// How much of the flattened statement comes before `flat`.
    skipped: usize,
}

impl Assembler {
    /// Takes the statement at the present place. `false` if it belongs to a section that has just
    /// been opened for it, and is to be taken again.
    pub(super) fn statement(&mut self, written: &str) -> bool {
        let (flat, mut scratch) = (flatten(written), Scratch::default());
        let mut scanner = Scanner::new(&flat, &mut scratch, None);
        if scanner.token() == 0 {
            return true;
        }
        let (skipped, flat) = (scanner.at, &flat[scanner.at..]);
        let statement = Statement { written, flat, title: title(flat), skipped };
        let opens =
            matches!(&*statement.title, "DATA" | "ANCHOR" | "REFERENCE" | "END-ISO-10303-21");
        match (self.section, statement.title.as_str()) {
            (Section::Start, "ISO-10303-21") => {
                if (self.place.line, self.place.column) != (1, 1) {
                    self.report(
                        self.place,
                        Finding::warning(
                            code::PREAMBLE,
                            "the file should start with `ISO-10303-21;`",
                        ),
                    );
                }
                self.mark(&statement, Section::BeforeHeader);
            }
            (Section::Start, _) => return self.missing("ISO-10303-21;", Section::BeforeHeader),
            (Section::BeforeHeader, "HEADER") => self.mark(&statement, Section::Header),
            (Section::BeforeHeader, _) => return self.missing("HEADER;", Section::Header),
            (Section::Between, _) => return self.between(&statement),
            (_, "ENDSEC") => self.mark(&statement, Section::Between),
            _ if opens => return self.missing("ENDSEC;", Section::Between),
            (Section::Header, _) if flat.starts_with('#') => {
                return self.missing("ENDSEC;", Section::Between);
            }
            _ if flat == ";" => self.error("this `;` ends nothing"),
            (Section::Header, "HEADER") => self.error("`HEADER;` is written twice"),
            (Section::Header, _) => self.header_entry(&statement),
            _ => self.definition(&statement),
        }
        true
    }

    fn between(&mut self, statement: &Statement<'_>) -> bool {
        let (envelope, line) = (&mut self.model.envelope, self.place.line);
        let is_past_references = envelope.references.is_some() || !envelope.sections.is_empty();
        match statement.title.as_str() {
            "ANCHOR" => {
                let is_late = envelope.anchors.is_some() || is_past_references;
                envelope.anchors.get_or_insert_default();
                envelope.note(Feature::Anchors, line);
                if is_late {
                    self.error("a file has one ANCHOR section at most, right after the header");
                }
                self.mark(statement, Section::Anchor);
            }
            "REFERENCE" => {
                envelope.references.get_or_insert_default();
                envelope.note(Feature::References, line);
                if is_past_references {
                    self.error("a file has one REFERENCE section at most, before any DATA section");
                }
                self.mark(statement, Section::Reference);
            }
            "END-ISO-10303-21" => {
                if envelope.sections.is_empty() {
                    envelope.note(Feature::NoData, line);
                }
                self.mark(statement, Section::Trailer);
            }
            "DATA" => {
                let parameters = self.parameters(statement, false).unwrap_or_default();
                self.open_data(parameters);
            }
            "ENDSEC" => self.error("this `ENDSEC;` ends no section"),
            _ if statement.flat == ";" => self.error("this `;` ends nothing"),
            _ => {
                self.open_data(Vec::new());
                return self.missing("DATA;", Section::Data);
            }
        }
        true
    }

    fn open_data(&mut self, parameters: Vec<Value>) {
        let is_named = matches!(&parameters[..],
            [Value::String(_), Value::List(schemas)] if matches!(schemas[..], [Value::String(_)]));
        if !is_named && !parameters.is_empty() {
            self.error("a DATA section takes its name and a list with its schema's: DATA('name',('SCHEMA'));");
        }
        let (first_record, line) = (self.model.records.len() as u32, self.place.line);
        let envelope = &mut self.model.envelope;
        if is_named || !envelope.sections.is_empty() {
            envelope.note(Feature::NamedSections, line);
        }
        envelope.sections.push(SectionStart { first_record, parameters, line: Some(line) });
        self.section = Section::Data;
    }

    /// A statement that is its title alone.
    fn mark(&mut self, statement: &Statement<'_>, next: Section) {
        if self.parameters(statement, false).is_some_and(|values| !values.is_empty()) {
            self.error(&format!("`{}` takes no parameters", statement.title));
        }
        self.section = next;
    }

    fn missing(&mut self, mark: &str, next: Section) -> bool {
        self.error(&format!("`{mark}` is missing before this"));
        self.section = next;
        false
    }

    fn header_entry(&mut self, statement: &Statement<'_>) {
        let values = self.parameters(statement, true);
        let unparsed = values.is_none().then(|| statement.written.to_owned());
        let entry = HeaderEntry::new(&statement.title, values.unwrap_or_default());
        self.model.envelope.header.entries.push(HeaderEntry {
            line: Some(self.place.line),
            unparsed,
            ..entry
        });
    }

    /// Parses what follows the title, and reports what is wrong with it.
    fn parameters(&mut self, statement: &Statement<'_>, is_entity: bool) -> Option<Vec<Value>> {
        let mut scratch = Scratch { code_page: self.code_page, ..Scratch::default() };
        let mut scanner = Scanner::new(statement.flat, &mut scratch, None);
        let parsed = (|| {
            if is_entity {
                scanner.keyword("the name of a header entity")?;
            } else {
                scanner.at = statement.title.len();
                if !statement.flat.starts_with(&statement.title) {
                    scanner.repair(Repair::LowerCase, 0);
                }
            }
            if is_entity || scanner.token() == b'(' {
                scanner.parameters()?;
            }
            scanner.end_of_statement()
        })();
        if parsed.is_none() {
            self.report(
                self.within(statement, scanner.at),
                Finding::error(code::SYNTAX, scanner.failure()),
            );
            return None;
        }
        for &(repair, offset, _) in &scratch.repairs {
            self.repair(self.within(statement, offset), repair);
        }
        Some(
            scratch
                .stack
                .iter()
                .map(|&c| ValueRef::new(&self.model, &scratch.chunk, c).to_value())
                .collect(),
        )
    }

    /// An entry of the ANCHOR or the REFERENCE section.
    fn definition(&mut self, statement: &Statement<'_>) {
        let mut scratch = Scratch::default();
        let mut scanner = Scanner::new(statement.flat, &mut scratch, None);
        let (is_anchor, line) = (self.section == Section::Anchor, self.place.line);
        let parsed = if is_anchor { scanner.anchor(line) } else { scanner.outside_reference(line) };
        let definition = parsed.unwrap_or_else(|| {
            self.report(
                self.within(statement, scanner.at),
                Finding::error(code::SYNTAX, scanner.failure()),
            );
            let whole = statement.flat.strip_suffix(';').unwrap_or(statement.flat);
            Definition { name: whole.into(), value: String::new(), mentions: Vec::new(), line }
        });
        for &(repair, offset, _) in &scratch.repairs {
            self.repair(self.within(statement, offset), repair);
        }
        let number = |sigil| definition.name.strip_prefix(sigil)?.parse::<u64>().ok();
        let envelope = &mut self.model.envelope;
        self.external.extend(number('#'));
        if let Some(name) = number('@') {
            envelope.value_names.insert(name);
            envelope.note(Feature::ValueNames, line);
        }
        let entries = if is_anchor { &mut envelope.anchors } else { &mut envelope.references };
        entries.get_or_insert_default().push(definition);
    }

    fn within(&self, statement: &Statement<'_>, offset: usize) -> Place {
        let mut place = Place { offset: 0, ..self.place };
        place.advance(statement.written, unflatten(statement.written, statement.skipped + offset));
        place
    }

    fn error(&mut self, message: &str) {
        self.report(self.place, Finding::error(code::SYNTAX, message));
    }
}

/// Whether a statement is a well-formed header entity.
pub(super) fn is_entity(written: &str) -> bool {
    let (flat, mut scratch) = (flatten(written), Scratch::default());
    let mut scanner = Scanner::new(&flat, &mut scratch, None);
    scanner.keyword("").and_then(|_| scanner.parameters()).is_some()
}

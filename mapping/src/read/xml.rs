//! STEPmod's `module.xml`. No DTD or other file is opened, and no declared entity is expanded.

use std::ops::Range;

use express_parser::Span;
use quick_xml::Reader;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::{Section, add_section, open_body, range_in};
use crate::clause::{AttributeClause, Body, Clause, ConstraintKind};
use crate::excerpt::Excerpt;
use crate::findings::Findings;
use crate::word::Word;

/// The clauses, and whether the document was read to its end.
pub(super) fn read(text: &str, findings: &mut Findings) -> (Vec<Clause>, bool) {
    let mut document =
        Document { text, findings, clauses: Vec::new(), open: Vec::new(), section: None };
    let outcome = document.read();
    let is_whole = outcome.is_ok();
    if let Err((at, message)) = outcome {
        let start = (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        document
            .findings
            .syntax(Span::new(start..start), format!("this is not well-formed XML: {message}"));
    }
    (document.clauses, is_whole)
}

/// An offset in the file, and what is wrong there.
type Fault = (usize, String);

/// What an element that is open means to the mapping.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It is outside the mapping table.
    Outside,
    Table,
    Entity,
    Attribute,
    /// An `alt_map`, of an attribute or else of an entity.
    Alternative {
        in_attribute: bool,
    },
    Section {
        in_attribute: bool,
    },
    /// Markup inside a section, whose text counts.
    Markup,
    Ignored,
}

struct Document<'a> {
    text: &'a str,
    findings: &'a mut Findings,
    clauses: Vec<Clause>,
    /// The elements that are open, each with the offset of its tag.
    open: Vec<(Role, usize)>,
    section: Option<(Section, Excerpt)>,
}

impl Document<'_> {
    fn read(&mut self) -> Result<(), Fault> {
        let body = self.text.trim_start_matches('\u{feff}');
        let skipped = self.text.len() - body.len();
        let offset = |position: u64| skipped + position as usize;
        let mut reader = Reader::from_str(body);
        reader.config_mut().expand_empty_elements = true;
        loop {
            let start = offset(reader.buffer_position());
            let event = reader.read_event();
            let event =
                event.map_err(|error| (offset(reader.error_position()), error.to_string()))?;
            let range = start..offset(reader.buffer_position());
            match event {
                Event::Start(tag) => {
                    let role = self.start(&tag, range)?;
                    self.open.push((role, start));
                }
                Event::End(_) => self.end(),
                Event::Text(text) => self.append(&text, range),
                Event::CData(text) => self.append(&text, range_in(self.text, &text)),
                Event::GeneralRef(reference) => self.reference(&reference, range),
                Event::Eof => {
                    let unclosed =
                        |&(_, at): &(_, usize)| Err((at, "this element is never closed".into()));
                    return self.open.last().map_or(Ok(()), unclosed);
                }
                _ => {}
            }
        }
    }

    fn start(&mut self, tag: &BytesStart<'_>, range: Range<usize>) -> Result<Role, Fault> {
        let mut attributes = Vec::new();
        // The check for repeats is quadratic, and the first of a name is taken anyway.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| (range.start, error.to_string()))?;
            let value = attribute.value.trim();
            // A redeclared attribute may be spelt out as `SELF\Supertype.attribute`.
            let value = value.rsplit('.').next().unwrap_or(value);
            attributes.push((attribute.key.0, super::word_in(self.text, value)));
        }
        let get = |name: &str| -> Option<Word> {
            let found =
                attributes.iter().find(|(key, value)| *key == name && !value.text.is_empty());
            found.map(|(_, value)| value.clone())
        };
        let element = tag.local_name().into_inner();
        let parent = self.open.last().map_or(Role::Outside, |open| open.0);
        let needed = match (parent, element) {
            (Role::Outside, "mapping_table") => return Ok(Role::Table),
            (Role::Outside, _) => return Ok(Role::Outside),
            (Role::Table, "ae") => "entity",
            (Role::Table, "sc") => "constraint",
            (Role::Entity, "aa") => "attribute",
            _ => return Ok(self.start_in_clause(parent, element, range)),
        };
        let Some(name) = get(needed) else {
            self.findings
                .syntax(Span::new(range), format!("`{element}` needs the attribute `{needed}`"));
            return Ok(Role::Ignored);
        };
        let body = Body::default();
        if let (Role::Entity, Some(clause)) = (parent, self.clauses.last_mut()) {
            let target = get("assertion_to");
            clause.attributes.push(AttributeClause { name, entity: None, target, body });
            return Ok(Role::Attribute);
        }
        let extends = get("original_module");
        self.clauses.push(Clause { name, extends, body, attributes: Vec::new() });
        Ok(Role::Entity)
    }

    fn start_in_clause(&mut self, parent: Role, element: &str, range: Range<usize>) -> Role {
        let in_attribute = match parent {
            Role::Entity => false,
            Role::Attribute => true,
            Role::Alternative { in_attribute } => in_attribute,
            Role::Section { .. } | Role::Markup => {
                self.append("\n", range.start..range.start);
                return Role::Markup;
            }
            _ => return Role::Ignored,
        };
        let section = match element {
            "aimelt" => Section::Element,
            "refpath" | "refpath_extend" => Section::Path,
            "rules" => Section::Constraints(ConstraintKind::Either),
            "alt_map" => {
                if let Some(body) = open_body(&mut self.clauses, in_attribute) {
                    body.next_alternative();
                }
                return Role::Alternative { in_attribute };
            }
            _ => return Role::Ignored,
        };
        self.section = Some((section, Excerpt::default()));
        Role::Section { in_attribute }
    }

    fn end(&mut self) {
        if let Some((Role::Section { in_attribute }, _)) = self.open.pop()
            && let Some((section, excerpt)) = self.section.take()
            && let Some(body) = open_body(&mut self.clauses, in_attribute)
        {
            add_section(body, section, &excerpt, self.findings);
        }
    }

    fn append(&mut self, text: &str, origin: Range<usize>) {
        if let Some((_, excerpt)) = &mut self.section {
            excerpt.push(text, origin);
        }
    }

    fn reference(&mut self, reference: &BytesRef<'_>, origin: Range<usize>) {
        let character = match &**reference {
            "lt" => Some('<'),
            "gt" => Some('>'),
            "amp" => Some('&'),
            "apos" => Some('\''),
            "quot" => Some('"'),
            "nbsp" => Some(' '),
            _ => reference.resolve_char_ref().ok().flatten(),
        };
        match character {
            Some(character) => self.append(character.encode_utf8(&mut [0; 4]), origin),
            None if self.section.is_some() => {
                let message = format!("`&{};` is not expanded; write out its text", &**reference);
                self.findings.syntax(Span::new(origin), message);
            }
            None => {}
        }
    }
}

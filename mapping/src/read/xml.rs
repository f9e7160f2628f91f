//! STEPmod's `module.xml`. No DTD or other file is opened, and no declared entity is expanded.

use std::ops::Range;

use express_parser::{Excerpt, Span};
use quick_xml::Reader;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::table::{DEPTH, Node, Tree};
use super::{range_in, word_in};
use crate::code;
use crate::findings::Findings;
use crate::word::Word;

pub(super) fn read(text: &str, findings: &mut Findings) -> Tree {
    let mut document = Document { text, outside: Vec::new(), open: Vec::new(), tables: Vec::new() };
    let outcome = document.read();
    let is_whole = outcome.is_ok();
    if let Err((code, at, message)) = outcome {
        let start = (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        findings.push(findings.error(code, Span::new(start..start), message));
        // The clauses that are whole are still checked.
        document.tables.extend(document.open.into_iter().next());
    }
    Tree { is_whole: is_whole && !document.tables.is_empty(), tables: document.tables }
}

/// A code, an offset in the file, and what is wrong there.
type Fault = (&'static str, usize, String);

fn ill_formed(at: usize, why: impl std::fmt::Display) -> Fault {
    (code::SYNTAX, at, format!("this is not well-formed XML: {why}"))
}

struct Document<'a> {
    text: &'a str,
    /// The offsets of the open tags around the mapping table.
    outside: Vec<usize>,
    /// The table, and the elements that are open within it.
    open: Vec<Node>,
    tables: Vec<Node>,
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
            let event = reader
                .read_event()
                .map_err(|error| ill_formed(offset(reader.error_position()), error))?;
            let range = start..offset(reader.buffer_position());
            match event {
                Event::Start(tag) => self.start(&tag, range)?,
                Event::End(_) => self.end(),
                Event::Text(text) => self.append(&text, range),
                Event::CData(text) => self.append(&text, range_in(self.text, &text)),
                Event::GeneralRef(reference) => self.reference(&reference, range),
                Event::Eof => {
                    let last = self
                        .open
                        .last()
                        .map(|it| it.name.span.start as usize)
                        .or(self.outside.pop());
                    return last
                        .map_or(Ok(()), |at| Err(ill_formed(at, "this element is never closed")));
                }
                _ => {}
            }
        }
    }

    fn start(&mut self, tag: &BytesStart<'_>, range: Range<usize>) -> Result<(), Fault> {
        let name = tag.local_name().into_inner();
        if self.open.is_empty() && name != "mapping_table" {
            self.outside.push(range.start);
            return Ok(());
        } else if self.open.len() == DEPTH {
            return Err((
                code::LIMIT,
                range.start,
                format!("elements nest more than {DEPTH} deep"),
            ));
        }
        let mut node = Node::new(Word { text: name.to_owned(), span: Span::new(range.clone()) });
        // The check for repeats is quadratic, and the first of a name is taken anyway.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| ill_formed(range.start, error))?;
            let mut value = Excerpt::default();
            value.push(&attribute.value, range_in(self.text, &attribute.value));
            node.attributes.push((word_in(self.text, attribute.key.0), value));
        }
        self.open.push(node);
        Ok(())
    }

    fn end(&mut self) {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(node), Some(parent)) => parent.adopt(node),
            (Some(table), None) => self.tables.push(table),
            (None, _) => _ = self.outside.pop(),
        }
    }

    fn append(&mut self, text: &str, origin: Range<usize>) {
        if let Some(node) = self.open.last_mut() {
            node.text.push(text, origin);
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
        match (character, self.open.last_mut()) {
            (Some(character), _) => self.append(character.encode_utf8(&mut [0; 4]), origin),
            (None, Some(node)) => node.unexpanded.push(word_in(self.text, &self.text[origin])),
            (None, None) => {}
        }
    }
}

//! Follows the sections of a file through its blocks, in order, and builds the model.

use std::mem::take;

use express_host::codes::data as code;
use express_host::order;
use express_host::text::Encoding;
use express_host::text::word_at;

use super::ReadError;
use super::blocks::Block;
use super::encoding::Basis;
use super::fault::{Fault, Place, Repair};
use super::outline::is_entity;
use super::records::{Batch, Parser};
use super::scanner::{Scanner, Scratch};
use super::statement::{self, TOLERANCE};
use crate::model::envelope::{Feature, SectionStart};
use crate::{Dictionary, Finding, Model};

/// The longest statement, which keeps the offsets within a chunk to 32 bits.
const MAX_STATEMENT_BYTES: usize = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    /// Before `ISO-10303-21;`.
    Start,
    BeforeHeader,
    Header,
    Between,
    Anchor,
    Reference,
    Data,
    /// After `END-ISO-10303-21;`.
    Trailer,
}

pub(super) struct Assembler {
    pub(super) model: Model,
    pub(super) section: Section,
    pub(super) header_only: bool,
    /// Whether a missing ending is only a finding.
    pub(super) is_partial: bool,
    /// Where the next statement starts.
    pub(super) place: Place,
    /// The names that the REFERENCE section defines.
    pub(super) external: Vec<u64>,
    parser: Parser,
    /// Text that ends within a statement, and the length at which it is worth another try.
    carry: String,
    retry_at: usize,
    habits: Vec<Repair>,
    /// The encoding that the user has named.
    pub(super) code_page: Option<Encoding>,
    saw_stray: bool,
    saw_non_ascii: bool,
}

impl Assembler {
    pub(super) fn new(dictionary: &Dictionary, code_page: Option<Encoding>) -> Assembler {
        let mut model = Model::new(dictionary);
        model.envelope.header.entries.clear();
        model.envelope.sections.clear();
        Assembler {
            model,
            section: Section::Start,
            header_only: false,
            is_partial: false,
            place: Place::START,
            external: Vec::new(),
            code_page,
            parser: Parser::new(dictionary, code_page),
            carry: String::new(),
            retry_at: 0,
            habits: Vec::new(),
            saw_stray: false,
            saw_non_ascii: false,
        }
    }

    pub(super) fn parser(&self) -> Parser {
        Parser::new(self.model.dictionary(), self.code_page)
    }

    pub(super) fn is_past_header(&self) -> bool {
        !matches!(self.section, Section::Start | Section::BeforeHeader | Section::Header)
    }

    /// Takes the next block, with what it gives if it starts at a record.
    pub(super) fn feed(&mut self, block: Block, guess: Option<Batch>) -> Result<(), ReadError> {
        let guess = guess.filter(|_| self.carry.is_empty() && self.section == Section::Data);
        let stray = block.stray.map(|offset| self.carry.len() + offset);
        let mut text =
            if self.carry.is_empty() { block.text } else { take(&mut self.carry) + &block.text };
        if let Some(basis) = &block.basis {
            self.note_encoding(&text, stray, basis);
        }
        if block.last || text.len() >= self.retry_at {
            self.consume(&text, block.last, guess)?;
            text.drain(..take(&mut self.place.offset));
            self.retry_at = MAX_STATEMENT_BYTES.min(text.len() * 2);
            if text.len() >= MAX_STATEMENT_BYTES {
                return Err(self.fatal("the statement that starts here does not end within 1 GiB"));
            }
        }
        if block.last {
            return self.end_of_file(&text);
        }
        self.carry = if text.is_empty() { String::new() } else { text };
        Ok(())
    }

    /// Reports on the first character beyond ASCII, and on the first byte that did not fit.
    fn note_encoding(&mut self, text: &str, stray: Option<usize>, basis: &Basis) {
        let start = self.place;
        let place = |offset| {
            let mut place = start;
            place.advance(text, offset);
            place
        };
        if !self.saw_non_ascii && !text.is_ascii() {
            self.saw_non_ascii = true;
            let offset = text.bytes().take_while(u8::is_ascii).count();
            self.model.envelope.note(Feature::Utf8, place(offset).line);
            if let Some(finding) = basis.beyond_ascii(&word_at(text, offset)) {
                self.report(place(offset), finding);
            }
        }
        if let Some(offset) = stray.filter(|_| !self.saw_stray) {
            self.saw_stray = true;
            self.report(place(offset), basis.stray(&word_at(text, offset)));
        }
    }

    /// Takes statements until the text ends, perhaps within one.
    fn consume(
        &mut self,
        text: &str,
        last: bool,
        mut guess: Option<Batch>,
    ) -> Result<(), ReadError> {
        while self.section != Section::Trailer && !(self.header_only && self.is_past_header()) {
            if self.section == Section::Data {
                let rest = &text[self.place.offset..];
                let batch = guess.take().unwrap_or_else(|| self.parser.parse(rest, last));
                let section_ends = batch.section_ends;
                self.add(batch, text);
                if !section_ends {
                    break;
                }
            }
            let start = self.skip_space(text);
            if self.section == Section::Start && !self.starts_well(&text[start..], last)? {
                break;
            }
            let Some(end) = self.statement_end(text, start, last) else { break };
            let has_uris = matches!(self.section, Section::Anchor | Section::Reference);
            if self.statement(&text[start..end]) {
                self.model.envelope.comments += statement::comments(&text[start..end], has_uris);
                self.place.advance(text, end);
            }
        }
        Ok(())
    }

    /// A header entity with an apostrophe too many is cut at the next line that starts a statement.
    fn statement_end(&self, text: &str, start: usize, last: bool) -> Option<usize> {
        let uris = matches!(self.section, Section::Anchor | Section::Reference);
        match statement::end(text, start, TOLERANCE, uris) {
            None if !last => None,
            Some(end) if self.section == Section::Header && is_entity(&text[start..end]) => {
                Some(end)
            }
            _ => statement::end(text, start, 0, uris),
        }
    }

    /// Moves to the next token.
    pub(super) fn skip_space(&mut self, text: &str) -> usize {
        let mut scratch = Scratch::default();
        let mut scanner = Scanner::new(text, &mut scratch, None);
        scanner.at = self.place.offset;
        scanner.token();
        self.model.envelope.comments += scanner.comments;
        self.place.advance(text, scanner.at);
        scanner.at
    }

    /// Adds a batch that starts at the present place in `text`, and moves past it.
    fn add(&mut self, mut batch: Batch, text: &str) {
        let model = &mut self.model;
        let (first, chunk, dictionary) =
            (model.records.len(), model.chunks.len(), model.dictionary().clone());
        let layouts = batch.shapes.layouts.iter();
        let shapes: Vec<u32> =
            layouts.map(|layout| model.shapes.intern(&dictionary, layout.leaves())).collect();
        let mut repeated = Vec::new();
        for (index, record) in (first as u32..).zip(&mut batch.records) {
            record.set_chunk(chunk);
            record.line = record.line.saturating_add(self.place.line);
            if let Some(complex) = record.shape.checked_sub(batch.shapes.unknown) {
                record.shape = shapes[complex as usize];
            }
            match model.names.get(record.name) {
                None => model.names.insert(record.name, index),
                Some(earlier) => repeated.push((index, earlier)),
            }
        }
        if !batch.records.is_empty() {
            model.len += batch.records.len();
            model.records.append(&mut batch.records);
            model.chunks.push(batch.chunk);
        }
        let section = model.envelope.sections.len() - 1;
        let strays =
            batch.strays.into_iter().map(|(before, text)| (section, (first + before) as u32, text));
        model.envelope.strays.extend(strays);
        model.envelope.comments += batch.comments;
        for (before, original) in batch.originals {
            model.envelope.originals.insert((first + before) as u32, original);
        }
        self.add_faults(batch.faults, first, text);
        for (index, earlier) in repeated {
            self.repeated_name(index, earlier);
        }
        self.place.advance_by_lines(text, self.place.offset + batch.end, batch.lines);
    }

    fn add_faults(&mut self, mut faults: Vec<Fault>, first: usize, text: &str) {
        order::sort_by_key(&mut faults, |fault| fault.offset);
        let mut place = self.place;
        for Fault { offset, record, repair, finding } in faults {
            place.advance(text, self.place.offset + offset);
            let instance = record.and_then(|record| self.model.at((first + record) as u32));
            match (repair, instance) {
                (_, Some(instance)) => self.report(place, finding.on(instance)),
                (Some(repair), None) => self.repair(place, repair),
                (None, None) => self.report(place, finding),
            }
        }
    }

    fn repeated_name(&mut self, index: u32, earlier: u32) {
        let (Some(instance), Some(earlier)) = (self.model.at(index), self.model.at(earlier)) else {
            return;
        };
        let message = format!(
            "#{} is defined already on line {}, and references lead to that instance",
            instance.name(),
            earlier.record().line
        );
        let finding = Finding::error(code::DUPLICATE_NAME, message).on(instance);
        self.model.envelope.findings.push(finding);
    }

    pub(super) fn repair(&mut self, place: Place, repair: Repair) {
        // These levels write every instance of a subtype as a complex one.
        let is_allowed = repair == Repair::ExternalMapping
            && matches!(self.model.header().implementation_level(), "2;2" | "3;2");
        if !is_allowed && !self.habits.contains(&repair) {
            if repair.is_habit() {
                self.habits.push(repair);
            }
            self.report(place, repair.finding());
        }
    }

    pub(super) fn report(&mut self, place: Place, finding: Finding) {
        self.model.envelope.findings.push(place.mark(finding));
    }

    pub(super) fn fatal(&self, message: &str) -> ReadError {
        ReadError::Syntax(Box::new(self.place.mark(Finding::error(code::SYNTAX, message))))
    }

    pub(super) fn finish(mut self) -> Model {
        super::resolve::external_names(&mut self.model, &self.external);
        let envelope = &mut self.model.envelope;
        if envelope.sections.is_empty() {
            envelope.sections.push(SectionStart::default());
        }
        if envelope.findings.iter().any(|finding| finding.code == code::ENCODING) {
            // That finding says what is wrong with the file's characters.
            envelope.features.retain(|feature| feature.0 != Feature::Utf8);
        }
        order::sort_by_key(&mut envelope.findings, |finding| {
            (finding.line, finding.column, finding.code)
        });
        self.model
    }
}

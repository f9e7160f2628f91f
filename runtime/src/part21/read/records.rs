//! Parses a run of entity instances into a batch, which needs nothing from the rest of the file.

use std::mem::{replace, take};
use std::ops::Range;

use express_dictionary::defs::Underlying;
use express_dictionary::{Names, Slot, Tables, entity_id};
use express_host::codes::data as code;
use express_host::order;
use express_host::text::Encoding;

use super::fault::{Fault, Repair};
use super::scanner::{Scanner, Scratch};
use super::statement::{self, TOLERANCE, flatten, unflatten};
use crate::model::cell::{Cell, Chunk, Tag};
use crate::model::conform::{DECIMAL_COMMA, IntegerFor, conform, is_overfull};
use crate::model::envelope::Original;
use crate::model::record::{Record, State};
use crate::model::shapes::Shapes;
use crate::{Dictionary, EntityId, Finding};

/// The records at the start of a text.
pub(super) struct Batch {
    pub(super) chunk: Chunk,
    /// Their lines count from 0, and their shapes are those of `shapes`.
    pub(super) records: Vec<Record>,
    pub(super) shapes: Shapes,
    pub(super) faults: Vec<Fault>,
    /// Statements that are no records, each with the number of records before it.
    pub(super) strays: Vec<(usize, String)>,
    /// The texts of its faulty records, each with the number of records before it.
    pub(super) originals: Vec<(usize, Original)>,
    /// How many comments it passed over and does not keep.
    pub(super) comments: usize,
    /// How much of the text is parsed, in bytes and in line breaks.
    pub(super) end: usize,
    pub(super) lines: u32,
    /// Whether what comes next ends the section. If not, the text ended, perhaps within a record.
    pub(super) section_ends: bool,
}

pub(super) struct Parser {
    dictionary: Dictionary,
    /// Whether some enumeration has an item that looks like a logical.
    letter_items: bool,
    scratch: Scratch,
    /// The number of records in the last batch, as a guess for the next.
    expected_records: usize,
    /// For each entity, the one that came after it last time. Files repeat themselves, and to test a
    /// guess takes less time than to scan a keyword and look it up.
    successors: Vec<Option<EntityId>>,
}

impl Parser {
    pub(super) fn new(dictionary: &Dictionary, code_page: Option<Encoding>) -> Parser {
        let letter_items = dictionary.defs().types.iter().any(|def| match &def.underlying {
            Underlying::Enumeration(items) => items.iter().any(|item| item.len() == 1),
            _ => false,
        });
        Parser {
            dictionary: dictionary.clone(),
            letter_items,
            scratch: Scratch { code_page, ..Scratch::default() },
            expected_records: 0,
            successors: vec![None; dictionary.defs().entities.len()],
        }
    }

    /// Parses records until the text or the section ends. `last` says that no text will follow.
    pub(super) fn parse(&mut self, text: &str, last: bool) -> Batch {
        let dictionary = &self.dictionary;
        let batch = Batch {
            chunk: Chunk::default(),
            records: Vec::with_capacity(self.expected_records * 5 / 4),
            shapes: Shapes::new(dictionary),
            faults: Vec::new(),
            strays: Vec::new(),
            originals: Vec::new(),
            comments: 0,
            end: 0,
            lines: 0,
            section_ends: false,
        };
        let (names, letter_items) = (dictionary.entity_names(), self.letter_items);
        let mut run = Run {
            dictionary,
            names,
            letter_items,
            successors: &mut self.successors,
            previous: 0,
            batch,
            parts: Vec::new(),
            habits: Vec::new(),
            head: Head::default(),
        };
        run.records(&mut Scanner::new(text, &mut self.scratch, Some(dictionary)), last);
        // A copy has just the right size, and the scratch stays warm in the cache.
        run.batch.chunk = self.scratch.chunk.clone();
        self.scratch.chunk.truncate((0, 0));
        self.expected_records = run.batch.records.len();
        run.batch
    }
}

/// What is known of the record at hand before its values.
#[derive(Clone, Copy, Default)]
struct Head {
    name: Option<u64>,
    complex: bool,
}

/// A keyword with its parameters.
struct Part {
    entity: Option<EntityId>,
    /// Where the keyword stands in the text, and the values on the stack.
    keyword: Range<usize>,
    values: Range<usize>,
}

struct Run<'a> {
    dictionary: &'a Dictionary,
    names: &'a Names,
    letter_items: bool,
    successors: &'a mut [Option<EntityId>],
    /// The index of the last entity that was named.
    previous: usize,
    batch: Batch,
    head: Head,
    parts: Vec<Part>,
    /// The habits of the file that this batch has reported.
    habits: Vec<Repair>,
}

impl Run<'_> {
    fn records(&mut self, scanner: &mut Scanner<'_>, last: bool) {
        loop {
            scanner.token();
            (self.batch.end, self.batch.lines) = (scanner.at, scanner.lines);
            self.batch.comments += take(&mut scanner.comments);
            if scanner.is_at_end() {
                return;
            }
            let (start, mark) = (scanner.at, scanner.out.chunk.mark());
            if self.record(scanner).and_then(|()| scanner.expect(b';', "`;`")).is_some() {
                let text = scanner.text;
                self.store(scanner, text, start..scanner.at, |offset| offset);
                continue;
            }
            scanner.out.chunk.truncate(mark);
            let cut_short = scanner.is_at_end() && !last;
            let Some(end) = (!cut_short).then(|| self.recover(scanner, start, last)).flatten()
            else {
                return;
            };
            (scanner.at, scanner.lines) = (start, self.batch.lines);
            scanner.comments = 0;
            scanner.jump(end);
        }
    }

    /// `#12 = KEYWORD(…)` or `#12 = (KEYWORD(…) …)`, leaving the values on the stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn record(&mut self, scanner: &mut Scanner<'_>) -> Option<()> {
        scanner.start_statement();
        self.parts.clear();
        self.head = Head::default();
        if scanner.token() != b'#' {
            return scanner.fail("a record such as `#1=NAME(…);`");
        }
        let (start, name) = (scanner.at, scanner.instance_name()?);
        if name == 0 {
            scanner.repair(Repair::ZeroName, start);
        }
        scanner.expect(b'=', "`=`")?;
        self.head = Head { name: Some(name), complex: scanner.token() == b'(' };
        if self.head.complex {
            scanner.at += 1;
        }
        loop {
            self.part(scanner)?;
            if !self.head.complex {
                return Some(());
            } else if scanner.token() == b')' {
                scanner.at += 1;
                return Some(());
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part(&mut self, scanner: &mut Scanner<'_>) -> Option<()> {
        scanner.token();
        let (start, first) = (scanner.at, scanner.out.stack.len());
        let mut entity = self.successors.get(self.previous).copied().flatten();
        if !entity.is_some_and(|guess| scanner.skip_keyword(self.dictionary.entity_keyword(guess)))
        {
            let keyword = scanner.keyword("the name of an entity")?;
            entity = self.names.exact(keyword.as_bytes()).map(entity_id);
        }
        if let Some(entity) = entity {
            self.successors[replace(&mut self.previous, entity.index())] = Some(entity);
        }
        let keyword = start..scanner.at;
        let parsed = scanner.parameters();
        let end = if parsed.is_some() { scanner.out.stack.len() } else { usize::MAX };
        self.parts.push(Part { entity, keyword, values: first..end });
        parsed
    }

    /// Deals with the statement at `start` that did not parse, and gives its end. `None` if the
    /// batch ends before it.
    #[cold]
    fn recover(&mut self, outer: &mut Scanner<'_>, start: usize, last: bool) -> Option<usize> {
        let (text, mark) = (outer.text, outer.out.chunk.mark());
        let wide = statement::end(text, start, TOLERANCE, false);
        if wide.is_none() && !last {
            return None;
        }
        // An apostrophe too many makes a string of the records that follow: the second try is
        // with the statement cut at the first of them.
        let narrow = statement::end(text, start, 0, false)?;
        for end in wide.filter(|&wide| wide != narrow).into_iter().chain([narrow]) {
            let (written, flat) = (&text[start..end], flatten(&text[start..end]));
            let mut scanner = Scanner::new(&flat, outer.out, Some(self.dictionary));
            let place = |offset| start + unflatten(written, offset);
            if scanner.token() == 0 {
                self.batch.comments += scanner.comments;
                return Some(end);
            } else if ends_section(&flat[scanner.at..]) {
                self.batch.section_ends = true;
                return None;
            } else if self.record(&mut scanner).and_then(|()| scanner.end_of_statement()).is_some()
            {
                self.store(&mut scanner, text, start..end, place);
                self.batch.comments += scanner.comments;
                return Some(end);
            }
            scanner.out.chunk.truncate(mark);
            if end == narrow {
                let offset = place(scanner.at);
                self.keep_broken(&mut scanner, written, offset);
            }
        }
        Some(narrow)
    }

    fn keep_broken(&mut self, scanner: &mut Scanner<'_>, written: &str, offset: usize) {
        let finding = Finding::error(code::SYNTAX, scanner.failure());
        let Some(name) = self.head.name else {
            self.batch.faults.push(Fault { offset, record: None, repair: None, finding });
            if written != ";" {
                self.batch.strays.push((self.batch.records.len(), written.into()));
            }
            return;
        };
        let shape = self.shape();
        let chunk = &mut scanner.out.chunk;
        let text = chunk.text(Tag::String, written);
        let at = chunk.cells.len();
        chunk.cells.resize(at + self.slots(shape).len(), Cell::UNSET);
        chunk.cells.push(text);
        self.fault(offset, None, finding, self.slot_at(shape, scanner.parameter), shape);
        self.push(name, State::Broken, shape, at);
    }

    /// Adds the record that was just parsed from `range` of the batch's `text`. `place` turns the
    /// scanner's offsets into those of that text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store(
        &mut self,
        scanner: &mut Scanner<'_>,
        text: &str,
        range: Range<usize>,
        place: impl Fn(usize) -> usize,
    ) {
        let faults_before = self.batch.faults.len();
        let at = scanner.out.chunk.cells.len();
        let (shape, state, at) = match self.parts[..] {
            [Part { entity: Some(entity), .. }]
                if !self.head.complex
                    && self.dictionary.layout(entity).slots().len() == scanner.out.stack.len() =>
            {
                scanner.out.chunk.cells.extend_from_slice(&scanner.out.stack);
                (entity.index() as u32, State::Regular, at)
            }
            _ => self.arrange(scanner),
        };
        for &(repair, offset, parameter) in &scanner.out.repairs {
            // Finding the place takes time, and a habit may be in every record.
            if !self.habits.contains(&repair) {
                let slot = self.slot_at(shape, parameter).filter(|_| repair.is_in_value());
                self.repaired(repair, place(offset), slot, shape);
            }
        }
        let mut is_doubtful = state != State::Regular;
        if state == State::Regular
            && (scanner.saw_integer || scanner.saw_logical && self.letter_items)
        {
            is_doubtful = self.conform(scanner, shape, at, range.start);
        }
        if is_doubtful || self.batch.faults.len() > faults_before {
            self.keep_original(scanner, &text[range], is_doubtful, faults_before);
        }
        self.push(self.head.name.unwrap_or_default(), state, shape, at);
    }

    /// Puts the values of a complex or irregular record into slots. Gives its shape, its state and
    /// the offset of its slots.
    #[inline(never)]
    fn arrange(&mut self, scanner: &mut Scanner<'_>) -> (u32, State, usize) {
        let shape = self.shape();
        let layout = self.batch.shapes.layout(self.dictionary, shape);
        let mut slots = vec![Cell::UNSET; layout.slots().len()];
        let mut regular = self.head.complex && self.parts.len() == layout.entities().len();
        let mut entities: Vec<_> = self.parts.iter().map(|part| part.entity).collect();
        order::sort(&mut entities);
        regular &= entities.windows(2).all(|pair| pair[0] != pair[1]);
        for part in self.parts.iter().rev() {
            let own = part.entity.and_then(|entity| layout.own_slots(entity));
            regular &= own.as_ref().is_some_and(|own| own.len() == part.values.len());
            let own =
                if self.head.complex { &mut slots[own.unwrap_or(0..0)] } else { &mut slots[..] };
            for (slot, &v) in own.iter_mut().zip(&scanner.out.stack[part.values.clone()]) {
                *slot = v;
            }
        }
        if regular && layout.leaves().len() == 1 {
            scanner.repair(Repair::ExternalMapping, self.parts[0].keyword.start);
        }
        let text = scanner.text;
        let keyword =
            |part: &Part| text[part.keyword.clone()].bytes().map(|b| b.to_ascii_uppercase());
        if let Some(pair) =
            self.parts.windows(2).find(|pair| keyword(&pair[0]).gt(keyword(&pair[1])))
        {
            scanner.repair(Repair::PartOrder, pair[1].keyword.start);
        }
        let Scratch { chunk, stack, .. } = &mut *scanner.out;
        if !regular {
            let written = self.parts.iter().map(|part| {
                let values = chunk.list(&stack[part.values.clone()]);
                chunk.tagged(&text[part.keyword.clone()].to_ascii_uppercase(), values)
            });
            let written: Vec<Cell> = written.collect();
            slots.push(if self.head.complex { chunk.list(&written) } else { written[0] });
        }
        let at = chunk.cells.len();
        chunk.cells.extend(slots);
        (shape, if regular { State::Regular } else { State::Irregular }, at)
    }

    /// Keeps the text of the record at hand, unless its faults are only habits of the file.
    #[cold]
    fn keep_original(
        &mut self,
        scanner: &mut Scanner<'_>,
        written: &str,
        is_doubtful: bool,
        faults_before: usize,
    ) {
        let faults = &self.batch.faults[faults_before..];
        let is_doubtful =
            is_doubtful || faults.iter().any(|it| it.repair.is_some_and(Repair::is_guess));
        if !is_doubtful && faults.iter().all(|fault| fault.record.is_none()) {
            return;
        }
        if is_doubtful {
            // They are written with the record.
            scanner.comments = 0;
        }
        let lacks_semicolon = faults.iter().any(|fault| fault.repair == Some(Repair::NoSemicolon));
        let text = format!("{written}{}", if lacks_semicolon && is_doubtful { ";" } else { "" });
        let original = Original { text: text.into(), is_doubtful };
        self.batch.originals.push((self.batch.records.len(), original));
    }

    /// Settles the values at `at`, and says whether the record seems to have a decimal comma.
    fn conform(&mut self, scanner: &mut Scanner<'_>, shape: u32, at: usize, start: usize) -> bool {
        let (dictionary, chunk) = (self.dictionary, &mut scanner.out.chunk);
        let mut has_decimal_comma = false;
        for slot in 0..self.slots(shape).len() {
            match conform(dictionary, chunk, at + slot, &self.slots(shape)[slot]) {
                IntegerFor::Nothing => {}
                IntegerFor::Number => self.repaired(Repair::IntegerForNumber, start, None, shape),
                IntegerFor::Real => {
                    let message =
                        "an integer stands for a real, which needs a decimal point, as in `1.`";
                    let mut finding = Finding::error(code::INTEGER_FOR_REAL, message);
                    let ty = &dictionary.attribute_def(self.slots(shape)[slot].latest()).ty;
                    let cell = chunk.cells[at + slot];
                    if scanner.saw_leading_zero || is_overfull(dictionary, chunk, cell, ty) {
                        has_decimal_comma = true;
                        finding.notes.push(DECIMAL_COMMA.into());
                    }
                    self.fault(start, None, finding, Some(slot), shape);
                }
            }
        }
        has_decimal_comma
    }

    /// Reports a repair, unless it is a habit that this batch has shown before.
    fn repaired(&mut self, repair: Repair, offset: usize, slot: Option<usize>, shape: u32) {
        if !self.habits.contains(&repair) {
            if repair.is_habit() {
                self.habits.push(repair);
            }
            self.fault(offset, Some(repair), repair.finding(), slot, shape);
        }
    }

    /// The shape of the entities among the parts that the schema knows.
    fn shape(&mut self) -> u32 {
        let known: Vec<EntityId> = self.parts.iter().filter_map(|part| part.entity).collect();
        self.batch.shapes.intern(self.dictionary, &known)
    }

    fn slots(&self, shape: u32) -> &[Slot] {
        self.batch.shapes.layout(self.dictionary, shape).slots()
    }

    /// The slot of the record's parameter with this number, counted over all its parts.
    fn slot_at(&self, shape: u32, parameter: usize) -> Option<usize> {
        let layout = self.batch.shapes.layout(self.dictionary, shape);
        let part = self.parts.iter().find(|part| part.values.contains(&parameter))?;
        let mut own = if self.head.complex {
            layout.own_slots(part.entity?)?
        } else {
            0..layout.slots().len()
        };
        own.nth(parameter - part.values.start)
    }

    #[cold]
    fn fault(
        &mut self,
        offset: usize,
        repair: Option<Repair>,
        mut finding: Finding,
        slot: Option<usize>,
        shape: u32,
    ) {
        if let Some(id) = slot.map(|slot| self.slots(shape)[slot].latest()) {
            let (entity, name) =
                (self.dictionary.entity_def(id.entity()), &self.dictionary.attribute_def(id).name);
            finding.message = format!("in `{}.{name}`, {}", entity.name, finding.message);
            finding.attribute = Some(name.to_string());
        }
        let record =
            repair.is_none_or(|repair| !repair.is_habit()).then_some(self.batch.records.len());
        self.batch.faults.push(Fault { offset, record, repair, finding });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, name: u64, state: State, shape: u32, at: usize) {
        let mut record = Record::new(name, state);
        (record.line, record.shape, record.offset) = (self.batch.lines, shape, at as u32);
        self.batch.records.push(record);
    }
}

fn ends_section(statement: &str) -> bool {
    matches!(statement::title(statement).as_str(), "ENDSEC" | "DATA" | "END-ISO-10303-21")
}

//! All that a model keeps of its file besides the instances. It is plain data, which a reader fills
//! in and a writer spells.

use express_dictionary::Tables;
use express_dictionary::defs::ConstantDef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Header;
use crate::{Finding, Instance, Model, Value};

#[derive(Clone, Debug)]
pub(crate) struct Envelope {
    pub(crate) header: Header,
    /// The entries of the ANCHOR and REFERENCE sections, if the file has those.
    pub(crate) anchors: Option<Vec<Definition>>,
    pub(crate) references: Option<Vec<Definition>>,
    /// The numbers that the REFERENCE section defines with `@`.
    pub(crate) value_names: FxHashSet<u64>,
    pub(crate) sections: Vec<SectionStart>,
    /// What reading met that not every implementation level allows, each with its first line.
    pub(crate) features: Vec<(Feature, u32)>,
    /// Text among the records that is no record, with its section and the record after it.
    pub(crate) strays: Vec<(usize, u32, String)>,
    /// What follows `END-ISO-10303-21;`: signatures, or text that has no place there.
    pub(crate) trailer: String,
    /// Whether the file ended among its instances. What they lack may be in the rest of it.
    pub(crate) lacks_instances: bool,
    /// How many comments were passed over.
    pub(crate) comments: usize,
    /// By record, the text of each faulty one that has not been changed since it was read.
    pub(crate) originals: FxHashMap<u32, Original>,
    /// What reading found.
    pub(crate) findings: Vec<Finding>,
    /// The records that were replaced or removed since, whose findings no longer apply.
    superseded: FxHashSet<u32>,
}

/// A faulty record as its file has it.
#[derive(Clone, Debug)]
pub(crate) struct Original {
    /// From the `#` to the `;`.
    pub(crate) text: Box<str>,
    /// Whether its values are only a guess at what was meant. It is then written as it came, so
    /// that the guess does not pass for data.
    pub(crate) is_doubtful: bool,
}

/// An entry of the ANCHOR or the REFERENCE section.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    /// The two sides of the `=`, as written. Text that did not parse is all in `name`.
    pub(crate) name: String,
    pub(crate) value: String,
    /// The names with `#` or `@` in `value`.
    pub(crate) mentions: Vec<String>,
    pub(crate) line: u32,
}

/// Where a DATA section starts.
#[derive(Clone, Debug, Default)]
pub(crate) struct SectionStart {
    pub(crate) first_record: u32,
    pub(crate) parameters: Vec<Value>,
    pub(crate) line: Option<u32>,
}

/// What a file may hold only from some implementation level on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    NamedSections,
    NoData,
    Utf8,
    Anchors,
    Signature,
    References,
    ValueNames,
}

impl Envelope {
    pub(crate) fn new(schema: &str) -> Envelope {
        Envelope {
            header: Header::new(schema),
            anchors: None,
            references: None,
            value_names: FxHashSet::default(),
            sections: vec![SectionStart::default()],
            features: Vec::new(),
            strays: Vec::new(),
            trailer: String::new(),
            lacks_instances: false,
            comments: 0,
            originals: FxHashMap::default(),
            findings: Vec::new(),
            superseded: FxHashSet::default(),
        }
    }

    pub(crate) fn note(&mut self, feature: Feature, line: u32) {
        if self.features.iter().all(|earlier| earlier.0 != feature) {
            self.features.push((feature, line));
        }
    }

    /// Notes that a record's values are no longer those of its text.
    #[inline]
    pub(crate) fn forget_original(&mut self, record: u32) {
        if !self.originals.is_empty() {
            self.originals.remove(&record);
        }
    }

    pub(crate) fn supersede(&mut self, record: u32) {
        self.forget_original(record);
        if !self.findings.is_empty() {
            self.superseded.insert(record);
        }
    }
}

/// One DATA section of a model. New instances go to the last.
#[derive(Clone, Copy, Debug)]
pub struct DataSection<'m> {
    model: &'m Model,
    pub(crate) index: usize,
}

impl<'m> DataSection<'m> {
    /// Its name, which it must have if the file has several.
    pub fn name(self) -> Option<&'m str> {
        if let [Value::String(name), ..] = self.parameters() { Some(name) } else { None }
    }

    /// The schema that it says governs it.
    pub fn schema(self) -> Option<&'m str> {
        let [_, Value::List(schemas), ..] = self.parameters() else { return None };
        if let [Value::String(name), ..] = &schemas[..] { Some(name) } else { None }
    }

    /// Its instances.
    pub fn instances(self) -> impl Iterator<Item = Instance<'m>> {
        self.records().filter_map(|index| self.model.at(index))
    }

    pub(crate) fn parameters(self) -> &'m [Value] {
        &self.model.envelope.sections[self.index].parameters
    }

    pub(crate) fn records(self) -> std::ops::Range<u32> {
        let sections = &self.model.envelope.sections;
        let end = sections
            .get(self.index + 1)
            .map_or(self.model.records.len() as u32, |next| next.first_record);
        sections[self.index].first_record..end
    }
}

impl Model {
    /// The header that was read, or that will be written.
    pub fn header(&self) -> &Header {
        &self.envelope.header
    }

    /// The header, to change.
    pub fn header_mut(&mut self) -> &mut Header {
        &mut self.envelope.header
    }

    /// The DATA sections. There is at least one.
    pub fn sections(&self) -> impl ExactSizeIterator<Item = DataSection<'_>> {
        (0..self.envelope.sections.len()).map(|index| DataSection { model: self, index })
    }

    /// The entries of the ANCHOR section as written, such as `("<origin>", "#12")`.
    pub fn anchors(&self) -> impl Iterator<Item = (&str, &str)> {
        self.envelope.anchors.iter().flatten().map(|entry| (&*entry.name, &*entry.value))
    }

    /// The entries of the REFERENCE section as written, such as `("#12", "<part.stp#origin>")`.
    /// Nothing is ever fetched from them.
    pub fn external_references(&self) -> impl Iterator<Item = (&str, &str)> {
        self.envelope.references.iter().flatten().map(|entry| (&*entry.name, &*entry.value))
    }

    /// How many comments the file had. They are not kept, and so are not written.
    pub fn comment_count(&self) -> usize {
        self.envelope.comments
    }

    /// Gives everything that has a line the one that `origin` says, for text that was translated.
    #[cfg(feature = "json")]
    pub(crate) fn relocate(&mut self, origin: &dyn Fn(u32) -> u32) {
        let Envelope { header, anchors, references, sections, features, findings, .. } =
            &mut *self.envelope;
        let definitions = anchors.iter_mut().chain(references).flatten();
        let lines =
            (self.records.iter_mut().map(|record| &mut record.line).filter(|line| **line != 0))
                .chain(header.entries.iter_mut().filter_map(|entry| entry.line.as_mut()))
                .chain(definitions.map(|definition| &mut definition.line))
                .chain(sections.iter_mut().filter_map(|section| section.line.as_mut()))
                .chain(features.iter_mut().map(|feature| &mut feature.1));
        for line in lines {
            *line = origin(*line);
        }
        for finding in findings {
            (finding.line, finding.column) = (finding.line.map(origin), None);
        }
    }

    /// The constant that a file means by `#NAME` or `@NAME`.
    pub(crate) fn named_constant(&self, written: &str) -> Option<&ConstantDef> {
        let name = written.strip_prefix(['#', '@'])?;
        self.dictionary().defs().constants.iter().find(|def| def.name.eq_ignore_ascii_case(name))
    }

    /// The faults in the file's text, but for those of instances replaced or removed since.
    pub(crate) fn read_findings(&self) -> impl Iterator<Item = &Finding> {
        let Envelope { findings, superseded, .. } = &*self.envelope;
        findings
            .iter()
            .filter(|finding| finding.id.is_none_or(|id| !superseded.contains(&id.index)))
    }
}

impl<'m> Instance<'m> {
    /// Its record as the file has it, if that has a fault of syntax or does not fit its entity, and
    /// the instance has not been changed. Its `Display` may show a mended record.
    pub fn original_text(self) -> Option<&'m str> {
        Some(&self.model.envelope.originals.get(&self.index)?.text)
    }

    /// Whether the meaning of its record is known. If not, the record is written as it came: it is
    /// not [well formed](Self::is_well_formed), or it seems to have a decimal comma, or a string in
    /// it has a faulty directive.
    pub fn is_understood(self) -> bool {
        self.is_well_formed() && self.doubtful_text().is_none()
    }

    #[inline]
    pub(crate) fn doubtful_text(self) -> Option<&'m str> {
        let originals = &self.model.envelope.originals;
        if originals.is_empty() {
            return None;
        }
        let original = originals.get(&self.index)?;
        original.is_doubtful.then_some(&original.text)
    }
}

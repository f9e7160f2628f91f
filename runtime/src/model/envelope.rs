//! All that a model keeps of its file besides the instances. It is plain data, which a reader fills
//! in and a writer spells.

use rustc_hash::FxHashSet;

use super::Header;
use crate::{Finding, Instance, Model, Value};

#[derive(Clone, Debug)]
pub(crate) struct Envelope {
    pub(crate) header: Header,
    /// The two sides of each `=` in the ANCHOR and REFERENCE sections, if the file has those.
    pub(crate) anchors: Option<Vec<(String, String)>>,
    pub(crate) references: Option<Vec<(String, String)>>,
    /// The index of the first record of each DATA section, and the section's parameters.
    pub(crate) sections: Vec<(u32, Vec<Value>)>,
    /// Text among the records that is no record, with its section and the record after it.
    pub(crate) strays: Vec<(usize, u32, String)>,
    /// What follows `END-ISO-10303-21;`: signatures, or text that has no place there.
    pub(crate) trailer: String,
    /// What reading found.
    pub(crate) findings: Vec<Finding>,
    /// The records that were replaced or removed since, whose findings no longer apply.
    superseded: FxHashSet<u32>,
}

impl Envelope {
    pub(crate) fn new(schema: &str) -> Envelope {
        Envelope {
            header: Header::new(schema),
            anchors: None,
            references: None,
            sections: vec![(0, Vec::new())],
            strays: Vec::new(),
            trailer: String::new(),
            findings: Vec::new(),
            superseded: FxHashSet::default(),
        }
    }

    pub(crate) fn supersede(&mut self, record: u32) {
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
        &self.model.envelope.sections[self.index].1
    }

    pub(crate) fn records(self) -> std::ops::Range<u32> {
        let sections = &self.model.envelope.sections;
        let end =
            sections.get(self.index + 1).map_or(self.model.records.len() as u32, |next| next.0);
        sections[self.index].0..end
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
        self.envelope.anchors.iter().flatten().map(|(name, item)| (&**name, &**item))
    }

    /// The entries of the REFERENCE section as written, such as `("#12", "<part.stp#origin>")`.
    /// Nothing is ever fetched from them.
    pub fn external_references(&self) -> impl Iterator<Item = (&str, &str)> {
        self.envelope.references.iter().flatten().map(|(name, uri)| (&**name, &**uri))
    }

    /// The faults in the file's text, but for those of instances replaced or removed since.
    pub(crate) fn read_findings(&self) -> impl Iterator<Item = &Finding> {
        let Envelope { findings, superseded, .. } = &*self.envelope;
        findings
            .iter()
            .filter(|finding| finding.id.is_none_or(|id| !superseded.contains(&id.index)))
    }
}

//! Writes a model as Part 21: one record a line, in the model's order, under its own names.

use std::path::Path;
use std::{fmt, io};

use express_dictionary::{Layout, Tables};
use express_host::codes::data::LONG_STRING;
use express_host::{files, order};

use super::literal::{LONGEST_STRING, Speller};
use crate::batches::in_batches;
use crate::model::envelope::{DataSection, Definition, Envelope};
use crate::{Dictionary, Finding, HeaderEntry, Instance, Model, ValueRef};

impl Model {
    /// Writes the model as a Part 21 file. The same model always gives the same bytes.
    ///
    /// Nothing is validated: faulty instances are written as they are.
    ///
    /// # Errors
    ///
    /// Those of `output`, and [`InvalidData`](io::ErrorKind::InvalidData) for a value that Part 21
    /// cannot spell, such as a real that is not finite.
    pub fn write(&self, mut output: impl io::Write) -> io::Result<()> {
        output.write_all(spelled(head(&self.envelope), || "the header".into())?.as_bytes())?;
        for section in self.sections() {
            self.write_section(section, &mut output)?;
        }
        output.write_all(b"END-ISO-10303-21;\n")?;
        if !self.envelope.trailer.is_empty() {
            writeln!(output, "{}", self.envelope.trailer)?;
        }
        output.flush()
    }

    /// Writes the model to a file as [`Model::write`] does. An existing file is replaced in one
    /// step, and only on success.
    pub fn write_file(&self, path: impl AsRef<Path>) -> io::Result<()> {
        files::replace(path.as_ref(), &mut |file| self.write(file))
    }

    /// The warnings on what [`Model::write`] gives: one for each instance with a string that is
    /// longer, as it is written, than Part 21 allows.
    pub fn write_warnings(&self) -> Vec<Finding> {
        let mut warnings = Vec::new();
        if !self.chunks.iter().any(|chunk| chunk.has_string_of(MAY_BE_LONG)) {
            return warnings;
        }
        for instance in self.instances() {
            let mut attributes = instance.attributes();
            if let Some((attribute, _)) = attributes.find(|&(_, value)| has_long_string(value)) {
                let message = format!(
                    "`{attribute:?}` is written with a string of more than {LONGEST_STRING} bytes, \
                     which Part 21 does not allow"
                );
                let warning = Finding::warning(LONG_STRING, message).on(instance);
                warnings.push(Finding { attribute: Some(attribute.name().into()), ..warning });
            }
        }
        warnings
    }

    fn write_section(
        &self,
        section: DataSection<'_>,
        output: &mut dyn io::Write,
    ) -> io::Result<()> {
        let mut speller = Speller { text: "DATA".into(), unspellable: None };
        if !section.parameters().is_empty() {
            speller.list(section.parameters(), Speller::owned);
        }
        writeln!(output, "{};", speller.text)?;
        let (mut records, strays) = (section.records(), &self.envelope.strays);
        let first = strays.partition_point(|stray| stray.0 < section.index);
        for (_, before, text) in strays[first..].iter().take_while(|stray| stray.0 == section.index)
        {
            in_batches(self, records.start..*before, output, record_line)?;
            writeln!(output, "{text}")?;
            records.start = *before;
        }
        in_batches(self, records, output, record_line)?;
        output.write_all(b"ENDSEC;\n")
    }
}

/// A control character between two letters takes the most: `\X2\0009\X0\`.
const MOST_BYTES_FOR_ONE: usize = 12;
/// A shorter string is within the limit, however it is written.
const MAY_BE_LONG: usize = LONGEST_STRING / MOST_BYTES_FOR_ONE;

fn has_long_string(value: ValueRef<'_>) -> bool {
    match value.untyped() {
        ValueRef::String(text) if text.len() >= MAY_BE_LONG => {
            value.untyped().to_string().len() > LONGEST_STRING
        }
        ValueRef::List(list) => list.iter().any(has_long_string),
        _ => false,
    }
}

/// Everything before the first DATA section.
fn head(envelope: &Envelope) -> Speller {
    let mut speller = Speller { text: "ISO-10303-21;\nHEADER;\n".into(), unspellable: None };
    for entry in envelope.header.entries() {
        entry_statement(entry, &mut speller);
        speller.text.push('\n');
    }
    speller.text.push_str("ENDSEC;\n");
    for (title, entries) in [("ANCHOR", &envelope.anchors), ("REFERENCE", &envelope.references)] {
        let Some(entries) = entries else { continue };
        speller.text.extend([title, ";\n"]);
        for Definition { name, value, .. } in entries {
            speller.text.extend([
                name.as_str(),
                if value.is_empty() { "" } else { "=" },
                value,
                ";\n",
            ]);
        }
        speller.text.push_str("ENDSEC;\n");
    }
    speller
}

fn entry_statement(entry: &HeaderEntry, speller: &mut Speller) {
    if let Some(text) = entry.unparsed.as_ref().filter(|_| entry.values.is_empty()) {
        return speller.text.push_str(text);
    }
    speller.keyword(&entry.keyword);
    speller.list(&entry.values, Speller::owned);
    speller.text.push(';');
}

/// An entity of the header as Part 21 writes it.
pub(crate) fn header_entity(entry: &HeaderEntry) -> String {
    let mut speller = Speller::default();
    entry_statement(entry, &mut speller);
    speller.text
}

fn record_line(instance: Instance<'_>, text: &mut String) -> io::Result<()> {
    let mut speller = Speller { text: std::mem::take(text), unspellable: None };
    record(instance, &mut speller);
    speller.text.push('\n');
    *text = spelled(speller, || format!("#{}", instance.name()))?;
    Ok(())
}

fn spelled(speller: Speller, holder: impl FnOnce() -> String) -> io::Result<String> {
    let Some(value) = speller.unspellable else { return Ok(speller.text) };
    let message = format!("{} holds {value}, which Part 21 cannot spell", holder());
    Err(io::Error::new(io::ErrorKind::InvalidData, message))
}

fn record(instance: Instance<'_>, speller: &mut Speller) {
    let (dictionary, layout) = (instance.model.dictionary(), instance.layout());
    if let Some(ValueRef::String(unparsed)) = instance.as_written() {
        return speller.text.push_str(unparsed);
    }
    if let Some(original) = instance.doubtful_text() {
        return speller.text.push_str(original);
    }
    speller.name(instance.name());
    speller.text.push('=');
    match instance.as_written() {
        Some(written) => as_written(written, speller),
        None => laid_out(dictionary, layout, speller, |slot| instance.slot(slot), Speller::value),
    }
    speller.text.push(';');
}

/// What follows the `=` of a well-formed record, given the value of each slot and how to spell one.
#[inline]
pub(crate) fn laid_out<T>(
    dictionary: &Dictionary,
    layout: &Layout,
    speller: &mut Speller,
    value: impl Fn(usize) -> T,
    spell: fn(&mut Speller, T),
) {
    if let &[entity] = layout.leaves() {
        speller.text.push_str(dictionary.entity_keyword(entity));
        return speller.list((0..layout.slots().len()).map(value), spell);
    }
    let mut parts = layout.entities().to_vec();
    order::sort_by_key(&mut parts, |&entity| dictionary.entity_keyword(entity));
    speller.text.push('(');
    for entity in parts {
        speller.text.push_str(dictionary.entity_keyword(entity));
        speller.list(layout.own_slots(entity).unwrap_or(0..0).map(&value), spell);
    }
    speller.text.push(')');
}

/// One part of an irregular instance, or the list of its parts.
fn as_written(written: ValueRef<'_>, speller: &mut Speller) {
    if let ValueRef::Typed(part) = written {
        speller.keyword(part.keyword());
        speller.value(part.value());
    } else {
        speller.text.push('(');
        for part in written.as_list().into_iter().flatten() {
            as_written(part, speller);
        }
        speller.text.push(')');
    }
}

/// Its Part 21 record, such as `#7=DIRECTION('',(0.,1.));`.
impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut speller = Speller::default();
        record(*self, &mut speller);
        f.write_str(&speller.text)
    }
}

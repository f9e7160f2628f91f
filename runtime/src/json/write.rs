//! Writes a model as one JSON document, with attribute names and one instance a line.

use std::fmt::Write;
use std::io;
use std::path::Path;
use std::sync::OnceLock;

use express_dictionary::{Base, Layout, Tables, TypeWalks};
use express_host::files;

use super::form::{self, Text, UNKNOWN};
use super::head::{self, Field, Json};
use crate::batches::in_batches;
use crate::model::conform::base_of_slot;
use crate::{Dictionary, Instance, Logical, Model, ValueRef};

impl Model {
    /// Writes the model as JSON: its `schema`, `header` and `instances`, each instance with its
    /// `id`, `type` and named `attributes`.
    ///
    /// # Errors
    ///
    /// Those of `output`, and [`InvalidData`](io::ErrorKind::InvalidData) for a real that is not
    /// finite.
    pub fn write_json(&self, mut output: impl io::Write) -> io::Result<()> {
        output.write_all(start(self).as_bytes())?;
        let first = self.instances().next();
        let shapes: Vec<OnceLock<Labels>> =
            (0..self.shape_count()).map(|_| OnceLock::new()).collect();
        in_batches(self, 0..self.records.len() as u32, &mut output, |instance, text| {
            let labels = shapes[instance.record().shape as usize]
                .get_or_init(|| Labels::new(self.dictionary(), instance.layout()));
            text.push_str(if Some(instance) == first { "\n" } else { ",\n" });
            push_instance(text, instance, labels).ok_or_else(|| {
                let message = format!("#{} holds a real that is not finite", instance.name());
                io::Error::new(io::ErrorKind::InvalidData, message)
            })
        })?;
        output.write_all(b"\n]}\n")?;
        output.flush()
    }

    /// Writes the model to a file as [`Model::write_json`] does. An existing file is replaced in
    /// one step, and only on success.
    pub fn write_json_file(&self, path: impl AsRef<Path>) -> io::Result<()> {
        files::replace(path.as_ref(), &mut |file| self.write_json(file))
    }
}

/// The text that all instances of one shape share.
pub(super) struct Labels {
    entities: String,
    /// Each slot's key with its colon.
    keys: Vec<String>,
    /// Whether the names of the entities lead back to them, which fails where two have one name.
    is_exact: bool,
}

impl Labels {
    pub(super) fn new(dictionary: &Dictionary, layout: &Layout) -> Labels {
        let entity = |id| &*dictionary.entity_def(id).name;
        let mut entities = format!("\"type\":{}", string(&layout.name(dictionary)));
        if layout.leaves().len() > 1 {
            entities += ",\"parts\":";
            push_json(&mut entities, &head::texts(layout.leaves().iter().map(|&id| entity(id))));
        }
        let keys = form::keys(dictionary, layout).iter().map(|key| string(key) + ":").collect();
        let leads_back = |&id| dictionary.entity(entity(id)).is_some_and(|found| found.id() == id);
        Labels { entities, keys, is_exact: layout.leaves().iter().all(leads_back) }
    }
}

/// The document up to its first instance. The version and the schema share the first line.
fn start(model: &Model) -> String {
    let mut text = String::from("{");
    for field in head::fields(model) {
        push_field(&mut text, &field);
        text.push_str(if field.key == "version" { "," } else { ",\n" });
    }
    text + "\"instances\":["
}

fn push_field(text: &mut String, field: &Field) {
    push_string(text, &field.key);
    text.push(':');
    push_json(text, &field.value);
}

fn push_json(text: &mut String, json: &Json) {
    let comma = |at: usize| if at == 0 { "" } else { "," };
    match json {
        Json::Null => text.push_str("null"),
        Json::Number(number) => text.push_str(&number.to_string()),
        Json::Text(value) => push_string(text, value),
        Json::List(items) => {
            text.push('[');
            for (at, item) in items.iter().enumerate() {
                text.push_str(comma(at));
                push_json(text, item);
            }
            text.push(']');
        }
        Json::Object(fields) => {
            text.push('{');
            for (at, field) in fields.iter().enumerate() {
                text.push_str(comma(at));
                push_field(text, field);
            }
            text.push('}');
        }
    }
}

/// `None` if it holds a real that JSON cannot spell.
fn push_instance(text: &mut String, instance: Instance<'_>, labels: &Labels) -> Option<()> {
    write!(text, "{{\"id\":{},", instance.name()).ok()?;
    match instance.as_written() {
        Some(ValueRef::Typed(unknown)) if instance.entities().len() == 0 => {
            write!(text, "\"type\":{}", string(unknown.keyword())).ok()?;
        }
        _ => text.push_str(&labels.entities),
    }
    text.push_str(",\"attributes\":");
    let is_exact = push_attributes(text, instance, labels)?;
    if !instance.is_well_formed() || !is_exact {
        text.push_str(if instance.is_well_formed() { ",\"exact\":" } else { ",\"record\":" });
        push_string(text, &instance.to_string());
    }
    text.push('}');
    Some(())
}

/// Appends the object of attributes, and says whether that reads back as this very instance.
pub(super) fn push_attributes(
    text: &mut String,
    instance: Instance<'_>,
    labels: &Labels,
) -> Option<bool> {
    let is_exact = labels.is_exact && instance.doubtful_text().is_none();
    let mut values = Values { text, dictionary: instance.model.dictionary(), is_exact };
    values.text.push('{');
    for (at, (slot, value)) in instance.layout().slots().iter().zip(instance.values()).enumerate() {
        values.text.extend([if at == 0 { "" } else { "," }, &labels.keys[at]]);
        values.push(value, base_of_slot(values.dictionary, slot))?;
    }
    values.text.push('}');
    Some(values.is_exact)
}

struct Values<'a> {
    text: &'a mut String,
    dictionary: &'a Dictionary,
    is_exact: bool,
}

impl<'a> Values<'a> {
    fn push(&mut self, value: ValueRef<'_>, base: Base<'a>) -> Option<()> {
        let (text, dictionary) = (&mut *self.text, self.dictionary);
        match value {
            ValueRef::Unset => text.push_str("null"),
            ValueRef::Derived => text.push_str("{\"derived\":true}"),
            ValueRef::Integer(value) => write!(text, "{value}").ok()?,
            ValueRef::Real(value) => {
                write!(text, "{:?}", value.is_finite().then_some(value)?).ok()?
            }
            ValueRef::Logical(Logical::Unknown) => self.push_text(UNKNOWN, Text::Unknown, base),
            ValueRef::Logical(value) => write!(text, "{}", value == Logical::True).ok()?,
            ValueRef::String(value) => self.push_text(value, Text::String, base),
            ValueRef::Enumeration(item) => self.push_text(item, Text::Item, base),
            ValueRef::Binary(bits) => {
                write!(text, "{{\"bits\":\"{}\"}}", &bits.to_string()[1..]).ok()?
            }
            ValueRef::Reference(reference) => {
                write!(text, "{{\"ref\":{}}}", reference.name()).ok()?
            }
            ValueRef::External(name) => write!(text, "{{\"external\":{}}}", string(name)).ok()?,
            ValueRef::List(list) => {
                text.push('[');
                let element = dictionary.base(base.element());
                for (at, item) in list.iter().enumerate() {
                    self.text.push_str(if at == 0 { "" } else { "," });
                    self.push(item, element)?;
                }
                self.text.push(']');
            }
            ValueRef::Typed(typed) => {
                let ty = typed.defined_type();
                // Where two types have one name, the keyword of one of them is longer.
                self.is_exact &= ty.is_some_and(|ty| ty.name().len() == typed.keyword().len());
                text.push_str("{\"type\":");
                push_string(text, ty.map_or(typed.keyword(), |ty| ty.name()));
                text.push_str(",\"value\":");
                self.push(typed.value(), ty.map_or(base, |ty| dictionary.base_of(ty.id())))?;
                self.text.push('}');
            }
        }
        Some(())
    }

    fn push_text(&mut self, text: &str, kind: Text, base: Base<'_>) {
        self.is_exact &= Text::of(text, base) == kind;
        push_string(self.text, text);
    }
}

fn push_string(text: &mut String, value: &str) {
    text.push('"');
    for c in value.chars() {
        match c {
            '"' | '\\' => text.extend(['\\', c]),
            '\n' => text.push_str("\\n"),
            '\0'..' ' => text.push_str(&format!("\\u{:04x}", u32::from(c))),
            _ => text.push(c),
        }
    }
    text.push('"');
}

fn string(value: &str) -> String {
    let mut text = String::new();
    push_string(&mut text, value);
    text
}

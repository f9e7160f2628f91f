//! `Serialize` for a model and its parts, in the form that [`Model::write_json`] has, and for reports.

use express_dictionary::Layout;
use rustc_hash::FxHashMap;
use serde_core::ser::{Error, Serialize, SerializeMap, SerializeSeq, SerializeStruct, Serializer};

use super::form::{self, UNKNOWN};
use super::head::{self, Json};
use super::write::{Labels, push_attributes};
use crate::{Dictionary, Finding, Instance, ListRef, Model, Report, ValueRef};

/// The document of [`Model::write_json`].
impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = head::fields(self);
        let mut document = serializer.serialize_map(Some(fields.len() + 1))?;
        for field in &fields {
            document.serialize_entry(&field.key, &field.value)?;
        }
        document.serialize_entry("instances", &AllInstances(self))?;
        document.end()
    }
}

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Json::Null => serializer.serialize_none(),
            Json::Number(number) => serializer.serialize_u64(*number),
            Json::Text(text) => serializer.serialize_str(text),
            Json::List(items) => serializer.collect_seq(items),
            Json::Object(fields) => {
                serializer.collect_map(fields.iter().map(|field| (&field.key, &field.value)))
            }
        }
    }
}

struct AllInstances<'m>(&'m Model);

impl Serialize for AllInstances<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let AllInstances(model) = *self;
        let mut shapes = FxHashMap::default();
        let mut instances = serializer.serialize_seq(Some(model.len()))?;
        for instance in model.instances() {
            let new = || Shape::new(model.dictionary(), instance.layout());
            let shape = shapes.entry(instance.record().shape).or_insert_with(new);
            instances.serialize_element(&Shaped { instance, shape })?;
        }
        instances.end()
    }
}

/// Its `id`, `type` and `attributes`, as in [`Model::write_json`]. A reference is not followed.
impl Serialize for Instance<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let shape = Shape::new(self.model.dictionary(), self.layout());
        Shaped { instance: *self, shape: &shape }.serialize(serializer)
    }
}

/// What all instances of one combination of entities share.
struct Shape {
    name: String,
    keys: Vec<String>,
    labels: Labels,
}

impl Shape {
    fn new(dictionary: &Dictionary, layout: &Layout) -> Shape {
        Shape {
            name: layout.name(dictionary),
            keys: form::keys(dictionary, layout),
            labels: Labels::new(dictionary, layout),
        }
    }
}

struct Shaped<'a> {
    instance: Instance<'a>,
    shape: &'a Shape,
}

impl Serialize for Shaped<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Shaped { instance, shape } = *self;
        // The writer of text decides whether the attributes alone read back as this instance.
        let is_exact = push_attributes(&mut String::new(), instance, &shape.labels);
        let record_key = match instance.is_well_formed() {
            false => Some("record"),
            true if is_exact == Some(false) => Some("exact"),
            true => None,
        };
        let is_complex = instance.entities().len() > 1;
        let count = 3 + usize::from(is_complex) + usize::from(record_key.is_some());
        let mut fields = serializer.serialize_map(Some(count))?;
        fields.serialize_entry("id", &instance.name())?;
        match instance.as_written() {
            Some(ValueRef::Typed(unknown)) if instance.entities().len() == 0 => {
                fields.serialize_entry("type", unknown.keyword())?;
            }
            _ => fields.serialize_entry("type", &shape.name)?,
        }
        if is_complex {
            fields
                .serialize_entry("parts", &head::texts(instance.entities().map(|it| it.name())))?;
        }
        let attributes = Attributes { keys: &shape.keys, values: instance.values() };
        fields.serialize_entry("attributes", &attributes)?;
        if let Some(key) = record_key {
            fields.serialize_entry(key, &instance.to_string())?;
        }
        fields.end()
    }
}

struct Attributes<'a> {
    keys: &'a [String],
    values: ListRef<'a>,
}

impl Serialize for Attributes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.keys.iter().zip(self.values))
    }
}

/// As an attribute's value in [`Model::write_json`]. A real that is not finite is an error, since
/// JSON would have it as `null`, which means unset.
impl Serialize for ValueRef<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            ValueRef::Unset => serializer.serialize_none(),
            ValueRef::Derived => serializer.collect_map([("derived", true)]),
            ValueRef::Integer(value) => serializer.serialize_i64(value),
            ValueRef::Real(value) if value.is_finite() => serializer.serialize_f64(value),
            ValueRef::Real(_) => Err(S::Error::custom("a real is not finite")),
            ValueRef::Logical(value) => match value.to_bool() {
                Some(value) => serializer.serialize_bool(value),
                None => serializer.serialize_str(UNKNOWN),
            },
            ValueRef::String(text) | ValueRef::Enumeration(text) => serializer.serialize_str(text),
            // The first character is the `%` of a binary literal.
            ValueRef::Binary(bits) => serializer.collect_map([("bits", &bits.to_string()[1..])]),
            ValueRef::Reference(to) => serializer.collect_map([("ref", to.name())]),
            ValueRef::External(name) => serializer.collect_map([("external", name)]),
            ValueRef::List(list) => serializer.collect_seq(list),
            ValueRef::Typed(typed) => {
                let name = typed.defined_type().map_or(typed.keyword(), |ty| ty.name());
                let mut fields = serializer.serialize_map(Some(2))?;
                fields.serialize_entry("type", name)?;
                fields.serialize_entry("value", &typed.value())?;
                fields.end()
            }
        }
    }
}

/// Its fields under their own names, without `id` and `at_fault`, which mean nothing outside the model.
impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Finding", 12)?;
        fields.serialize_field("severity", &self.severity.to_string())?;
        fields.serialize_field("code", self.code)?;
        fields.serialize_field("message", &self.message)?;
        fields.serialize_field("instance", &self.instance)?;
        fields.serialize_field("line", &self.line)?;
        fields.serialize_field("column", &self.column)?;
        fields.serialize_field("attribute", &self.attribute)?;
        fields.serialize_field("constraint", &self.constraint)?;
        fields.serialize_field("rule", &self.rule)?;
        fields.serialize_field("count", &self.count)?;
        let withheld: Vec<_> = self.withheld.iter().map(ToString::to_string).collect();
        fields.serialize_field("withheld", &withheld)?;
        fields.serialize_field("notes", &self.notes)?;
        fields.end()
    }
}

/// `valid`, `complete` and `findings`.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Report", 3)?;
        fields.serialize_field("valid", &self.is_valid())?;
        fields.serialize_field("complete", &self.is_complete())?;
        fields.serialize_field("findings", self.iter().as_slice())?;
        fields.end()
    }
}

//! Instances by the value of an attribute. The model's own index of references is rebuilt after each
//! change, which would make a file of calls quadratic; this one grows with the model.

use express_dictionary::Tables;
use express_runtime::{AttributeId, Instance, InstanceId, Model, TypeId, Value, ValueRef};
use rustc_hash::FxHashMap;

/// A value that is no aggregate, as uniqueness compares it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Instance(InstanceId),
    Text(String),
    Integer(i64),
    /// The bits of a real that is no whole number.
    Real(u64),
    Typed(TypeId, Box<Key>),
    Other(String),
}

impl Key {
    pub(super) fn of(value: Value) -> Self {
        match value {
            Value::Reference(id) => Self::Instance(id),
            Value::String(text) => Self::Text(text),
            Value::Integer(number) => Self::Integer(number),
            Value::Real(real) if real.fract() == 0.0 && real.abs() < 9e18 => {
                Self::Integer(real as i64)
            }
            Value::Real(real) => Self::Real(real.to_bits()),
            Value::Enumeration(item) => Self::Other(item.to_ascii_uppercase()),
            Value::Typed(ty, value) => Self::Typed(ty, Box::new(Self::of(*value))),
            other => Self::Other(format!("{other:?}")),
        }
    }
}

/// The value of an attribute, or each of its elements.
pub(super) fn elements(
    instance: Instance<'_>,
    attribute: AttributeId,
) -> impl Iterator<Item = ValueRef<'_>> {
    let value = instance.value(attribute).filter(|value| !value.is_unset());
    let list = value.and_then(ValueRef::as_list);
    list.into_iter().flatten().chain(value.filter(|_| list.is_none()))
}

pub(super) fn keys(instance: Instance<'_>, attribute: AttributeId) -> impl Iterator<Item = Key> {
    elements(instance, attribute).map(|value| Key::of(value.to_value()))
}

/// It holds only the attributes that were asked for.
#[derive(Default)]
pub(super) struct Index(FxHashMap<AttributeId, Postings>);

type Postings = FxHashMap<Key, Vec<InstanceId>>;

impl Index {
    /// Starts to index an attribute, given as first declared.
    pub(super) fn cover(&mut self, model: &Model, attribute: AttributeId) {
        self.0.entry(attribute).or_insert_with(|| {
            let mut postings = Postings::default();
            for instance in model.instances() {
                post(&mut postings, instance, attribute);
            }
            postings
        });
    }

    pub(super) fn add(&mut self, instance: Instance<'_>) {
        for (attribute, _) in instance.attributes() {
            let origin = instance.model().dictionary().origin(attribute.id());
            if let Some(postings) = self.0.get_mut(&origin) {
                post(postings, instance, origin);
            }
        }
    }

    /// The instances in which a covered attribute is `key`, or has it as an element.
    pub(super) fn get(&self, attribute: AttributeId, key: &Key) -> &[InstanceId] {
        self.0.get(&attribute).and_then(|postings| postings.get(key)).map_or(&[], Vec::as_slice)
    }
}

fn post(postings: &mut Postings, instance: Instance<'_>, attribute: AttributeId) {
    for key in keys(instance, attribute) {
        postings.entry(key).or_default().push(instance.id());
    }
}

//! Fills an entity's struct from an instance or from another struct, and finds what a program has changed in it.

use std::any::Any;

use express_dictionary::{Slot, Tables};

use super::access::{self, AccessErrorKind};
use super::v1::Field;
use super::{Data, Editable, Schema};
use crate::{AttributeId, Dictionary, EntityId, Instance, ModelError, Value, ValueRef};

/// The values for the fields of one struct, which generated code takes in order.
pub struct Fields<'m> {
    source: Source<'m>,
}

enum Source<'m> {
    Instance(Reader<'m>),
    Struct(std::slice::Iter<'m, &'m dyn Field>),
}

struct Reader<'m> {
    instance: Instance<'m>,
    bindings: &'m Dictionary,
    /// Those that the struct's entity has in `bindings`, and that were not yet read.
    slots: std::slice::Iter<'m, Slot>,
    /// `None` if the struct must hold every value whole.
    left_out: Option<LeftOut>,
    /// Why the last field could not be taken.
    error: Option<ModelError>,
}

impl<'m> Reader<'m> {
    fn next(&mut self) -> Option<(AttributeId, ValueRef<'m>)> {
        let slot = self.slots.find(|slot| slot.derived.is_none())?;
        let attribute = self.bindings.attribute_info(slot.origin()).id();
        match access::fetch(self.instance, attribute) {
            Ok(value) => Some((attribute, value)),
            Err(AccessErrorKind::Malformed) => {
                self.error = Some(ModelError::Malformed(self.instance.name()));
                None
            }
            Err(_) => Some((attribute, ValueRef::Unset)),
        }
    }

    fn take<T: Data>(&mut self) -> Option<T> {
        let (attribute, value) = self.next()?;
        if let Some(field) = T::from_value(value) {
            return Some(field);
        }
        if let (ValueRef::Unset, Some(blank)) = (value, T::blank()) {
            return Some(blank);
        }
        let known = match &mut self.left_out {
            Some(left_out) => left_out.read(self.instance, self.bindings, attribute, value),
            None => Err(why_unread(self.instance, self.bindings, attribute, value)),
        };
        known.map_err(|error| self.error = Some(error)).ok()
    }
}

/// Why a value is none of its field's type: it is faulty, or only the model's schema knows it.
fn why_unread(
    instance: Instance<'_>,
    bindings: &Dictionary,
    attribute: AttributeId,
    value: ValueRef<'_>,
) -> ModelError {
    let dictionary = instance.model().dictionary();
    let Some(latest) = instance.declaration(attribute) else {
        return ModelError::NoSuchAttribute(bindings.attribute_def(attribute).name.to_string());
    };
    let def = dictionary.attribute_def(latest);
    let is_valid = access::fit(dictionary, value, &def.ty, def.optional).is_ok();
    if is_valid && !value.is_unset() && !dictionary.same(bindings) {
        ModelError::UnknownToBindings(def.name.to_string())
    } else {
        ModelError::Unreadable(def.name.to_string())
    }
}

/// The elements of aggregates that the bindings have no type for, while a program edits the rest.
#[derive(Default)]
pub(super) struct LeftOut {
    /// In ascending order of position for each attribute.
    elements: Vec<Element>,
}

struct Element {
    attribute: AttributeId,
    position: usize,
    value: Value,
}

impl LeftOut {
    /// As much of a value as a `T` can hold, where it cannot hold all of it.
    pub(super) fn read<T: Data>(
        &mut self,
        instance: Instance<'_>,
        bindings: &Dictionary,
        attribute: AttributeId,
        value: ValueRef<'_>,
    ) -> Result<T, ModelError> {
        let error = why_unread(instance, bindings, attribute, value);
        if !matches!(error, ModelError::UnknownToBindings(_)) {
            return Err(error);
        }
        let mut leave_out = |position, element: ValueRef<'_>| {
            self.elements.push(Element { attribute, position, value: element.to_value() });
        };
        T::from_known(value, &mut leave_out).ok_or(error)
    }

    /// What to store for a field, if it has changed: its new value with what was left out of it.
    pub(super) fn change(
        &self,
        attribute: AttributeId,
        before: &Value,
        mut value: Value,
    ) -> Option<Change> {
        if is_identical(before, &value) {
            return None;
        }
        for element in self.elements.iter().filter(|element| element.attribute == attribute) {
            // A program that sets an optional aggregate to `None` has not seen these elements.
            if value == Value::Unset {
                value = Value::List(Vec::new());
            }
            if let Value::List(items) = &mut value {
                items.insert(element.position.min(items.len()), element.value.clone());
            }
        }
        Some(Change { attribute, value })
    }
}

/// A new value for an attribute.
pub(super) struct Change {
    pub(super) attribute: AttributeId,
    pub(super) value: Value,
}

impl Fields<'_> {
    /// `None` if a value is not of its field's type.
    pub fn take<T: Take>(&mut self) -> Option<T> {
        T::take(self)
    }
}

/// A field, or a tuple of them. One call for many fields is far quicker to compile than one each.
pub trait Take: Sized {
    fn take(fields: &mut Fields<'_>) -> Option<Self>;
}

impl<T: Data> Take for T {
    fn take(fields: &mut Fields<'_>) -> Option<T> {
        match &mut fields.source {
            Source::Instance(reader) => reader.take(),
            Source::Struct(rest) => <dyn Any>::downcast_ref(*rest.next()?).cloned(),
        }
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Take, $($rest: Take),*> Take for ($first, $($rest),*) {
            fn take(fields: &mut Fields<'_>) -> Option<Self> {
                Some((fields.take::<$first>()?, $(fields.take::<$rest>()?),*))
            }
        }

        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H);

/// The struct of an instance of `E` or of a subtype.
pub(super) fn read<E: Editable<Name>, Name>(instance: Instance<'_>) -> Result<E, ModelError> {
    let (whole, _) = read_with::<E, Name>(instance, None)?;
    Ok(whole)
}

/// The same, but for what only the model's schema knows.
pub(super) fn read_known<E: Editable<Name>, Name>(
    instance: Instance<'_>,
) -> Result<(E, LeftOut), ModelError> {
    read_with::<E, Name>(instance, Some(LeftOut::default()))
}

fn read_with<E: Editable<Name>, Name>(
    instance: Instance<'_>,
    left_out: Option<LeftOut>,
) -> Result<(E, LeftOut), ModelError> {
    let bindings = E::Schema::dictionary();
    let slots = bindings.layout(E::ID).slots().iter();
    let reader = Reader { instance, bindings, slots, left_out, error: None };
    let mut fields = Fields { source: Source::Instance(reader) };
    let filled = E::from_fields(&mut fields);
    match (filled, fields.source) {
        (Some(filled), Source::Instance(reader)) => {
            Ok((filled, reader.left_out.unwrap_or_default()))
        }
        (_, Source::Instance(Reader { error: Some(error), .. })) => Err(error),
        // The struct has more fields than its entity has slots: its code was edited.
        _ => Err(ModelError::OtherSchema),
    }
}

/// What deriving `Clone` would give. A derive has a call and a way to unwind for each field, which
/// is a twelfth of the time that a large schema takes to compile.
#[allow(clippy::panic, reason = "a struct's fields are of its fields' types")]
pub fn cloned<E: Editable<Name>, Name>(value: &E) -> E {
    let own = value.fields();
    E::from_fields(&mut Fields { source: Source::Struct(own.iter()) })
        .unwrap_or_else(|| panic!("generate these bindings again: a struct lacks a field"))
}

/// The attributes whose fields differ between two states of a struct of `entity`, with the new values.
pub(super) fn changes(
    bindings: &Dictionary,
    entity: EntityId,
    before: Vec<Value>,
    after: Vec<Value>,
    left_out: LeftOut,
) -> Vec<Change> {
    let stored = bindings.layout(entity).slots().iter().filter(|slot| slot.derived.is_none());
    let mut changes = Vec::new();
    for (slot, (old, new)) in stored.zip(before.iter().zip(after)) {
        changes.extend(left_out.change(bindings.attribute_info(slot.origin()).id(), old, new));
    }
    changes
}

/// Equality, with reals by their bits: a change from 0.0 to -0.0 is one, and NaN left alone is none.
fn is_identical(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Real(a), Value::Real(b)) => a.to_bits() == b.to_bits(),
        (Value::Typed(first, a), Value::Typed(second, b)) => first == second && is_identical(a, b),
        (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_identical(a, b))
        }
        _ => a == b,
    }
}

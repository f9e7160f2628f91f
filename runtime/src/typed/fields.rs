//! Fills an entity's struct from an instance or from another struct, and finds what a program has changed in it.

use std::any::Any;

use express_dictionary::{Slot, Tables};

use super::access::lenient;
use super::v1::Field;
use super::{Data, Editable};
use crate::{AttributeId, Instance, ModelError, Value};

/// The values for the fields of one struct, which generated code takes in order.
pub struct Fields<'m> {
    source: Source<'m>,
    /// The attribute of the last field that was taken from an instance.
    last: Option<AttributeId>,
}

enum Source<'m> {
    Instance(Instance<'m>, std::slice::Iter<'m, Slot>),
    Struct(std::slice::Iter<'m, &'m dyn Field>),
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
        let (instance, slots) = match &mut fields.source {
            Source::Instance(instance, slots) => (*instance, slots),
            Source::Struct(rest) => return <dyn Any>::downcast_ref(*rest.next()?).cloned(),
        };
        let attribute = slots.find(|slot| slot.derived.is_none())?.origin();
        fields.last = Some(attribute);
        let value = lenient(Some(instance), attribute);
        T::from_value(value).or_else(|| T::blank().filter(|_| value.is_unset()))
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
    let dictionary = instance.model().dictionary();
    let source = Source::Instance(instance, dictionary.layout(E::ID).slots().iter());
    let mut fields = Fields { source, last: None };
    E::from_fields(&mut fields).ok_or_else(|| {
        let latest = fields.last.and_then(|last| instance.layout().latest(dictionary, last));
        ModelError::Unreadable(latest.map_or("?", |id| &dictionary.attribute_def(id).name).into())
    })
}

/// What deriving `Clone` would give. A derive has a call and a way to unwind for each field, which
/// is a twelfth of the time that a large schema takes to compile.
#[allow(clippy::panic, reason = "a struct's fields are of its fields' types")]
pub fn cloned<E: Editable<Name>, Name>(value: &E) -> E {
    let own = value.fields();
    E::from_fields(&mut Fields { source: Source::Struct(own.iter()), last: None })
        .unwrap_or_else(|| panic!("generate these bindings again: a struct lacks a field"))
}

/// The attributes whose fields differ between two states of a struct of `entity`, with the new values.
pub(super) fn changes(
    slots: &[Slot],
    before: Vec<Value>,
    after: Vec<Value>,
) -> Vec<(AttributeId, Value)> {
    let attributes = slots.iter().filter(|slot| slot.derived.is_none()).map(Slot::origin);
    let values =
        before.into_iter().zip(after).map(|(old, new)| (!is_identical(&old, &new)).then_some(new));
    attributes.zip(values).filter_map(|(attribute, new)| Some((attribute, new?))).collect()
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

//! Lays out the fields of one or several structs as the values of one instance.

use express_dictionary::{Layout, Tables};

use super::{Concrete, Entity};
use crate::{Dictionary, EntityId, ModelError, Value};

/// A tuple of two to eight entities of one schema, which together make a complex instance.
pub trait Parts {
    /// The entity as which the instance is handed back.
    type First: Entity;

    #[doc(hidden)]
    fn parts(&self) -> Vec<(EntityId, Vec<Value>)>;
}

macro_rules! tuples {
    ($(($($part:ident $index:tt)*))*) => {$(
        impl<A: Concrete, $($part: Concrete<Schema = A::Schema>),*> Parts for (A, $($part),*) {
            type First = A;

            fn parts(&self) -> Vec<(EntityId, Vec<Value>)> {
                vec![(A::ID, self.0.values()), $(($part::ID, self.$index.values())),*]
            }
        }
    )*};
}

tuples! {
    (B 1)
    (B 1 C 2)
    (B 1 C 2 D 3)
    (B 1 C 2 D 3 E 4)
    (B 1 C 2 D 3 E 4 F 5)
    (B 1 C 2 D 3 E 4 F 5 G 6)
    (B 1 C 2 D 3 E 4 F 5 G 6 H 7)
}

/// One value for each slot of `entity`, from its fields, which lack the slots that it derives.
pub(super) fn spread(dictionary: &Dictionary, entity: EntityId, fields: Vec<Value>) -> Vec<Value> {
    let slots = dictionary.layout(entity).slots();
    if slots.len() == fields.len() {
        return fields;
    }
    let mut fields = fields.into_iter();
    let value = |derived: bool| if derived { None } else { fields.next() }.unwrap_or_default();
    slots.iter().map(|slot| slot.derived.is_some()).map(value).collect()
}

/// The entities and the values of the instance that is all of `parts`.
pub(super) fn merge(
    dictionary: &Dictionary,
    parts: Vec<(EntityId, Vec<Value>)>,
) -> Result<(Vec<EntityId>, Vec<Value>), ModelError> {
    let entities: Vec<_> = parts.iter().map(|part| part.0).collect();
    let whole = Layout::new(dictionary, &entities);
    let mut values = vec![Value::Unset; whole.slots().len()];
    for (entity, fields) in parts {
        let slots = dictionary.layout(entity).slots().iter();
        for (slot, value) in slots.zip(spread(dictionary, entity, fields)) {
            let Some(at) = whole.slot_of(dictionary, slot.origin()) else { continue };
            if value == Value::Unset || whole.slots()[at].derived.is_some() {
                continue;
            }
            if values[at] != Value::Unset && !is_same(&values[at], &value) {
                let name = &dictionary.attribute_def(slot.origin()).name;
                return Err(ModelError::ConflictingValues(name.to_string()));
            }
            if !matches!(values[at], Value::Typed(..)) {
                values[at] = value;
            }
        }
    }
    Ok((entities, values))
}

/// Equality, but for what a redeclaration changes: a select's keyword, and a number's type.
fn is_same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Typed(first, a), Value::Typed(second, b)) => first == second && is_same(a, b),
        (Value::Typed(_, a), b) | (b, Value::Typed(_, a)) => is_same(a, b),
        (Value::Integer(a), Value::Real(b)) | (Value::Real(b), Value::Integer(a)) => {
            *a as f64 == *b
        }
        (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        _ => a == b,
    }
}

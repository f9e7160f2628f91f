//! Lays out the fields of one or several structs as the values of one instance.

use std::borrow::Cow;

use express_dictionary::{Layout, Slot, Tables};

use super::{Concrete, Entity};
use crate::{Dictionary, EntityId, InstanceId, Model, ModelError, Value};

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

/// One struct of an instance.
pub(super) struct Part {
    /// An id of the bindings.
    pub(super) entity: EntityId,
    /// They lack the slots that the entity derives.
    pub(super) fields: Vec<Value>,
}

impl Part {
    pub(super) fn all_of(parts: &impl Parts) -> Vec<Part> {
        parts.parts().into_iter().map(|(entity, fields)| Part { entity, fields }).collect()
    }

    /// One value for each slot that the entity has in `bindings`.
    fn spread(self, bindings: &Dictionary) -> Vec<Value> {
        let slots = bindings.layout(self.entity).slots();
        if slots.len() == self.fields.len() {
            return self.fields;
        }
        let mut fields = self.fields.into_iter();
        let value = |slot: &Slot| match slot.derived {
            Some(_) => Value::Unset,
            None => fields.next().unwrap_or_default(),
        };
        slots.iter().map(value).collect()
    }
}

/// An instance as the model's schema has it.
pub(super) struct Whole {
    pub(super) entities: Vec<EntityId>,
    pub(super) values: Vec<Value>,
}

/// Cannot fail, so what the model's schema lacks is stored under its keyword, for validation to
/// report: an entity, or the type of a value.
pub(super) fn insert(model: &mut Model, bindings: &Dictionary, part: Part) -> InstanceId {
    let dictionary = model.dictionary();
    let Some(entity) = dictionary.own_entity(part.entity) else {
        let keyword = bindings.entity_keyword(part.entity);
        let index = model.insert_unknown(keyword, part.spread(bindings));
        return model.id_at(index);
    };
    let values = match dictionary.same(bindings) {
        true => part.spread(bindings),
        false => {
            let layout = dictionary.layout(entity);
            let mut values = vec![Value::Unset; layout.slots().len()];
            for (at, value) in placed(dictionary, layout, bindings, part) {
                values[at] = value;
            }
            values
        }
    };
    let id = model.reserve();
    model.put(id.index, entity.index() as u32, &values);
    id
}

/// The instance of `dictionary` that is all of `parts`.
pub(super) fn merge(
    dictionary: &Dictionary,
    bindings: &Dictionary,
    parts: Vec<Part>,
) -> Result<Whole, ModelError> {
    let mut entities = Vec::new();
    for part in &parts {
        let lacking = || ModelError::NoSuchEntity(bindings.entity_info(part.entity).name().into());
        entities.push(dictionary.own_entity(part.entity).ok_or_else(lacking)?);
    }
    let whole = match entities[..] {
        [only] => Cow::Borrowed(dictionary.layout(only)),
        _ => Cow::Owned(Layout::new(dictionary, &entities)),
    };
    let mut values = vec![Value::Unset; whole.slots().len()];
    for part in parts {
        for (at, value) in placed(dictionary, &whole, bindings, part) {
            if values[at] != Value::Unset && !is_same(&values[at], &value) {
                let name = &dictionary.attribute_def(whole.slots()[at].origin()).name;
                return Err(ModelError::ConflictingValues(name.to_string()));
            }
            if !matches!(values[at], Value::Typed(..)) {
                values[at] = value;
            }
        }
    }
    Ok(Whole { entities, values })
}

/// Each value that a part gives, with its slot in `layout`, unless the instance derives it.
fn placed(
    dictionary: &Dictionary,
    layout: &Layout,
    bindings: &Dictionary,
    part: Part,
) -> impl Iterator<Item = (usize, Value)> {
    let slots = bindings.layout(part.entity).slots().iter();
    slots.zip(part.spread(bindings)).filter_map(move |(slot, value)| {
        let at = layout.slot_of(dictionary, bindings.attribute_info(slot.origin()).id())?;
        let is_stored = value != Value::Unset && layout.slots()[at].derived.is_none();
        is_stored.then_some((at, value))
    })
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

//! Fetches an attribute's value, and says why it is none of the attribute's type.

use std::fmt;

use express_dictionary::defs::Type;
use express_dictionary::{Base, Tables, TypeWalks};

use super::select::member_tag;
use crate::{AttributeId, Dictionary, EvaluationError, Instance, Model, ValueRef};

/// An attribute or a constant has no value of its type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AccessError {
    /// What is wrong.
    pub kind: AccessErrorKind,
    /// The name of the attribute or the constant.
    pub name: String,
    /// The name of the instance: the number after `#`.
    pub instance: Option<u64>,
}

/// What is wrong with a value, or with an element of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AccessErrorKind {
    /// The view is a stand-in.
    NoInstance,
    /// There is no value: `$` in a file, or `?` from an expression.
    Indeterminate,
    /// It refers to an instance that the model does not hold.
    Dangling,
    /// It is of another type.
    WrongType,
    /// Its expression could not be evaluated.
    NotEvaluated(EvaluationError),
}

impl fmt::Display for AccessError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` ", self.name)?;
        self.instance.iter().try_for_each(|instance| write!(f, "of #{instance} "))?;
        match &self.kind {
            AccessErrorKind::NoInstance => f.write_str("has no instance to be read from"),
            AccessErrorKind::Indeterminate => f.write_str("lacks a value"),
            AccessErrorKind::Dangling => f.write_str("refers to a missing instance"),
            AccessErrorKind::WrongType => f.write_str("holds a value of another type"),
            AccessErrorKind::NotEvaluated(cause) => write!(f, "has no value, since {cause}"),
        }
    }
}

impl std::error::Error for AccessError {}

/// The stored value or, where the instance derives the attribute, the computed one.
#[inline]
fn fetch(instance: Instance<'_>, attribute: AttributeId) -> Result<ValueRef<'_>, AccessErrorKind> {
    let layout = instance.layout();
    match layout.slot_of(instance.model().dictionary(), attribute) {
        Some(slot) if layout.slots()[slot].derived.is_none() => Ok(instance.slot(slot)),
        _ => instance.evaluate(attribute).map_err(AccessErrorKind::NotEvaluated),
    }
}

/// An attribute's value, or [`ValueRef::Unset`] if there is none.
pub(super) fn lenient(instance: Option<Instance<'_>>, attribute: AttributeId) -> ValueRef<'_> {
    instance.and_then(|instance| fetch(instance, attribute).ok()).unwrap_or(ValueRef::Unset)
}

/// An attribute's value, if all of it is of the type that this declaration gives.
pub(super) fn checked<'m>(
    instance: Option<Instance<'m>>,
    attribute: AttributeId,
    dictionary: &Dictionary,
) -> Result<ValueRef<'m>, AccessError> {
    let def = dictionary.attribute_def(attribute);
    let value = instance.ok_or(AccessErrorKind::NoInstance).and_then(|it| fetch(it, attribute));
    value.and_then(|value| fit(dictionary, value, &def.ty, def.optional)).map_err(|kind| {
        AccessError { kind, name: def.name.to_string(), instance: instance.map(Instance::name) }
    })
}

/// `value`, if reading it as a `ty` needs no stand-in. Bounds and rules are validation's to check.
fn fit<'m>(
    dictionary: &Dictionary,
    value: ValueRef<'m>,
    ty: &Type,
    optional: bool,
) -> Result<ValueRef<'m>, AccessErrorKind> {
    let mut pending = vec![(value, dictionary.base(ty), optional)];
    while let Some((value, base, optional)) = pending.pop() {
        let fits = match (value.untyped(), base) {
            (ValueRef::Unset, _) if optional => true,
            (ValueRef::Unset, _) => return Err(AccessErrorKind::Indeterminate),
            (ValueRef::Reference(to), _) if to.instance().is_none() => {
                return Err(AccessErrorKind::Dangling);
            }
            (_, Base::Select(select)) => {
                let tag = member_tag(dictionary, select, value);
                if let (Some(ty), ValueRef::Typed(typed)) = (tag.and_then(|tag| tag.ty), value) {
                    pending.push((typed.value(), dictionary.base_of(ty), false));
                }
                tag.is_some()
            }
            (ValueRef::List(list), Base::Plain(Type::Aggregate(aggregate))) => {
                let element = dictionary.base(&aggregate.element);
                pending.extend(list.iter().rev().map(|item| (item, element, aggregate.optional)));
                true
            }
            (_, Base::Plain(ty)) => is_simple_value(value, ty),
            (_, Base::Enumeration(_, items)) => (value.as_item())
                .is_some_and(|item| items.iter().any(|known| known.eq_ignore_ascii_case(item))),
        };
        if !fits {
            return Err(AccessErrorKind::WrongType);
        }
    }
    Ok(value)
}

fn is_simple_value(value: ValueRef<'_>, ty: &Type) -> bool {
    match ty {
        Type::Integer => value.as_integer().is_some(),
        Type::Real | Type::Number => value.as_real().is_some(),
        Type::Boolean => value.as_bool().is_some(),
        Type::Logical => value.as_logical().is_some(),
        Type::String(_) => value.as_str().is_some(),
        Type::Binary(_) => value.as_bits().is_some(),
        Type::Entity(entity) => value.as_instance().is_some_and(|it| it.is(*entity)),
        Type::GenericEntity => value.as_instance().is_some(),
        Type::Generic => true,
        Type::Defined(_) | Type::Aggregate(_) => false,
    }
}

/// The value of the constant at `index` among the dictionary's, if it is of its type.
pub(super) fn constant<'m>(
    model: &'m Model,
    index: usize,
    dictionary: &Dictionary,
) -> Result<ValueRef<'m>, AccessError> {
    let def = &dictionary.defs().constants[index];
    let value = model.constant_at(index, &def.name).map_err(AccessErrorKind::NotEvaluated);
    (value.and_then(|value| fit(dictionary, value, &def.ty, false))).map_err(|kind| AccessError {
        kind,
        name: def.name.to_string(),
        instance: None,
    })
}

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
    /// The instance's record has too few or too many values, or could not be parsed. So it is not
    /// known which value is this attribute's.
    Malformed,
    /// The [model's schema](crate::Model::as_schema) does not have this derived attribute.
    NoCounterpart,
    /// It is an item that only the [model's schema](crate::Model::as_schema) has. Read it by name.
    UnknownItem,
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
            AccessErrorKind::Malformed => {
                f.write_str("cannot be read, since the record does not fit its entity")
            }
            AccessErrorKind::NoCounterpart => f.write_str("is not in the model's schema"),
            AccessErrorKind::UnknownItem => f.write_str("holds an item that these bindings lack"),
        }
    }
}

impl std::error::Error for AccessError {}

/// The stored value or, where the instance derives the attribute, the computed one.
#[inline]
pub(super) fn fetch(
    instance: Instance<'_>,
    attribute: AttributeId,
) -> Result<ValueRef<'_>, AccessErrorKind> {
    let layout = instance.layout();
    match layout.slot_of(instance.model().dictionary(), attribute) {
        Some(slot) if layout.slots()[slot].derived.is_none() && instance.is_placed(slot) => {
            Ok(instance.slot(slot))
        }
        _ => compute(instance, attribute),
    }
}

fn compute(
    instance: Instance<'_>,
    attribute: AttributeId,
) -> Result<ValueRef<'_>, AccessErrorKind> {
    // A derivation may read any of the instance's values.
    if !instance.is_all_placed() {
        return Err(AccessErrorKind::Malformed);
    }
    let own = instance.model().dictionary().own_attribute(attribute);
    let own = own.ok_or(AccessErrorKind::NoCounterpart)?;
    instance.evaluate(own).map_err(AccessErrorKind::NotEvaluated)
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
    let fitting =
        value.and_then(|value| match (fit(dictionary, value, &def.ty, def.optional), instance) {
            (Err(AccessErrorKind::WrongType), Some(instance)) => {
                unknown_to_bindings(instance, attribute, dictionary, value)
            }
            (fitting, _) => fitting,
        });
    fitting.map_err(|kind| AccessError {
        kind,
        name: def.name.to_string(),
        instance: instance.map(Instance::name),
    })
}

/// Judges a value that is not of the type that `bindings` declare, and may be of the model's.
fn unknown_to_bindings<'m>(
    instance: Instance<'m>,
    attribute: AttributeId,
    bindings: &Dictionary,
    value: ValueRef<'m>,
) -> Result<ValueRef<'m>, AccessErrorKind> {
    let dictionary = instance.model().dictionary();
    let (Some(latest), false) = (instance.declaration(attribute), dictionary.same(bindings)) else {
        return Err(AccessErrorKind::WrongType);
    };
    let own = dictionary.attribute_def(latest);
    fit(dictionary, value, &own.ty, own.optional)?;
    match bindings.innermost(&bindings.attribute_def(attribute).ty) {
        // A `Selected` holds any member as it is.
        Base::Select(_) => Ok(value),
        Base::Enumeration(..) => Err(AccessErrorKind::UnknownItem),
        Base::Plain(_) => Err(AccessErrorKind::WrongType),
    }
}

/// `value`, if reading it as a `ty` needs no stand-in. Bounds and rules are validation's to check.
pub(super) fn fit<'m>(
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
            (_, Base::Plain(ty)) => is_simple_value(dictionary, value, ty),
            (_, Base::Enumeration(_, items)) => (value.as_item())
                .is_some_and(|item| items.iter().any(|known| known.eq_ignore_ascii_case(item))),
        };
        if !fits {
            return Err(AccessErrorKind::WrongType);
        }
    }
    Ok(value)
}

fn is_simple_value(dictionary: &Dictionary, value: ValueRef<'_>, ty: &Type) -> bool {
    match ty {
        Type::Integer => value.as_integer().is_some(),
        Type::Real | Type::Number => value.as_real().is_some(),
        Type::Boolean => value.as_bool().is_some(),
        Type::Logical => value.as_logical().is_some(),
        Type::String(_) => value.as_str().is_some(),
        Type::Binary(_) => value.as_bits().is_some(),
        Type::Entity(entity) => {
            let stamped = dictionary.entity_info(*entity).id();
            value.as_instance().is_some_and(|instance| instance.is(stamped))
        }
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
    let value = match constant_in(model.dictionary(), dictionary, index) {
        Some(own) => model.constant_at(own, &def.name),
        // A long form drops the constants that its rules do not use.
        None => model.empty_model_of(dictionary).constant_at(index, &def.name),
    };
    let value = value.map_err(AccessErrorKind::NotEvaluated);
    (value.and_then(|value| fit(dictionary, value, &def.ty, false))).map_err(|kind| AccessError {
        kind,
        name: def.name.to_string(),
        instance: None,
    })
}

/// The position in `dictionary` of the constant at `index` in `bindings`, if its name is enough to
/// find it.
fn constant_in(dictionary: &Dictionary, bindings: &Dictionary, index: usize) -> Option<usize> {
    if dictionary.same(bindings) {
        return Some(index);
    }
    let name = &bindings.defs().constants[index].name;
    let sole_position = |within: &Dictionary| {
        let all = within.defs().constants.iter().enumerate();
        let mut namesakes = all.filter(|(_, def)| def.name.eq_ignore_ascii_case(name));
        let (position, _) = namesakes.next()?;
        namesakes.next().is_none().then_some(position)
    };
    sole_position(bindings).and(sole_position(dictionary))
}

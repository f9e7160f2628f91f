//! Whether a value is of the kind that a type holds. Bounds, widths, items and rules are left aside.

use express_dictionary::defs::Type;
use express_dictionary::{Base, Layout, Tables};

use super::ValueRef;
use crate::{Dictionary, Logical};

/// For a reference, `target` is the layout of its instance.
pub(super) fn suits(
    dictionary: &Dictionary,
    value: ValueRef<'_>,
    target: Option<&Layout>,
    ty: Base<'_>,
) -> bool {
    let plain = match ty {
        Base::Plain(plain) => plain,
        Base::Enumeration(..) => return matches!(value, ValueRef::Enumeration(_)),
        Base::Select(select) => {
            return target.is_some_and(|it| dictionary.select_domain(select).admits_instance(it));
        }
    };
    match (plain, value) {
        (Type::Entity(entity), _) => target.is_some_and(|layout| layout.is(*entity)),
        (Type::Boolean, ValueRef::Logical(truth)) => truth != Logical::Unknown,
        (Type::Generic, _)
        | (Type::GenericEntity, ValueRef::Reference(_))
        | (Type::Integer | Type::Real | Type::Number, ValueRef::Integer(_))
        | (Type::Real | Type::Number, ValueRef::Real(_))
        | (Type::Logical, ValueRef::Logical(_))
        | (Type::String(_), ValueRef::String(_))
        | (Type::Binary(_), ValueRef::Binary(_))
        | (Type::Aggregate(_), ValueRef::List(_)) => true,
        _ => false,
    }
}

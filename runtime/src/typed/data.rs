//! The Rust types of attribute values, and how they are read from and written to the store.

use std::fmt;

use super::{Entity, Handle, List, View};
use crate::{Bits, BitsRef, InstanceId, Logical, Value, ValueRef};

/// The type of a field: what is written to an attribute.
///
/// | Written as | Read as |
/// |---|---|
/// | `i64`, `f64`, `bool`, [`Logical`], an enumeration, a newtype of one of these | the same |
/// | `String`, [`Bits`], [`Value`] | `&str`, [`BitsRef`], [`ValueRef`] |
/// | [`Handle`] | [`View`] |
/// | `Vec` | [`List`] |
/// | a select | [`Selected`](super::Selected) |
/// | any other newtype | what it wraps |
pub trait Data: Clone + fmt::Debug + 'static {
    /// What reading gives, without copying.
    type View<'m>: Copy + fmt::Debug;

    #[doc(hidden)]
    fn view(value: ValueRef<'_>) -> Option<Self::View<'_>>;

    #[doc(hidden)]
    fn stand_in<'m>() -> Self::View<'m>;

    /// An owned copy, which holds no stand-in.
    #[doc(hidden)]
    fn from_value(value: ValueRef<'_>) -> Option<Self>;

    #[doc(hidden)]
    fn to_value(&self) -> Value;

    /// For a valid value of another schema that `from_value` refuses: the part of it that this type
    /// knows, or a placeholder. Each element that is left out is passed on with its position.
    #[doc(hidden)]
    fn from_known(_value: ValueRef<'_>, _leave_out: &mut LeaveOut<'_>) -> Option<Self> {
        None
    }

    /// Reads an item in a model of another schema, where one that is unknown is still a value.
    #[doc(hidden)]
    fn view_of_item(value: ValueRef<'_>) -> Self::View<'_> {
        or_stand_in::<Self>(value)
    }

    /// The value that is stored as none, if there is one.
    #[doc(hidden)]
    fn blank() -> Option<Self> {
        None
    }

    /// The value that refers to `id`, if this is a handle.
    #[doc(hidden)]
    fn from_id(_id: InstanceId) -> Option<Self> {
        None
    }
}

/// Takes an element that has no Rust value, with its position in its aggregate.
pub type LeaveOut<'a> = dyn FnMut(usize, ValueRef<'_>) + 'a;

pub(super) fn or_stand_in<T: Data>(value: ValueRef<'_>) -> T::View<'_> {
    T::view(value).unwrap_or_else(T::stand_in)
}

macro_rules! simple {
    ($($owned:ty, $view:ty, $read:ident, $stand_in:expr;)*) => {$(
        impl Data for $owned {
            type View<'m> = $view;

            #[inline]
            fn view(value: ValueRef<'_>) -> Option<Self::View<'_>> {
                value.$read()
            }

            fn stand_in<'m>() -> Self::View<'m> {
                $stand_in
            }

            fn from_value(value: ValueRef<'_>) -> Option<Self> {
                value.$read().map(Into::into)
            }

            fn to_value(&self) -> Value {
                self.to_owned().into()
            }
        }
    )*};
}

simple! {
    i64, i64, as_integer, 0;
    f64, f64, as_real, f64::NAN;
    bool, bool, as_bool, false;
    Logical, Logical, as_logical, Logical::Unknown;
    String, &'m str, as_str, "";
    Bits, BitsRef<'m>, as_bits, BitsRef::default();
}

/// `GENERIC` and `GENERIC_ENTITY`.
impl Data for Value {
    type View<'m> = ValueRef<'m>;

    fn view(value: ValueRef<'_>) -> Option<ValueRef<'_>> {
        (!value.is_unset()).then_some(value)
    }

    fn stand_in<'m>() -> Self::View<'m> {
        ValueRef::Unset
    }

    fn from_value(value: ValueRef<'_>) -> Option<Self> {
        Some(value.to_value())
    }

    fn to_value(&self) -> Value {
        self.clone()
    }
}

impl<T: Data> Data for Option<T> {
    type View<'m> = Option<T::View<'m>>;

    fn view(value: ValueRef<'_>) -> Option<Self::View<'_>> {
        Some(T::view(value))
    }

    fn stand_in<'m>() -> Self::View<'m> {
        None
    }

    fn from_value(value: ValueRef<'_>) -> Option<Self> {
        if value.is_unset() { Some(None) } else { T::from_value(value).map(Some) }
    }

    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::Unset, T::to_value)
    }

    fn from_known(value: ValueRef<'_>, leave_out: &mut LeaveOut<'_>) -> Option<Self> {
        Some(T::from_known(value, leave_out))
    }

    fn view_of_item(value: ValueRef<'_>) -> Self::View<'_> {
        Some(or_stand_in::<T>(value))
    }
}

impl<T: Data> Data for Vec<T> {
    type View<'m> = List<'m, T>;

    fn view(value: ValueRef<'_>) -> Option<List<'_, T>> {
        value.as_list().map(|list| List::new(Some(list)))
    }

    fn stand_in<'m>() -> Self::View<'m> {
        List::new(None)
    }

    fn from_value(value: ValueRef<'_>) -> Option<Self> {
        value.as_list()?.iter().map(T::from_value).collect()
    }

    fn to_value(&self) -> Value {
        self.iter().map(T::to_value).collect()
    }

    fn from_known(value: ValueRef<'_>, leave_out: &mut LeaveOut<'_>) -> Option<Self> {
        let mut known = Vec::new();
        for (position, element) in value.as_list()?.iter().enumerate() {
            match T::from_value(element) {
                Some(element) => known.push(element),
                None => leave_out(position, element),
            }
        }
        Some(known)
    }
}

/// The type of an attribute that [`Model::push`](super::Model::push) can append to.
pub trait Aggregate: Data {
    /// The type of its elements.
    type Element: Data;
}

impl<T: Data> Aggregate for Vec<T> {
    type Element = T;
}

impl<T: Aggregate> Aggregate for Option<T> {
    type Element = T::Element;
}

impl<E: Entity> Data for Handle<E> {
    type View<'m> = View<'m, E>;

    fn view(value: ValueRef<'_>) -> Option<View<'_, E>> {
        View::checked(value.as_instance()?)
    }

    fn stand_in<'m>() -> Self::View<'m> {
        View::new(None)
    }

    /// A reference that dangles is kept, since its instance may be only reserved.
    fn from_value(value: ValueRef<'_>) -> Option<Self> {
        let ValueRef::Reference(reference) = value.untyped() else { return None };
        reference.instance().is_none_or(|to| to.is(E::ID)).then(|| Self::new(reference.id()))
    }

    fn to_value(&self) -> Value {
        (*self).into()
    }

    fn blank() -> Option<Self> {
        Some(Self::NONE)
    }

    fn from_id(id: InstanceId) -> Option<Self> {
        Some(Self::new(id))
    }
}

/// An `ENUMERATION`, with the items that the root schema sees.
///
/// Each has one more variant, `Unreadable`, which stands in for a value that is none of its items.
/// It is stored as no value.
pub trait Enumeration: Copy + Eq + 'static {
    /// The items in order, each with its name in the schema.
    const ITEMS: &'static [(Self, &'static str)];

    /// The item's name in the schema; `None` for `Unreadable`.
    fn name(self) -> Option<&'static str> {
        Self::ITEMS.iter().find(|item| item.0 == self).map(|item| item.1)
    }

    /// The item of that name, in any case.
    fn from_name(name: &str) -> Option<Self> {
        Self::ITEMS.iter().find(|item| item.1.eq_ignore_ascii_case(name)).map(|item| item.0)
    }
}

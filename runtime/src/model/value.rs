//! Owned values, to write into a model.

use super::{Instance, InstanceId};
use crate::{Bits, Logical, TypeId};

/// A value to store in a [`Model`](super::Model). [`ValueRef`](super::ValueRef) reads one.
///
/// Numbers, strings, `bool`s, ids, `Option`s, `Vec`s and arrays all convert with `into()`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value: `$` in Part 21.
    #[default]
    Unset,
    /// The place of an attribute that a subtype derives: `*` in Part 21.
    Derived,
    /// An `INTEGER`.
    Integer(i64),
    /// A `REAL`.
    Real(f64),
    /// A `BOOLEAN` or a `LOGICAL`.
    Logical(Logical),
    /// A `STRING`.
    String(String),
    /// A `BINARY`.
    Binary(Bits),
    /// An enumeration item, in any case.
    Enumeration(String),
    /// An instance.
    Reference(InstanceId),
    /// An `ARRAY`, `LIST`, `SET` or `BAG`.
    List(Vec<Value>),
    /// A value in a select, with the defined type that it is of.
    Typed(TypeId, Box<Value>),
    /// The same, with the type given by name. A name that the schema lacks is kept and reported.
    Named(String, Box<Value>),
    /// One of Part 21 edition 3's other references, as written: `@12`, `#NAME`, `@NAME` or `<uri>`.
    External(String),
}

impl Value {
    /// An enumeration item.
    pub fn item(name: impl Into<String>) -> Value {
        Value::Enumeration(name.into())
    }

    /// A value in a select, of the defined type `name`.
    pub fn named(name: impl Into<String>, value: impl Into<Value>) -> Value {
        Value::Named(name.into(), Box::new(value.into()))
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident,)*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Value {
                Value::$variant(value.into())
            }
        }
    )*};
}

value_from! {
    i32 => Integer,
    i64 => Integer,
    f64 => Real,
    bool => Logical,
    Logical => Logical,
    &str => String,
    String => String,
    Bits => Binary,
    InstanceId => Reference,
}

impl From<Instance<'_>> for Value {
    fn from(instance: Instance<'_>) -> Value {
        Value::Reference(instance.id())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Value {
        value.map_or(Value::Unset, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Value {
        items.into_iter().collect()
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Value {
        items.into_iter().collect()
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Value {
        Value::List(items.into_iter().map(Into::into).collect())
    }
}

/// The item that a logical is where an enumeration is wanted, and that a file has between full stops.
pub(crate) fn letter(value: Logical) -> &'static str {
    match value {
        Logical::False => "F",
        Logical::Unknown => "U",
        Logical::True => "T",
    }
}

//! Borrowed values, read from a model without allocating.

use std::fmt;

use express_dictionary::Tables;

use super::cell::{Cell, Chunk, Tag};
use super::{Instance, InstanceId, Model, Value};
use crate::{BitsRef, Logical, TypeInfo};

/// A value in a [`Model`]. It is what the file or the program put there, valid or not.
///
/// Two values are equal where Part 21 writes them alike: references compare by instance name, and
/// reals bit for bit.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ValueRef<'m> {
    /// No value: `$` in Part 21.
    Unset,
    /// The place of an attribute that a subtype derives: `*` in Part 21.
    Derived,
    /// An `INTEGER`.
    Integer(i64),
    /// A `REAL`.
    Real(f64),
    /// A `BOOLEAN` or a `LOGICAL`.
    Logical(Logical),
    /// A `STRING`, decoded.
    String(&'m str),
    /// A `BINARY`.
    Binary(BitsRef<'m>),
    /// An enumeration item, in upper case.
    Enumeration(&'m str),
    /// A reference to an instance, which may be missing.
    Reference(Reference<'m>),
    /// An `ARRAY`, `LIST`, `SET` or `BAG`.
    List(ListRef<'m>),
    /// A value in a select, with the defined type that it is of.
    Typed(TypedRef<'m>),
    /// One of Part 21 edition 3's other references, as written: `@12`, `#NAME`, `@NAME` or `<uri>`.
    External(&'m str),
}

impl<'m> ValueRef<'m> {
    #[inline]
    pub(crate) fn new(model: &'m Model, chunk: &'m Chunk, cell: Cell) -> ValueRef<'m> {
        match cell.tag() {
            Tag::Real => ValueRef::Real(cell.as_real()),
            Tag::Unset | Tag::Name | Tag::WideName => ValueRef::Unset,
            Tag::Derived => ValueRef::Derived,
            Tag::Integer | Tag::WideInteger => ValueRef::Integer(chunk.integer_of(cell)),
            Tag::Logical => ValueRef::Logical(cell.as_logical()),
            Tag::Reference => {
                ValueRef::Reference(Reference { model, index: cell.payload() as u32 })
            }
            Tag::String => ValueRef::String(chunk.text_of(cell)),
            Tag::Enumeration => ValueRef::Enumeration(chunk.text_of(cell)),
            Tag::Binary => ValueRef::Binary(BitsRef(chunk.text_of(cell))),
            Tag::External => ValueRef::External(chunk.text_of(cell)),
            Tag::List => ValueRef::List(ListRef { model, chunk, cells: chunk.items_of(cell) }),
            Tag::Typed => ValueRef::Typed(TypedRef { model, chunk, cell }),
        }
    }

    /// The value within any [`ValueRef::Typed`]. All the `as_` methods look there too.
    #[inline]
    pub fn untyped(mut self) -> ValueRef<'m> {
        while let ValueRef::Typed(typed) = self {
            self = typed.value();
        }
        self
    }

    /// Whether this is `$`.
    pub fn is_unset(self) -> bool {
        matches!(self, ValueRef::Unset)
    }

    /// The integer, if this is one or a whole real. Part 21 writes `3.` for an `INTEGER` that
    /// redeclares a `NUMBER`.
    pub fn as_integer(self) -> Option<i64> {
        match self.untyped() {
            ValueRef::Integer(value) => Some(value),
            ValueRef::Real(value) if value as i64 as f64 == value => Some(value as i64),
            _ => None,
        }
    }

    /// The number, if this is a real or an integer.
    #[inline]
    pub fn as_real(self) -> Option<f64> {
        match self.untyped() {
            ValueRef::Real(value) => Some(value),
            ValueRef::Integer(value) => Some(value as f64),
            _ => None,
        }
    }

    /// The logical, if this is one.
    #[inline]
    pub fn as_logical(self) -> Option<Logical> {
        if let ValueRef::Logical(value) = self.untyped() { Some(value) } else { None }
    }

    /// The truth value, if this is `TRUE` or `FALSE`.
    #[inline]
    pub fn as_bool(self) -> Option<bool> {
        self.as_logical()?.to_bool()
    }

    /// The string, if this is one.
    #[inline]
    pub fn as_str(self) -> Option<&'m str> {
        if let ValueRef::String(value) = self.untyped() { Some(value) } else { None }
    }

    /// The bits, if this is a binary.
    pub fn as_bits(self) -> Option<BitsRef<'m>> {
        if let ValueRef::Binary(value) = self.untyped() { Some(value) } else { None }
    }

    /// The item in upper case, if this is one of an enumeration.
    pub fn as_item(self) -> Option<&'m str> {
        if let ValueRef::Enumeration(value) = self.untyped() { Some(value) } else { None }
    }

    /// The instance, if this refers to one that exists.
    #[inline]
    pub fn as_instance(self) -> Option<Instance<'m>> {
        if let ValueRef::Reference(value) = self.untyped() { value.instance() } else { None }
    }

    /// The elements, if this is an aggregate.
    #[inline]
    pub fn as_list(self) -> Option<ListRef<'m>> {
        if let ValueRef::List(value) = self.untyped() { Some(value) } else { None }
    }

    /// An owned copy.
    pub fn to_value(self) -> Value {
        match self {
            ValueRef::Unset => Value::Unset,
            ValueRef::Derived => Value::Derived,
            ValueRef::Integer(value) => Value::Integer(value),
            ValueRef::Real(value) => Value::Real(value),
            ValueRef::Logical(value) => Value::Logical(value),
            ValueRef::String(value) => Value::String(value.into()),
            ValueRef::Binary(value) => Value::Binary(value.into()),
            ValueRef::Enumeration(item) => Value::Enumeration(item.into()),
            ValueRef::Reference(reference) => Value::Reference(reference.id()),
            ValueRef::List(list) => list.iter().map(ValueRef::to_value).collect(),
            ValueRef::Typed(typed) => match typed.defined_type() {
                Some(ty) => Value::Typed(ty.id(), Box::new(typed.value().to_value())),
                None => Value::named(typed.keyword(), typed.value().to_value()),
            },
            ValueRef::External(text) => Value::External(text.into()),
        }
    }
}

impl PartialEq for ValueRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        use ValueRef::*;
        match (*self, *other) {
            (Unset, Unset) | (Derived, Derived) => true,
            (Integer(a), Integer(b)) => a == b,
            (Real(a), Real(b)) => a.to_bits() == b.to_bits(),
            (Logical(a), Logical(b)) => a == b,
            (String(a), String(b))
            | (Enumeration(a), Enumeration(b))
            | (External(a), External(b)) => a == b,
            (Binary(a), Binary(b)) => a == b,
            (Reference(a), Reference(b)) => a.name() == b.name(),
            (List(a), List(b)) => a.iter().eq(b),
            (Typed(a), Typed(b)) => a.keyword() == b.keyword() && a.value() == b.value(),
            _ => false,
        }
    }
}

/// A reference from one instance to another.
#[derive(Clone, Copy)]
pub struct Reference<'m> {
    pub(crate) model: &'m Model,
    pub(crate) index: u32,
}

impl<'m> Reference<'m> {
    /// The instance, unless the reference dangles or leads to another file.
    #[inline]
    pub fn instance(self) -> Option<Instance<'m>> {
        self.model.at(self.index)
    }

    /// The id, which finds nothing if the reference dangles.
    #[inline]
    pub fn id(self) -> InstanceId {
        self.model.id_at(self.index)
    }

    /// The number after `#`.
    pub fn name(self) -> u64 {
        self.model.records[self.index as usize].name
    }
}

/// The elements of an aggregate, or the values of an instance.
#[derive(Clone, Copy)]
pub struct ListRef<'m> {
    pub(crate) model: &'m Model,
    pub(crate) chunk: &'m Chunk,
    pub(crate) cells: &'m [Cell],
}

impl<'m> ListRef<'m> {
    /// The number of elements.
    #[inline]
    pub fn len(self) -> usize {
        self.cells.len()
    }

    /// Whether there are no elements.
    pub fn is_empty(self) -> bool {
        self.cells.is_empty()
    }

    /// The element at `index`, counted from 0 whatever the schema's bounds.
    #[inline]
    pub fn get(self, index: usize) -> Option<ValueRef<'m>> {
        Some(ValueRef::new(self.model, self.chunk, *self.cells.get(index)?))
    }

    /// The elements in stored order.
    #[inline]
    pub fn iter(self) -> ListIter<'m> {
        ListIter(self)
    }
}

impl<'m> IntoIterator for ListRef<'m> {
    type Item = ValueRef<'m>;
    type IntoIter = ListIter<'m>;
    fn into_iter(self) -> ListIter<'m> {
        ListIter(self)
    }
}

/// The iterator of a [`ListRef`].
#[derive(Clone, Debug)]
pub struct ListIter<'m>(ListRef<'m>);

impl<'m> Iterator for ListIter<'m> {
    type Item = ValueRef<'m>;

    #[inline]
    fn next(&mut self) -> Option<ValueRef<'m>> {
        Some(ValueRef::new(self.0.model, self.0.chunk, *self.0.cells.split_off_first()?))
    }

    fn nth(&mut self, skipped: usize) -> Option<ValueRef<'m>> {
        self.0.cells = self.0.cells.get(skipped..).unwrap_or_default();
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

impl DoubleEndedIterator for ListIter<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        Some(ValueRef::new(self.0.model, self.0.chunk, *self.0.cells.split_off_last()?))
    }
}

impl ExactSizeIterator for ListIter<'_> {}

/// A value with the defined type that it is of: `LENGTH_MEASURE(2.5)` in Part 21.
#[derive(Clone, Copy)]
pub struct TypedRef<'m> {
    pub(crate) model: &'m Model,
    chunk: &'m Chunk,
    cell: Cell,
}

impl<'m> TypedRef<'m> {
    /// The type, unless the schema has none of that name.
    #[inline]
    pub fn defined_type(self) -> Option<TypeInfo<'m>> {
        let id = self.chunk.pair_of(self.cell).0.as_type()?;
        Some(self.model.dictionary().type_info(id))
    }

    /// The type's name as Part 21 writes it.
    pub fn keyword(self) -> &'m str {
        let ty = self.chunk.pair_of(self.cell).0;
        match ty.as_type() {
            Some(id) => self.model.dictionary().type_keyword(id),
            None => self.chunk.text_of(ty),
        }
    }

    /// The value.
    #[inline]
    pub fn value(self) -> ValueRef<'m> {
        ValueRef::new(self.model, self.chunk, self.chunk.pair_of(self.cell).1)
    }
}

impl fmt::Debug for Reference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.name())
    }
}

impl fmt::Debug for ListRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl fmt::Debug for TypedRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.keyword()).field(&self.value()).finish()
    }
}

//! The values that the machine computes with. All are cheap to clone, and copied when changed.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::rc::Rc;

use express_dictionary::code::Named;
use express_dictionary::type_id;
use rustc_hash::FxBuildHasher;

use super::aggregate::Aggregate;
use super::built::Built;
use crate::{Bits, Logical, TypeId};

/// How much of a string or a binary weighs as much as one element of an aggregate.
const BYTES_PER_VALUE: u64 = 16;
const BITS_PER_VALUE: u64 = 64;

/// The defined type that a value is of, if any. It matters to `TYPEOF` and to selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tag(u32);

impl Tag {
    const CHOSEN: u32 = 1 << 31;
    pub(crate) const NONE: Tag = Tag(!Tag::CHOSEN);

    pub(crate) fn of(id: TypeId) -> Tag {
        Tag(id.index() as u32)
    }

    pub(crate) fn id(self) -> Option<TypeId> {
        (self != Tag::NONE).then_some(type_id(self.0 & !Tag::CHOSEN))
    }

    /// For a value in a select, where its type is part of what it is.
    pub(crate) fn chosen(self) -> Tag {
        if self == Tag::NONE { self } else { Tag(self.0 | Tag::CHOSEN) }
    }

    pub(crate) fn is_chosen(self) -> bool {
        self.0 & Tag::CHOSEN != 0
    }
}

#[derive(Clone, Default)]
pub(crate) enum Value<'m> {
    /// `?`
    #[default]
    Unset,
    Integer(i64, Tag),
    Real(f64, Tag),
    Logical(Logical, Tag),
    /// A string of the model or the schema.
    Str(&'m str, Tag),
    /// An enumeration item, in upper case.
    Item(&'m str, Tag),
    /// A string from `TYPEOF` or `ROLESOF`. It equals each string that names the same.
    Name(Named),
    /// The index of a record that is an instance.
    Instance(u32),
    /// Stands for a path from any element of a query's source. It exists only in a trial, and the
    /// plain machine never has one as an operand.
    Probe(u32),
    /// A string that was computed.
    String(Rc<str>, Tag),
    Binary(Rc<Bits>, Tag),
    Built(Rc<Built<'m>>),
    Aggregate(Rc<Aggregate<'m>>, Tag),
}

impl<'m> Value<'m> {
    pub(crate) const UNKNOWN: Value<'m> = Value::Logical(Logical::Unknown, Tag::NONE);

    #[inline]
    pub(crate) fn integer(value: i64) -> Value<'m> {
        Value::Integer(value, Tag::NONE)
    }

    #[inline]
    pub(crate) fn count(count: usize) -> Value<'m> {
        Value::integer(count as i64)
    }

    #[inline]
    pub(crate) fn logical(value: impl Into<Logical>) -> Value<'m> {
        Value::Logical(value.into(), Tag::NONE)
    }

    pub(crate) fn string(text: &str) -> Value<'m> {
        Value::String(text.into(), Tag::NONE)
    }

    pub(crate) fn binary(bits: impl Iterator<Item = bool>) -> Value<'m> {
        Value::Binary(Rc::new(bits.collect()), Tag::NONE)
    }

    #[inline]
    pub(crate) fn is_unset(&self) -> bool {
        matches!(self, Value::Unset)
    }

    /// Whether it is `?`, or an aggregate with one at any depth.
    pub(crate) fn has_gaps(&self) -> bool {
        match self {
            Value::Aggregate(all, _) => all.items().iter().any(Value::has_gaps),
            _ => self.is_unset(),
        }
    }

    /// Whether it is a constructed entity, or an aggregate with one at any depth.
    pub(crate) fn has_built(&self) -> bool {
        match self {
            Value::Aggregate(all, _) => {
                all.bulk.nesting > 1 && all.items().iter().any(Value::has_built)
            }
            _ => matches!(self, Value::Built(_)),
        }
    }

    /// As an operand of a logical operator, for which `?` is `UNKNOWN`.
    #[inline]
    pub(crate) fn truth(&self) -> Logical {
        if let Value::Logical(value, _) = self { *value } else { Logical::Unknown }
    }

    #[inline]
    pub(crate) fn as_real(&self) -> Option<f64> {
        match *self {
            Value::Real(value, _) => Some(value),
            Value::Integer(value, _) => Some(value as f64),
            _ => None,
        }
    }

    /// An integer, or a real that is whole.
    #[inline]
    pub(crate) fn as_integer(&self) -> Option<i64> {
        match *self {
            Value::Integer(value, _) => Some(value),
            Value::Real(value, _) if value.fract() == 0.0 && value.abs() < i64::MAX as f64 => {
                Some(value as i64)
            }
            _ => None,
        }
    }

    /// A string other than a [`Value::Name`].
    #[inline]
    pub(crate) fn as_str(&self) -> Option<&str> {
        match self {
            Value::Str(text, _) => Some(text),
            Value::String(text, _) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn tag(&self) -> Tag {
        use Value::*;
        match self {
            Integer(_, tag) | Real(_, tag) | Logical(_, tag) | Str(_, tag) | Item(_, tag) => *tag,
            String(_, tag) | Binary(_, tag) | Aggregate(_, tag) => *tag,
            _ => Tag::NONE,
        }
    }

    #[inline]
    pub(crate) fn tagged(mut self, new: Tag) -> Value<'m> {
        use Value::*;
        match &mut self {
            Integer(_, tag) | Real(_, tag) | Logical(_, tag) | Str(_, tag) | Item(_, tag) => {
                *tag = new;
            }
            String(_, tag) | Binary(_, tag) | Aggregate(_, tag) => *tag = new,
            _ => {}
        }
        self
    }

    #[inline]
    pub(crate) fn bulk(&self) -> Bulk {
        match self {
            Value::Aggregate(aggregate, _) => aggregate.bulk,
            Value::Built(built) => built.bulk,
            Value::String(text, _) => {
                Bulk { size: text.len() as u64 / BYTES_PER_VALUE, nesting: 0 }
            }
            Value::Binary(bits, _) => Bulk { size: bits.len() as u64 / BITS_PER_VALUE, nesting: 0 },
            _ => Bulk::default(),
        }
    }

    /// Its size, divided among all that share it.
    pub(crate) fn own_share(&self) -> u64 {
        let sharers = match self {
            Value::Aggregate(all, _) => Rc::strong_count(all),
            Value::Built(built) => Rc::strong_count(built),
            Value::String(text, _) => Rc::strong_count(text),
            _ => 1,
        };
        self.bulk().size / sharers as u64
    }

    /// Equal for values that `:=:` finds equal, but for a string and the name that it spells.
    #[inline]
    pub(crate) fn fingerprint(&self) -> u64 {
        let hasher = FxBuildHasher;
        match self {
            Value::Instance(index) => hasher.hash_one(index),
            Value::Unset | Value::Probe(_) => 0,
            // 1 is the same as 1.0. A round number has zeros in its low bits, which the hasher needs.
            Value::Integer(value, _) => hasher.hash_one((*value as f64).to_bits().swap_bytes()),
            // Adding zero makes -0.0 positive.
            Value::Real(value, _) => hasher.hash_one((value + 0.0).to_bits().swap_bytes()),
            Value::Logical(value, _) => hasher.hash_one(value),
            Value::Str(text, _) | Value::Item(text, _) => hasher.hash_one(text),
            Value::String(text, _) => hasher.hash_one(&**text),
            Value::Name(name) => hasher.hash_one(name),
            Value::Binary(bits, _) => hasher.hash_one(bits),
            Value::Built(built) => hasher.hash_one(Rc::as_ptr(built)),
            Value::Aggregate(aggregate, _) => aggregate.fingerprint(),
        }
    }
}

/// How much a value holds, with what it shares counted each time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bulk {
    /// The elements and attribute values, at any depth.
    pub(crate) size: u64,
    pub(crate) nesting: u32,
}

impl Bulk {
    /// Of a value that holds `parts`.
    pub(crate) fn of(parts: &[Value<'_>]) -> Bulk {
        let mut bulk = Bulk { size: 0, nesting: 1 };
        for part in parts {
            bulk.add(part);
        }
        bulk
    }

    #[inline]
    pub(crate) fn add(&mut self, part: &Value<'_>) {
        let part = part.bulk();
        self.size = self.size.saturating_add(part.size).saturating_add(1);
        self.nesting = self.nesting.max(part.nesting + 1);
    }

    pub(crate) fn remove(&mut self, part: &Value<'_>) {
        self.size = self.size.saturating_sub(part.bulk().size.saturating_add(1));
    }
}

/// Scrambles a hash before it is added to others. The hasher only multiplies, so without the turn
/// the sum for `[1, 4]` would be that for `[2, 3]`.
pub(crate) fn mix(hash: u64) -> u64 {
    const TURN: u32 = 23;
    FxBuildHasher.hash_one(hash.rotate_left(TURN))
}

/// The order of an INTEGER and a REAL, exactly. Above 2^53, an integer may not survive a cast.
pub(crate) fn compare_numbers(integer: i64, real: f64) -> Option<Ordering> {
    // The cast keeps the order, so a difference after it is a true one. If there is none, the real
    // is a whole number of at most 2^63, which an `i128` holds.
    match (integer as f64).partial_cmp(&real)? {
        Ordering::Equal => Some(i128::from(integer).cmp(&(real as i128))),
        order => Some(order),
    }
}

//! Spells code as numbers without separators, in printable ASCII other than `"` and `\`.
//!
//! A number is any digits from [`MORE`], least significant first, and then one from [`LAST`]. So
//! the small numbers that most fields hold take one character.

use std::ops::Range;

use super::{Named, Reach, Simple, Spellings, Unit};
use crate::defs::{AggregateKind, AggregateType, Bound, Code, Definitions, Type, Width};
use crate::{AttributeId, EntityId, Logical, TypeId, entity_id, type_id};

/// The digits that end a number, and those that continue one.
const LAST: Range<u8> = b'#'..b'\\';
const MORE: Range<u8> = b']'..b'~' + 1;

/// Reads one line of the rules section.
pub(super) fn read<T: Field>(defs: &Definitions, line: &Range<usize>) -> Option<T> {
    T::get(&mut Reader { defs, rest: &defs.rules.as_bytes()[line.clone()] })
}

/// What is left of a line. Ids are checked as they are read, so the machine can index with them.
pub(super) struct Reader<'a> {
    defs: &'a Definitions,
    rest: &'a [u8],
}

/// What can be part of an image.
pub(super) trait Field: Sized {
    fn put(&self, out: &mut String);
    fn get(reader: &mut Reader<'_>) -> Option<Self>;
}

impl Field for u64 {
    fn put(&self, out: &mut String) {
        let (mut rest, last, more) = (*self, LAST.len() as u64, MORE.len() as u64);
        while rest >= last {
            out.push(char::from(MORE.start + ((rest - last) % more) as u8));
            rest = (rest - last) / more;
        }
        out.push(char::from(LAST.start + rest as u8));
    }

    fn get(reader: &mut Reader<'_>) -> Option<u64> {
        let end = reader.rest.iter().position(|digit| !MORE.contains(digit))?;
        let (digits, rest) = reader.rest.split_at(end + 1);
        reader.rest = rest;
        let last = u64::from(digits[end].checked_sub(LAST.start)?);
        digits[..end].iter().rev().try_fold(last, |number, digit| {
            let low = u64::from(digit - MORE.start) + LAST.len() as u64;
            number.checked_mul(MORE.len() as u64)?.checked_add(low)
        })
    }
}

/// Implements [`Field`] by way of another type.
macro_rules! by_way_of {
    ($($ty:ty as $other:ty: |$value:ident| $put:expr, |$read:pat_param, $defs:pat_param| $get:expr;)*) => {$(
        impl Field for $ty {
            fn put(&self, out: &mut String) {
                let $value = self;
                <$other>::put(&$put, out);
            }

            fn get(reader: &mut Reader<'_>) -> Option<Self> {
                let ($read, $defs) = (<$other>::get(reader)?, reader.defs);
                $get
            }
        }
    )*};
}

const LOGICALS: [Logical; 3] = [Logical::False, Logical::Unknown, Logical::True];
const KINDS: [AggregateKind; 5] = {
    use AggregateKind::*;
    [Array, List, Set, Bag, General]
};

by_way_of! {
    u32 as u64: |n| u64::from(*n), |n, _| n.try_into().ok();
    bool as u64: |b| u64::from(*b), |n, _| Some(n != 0);
    i64 as u64: |n| (n << 1 ^ n >> 63) as u64, |n, _| Some((n >> 1) as i64 ^ -((n & 1) as i64));
    // Round numbers end in zeros, which the reversal drops.
    f64 as u64: |x| x.to_bits().reverse_bits(), |n, _| Some(f64::from_bits(n.reverse_bits()));
    // The turn gives the letters of a qualified name one digit each.
    char as u32: |c| turn(u32::from(*c), 88), |n, _| char::from_u32(turn(n, 40));
    Box<str> as Box<[char]>: |text| text.chars().collect(), |all, _| Some(all.iter().collect());
    Logical as u32: |value| *value as u32, |n, _| LOGICALS.get(n as usize).copied();
    AggregateKind as u32: |kind| KINDS.iter().take_while(|&other| other != kind).count() as u32,
        |n, _| KINDS.get(n as usize).copied();
    Code as u32: |code| code.0, |n, _| Some(Code(n));
    EntityId as u32: |id| id.0, |n, defs| defs.entities.get(n as usize).map(|_| entity_id(n));
    TypeId as u32: |id| id.0, |n, defs| defs.types.get(n as usize).map(|_| type_id(n));
    AttributeId as (EntityId, u32): |id| (id.entity, id.index), |(entity, index), defs| {
        let attributes = &defs.entities[entity.index()].attributes;
        attributes.get(index as usize).map(|_| AttributeId { entity, index })
    };
    // A bound that is computed in an algorithm takes instructions of its own.
    Bound as Option<i64>: |bound| if let Bound::Fixed(n) = bound { Some(*n) } else { None },
        |n, _| Some(n.map_or(Bound::Unbounded, Bound::Fixed));
}

fn turn(character: u32, by: u32) -> u32 {
    if character < 128 { (character + by) % 128 } else { character }
}

impl<T: Field> Field for Box<T> {
    fn put(&self, out: &mut String) {
        T::put(self, out);
    }

    fn get(reader: &mut Reader<'_>) -> Option<Self> {
        T::get(reader).map(Box::new)
    }
}

impl<T: Field> Field for Box<[T]> {
    fn put(&self, out: &mut String) {
        (self.len() as u64).put(out);
        for item in self {
            item.put(out);
        }
    }

    fn get(reader: &mut Reader<'_>) -> Option<Self> {
        let mut items = Vec::new();
        for _ in 0..u64::get(reader)? {
            items.push(T::get(reader)?);
        }
        Some(items.into())
    }
}

impl<T: Field> Field for Option<T> {
    fn put(&self, out: &mut String) {
        self.is_some().put(out);
        if let Some(value) = self {
            value.put(out);
        }
    }

    fn get(reader: &mut Reader<'_>) -> Option<Self> {
        if bool::get(reader)? { T::get(reader).map(Some) } else { Some(None) }
    }
}

impl<A: Field, B: Field> Field for (A, B) {
    fn put(&self, out: &mut String) {
        self.0.put(out);
        self.1.put(out);
    }

    fn get(reader: &mut Reader<'_>) -> Option<Self> {
        Some((A::get(reader)?, B::get(reader)?))
    }
}

macro_rules! records {
    ($($ty:ident { $($field:ident),* })*) => {$(
        impl Field for $ty {
            fn put(&self, out: &mut String) {
                $(self.$field.put(out);)*
            }

            fn get(reader: &mut Reader<'_>) -> Option<Self> {
                Some($ty { $($field: Field::get(reader)?),* })
            }
        }
    )*};
}

records! {
    Width { bound, fixed }
    Reach { step, types, gathered, set }
    Unit { name, parameters, variables, slots, scope, pure, visited, ops }
    AggregateType { kind, lower, upper, unique, optional, element }
}

impl Field for Spellings {
    fn put(&self, out: &mut String) {
        self.schemas.put(out);
        for names in [&self.declared, &self.aliases, &self.renames] {
            names.put(out);
        }
    }

    fn get(reader: &mut Reader<'_>) -> Option<Self> {
        Some(Spellings {
            schemas: Field::get(reader)?,
            declared: Field::get(reader)?,
            aliases: Field::get(reader)?,
            // Version 1 ends here, but for any CR that a checkout has added.
            renames: match reader.rest.trim_ascii() {
                [] => Box::default(),
                _ => Field::get(reader)?,
            },
        })
    }
}

impl Field for Named {
    fn put(&self, out: &mut String) {
        match *self {
            Named::Entity(id) => (0u32, id).put(out),
            Named::Type(id) => (1u32, id).put(out),
            Named::Simple(simple) => (2u32, simple).put(out),
            Named::Role(id) => (3u32, id).put(out),
            Named::Renamed(at) => (4u32, at).put(out),
        }
    }

    fn get(reader: &mut Reader<'_>) -> Option<Self> {
        match u32::get(reader)? {
            0 => EntityId::get(reader).map(Named::Entity),
            1 => TypeId::get(reader).map(Named::Type),
            2 => Simple::get(reader).map(Named::Simple),
            3 => AttributeId::get(reader).map(Named::Role),
            4 => u32::get(reader).map(Named::Renamed),
            _ => None,
        }
    }
}

/// Only what an assignment acts on is kept. The types that it leaves alone all read back as one.
impl Field for Type {
    fn put(&self, out: &mut String) {
        match self {
            Type::Integer => 1u32.put(out),
            Type::Real => 2u32.put(out),
            Type::Defined(id) => (3u32, *id).put(out),
            Type::Aggregate(def) => {
                4u32.put(out);
                def.put(out);
            }
            Type::String(Some(width)) => (6u32, *width).put(out),
            Type::Binary(Some(width)) => (7u32, *width).put(out),
            Type::Generic => 0u32.put(out),
            _ => 5u32.put(out),
        }
    }

    fn get(reader: &mut Reader<'_>) -> Option<Self> {
        Some(match u32::get(reader)? {
            0 => Type::Generic,
            1 => Type::Integer,
            2 => Type::Real,
            3 => Type::Defined(TypeId::get(reader)?),
            4 => Type::Aggregate(Field::get(reader)?),
            6 => Type::String(Some(Field::get(reader)?)),
            7 => Type::Binary(Some(Field::get(reader)?)),
            _ => Type::GenericEntity,
        })
    }
}

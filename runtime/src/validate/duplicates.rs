//! Finds the elements that a SET or a UNIQUE aggregate holds twice.
//!
//! Elements are compared as `:=:` compares them: instances by identity, numbers by value, and
//! nested sets and bags whatever their order.

use express_dictionary::defs::{AggregateKind, Type};
use express_dictionary::{Base, TypeWalks};
use express_host::order;

use crate::model::cell::Tag;
use crate::{Dictionary, ListRef, Logical, ValueRef};

/// Up to this many references are compared pair by pair, with no allocation.
const FEW: usize = 12;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key<'m> {
    Integer(i64),
    Real(u64),
    Logical(Logical),
    Text(u8, &'m str),
    Instance(u32),
    List(Vec<Option<Key<'m>>>),
    Typed(&'m str, Box<Key<'m>>),
}

/// For each value that occurs more than once, the positions of its first two occurrences.
pub(super) fn duplicates(list: ListRef<'_>, element: &Type) -> Vec<(usize, usize)> {
    let cells = list.cells;
    let distinct = |at: usize| cells[at].is(Tag::Reference) && !cells[..at].contains(&cells[at]);
    if cells.len() < 2 || cells.len() <= FEW && (0..cells.len()).all(distinct) {
        return Vec::new();
    }
    let dictionary = list.model.dictionary();
    let base = dictionary.base(element);
    let keyed = list.iter().enumerate().filter_map(|(at, v)| Some((key(dictionary, v, base)?, at)));
    let mut keyed: Vec<(Key<'_>, usize)> = keyed.collect();
    keyed.sort_unstable();
    let runs = keyed.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1);
    let mut pairs: Vec<(usize, usize)> = runs.map(|run| (run[0].1, run[1].1)).collect();
    order::sort(&mut pairs);
    pairs
}

/// `None` for a value that is equal to none, as `?` is.
fn key<'m>(dictionary: &Dictionary, value: ValueRef<'m>, base: Base<'_>) -> Option<Key<'m>> {
    Some(match value {
        ValueRef::Unset | ValueRef::Derived => return None,
        ValueRef::Integer(value) => Key::Integer(value),
        ValueRef::Real(value) if value as i64 as f64 == value => Key::Integer(value as i64),
        ValueRef::Real(value) => Key::Real(value.to_bits()),
        ValueRef::Logical(value) => Key::Logical(value),
        ValueRef::String(text) => Key::Text(0, text),
        ValueRef::Enumeration(text) => Key::Text(1, text),
        ValueRef::Binary(bits) => Key::Text(2, bits.0),
        ValueRef::External(text) => Key::Text(3, text),
        ValueRef::Reference(reference) => Key::Instance(reference.index),
        ValueRef::Typed(typed) => {
            let base = typed.defined_type().map_or(base, |ty| dictionary.base_of(ty.id()));
            Key::Typed(typed.keyword(), Box::new(key(dictionary, typed.value(), base)?))
        }
        ValueRef::List(list) => {
            let (kind, element) = match base {
                Base::Plain(Type::Aggregate(def)) => (def.kind, dictionary.base(&def.element)),
                _ => (AggregateKind::List, base),
            };
            let mut keys: Vec<_> = list.iter().map(|item| key(dictionary, item, element)).collect();
            if matches!(kind, AggregateKind::Set | AggregateKind::Bag) {
                order::sort(&mut keys);
            }
            Key::List(keys)
        }
    })
}

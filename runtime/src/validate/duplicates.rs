//! Finds the elements that a SET or a UNIQUE aggregate holds twice.
//!
//! Elements are compared as `:=:` compares them: instances by identity, numbers by value,
//! nested sets and bags whatever their order, and members of a select only if their types are related.

use express_dictionary::defs::{AggregateKind, Type};
use express_dictionary::{Base, TypeWalks};
use express_host::order;

use crate::model::cell::Tag;
use crate::{Dictionary, ListRef, Logical, TypeId, ValueRef};

/// Up to this many references are compared pair by pair, with no allocation.
const FEW: usize = 12;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key<'m> {
    Integer(i64),
    Real(u64),
    Logical(Logical),
    Text(u8, &'m str),
    Instance(u32),
    List(Vec<Key<'m>>),
}

/// A value: equal keys are the same unless the types of their keywords keep them apart.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Keyed<'m> {
    key: Key<'m>,
    /// In the order of the parts of `key`.
    types: Vec<TypeId>,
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
    let mut keyed: Vec<(Keyed<'_>, usize)> = keyed.collect();
    keyed.sort_unstable_by(|a, b| (&a.0.key, a.1).cmp(&(&b.0.key, b.1)));
    let mut pairs = Vec::new();
    for run in keyed.chunk_by(|a, b| a.0.key == b.0.key).filter(|run| run.len() > 1) {
        // The values that differ from all before them, and whether each has been reported.
        let mut firsts: Vec<(&Keyed<'_>, usize, bool)> = Vec::new();
        for (value, at) in run {
            let is_same = |first: &Keyed<'_>| {
                first.types.iter().zip(&value.types).all(|(&a, &b)| dictionary.are_related(a, b))
            };
            match firsts.iter_mut().find(|first| is_same(first.0)) {
                None => firsts.push((value, *at, false)),
                Some((_, _, true)) => {}
                Some((_, first, is_reported)) => {
                    *is_reported = true;
                    pairs.push((*first, *at));
                }
            }
        }
    }
    order::sort(&mut pairs);
    pairs
}

/// `None` for a value that is equal to none, as one with `?` in it is.
fn key<'m>(dictionary: &Dictionary, value: ValueRef<'m>, base: Base<'_>) -> Option<Keyed<'m>> {
    let mut types = Vec::new();
    let key = match value {
        ValueRef::Unset | ValueRef::Derived => return None,
        ValueRef::Integer(value) => Key::Integer(value),
        ValueRef::Real(value) if value.fract() == 0.0 && value.abs() < i64::MAX as f64 => {
            Key::Integer(value as i64)
        }
        ValueRef::Real(value) => Key::Real(value.to_bits()),
        ValueRef::Logical(value) => Key::Logical(value),
        ValueRef::String(text) => Key::Text(0, text),
        ValueRef::Enumeration(text) => Key::Text(1, text),
        ValueRef::Binary(bits) => Key::Text(2, bits.0),
        ValueRef::External(text) => Key::Text(3, text),
        ValueRef::Reference(reference) => Key::Instance(reference.index),
        ValueRef::Typed(typed) => {
            let ty = typed.defined_type()?.id();
            let mut inner = key(dictionary, typed.value(), dictionary.base_of(ty))?;
            // The keyword of a renamed select says nothing of which member follows.
            if !matches!(typed.value(), ValueRef::Typed(_) | ValueRef::Reference(_)) {
                inner.types.insert(0, ty);
            }
            return Some(inner);
        }
        ValueRef::List(list) => {
            let (kind, element) = match base {
                Base::Plain(Type::Aggregate(def)) => (def.kind, dictionary.base(&def.element)),
                _ => (AggregateKind::List, base),
            };
            let keys = list.iter().map(|item| key(dictionary, item, element));
            let mut keys: Vec<Keyed<'m>> = keys.collect::<Option<_>>()?;
            if matches!(kind, AggregateKind::Set | AggregateKind::Bag) {
                order::sort(&mut keys);
            }
            types.extend(keys.iter().flat_map(|part| &part.types));
            Key::List(keys.into_iter().map(|part| part.key).collect())
        }
    };
    Some(Keyed { key, types })
}

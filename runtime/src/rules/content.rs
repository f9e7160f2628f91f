//! Numbers small instances by what they store, for the memo. A dear call that
//! [sees only that](super::observe) of its arguments has one result for all with the same numbers.

use express_dictionary::defs::{Bound, Code, Type};
use express_dictionary::{Base, Tables, TypeWalks};
use rustc_hash::FxHashMap;

use super::machine::Machine;
use crate::{Instance, ValueRef};

/// A call of fewer steps is not worth the numbering.
pub(super) const DEAR: i64 = 100;
/// The most words that an instance may take, and so about the most values.
const WORDS: usize = 24;

/// Trying by content costs a little if it fails, and saves a whole call if not. So a unit gets some
/// tries, earns more with each success, and is left alone once it has none.
const FIRST_TRIES: u16 = 32;
const TRIES_PER_HIT: u16 = 6;

#[derive(Default)]
pub(super) struct Contents {
    numbers: FxHashMap<Box<[u64]>, u32>,
    words: Vec<u64>,
    /// By unit. `None` until it has had a dear call.
    tries: Vec<Option<u16>>,
}

impl Contents {
    pub(super) fn note_dear_call(&mut self, Code(unit): Code) {
        self.tries.resize(self.tries.len().max(unit as usize + 1), None);
        self.tries[unit as usize].get_or_insert(FIRST_TRIES);
    }

    /// Uses up one of a unit's tries, if it has any.
    #[inline]
    pub(super) fn take_try(&mut self, Code(unit): Code) -> bool {
        let Some(Some(tries @ 1..)) = self.tries.get_mut(unit as usize) else { return false };
        *tries -= 1;
        true
    }

    pub(super) fn note_hit(&mut self, Code(unit): Code) {
        if let Some(Some(tries)) = self.tries.get_mut(unit as usize) {
            *tries = tries.saturating_add(TRIES_PER_HIT);
        }
    }
}

impl Machine<'_> {
    /// The same for two instances only if they have one shape, and no read can tell their values apart.
    pub(super) fn content(&mut self, index: u32) -> Option<u32> {
        let (instance, dictionary) = (Instance { model: self.model, index }, self.dictionary);
        let Contents { numbers, words, .. } = &mut self.caches.contents;
        words.clear();
        words.push(instance.record().shape.into());
        for (at, slot) in (0..).zip(instance.layout().slots()) {
            if self.doubts.is_some_and(|doubts| doubts.values.contains(&(index, at))) {
                return None;
            }
            let value = instance.slot(at as usize);
            // An aggregate remembers its holder, which a computed bound could look into.
            if let (Some(list), Base::Plain(Type::Aggregate(def))) =
                (value.as_list(), dictionary.base(&dictionary.attribute_def(slot.latest()).ty))
                && ![def.lower, def.upper].iter().any(|bound| matches!(bound, Bound::Computed(_)))
            {
                words.extend([LIST, list.len() as u64]);
                list.into_iter().try_for_each(|item| spell(item, words))?;
            } else {
                spell(value, words)?;
            }
        }
        let next = numbers.len() as u32;
        Some(
            numbers
                .get(&words[..])
                .copied()
                .unwrap_or_else(|| *numbers.entry(words[..].into()).or_insert(next)),
        )
    }
}

/// The word that starts a list. Those of the other kinds of value follow.
const LIST: u64 = 0;

/// Adds the kind of a simple value, and the value. `None` for any other, or if there is no room.
fn spell(value: ValueRef<'_>, words: &mut Vec<u64>) -> Option<()> {
    let (kind, word, text) = match value {
        ValueRef::Unset | ValueRef::Derived => (1, 0, ""),
        ValueRef::Integer(number) => (2, number as u64, ""),
        ValueRef::Real(number) => (3, number.to_bits(), ""),
        ValueRef::Logical(truth) => (4, truth as u64, ""),
        ValueRef::String(text) => (5, text.len() as u64, text),
        ValueRef::Enumeration(text) => (6, text.len() as u64, text),
        ValueRef::Reference(to) if to.instance().is_some() => (7, to.index.into(), ""),
        _ => return None,
    };
    words.extend([kind, word]);
    let pieces = text.as_bytes().chunks(size_of::<u64>()).take(WORDS);
    words.extend(
        pieces.map(|bytes| bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte))),
    );
    (words.len() <= WORDS).then_some(())
}

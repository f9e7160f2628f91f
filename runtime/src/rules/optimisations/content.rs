//! Numbers instances by what a unit reads of them, for the memo. An expensive call that
//! [sees only that](super::observe) of its arguments has one result for all with the same numbers.

use express_dictionary::defs::{Bound, Code, Type};
use express_dictionary::{Base, Tables, TypeWalks};
use rustc_hash::FxHashMap;

use super::memo::Key;
use super::observe::Slots;
use crate::rules::machine::Machine;
use crate::rules::values::{Aggregate, Value};
use crate::{Instance, ValueRef};

/// A call of fewer steps is not worth the numbering.
pub(super) const EXPENSIVE: i64 = 100;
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
    /// By unit. `None` until it has had an expensive call.
    tries: Vec<Option<u16>>,
    /// By unit, the slots that any of its observed calls has read.
    slots: FxHashMap<Code, Slots>,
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

    pub(super) fn note_slots(&mut self, code: Code, slots: Slots) {
        *self.slots.entry(code).or_default() |= slots;
    }

    /// The key of all calls whose instances are like this one's in what the unit is known to read.
    pub(super) fn key_like(&mut self, machine: &Machine<'_>, key: Key) -> Option<Key> {
        let slots = self.slots.get(&key.code()).copied().unwrap_or(0);
        key.by_content(|index| self.of_instance(machine, index, slots))
    }

    /// The same for two instances only if they have one shape, and no read can tell their values in
    /// these `slots` apart. The slots are part of it, so a result that was kept while fewer were
    /// known is not found again.
    fn of_instance(&mut self, machine: &Machine<'_>, index: u32, slots: Slots) -> Option<u32> {
        let (instance, dictionary) =
            (Instance { model: machine.model(), index }, machine.dictionary());
        let words = &mut self.words;
        words.clear();
        words.extend([instance.record().shape.into(), slots]);
        let all = (0..Slots::BITS).zip(instance.layout().slots());
        for (at, slot) in all.filter(|(at, _)| slots >> at & 1 == 1) {
            if machine.is_faulty(index, at) {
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
        Some(self.number())
    }

    /// The same for two small aggregates only if they have the same instances, and are alike in all else.
    pub(super) fn of_instances(&mut self, all: &Aggregate<'_>) -> Option<u32> {
        // No shape has this number, so an aggregate and an instance never have the same words.
        const AGGREGATE: u64 = u64::MAX;
        if all.len() > WORDS {
            return None;
        }
        self.words.clear();
        self.words.extend([
            AGGREGATE,
            all.kind as u64,
            all.first as u64,
            all.declared.map_or(0, |def| std::ptr::from_ref(def).addr() as u64),
            all.holder.map_or(u64::MAX, u64::from),
            all.was_set.into(),
            all.is_filtered.into(),
        ]);
        for item in all.items() {
            let Value::Instance(index) = item else { return None };
            self.words.push((*index).into());
        }
        Some(self.number())
    }

    fn number(&mut self) -> u32 {
        if let Some(&known) = self.numbers.get(&self.words[..]) {
            return known;
        }
        let next = self.numbers.len() as u32;
        self.numbers.insert(self.words[..].into(), next);
        next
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

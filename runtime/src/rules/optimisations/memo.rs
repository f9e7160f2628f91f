//! Remembers the results of calls that were costly and whose arguments are instances or small.
//!
//! A function that hands down a set of [visited](express_dictionary::code::Unit::visited) instances is remembered
//! without that set, but with its *trail*: the instances that it looked for there in vain. The result
//! holds for any other set that has none of them.

use std::rc::Rc;

use express_dictionary::code::Unit;
use express_dictionary::defs::Code;
use rustc_hash::FxHashMap;

use crate::rules::machine::Doubt;
use crate::rules::values::{Aggregate, Tag, Value};

/// A call that takes fewer steps is made again.
const CHEAP: i64 = 32;
/// Once results with this many values have been added, all but the most expensive are dropped.
const CAPACITY: u64 = 1 << 18;
/// The steps for each of its values that make a result one of the most expensive.
const EXPENSIVE: u64 = 2_000;

/// What an entry weighs beside its value, and how many of a trail's instances weigh as much as one
/// value.
const ENTRY_SIZE: u64 = 4;
const TRAIL_PER_VALUE: u64 = 4;

/// The most arguments of a call that is remembered.
pub(super) const ARGUMENTS: usize = 3;
/// The bits of an argument's word that hold its [`Kind`], and those that hold a string's length.
const KIND_BITS: u32 = 4;
const LENGTH_BITS: u32 = 8;
/// The size of the filter in [`Memo::units`].
const FILTER_WORDS: usize = 8;

/// What an argument is. None is 0, which is the word of an argument that the unit does not have.
#[derive(Clone, Copy)]
enum Kind {
    Instance = 1,
    Unset,
    Integer,
    Logical,
    Empty,
    Text,
    /// Any visited set: the trail decides whether a result holds for it.
    Visited,
    /// Any instance with this [content](super::content).
    Content,
    /// A small aggregate of these very instances.
    Instances,
}

/// A unit, and a word for each argument that says exactly which value it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    code: Code,
    /// The low bits of each are its [`Kind`], and the others say which value of that kind.
    words: [u64; ARGUMENTS],
}

impl Key {
    /// `None` if an argument does not fit in a word. `number` gives one for an aggregate, if it can.
    #[inline]
    pub(super) fn new(
        code: Code,
        unit: &Unit,
        arguments: &[Value<'_>],
        mut number: impl FnMut(&Aggregate<'_>) -> Option<u32>,
    ) -> Option<Key> {
        let mut words = [0; ARGUMENTS];
        let used = words.get_mut(..arguments.len())?;
        for (at, (word, argument)) in (0..).zip(used.iter_mut().zip(arguments)) {
            let (kind, content): (Kind, u64) = match argument {
                Value::Aggregate(..) if unit.visited == Some(at) => (Kind::Visited, 0),
                Value::Instance(index) => (Kind::Instance, u64::from(*index)),
                Value::Unset => (Kind::Unset, 0),
                Value::Integer(value, Tag::NONE) => {
                    (Kind::Integer, u32::try_from(*value).ok()?.into())
                }
                Value::Logical(value, Tag::NONE) => (Kind::Logical, *value as u64),
                Value::Aggregate(all, Tag::NONE)
                    if all.len() == 0 && all.first == 1 && all.declared.is_none() =>
                {
                    (Kind::Empty, all.kind as u64)
                }
                // A walk that goes on from a set of instances can come to one set in many ways.
                Value::Aggregate(all, Tag::NONE) if unit.visited.is_some() => {
                    (Kind::Instances, number(all)?.into())
                }
                // Such text outlives the machine, so its address and length stand for it.
                Value::Str(text, Tag::NONE) => {
                    let (address, length) = (text.as_ptr() as u64, text.len() as u64);
                    if address.leading_zeros() < KIND_BITS + LENGTH_BITS
                        || length >> LENGTH_BITS != 0
                    {
                        return None;
                    }
                    (Kind::Text, address << LENGTH_BITS | length)
                }
                _ => return None,
            };
            *word = content << KIND_BITS | kind as u64;
        }
        Some(Key { code, words })
    }

    /// The key of all calls whose instances have the contents of this one's.
    pub(super) fn by_content(mut self, mut content: impl FnMut(u32) -> Option<u32>) -> Option<Key> {
        for word in self.words.iter_mut().filter(|word| is_instance(**word)) {
            let instance = (*word >> KIND_BITS) as u32;
            *word = u64::from(content(instance)?) << KIND_BITS | Kind::Content as u64;
        }
        Some(self)
    }

    #[inline]
    pub(super) fn has_instances(&self) -> bool {
        self.words.iter().any(|&word| is_instance(word))
    }

    pub(super) fn code(&self) -> Code {
        self.code
    }

    #[inline]
    fn has_arguments(&self) -> bool {
        self.words[0] != 0
    }

    /// The unit's word and bit in [`Memo::units`].
    #[inline]
    fn filter_bit(&self) -> (usize, u64) {
        let Code(unit) = self.code;
        ((unit / u64::BITS) as usize % FILTER_WORDS, 1 << (unit % u64::BITS))
    }
}

#[inline]
fn is_instance(word: u64) -> bool {
    word % (1 << KIND_BITS) == Kind::Instance as u64
}

#[derive(Clone)]
pub(super) struct Remembered<'m> {
    pub(super) value: Value<'m>,
    /// Whether the call constructed instances in it, of which each call has [its own](super::fresh).
    pub(super) is_constructed: bool,
    pub(super) doubt: Option<Doubt>,
    /// Sorted.
    pub(super) trail: Option<Rc<[u32]>>,
    /// The steps that it took.
    pub(super) cost: u64,
}

impl Remembered<'_> {
    fn size(&self) -> u64 {
        let trail = self.trail.as_ref().map_or(0, |trail| trail.len() as u64);
        self.value.bulk().size + ENTRY_SIZE + trail / TRAIL_PER_VALUE
    }

    /// Whether it is also the result for this set of visited instances.
    #[inline]
    pub(super) fn holds_for(&self, visited: Option<&Value<'_>>) -> bool {
        let (Some(trail), Some(Value::Aggregate(visited, _))) = (&self.trail, visited) else {
            return true;
        };
        visited.items().iter().all(
            |item| matches!(item, Value::Instance(index) if trail.binary_search(index).is_err()),
        )
    }
}

#[derive(Default)]
pub(super) struct Memo<'m> {
    /// Of units without parameters. These stay: each is a query over a whole population.
    hoisted: FxHashMap<Code, Remembered<'m>>,
    results: FxHashMap<Key, Remembered<'m>>,
    /// The size of those added since the last were dropped.
    held: u64,
    /// A bit for each unit that may have results, which spares cheap functions the lookup.
    units: [u64; FILTER_WORDS],
}

impl<'m> Memo<'m> {
    #[inline]
    pub(super) fn may_have(&self, key: &Key) -> bool {
        let (word, bit) = key.filter_bit();
        !key.has_arguments() || self.units[word] & bit != 0
    }

    #[inline]
    pub(super) fn get(&self, key: &Key) -> Option<&Remembered<'m>> {
        if key.has_arguments() { self.results.get(key) } else { self.hoisted.get(&key.code) }
    }

    #[inline]
    pub(super) fn wants(key: &Key, cost: i64) -> bool {
        !key.has_arguments() || cost >= CHEAP
    }

    pub(super) fn insert(&mut self, key: Key, result: Remembered<'m>) {
        if !key.has_arguments() {
            self.hoisted.insert(key.code, result);
            return;
        }
        // Waiting until as much again has been added keeps the dropping linear in all.
        if self.held > CAPACITY.max(self.results.len() as u64 * 2) {
            self.results.retain(|_, result| result.cost / result.size() >= EXPENSIVE);
            self.held = 0;
        }
        self.held += result.size();
        let (word, bit) = key.filter_bit();
        self.units[word] |= bit;
        self.results.insert(key, result);
    }
}

//! Remembers the results of calls that were costly and whose arguments are instances or small.
//!
//! A function that hands down a set of [visited](express_dictionary::code::Unit::visited) instances is remembered
//! without that set, but with its *trail*: the instances that it looked for there in vain. The result
//! holds for any other set that has none of them.

use std::rc::Rc;

use express_dictionary::code::Unit;
use express_dictionary::defs::Code;
use rustc_hash::FxHashMap;

use super::machine::Doubt;
use super::value::{Tag, Value};

/// A call that takes fewer steps is made again.
const CHEAP: i64 = 32;
/// Once results with this many values have been added, all but the dearest are dropped.
const CAPACITY: u64 = 1 << 18;
/// The steps for each of its values that make a result one of the dearest.
const DEAR: u64 = 2_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key(Code, [u64; 3]);

impl Key {
    #[inline]
    pub(super) fn new(code: Code, unit: &Unit, arguments: &[Value<'_>]) -> Option<Key> {
        let mut words = [0; 3];
        for (at, (word, argument)) in
            (0..).zip(words.get_mut(..arguments.len())?.iter_mut().zip(arguments))
        {
            let (kind, content): (u64, u64) = match argument {
                Value::Aggregate(..) if unit.visited == Some(at) => (7, 0),
                Value::Instance(index) => (1, u64::from(*index)),
                Value::Unset => (2, 0),
                Value::Integer(value, Tag::NONE) => (3, u32::try_from(*value).ok()?.into()),
                Value::Logical(value, Tag::NONE) => (4, *value as u64),
                Value::Aggregate(all, Tag::NONE) if all.len() == 0 && all.declared.is_none() => {
                    (5, all.kind as u64)
                }
                // Such text outlives the machine, so its address stands for it.
                Value::Str(text, Tag::NONE) if text.len() < 256 => {
                    let address = text.as_ptr() as u64;
                    (address >> 52 == 0).then_some((6, address << 8 | text.len() as u64))?
                }
                _ => return None,
            };
            *word = content << 4 | kind;
        }
        Some(Key(code, words))
    }
}

#[derive(Clone)]
pub(super) struct Remembered<'m> {
    pub(super) value: Value<'m>,
    pub(super) doubt: Option<Doubt>,
    /// Sorted.
    pub(super) trail: Option<Rc<[u32]>>,
    /// The steps that it took.
    pub(super) cost: u64,
}

impl Remembered<'_> {
    fn size(&self) -> u64 {
        self.value.bulk().size + 4 + self.trail.as_ref().map_or(0, |trail| trail.len() as u64 / 4)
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
    /// Of units without parameters. These stay: a constant is the same instance each time.
    constants: FxHashMap<Code, Remembered<'m>>,
    results: FxHashMap<Key, Remembered<'m>>,
    /// The size of those added since the last were dropped.
    held: u64,
    /// A bit for each unit that may have results, which spares cheap functions the lookup.
    units: [u64; 8],
}

impl<'m> Memo<'m> {
    #[inline]
    pub(super) fn get(&self, key: &Key) -> Option<&Remembered<'m>> {
        match key.1[0] {
            0 => self.constants.get(&key.0),
            _ if self.units[key.0.0 as usize / 64 % 8] >> (key.0.0 % 64) & 1 == 0 => None,
            _ => self.results.get(key),
        }
    }

    #[inline]
    pub(super) fn wants(key: &Key, cost: i64) -> bool {
        key.1[0] == 0 || cost >= CHEAP
    }

    pub(super) fn insert(&mut self, key: Key, result: Remembered<'m>) {
        if key.1[0] == 0 {
            self.constants.insert(key.0, result);
            return;
        }
        if self.held > CAPACITY.max(self.results.len() as u64 * 2) {
            self.results.retain(|_, result| result.cost / result.size() >= DEAR);
            self.held = 0;
        }
        self.held += result.size();
        self.units[key.0.0 as usize / 64 % 8] |= 1 << (key.0.0 % 64);
        self.results.insert(key, result);
    }
}

//! Keeps values that were worked out from a model, so that they can be borrowed like stored ones.
//! The model drops them at its next change, which no borrow outlives.

use std::sync::{Mutex, OnceLock, PoisonError};

use express_dictionary::{AttributeId, Dictionary, Tables};
use rustc_hash::FxHashMap;

use super::cell::{Cell, Chunk};
use super::{Model, ValueRef};

/// What a value is the value of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    /// In the record at this index.
    Attribute(u32, AttributeId),
    Constant(usize),
    /// An empty model of the bindings with this stamp.
    Bindings(u32),
}

pub(crate) struct Entry {
    pub(crate) chunk: Chunk,
    pub(crate) cell: Cell,
    /// The model that its references lead into, if not the one that keeps it.
    pub(crate) side: Option<Box<Model>>,
}

/// Entries are added through a shared borrow, so they must never move. They are numbered from 1,
/// and run `n` holds the `2^n` from number `2^n` on.
#[derive(Default)]
pub(super) struct Computed {
    numbers: Mutex<FxHashMap<Key, usize>>,
    runs: [OnceLock<Box<[OnceLock<Entry>]>>; u32::BITS as usize],
    cell_count: OnceLock<u64>,
}

impl Computed {
    fn place(&self, key: Key) -> &OnceLock<Entry> {
        let mut numbers = self.numbers.lock().unwrap_or_else(PoisonError::into_inner);
        let count = numbers.len();
        let number = *numbers.entry(key).or_insert(count + 1);
        let run = number.ilog2() as usize;
        &self.runs[run].get_or_init(|| (0..1 << run).map(|_| OnceLock::new()).collect())
            [number - (1 << run)]
    }
}

impl Model {
    /// The value that is kept under `key`, once `compute` has given it.
    pub(crate) fn computed<E>(
        &self,
        key: Key,
        compute: impl FnOnce() -> Result<Entry, E>,
    ) -> Result<ValueRef<'_>, E> {
        let place = self.computed.get_or_init(Box::default).place(key);
        let entry = match place.get() {
            Some(entry) => entry,
            None => {
                let entry = compute()?;
                place.get_or_init(|| entry)
            }
        };
        Ok(ValueRef::new(entry.side.as_deref().unwrap_or(self), &entry.chunk, entry.cell))
    }

    /// An empty model of the schema of `bindings`, to evaluate a constant that this one's lacks.
    pub(crate) fn empty_model_of(&self, bindings: &Dictionary) -> &Model {
        let key = Key::Bindings(bindings.stamp().0);
        let entry = self.computed.get_or_init(Box::default).place(key).get_or_init(|| Entry {
            chunk: Chunk::default(),
            cell: Cell::UNSET,
            side: Some(Box::new(Model::new(bindings))),
        });
        entry.side.as_deref().unwrap_or(self)
    }

    /// How many values it stores, at any depth.
    pub(crate) fn cell_count(&self) -> u64 {
        let count = || self.chunks.iter().map(|chunk| chunk.cells.len() as u64).sum();
        *self.computed.get_or_init(Box::default).cell_count.get_or_init(count)
    }
}

//! What the store keeps for each instance name, and how a name leads to it.

use rustc_hash::FxHashMap;

/// What stands behind an instance name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// An instance with one value for each slot of its layout.
    Regular,
    /// An instance that does not fit the schema's entities. Its slots hold what could be made of
    /// it. The cell after them lists its parts as written, each a keyword with a list.
    Irregular,
    /// A record that could not be parsed. Its slots are unset, and the cell after them is its text.
    Broken,
    /// A name that a file refers to and never defines.
    Undefined,
    Removed,
    /// A name that waits for its instance.
    Reserved,
    /// Stands for an id from another model.
    Foreign,
    /// A name that the file's REFERENCE section defines.
    External,
}

/// One instance name, with its instance if it has one. Records are never moved or reused.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub(crate) name: u64,
    /// 0 where it does not come from a file.
    pub(crate) line: u32,
    /// An entity's index or, beyond those, an index into the model's combinations.
    pub(crate) shape: u32,
    /// Where the slots start in the chunk.
    pub(crate) offset: u32,
    /// Three bytes keep a record to 24.
    chunk: [u8; 3],
    pub(crate) state: State,
}

impl Record {
    #[inline]
    pub(crate) fn new(name: u64, state: State) -> Record {
        Record { name, line: 0, shape: 0, offset: 0, chunk: [0; 3], state }
    }

    #[inline]
    pub(crate) fn chunk(&self) -> usize {
        u32::from_le_bytes([self.chunk[0], self.chunk[1], self.chunk[2], 0]) as usize
    }

    #[inline]
    pub(crate) fn set_chunk(&mut self, chunk: usize) {
        let [a, b, c, _] = (chunk as u32).to_le_bytes();
        self.chunk = [a, b, c];
    }

    #[inline]
    pub(crate) fn is_instance(&self) -> bool {
        matches!(self.state, State::Regular | State::Irregular | State::Broken)
    }
}

/// Finds a record by its instance name: in a table while names stay dense, else by hashing.
#[derive(Clone, Debug, Default)]
pub(crate) struct NameIndex {
    /// One more than the record's index, or 0.
    dense: Vec<u32>,
    sparse: FxHashMap<u64, u32>,
    count: u64,
    /// The greatest name so far, or the last one made up since names ran out at the top.
    last: u64,
}

impl NameIndex {
    #[inline]
    pub(crate) fn get(&self, name: u64) -> Option<u32> {
        match usize::try_from(name).ok().and_then(|name| self.dense.get(name)) {
            Some(&entry) if entry != 0 => Some(entry - 1),
            _ => self.sparse.get(&name).copied(),
        }
    }

    /// Enters a name that is not yet here.
    #[inline]
    pub(crate) fn insert(&mut self, name: u64, index: u32) {
        self.count += 1;
        self.last = self.last.max(name);
        if name >= self.dense.len() as u64 {
            if name > self.count * 16 + (1 << 16) {
                self.sparse.insert(name, index);
                return;
            }
            self.dense.resize(name as usize + 1024, 0);
        }
        self.dense[name as usize] = index + 1;
    }

    /// A name that nothing has had.
    pub(crate) fn unused(&mut self) -> u64 {
        loop {
            self.last = self.last.checked_add(1).unwrap_or(1);
            if self.get(self.last).is_none() {
                return self.last;
            }
        }
    }
}

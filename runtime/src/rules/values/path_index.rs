//! An index of an aggregate's elements by what a path from each leads to. It lives and dies with its
//! aggregate, and is made and used by the probes.

use express_dictionary::code::Op;
use express_dictionary::defs::AggregateKind;
use rustc_hash::FxHashMap;

/// What the elements are looked up by.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum By {
    Identity,
    Value,
    /// The identity of each element of the aggregate at the path's end.
    Member,
}

/// Stands for some of the elements.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum PathKey {
    /// Those whose path leads to this digest.
    Digest(u64),
    /// Those that the index cannot speak for.
    Unknown,
    /// Those whose path reads a faulty value. They are tried so that the run meets that doubt.
    Doubtful,
}

pub(crate) struct PathIndex<'m> {
    /// The qualifiers.
    pub(crate) path: Vec<&'m Op>,
    pub(crate) by: By,
    pub(crate) positions: FxHashMap<PathKey, Vec<u32>>,
    /// The kind of the aggregates that the index speaks for.
    pub(crate) kind: Option<AggregateKind>,
}

impl PathIndex<'_> {
    pub(crate) fn find(&self, key: PathKey) -> &[u32] {
        self.positions.get(&key).map_or(&[], Vec::as_slice)
    }
}

//! The ids of instances, and the stamps that keep one model from taking those of another.

use std::sync::atomic::{AtomicU32, Ordering};

/// Names an instance of one [`Model`](crate::Model).
///
/// An id never comes to mean another instance. After its instance is removed, and in any other
/// model, it finds nothing. A clone of a model knows the ids given out before it was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId {
    pub(crate) index: u32,
    pub(crate) stamp: u32,
}

impl InstanceId {
    /// An id that no model knows.
    pub(crate) const NONE: InstanceId = InstanceId { index: u32::MAX, stamp: 0 };
}

/// Which model gave out the id of each record: this one, or one that it was cloned from.
#[derive(Debug)]
pub(crate) struct Stamps {
    /// The stamp of the records from `own_from` on.
    own: u32,
    own_from: u32,
    /// The end of each earlier run of records, with its stamp.
    inherited: Vec<(u32, u32)>,
}

impl Stamps {
    pub(crate) fn new() -> Stamps {
        static NEXT: AtomicU32 = AtomicU32::new(1);
        Stamps { own: NEXT.fetch_add(1, Ordering::Relaxed), own_from: 0, inherited: Vec::new() }
    }

    /// The stamps for a clone of a model that has `records` records.
    pub(crate) fn fork(&self, records: u32) -> Stamps {
        let mut inherited = self.inherited.clone();
        if records > self.own_from {
            inherited.push((records, self.own));
        }
        Stamps { own_from: records, inherited, ..Stamps::new() }
    }

    #[inline]
    pub(crate) fn of(&self, index: u32) -> u32 {
        if index >= self.own_from {
            return self.own;
        }
        self.inherited[self.inherited.partition_point(|run| run.0 <= index)].1
    }
}

//! The store: a population of instances under one dictionary.
//!
//! It holds what files hold, valid or not, so that one run of validation reports every fault. A
//! record stands for each instance name in use, and a reference is a record's index; a dangling
//! reference leads to a record without an instance.

pub(crate) mod cell;
pub(crate) mod computed;
pub(crate) mod conform;
mod delete;
mod edit;
pub(crate) mod envelope;
mod error;
pub(crate) mod header;
mod import;
pub(crate) mod indexes;
mod instance;
mod inverse;
mod irregular;
pub(crate) mod matching;
mod migrate;
mod push;
pub(crate) mod record;
mod renames;
pub(crate) mod shapes;
pub(crate) mod sizes;
pub(crate) mod sorted;
mod suits;
mod translate;
mod value;
mod value_ref;

use std::fmt;
use std::sync::OnceLock;

use cell::Chunk;
use computed::Computed;
pub use envelope::DataSection;
use envelope::Envelope;
pub use error::ModelError;
use express_dictionary::{Layout, Tables};
pub use header::{Header, HeaderEntry};
pub use import::Imported;
use indexes::{Extents, Referrers};
pub use indexes::{Instances, Usage};
pub use instance::Instance;
pub use inverse::Inverse;
pub(crate) use inverse::{Role, aggregate_of, own_role, role_of};
pub use migrate::{Migrated, Migration};
use record::{NameIndex, Record};
use rustc_hash::FxHashMap;
use shapes::Shapes;
pub use value::Value;
pub(crate) use value::letter;
pub use value_ref::{ListIter, ListRef, Reference, TypedRef, ValueRef};

use crate::Dictionary;
use crate::instance_id::{InstanceId, Stamps};

/// A population of entity instances, read and changed through its [`Dictionary`].
///
/// Instances keep the order in which they were read or inserted. Two models are equal if they have
/// the same instance names, each with the same entities and values.
pub struct Model {
    dictionary: Dictionary,
    pub(crate) records: Vec<Record>,
    pub(crate) chunks: Vec<Chunk>,
    pub(crate) shapes: Shapes,
    pub(crate) names: NameIndex,
    /// The number of records that are instances.
    pub(crate) len: usize,
    pub(crate) envelope: Box<Envelope>,
    stamps: Stamps,
    /// The bytes that changes have written since the last compaction.
    rewritten: usize,
    /// By record and slot, where the free cells end that follow an aggregate: see [`Model::push`].
    room: FxHashMap<(u32, u32), usize>,
    extents: OnceLock<Extents>,
    referrers: OnceLock<Referrers>,
    computed: OnceLock<Box<Computed>>,
}

impl Model {
    /// An empty model.
    pub fn new(dictionary: &Dictionary) -> Model {
        Model {
            dictionary: dictionary.clone(),
            records: Vec::new(),
            chunks: Vec::new(),
            shapes: Shapes::new(dictionary),
            names: NameIndex::default(),
            len: 0,
            envelope: Box::new(Envelope::new(dictionary.name())),
            stamps: Stamps::new(),
            rewritten: 0,
            room: FxHashMap::default(),
            extents: OnceLock::new(),
            referrers: OnceLock::new(),
            computed: OnceLock::new(),
        }
    }

    /// The schema that governs it.
    #[inline]
    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The instance with this id, unless it was removed or belongs to another model.
    #[inline]
    pub fn get(&self, id: InstanceId) -> Option<Instance<'_>> {
        self.record(id)?.is_instance().then_some(Instance { model: self, index: id.index })
    }

    /// The instance that Part 21 writes as `#name`.
    pub fn by_name(&self, name: u64) -> Option<Instance<'_>> {
        self.at(self.names.get(name)?)
    }

    /// All instances.
    pub fn instances(&self) -> impl DoubleEndedIterator<Item = Instance<'_>> + Clone {
        (0..self.records.len() as u32).filter_map(|index| self.at(index))
    }

    /// The instance of a record, if it has one.
    #[inline]
    pub(crate) fn at(&self, index: u32) -> Option<Instance<'_>> {
        self.records[index as usize].is_instance().then_some(Instance { model: self, index })
    }

    #[inline]
    pub(crate) fn id_at(&self, index: u32) -> InstanceId {
        InstanceId { index, stamp: self.stamps.of(index) }
    }

    #[inline]
    pub(crate) fn record(&self, id: InstanceId) -> Option<&Record> {
        self.records.get(id.index as usize).filter(|_| self.stamps.of(id.index) == id.stamp)
    }

    #[inline]
    pub(crate) fn layout(&self, shape: u32) -> &Layout {
        self.shapes.layout(&self.dictionary, shape)
    }

    /// One more than the greatest shape, to size a table by shape.
    pub(crate) fn shape_count(&self) -> usize {
        self.shapes.unknown as usize + self.shapes.layouts.len()
    }
}

impl Clone for Model {
    fn clone(&self) -> Model {
        Model {
            dictionary: self.dictionary.clone(),
            records: self.records.clone(),
            chunks: self.chunks.clone(),
            shapes: self.shapes.clone(),
            names: self.names.clone(),
            len: self.len,
            envelope: self.envelope.clone(),
            stamps: self.stamps.fork(self.records.len() as u32),
            rewritten: self.rewritten,
            room: self.room.clone(),
            extents: OnceLock::new(),
            referrers: OnceLock::new(),
            computed: OnceLock::new(),
        }
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Model) -> bool {
        fn keywords(instance: Instance<'_>) -> impl Iterator<Item = &str> {
            let dictionary = instance.model.dictionary();
            instance.entities().map(|entity| dictionary.entity_keyword(entity.id()))
        }
        // Of two instances with one name, only the first is found by it: the others pair in order.
        let mut shadowed = other.instances().filter(|&b| other.by_name(b.name()) != Some(b));
        self.len == other.len
            && self.instances().all(|a| {
                let first = self.by_name(a.name()) == Some(a);
                let b = if first { other.by_name(a.name()) } else { shadowed.next() };
                b.is_some_and(|b| {
                    a.name() == b.name()
                        && keywords(a).eq(keywords(b))
                        && a.values().iter().eq(b.values())
                        && a.as_written() == b.as_written()
                })
            })
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Model");
        fields.field("schema", &self.dictionary.name()).field("instances", &self.len).finish()
    }
}

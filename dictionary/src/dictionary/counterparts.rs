//! Lets a dictionary answer to the ids of another schema's bindings.
//!
//! Generated code holds ids of its own schema as constants, and a view carries nothing but its
//! instance. So the table that translates those ids is kept on the dictionary of the model, where it
//! is found by the [`Stamp`] that every id carries. Tables are only ever added, which needs no lock
//! to read them.

use std::sync::OnceLock;

use super::{Dictionary, Place, Tables};
use crate::{AttributeId, EntityId, Stamp, TypeId, entity_id, type_id};

/// What the declarations of one schema, the bindings', are in another, the model's.
pub struct Counterparts {
    bindings: &'static Dictionary,
    /// A copy of the bindings' stamp, which saves a step on every read.
    stamp: Stamp,
    /// By the bindings' index.
    entities: Vec<Option<EntityId>>,
    types: Vec<Option<TypeId>>,
    /// By the bindings' entity, and then by its own attribute.
    attributes: Vec<Box<[Option<Attribute>]>>,
    /// By the model's index.
    entities_back: Vec<Option<EntityId>>,
    types_back: Vec<Option<TypeId>>,
}

/// An attribute of the model's schema.
#[derive(Clone, Copy)]
struct Attribute {
    id: AttributeId,
    place: Place,
}

impl Counterparts {
    /// A table in which nothing has a counterpart yet.
    pub fn new(bindings: &'static Dictionary, model: &Dictionary) -> Counterparts {
        let (from, to) = (bindings.defs(), model.defs());
        let unmatched = from.entities.iter().map(|def| vec![None; def.attributes.len()].into());
        Counterparts {
            bindings,
            stamp: bindings.stamp(),
            entities: vec![None; from.entities.len()],
            types: vec![None; from.types.len()],
            attributes: unmatched.collect(),
            entities_back: vec![None; to.entities.len()],
            types_back: vec![None; to.types.len()],
        }
    }

    /// Gives an entity of the bindings its counterpart.
    pub fn pair_entities(&mut self, theirs: EntityId, own: EntityId) {
        self.entities[theirs.index()] = Some(entity_id(own.0));
        self.entities_back[own.index()] = Some(entity_id(theirs.0));
    }

    /// Gives a defined type of the bindings its counterpart.
    pub fn pair_types(&mut self, theirs: TypeId, own: TypeId) {
        self.types[theirs.index()] = Some(type_id(own.0));
        self.types_back[own.index()] = Some(type_id(theirs.0));
    }

    /// Gives an attribute of the bindings its counterpart, which is one of `model`.
    pub fn pair_attributes(&mut self, theirs: AttributeId, model: &Dictionary, own: AttributeId) {
        let attribute = model.place(own).map(|place| Attribute { id: own, place });
        self.attributes[theirs.entity.index()][theirs.index()] = attribute;
    }

    /// The dictionary of the bindings.
    pub fn bindings(&self) -> &'static Dictionary {
        self.bindings
    }

    /// The model's entity for one of the bindings.
    #[inline]
    pub fn entity(&self, theirs: EntityId) -> Option<EntityId> {
        *self.entities.get(theirs.index())?
    }

    /// The model's type for one of the bindings.
    pub fn ty(&self, theirs: TypeId) -> Option<TypeId> {
        *self.types.get(theirs.index())?
    }

    /// The model's attribute for one of the bindings.
    pub fn attribute(&self, theirs: AttributeId) -> Option<AttributeId> {
        Some(self.entry(theirs)?.id)
    }

    /// The bindings' entity for one of the model.
    #[inline]
    pub fn entity_back(&self, own: EntityId) -> Option<EntityId> {
        self.entities_back[own.index()]
    }

    /// The bindings' type for one of the model.
    pub fn type_back(&self, own: TypeId) -> Option<TypeId> {
        self.types_back[own.index()]
    }

    #[inline]
    pub(super) fn place(&self, theirs: AttributeId) -> Option<Place> {
        Some(self.entry(theirs)?.place)
    }

    #[inline]
    fn entry(&self, theirs: AttributeId) -> Option<Attribute> {
        *self.attributes.get(theirs.entity.index())?.get(theirs.index())?
    }
}

/// The tables of one dictionary. A program may use the bindings of a hundred modules on one model,
/// so they are spread over buckets by their stamps.
pub(super) struct Registry {
    buckets: [Bucket; BUCKETS],
}

const BUCKETS: usize = 64;

#[derive(Default)]
struct Bucket {
    tables: Chain<Counterparts>,
    /// The bindings that were found to fit. Several can share a stamp, and so a table: those that
    /// `only` has narrowed in different ways, or two versions that differ in their types alone.
    admitted: Chain<&'static Dictionary>,
}

impl Registry {
    pub(super) fn new() -> Registry {
        Registry { buckets: std::array::from_fn(|_| Bucket::default()) }
    }

    #[inline]
    fn bucket(&self, stamp: Stamp) -> &Bucket {
        &self.buckets[stamp.0 as usize % BUCKETS]
    }

    #[inline]
    pub(super) fn table(&self, stamp: Stamp) -> Option<&Counterparts> {
        self.bucket(stamp).tables.iter().find(|table| table.stamp.0 == stamp.0)
    }

    /// If two threads each add a table for one stamp, all readers use the first.
    pub(super) fn add_table(&self, table: Counterparts) {
        self.bucket(table.stamp).tables.push(table);
    }

    pub(super) fn admits(&self, bindings: &Dictionary) -> bool {
        self.bucket(bindings.stamp()).admitted.iter().any(|known| known.same(bindings))
    }

    pub(super) fn admit(&self, bindings: &'static Dictionary) {
        self.bucket(bindings.stamp()).admitted.push(bindings);
    }
}

/// A list that grows through a shared borrow.
struct Chain<T> {
    first: OnceLock<Box<Link<T>>>,
}

struct Link<T> {
    item: T,
    rest: Chain<T>,
}

impl<T> Default for Chain<T> {
    fn default() -> Self {
        Chain { first: OnceLock::new() }
    }
}

impl<T> Chain<T> {
    #[inline]
    fn iter(&self) -> impl Iterator<Item = &T> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let link = rest.first.get()?;
            rest = &link.rest;
            Some(&link.item)
        })
    }

    fn push(&self, item: T) {
        let mut new = Box::new(Link { item, rest: Chain::default() });
        let mut chain = self;
        while let Err(refused) = chain.first.set(new) {
            new = refused;
            if let Some(link) = chain.first.get() {
                chain = &link.rest;
            }
        }
    }
}

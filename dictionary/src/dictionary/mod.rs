//! The dictionary: all that the runtime knows about a root schema.
//!
//! It is made of plain definitions. Tables that follow from them (layouts, select domains, names)
//! are computed when first asked for. The inherent methods are the runtime's public API; what only
//! the project's crates need is in the traits [`Tables`] and [`TypeWalks`], which it does not export.

mod counterparts;
mod domain;
mod integrity;
mod layout;
mod names;
mod reflect;
mod tables;
mod types;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use counterparts::Counterparts;
use counterparts::Registry;
pub use domain::SelectDomain;
pub use layout::{Layout, Slot, Unmatched};
pub use names::Names;
pub use reflect::{AttributeInfo, EntityInfo, TypeInfo};
pub use tables::Tables;
pub use types::{Base, TypeWalks};

use crate::code::Program;
use crate::defs::{AttributeKind, Definitions};
use crate::{
    AttributeId, DictionaryError, EntityId, Stamp, TypeId, attribute_id, entity_id, type_id,
};

/// A schema as the runtime sees it. Clones share their content.
///
/// Generated code offers its own. `express-codegen` builds one from EXPRESS at run time.
#[derive(Clone)]
pub struct Dictionary(Arc<Content>);

struct Content {
    defs: Definitions,
    stamp: Stamp,
    /// The place of each attribute, entity by entity; `first_place` says where each one starts.
    places: Vec<Place>,
    first_place: Vec<u32>,
    /// For each defined type, the last of its chain of renames.
    chain_ends: Vec<TypeId>,
    layouts: Vec<OnceLock<Box<Layout>>>,
    domains: Vec<OnceLock<Box<SelectDomain>>>,
    subtypes: OnceLock<Vec<Vec<EntityId>>>,
    entity_names: OnceLock<Names>,
    type_names: OnceLock<Names>,
    program: OnceLock<Program>,
    /// What it knows of the bindings of other schemas.
    registry: Registry,
}

/// Where an attribute's value lives.
#[derive(Clone, Copy)]
struct Place {
    origin: AttributeId,
    /// Which of its entity's own slots `origin` is, if it is explicit.
    position: Option<u32>,
}

impl Definitions {
    /// The stamp of its dictionary.
    pub fn stamp(&self) -> Stamp {
        let entities = self.entities.iter().flat_map(|def| {
            let attributes = def.attributes.iter().map(|attribute| &*attribute.name);
            [";", &*def.name].into_iter().chain(attributes)
        });
        Stamp::of(entities.chain(["/"]).chain(self.types.iter().map(|def| &*def.name)))
    }

    /// The dictionary of these definitions, unless one refers to nothing or renames itself.
    pub fn into_dictionary(self) -> Result<Dictionary, DictionaryError> {
        integrity::check(&self)?;
        let (places, first_place) = places(&self);
        Ok(Dictionary(Arc::new(Content {
            stamp: self.stamp(),
            places,
            first_place,
            chain_ends: types::chain_ends(&self)?,
            layouts: self.entities.iter().map(|_| OnceLock::new()).collect(),
            domains: self.types.iter().map(|_| OnceLock::new()).collect(),
            subtypes: OnceLock::new(),
            entity_names: OnceLock::new(),
            type_names: OnceLock::new(),
            program: OnceLock::new(),
            registry: Registry::new(),
            defs: self,
        })))
    }
}

impl Dictionary {
    /// The name of the root schema.
    pub fn name(&self) -> &str {
        &self.0.defs.schemas[0]
    }

    /// Finds an entity by `name` or `schema.name`, in any case.
    pub fn entity(&self, name: &str) -> Option<EntityInfo<'_>> {
        let info = |index| EntityInfo { dictionary: self, id: entity_id(index) };
        self.entity_names().find(name, |index| info(index).schema()).map(info)
    }

    /// Finds a defined type by `name` or `schema.name`, in any case.
    pub fn defined_type(&self, name: &str) -> Option<TypeInfo<'_>> {
        let info = |index| TypeInfo { dictionary: self, id: type_id(index) };
        self.type_names().find(name, |index| info(index).schema()).map(info)
    }

    /// All entities.
    pub fn entities(&self) -> impl ExactSizeIterator<Item = EntityInfo<'_>> {
        (0..self.0.defs.entities.len() as u32)
            .map(|i| EntityInfo { dictionary: self, id: entity_id(i) })
    }

    /// All defined types.
    pub fn defined_types(&self) -> impl ExactSizeIterator<Item = TypeInfo<'_>> {
        (0..self.0.defs.types.len() as u32).map(|i| TypeInfo { dictionary: self, id: type_id(i) })
    }

    #[inline]
    fn place(&self, id: AttributeId) -> Option<Place> {
        if !self.0.stamp.fits(id.entity.1) {
            return self.counterparts(id.entity.1)?.place(id);
        }
        let bounds = self.0.first_place.get(id.entity.index()..id.entity.index() + 2)?;
        self.0.places[bounds[0] as usize..bounds[1] as usize].get(id.index()).copied()
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Dictionary").field(&self.name()).finish()
    }
}

fn places(defs: &Definitions) -> (Vec<Place>, Vec<u32>) {
    let (mut places, mut first, mut redeclared) = (Vec::new(), vec![0], Vec::new());
    for (entity, def) in defs.entities.iter().enumerate() {
        let mut positions = 0..;
        for (index, attribute) in def.attributes.iter().enumerate() {
            let stored =
                attribute.kind == AttributeKind::Explicit && attribute.redeclares.is_none();
            let origin = attribute_id(entity_id(entity as u32), index as u32);
            places.push(Place { origin, position: if stored { positions.next() } else { None } });
            redeclared.push(attribute.redeclares);
        }
        first.push(places.len() as u32);
    }
    // Taking each link as it is followed keeps this linear, and ends it on a cycle.
    let mut path = Vec::new();
    for mut at in 0..places.len() {
        while let Some(next) = redeclared[at].take() {
            path.push(at);
            at = first[next.entity.index()] as usize + next.index();
        }
        for step in path.drain(..) {
            places[step] = places[at];
        }
    }
    (places, first)
}

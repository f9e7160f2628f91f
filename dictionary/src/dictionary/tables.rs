//! Looks declarations up by id, and keeps what is worked out from them.

use std::sync::Arc;

use super::{
    AttributeInfo, Counterparts, Dictionary, EntityInfo, Layout, Names, SelectDomain, TypeInfo,
};
use crate::code::Program;
use crate::defs::{AttributeDef, Definitions, EntityDef, TypeDef};
use crate::{AttributeId, EntityId, Stamp, TypeId};

/// A [`Dictionary`] as the project's crates read it. An id must be of this dictionary: a method
/// may panic on one from elsewhere.
pub trait Tables {
    /// All that is stated.
    fn defs(&self) -> &Definitions;

    /// What tells its ids from those of other schemas.
    fn stamp(&self) -> Stamp;

    /// Whether an id from anywhere is one of its own.
    fn has_entity(&self, id: EntityId) -> bool {
        self.stamp().fits(id.1) && self.own_entity(id).is_some()
    }

    /// Its own entity for an id from anywhere: the same one, or its [counterpart](Counterparts) if
    /// the id is of bindings that were admitted.
    #[inline]
    fn own_entity(&self, id: EntityId) -> Option<EntityId> {
        if !self.stamp().fits(id.1) {
            return self.counterparts(id.1)?.entity(id);
        }
        (id.index() < self.defs().entities.len()).then_some(id)
    }

    /// As [`own_entity`](Self::own_entity), for a defined type.
    fn own_type(&self, id: TypeId) -> Option<TypeId> {
        if !self.stamp().fits(id.1) {
            return self.counterparts(id.1)?.ty(id);
        }
        (id.index() < self.defs().types.len()).then_some(id)
    }

    /// As [`own_entity`](Self::own_entity), for an attribute.
    fn own_attribute(&self, id: AttributeId) -> Option<AttributeId> {
        if !self.stamp().fits(id.entity.1) {
            return self.counterparts(id.entity.1)?.attribute(id);
        }
        let entity = self.defs().entities.get(id.entity.index())?;
        (id.index() < entity.attributes.len()).then_some(id)
    }

    /// The Part 21 keyword of a type of admitted bindings, whether it has a counterpart or not.
    fn keyword_in_bindings(&self, id: TypeId) -> Option<&'static str> {
        Some(self.counterparts(id.1)?.bindings().type_keyword(id))
    }

    /// The table for the ids with this stamp, if one was added.
    fn counterparts(&self, stamp: Stamp) -> Option<&Counterparts>;

    /// From now on, the ids of the table's bindings stand for their counterparts.
    fn add_counterparts(&self, table: Counterparts);

    /// Whether these very bindings were [admitted](Self::admit).
    fn admits(&self, bindings: &Dictionary) -> bool;

    /// Notes that these bindings fit, so that they are checked only once.
    fn admit(&self, bindings: &'static Dictionary);

    /// What is stated of an entity.
    fn entity_def(&self, id: EntityId) -> &EntityDef;

    /// What is stated of a defined type.
    fn type_def(&self, id: TypeId) -> &TypeDef;

    /// What is stated of an attribute.
    fn attribute_def(&self, id: AttributeId) -> &AttributeDef;

    /// An entity as programs see it.
    fn entity_info(&self, id: EntityId) -> EntityInfo<'_>;

    /// A defined type as programs see it.
    fn type_info(&self, id: TypeId) -> TypeInfo<'_>;

    /// An attribute as programs see it.
    fn attribute_info(&self, id: AttributeId) -> AttributeInfo<'_>;

    /// The first declaration of an attribute.
    fn origin(&self, id: AttributeId) -> AttributeId;

    /// The layout of an instance that is `id` and its supertypes only.
    fn layout(&self, id: EntityId) -> &Layout;

    /// What a select admits. Empty for any other type.
    fn select_domain(&self, id: TypeId) -> &SelectDomain;

    /// The direct subtypes.
    fn subtypes(&self, id: EntityId) -> &[EntityId];

    /// The entities by their names in Part 21.
    fn entity_names(&self) -> &Names;

    /// The defined types by their names in Part 21.
    fn type_names(&self) -> &Names;

    /// The entity's name in Part 21.
    fn entity_keyword(&self, id: EntityId) -> &str {
        self.entity_names().keyword(id.index())
    }

    /// The type's name in Part 21.
    fn type_keyword(&self, id: TypeId) -> &str {
        self.type_names().keyword(id.index())
    }

    /// The code of its rules.
    fn program(&self) -> &Program;

    /// Whether the two are clones of one dictionary.
    fn same(&self, other: &Self) -> bool;
}

impl Tables for Dictionary {
    #[inline]
    fn defs(&self) -> &Definitions {
        &self.0.defs
    }

    #[inline]
    fn stamp(&self) -> Stamp {
        self.0.stamp
    }

    #[inline]
    fn counterparts(&self, stamp: Stamp) -> Option<&Counterparts> {
        self.0.registry.table(stamp)
    }

    fn add_counterparts(&self, table: Counterparts) {
        self.0.registry.add_table(table);
    }

    fn admits(&self, bindings: &Dictionary) -> bool {
        self.0.registry.admits(bindings)
    }

    fn admit(&self, bindings: &'static Dictionary) {
        self.0.registry.admit(bindings);
    }

    #[inline]
    fn entity_def(&self, id: EntityId) -> &EntityDef {
        &self.0.defs.entities[id.index()]
    }

    #[inline]
    fn type_def(&self, id: TypeId) -> &TypeDef {
        &self.0.defs.types[id.index()]
    }

    #[inline]
    fn attribute_def(&self, id: AttributeId) -> &AttributeDef {
        &self.entity_def(id.entity).attributes[id.index()]
    }

    #[inline]
    fn entity_info(&self, id: EntityId) -> EntityInfo<'_> {
        EntityInfo { dictionary: self, id }
    }

    #[inline]
    fn type_info(&self, id: TypeId) -> TypeInfo<'_> {
        TypeInfo { dictionary: self, id }
    }

    #[inline]
    fn attribute_info(&self, id: AttributeId) -> AttributeInfo<'_> {
        AttributeInfo { dictionary: self, id }
    }

    #[inline]
    fn origin(&self, id: AttributeId) -> AttributeId {
        self.place(id).map_or(id, |place| place.origin)
    }

    #[inline]
    fn layout(&self, id: EntityId) -> &Layout {
        self.0.layouts[id.index()].get_or_init(|| Box::new(Layout::new(self, &[id])))
    }

    #[inline]
    fn select_domain(&self, id: TypeId) -> &SelectDomain {
        self.0.domains[id.index()].get_or_init(|| Box::new(SelectDomain::new(self, id)))
    }

    fn subtypes(&self, id: EntityId) -> &[EntityId] {
        &self.0.subtypes.get_or_init(|| {
            let mut subtypes = vec![Vec::new(); self.0.defs.entities.len()];
            for entity in self.entities() {
                for above in entity.supertypes() {
                    subtypes[above.id.index()].push(entity.id);
                }
            }
            subtypes
        })[id.index()]
    }

    #[inline]
    fn entity_names(&self) -> &Names {
        self.0.entity_names.get_or_init(|| {
            let entities = self.entities();
            let declared = entities.map(|e| (e.name(), e.schema(), self.entity_def(e.id).implicit));
            Names::new(&declared.collect::<Vec<_>>())
        })
    }

    #[inline]
    fn type_names(&self) -> &Names {
        self.0.type_names.get_or_init(|| {
            let types = self.defined_types();
            let declared = types.map(|t| (t.name(), t.schema(), self.type_def(t.id).implicit));
            Names::new(&declared.collect::<Vec<_>>())
        })
    }

    fn program(&self) -> &Program {
        self.0.program.get_or_init(|| Program::new(self.defs()))
    }

    #[inline]
    fn same(&self, other: &Dictionary) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

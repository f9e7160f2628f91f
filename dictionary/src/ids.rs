//! The ids of a dictionary's declarations. They mean something only in that dictionary.
//!
//! The functions that make one are no methods, so that the runtime's users do not get them.

/// Names an entity of a [`Dictionary`](crate::Dictionary).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EntityId(pub(crate) u32);

/// Names a defined type of a [`Dictionary`](crate::Dictionary).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(pub(crate) u32);

/// Names one declaration or redeclaration of an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AttributeId {
    pub(crate) entity: EntityId,
    pub(crate) index: u32,
}

/// The entity at `index` of [`Definitions::entities`](crate::defs::Definitions::entities).
#[inline]
pub const fn entity_id(index: u32) -> EntityId {
    EntityId(index)
}

/// The type at `index` of [`Definitions::types`](crate::defs::Definitions::types).
#[inline]
pub const fn type_id(index: u32) -> TypeId {
    TypeId(index)
}

/// The attribute at `index` of an entity's [`attributes`](crate::defs::EntityDef::attributes).
#[inline]
pub const fn attribute_id(entity: EntityId, index: u32) -> AttributeId {
    AttributeId { entity, index }
}

impl EntityId {
    /// Its position among [`Dictionary::entities`](crate::Dictionary::entities).
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl TypeId {
    /// Its position among [`Dictionary::defined_types`](crate::Dictionary::defined_types).
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl AttributeId {
    /// The entity that holds this declaration.
    #[inline]
    pub const fn entity(self) -> EntityId {
        self.entity
    }

    /// Its position among the attributes of all kinds that its entity itself declares.
    #[inline]
    pub const fn index(self) -> usize {
        self.index as usize
    }
}

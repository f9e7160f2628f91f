//! Borrowed views of declarations, for programs that meet their schema at run time.

use std::fmt;

use super::{Base, Dictionary, Tables, TypeWalks};
use crate::defs::{AttributeKind, Underlying};
use crate::{AttributeId, EntityId, TypeId};

/// An entity of a [`Dictionary`].
#[derive(Clone, Copy)]
pub struct EntityInfo<'d> {
    pub(crate) dictionary: &'d Dictionary,
    pub(crate) id: EntityId,
}

impl<'d> EntityInfo<'d> {
    /// The id that a `Model` takes.
    #[inline]
    pub fn id(self) -> EntityId {
        EntityId(self.id.0, self.dictionary.stamp())
    }

    /// The name as the schema spells it.
    pub fn name(self) -> &'d str {
        &self.dictionary.entity_def(self.id).name
    }

    /// The name of the schema that declares it.
    pub fn schema(self) -> &'d str {
        &self.dictionary.defs().schemas[self.dictionary.entity_def(self.id).schema as usize]
    }

    /// Whether an instance must also be one of its subtypes.
    pub fn is_abstract(self) -> bool {
        self.dictionary.entity_def(self.id).is_abstract
    }

    /// The direct supertypes, in `SUBTYPE OF` order.
    pub fn supertypes(self) -> impl ExactSizeIterator<Item = EntityInfo<'d>> {
        let ids = self.dictionary.entity_def(self.id).supertypes.iter();
        ids.map(move |&id| EntityInfo { id, ..self })
    }

    /// The direct subtypes.
    pub fn subtypes(self) -> impl ExactSizeIterator<Item = EntityInfo<'d>> {
        self.dictionary.subtypes(self.id).iter().map(move |&id| EntityInfo { id, ..self })
    }

    /// Whether it is `other` or a subtype of it at any depth.
    pub fn is(self, other: EntityId) -> bool {
        let other = self.dictionary.own_entity(other);
        other.is_some_and(|other| self.dictionary.layout(self.id).is(other))
    }

    /// The attributes that Part 21 lists for it, in that order, each as last redeclared.
    pub fn attributes(self) -> impl ExactSizeIterator<Item = AttributeInfo<'d>> {
        let slots = self.dictionary.layout(self.id).slots().iter();
        slots.map(move |slot| AttributeInfo { dictionary: self.dictionary, id: slot.latest() })
    }

    /// An own or inherited attribute of any kind, by `name` or `supertype.name`, in any case.
    pub fn attribute(self, name: &str) -> Option<AttributeInfo<'d>> {
        let id = self.dictionary.layout(self.id).find(self.dictionary, name).ok()?;
        Some(AttributeInfo { dictionary: self.dictionary, id })
    }
}

/// One declaration or redeclaration of an attribute.
#[derive(Clone, Copy)]
pub struct AttributeInfo<'d> {
    pub(crate) dictionary: &'d Dictionary,
    pub(crate) id: AttributeId,
}

impl<'d> AttributeInfo<'d> {
    /// The id that `Instance::value` takes.
    #[inline]
    pub fn id(self) -> AttributeId {
        AttributeId { entity: self.entity().id(), ..self.id }
    }

    /// The name as the schema spells it.
    pub fn name(self) -> &'d str {
        &self.dictionary.attribute_def(self.id).name
    }

    /// The entity that holds this declaration.
    pub fn entity(self) -> EntityInfo<'d> {
        EntityInfo { dictionary: self.dictionary, id: self.id.entity }
    }

    /// Whether it is `OPTIONAL`.
    pub fn is_optional(self) -> bool {
        self.dictionary.attribute_def(self.id).optional
    }

    /// Whether it is declared under `DERIVE`.
    pub fn is_derived(self) -> bool {
        matches!(self.dictionary.attribute_def(self.id).kind, AttributeKind::Derived(_))
    }

    /// Whether it is declared under `INVERSE`.
    pub fn is_inverse(self) -> bool {
        matches!(self.dictionary.attribute_def(self.id).kind, AttributeKind::Inverse(_))
    }

    /// Its type as EXPRESS writes it, such as `LIST [1:?] OF label`.
    pub fn type_text(self) -> String {
        self.dictionary.type_text(&self.dictionary.attribute_def(self.id).ty)
    }
}

/// A defined type of a [`Dictionary`].
#[derive(Clone, Copy)]
pub struct TypeInfo<'d> {
    pub(crate) dictionary: &'d Dictionary,
    pub(crate) id: TypeId,
}

impl<'d> TypeInfo<'d> {
    /// The id that `Value::Typed` takes.
    #[inline]
    pub fn id(self) -> TypeId {
        TypeId(self.id.0, self.dictionary.stamp())
    }

    /// The name as the schema spells it.
    pub fn name(self) -> &'d str {
        &self.dictionary.type_def(self.id).name
    }

    /// The name of the schema that declares it.
    pub fn schema(self) -> &'d str {
        &self.dictionary.defs().schemas[self.dictionary.type_def(self.id).schema as usize]
    }

    /// Whether it is declared as a `SELECT`.
    pub fn is_select(self) -> bool {
        matches!(self.dictionary.type_def(self.id).underlying, Underlying::Select { .. })
    }

    /// The items, if it is an enumeration.
    pub fn items(self) -> Option<impl ExactSizeIterator<Item = &'d str>> {
        match self.dictionary.base_of(self.id) {
            Base::Enumeration(_, items) => Some(items.iter().map(|item| &**item)),
            _ => None,
        }
    }
}

impl fmt::Debug for EntityInfo<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for AttributeInfo<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.entity().name(), self.name())
    }
}

impl fmt::Debug for TypeInfo<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

//! Typed indices into a [`Library`](crate::Library). An id means nothing to another library.

use crate::source::Span;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The position among all of its kind in the library, for tables on the side.
            pub fn index(self) -> usize {
                self.0 as usize
            }

            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }
        }
    )*};
}

ids! {
    /// Names a [`Source`](crate::Source).
    FileId,
    /// Names a [`Schema`](crate::model::Schema).
    SchemaId,
    /// Names an [`Entity`](crate::model::Entity).
    EntityId,
    /// Names a [`DefinedType`](crate::model::DefinedType).
    TypeId,
    /// Names an [`Attribute`](crate::model::Attribute).
    AttributeId,
    /// Names an [`Algorithm`](crate::model::Algorithm): a function, a procedure or a rule.
    AlgorithmId,
    /// Names a [`Constant`](crate::model::Constant).
    ConstantId,
    /// Names a [`SubtypeConstraint`](crate::model::SubtypeConstraint).
    SubtypeConstraintId,
}

/// Anything that a schema declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Declaration {
    /// An `ENTITY`.
    Entity(EntityId),
    /// A `TYPE`.
    Type(TypeId),
    /// A `FUNCTION`, `PROCEDURE` or `RULE`.
    Algorithm(AlgorithmId),
    /// A `CONSTANT`.
    Constant(ConstantId),
    /// A `SUBTYPE_CONSTRAINT`.
    SubtypeConstraint(SubtypeConstraintId),
}

impl Declaration {
    /// The entity, if this is one.
    pub fn as_entity(self) -> Option<EntityId> {
        if let Self::Entity(id) = self { Some(id) } else { None }
    }

    /// The defined type, if this is one.
    pub fn as_type(self) -> Option<TypeId> {
        if let Self::Type(id) = self { Some(id) } else { None }
    }

    /// The function, procedure or rule, if this is one.
    pub fn as_algorithm(self) -> Option<AlgorithmId> {
        if let Self::Algorithm(id) = self { Some(id) } else { None }
    }

    pub(crate) fn is_named_type(self) -> bool {
        matches!(self, Self::Entity(_) | Self::Type(_))
    }
}

macro_rules! declarations {
    ($($variant:ident($id:ident),)*) => {$(
        impl From<$id> for Declaration {
            fn from(id: $id) -> Self {
                Self::$variant(id)
            }
        }
    )*};
}

declarations! {
    Entity(EntityId),
    Type(TypeId),
    Algorithm(AlgorithmId),
    Constant(ConstantId),
    SubtypeConstraint(SubtypeConstraintId),
}

/// A span in one of a library's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// The file.
    pub file: FileId,
    /// The text in it.
    pub span: Span,
}

//! The static type of an expression, as a small copyable value.

use crate::model::{AggregateKind, EntityId, Library, Type, TypeId};

/// What is left of a type when its aggregates are taken off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Base {
    /// Not known: a generic, `?`, or the result of an error.
    Any,
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String,
    Binary,
    Entity(EntityId),
    AnyEntity,
    AnyEnumeration,
    Defined(TypeId),
}

/// A [`Base`] inside `depth` aggregates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Ty {
    pub(super) base: Base,
    depth: u32,
    /// The kinds of the outer aggregates, the outermost lowest: each is one more than its position
    /// in [`KINDS`]. Those that there is no room for count as `AGGREGATE`, which fits any kind.
    kinds: u32,
}

const KIND_BITS: u32 = 3;
/// Room for the kinds of ten aggregates.
const KINDS_MASK: u32 = (1 << (10 * KIND_BITS)) - 1;

const KINDS: [AggregateKind; 5] = [
    AggregateKind::Array,
    AggregateKind::Bag,
    AggregateKind::List,
    AggregateKind::Set,
    AggregateKind::Any,
];

impl Ty {
    pub(super) const ANY: Self = Self::of(Base::Any);
    pub(super) const INTEGER: Self = Self::of(Base::Integer);
    pub(super) const REAL: Self = Self::of(Base::Real);
    pub(super) const NUMBER: Self = Self::of(Base::Number);
    pub(super) const LOGICAL: Self = Self::of(Base::Logical);
    pub(super) const STRING: Self = Self::of(Base::String);
    pub(super) const BINARY: Self = Self::of(Base::Binary);
    pub(super) const ANY_ENTITY: Self = Self::of(Base::AnyEntity);
    pub(super) const ANY_ENUMERATION: Self = Self::of(Base::AnyEnumeration);
    pub(super) const ANY_AGGREGATE: Self = Self::ANY.inside(AggregateKind::Any);

    pub(super) const fn of(base: Base) -> Self {
        Self { base, depth: 0, kinds: 0 }
    }

    /// An aggregate of `self`.
    pub(super) const fn inside(self, kind: AggregateKind) -> Self {
        let kinds = (self.kinds << KIND_BITS | (kind as u32 + 1)) & KINDS_MASK;
        Self { base: self.base, depth: self.depth + 1, kinds }
    }

    /// The kind and the element type, if this is written as an aggregate.
    pub(super) fn peel(self) -> Option<(AggregateKind, Self)> {
        let depth = self.depth.checked_sub(1)?;
        let position = (self.kinds % (1 << KIND_BITS)).checked_sub(1);
        let kind = position.map_or(AggregateKind::Any, |position| KINDS[position as usize]);
        Some((kind, Self { base: self.base, depth, kinds: self.kinds >> KIND_BITS }))
    }

    pub(super) fn declared(ty: &Type) -> Self {
        Self::of(match ty {
            Type::Aggregate(aggregate) => {
                return Self::declared(&aggregate.element).inside(aggregate.kind);
            }
            Type::Integer => Base::Integer,
            Type::Real(_) => Base::Real,
            Type::Number => Base::Number,
            Type::Boolean => Base::Boolean,
            Type::Logical => Base::Logical,
            Type::String(_) => Base::String,
            Type::Binary(_) => Base::Binary,
            Type::Entity(entity) => Base::Entity(*entity),
            Type::Defined(defined) => Base::Defined(*defined),
            Type::GenericEntity => Base::AnyEntity,
            Type::Generic | Type::Unresolved => Base::Any,
        })
    }

    /// The type as a message shows it.
    pub(super) fn text(self, library: &Library) -> String {
        if let Some((kind, element)) = self.peel() {
            return if element == Self::ANY {
                kind.to_string()
            } else {
                format!("{kind} OF {}", element.text(library))
            };
        }
        let name: &str = match self.base {
            Base::Any => "GENERIC",
            Base::Integer => "INTEGER",
            Base::Real => "REAL",
            Base::Number => "NUMBER",
            Base::Boolean => "BOOLEAN",
            Base::Logical => "LOGICAL",
            Base::String => "STRING",
            Base::Binary => "BINARY",
            Base::AnyEntity => "GENERIC_ENTITY",
            Base::AnyEnumeration => "ENUMERATION",
            Base::Entity(entity) => &library[entity].name,
            Base::Defined(defined) => &library[defined].name,
        };
        name.to_owned()
    }
}

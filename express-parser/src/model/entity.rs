//! Entities, their attributes and their constraints.

use super::{AttributeId, EntityId, Expr, Header, Name, SubtypeConstraintId, Type};
use crate::id_set::IdSet;
use crate::source::Span;

/// An `ENTITY`, as its own declaration gives it. [`Library::slots`](super::Library::slots) adds
/// what it inherits, and a [`Root`](super::Root) knows its subtypes.
#[derive(Debug)]
#[non_exhaustive]
pub struct Entity {
    /// Its name and place.
    pub header: Header,
    /// Whether its own declaration says `ABSTRACT`. See also [`Root::is_abstract`](super::Root::is_abstract).
    pub is_abstract: bool,
    /// The entities after `SUBTYPE OF`, in order. They never form a cycle.
    pub supertypes: Vec<EntityId>,
    /// The expression after `SUPERTYPE OF`.
    pub supertype_of: Option<SupertypeExpr>,
    /// The attributes it declares or redeclares: explicit, then derived, then inverse.
    pub attributes: Vec<AttributeId>,
    /// Its `UNIQUE` clause.
    pub unique_rules: Vec<UniqueRule>,
    /// Its `WHERE` clause.
    pub where_rules: Vec<WhereRule>,
    /// Itself and all of its supertypes.
    pub(crate) lineage: IdSet,
    /// Its direct subtypes in the whole library.
    pub(crate) subtypes: Vec<EntityId>,
    /// The subtype constraints for it in the whole library.
    pub(crate) constraints: Vec<SubtypeConstraintId>,
}

/// How the subtypes of an entity may combine.
#[derive(PartialEq, Eq, Hash)]
pub enum SupertypeExpr {
    /// A subtype.
    Entity(EntityId),
    /// At most one operand. With no operands, it stands for something that cannot be present.
    OneOf(Vec<SupertypeExpr>),
    /// All operands, or none of them.
    And(Vec<SupertypeExpr>),
    /// Any of the operands.
    AndOr(Vec<SupertypeExpr>),
}

impl SupertypeExpr {
    /// The subtypes it names, in order, with repeats.
    pub fn entities(&self) -> Vec<EntityId> {
        let (mut entities, mut pending) = (Vec::new(), vec![self]);
        while let Some(next) = pending.pop() {
            match next {
                Self::Entity(entity) => entities.push(*entity),
                Self::OneOf(all) | Self::And(all) | Self::AndOr(all) => {
                    pending.extend(all.iter().rev())
                }
            }
        }
        entities
    }
}

/// A `SUBTYPE_CONSTRAINT`.
#[derive(Debug)]
#[non_exhaustive]
pub struct SubtypeConstraint {
    /// Its name and place.
    pub header: Header,
    /// The entity after `FOR`; `None` after an error.
    pub entity: Option<EntityId>,
    /// Whether it says `ABSTRACT SUPERTYPE`.
    pub is_abstract: bool,
    /// The subtypes after `TOTAL_OVER`.
    pub total_over: Vec<EntityId>,
    /// How the subtypes may combine.
    pub expression: Option<SupertypeExpr>,
}

/// One declaration or redeclaration of an attribute.
#[derive(Debug)]
#[non_exhaustive]
pub struct Attribute {
    /// Its name in [`owner`](Self::owner): the one after `RENAMED`, if there is one.
    pub name: Name,
    /// The entity that declares or redeclares it.
    pub owner: EntityId,
    /// Explicit, derived or inverse.
    pub kind: AttributeKind,
    /// Its type.
    pub ty: Type,
    /// The inherited declaration that `SELF\entity.attribute` names.
    pub redeclares: Option<AttributeId>,
    /// The first declaration; itself unless it is a redeclaration.
    pub origin: AttributeId,
    /// Whether it has `RENAMED`.
    pub is_renamed: bool,
    /// Its whole text, in the file of its name.
    pub span: Span,
    /// The text of the remarks that describe it.
    pub doc: Option<String>,
    /// If its type is undefined, so that [`ty`](Self::ty) only stands in for it: a rule that cannot be
    /// evaluated wherever it has a value.
    pub unchecked: Option<Box<Expr>>,
}

impl Attribute {
    /// Whether it is explicit: stored, and not computed.
    pub fn is_explicit(&self) -> bool {
        matches!(self.kind, AttributeKind::Explicit { .. })
    }

    /// Whether it is explicit and `OPTIONAL`.
    pub fn is_optional(&self) -> bool {
        matches!(self.kind, AttributeKind::Explicit { optional: true })
    }
}

/// Where an attribute's value comes from.
#[derive(Debug)]
pub enum AttributeKind {
    /// The instance holds it.
    Explicit {
        /// Whether it may be absent.
        optional: bool,
    },
    /// The expression computes it.
    Derived(Expr),
    /// It is the instances of the attribute's entity type that refer to this one.
    Inverse {
        /// The explicit attribute by which they refer; `None` after an error.
        target: Option<AttributeId>,
    },
}

/// An attribute as one entity has it, after inheritance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slot {
    /// The first declaration. If it is explicit, the slot has a place in a Part 21 record.
    pub origin: AttributeId,
    /// The most specific declaration, which gives the name and the type. Among redeclarations on
    /// separate paths a derived one wins, then one of a narrower type, then the earlier.
    pub current: AttributeId,
    /// Every redeclaration that the entity inherits or makes, supertypes first. All of them hold.
    pub redeclarations: Vec<AttributeId>,
}

/// A rule of a `UNIQUE` clause.
#[derive(Debug)]
#[non_exhaustive]
pub struct UniqueRule {
    /// Its label.
    pub label: Option<Name>,
    /// The attributes that are unique together; empty after an error, when it cannot be evaluated.
    pub attributes: Vec<AttributeId>,
    /// Its whole text, in the file of its entity.
    pub span: Span,
    /// The text of the remarks that describe it.
    pub doc: Option<String>,
}

/// A rule of a `WHERE` clause.
#[derive(Debug)]
#[non_exhaustive]
pub struct WhereRule {
    /// Its label.
    pub label: Option<Name>,
    /// What must not be FALSE. Its span gives the rule's text.
    pub condition: Expr,
    /// Its whole text with the label, in the file of its owner.
    pub span: Span,
    /// The text of the remarks that describe it.
    pub doc: Option<String>,
}

//! The plain definitions that a dictionary is made of.
//!
//! `express-codegen` fills these in from a resolved schema. They are no part of the stable API:
//! what stays compatible is their [image](Definitions::encode). Everything is stated as the root
//! schema sees it, and nothing that can be computed is stated at all.

use std::borrow::Cow;

use crate::{AttributeId, EntityId, TypeId};

/// Text that is borrowed where the dictionary comes from an embedded image.
pub type Text = Cow<'static, str>;

/// An index into the [rules section](Definitions::rules), which gives it its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Code(pub u32);

impl Code {
    /// Stands for an expression that was not lowered.
    pub const NONE: Code = Code(u32::MAX);
}

/// A root schema with all that it interfaces.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Definitions {
    /// The names of the schemas that declare something here. The root comes first.
    pub schemas: Vec<Text>,
    /// Indexed by [`EntityId`], in any order.
    pub entities: Vec<EntityDef>,
    /// Indexed by [`TypeId`], in any order.
    pub types: Vec<TypeDef>,
    pub subtype_constraints: Vec<SubtypeConstraintDef>,
    pub global_rules: Vec<GlobalRuleDef>,
    pub constants: Vec<ConstantDef>,
    /// The rule engine's own image: lines of ASCII, carried verbatim.
    pub rules: Text,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct EntityDef {
    /// The name in the root schema (after `AS`), which is also the Part 21 keyword.
    pub name: Text,
    /// The declaring schema, as an index into [`Definitions::schemas`].
    pub schema: u32,
    /// Interfaced only implicitly, so it yields its name to a declaration that the root can name.
    pub implicit: bool,
    /// The root can name it, but only by way of `REFERENCE FROM`.
    pub referenced: bool,
    /// Declared within an algorithm, so its instances are only ever values of expressions.
    pub local: bool,
    /// By its own declaration or by a `SUBTYPE_CONSTRAINT`.
    pub is_abstract: bool,
    /// In `SUBTYPE OF` order.
    pub supertypes: Vec<EntityId>,
    /// Its own attributes of all kinds, redeclarations included, in declaration order.
    pub attributes: Vec<AttributeDef>,
    pub unique_rules: Vec<UniqueDef>,
    pub where_rules: Vec<WhereDef>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct AttributeDef {
    /// The name from here down: the new one after `RENAMED`.
    pub name: Text,
    pub kind: AttributeKind,
    /// For an inverse attribute, the entity or a `SET` or `BAG` of it.
    pub ty: Type,
    pub optional: bool,
    /// The attribute that `SELF\entity.attribute` names, itself perhaps a redeclaration.
    pub redeclares: Option<AttributeId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AttributeKind {
    Explicit,
    Derived(Code),
    /// Holds the attribute after `FOR`.
    Inverse(AttributeId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct WhereDef {
    /// Never empty: the lowering names a rule that has no label.
    pub label: Text,
    /// The expression as the schema writes it.
    pub text: Text,
    pub code: Code,
}

#[derive(Clone, Debug, PartialEq)]
pub struct UniqueDef {
    /// Never empty: the lowering names a rule that has no label.
    pub label: Text,
    pub attributes: Vec<AttributeId>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeDef {
    /// The name in the root schema (after `AS`), which is also the Part 21 keyword.
    pub name: Text,
    /// The declaring schema, as an index into [`Definitions::schemas`].
    pub schema: u32,
    /// Interfaced only implicitly, so it yields its name to a declaration that the root can name.
    pub implicit: bool,
    pub underlying: Underlying,
    /// The enumeration that this one is `BASED_ON`.
    pub based_on: Option<TypeId>,
    pub where_rules: Vec<WhereDef>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Underlying {
    Type(Type),
    /// The items in order, with those that `BASED_ON` adds in either direction.
    Enumeration(Vec<Text>),
    /// The members, with those that `BASED_ON` adds. A nested select stays one of `types`.
    Select {
        entities: Vec<EntityId>,
        types: Vec<TypeId>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Entity(EntityId),
    Defined(TypeId),
    Aggregate(Box<AggregateType>),
    Generic,
    GenericEntity,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Width {
    pub bound: Bound,
    pub fixed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct AggregateType {
    pub kind: AggregateKind,
    /// The least size or, of an array, the first index. `Fixed(0)` where the schema gives none.
    pub lower: Bound,
    pub upper: Bound,
    /// `OF UNIQUE`. A set needs no flag.
    pub unique: bool,
    /// `ARRAY OF OPTIONAL`.
    pub optional: bool,
    pub element: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AggregateKind {
    Array,
    List,
    Set,
    Bag,
    /// `AGGREGATE OF`.
    General,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bound {
    Fixed(i64),
    /// `?`.
    Unbounded,
    /// An expression, evaluated with the instance that holds the value as `SELF`.
    Computed(Code),
}

/// A `SUPERTYPE OF` clause or a `SUBTYPE_CONSTRAINT`, pruned to the entities that the root sees.
#[derive(Clone, Debug, PartialEq)]
pub struct SubtypeConstraintDef {
    /// Empty for a `SUPERTYPE OF` clause.
    pub name: Text,
    pub entity: EntityId,
    /// `Some` of an empty list where the root sees none of the subtypes listed.
    pub total_over: Option<Vec<EntityId>>,
    pub expression: Option<SupertypeExpr>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SupertypeExpr {
    Entity(EntityId),
    /// With no operands, stands for a subtype that the root does not see.
    OneOf(Vec<SupertypeExpr>),
    And(Vec<SupertypeExpr>),
    AndOr(Vec<SupertypeExpr>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct GlobalRuleDef {
    pub name: Text,
    /// The entities after `FOR`.
    pub entities: Vec<EntityId>,
    /// Its local variables and statements.
    pub code: Code,
    pub where_rules: Vec<WhereDef>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ConstantDef {
    /// The name in the root schema.
    pub name: Text,
    pub ty: Type,
    pub code: Code,
}

//! The resolved schema: declarations in arenas behind typed ids, and views of them from a root.

mod algorithm;
pub(crate) mod closure;
mod deep;
mod display;
mod domain;
mod entity;
mod expression;
pub(crate) mod folding;
pub(crate) mod holdings;
mod inheritance;
mod library;
pub(crate) mod lookup;
mod notices;
mod root;
mod root_choice;
mod root_faults;
pub(crate) mod schema;
mod types;
mod walks;

pub use algorithm::{Algorithm, Constant, Counter, Repeat, Stmt, StmtKind, Variable};
pub use entity::{
    Attribute, AttributeKind, Entity, Slot, SubtypeConstraint, SupertypeExpr, UniqueRule, WhereRule,
};
pub use expression::{Expr, ExprKind, Qualifier};
pub use library::Library;
pub use root::{Root, SelectMember, SubtypeRule};
pub use root_choice::RootError;
pub(crate) use schema::Role;
pub use schema::{Header, Interface, InterfaceItem, Name, Reference, Schema, Scope, Target};
pub use types::{
    Aggregate, Bound, DefinedType, Enumeration, EnumerationItem, Select, Type, Underlying, Width,
};

pub use crate::ids::{
    AlgorithmId, AttributeId, ConstantId, Declaration, EntityId, FileId, Place, SchemaId,
    SubtypeConstraintId, TypeId,
};
pub use crate::vocabulary::{
    AggregateKind, AlgorithmKind, BinaryOp, BuiltIn, InterfaceKind, UnaryOp,
};

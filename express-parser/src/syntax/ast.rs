//! The syntax tree. Names are not resolved yet, and literals are spans into the source.
//!
//! Operators in a row, qualifiers in a row and lists are flat, so the tree's depth is bounded by
//! [`limits::NESTING`](crate::limits::NESTING).

use super::symbols::Symbol;
use crate::source::Span;
use crate::vocabulary::{AggregateKind, AlgorithmKind, BinaryOp, InterfaceKind, UnaryOp};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ident {
    pub(crate) symbol: Symbol,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Schema {
    pub(crate) name: Ident,
    pub(crate) version: Option<String>,
    pub(crate) interfaces: Vec<Interface>,
    pub(crate) declarations: Vec<Declaration>,
    /// A syntax error hid an interface, a declaration's name or the end: any name may be declared.
    pub(crate) damaged: bool,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Interface {
    pub(crate) kind: InterfaceKind,
    pub(crate) schema: Ident,
    /// Each item with its `AS` name; empty for the whole schema.
    pub(crate) items: Vec<(Ident, Option<Ident>)>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) name: Ident,
    pub(crate) kind: DeclarationKind,
    /// Part of what the declaration says to others was lost to a syntax error.
    pub(crate) damaged: bool,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum DeclarationKind {
    Constant(Constant),
    Entity(Entity),
    Type(DefinedType),
    Algorithm(Algorithm),
    SubtypeConstraint(SubtypeConstraint),
}

#[derive(Debug)]
pub(crate) struct Constant {
    pub(crate) ty: Type,
    pub(crate) value: Expr,
}

#[derive(Debug, Default)]
pub(crate) struct Entity {
    pub(crate) is_abstract: bool,
    pub(crate) supertype_of: Option<SupertypeExpr>,
    pub(crate) supertypes: Vec<Ident>,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) unique_rules: Vec<UniqueRule>,
    pub(crate) where_rules: Vec<WhereRule>,
}

#[derive(Debug)]
pub(crate) enum SupertypeExpr {
    Entity(Ident),
    OneOf(Vec<SupertypeExpr>),
    And(Vec<SupertypeExpr>),
    AndOr(Vec<SupertypeExpr>),
}

/// `name`, `SELF\entity.name` or, in an inverse attribute, `entity.name`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AttributeRef {
    pub(crate) entity: Option<Ident>,
    pub(crate) name: Ident,
}

#[derive(Debug)]
pub(crate) struct Attribute {
    pub(crate) declared: AttributeRef,
    pub(crate) renamed: Option<Ident>,
    pub(crate) kind: AttributeKind,
    pub(crate) ty: Type,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum AttributeKind {
    /// With the place of `OPTIONAL`, if it is there.
    Explicit(Option<Span>),
    Derived(Expr),
    Inverse(AttributeRef),
}

#[derive(Debug)]
pub(crate) struct UniqueRule {
    pub(crate) label: Option<Ident>,
    pub(crate) attributes: Vec<AttributeRef>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct WhereRule {
    pub(crate) label: Option<Ident>,
    pub(crate) condition: Expr,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct DefinedType {
    pub(crate) underlying: Underlying,
    pub(crate) where_rules: Vec<WhereRule>,
}

#[derive(Debug)]
pub(crate) enum Underlying {
    Alias(Type),
    Select(Constructed),
    Enumeration(Constructed),
}

#[derive(Debug, Default)]
pub(crate) struct Constructed {
    pub(crate) extensible: bool,
    pub(crate) generic_entity: bool,
    pub(crate) based_on: Option<Ident>,
    pub(crate) members: Vec<Ident>,
}

#[derive(Debug, Default)]
pub(crate) struct SubtypeConstraint {
    pub(crate) entity: Option<Ident>,
    pub(crate) is_abstract: bool,
    pub(crate) total_over: Vec<Ident>,
    pub(crate) expression: Option<SupertypeExpr>,
}

#[derive(Clone, Debug)]
pub(crate) struct Type {
    pub(crate) kind: TypeKind,
    pub(crate) span: Span,
}

impl Type {
    /// Itself, and then the type of the elements for as long as it is an aggregate.
    pub(crate) fn layers(&self) -> impl Iterator<Item = &Type> {
        std::iter::successors(Some(self), |ty| match &ty.kind {
            TypeKind::Aggregate(aggregate) => Some(&aggregate.element),
            _ => None,
        })
    }

    /// Whether it can have a label.
    pub(crate) fn is_generic(&self) -> bool {
        match &self.kind {
            TypeKind::Aggregate(aggregate) => aggregate.kind == AggregateKind::Any,
            other => matches!(other, TypeKind::Generic(_) | TypeKind::GenericEntity(_)),
        }
    }

    pub(crate) fn label(&self) -> Option<Ident> {
        match &self.kind {
            TypeKind::Aggregate(aggregate) => aggregate.label,
            TypeKind::Generic(label) | TypeKind::GenericEntity(label) => *label,
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum TypeKind {
    Integer,
    Number,
    Boolean,
    Logical,
    Real(Option<Box<Expr>>),
    /// The width, and whether it is `FIXED`.
    String(Option<Box<(Expr, bool)>>),
    Binary(Option<Box<(Expr, bool)>>),
    Named(Symbol),
    Aggregate(Box<Aggregate>),
    Generic(Option<Ident>),
    GenericEntity(Option<Ident>),
    Broken,
}

#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub(crate) kind: AggregateKind,
    pub(crate) label: Option<Ident>,
    pub(crate) bounds: Option<[Expr; 2]>,
    pub(crate) optional: bool,
    pub(crate) unique: bool,
    pub(crate) element: Type,
}

#[derive(Debug)]
pub(crate) struct Algorithm {
    pub(crate) kind: AlgorithmKind,
    /// The entities after a rule's `FOR`.
    pub(crate) populations: Vec<Ident>,
    pub(crate) parameters: Vec<Variable>,
    pub(crate) result: Option<Type>,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) locals: Vec<Variable>,
    pub(crate) body: Vec<Stmt>,
    pub(crate) where_rules: Vec<WhereRule>,
}

#[derive(Debug)]
pub(crate) struct Variable {
    pub(crate) name: Ident,
    pub(crate) is_var: bool,
    pub(crate) ty: Type,
    pub(crate) initial: Option<Expr>,
}

#[derive(Debug)]
pub(crate) struct Stmt {
    pub(crate) kind: StmtKind,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum StmtKind {
    Null,
    Assign(Expr, Expr),
    Call(Ident, Vec<Expr>),
    Alias(Ident, Expr, Vec<Stmt>),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    Case(Expr, Vec<(Vec<Expr>, Stmt)>, Option<Box<Stmt>>),
    Repeat(Box<Repeat>),
    Block(Vec<Stmt>),
    Return(Option<Expr>),
    Escape,
    Skip,
    Broken,
}

#[derive(Debug, Default)]
pub(crate) struct Repeat {
    /// The variable, its first and last value, and the step.
    pub(crate) counter: Option<(Ident, Expr, Expr, Option<Expr>)>,
    pub(crate) while_condition: Option<Expr>,
    pub(crate) until_condition: Option<Expr>,
    pub(crate) body: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    /// Includes the parentheses around the expression.
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Integer(i64),
    Real(f64),
    String(Span),
    Binary(Span),
    /// `None` is `UNKNOWN`.
    Logical(Option<bool>),
    Indeterminate,
    SelfValue,
    Name(Ident),
    Call(Box<(Ident, Vec<Expr>)>),
    Qualified(Box<(Expr, Vec<Qualifier>)>),
    Unary(UnaryOp, Box<Expr>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<(Expr, Vec<(BinaryOp, Expr)>)>),
    /// Each element with its repetition.
    Aggregate(Box<[(Expr, Option<Expr>)]>),
    /// Low, item and high, and whether each end is included.
    Interval([bool; 2], Box<[Expr; 3]>),
    Query(Box<(Ident, Expr, Expr)>),
    Broken,
}

#[derive(Clone, Debug)]
pub(crate) enum Qualifier {
    Attribute(Ident),
    Group(Ident),
    /// The index, the end of a range, and the brackets' span.
    Index(Box<(Expr, Option<Expr>, Span)>),
}

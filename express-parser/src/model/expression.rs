//! Checked expressions: every name is resolved, and every operand can have a type that fits.
//!
//! Trees are at most a few thousand nodes deep, because operators in a row are one flat node.

use super::{AlgorithmId, AttributeId, BinaryOp, BuiltIn, ConstantId, EntityId, TypeId, UnaryOp};
use crate::source::Span;

/// A checked expression.
#[non_exhaustive]
pub struct Expr {
    /// What it computes.
    pub kind: ExprKind,
    /// Its text, with any parentheses around it, in the file of the declaration that holds it.
    pub span: Span,
}

impl Expr {
    /// The message of the error in this expression, if it has one. An error anywhere in an
    /// expression replaces all of it, so there is no need to look further in.
    pub fn fault(&self) -> Option<&str> {
        if let ExprKind::Fault(message) = &self.kind { Some(message) } else { None }
    }

    /// Visits the expressions directly within this one, in the order of the text.
    pub fn each_operand<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Call(_, all) | ExprKind::BuiltIn(_, all) | ExprKind::Construct(_, all) => {
                all.iter().for_each(visit)
            }
            ExprKind::Interval(_, all) => all.iter().for_each(visit),
            ExprKind::Query(_, all) => all.iter().for_each(visit),
            ExprKind::Unary(_, operand) => visit(operand),
            ExprKind::Qualified(base, qualifiers) => {
                visit(base);
                for qualifier in qualifiers {
                    match qualifier {
                        Qualifier::Index(index) => visit(index),
                        Qualifier::Range(ends) => ends.iter().for_each(&mut *visit),
                        _ => {}
                    }
                }
            }
            ExprKind::Chain(first, rest) => {
                visit(first);
                for (_, operand) in rest {
                    visit(operand);
                }
            }
            ExprKind::Aggregate(elements) => {
                for (element, repetition) in elements {
                    visit(element);
                    if let Some(repetition) = repetition {
                        visit(repetition);
                    }
                }
            }
            _ => {}
        }
    }

    /// A stand-in until the checker has run.
    pub(crate) fn unchecked(span: Span) -> Self {
        Self { kind: ExprKind::Indeterminate, span }
    }
}

/// The kinds of [`Expr`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ExprKind {
    /// An integer literal.
    Integer(i64),
    /// A real literal, `PI` or `CONST_E`.
    Real(f64),
    /// A string literal's value. Literals joined by `+` are one literal.
    String(Box<str>),
    /// A binary literal's bits.
    Binary(Box<[bool]>),
    /// `TRUE`, `FALSE`, or `None` for `UNKNOWN`.
    Logical(Option<bool>),
    /// `?`
    Indeterminate,
    /// `SELF`
    SelfValue,
    /// An attribute of `SELF`, named without a qualifier.
    Attribute(AttributeId),
    /// A constant.
    Constant(ConstantId),
    /// A variable, by its position in the current frame.
    ///
    /// An algorithm's frame holds its parameters and then its locals; any other expression starts
    /// with an empty frame. `QUERY`, `REPEAT` and `ALIAS` each take the next position while they last.
    Variable(u32),
    /// A parameter or local of an algorithm that encloses the current declaration.
    OuterVariable(AlgorithmId, u32),
    /// An enumeration, and the item's position among the items that it lists itself. Where several
    /// enumerations have an item of the name and none is named, it is the first: compare by name.
    EnumerationItem(TypeId, u32),
    /// The set of all instances of an entity, inside a rule.
    Population(EntityId),
    /// A call of a declared function.
    Call(AlgorithmId, Box<[Expr]>),
    /// A call of a built-in function, with the right number of arguments.
    BuiltIn(BuiltIn, Box<[Expr]>),
    /// An entity constructor, with one argument for each explicit attribute that the entity itself
    /// introduces.
    Construct(EntityId, Box<[Expr]>),
    /// A value and its qualifiers, applied from the left.
    Qualified(Box<Expr>, Box<[Qualifier]>),
    /// A unary operation.
    Unary(UnaryOp, Box<Expr>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expr>, Box<[(BinaryOp, Expr)]>),
    /// An aggregate initializer: each element with its repetition.
    Aggregate(Box<[(Expr, Option<Expr>)]>),
    /// Whether the low and the high end are included; then low, item and high.
    Interval([bool; 2], Box<[Expr; 3]>),
    /// The variable's position; then the source and the condition.
    Query(u32, Box<[Expr; 2]>),
    /// An expression with an error, and that error's message. Evaluating it must fail.
    Fault(Box<str>),
}

/// What follows a value to select part of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Qualifier {
    /// `.name`, where the value's declared type has the attribute.
    Attribute(AttributeId),
    /// `.name`, where only the instance at hand can say which attribute is meant, if any: the
    /// declared type is a select, a generic, or a supertype of the attribute's owner.
    AttributeNamed(Box<str>),
    /// `\entity`
    Group(EntityId),
    /// `[index]`
    Index(Box<Expr>),
    /// `[first:last]`
    Range(Box<[Expr; 2]>),
}

impl ExprKind {
    pub(crate) fn at(self, span: Span) -> Expr {
        Expr { kind: self, span }
    }
}

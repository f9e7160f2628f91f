//! Functions, procedures, rules and constants, with their checked statements.

use super::{
    AlgorithmId, AlgorithmKind, Declaration, EntityId, Expr, Header, Name, Type, WhereRule,
};
use crate::source::Span;

/// A `CONSTANT`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Constant {
    /// Its name and place.
    pub header: Header,
    /// Its type.
    pub ty: Type,
    /// Its value.
    pub value: Expr,
}

/// A `FUNCTION`, a `PROCEDURE` or a global `RULE`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Algorithm {
    /// Its name and place.
    pub header: Header,
    /// Which of the three it is.
    pub kind: AlgorithmKind,
    /// The entities after a rule's `FOR`.
    pub populations: Vec<EntityId>,
    /// Its parameters, which are the first variables of its frame.
    pub parameters: Vec<Variable>,
    /// A function's result type.
    pub result: Option<Type>,
    /// What is declared inside it.
    pub declarations: Vec<Declaration>,
    /// Its `LOCAL` variables, which follow the parameters in its frame.
    pub locals: Vec<Variable>,
    /// Its statements.
    pub body: Vec<Stmt>,
    /// A rule's `WHERE` clause, evaluated in the frame that the statements leave.
    pub where_rules: Vec<WhereRule>,
}

/// A parameter or a local variable.
#[derive(Debug)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: Name,
    /// Its type.
    pub ty: Type,
    /// Whether it is a `VAR` parameter.
    pub is_var: bool,
    /// A local variable's first value.
    pub initial: Option<Expr>,
    /// The text of the remarks that describe it.
    pub doc: Option<String>,
}

/// A checked statement.
#[non_exhaustive]
pub struct Stmt {
    /// What it does.
    pub kind: StmtKind,
    /// Its text, in the file of its algorithm.
    pub span: Span,
}

impl Stmt {
    /// Visits each list of statements directly within this one.
    pub fn each_body<'a>(&'a self, visit: &mut dyn FnMut(&'a [Stmt])) {
        match &self.kind {
            StmtKind::Block(body) | StmtKind::Alias(_, _, body) => visit(body),
            StmtKind::Repeat(repeat) => visit(&repeat.body),
            StmtKind::If(_, then, otherwise) => {
                visit(then);
                visit(otherwise);
            }
            StmtKind::Case(_, arms, otherwise) => {
                for action in arms.iter().map(|arm| &arm.1).chain(otherwise.as_deref()) {
                    visit(std::slice::from_ref(action));
                }
            }
            _ => {}
        }
    }
}

/// The kinds of [`Stmt`]. Variables are numbered as [`ExprKind::Variable`](super::ExprKind::Variable) says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum StmtKind {
    /// `target := value;`, where the target is a variable with any qualifiers.
    Assign(Expr, Expr),
    /// A call of a procedure. The argument for a `VAR` parameter is a variable with any qualifiers.
    Call(AlgorithmId, Vec<Expr>),
    /// `INSERT(list, element, position);`
    Insert(Box<[Expr; 3]>),
    /// `REMOVE(list, position);`
    Remove(Box<[Expr; 2]>),
    /// `ALIAS variable FOR target; body END_ALIAS;`
    Alias(u32, Expr, Vec<Stmt>),
    /// `IF condition THEN first ELSE second END_IF;`
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    /// `CASE selector OF`, the labels and statement of each arm, and the `OTHERWISE` statement.
    Case(Expr, Vec<(Vec<Expr>, Stmt)>, Option<Box<Stmt>>),
    /// `REPEAT`
    Repeat(Box<Repeat>),
    /// `BEGIN … END;`, or with nothing in it, the null statement.
    Block(Vec<Stmt>),
    /// `RETURN`
    Return(Option<Expr>),
    /// `ESCAPE;`
    Escape,
    /// `SKIP;`
    Skip,
    /// A statement with an error, and that error's message. Running it must fail.
    Fault(Box<str>),
}

/// A `REPEAT` statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repeat {
    /// `variable := first TO last BY step`
    pub counter: Option<Counter>,
    /// The condition after `WHILE`.
    pub while_condition: Option<Expr>,
    /// The condition after `UNTIL`.
    pub until_condition: Option<Expr>,
    /// The statements.
    pub body: Vec<Stmt>,
}

/// The increment control of a [`Repeat`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counter {
    /// The variable's number.
    pub variable: u32,
    /// Its first value.
    pub first: Expr,
    /// Its last value.
    pub last: Expr,
    /// The step; 1 if absent.
    pub step: Option<Expr>,
}

//! The variables at one point of a rule or a function, and running a part with them.

use std::ptr::from_ref;
use std::rc::Rc;

use express_codegen::Part;
use express_parser::model::{Declaration, Expr, ExprKind};
use express_runtime::{Held, Logical};

use super::{Cause, Tracer};

#[derive(Clone)]
pub(super) struct Scope<'m> {
    pub(super) owner: Declaration,
    /// `SELF`
    pub(super) this: Option<Held<'m>>,
    /// By the checker's positions.
    pub(super) variables: Vec<Variable<'m>>,
}

#[derive(Clone, Default)]
pub(super) struct Variable<'m> {
    pub(super) value: Held<'m>,
    pub(super) history: Rc<History<'m>>,
}

/// How a variable came by its value.
#[derive(Clone, Default)]
pub(super) struct History<'m> {
    /// What was assigned to it, or passed for it.
    pub(super) assigned: Option<Within<'m>>,
    /// For the variable of a query, the aggregate.
    pub(super) element_of: Option<Within<'m>>,
    /// The conditions under which it was assigned, or first added to, from the outermost on.
    pub(super) guards: Vec<Decision<'m>>,
    /// The first few of the values that were added to it since: `variable := variable + added`.
    pub(super) added: Vec<Within<'m>>,
    /// The first few of the conditions that have kept it from being changed since.
    pub(super) missed: Vec<Decision<'m>>,
    /// For a SET, the first few of the values that were added twice.
    pub(super) repeats: Vec<Cause>,
}

/// An expression, with the values that its variables had.
#[derive(Clone)]
pub(super) struct Within<'m> {
    pub(super) expr: &'static Expr,
    pub(super) scope: Rc<Scope<'m>>,
}

/// A point at which a function could have gone another way.
#[derive(Clone)]
pub(super) enum Decision<'m> {
    /// It would have, had this condition been `other`.
    If { condition: Within<'m>, other: Logical },
    /// The value of a CASE has none of these labels.
    NoCase { selector: Within<'m>, labels: Vec<&'static Expr> },
    /// A loop up to the size of this aggregate had no turn.
    NoTurn { aggregate: Within<'m> },
}

impl<'m> Scope<'m> {
    /// `expr` at this point. Only the variables that it names are kept, or else each turn of a loop
    /// would hold on to all the values of the turn before.
    pub(super) fn at(&self, expr: &'static Expr) -> Within<'m> {
        let kept = self.variables.iter().zip(0..).map(|(variable, position)| {
            if names_variable(expr, position) { variable.clone() } else { Variable::default() }
        });
        let scope = Scope { owner: self.owner, this: self.this.clone(), variables: kept.collect() };
        Within { expr, scope: Rc::new(scope) }
    }

    /// Gives the variable of a query, a loop or an alias its value. It is the last one in scope.
    pub(super) fn bind(&mut self, position: u32, value: Held<'m>, history: History<'m>) {
        self.variables.resize(position as usize, Variable::default());
        self.variables.push(Variable { value, history: Rc::new(history) });
    }
}

impl<'m> Within<'m> {
    /// An operand of this expression.
    pub(super) fn part(&self, expr: &'static Expr) -> Within<'m> {
        Within { expr, scope: Rc::clone(&self.scope) }
    }

    pub(super) fn history(&self) -> Option<&History<'m>> {
        let ExprKind::Variable(position) = self.expr.kind else { return None };
        Some(&self.scope.variables.get(position as usize)?.history)
    }

    /// The expression that a variable only stands for, through any number of variables.
    pub(super) fn resolved(&self) -> Within<'m> {
        let mut current = self;
        while let Some(History { assigned: Some(value), added, .. }) = current.history()
            && added.is_empty()
            && !is_literal(value.expr)
        {
            current = value;
        }
        current.clone()
    }
}

pub(super) fn any_part(expr: &Expr, test: &dyn Fn(&Expr) -> bool) -> bool {
    let mut is_found = test(expr);
    expr.each_operand(&mut |operand| is_found = is_found || any_part(operand, test));
    is_found
}

pub(super) fn is_variable(expr: &Expr, position: u32) -> bool {
    matches!(expr.kind, ExprKind::Variable(own) if own == position)
}

pub(super) fn names_variable(expr: &Expr, position: u32) -> bool {
    any_part(expr, &|part| is_variable(part, position))
}

/// Whether its value does not depend on the data.
pub(super) fn is_literal(expr: &Expr) -> bool {
    use ExprKind::*;
    !any_part(expr, &|part| {
        matches!(
            part.kind,
            SelfValue | Attribute(_) | Variable(_) | OuterVariable(..) | Population(_)
        )
    })
}

/// Tells parts apart by their places in the library, which never moves them.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum UnitKey {
    Value(usize),
    Path { base: usize, qualifiers: usize },
    Statement(usize),
    Start(Declaration),
}

impl<'m> Tracer<'m> {
    /// `None` if the part stops, or if the explanation has used up its runs.
    pub(super) fn run(&mut self, scope: &Scope<'m>, part: Part<'static>) -> Option<Vec<Held<'m>>> {
        self.runs_left = self.runs_left.checked_sub(1)?;
        let key = match part {
            Part::Value(expr) => UnitKey::Value(from_ref(expr).addr()),
            Part::Path(base, all) => {
                UnitKey::Path { base: from_ref(base).addr(), qualifiers: all.len() }
            }
            Part::Statement(statement) => UnitKey::Statement(from_ref(statement).addr()),
            Part::Start => UnitKey::Start(scope.owner),
        };
        let causes = &mut *self.causes;
        let unit = *causes.units.entry(key).or_insert_with(|| {
            let unit =
                causes.parts.lower(&causes.root, scope.owner, scope.variables.len(), part)?;
            Some(&*Box::leak(Box::new(unit)))
        });
        let variables = scope.variables.iter().map(|variable| &variable.value);
        self.session.run(unit?, scope.this.iter().chain(variables).cloned())
    }

    pub(super) fn value_in(&mut self, scope: &Scope<'m>, expr: &'static Expr) -> Option<Held<'m>> {
        self.run(scope, Part::Value(expr))?.pop()
    }

    pub(super) fn value(&mut self, within: &Within<'m>) -> Option<Held<'m>> {
        self.value_in(&within.scope, within.expr)
    }

    pub(super) fn truth(&mut self, within: &Within<'m>) -> Option<Logical> {
        Some(self.value(within)?.truth())
    }
}

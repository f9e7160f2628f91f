//! Goes through a function's statements one by one, and keeps the history of its variables.
//!
//! Only the flow of control is done here. The engine runs each condition and each assignment.

use std::rc::Rc;
use std::slice;

use express_codegen::Part;
use express_parser::model::{
    AlgorithmId, BinaryOp, BuiltIn, Expr, ExprKind, Repeat, Stmt, StmtKind,
};
use express_runtime::{Held, Logical};

use super::Tracer;
use super::scope::{
    Decision, History, Scope, Variable, Within, is_literal, is_variable, names_variable,
};
use super::sets::{Gift, size};

/// How many additions and missed decisions a history keeps.
const KEPT: usize = 6;

/// One call, while it runs.
struct Call<'m> {
    scope: Scope<'m>,
    /// The conditions around the statement at hand, from the outermost on.
    guards: Vec<Decision<'m>>,
    /// The decisions that have led past a RETURN.
    missed_returns: Vec<Decision<'m>>,
    /// What was added to each SET, to say who gave a value first.
    gifts: Vec<Gift<'m>>,
}

enum Flow<'m> {
    Next,
    Skip,
    Escape,
    Return(History<'m>),
}

impl<'m> Tracer<'m> {
    /// The history of what a call returns, as if that were a variable.
    pub(super) fn run_call(&mut self, call: &Within<'m>) -> Option<History<'m>> {
        let ExprKind::Call(id, arguments) = &call.expr.kind else { return None };
        let arguments: Vec<_> = arguments.iter().map(|argument| call.part(argument)).collect();
        let mut call = self.start(*id, &arguments)?;
        match self.statements(&mut call, &self.library()[*id].body)? {
            Flow::Return(history) => Some(history),
            _ => None,
        }
    }

    /// The variables that the statements of a global rule leave.
    pub(super) fn run_rule(&mut self, id: AlgorithmId) -> Option<Scope<'m>> {
        let mut call = self.start(id, &[])?;
        self.statements(&mut call, &self.library()[id].body)?;
        Some(call.scope)
    }

    fn start(&mut self, id: AlgorithmId, arguments: &[Within<'m>]) -> Option<Call<'m>> {
        let algorithm = &self.library()[id];
        let mut scope = Scope { owner: id.into(), this: None, variables: Vec::new() };
        for argument in arguments {
            let history = History { assigned: Some(argument.clone()), ..History::default() };
            scope
                .variables
                .push(Variable { value: self.value(argument)?, history: Rc::new(history) });
        }
        scope.variables.resize(arguments.len() + algorithm.locals.len(), Variable::default());
        self.change(&mut scope, Part::Start)?;
        for (local, position) in algorithm.locals.iter().zip(arguments.len()..) {
            let assigned = local.initial.as_ref().map(|initial| scope.at(initial));
            scope.variables[position].history = Rc::new(History { assigned, ..History::default() });
        }
        Some(Call { scope, guards: Vec::new(), missed_returns: Vec::new(), gifts: Vec::new() })
    }

    /// Runs a part that changes variables.
    fn change(&mut self, scope: &mut Scope<'m>, part: Part<'static>) -> Option<()> {
        let values = self.run(scope, part)?;
        for (variable, value) in scope.variables.iter_mut().zip(values) {
            variable.value = value;
        }
        Some(())
    }

    fn statements(&mut self, call: &mut Call<'m>, all: &'static [Stmt]) -> Option<Flow<'m>> {
        for statement in all {
            match self.statement(call, statement)? {
                Flow::Next => {}
                other => return Some(other),
            }
        }
        Some(Flow::Next)
    }

    fn statement(&mut self, call: &mut Call<'m>, statement: &'static Stmt) -> Option<Flow<'m>> {
        match &statement.kind {
            StmtKind::Assign(Expr { kind: ExprKind::Variable(position), .. }, value) => {
                self.assignment(call, statement, *position, value)?;
            }
            StmtKind::Assign(..)
            | StmtKind::Call(..)
            | StmtKind::Insert(_)
            | StmtKind::Remove(_) => {
                self.change(&mut call.scope, Part::Statement(statement))?;
                // What was assigned to such a variable is no longer what it holds.
                for (variable, position) in call.scope.variables.iter_mut().zip(0..) {
                    if changes(statement, position) {
                        variable.history = Rc::default();
                    }
                }
            }
            StmtKind::If(condition, then, otherwise) => {
                let condition = call.scope.at(condition);
                let is_true = self.truth(&condition)? == Logical::True;
                let (taken, passed) = if is_true { (then, otherwise) } else { (otherwise, then) };
                let decision = Decision::If { condition, other: Logical::from(!is_true) };
                call.pass_by(passed, &decision);
                call.guards.push(decision);
                let flow = self.statements(call, taken);
                call.guards.pop();
                return flow;
            }
            StmtKind::Case(selector, arms, otherwise) => {
                return self.case(call, selector, arms, otherwise.as_deref());
            }
            StmtKind::Repeat(repeat) => {
                let outer = call.scope.variables.len();
                let flow = self.repeat(call, repeat);
                call.scope.variables.truncate(outer);
                return flow;
            }
            // An alias is taken as a copy, which is right only where it is not assigned to.
            StmtKind::Alias(position, target, body) if !any(body, &|it| changes(it, *position)) => {
                let history =
                    History { assigned: Some(call.scope.at(target)), ..History::default() };
                let value = self.value_in(&call.scope, target)?;
                call.scope.bind(*position, value, history);
                let flow = self.statements(call, body);
                call.scope.variables.truncate(*position as usize);
                return flow;
            }
            StmtKind::Block(body) => return self.statements(call, body),
            StmtKind::Return(value) => {
                return Some(Flow::Return(History {
                    assigned: value.as_ref().map(|value| call.scope.at(value)),
                    guards: call.guards.clone(),
                    missed: std::mem::take(&mut call.missed_returns),
                    ..History::default()
                }));
            }
            StmtKind::Escape => return Some(Flow::Escape),
            StmtKind::Skip => return Some(Flow::Skip),
            _ => return None,
        }
        Some(Flow::Next)
    }

    fn assignment(
        &mut self,
        call: &mut Call<'m>,
        statement: &'static Stmt,
        position: u32,
        value: &'static Expr,
    ) -> Option<()> {
        let before = call.scope.variables.get(position as usize)?.clone();
        let value = call.scope.at(value);
        self.change(&mut call.scope, Part::Statement(statement))?;
        let after = call.scope.variables[position as usize].value.clone();
        // In `ok := ok AND next`, the assignment that changed it is the one to explain.
        let is_unchanged = after.is_logical() && after.truth() == before.value.truth();
        if is_unchanged && names_variable(value.expr, position) {
            return Some(());
        }
        let mut history = History::clone(&before.history);
        if let Some(added) = added_to(position, value.expr) {
            if history.added.is_empty() {
                history.guards = call.guards.clone();
            }
            if history.added.len() < KEPT {
                history.added.push(call.scope.at(added));
            }
            if history.repeats.len() < KEPT && self.is_set(call.scope.owner, position) {
                let has_not_grown = size(&before.value) == size(&after);
                let repeat = self.repeat_among_gifts(
                    &mut call.gifts,
                    position,
                    &value.part(added),
                    has_not_grown,
                );
                history.repeats.extend(repeat);
            }
        } else {
            // A literal that changes nothing leaves the earlier chances to change it as they were.
            let is_idle = is_literal(value.expr) && self.session.are_same(&before.value, &after);
            let missed = if is_idle { history.missed } else { Vec::new() };
            history = History { guards: call.guards.clone(), missed, ..History::default() };
            if self.is_set(call.scope.owner, position) {
                history.repeats.extend(self.repeat_within(&value, &after));
            }
            history.assigned = Some(value);
        }
        call.scope.variables[position as usize].history = Rc::new(history);
        Some(())
    }

    fn case(
        &mut self,
        call: &mut Call<'m>,
        selector: &'static Expr,
        arms: &'static [(Vec<Expr>, Stmt)],
        otherwise: Option<&'static Stmt>,
    ) -> Option<Flow<'m>> {
        let value = self.value_in(&call.scope, selector)?;
        for (labels, action) in arms {
            for label in labels {
                let label = self.value_in(&call.scope, label)?;
                if self.session.are_same(&value, &label) {
                    return self.statement(call, action);
                }
            }
        }
        let labels = arms.iter().flat_map(|(labels, _)| labels).collect();
        let selector = Within { expr: selector, scope: Rc::new(call.scope.clone()) };
        let decision = Decision::NoCase { selector, labels };
        for (_, action) in arms {
            call.pass_by(slice::from_ref(action), &decision);
        }
        call.guards.push(decision);
        let flow = self.statements(call, otherwise.map_or(&[], slice::from_ref));
        call.guards.pop();
        flow
    }

    fn repeat(&mut self, call: &mut Call<'m>, repeat: &'static Repeat) -> Option<Flow<'m>> {
        let (mut count, mut last, mut step) = (0, i64::MAX, 1);
        if let Some(counter) = &repeat.counter {
            count = self.value_in(&call.scope, &counter.first)?.as_integer()?;
            last = self.value_in(&call.scope, &counter.last)?.as_integer().unwrap_or(i64::MIN);
            if let Some(given) = &counter.step {
                step = self.value_in(&call.scope, given)?.as_integer().filter(|&it| it != 0)?;
            }
            if let ExprKind::BuiltIn(BuiltIn::SizeOf | BuiltIn::HiIndex, sized) = &counter.last.kind
                && last == 0
            {
                let decision = Decision::NoTurn { aggregate: call.scope.at(sized.first()?) };
                call.pass_by(&repeat.body, &decision);
            }
        }
        while if step > 0 { count <= last } else { count >= last } {
            // A turn may run nothing, and must still count against the budget.
            self.runs_left = self.runs_left.checked_sub(1)?;
            if let Some(counter) = &repeat.counter {
                call.scope.bind(counter.variable, Held::integer(count), History::default());
            }
            if let Some(condition) = &repeat.while_condition
                && self.value_in(&call.scope, condition)?.truth() != Logical::True
            {
                break;
            }
            match self.statements(call, &repeat.body)? {
                Flow::Next | Flow::Skip => {}
                Flow::Escape => break,
                returned => return Some(returned),
            }
            if let Some(condition) = &repeat.until_condition
                && self.value_in(&call.scope, condition)?.truth() == Logical::True
            {
                break;
            }
            count = count.checked_add(step)?;
        }
        Some(Flow::Next)
    }
}

impl<'m> Call<'m> {
    /// Notes that `decision` has kept these statements from running.
    fn pass_by(&mut self, statements: &[Stmt], decision: &Decision<'m>) {
        for (variable, position) in self.scope.variables.iter_mut().zip(0..) {
            if variable.history.missed.len() < KEPT && any(statements, &|it| changes(it, position))
            {
                Rc::make_mut(&mut variable.history).missed.push(decision.clone());
            }
        }
        // To return no value at all is no better result.
        let may_succeed = |statement: &Stmt| match &statement.kind {
            StmtKind::Return(Some(value)) => {
                !matches!(value.kind, ExprKind::Logical(None) | ExprKind::Indeterminate)
            }
            _ => false,
        };
        if self.missed_returns.len() < KEPT && any(statements, &may_succeed) {
            self.missed_returns.push(decision.clone());
        }
    }
}

/// The `added` of `variable + added`.
fn added_to(variable: u32, value: &'static Expr) -> Option<&'static Expr> {
    match &value.kind {
        ExprKind::Chain(first, rest) if is_variable(first, variable) => match rest.first()? {
            (BinaryOp::Add, added) => Some(added),
            _ => None,
        },
        _ => None,
    }
}

/// Whether a statement itself may change a variable, or a part of it.
fn changes(statement: &Stmt, position: u32) -> bool {
    let is_target = |target: &Expr| match &target.kind {
        ExprKind::Qualified(base, _) => is_variable(base, position),
        _ => is_variable(target, position),
    };
    match &statement.kind {
        StmtKind::Assign(target, _) => is_target(target),
        StmtKind::Call(_, arguments) => arguments.iter().any(is_target),
        StmtKind::Insert(parts) => is_target(&parts[0]),
        StmtKind::Remove(parts) => is_target(&parts[0]),
        _ => false,
    }
}

/// Whether `test` holds for a statement at any depth.
fn any(statements: &[Stmt], test: &dyn Fn(&Stmt) -> bool) -> bool {
    statements.iter().any(|statement| {
        let mut is_found = test(statement);
        statement.each_body(&mut |body| is_found = is_found || any(body, test));
        is_found
    })
}

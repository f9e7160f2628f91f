//! Finds the parameter in which a recursive function hands down the instances that it has visited.
//!
//! Such a set is only added to, handed on, and asked `x IN set`. The engine can then reuse a result
//! for another set, so that a walk up from each instance of a graph is not one walk for each path.

use express_parser::model::{
    Algorithm, AlgorithmId, AlgorithmKind, BinaryOp, Expr, ExprKind, Stmt, StmtKind, Type,
};

use super::conversions::has_computed_bound;
use super::trees;

/// The positions of that parameter, first, and of the variables that are made from it.
pub(super) fn carriers(id: AlgorithmId, function: &Algorithm) -> Option<Vec<u32>> {
    let variables = function.parameters.iter().chain(&function.locals);
    let types = variables.map(|variable| &variable.ty).chain(&function.result);
    let is_plain = function.kind == AlgorithmKind::Function
        && function.declarations.is_empty()
        && !types.into_iter().any(is_computed);
    let sets = (0..)
        .zip(&function.parameters)
        .filter(|set| is_plain && matches!(set.1.ty, Type::Aggregate(_)));
    let mut sets = sets.map(|set| set.0).peekable();
    sets.peek()?;
    let mut body = Body::default();
    for (position, local) in (function.parameters.len() as u32..).zip(&function.locals) {
        body.assignments.extend(local.initial.iter().map(|initial| (position, initial)));
    }
    body.gather(&function.body);
    sets.find_map(|parameter| body.carriers(id, parameter))
}

pub(super) fn is_computed(ty: &Type) -> bool {
    let Type::Aggregate(all) = ty else { return false };
    has_computed_bound(all) || is_computed(&all.element)
}

/// The variable that `variable + a + b` starts with.
fn grown(expr: &Expr) -> Option<u32> {
    match &expr.kind {
        ExprKind::Variable(position) => Some(*position),
        ExprKind::Chain(first, rest) if rest.iter().all(|next| next.0 == BinaryOp::Add) => {
            grown(first)
        }
        _ => None,
    }
}

/// The variable in `x IN variable`.
pub(super) fn searched(rest: &[(BinaryOp, Expr)]) -> Option<u32> {
    let [(BinaryOp::In, set)] = rest else { return None };
    if let ExprKind::Variable(position) = set.kind { Some(position) } else { None }
}

/// All the expressions of a function.
#[derive(Default)]
struct Body<'a> {
    /// The values that are assigned to a whole variable.
    assignments: Vec<(u32, &'a Expr)>,
    others: Vec<&'a Expr>,
}

impl<'a> Body<'a> {
    fn gather(&mut self, statements: impl IntoIterator<Item = &'a Stmt>) {
        for statement in statements {
            match &statement.kind {
                StmtKind::Assign(target, value) => match target.kind {
                    ExprKind::Variable(position) => self.assignments.push((position, value)),
                    _ => self.others.extend([target, value]),
                },
                StmtKind::Call(_, arguments) => self.others.extend(arguments),
                StmtKind::Insert(arguments) => self.others.extend(&**arguments),
                StmtKind::Remove(arguments) => self.others.extend(&**arguments),
                StmtKind::Return(value) => self.others.extend(value),
                _ => self.gather_compound(&statement.kind),
            }
        }
    }

    fn gather_compound(&mut self, statement: &'a StmtKind) {
        let inner: Vec<&Stmt> = match statement {
            StmtKind::Alias(_, target, body) => {
                self.others.push(target);
                body.iter().collect()
            }
            StmtKind::If(condition, then, otherwise) => {
                self.others.push(condition);
                then.iter().chain(otherwise).collect()
            }
            StmtKind::Case(selector, arms, otherwise) => {
                self.others.extend(arms.iter().flat_map(|arm| &arm.0).chain([selector]));
                arms.iter().map(|arm| &arm.1).chain(otherwise.as_deref()).collect()
            }
            StmtKind::Repeat(repeat) => {
                let controls =
                    repeat.counter.iter().flat_map(|c| c.step.iter().chain([&c.first, &c.last]));
                self.others
                    .extend(controls.chain(&repeat.while_condition).chain(&repeat.until_condition));
                repeat.body.iter().collect()
            }
            StmtKind::Block(body) => body.iter().collect(),
            _ => Vec::new(),
        };
        self.gather(inner);
    }

    /// Counts the mentions of the set and of its copies, and those that are of the harmless kinds.
    fn carriers(&self, function: AlgorithmId, parameter: u32) -> Option<Vec<u32>> {
        let (mut carriers, mut harmless) = (vec![parameter], 0);
        for &(target, value) in &self.assignments {
            if grown(value).is_some_and(|from| carriers.contains(&from)) {
                if !carriers.contains(&target) {
                    carriers.push(target);
                }
                harmless += 1;
            }
        }
        let carries = |position: Option<u32>| position.is_some_and(|at| carriers.contains(&at));
        let (mut mentions, mut recurses) = (0, false);
        for expr in self.assignments.iter().map(|each| each.1).chain(self.others.iter().copied()) {
            trees::any(expr, &mut |kind| {
                match kind {
                    ExprKind::Variable(position) if carries(Some(*position)) => mentions += 1,
                    ExprKind::Chain(_, rest) if carries(searched(rest)) => harmless += 1,
                    ExprKind::Call(id, arguments)
                        if *id == function
                            && carries(arguments.get(parameter as usize).and_then(grown)) =>
                    {
                        (harmless, recurses) = (harmless + 1, true);
                    }
                    _ => {}
                }
                false
            });
        }
        (recurses && mentions == harmless).then_some(carriers)
    }
}

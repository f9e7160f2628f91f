//! Finds the parameter in which a recursive function hands down the instances that it has visited.
//!
//! ```express
//! FUNCTION walk(x : node; seen : SET OF node) : …;
//!   more := seen + x;            -- added to, which makes `more` a carrier too
//!   IF y IN more THEN …          -- asked
//!   … walk(y, more) …            -- handed on, in the same position
//! ```
//!
//! If the function mentions its carriers in these three ways alone, its course depends on the set only
//! through the answers to `IN`. The engine can then reuse a result for another set that gives the same
//! answers, so that a walk up from each instance of a graph is not one walk for each path.

use express_parser::model::{
    Algorithm, AlgorithmId, AlgorithmKind, BinaryOp, Expr, ExprKind, Stmt, StmtKind, Type,
};

use super::conversions::is_computed;
use super::trees;

/// The positions of that parameter, first, and of the variables that are made from it.
pub(super) fn carriers(id: AlgorithmId, function: &Algorithm) -> Option<Vec<u32>> {
    // A computed bound or an inner algorithm could read the set where `Body` does not look.
    let variables = function.parameters.iter().chain(&function.locals);
    let mut types = variables.map(|variable| &variable.ty).chain(&function.result);
    if function.kind != AlgorithmKind::Function
        || !function.declarations.is_empty()
        || types.any(is_computed)
    {
        return None;
    }
    let is_set =
        |position: &u32| matches!(function.parameters[*position as usize].ty, Type::Aggregate(_));
    let mut sets = (0..function.parameters.len() as u32).filter(is_set).peekable();
    sets.peek()?;
    let mut body = Body::default();
    for (target, local) in (function.parameters.len() as u32..).zip(&function.locals) {
        body.assignments.extend(local.initial.iter().map(|value| Assignment { target, value }));
    }
    body.gather(&function.body);
    sets.find_map(|parameter| body.carriers(id, parameter))
}

/// The variable that `variable + a + b` starts with.
fn grown(expr: &Expr) -> Option<u32> {
    match &expr.kind {
        ExprKind::Variable(position) => Some(*position),
        ExprKind::Chain(first, rest) if rest.iter().all(|(sign, _)| *sign == BinaryOp::Add) => {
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

/// `target := value`, for a whole variable.
struct Assignment<'a> {
    target: u32,
    value: &'a Expr,
}

/// All the expressions of a function.
#[derive(Default)]
struct Body<'a> {
    assignments: Vec<Assignment<'a>>,
    others: Vec<&'a Expr>,
}

impl<'a> Body<'a> {
    fn gather(&mut self, statements: impl IntoIterator<Item = &'a Stmt>) {
        for statement in statements {
            match &statement.kind {
                StmtKind::Assign(target, value) => match target.kind {
                    ExprKind::Variable(target) => {
                        self.assignments.push(Assignment { target, value })
                    }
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
                self.others.extend(arms.iter().flat_map(|(labels, _)| labels).chain([selector]));
                arms.iter().map(|(_, action)| action).chain(otherwise.as_deref()).collect()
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

    /// Counts all mentions of the set and its copies, and those that are of the three harmless kinds.
    /// Each harmless one is exactly one mention, so the counts are equal only if there is no other.
    fn carriers(&self, function: AlgorithmId, parameter: u32) -> Option<Vec<u32>> {
        let mut carriers = vec![parameter];
        let mut added_to = 0;
        for assignment in &self.assignments {
            if grown(assignment.value).is_some_and(|from| carriers.contains(&from)) {
                if !carriers.contains(&assignment.target) {
                    carriers.push(assignment.target);
                }
                added_to += 1;
            }
        }
        let carries = |position: Option<u32>| position.is_some_and(|at| carriers.contains(&at));
        let (mut mentions, mut asked, mut handed_on) = (0, 0, 0);
        let assigned = self.assignments.iter().map(|assignment| assignment.value);
        for expr in assigned.chain(self.others.iter().copied()) {
            trees::any(expr, &mut |kind| {
                match kind {
                    ExprKind::Variable(position) if carries(Some(*position)) => mentions += 1,
                    ExprKind::Chain(_, rest) if carries(searched(rest)) => asked += 1,
                    ExprKind::Call(id, arguments) if *id == function => {
                        let argument = arguments.get(parameter as usize);
                        handed_on += usize::from(carries(argument.and_then(grown)));
                    }
                    _ => {}
                }
                false
            });
        }
        (handed_on > 0 && mentions == added_to + asked + handed_on).then_some(carriers)
    }
}

//! Follows a logical expression to the operands that would have to be otherwise.

use express_parser::model::{BinaryOp, BuiltIn, Expr, ExprKind, UnaryOp};
use express_runtime::Logical;

use super::scope::{Decision, History, Within, is_literal};
use super::{Cause, Tracer};

/// How many steps down an explanation may go. A recursive function could lead on for ever.
const DEEPEST: usize = 120;

/// How many of the alternatives of an `OR` are given.
const ALTERNATIVES: usize = 3;

const OR_ELSE: &str = "or else ";

/// What each condition that a miss has met adds to its nearness. It outweighs any likeness of values.
pub(super) const CONDITION_MET: usize = 1000;

impl<'m> Tracer<'m> {
    /// Why an expression is not `wanted`, which it is known not to be.
    pub(super) fn why_not(&mut self, within: &Within<'m>, wanted: Logical) -> Vec<Cause> {
        let causes = self.deeper(|tracer| tracer.follow(within, wanted));
        // A function that is not followed still has its arguments to show.
        if causes.is_empty() && !is_literal(within.expr) {
            return Vec::from_iter(self.has_other_truth(within, wanted));
        }
        causes
    }

    pub(super) fn deeper(
        &mut self,
        step: impl FnOnce(&mut Self) -> Option<Vec<Cause>>,
    ) -> Vec<Cause> {
        if self.depth == DEEPEST {
            return Vec::new();
        }
        self.depth += 1;
        let causes = step(self);
        self.depth -= 1;
        causes.unwrap_or_default()
    }

    fn follow(&mut self, within: &Within<'m>, wanted: Logical) -> Option<Vec<Cause>> {
        match &within.expr.kind {
            ExprKind::Unary(UnaryOp::Not, operand) => {
                Some(self.why_not(&within.part(operand), !wanted))
            }
            ExprKind::Variable(_) => self.why_variable(within.history()?, wanted),
            ExprKind::Call(..) => {
                let history = self.run_call(within)?;
                self.why_variable(&history, wanted)
            }
            ExprKind::Attribute(_) | ExprKind::Qualified(..) => {
                let derivation = self.derivation(within)?;
                Some(self.why_not(&derivation, wanted))
            }
            ExprKind::BuiltIn(BuiltIn::Exists, arguments) => {
                self.existence(&within.part(arguments.first()?), wanted)
            }
            ExprKind::BuiltIn(BuiltIn::ValueUnique, arguments) if wanted == Logical::True => {
                self.uniqueness(&within.part(arguments.first()?))
            }
            ExprKind::Interval(included, parts) => self.interval(within, *included, parts, wanted),
            ExprKind::Chain(first, rest) => match (rest.last()?, wanted == Logical::True) {
                ((BinaryOp::And, _), true) => self.all_must_be(within, BinaryOp::And, wanted),
                ((BinaryOp::Or, _), false) => self.all_must_be(within, BinaryOp::Or, wanted),
                ((operator @ (BinaryOp::And | BinaryOp::Or), _), _) => {
                    self.one_must_be(within, *operator, wanted)
                }
                ((BinaryOp::Xor, _), _) => self.either_could_turn(within),
                ((operator, second), _) if rest.len() == 1 => {
                    self.comparison(within.part(first), *operator, within.part(second), wanted)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// A false `AND`, or a true `OR`: the first operand that is not as wanted.
    fn all_must_be(
        &mut self,
        whole: &Within<'m>,
        operator: BinaryOp,
        wanted: Logical,
    ) -> Option<Vec<Cause>> {
        for (met, operand) in operands(whole.expr, operator)?.into_iter().enumerate() {
            let operand = whole.part(operand);
            if self.truth(&operand)? != wanted {
                let mut causes = self.why_not(&operand, wanted);
                causes.iter_mut().for_each(|cause| cause.nearness += met * CONDITION_MET);
                return Some(causes);
            }
        }
        None
    }

    /// A false `OR`, or a true `AND`. Any operand could turn it, but schemas write "if a, then b" as
    /// `NOT a OR b`, and count its breaches as `a AND NOT b`. The reader wants to hear of `b`.
    fn one_must_be(
        &mut self,
        whole: &Within<'m>,
        operator: BinaryOp,
        wanted: Logical,
    ) -> Option<Vec<Cause>> {
        let all = operands(whole.expr, operator)?;
        let (&last, earlier) = all.split_last()?;
        let mut demands = Vec::new();
        if operator == BinaryOp::Or {
            demands.extend(earlier.iter().copied().filter(|operand| !is_condition(operand)));
        }
        demands.push(last);
        let alternatives = demands.iter().map(|demand| self.why_not(&whole.part(demand), wanted));
        Some(alternatives_of(alternatives.collect()))
    }

    /// `a XOR b`: it would turn with any one operand.
    fn either_could_turn(&mut self, whole: &Within<'m>) -> Option<Vec<Cause>> {
        let mut alternatives = Vec::new();
        for operand in operands(whole.expr, BinaryOp::Xor)? {
            let operand = whole.part(operand);
            let other = Logical::from(self.truth(&operand)? != Logical::True);
            alternatives.push(self.why_not(&operand, other));
        }
        Some(alternatives_of(alternatives))
    }

    /// A variable, or the result of a call, is explained by what was assigned to it. For a literal
    /// that is the condition which led there, or else those which led past all other values.
    fn why_variable(&mut self, history: &History<'m>, wanted: Logical) -> Option<Vec<Cause>> {
        match &history.assigned {
            Some(value) if !is_literal(value.expr) => Some(self.why_not(value, wanted)),
            _ if history.guards.is_empty() => Some(self.nearest_chance(&history.missed)),
            _ => self.why_guarded(&history.guards),
        }
    }

    /// The innermost condition, and as the alternative the one around it, which often says why the
    /// inner one applies. A test that there is anything to look at says nothing.
    pub(super) fn why_guarded(&mut self, guards: &[Decision<'m>]) -> Option<Vec<Cause>> {
        let (innermost, outer) = guards.split_last()?;
        let mut causes = self.why_decided(innermost)?;
        if let Some(Decision::If { condition, other: Logical::False }) = outer.last()
            && !is_test_of_emptiness(condition.expr)
            && let Some(mut cause) = self.why_not(condition, Logical::False).into_iter().next()
        {
            cause.text.insert_str(0, OR_ELSE);
            causes.push(Cause { nearness: 0, ..cause });
        }
        Some(causes)
    }

    pub(super) fn why_decided(&mut self, decision: &Decision<'m>) -> Option<Vec<Cause>> {
        match decision {
            Decision::If { condition, other } => Some(self.why_not(condition, *other)),
            Decision::NoCase { selector, labels } => self.no_case(selector, labels),
            Decision::NoTurn { aggregate } => Some(self.too_few(aggregate, 1)),
        }
    }

    /// Of the decisions that led past another result, the one that came nearest to going that way.
    pub(super) fn nearest_chance(&mut self, missed: &[Decision<'m>]) -> Vec<Cause> {
        nearest(missed.iter().filter_map(|decision| self.why_decided(decision)))
    }
}

/// The first of the explanations that need the least change.
pub(super) fn nearest(all: impl Iterator<Item = Vec<Cause>>) -> Vec<Cause> {
    let nearness = |causes: &Vec<Cause>| causes.iter().map(|cause| cause.nearness).max();
    all.min_by_key(|causes| std::cmp::Reverse(nearness(causes))).unwrap_or_default()
}

/// Joins explanations of which any one would do. The nearest come first.
pub(super) fn alternatives_of(mut all: Vec<Vec<Cause>>) -> Vec<Cause> {
    all.retain(|causes| !causes.is_empty());
    all.sort_by_key(|causes| std::cmp::Reverse(causes[0].nearness));
    all.dedup();
    all.truncate(ALTERNATIVES);
    for causes in all.iter_mut().skip(1) {
        causes[0].text.insert_str(0, OR_ELSE);
    }
    all.concat()
}

/// Whether an operand of an `OR`, which is not its last, only says when the rest applies.
fn is_condition(operand: &Expr) -> bool {
    match &operand.kind {
        ExprKind::Unary(UnaryOp::Not, _) => true,
        ExprKind::Chain(_, rest) => is_test_of_emptiness(operand) && rest[0].0 == BinaryOp::Equal,
        _ => false,
    }
}

/// `SIZEOF(…) = 0` or `SIZEOF(…) > 0`
fn is_test_of_emptiness(expr: &Expr) -> bool {
    let ExprKind::Chain(size, rest) = &expr.kind else { return false };
    matches!(size.kind, ExprKind::BuiltIn(BuiltIn::SizeOf, _))
        && matches!(rest[..], [(_, Expr { kind: ExprKind::Integer(0), .. })])
}

/// The operands of a chain of one operator, through any parentheses. `None` if it mixes `OR` and `XOR`.
fn operands(expr: &'static Expr, operator: BinaryOp) -> Option<Vec<&'static Expr>> {
    let ExprKind::Chain(first, rest) = &expr.kind else { return None };
    if rest.iter().any(|(other, _)| *other != operator) {
        return None;
    }
    let mut all = Vec::new();
    for operand in [&**first].into_iter().chain(rest.iter().map(|(_, operand)| operand)) {
        all.extend(operands(operand, operator).unwrap_or(vec![operand]));
    }
    Some(all)
}

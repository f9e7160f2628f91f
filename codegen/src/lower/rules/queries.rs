//! `QUERY(variable <* source | condition)`, which becomes a loop:
//!
//! ```text
//!       <source>
//!       Query          with the range of the code of each operand of the condition's AND
//! next: Next           puts an element in the variable's slot, or jumps to `end`
//!       <condition>
//!       Keep           keeps the element if that is TRUE, and jumps to `next`
//! end:
//! ```

use express_dictionary::Logical;
use express_dictionary::code::{Op, Operator};
use express_dictionary::defs::Code;
use express_parser::model::{BinaryOp, Expr, ExprKind};

use super::builder::Builder;
use super::places::Place;
use super::{Invariant, trees};

impl<'a> Builder<'_, 'a> {
    /// If it `counts`, the value may be the result's size in place of the result.
    pub(super) fn query(&mut self, expr: &'a Expr, counts: bool) {
        let ExprKind::Query(position, parts) = &expr.kind else { return };
        let is_repeated = self.queries > 0 || !self.loops.is_empty();
        if is_repeated
            && self.is_invariant(expr, *position)
            && let Some(code) = self.unit_of_invariant(expr, counts)
        {
            self.emit(Op::Call(code));
            return;
        }
        let [source, condition] = &**parts;
        // A finding shows the query's result, and none of the values within it.
        let rule_text = self.rule_text.take();
        self.expression(source);
        let slot = self.slot();
        let start = self.emit(Op::Query([].into()));
        let next = self.emit(Op::Next(slot, 0, counts));
        self.queries += 1;
        let mut ranges = Vec::new();
        self.with_variable(*position, Place::slot(slot, None), |builder| {
            ranges = builder.conjunction(condition);
        });
        self.queries -= 1;
        self.emit(Op::Keep(next as u32));
        self.land([next]);
        // With the ranges, the engine may leave out an operand, which must then have no effect.
        if !trees::any(condition, &mut |kind| self.is_nested(kind)) {
            self.ops[start] = Op::Query(ranges.into());
        }
        self.rule_text = rule_text;
    }

    /// Writes `a AND b AND …`, and gives where the code of each operand starts and ends.
    fn conjunction(&mut self, condition: &'a Expr) -> Vec<(u32, u32)> {
        let mut operands = Vec::new();
        trees::operands(condition, BinaryOp::And, &mut operands);
        let mut ranges = Vec::new();
        let mut decided = Vec::new();
        for (at, operand) in operands.into_iter().enumerate() {
            if at > 0 {
                decided.push(self.emit(Op::Decide(Logical::False, 0)));
            }
            let start = self.here();
            self.expression(operand);
            ranges.push((start, self.here()));
            if at > 0 {
                self.emit(Op::Operate(Operator::And));
            }
        }
        self.land(decided);
        ranges
    }

    /// A query that would be repeated is called instead, so that the engine keeps its one value.
    fn unit_of_invariant(&mut self, query: &'a Expr, counts: bool) -> Option<Code> {
        let key = Invariant { owner: self.owner, start: query.span.start, counts };
        if !self.rules.is_open {
            return self.rules.links.invariants.get(&key).copied();
        }
        let mut apart = Builder::detached(self.rules, self.owner);
        apart.query(query, counts);
        let unit = apart.into_expression("", true);
        let code = self.rules.add(unit);
        self.rules.links.invariants.insert(key, code);
        Some(code)
    }

    /// Whether a query, whose own variable is at `position`, has one value for the whole model.
    fn is_invariant(&self, query: &Expr, position: u32) -> bool {
        let mut varies = |kind: &ExprKind| match *kind {
            // Variables are numbered from the outside in, so a lower one is not the query's own.
            ExprKind::Variable(other) => other < position,
            ExprKind::OuterVariable(..) | ExprKind::SelfValue | ExprKind::Attribute(_) => true,
            _ => self.is_nested(kind),
        };
        !trees::any(query, &mut varies)
    }
}

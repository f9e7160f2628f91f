//! Questions about the whole of an expression.

use express_parser::model::{BinaryOp, Expr, ExprKind, Qualifier};

/// Whether `test` holds for the expression or for any part of it.
pub(super) fn any(expr: &Expr, test: &mut dyn FnMut(&ExprKind) -> bool) -> bool {
    if test(&expr.kind) {
        return true;
    }
    let mut within = |part: &Expr| any(part, test);
    match &expr.kind {
        ExprKind::Call(_, parts) | ExprKind::BuiltIn(_, parts) | ExprKind::Construct(_, parts) => {
            parts.iter().any(within)
        }
        ExprKind::Qualified(base, qualifiers) => {
            within(base)
                || qualifiers.iter().any(|qualifier| match qualifier {
                    Qualifier::Index(index) => within(index),
                    Qualifier::Range(ends) => ends.iter().any(&mut within),
                    _ => false,
                })
        }
        ExprKind::Unary(_, operand) => within(operand),
        ExprKind::Chain(first, rest) => within(first) || rest.iter().any(|next| within(&next.1)),
        ExprKind::Aggregate(elements) => {
            elements.iter().any(|(element, count)| within(element) || count.iter().any(&mut within))
        }
        ExprKind::Interval(_, parts) => parts.iter().any(within),
        ExprKind::Query(_, parts) => parts.iter().any(within),
        _ => false,
    }
}

/// The operands of the `AND`s at the top of a condition, or the condition itself.
pub(super) fn conjuncts<'a>(condition: &'a Expr, found: &mut Vec<&'a Expr>) {
    match &condition.kind {
        ExprKind::Chain(first, rest) if rest.iter().all(|next| next.0 == BinaryOp::And) => {
            conjuncts(first, found);
            for next in rest {
                conjuncts(&next.1, found);
            }
        }
        _ => found.push(condition),
    }
}

//! Questions about the whole of an expression.

use express_parser::model::{BinaryOp, BuiltIn, Expr, ExprKind, Qualifier, UnaryOp};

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
        ExprKind::Chain(first, rest) => within(first) || rest.iter().any(|(_, next)| within(next)),
        ExprKind::Aggregate(elements) => {
            elements.iter().any(|(element, count)| within(element) || count.iter().any(&mut within))
        }
        ExprKind::Interval(_, parts) => parts.iter().any(within),
        ExprKind::Query(_, parts) => parts.iter().any(within),
        _ => false,
    }
}

/// The operands of one operator at the top of an expression, or the expression itself.
pub(super) fn operands<'a>(expr: &'a Expr, operator: BinaryOp, found: &mut Vec<&'a Expr>) {
    match &expr.kind {
        ExprKind::Chain(first, rest) if rest.iter().all(|&(own, _)| own == operator) => {
            operands(first, operator, found);
            for (_, next) in rest {
                operands(next, operator, found);
            }
        }
        _ => found.push(expr),
    }
}

/// The parts of `left operator right`, if there is just one operator.
pub(super) fn binary(expr: &Expr) -> Option<(&Expr, BinaryOp, &Expr)> {
    let ExprKind::Chain(left, rest) = &expr.kind else { return None };
    let [(operator, right)] = &rest[..] else { return None };
    Some((left, *operator, right))
}

pub(super) fn negated(expr: &Expr) -> Option<&Expr> {
    if let ExprKind::Unary(UnaryOp::Not, operand) = &expr.kind { Some(operand) } else { None }
}

/// The aggregate in `SIZEOF(aggregate) > 0`.
pub(super) fn nonempty(expr: &Expr) -> Option<&Expr> {
    let (size, operator, limit) = binary(expr)?;
    let ExprKind::BuiltIn(BuiltIn::SizeOf, arguments) = &size.kind else { return None };
    let is_some = matches!(
        (operator, &limit.kind),
        (BinaryOp::Greater | BinaryOp::NotEqual, ExprKind::Integer(0))
            | (BinaryOp::GreaterEqual, ExprKind::Integer(1))
    );
    if is_some { arguments.first() } else { None }
}

/// The value in `TYPEOF(value)`.
pub(super) fn type_of_operand(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::BuiltIn(BuiltIn::TypeOf, arguments) => arguments.first(),
        _ => None,
    }
}

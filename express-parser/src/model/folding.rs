//! The values that literals and constants decide.

use super::{BinaryOp, Bound, Expr, ExprKind, Library, UnaryOp};

/// So many steps are spent on one value. Constants can name each other to make far more.
const EFFORT: u32 = 256;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    pub(crate) fn real(self) -> f64 {
        match self {
            Self::Integer(value) => value as f64,
            Self::Real(value) => value,
        }
    }

    /// As an integer, if it has no fraction.
    pub(crate) fn whole(self) -> Option<i64> {
        match self {
            Self::Integer(value) => Some(value),
            Self::Real(value) => (value.fract() == 0.0).then_some(value as i64),
        }
    }

    fn apply(self, op: BinaryOp, other: Self) -> Option<Self> {
        if let (Self::Integer(a), Self::Integer(b), false) = (self, other, op == BinaryOp::Divide) {
            return Some(Self::Integer(match op {
                BinaryOp::Add => a.checked_add(b)?,
                BinaryOp::Subtract => a.checked_sub(b)?,
                BinaryOp::Multiply => a.checked_mul(b)?,
                BinaryOp::Power => a.checked_pow(b.try_into().ok()?)?,
                // The standard's rules for signs are the engine's to know.
                BinaryOp::Div if a >= 0 && b > 0 => a / b,
                BinaryOp::Mod if a >= 0 && b > 0 => a % b,
                _ => return None,
            }));
        }
        let (a, b) = (self.real(), other.real());
        let value = match op {
            BinaryOp::Add => a + b,
            BinaryOp::Subtract => a - b,
            BinaryOp::Multiply => a * b,
            BinaryOp::Divide => a / b,
            _ => return None,
        };
        value.is_finite().then_some(Self::Real(value))
    }
}

impl Library {
    /// `expr`, or the value of the constant that it names.
    pub(crate) fn through_constants<'a>(&'a self, mut expr: &'a Expr) -> &'a Expr {
        for _ in 0..EFFORT {
            let ExprKind::Constant(id) = expr.kind else { break };
            expr = &self[id].value;
        }
        expr
    }

    /// The number that an expression always is, if that is plain to see.
    pub(crate) fn number(&self, expr: &Expr) -> Option<Number> {
        self.folded(expr, &mut { EFFORT })
    }

    pub(crate) fn bound_value(&self, bound: &Bound) -> Option<i64> {
        match bound {
            Bound::Computed(expr, _) => self.number(expr)?.whole(),
            other => other.literal(),
        }
    }

    fn folded(&self, expr: &Expr, effort: &mut u32) -> Option<Number> {
        *effort = effort.checked_sub(1)?;
        match &expr.kind {
            ExprKind::Integer(value) => Some(Number::Integer(*value)),
            ExprKind::Real(value) => Some(Number::Real(*value)),
            ExprKind::Constant(id) => self.folded(&self[*id].value, effort),
            ExprKind::Unary(UnaryOp::Plus, operand) => self.folded(operand, effort),
            ExprKind::Unary(UnaryOp::Minus, operand) => {
                Number::Integer(0).apply(BinaryOp::Subtract, self.folded(operand, effort)?)
            }
            ExprKind::Chain(first, rest) => {
                let mut value = self.folded(first, effort)?;
                for (op, operand) in rest {
                    value = value.apply(*op, self.folded(operand, effort)?)?;
                }
                Some(value)
            }
            _ => None,
        }
    }
}

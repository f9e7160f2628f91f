//! The binary operators, and what they do with numbers, strings and binaries.
//!
//! `?` among the operands gives `?`, or `UNKNOWN` where the result is logical. An operation that has
//! no result, such as a division by zero, stops the evaluation.

use std::cmp::Ordering;

use express_dictionary::code::Operator;

use super::like::like;
use crate::rules::machine::Machine;
use crate::rules::values::cost::MOVED_PER_STEP;
use crate::rules::values::{Outcome, Stop, Tag, Value};

impl<'m> Machine<'m> {
    #[inline]
    pub(crate) fn operate(
        &mut self,
        operator: Operator,
        left: Value<'m>,
        right: Value<'m>,
    ) -> Outcome<Value<'m>> {
        use Operator::*;
        Ok(Value::logical(match operator {
            And => left.truth() & right.truth(),
            Or => left.truth() | right.truth(),
            Xor => left.truth() ^ right.truth(),
            Equal => self.equal(&left, &right)?,
            NotEqual => !self.equal(&left, &right)?,
            Same => self.same(&left, &right)?,
            NotSame => !self.same(&left, &right)?,
            Less => self.order(&left, &right).map(Ordering::is_lt).into(),
            Greater => self.order(&left, &right).map(Ordering::is_gt).into(),
            LessEqual | GreaterEqual => {
                let (low, high) = if operator == LessEqual { (left, right) } else { (right, left) };
                match (&low, &high) {
                    (Value::Aggregate(low, _), Value::Aggregate(high, _)) => {
                        self.is_subset(low, high)?
                    }
                    _ => self.order(&low, &high).map(Ordering::is_le).into(),
                }
            }
            In => match &right {
                Value::Aggregate(all, _) => self.contains(all, &left)?,
                _ => return Ok(Value::UNKNOWN),
            },
            Like => match self.text(&left).zip(self.text(&right)) {
                Some((text, pattern)) => {
                    self.spend(
                        (text.len() + 1).saturating_mul(pattern.len() + 1) / MOVED_PER_STEP,
                    )?;
                    like(&text, &pattern).into()
                }
                None => return Ok(Value::UNKNOWN),
            },
            Combine => return self.combine(&left, &right),
            _ => return self.calculate(operator, left, right),
        }))
    }

    fn calculate(
        &mut self,
        operator: Operator,
        left: Value<'m>,
        right: Value<'m>,
    ) -> Outcome<Value<'m>> {
        match (&left, &right) {
            (Value::Integer(a, _), Value::Integer(b, _)) => return integers(operator, *a, *b),
            (Value::Unset, _) | (_, Value::Unset) => return Ok(Value::Unset),
            (Value::Aggregate(..), _) | (_, Value::Aggregate(..)) => {
                return self.operate_on_aggregate(operator, left, right);
            }
            (Value::Binary(a, _), Value::Binary(b, _)) if operator == Operator::Add => {
                self.afford(a.len() + b.len())?;
                return Ok(Value::binary(a.as_bits().iter().chain(b.as_bits().iter())));
            }
            _ => {}
        }
        if let Some((a, b)) = left.as_real().zip(right.as_real()) {
            return reals(operator, a, b);
        }
        match self.text(&left).zip(self.text(&right)) {
            Some((a, b)) if operator == Operator::Add => {
                self.afford(a.len() + b.len())?;
                Ok(Value::string(&[a, b].concat()))
            }
            _ => self.inapplicable(operator.name(), &[&left, &right]),
        }
    }

    /// The end of an operation whose operands are not what it takes: `?` if one of them is.
    #[cold]
    pub(crate) fn inapplicable(&self, name: &str, operands: &[&Value<'m>]) -> Outcome<Value<'m>> {
        if operands.iter().any(|operand| operand.is_unset()) {
            return Ok(Value::Unset);
        }
        let operands: Vec<String> = operands.iter().map(|operand| self.show(operand)).collect();
        Err(Stop::fault(format!("`{name}` does not apply to {}", operands.join(" and "))))
    }
}

/// By 12.1, `MOD` has the sign of `b`, and `a` is `(a DIV b) * b` plus the size of `a MOD b`.
fn integers<'m>(operator: Operator, a: i64, b: i64) -> Outcome<Value<'m>> {
    let result = match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Div | Operator::Mod if b == 0 => return Err(division_by_zero()),
        Operator::Div => a.checked_div_euclid(b),
        Operator::Mod => Some(a.wrapping_rem_euclid(b) * b.signum()),
        // Only the parity of an exponent beyond 64 matters to a power that does not overflow.
        Operator::Power if b >= 0 => a.checked_pow(b.min(64 + b % 2) as u32),
        _ => return reals(operator, a as f64, b as f64),
    };
    let overflow = || Stop::fault(format!("{a} {} {b} overflows 64 bits", operator.name()));
    result.map(Value::integer).ok_or_else(overflow)
}

fn reals<'m>(operator: Operator, a: f64, b: f64) -> Outcome<Value<'m>> {
    let result = match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide if b == 0.0 => return Err(division_by_zero()),
        Operator::Divide => a / b,
        Operator::Power => a.powf(b),
        _ => {
            let whole = |x: f64| Value::Real(x.trunc(), Tag::NONE).as_integer();
            match whole(a).zip(whole(b)) {
                Some((a, b)) => return integers(operator, a, b),
                None => f64::NAN,
            }
        }
    };
    if !result.is_finite() {
        return Err(Stop::fault(format!("{a:?} {} {b:?} has no finite value", operator.name())));
    }
    Ok(Value::Real(result, Tag::NONE))
}

fn division_by_zero() -> Stop {
    Stop::fault("it divides by zero")
}

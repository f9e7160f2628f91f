//! The built-in functions. An argument outside a function's domain stops the evaluation.

use std::f64::consts::FRAC_PI_2;

use express_dictionary::code::Function::{self, *};
use express_dictionary::defs::AggregateKind;
use rustc_hash::FxHashMap;

use super::format::format;
use crate::Logical;
use crate::rules::machine::{Machine, Optimisation};
use crate::rules::values::cost::DECODED_PER_STEP;
use crate::rules::values::{Aggregate, Outcome, Stop, Tag};

type Operand<'m> = crate::rules::values::Value<'m>;

impl<'m> Machine<'m> {
    /// Takes the arguments from the stack.
    #[inline]
    pub(crate) fn apply(&mut self, function: Function) -> Outcome<Operand<'m>> {
        let last = self.pop()?;
        match (function, &last) {
            (SizeOf, Operand::Aggregate(all, _)) => Ok(Operand::count(all.len())),
            (HiIndex, Operand::Aggregate(all, _)) => Ok(Operand::integer(last_index(all))),
            (Exists, _) => Ok(Operand::logical(!last.is_unset())),
            (UsedIn, Operand::Str("", _)) => {
                let first = self.pop()?;
                self.used_in(&first, None)
            }
            _ if function.is_binary() => {
                let first = self.pop()?;
                self.apply_to_two(function, first, last)
            }
            _ => self.apply_to_one(function, &last),
        }
    }

    fn apply_to_one(&mut self, function: Function, value: &Operand<'m>) -> Outcome<Operand<'m>> {
        Ok(match (function, value) {
            (TypeOf, _) => self.type_of(value),
            (RolesOf, _) => self.roles_of(value)?,
            (Odd, _) => Operand::logical(value.as_integer().map(|value| value % 2 != 0)),
            (ValueUnique, Operand::Aggregate(all, _)) => Operand::logical(self.value_unique(all)?),
            (ValueUnique, _) => Operand::UNKNOWN,
            (LoIndex, Operand::Aggregate(all, _)) => Operand::integer(all.first),
            (LoBound | HiBound, Operand::Aggregate(all, _)) => {
                self.declared_bound(all, function)?.map_or(Operand::Unset, Operand::integer)
            }
            // A member of a select that is no aggregate has no size, and rules do ask.
            (SizeOf | HiIndex | LoIndex | LoBound | HiBound, _) => Operand::Unset,
            (BLength, Operand::Binary(bits, _)) => Operand::count(bits.len()),
            (Length | Value, _) => {
                let Some(text) = self.text(value) else {
                    return self.inapplicable(function.name(), &[value]);
                };
                self.spend(text.len() / DECODED_PER_STEP)?;
                if function == Value { number(&text) } else { Operand::count(text.chars().count()) }
            }
            (Tan, _) if value.as_real().is_some_and(is_pole) => Operand::Unset,
            (Abs, Operand::Integer(number, _)) if *number != i64::MIN => {
                Operand::integer(number.abs())
            }
            _ => match value.as_real().map(|x| real_function(function, x)) {
                Some(result) if result.is_finite() => Operand::Real(result, Tag::NONE),
                _ => return self.inapplicable(function.name(), &[value]),
            },
        })
    }

    fn apply_to_two(
        &mut self,
        function: Function,
        first: Operand<'m>,
        second: Operand<'m>,
    ) -> Outcome<Operand<'m>> {
        match (function, first.as_real(), second.as_real(), self.text(&second)) {
            (Nvl, ..) => Ok(if first.is_unset() { second.clone() } else { first }),
            (ValueIn, ..) => self.value_in(&first, &second).map(Operand::logical),
            (UsedIn, _, _, Some(role)) if role.is_empty() => self.used_in(&first, None),
            (UsedIn, _, _, Some(role)) => match self.role(&role) {
                Some(role) => self.used_in(&first, Some(role)),
                None => Ok(self.nobody()),
            },
            (UsedIn, ..) if second.is_unset() => Ok(self.nobody()),
            (Atan, Some(y), Some(x), _) if y != 0.0 || x != 0.0 => {
                let angle = if x == 0.0 { FRAC_PI_2.copysign(y) } else { (y / x).atan() };
                Ok(Operand::Real(angle, Tag::NONE))
            }
            (Format, Some(_), _, Some(pattern)) => {
                let unusable = || Stop::fault(format!("{} is no format", self.show(&second)));
                let text = format(&first, &pattern).ok_or_else(unusable)?;
                self.afford(text.len())?;
                Ok(Operand::string(&text))
            }
            _ => self.inapplicable(function.name(), &[&first, &second]),
        }
    }

    fn declared_bound(&mut self, all: &Aggregate<'m>, which: Function) -> Outcome<Option<i64>> {
        match (all.declared, which) {
            (_, LoBound) if all.kind == AggregateKind::Array => Ok(Some(all.first)),
            _ if all.kind == AggregateKind::Array => Ok(Some(last_index(all))),
            (_, LoBound) if all.is_filtered => Ok(Some(0)),
            (Some(def), LoBound) => self.bound(def.lower, all.holder),
            (Some(def), _) => self.bound(def.upper, all.holder),
            (None, _) => Ok((which == LoBound).then_some(0)),
        }
    }

    fn value_in(&mut self, all: &Operand<'m>, item: &Operand<'m>) -> Outcome<Logical> {
        let (Operand::Aggregate(all, _), false) = (all, item.is_unset()) else {
            return Ok(Logical::Unknown);
        };
        let mut verdict = Logical::False;
        for other in all.items() {
            self.spend(1)?;
            verdict = verdict | self.equal(other, item)?;
            if verdict == Logical::True {
                break;
            }
        }
        Ok(verdict)
    }

    /// Compares only the elements whose digests leave it open that they are equal.
    fn value_unique(&mut self, all: &Aggregate<'m>) -> Outcome<Logical> {
        let (mut earlier, mut vague) = (FxHashMap::<u64, Vec<usize>>::default(), Vec::new());
        // Which faulty value a run meets depends on which elements it compares. So in a model that has
        // one, the plain machine compares the same.
        let uses_digests = self.may_use(Optimisation::Indexes) || self.doubts.is_some();
        let mut verdict = Logical::True;
        for (at, item) in all.items().iter().enumerate() {
            let digest = if uses_digests { self.digest(item)? } else { None };
            let others: Vec<usize> = match digest {
                _ if item.is_unset() => Vec::new(),
                Some(digest) => {
                    earlier.get(&digest).into_iter().flatten().chain(&vague).copied().collect()
                }
                None => (0..at).collect(),
            };
            self.spend(others.len() + 1)?;
            for other in others {
                verdict = verdict & !self.equal(&all.items()[other], item)?;
                if verdict == Logical::False {
                    return Ok(verdict);
                }
            }
            match digest {
                Some(digest) => earlier.entry(digest).or_default().push(at),
                None if item.is_unset() => verdict = Logical::Unknown,
                None => vague.push(at),
            }
        }
        Ok(verdict)
    }
}

fn last_index(all: &Aggregate<'_>) -> i64 {
    all.first.saturating_add(all.len() as i64 - 1)
}

/// Whether an angle is the real nearest to an odd multiple of π/2, or next to that one. From a
/// million on, reals lie too far apart to tell.
fn is_pole(angle: f64) -> bool {
    angle.abs() < 1e6 && angle.cos().abs() <= angle.abs() * f64::EPSILON
}

fn real_function(function: Function, x: f64) -> f64 {
    match function {
        Abs => x.abs(),
        Acos => x.acos(),
        Asin => x.asin(),
        Cos => x.cos(),
        Exp => x.exp(),
        Log => x.ln(),
        Log2 => x.log2(),
        Log10 => x.log10(),
        Sin => x.sin(),
        Sqrt => x.sqrt(),
        Tan => x.tan(),
        _ => f64::NAN,
    }
}

/// `VALUE`: the number that a string spells as a literal with any sign, or `?`.
fn number<'m>(text: &str) -> Operand<'m> {
    let text = text.trim_matches(' ');
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    // A literal starts with digits, and has a point before any exponent.
    let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_literal = rest.len() < unsigned.len() && (rest.is_empty() || rest.starts_with('.'));
    match (text.parse::<i64>(), text.parse::<f64>()) {
        (Ok(integer), _) => Operand::integer(integer),
        (_, Ok(real)) if real.is_finite() && is_literal => Operand::Real(real, Tag::NONE),
        _ => Operand::Unset,
    }
}

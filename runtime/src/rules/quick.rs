//! The common cases of the common instructions, done in place on the stack.
//!
//! Each says whether it applied, and changes nothing if not. None gives a result that the general
//! case would not: what they save is moving values and counting references to them. `forget` is used
//! only on values that own nothing, where it spares the test of which kind is being dropped.

use std::cmp::Ordering;
use std::mem::{forget, replace};

use express_dictionary::code::{Function, Op, Operator};
use express_dictionary::defs::{AggregateKind, Type};

use super::aggregate::SCANNED;
use super::attributes::Access;
use super::machine::Machine;
use super::stop::Outcome;
use super::value::{Tag, Value};
use crate::{Instance, Logical};

impl<'m> Machine<'m> {
    /// Takes the top as the operand of a logical operator.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn pop_truth(&mut self) -> Outcome<Logical> {
        let Some(&Value::Logical(truth, _)) = self.stack.last() else {
            return Ok(self.pop()?.truth());
        };
        forget(self.stack.pop());
        Ok(truth)
    }

    /// A variable with the instructions after its `Load`, where those only look at it. Gives the
    /// result, and how many of them it stands for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn quick_load(
        &self,
        frame: &[Value<'m>],
        slot: u32,
        after: &[Op],
    ) -> Option<(Value<'m>, usize)> {
        match (frame.get(slot as usize)?, after) {
            (Value::Aggregate(all, _), [Op::Apply(Function::SizeOf), ..]) => {
                Some((Value::count(all.len()), 1))
            }
            (Value::Aggregate(all, _), [Op::Apply(Function::HiIndex), ..]) if all.first == 1 => {
                Some((Value::count(all.len()), 1))
            }
            (Value::Aggregate(all, _), [Op::Load(index), Op::Index, ..]) => {
                let &Value::Integer(index, _) = frame.get(*index as usize)? else { return None };
                Some((all.items().get(all.position(index)?)?.clone(), 2))
            }
            _ => None,
        }
    }

    /// The size of a stored aggregate, without converting it, if the next instruction asks for that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn quick_size(
        &self,
        owner: &Value<'m>,
        access: Access<'m>,
        after: &[Op],
    ) -> Option<Value<'m>> {
        let (
            &Value::Instance(index),
            Access::Slot(slot, ty),
            [Op::Apply(Function::SizeOf | Function::HiIndex), ..],
        ) = (owner, access, after)
        else {
            return None;
        };
        let is_plain = matches!(ty.plain, Type::Aggregate(def) if def.kind != AggregateKind::Array)
            && !self.doubts.is_some_and(|doubts| doubts.values.contains(&(index, slot)));
        let stored = Instance { model: self.model, index }.slot(slot as usize);
        stored.as_list().filter(|_| is_plain).map(|list| Value::count(list.len()))
    }

    /// An operator on two numbers or two logicals.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn quick_operate(&mut self, operator: Operator) -> bool {
        let [.., left, right] = &mut self.stack[..] else { return false };
        let result = match (&*left, &*right, operator) {
            (&Value::Logical(a, _), &Value::Logical(b, _), Operator::And) => Value::logical(a & b),
            (&Value::Logical(a, _), &Value::Logical(b, _), Operator::Or) => Value::logical(a | b),
            (&Value::Integer(a, _), &Value::Integer(b, _), _) => match holds(operator, a.cmp(&b)) {
                Some(truth) => Value::logical(truth),
                None => return false,
            },
            (&Value::Real(a, _), &Value::Real(b, _), _) => {
                let result = match operator {
                    Operator::Add => a + b,
                    Operator::Subtract => a - b,
                    Operator::Multiply => a * b,
                    _ => f64::NAN,
                };
                match a.partial_cmp(&b).and_then(|order| holds(operator, order)) {
                    Some(truth) => Value::logical(truth),
                    None if result.is_finite() => Value::Real(result, Tag::NONE),
                    None => return false,
                }
            }
            _ => return false,
        };
        forget(replace(left, result));
        forget(self.stack.pop());
        true
    }

    /// `set + instance`, where nothing else holds the aggregate and it is small.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn quick_add(&mut self) -> bool {
        let [.., Value::Aggregate(all, tag), Value::Instance(index)] = &mut self.stack[..] else {
            return false;
        };
        let index = *index;
        let is_small = all.len() < SCANNED && all.bulk.size < self.limits.size;
        let Some(all) = std::rc::Rc::get_mut(all).filter(|_| is_small) else { return false };
        if all.kind != AggregateKind::Set || !all.has_instance(index) {
            all.push(Value::Instance(index));
        }
        *tag = Tag::NONE;
        forget(self.stack.pop());
        true
    }

    /// Whether the top is a value of `ty` as it stands.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn conforms(&self, ty: &Type) -> bool {
        match (self.stack.last(), ty) {
            (Some(Value::Integer(..)), Type::Integer) | (Some(Value::Real(..)), Type::Real) => true,
            (Some(Value::Aggregate(all, _)), Type::Aggregate(def)) => {
                all.kind == def.kind && def.kind != AggregateKind::Array && all.is_settled()
            }
            _ => false,
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn holds(operator: Operator, order: Ordering) -> Option<bool> {
    Some(match operator {
        Operator::Equal => order.is_eq(),
        Operator::NotEqual => order.is_ne(),
        Operator::Less => order.is_lt(),
        Operator::LessEqual => order.is_le(),
        Operator::Greater => order.is_gt(),
        Operator::GreaterEqual => order.is_ge(),
        _ => return None,
    })
}

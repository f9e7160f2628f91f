//! The common cases of the common instructions, done in place on the stack.
//!
//! Each says whether it applied, and changes nothing if not. None gives a result that the general
//! case would not: what they save is moving values and counting references to them. `forget` is used
//! only on values that own nothing, where it spares the test of which kind is being dropped.

use std::cmp::Ordering;
use std::mem::{forget, replace};

use express_dictionary::code::{Function, Named, Op, Operator};
use express_dictionary::defs::{AggregateKind, Type};

use super::aggregate::SCANNED;
use super::attributes::Access;
use super::machine::Machine;
use super::stop::Outcome;
use super::value::{Tag, Value};
use crate::{Instance, Logical, ValueRef};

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

    /// A variable with the instructions after its `Load`, where those only look at it. Says how many
    /// of them it has carried out.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn quick_load(&mut self, base: usize, slot: u32, after: &[Op]) -> Option<usize> {
        let frame = self.stack.get(base..)?;
        match (frame.get(slot as usize)?, after) {
            (value, &[Op::Is(Named::Entity(entity)), ..]) => {
                let truth = self.is_entity(value, entity);
                self.push_with(|| Value::logical(truth));
                Some(1)
            }
            (
                Value::Aggregate(all, _),
                [Op::Apply(function @ (Function::SizeOf | Function::HiIndex)), ..],
            ) if *function == Function::SizeOf || all.first == 1 => {
                let size = all.len();
                self.push_with(|| Value::count(size));
                Some(1)
            }
            (Value::Aggregate(all, _), [index, Op::Index, ..]) => {
                let index = match *index {
                    Op::Integer(index) => index,
                    Op::Load(slot) => {
                        if let Value::Integer(index, _) = *frame.get(slot as usize)? {
                            index
                        } else {
                            return None;
                        }
                    }
                    _ => return None,
                };
                let element = all.items().get(all.position(index)?)?.clone();
                self.stack.push(element);
                Some(2)
            }
            _ => None,
        }
    }

    /// A stored reference; or the size of a stored aggregate or a reference in it, without converting
    /// it, if the next instructions ask for that. Says how many of those `after` it has carried out.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn quick_read(&mut self, access: Access<'m>, after: &[Op]) -> Option<usize> {
        let (Some(top), Access::Slot(slot, ty), [_, ..]) = (self.stack.last_mut(), access, after)
        else {
            return None;
        };
        let Value::Instance(index) = *top else { return None };
        if self.doubts.is_some_and(|doubts| doubts.values.contains(&(index, slot))) {
            return None;
        }
        match (Instance { model: self.model, index }.slot(slot as usize), after, ty.plain) {
            (ValueRef::Reference(to), ..) if to.instance().is_some() => {
                forget(replace(top, Value::Instance(to.index)));
                Some(0)
            }
            (
                ValueRef::List(list),
                [Op::Apply(Function::SizeOf | Function::HiIndex), ..],
                Type::Aggregate(def),
            ) if def.kind != AggregateKind::Array => {
                forget(replace(top, Value::count(list.len())));
                Some(1)
            }
            (
                ValueRef::List(list),
                &[Op::Integer(at @ 1..), Op::Index, ..],
                Type::Aggregate(def),
            ) if def.kind != AggregateKind::Array => {
                let ValueRef::Reference(to) = list.get(usize::try_from(at - 1).ok()?)? else {
                    return None;
                };
                forget(replace(top, Value::Instance(to.instance()?.index)));
                Some(2)
            }
            _ => None,
        }
    }

    /// A query that counts, over nothing. Gives the position after it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn quick_query(&mut self, after: &[Op]) -> Option<usize> {
        let (Some(top), &[Op::Next(_, to, true), ..]) = (self.stack.last_mut(), after) else {
            return None;
        };
        let is_watched = self.watch.is_some() && self.queries.is_empty();
        if is_watched || !matches!(top, Value::Aggregate(all, _) if all.len() == 0) {
            return None;
        }
        *top = Value::count(0);
        Some(to as usize)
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
            (Some(Value::Instance(_) | Value::Built(_) | Value::Unset), _) => true,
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

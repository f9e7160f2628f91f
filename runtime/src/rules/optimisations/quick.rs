//! The common cases of the common instructions, done in place on the stack.
//!
//! Each says whether it applied, and changes nothing if not. None gives a result that the general
//! case would not: what they save is moving values and counting references to them. `forget` is used
//! only on values that own nothing, where it spares the test of which kind is being dropped.

use std::cmp::Ordering;
use std::mem::{forget, replace};
use std::rc::Rc;

use express_dictionary::code::{Function, Named, Op, Operator};
use express_dictionary::defs::{AggregateKind, Type};

use crate::Instance;
use crate::model::cell::{Cell, Tag as CellTag};
use crate::rules::machine::{Access, Machine, Shortcuts};
use crate::rules::values::{SCANNED, Tag, Value};

pub(super) struct Quick;

impl Shortcuts for Quick {
    const CAN_STEP: bool = false;

    /// A variable with the instructions after its `Load`, where those only look at it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(machine: &mut Machine<'_>, base: usize, slot: u32, after: &[Op]) -> Option<usize> {
        match (machine.variable(base, slot)?, after) {
            (value, &[Op::Is(Named::Entity(entity)), ..]) => {
                let truth = machine.is_entity(value, entity);
                machine.push_with(|| Value::logical(truth));
                Some(1)
            }
            (
                Value::Aggregate(all, _),
                [Op::Apply(function @ (Function::SizeOf | Function::HiIndex)), ..],
            ) if *function == Function::SizeOf || all.first == 1 => {
                let size = all.len();
                machine.push_with(|| Value::count(size));
                Some(1)
            }
            (Value::Aggregate(all, _), [index, Op::Index, ..]) => {
                let index = match *index {
                    Op::Integer(index) => index,
                    Op::Load(slot) => match *machine.variable(base, slot)? {
                        Value::Integer(index, _) => index,
                        _ => return None,
                    },
                    _ => return None,
                };
                let element = all.items().get(all.position(index)?)?.clone();
                machine.push(element);
                Some(2)
            }
            _ => None,
        }
    }

    /// A stored reference; or the size of a stored aggregate or a reference in it, without converting
    /// it, if the next instructions ask for that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<'m>(machine: &mut Machine<'m>, access: Access<'m>, after: &[Op]) -> Option<usize> {
        let (Access::Slot(slot, ty), &[Value::Instance(index)]) = (access, machine.operands(1))
        else {
            return None;
        };
        if machine.is_faulty(index, slot) {
            return None;
        }
        let model = machine.model();
        let instance = Instance { model, index };
        let chunk = instance.chunk();
        let cell = chunk.cells[instance.record().offset as usize + slot as usize];
        let referred = |cell: Cell| {
            let target = cell.is(CellTag::Reference).then(|| model.at(cell.payload() as u32))??;
            Some(Value::Instance(target.index))
        };
        let is_from_one =
            matches!(ty.plain, Type::Aggregate(def) if def.kind != AggregateKind::Array);
        let (value, done) = match after {
            _ if !is_from_one || !cell.is(CellTag::List) => (referred(cell)?, 0),
            [Op::Apply(Function::SizeOf | Function::HiIndex), ..] => {
                (Value::count(chunk.range(cell).len()), 1)
            }
            &[Op::Integer(at @ 1..), Op::Index, ..] => {
                (referred(*chunk.items_of(cell).get(usize::try_from(at - 1).ok()?)?)?, 2)
            }
            _ => return None,
        };
        let [top] = machine.operands_mut()?;
        forget(replace(top, value));
        Some(done)
    }

    /// A query that counts, over nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn query(machine: &mut Machine<'_>, after: &[Op]) -> Option<usize> {
        let (&[Op::Next(_, to, true), ..], false) = (after, machine.is_watched_query()) else {
            return None;
        };
        let [top] = machine.operands_mut()?;
        if !matches!(top, Value::Aggregate(all, _) if all.len() == 0) {
            return None;
        }
        *top = Value::count(0);
        Some(to as usize)
    }

    /// An operator on two numbers, two logicals or two instances; or `set + instance`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn operate(machine: &mut Machine<'_>, operator: Operator) -> bool {
        let Some([left, right]) = machine.operands_mut() else { return false };
        let result = match (&*left, &*right, operator) {
            (&Value::Logical(a, _), &Value::Logical(b, _), Operator::And) => Value::logical(a & b),
            (&Value::Logical(a, _), &Value::Logical(b, _), Operator::Or) => Value::logical(a | b),
            (&Value::Instance(a), &Value::Instance(b), Operator::Same) => Value::logical(a == b),
            (&Value::Integer(a, _), &Value::Integer(b, _), _) => {
                let sum = match operator {
                    Operator::Add => a.checked_add(b),
                    Operator::Subtract => a.checked_sub(b),
                    _ => None,
                };
                match (holds(operator, a.cmp(&b)), sum) {
                    (Some(truth), _) => Value::logical(truth),
                    (None, Some(sum)) => Value::integer(sum),
                    (None, None) => return false,
                }
            }
            (&Value::Real(a, _), &Value::Real(b, _), _) => {
                let result = match operator {
                    Operator::Add => a + b,
                    Operator::Subtract => a - b,
                    Operator::Multiply => a * b,
                    Operator::Divide => a / b,
                    _ => f64::NAN,
                };
                match a.partial_cmp(&b).and_then(|order| holds(operator, order)) {
                    Some(truth) => Value::logical(truth),
                    None if result.is_finite() => Value::Real(result, Tag::NONE),
                    None => return false,
                }
            }
            (Value::Aggregate(..), &Value::Instance(index), Operator::Add) => {
                return add_instance(machine, index);
            }
            _ => return false,
        };
        forget(replace(left, result));
        machine.drop_simple();
        true
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn conforms(machine: &Machine<'_>, ty: &Type) -> bool {
        match (machine.operands(1), ty) {
            ([Value::Integer(..)], Type::Integer) | ([Value::Real(..)], Type::Real) => true,
            ([Value::Instance(_) | Value::Built(_) | Value::Unset], _) => true,
            ([Value::Aggregate(all, _)], Type::Aggregate(def)) => {
                all.kind == def.kind && def.kind != AggregateKind::Array && all.is_settled()
            }
            _ => false,
        }
    }
}

/// `set + instance`, where nothing else holds the aggregate and it is small.
fn add_instance(machine: &mut Machine<'_>, index: u32) -> bool {
    let size_limit = machine.size_limit();
    let Some([Value::Aggregate(all, tag), _]) = machine.operands_mut() else { return false };
    if all.len() >= SCANNED || all.bulk.size >= size_limit {
        return false;
    }
    let Some(all) = Rc::get_mut(all) else { return false };
    if all.kind != AggregateKind::Set || !all.has_instance(index) {
        all.push(Value::Instance(index));
    }
    *tag = Tag::NONE;
    machine.drop_simple();
    true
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

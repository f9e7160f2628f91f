//! The loop that carries out instructions.

use std::mem::take;

use express_dictionary::code::{Function, Named, Op, Operator, Reach};
use express_dictionary::defs::{AggregateKind, Code};

use super::fit::Strictness;
use crate::Logical;
use crate::rules::machine::{Access, Machine, Plain, Shortcuts, Step};
use crate::rules::values::cost::MOVED_PER_STEP;
use crate::rules::values::{Aggregate, Outcome, Stop, Tag, Value, damaged, give_up};

/// In the place of the next instruction's position, after a call or a return. A number stays in a
/// register, and an enum of the two would not.
const OTHER_FRAME: usize = usize::MAX;

impl<'m> Machine<'m> {
    /// Runs until only `floor` frames are left, or a trial has its answer.
    pub(crate) fn execute(&mut self, floor: usize) -> Outcome<()> {
        while self.frames.len() > floor && !self.is_at_trial_end() {
            let outcome = match &self.hooks {
                Some(hooks) if !self.is_stepping => hooks.clone().execute(self, floor),
                _ => self.execute_with::<Plain>(floor),
            };
            if let Err(stop) = outcome {
                self.defer(stop, floor)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn is_at_trial_end(&self) -> bool {
        self.trial_end.is_some_and(|end| {
            self.frames.last().is_some_and(|frame| end == (self.frames.len(), frame.next))
        })
    }

    /// The same, but it also returns at a stop, and where the machine starts or ends stepping.
    pub(crate) fn execute_with<Quick: Shortcuts>(&mut self, floor: usize) -> Outcome<()> {
        let is_stepping = Quick::CAN_STEP && self.is_stepping;
        while let Some(frame) = self.frames.get(floor..).and_then(<[_]>::last) {
            if self.is_stepping != is_stepping {
                return Ok(());
            }
            let (ops, base, mut next) = (&*frame.unit.ops, frame.base, frame.next);
            let current = self.frames.len() - 1;
            while next != OTHER_FRAME {
                if is_stepping && (!self.is_stepping || self.trial_end == Some((current + 1, next)))
                {
                    self.frames[current].next = next;
                    return Ok(());
                }
                let (op, after) =
                    ops.get(next..).and_then(<[_]>::split_first).ok_or_else(damaged)?;
                self.spend(1)?;
                next += 1;
                if is_stepping
                    && let Some(hooks) = self.hooks.clone()
                    && let Step::Done = hooks.before_instruction(self, op, after)?
                {
                    continue;
                }
                match self.step::<Quick>(op, base, after, next) {
                    Ok(to) => next = to,
                    Err(stop) => {
                        self.frames.get_mut(current).ok_or_else(damaged)?.next = next;
                        return Err(stop);
                    }
                }
            }
        }
        Ok(())
    }

    /// Carries out the instructions that steer or are frequent. Gives the position to go on from.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<Quick: Shortcuts>(
        &mut self,
        op: &'m Op,
        base: usize,
        after: &'m [Op],
        next: usize,
    ) -> Outcome<usize> {
        let jump_if = |condition: bool, to: u32| Ok(if condition { to as usize } else { next });
        match *op {
            Op::Load(slot) => match Quick::load(self, base, slot, after) {
                Some(done) => return Ok(next + done),
                None => self.load(base, slot)?,
            },
            Op::Take(slot) => {
                let value = take(self.variable_mut(base, slot)?);
                self.stack.push(value);
            }
            Op::Store(slot) => *self.variable_mut(base, slot)? = self.pop()?,
            Op::Integer(value) => self.push_with(|| Value::integer(value)),
            Op::Real(value) => self.push_with(|| Value::Real(value, Tag::NONE)),
            Op::Logical(value) => self.push_with(|| Value::logical(value)),
            Op::String(ref text) => self.push_with(|| Value::Str(text, Tag::NONE)),
            Op::Jump(to) => return Ok(to as usize),
            Op::JumpIf(to) => return jump_if(self.pop_truth()? == Logical::True, to),
            Op::JumpUnless(to) => return jump_if(self.pop_truth()? != Logical::True, to),
            Op::Decide(value, to) => return jump_if(self.top()?.truth() == value, to),
            Op::CountTest(slot, to) => return jump_if(self.is_counted(base, slot)?, to),
            Op::CountStep(slot, to) => return jump_if(self.count_on(base, slot)?, to),
            Op::Query(ref conjuncts) => match Quick::query(self, after) {
                Some(to) => return Ok(to),
                None => self.begin_query(conjuncts, next)?,
            },
            Op::Next(slot, to, counts) => {
                return jump_if(self.next_element(base, slot, counts)?, to);
            }
            Op::Keep(to) => return self.keep_element().map(|()| to as usize),
            Op::Size if matches!(self.top()?, Value::Integer(..)) => {}
            Op::Call(code) => return self.call_from(code, next),
            Op::Return => return self.return_result().map(|()| OTHER_FRAME),
            Op::Attribute(_) | Op::AttributeNamed(_) => {
                let access = self.access(self.shape(self.top()?), op);
                return match Quick::read(self, access, after) {
                    Some(done) => Ok(next + done),
                    None => self.qualify(access, next),
                };
            }
            Op::Watch(..) if self.watch.is_none() => {}
            Op::Not => {
                let truth = !self.pop_truth()?;
                self.push_with(|| Value::logical(truth));
            }
            Op::Is(Named::Entity(entity)) if !Quick::CAN_STEP => {
                let truth = self.is_entity(self.top()?, entity);
                *self.stack.last_mut().ok_or_else(damaged)? = Value::logical(truth);
            }
            Op::Group(entity) if self.is_entity(self.top()?, entity) => {}
            Op::Conform(ref ty) | Op::Pass(ref ty) if Quick::conforms(self, ty) => {}
            Op::Operate(operator) if Quick::operate(self, operator) => {}
            Op::Operate(operator) => self.operate_on_top(operator)?,
            Op::Apply(function) => self.apply_to_top(function)?,
            Op::Reach(ref reach, to) => return jump_if(!self.reach(reach)?, to),
            _ => return self.other_step(op, next),
        }
        Ok(next)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(&mut self, base: usize, slot: u32) -> Outcome<()> {
        match *self.variable(base, slot).ok_or_else(damaged)? {
            Value::Instance(index) => self.push_with(|| Value::Instance(index)),
            Value::Integer(value, tag) => self.push_with(|| Value::Integer(value, tag)),
            Value::Real(value, tag) => self.push_with(|| Value::Real(value, tag)),
            ref other => {
                let copy = other.clone();
                self.stack.push(copy);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn call_from(&mut self, code: Code, next: usize) -> Outcome<usize> {
        self.frames.last_mut().ok_or_else(damaged)?.next = next;
        self.call(code).map(|()| OTHER_FRAME)
    }

    #[inline(never)]
    fn operate_on_top(&mut self, operator: Operator) -> Outcome<()> {
        let (right, left) = (self.pop()?, self.pop()?);
        let result = self.operate(operator, left, right)?;
        self.stack.push(result);
        Ok(())
    }

    #[inline(never)]
    fn apply_to_top(&mut self, function: Function) -> Outcome<()> {
        let result = self.apply(function)?;
        self.stack.push(result);
        Ok(())
    }

    /// Replaces the top with the set that the hooks know for it, or else drops it. Says which.
    #[inline(never)]
    fn reach(&mut self, reach: &'m Reach) -> Outcome<bool> {
        let from = self.pop()?;
        let Some(hooks) = self.hooks.clone() else { return Ok(false) };
        let Some(set) = hooks.reach(self, &from, reach)? else { return Ok(false) };
        self.stack.push(set);
        Ok(true)
    }

    #[inline(never)]
    fn other_step(&mut self, op: &'m Op, next: usize) -> Outcome<usize> {
        match *op {
            Op::Pop => drop(self.pop()?),
            Op::StoreOuter(..) if self.is_in_trial() => return Err(give_up()),
            Op::StoreOuter(scope, slot) => *self.outer_variable(scope, slot)? = self.pop()?,
            Op::KeepExisting(to) if !self.top()?.is_unset() => return Ok(to as usize),
            Op::KeepExisting(_) => drop(self.pop()?),
            Op::Leave(count) => return self.leave(count as usize).map(|()| OTHER_FRAME),
            Op::Fault(ref cause) => return Err(Stop::fault(&**cause)),
            Op::Watch(start, len) => {
                let (start, value) = (start as usize, self.top()?.clone());
                self.watch_part(start..start + len as usize, value);
            }
            Op::Admit(ref ty) => self.require(&self.top()?.clone(), ty, Strictness::Widths)?,
            _ => {
                let value = self.compute(op)?;
                self.stack.push(value);
            }
        }
        Ok(next)
    }

    /// Carries out an instruction that takes its operands and gives one value.
    #[inline]
    fn compute(&mut self, op: &'m Op) -> Outcome<Value<'m>> {
        Ok(match op {
            Op::Unset => Value::Unset,
            Op::Binary(bits) => Value::binary(bits.iter().copied()),
            Op::Item(item, ty) => Value::Item(item, ty.map_or(Tag::NONE, Tag::of)),
            Op::Population(entity) => self.population(*entity),
            Op::LoadOuter(scope, slot) => self.outer_variable(*scope, *slot)?.clone(),
            Op::Duplicate => self.top()?.clone(),
            Op::Aggregate(count) => {
                let aggregate = Aggregate::new(AggregateKind::General, self.pop_many(*count)?);
                self.admit(aggregate.bulk)?;
                aggregate.into_value()
            }
            Op::Construct(entity, count) => self.construct(*entity, *count)?,
            _ => {
                let last = self.pop()?;
                self.transform(op, last)?
            }
        })
    }

    #[inline]
    fn transform(&mut self, op: &'m Op, last: Value<'m>) -> Outcome<Value<'m>> {
        match op {
            Op::Size => Ok(if let Value::Aggregate(all, _) = &last {
                Value::count(all.len())
            } else {
                last
            }),
            Op::Conform(ty) => self.conform(last, ty),
            Op::Pass(ty) => self.pass(last, ty),
            Op::UsedIn(entity, attribute) => self.used_in(&last, Some((*entity, *attribute))),
            Op::Is(name) => Ok(Value::logical(self.is(&last, *name))),
            Op::Group(entity) => Ok(self.group(last, *entity)),
            Op::Part(entity) => self.part(&last, *entity),
            Op::Negate => self.operate(Operator::Subtract, Value::integer(0), last),
            Op::CountTypes(names) => Ok(self.count_types(&last, names)),
            Op::Index
            | Op::Visited
            | Op::Remove
            | Op::SetAttribute(_)
            | Op::SetAttributeNamed(_) => {
                let whole = self.pop()?;
                match op {
                    Op::Visited => self.is_visited(&whole, &last),
                    Op::Index => self.index(&whole, &last),
                    Op::Remove => self.remove(whole, &last),
                    _ => self.set_attribute(whole, op, last),
                }
            }
            _ => {
                let (middle, first) = (self.pop()?, self.pop()?);
                match op {
                    Op::Range => self.range(&first, &middle, &last),
                    Op::Interval(low, high) => self.interval([first, middle, last], [*low, *high]),
                    Op::Rebase => self.rebase(first, [middle.as_integer(), last.as_integer()]),
                    Op::Repeat => self.repeat(first, &middle, &last),
                    Op::Insert => self.insert(first, middle, &last),
                    Op::SetIndex => self.set_index(first, &middle, last),
                    Op::SetRange => {
                        let whole = self.pop()?;
                        self.set_range(&whole, [&first, &middle], last)
                    }
                    _ => Err(damaged()),
                }
            }
        }
    }

    /// Replaces the top with one of its attributes, or leaves it as `SELF` to a derivation.
    #[inline(never)]
    fn qualify(&mut self, access: Access<'m>, next: usize) -> Outcome<usize> {
        if let Access::Derived(code) = access {
            return self.call_from(code, next);
        }
        let owner = self.pop()?;
        let value = self.read(&owner, access)?;
        self.stack.push(value);
        Ok(next)
    }

    fn outer_variable(&mut self, scope: Code, slot: u32) -> Outcome<&mut Value<'m>> {
        let at = self.frames.iter().rposition(|frame| frame.unit.scope == Some(scope));
        let at = at.ok_or_else(|| Stop::fault("a variable is used outside its algorithm"))?;
        self.spend((self.frames.len() - at) / MOVED_PER_STEP)?;
        self.variable_mut(self.frames[at].base, slot)
    }

    /// Whether a `REPEAT` is over. With `?` among its controls, or the increment 0, it never starts.
    #[inline]
    fn is_counted(&self, base: usize, slot: u32) -> Outcome<bool> {
        let controls = self.stack.get(base + slot as usize..).and_then(<[_]>::first_chunk);
        let (step, order) = match controls.ok_or_else(damaged)? {
            [Value::Integer(at, _), Value::Integer(last, _), Value::Integer(step, _)] => {
                (step.partial_cmp(&0), at.partial_cmp(last))
            }
            [at, last, step] => match (at.as_real(), last.as_real(), step.as_real()) {
                (Some(at), Some(last), Some(step)) => {
                    (step.partial_cmp(&0.0), at.partial_cmp(&last))
                }
                _ => return Ok(true),
            },
        };
        Ok(order == step || step.is_some_and(|step| step.is_eq()))
    }

    #[inline]
    fn count_on(&mut self, base: usize, slot: u32) -> Outcome<bool> {
        let controls = self.stack.get_mut(base + slot as usize..).and_then(<[_]>::first_chunk_mut);
        match controls.ok_or_else(damaged)? {
            [Value::Integer(at, _), _, Value::Integer(step, _)] => match at.checked_add(*step) {
                Some(sum) => *at = sum,
                None => return Ok(false),
            },
            [at, _, step] => match at.as_real().zip(step.as_real()) {
                Some((from, step)) => *at = Value::Real(from + step, Tag::NONE),
                None => return Ok(false),
            },
        }
        Ok(true)
    }
}

//! The loop that carries out instructions.

use std::mem::take;

use express_dictionary::code::{Named, Op, Operator};
use express_dictionary::defs::{AggregateKind, Code};

use super::aggregate::Aggregate;
use super::attributes::Access;
use super::cost::MOVED_PER_STEP;
use super::fit::Strictness;
use super::machine::Machine;
use super::probe::Probed;
use super::stop::{Outcome, Stop, damaged};
use super::value::{Tag, Value};
use crate::Logical;

/// In the place of the next instruction's position, after a call or a return. A number stays in a
/// register, and an enum of the two would not.
const OTHER_FRAME: usize = usize::MAX;

impl<'m> Machine<'m> {
    /// Runs until only `floor` frames are left, or a probe has its answer.
    pub(super) fn execute(&mut self, floor: usize) -> Outcome<()> {
        loop {
            let outcome = match self.is_plain {
                true => self.execute_until_stopped::<true>(floor),
                false => self.execute_until_stopped::<false>(floor),
            };
            let Err(stop) = outcome else { return Ok(()) };
            self.defer(stop, floor)?;
        }
    }

    /// `PLAIN` is [`Machine::is_plain`], which is too dear to test for each instruction.
    fn execute_until_stopped<const PLAIN: bool>(&mut self, floor: usize) -> Outcome<()> {
        while let Some(frame) = self.frames.get(floor..).and_then(<[_]>::last) {
            let (ops, base, mut next) = (&*frame.unit.ops, frame.base, frame.next);
            let current = self.frames.len() - 1;
            while next != OTHER_FRAME {
                let (op, mut after) =
                    ops.get(next..).and_then(<[_]>::split_first).ok_or_else(damaged)?;
                self.spend(1)?;
                next += 1;
                // A quick path looks ahead, and is shown nothing there if each instruction counts.
                if PLAIN || self.observation.is_some() || self.probe.is_some() {
                    after = &[];
                    self.observe(op);
                    match self.probe_step(op, next - 1)? {
                        Probed::Untouched => {}
                        Probed::Done => continue,
                        Probed::Finished => return Ok(()),
                    }
                }
                match self.step::<PLAIN>(op, base, after, next) {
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
    fn step<const PLAIN: bool>(
        &mut self,
        op: &'m Op,
        base: usize,
        after: &'m [Op],
        next: usize,
    ) -> Outcome<usize> {
        let jump_if = |condition: bool, to: u32| Ok(if condition { to as usize } else { next });
        match *op {
            Op::Load(slot) => return Ok(next + self.load(base, slot, after)?),
            Op::Take(slot) => {
                let value = take(self.variable(base, slot)?);
                self.stack.push(value);
            }
            Op::Store(slot) => *self.variable(base, slot)? = self.pop()?,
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
            Op::Query(ref conjuncts) => match self.quick_query(after) {
                Some(to) => return Ok(to),
                None => self.begin_query(conjuncts, next)?,
            },
            Op::Next(slot, to, counts) => {
                let element = self.next_element();
                let is_over = element.is_none();
                *self.variable(base, slot)? = element.unwrap_or_default();
                if is_over {
                    self.end_query(counts)?;
                }
                return jump_if(is_over, to);
            }
            Op::Keep(to) => return self.keep_element().map(|()| to as usize),
            Op::Size if matches!(self.top()?, Value::Integer(..)) => {}
            Op::Call(code) => return self.call_from(code, next),
            Op::Return => {
                let result = self.pop()?;
                return self.leave(0, Some(result)).map(|()| OTHER_FRAME);
            }
            Op::Attribute(_) | Op::AttributeNamed(_) => return self.qualify(op, after, next),
            Op::Watch(..) if self.watch.is_none() => {}
            Op::Not => {
                let truth = !self.pop_truth()?;
                self.push_with(|| Value::logical(truth));
            }
            Op::Is(Named::Entity(entity)) if !PLAIN => {
                let truth = self.is_entity(self.top()?, entity);
                *self.stack.last_mut().ok_or_else(damaged)? = Value::logical(truth);
            }
            Op::Group(entity) if self.is_entity(self.top()?, entity) => {}
            Op::Conform(ref ty) | Op::Pass(ref ty) if !PLAIN && self.conforms(ty) => {}
            Op::Operate(operator) if !PLAIN && self.quick_operate(operator) => {}
            Op::Operate(Operator::Add) if !PLAIN && self.quick_add() => {}
            _ => return self.other_step(op, next),
        }
        Ok(next)
    }

    /// Makes the value in its place on the stack. To make it first and then copy it stalls the processor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_with(&mut self, make: impl FnOnce() -> Value<'m>) {
        self.stack.extend(std::iter::once_with(make));
    }

    /// Says how many of the instructions `after` it has carried out too.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(&mut self, base: usize, slot: u32, after: &[Op]) -> Outcome<usize> {
        if let Some(done) = self.quick_load(base, slot, after) {
            return Ok(done);
        }
        match *self.variable(base, slot)? {
            Value::Instance(index) => self.push_with(|| Value::Instance(index)),
            Value::Integer(value, tag) => self.push_with(|| Value::Integer(value, tag)),
            ref other => {
                let copy = other.clone();
                self.stack.push(copy);
            }
        }
        Ok(0)
    }

    fn call_from(&mut self, code: Code, next: usize) -> Outcome<usize> {
        self.frames.last_mut().ok_or_else(damaged)?.next = next;
        self.call(code).map(|()| OTHER_FRAME)
    }

    #[inline(never)]
    fn other_step(&mut self, op: &'m Op, next: usize) -> Outcome<usize> {
        match *op {
            Op::Pop => drop(self.pop()?),
            Op::StoreOuter(scope, slot) => *self.outer_variable(scope, slot)? = self.pop()?,
            Op::KeepExisting(to) if !self.top()?.is_unset() => return Ok(to as usize),
            Op::KeepExisting(_) => drop(self.pop()?),
            Op::Leave(count) => return self.leave(count as usize, None).map(|()| OTHER_FRAME),
            Op::Fault(ref cause) => return Err(Stop::fault(&**cause)),
            Op::Watch(start, len) => {
                let (start, value) = (start as usize, self.top()?.clone());
                self.watch_part(start..start + len as usize, value);
            }
            Op::Admit(ref ty) => self.require(&self.top()?.clone(), ty, Strictness::Widths)?,
            Op::Reach(ref reach, to) => {
                let from = self.pop()?;
                match self.reach(&from, reach)? {
                    Some(set) => self.stack.push(set),
                    None => return Ok(to as usize),
                }
            }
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
            Op::Apply(function) => self.apply(*function)?,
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
            Op::Operate(operator) => {
                let left = self.pop()?;
                self.operate(*operator, left, last)
            }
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
    fn qualify(&mut self, op: &'m Op, after: &[Op], next: usize) -> Outcome<usize> {
        let access = self.access(self.shape(self.top()?), op);
        if let Access::Derived(code) = access {
            return self.call_from(code, next);
        } else if let Some(done) = self.quick_read(access, after) {
            return Ok(next + done);
        }
        let owner = self.pop()?;
        let value = self.read(&owner, access)?;
        self.stack.push(value);
        Ok(next)
    }

    #[inline]
    fn top(&self) -> Outcome<&Value<'m>> {
        self.stack.last().ok_or_else(damaged)
    }

    #[inline]
    pub(super) fn variable(&mut self, base: usize, slot: u32) -> Outcome<&mut Value<'m>> {
        self.stack.get_mut(base + slot as usize).ok_or_else(damaged)
    }

    fn outer_variable(&mut self, scope: Code, slot: u32) -> Outcome<&mut Value<'m>> {
        let at = self.frames.iter().rposition(|frame| frame.unit.scope == Some(scope));
        let at = at.ok_or_else(|| Stop::fault("a variable is used outside its algorithm"))?;
        self.spend((self.frames.len() - at) / MOVED_PER_STEP)?;
        self.variable(self.frames[at].base, slot)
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

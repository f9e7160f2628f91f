//! The loop that carries out instructions.

use std::mem::take;

use express_dictionary::code::{Op, Operator};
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

/// Where to go after an instruction.
enum Flow {
    On,
    To(u32),
    Call(Code),
    /// The frame is gone.
    Back,
}

impl Flow {
    fn to_if(condition: bool, to: u32) -> Flow {
        if condition { Flow::To(to) } else { Flow::On }
    }
}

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
            loop {
                let op = ops.get(next).ok_or_else(damaged)?;
                self.spend(1)?;
                next += 1;
                if self.probe.is_some() {
                    match self.probe_step(op, next - 1)? {
                        Probed::Untouched => {}
                        Probed::Done => continue,
                        Probed::Finished => return Ok(()),
                    }
                }
                // A quick path looks ahead, and the plain machine shows it nothing there.
                let after = if PLAIN { &[] } else { &ops[next..] };
                match self.step::<PLAIN>(op, base, after, next) {
                    Ok(Flow::On) => {}
                    Ok(Flow::To(to)) => next = to as usize,
                    Ok(Flow::Call(code)) => {
                        self.frames[current].next = next;
                        break self.call(code)?;
                    }
                    Ok(Flow::Back) => break,
                    Err(stop) => {
                        self.frames.get_mut(current).ok_or_else(damaged)?.next = next;
                        return Err(stop);
                    }
                }
            }
        }
        Ok(())
    }

    /// Carries out the instructions that steer or are frequent.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<const PLAIN: bool>(
        &mut self,
        op: &'m Op,
        base: usize,
        after: &[Op],
        next: usize,
    ) -> Outcome<Flow> {
        let value = match *op {
            Op::Load(slot) => {
                match self.quick_load(self.stack.get(base..).unwrap_or_default(), slot, after) {
                    Some((value, done)) => {
                        self.stack.push(value);
                        return Ok(Flow::To((next + done) as u32));
                    }
                    None => self.variable(base, slot)?.clone(),
                }
            }
            Op::String(ref text) => Value::Str(text, Tag::NONE),
            Op::Real(value) => Value::Real(value, Tag::NONE),
            Op::Conform(ref ty) | Op::Pass(ref ty) if !PLAIN && self.conforms(ty) => {
                return Ok(Flow::On);
            }
            Op::Conform(ref ty) => {
                let operand = self.pop()?;
                self.conform(operand, ty)?
            }
            Op::Pass(ref ty) => {
                let operand = self.pop()?;
                self.pass(operand, ty)?
            }
            Op::UsedIn(entity, attribute) => {
                let operand = self.pop()?;
                self.used_in(&operand, Some((entity, attribute)))?
            }
            Op::Operate(operator) if !PLAIN && self.quick_operate(operator) => {
                return Ok(Flow::On);
            }
            Op::Operate(Operator::Add) if !PLAIN && self.quick_add() => {
                return Ok(Flow::On);
            }
            Op::Take(slot) => take(self.variable(base, slot)?),
            Op::Store(slot) => {
                *self.variable(base, slot)? = self.pop()?;
                return Ok(Flow::On);
            }
            Op::Integer(value) => Value::integer(value),
            Op::Logical(value) => Value::logical(value),
            Op::Jump(to) => return Ok(Flow::To(to)),
            Op::JumpIf(to) => return Ok(Flow::to_if(self.pop_truth()? == Logical::True, to)),
            Op::JumpUnless(to) => return Ok(Flow::to_if(self.pop_truth()? != Logical::True, to)),
            Op::Decide(value, to) => return Ok(Flow::to_if(self.top()?.truth() == value, to)),
            Op::CountTest(slot, to) => return Ok(Flow::to_if(self.is_counted(base, slot)?, to)),
            Op::CountStep(slot, to) => return Ok(Flow::to_if(self.count_on(base, slot)?, to)),
            Op::Next(slot, to, counts) => match self.next_element() {
                Some(element) => {
                    *self.variable(base, slot)? = element;
                    return Ok(Flow::On);
                }
                None => {
                    *self.variable(base, slot)? = Value::Unset;
                    return self.end_query(counts).map(|()| Flow::To(to));
                }
            },
            Op::Keep(to) => {
                self.keep_element()?;
                return Ok(Flow::To(to));
            }
            Op::Call(code) => return Ok(Flow::Call(code)),
            Op::Return => {
                let result = self.pop()?;
                self.leave(0, Some(result))?;
                return Ok(Flow::Back);
            }
            Op::Attribute(_) | Op::AttributeNamed(_) => return self.qualify(op, after, next),
            Op::Watch(..) if self.watch.is_none() => return Ok(Flow::On),
            Op::Not => Value::logical(!self.pop_truth()?),
            Op::Is(name) => {
                let operand = self.pop()?;
                Value::logical(self.is(&operand, name))
            }
            Op::Operate(operator) => {
                let (right, left) = (self.pop()?, self.pop()?);
                self.operate(operator, left, right)?
            }
            Op::Apply(function) => self.apply(function)?,
            _ => return self.rare_step(op, next),
        };
        self.stack.push(value);
        Ok(Flow::On)
    }

    #[inline(never)]
    fn rare_step(&mut self, op: &'m Op, next: usize) -> Outcome<Flow> {
        match *op {
            Op::Pop => drop(self.pop()?),
            Op::StoreOuter(scope, slot) => *self.outer_variable(scope, slot)? = self.pop()?,
            Op::KeepExisting(to) if !self.top()?.is_unset() => return Ok(Flow::To(to)),
            Op::KeepExisting(_) => drop(self.pop()?),
            Op::Leave(count) => {
                self.leave(count as usize, None)?;
                return Ok(Flow::Back);
            }
            Op::Fault(ref cause) => return Err(Stop::fault(&**cause)),
            Op::Watch(start, len) => {
                let (start, value) = (start as usize, self.top()?.clone());
                self.watch_part(start..start + len as usize, value);
            }
            Op::Admit(ref ty) => self.require(&self.top()?.clone(), ty, Strictness::Widths)?,
            Op::Query(ref conjuncts) => self.begin_query(conjuncts, next)?,
            _ => {
                let value = self.compute(op)?;
                self.stack.push(value);
            }
        }
        Ok(Flow::On)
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
    #[inline]
    fn qualify(&mut self, op: &'m Op, after: &[Op], next: usize) -> Outcome<Flow> {
        let owner = self.pop()?;
        let access = self.access(&owner, op);
        if let Access::Derived(code) = access {
            self.stack.push(owner);
            return Ok(Flow::Call(code));
        }
        if let Some(size) = self.quick_size(&owner, access, after) {
            self.stack.push(size);
            return Ok(Flow::To(next as u32 + 1));
        }
        let value = self.read(&owner, access)?;
        self.stack.push(value);
        Ok(Flow::On)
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

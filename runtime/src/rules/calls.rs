//! Enters and leaves units, and keeps the memo's books on the way.

use express_dictionary::Tables;
use express_dictionary::code::Unit;
use express_dictionary::defs::Code;

use super::content::DEAR;
use super::cost::{MOVED_PER_STEP, SCANNED_PER_STEP};
use super::fresh;
use super::machine::{Doubt, Machine};
use super::memo::{Key, Memo, Remembered};
use super::observe::Sight;
use super::stop::{Outcome, Stop, damaged};
use super::value::{Bulk, Value};
use crate::Logical;

/// How many evaluations may be under way within one another, as that of a bound is.
const REENTRIES: u32 = 16;
/// From this depth on, the values that the calls under way hold are added up.
const DEEP: usize = 16;
/// All calls under way may hold this many times what one value may.
const HELD_VALUES: u64 = 4;

pub(super) struct Frame<'m> {
    pub(super) unit: &'m Unit,
    pub(super) next: usize,
    /// Where its variables start on the stack.
    pub(super) base: usize,
    key: Option<Key>,
    /// The size of the values that the deep calls before it hold.
    held: u64,
    /// The steps that were left when it began, the doubt that there was, and the state of the trail.
    steps: i64,
    doubt: Option<Doubt>,
    trail: usize,
    meetings: u64,
}

/// What the calls under way have looked for among their visited instances: see [`super::memo`].
#[derive(Default)]
pub(super) struct Trail {
    missed: Vec<u32>,
    /// How often one was found, or the answer was not a plain no.
    meetings: u64,
}

impl<'m> Machine<'m> {
    /// Runs a unit that gives one value.
    #[inline]
    pub(crate) fn run(&mut self, code: Code, arguments: &[Value<'m>]) -> Outcome<Value<'m>> {
        self.enter(code, arguments)?;
        self.pop()
    }

    #[inline]
    fn unit(&self, code: Code) -> Outcome<&'m Unit> {
        self.program.unit(self.dictionary.defs(), code).map_err(Stop::fault)
    }

    /// Runs the statements of a global rule, and gives the variables that they leave.
    pub(crate) fn run_body(&mut self, code: Code) -> Outcome<Vec<Value<'m>>> {
        let height = self.stack.len();
        self.enter(code, &[])?;
        Ok(self.stack.split_off(height.min(self.stack.len())))
    }

    fn enter(&mut self, code: Code, arguments: &[Value<'m>]) -> Outcome<()> {
        if self.reentries == REENTRIES {
            return Err(Stop::fault("a bound depends on itself, or the rule of a type does"));
        }
        let (height, floor, queries) = (self.stack.len(), self.frames.len(), self.queries.len());
        let unit = self.unit(code)?;
        self.spend(unit.parameters as usize / SCANNED_PER_STEP)?;
        self.stack
            .extend_from_slice(arguments.get(..unit.parameters as usize).ok_or_else(damaged)?);
        self.reentries += 1;
        let outcome = self.call_unit(code, unit).and_then(|()| self.execute(floor));
        self.reentries -= 1;
        outcome.map_err(|stop| {
            let stop = self.placed(stop, floor);
            self.unwind(height, floor, queries);
            stop
        })
    }

    /// Names the innermost algorithm among the calls from `floor` on.
    pub(super) fn placed(&self, stop: Stop, floor: usize) -> Stop {
        match self.frames.iter().skip(floor).rfind(|frame| !frame.unit.name.is_empty()) {
            Some(frame) => stop.within(&frame.unit.name),
            None => stop,
        }
    }

    /// Drops what a run has left that did not come to its end.
    pub(super) fn unwind(&mut self, height: usize, frames: usize, queries: usize) {
        if let Some(dropped @ [first, ..]) = self.frames.get(frames..) {
            self.doubt = dropped.iter().find_map(|frame| frame.doubt).or(self.doubt);
            self.trail.missed.truncate(first.trail);
            self.trail.meetings += 1;
        }
        self.observation = None;
        self.stack.truncate(height);
        self.frames.truncate(frames);
        self.queries.truncate(queries);
    }

    /// Begins a call whose arguments are on the stack, unless its result is known.
    #[inline]
    pub(super) fn call(&mut self, code: Code) -> Outcome<()> {
        self.call_unit(code, self.unit(code)?)
    }

    #[inline]
    fn call_unit(&mut self, code: Code, unit: &'m Unit) -> Outcome<()> {
        let base = self.stack.len().checked_sub(unit.parameters as usize).ok_or_else(damaged)?;
        // That a constant is one value throughout is its meaning, and no optimisation.
        let is_kept = unit.pure && (!self.is_plain || self.is_constant(code, unit));
        let key = if is_kept { Key::new(code, unit, &self.stack[base..]) } else { None };
        let mut alike = None;
        if let Some(key) = &key {
            if self.caches.memo.may_have(key) && self.recall(key, unit, base)? {
                return Ok(());
            }
            if self.can_observe() && self.caches.contents.take_try(code) {
                alike = self.key_by_content(*key);
            }
            if let Some(alike) = &alike
                && self.recall(alike, unit, base)?
            {
                self.caches.contents.note_hit(code);
                return Ok(());
            }
        }
        if self.frames.len() as u64 > self.limits.depth {
            let depth = self.limits.depth;
            return Err(Stop::budget(format!("it passes the budget of {depth} nested calls")));
        }
        let held = if self.frames.len() > DEEP { self.held_by_callers()? } else { 0 };
        self.spend(unit.slots as usize / SCANNED_PER_STEP)?;
        self.stack.resize_with(base + unit.slots as usize, Value::default);
        // The call starts without a doubt, so that the memo keeps only the one that it meets itself.
        let (steps, doubt) = (self.steps, self.doubt.take());
        let (trail, meetings) = (self.trail.missed.len(), self.trail.meetings);
        self.frames.push(Frame { unit, next: 0, base, key, held, steps, doubt, trail, meetings });
        if alike.is_some() {
            let arguments = &self.stack[base..base + unit.parameters as usize];
            self.observation = Some(self.observation_of(arguments, Sight::Content));
        }
        Ok(())
    }

    fn key_by_content(&mut self, key: Key) -> Option<Key> {
        key.by_content(|index| self.content(index))
    }

    /// Replaces the arguments from `base` on with the call's result, if the memo has it.
    fn recall(&mut self, key: &Key, unit: &Unit, base: usize) -> Outcome<bool> {
        let Some(known) = self.caches.memo.get(key) else { return Ok(false) };
        // How much the remembered call saw of a subject is not known.
        let is_observed =
            self.observation.is_some_and(|own| self.stack[base..].iter().any(|it| own.is_of(it)));
        if is_observed
            || self.is_watched_refusal(&known.value)
            || !known.holds_for(unit.visited.and_then(|at| self.stack.get(base + at as usize)))
        {
            return Ok(false);
        }
        // What the remembered call asked of the visited set, its caller has now asked too.
        if let Some(trail) = known.trail.as_ref().filter(|_| self.is_running(unit)) {
            self.trail.missed.extend_from_slice(trail);
            self.steps -= (trail.len() / MOVED_PER_STEP) as i64;
        }
        self.doubt = self.doubt.or(known.doubt);
        let (value, is_constructed) = (known.value.clone(), known.is_constructed);
        let value = if is_constructed { self.afresh(&value)? } else { value };
        self.stack.truncate(base);
        self.stack.push(value);
        Ok(true)
    }

    /// A recursion that hands down an ever larger value would otherwise fill the memory.
    fn held_by_callers(&self) -> Outcome<u64> {
        let Some(caller) = self.frames.last() else { return Ok(0) };
        let held =
            caller.held + self.stack.iter().skip(caller.base).map(Value::own_share).sum::<u64>();
        self.admit(Bulk { size: held / HELD_VALUES, nesting: 0 }).map(|()| held)
    }

    fn is_constant(&self, code: Code, unit: &Unit) -> bool {
        unit.parameters == 0 && self.dictionary.defs().constants.iter().any(|def| def.code == code)
    }

    fn is_running(&self, unit: &Unit) -> bool {
        self.frames.last().is_some_and(|frame| std::ptr::eq(frame.unit, unit))
    }

    /// Ends the current call, leaving the first `kept` of its variables and then any result.
    #[inline]
    pub(super) fn leave(&mut self, kept: usize, result: Option<Value<'m>>) -> Outcome<()> {
        // An instruction that lacked an operand has taken one of the variables below in its place.
        let (height, observed) = (self.stack.len(), self.end_observation());
        let is_whole = |frame: &mut Frame<'m>| height >= frame.base + frame.unit.slots as usize;
        let frame = self.frames.pop_if(is_whole).ok_or_else(damaged)?;
        if result.as_ref().is_some_and(|result| self.is_watched_refusal(result)) {
            self.watch_refusal(&frame);
        }
        self.stack.truncate(frame.base + kept);
        let cost = frame.steps - self.steps;
        if let (Some(mut key), Some(result)) =
            (frame.key.filter(|key| Memo::wants(key, cost)), &result)
        {
            if cost >= DEAR && key.has_instances() && frame.unit.visited.is_none() {
                self.caches.contents.note_dear_call(key.code());
                if observed.is_some_and(|own| !own.is_of(result)) {
                    key = self.key_by_content(key).unwrap_or(key);
                }
            }
            self.remember(key, &frame, result);
        }
        // A trail matters only within one recursion, which ends where the caller is another unit.
        if frame.unit.visited.is_some() && !self.is_running(frame.unit) {
            self.trail.missed.truncate(frame.trail);
        }
        self.stack.extend(result);
        self.doubt = frame.doubt.or(self.doubt);
        Ok(())
    }

    fn remember(&mut self, key: Key, frame: &Frame<'m>, result: &Value<'m>) {
        let mut trail = None;
        if frame.unit.visited.is_some() {
            // A call that found an instance among the visited ones depends on that very set.
            if frame.meetings != self.trail.meetings {
                return;
            }
            let mut own = self.trail.missed.split_off(frame.trail.min(self.trail.missed.len()));
            self.steps -= (own.len() / SCANNED_PER_STEP) as i64;
            own.sort_unstable();
            own.dedup();
            self.trail.missed.extend_from_slice(&own);
            trail = Some(own.into());
        }
        let (value, cost) = (result.clone(), frame.steps.abs_diff(self.steps));
        let is_constant = self.is_constant(key.code(), frame.unit);
        if is_constant {
            fresh::make_constant(&value);
        }
        let (doubt, is_constructed) = (self.doubt, !is_constant && value.has_built());
        self.caches.memo.insert(key, Remembered { value, is_constructed, doubt, trail, cost });
    }

    /// `item IN visited`
    pub(super) fn is_visited(
        &mut self,
        item: &Value<'m>,
        visited: &Value<'m>,
    ) -> Outcome<Value<'m>> {
        let verdict = match visited {
            Value::Aggregate(all, _) => self.contains(all, item)?,
            _ => Logical::Unknown,
        };
        match (verdict, item) {
            (Logical::False, Value::Instance(index)) => self.trail.missed.push(*index),
            _ => self.trail.meetings += 1,
        }
        Ok(Value::logical(verdict))
    }
}

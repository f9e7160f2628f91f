//! The calls and the queries that are under way.

use std::rc::Rc;

use express_dictionary::code::Unit;
use express_dictionary::defs::Code;

use super::{Machine, QueryPlan};
use crate::rules::values::cost::SCANNED_PER_STEP;
use crate::rules::values::{Aggregate, Bulk, Outcome, Stop, Value};

/// From this depth on, the values that the calls under way hold are added up.
const DEEP: usize = 16;
/// All calls under way may hold this many times what one value may.
const HELD_VALUES: u64 = 4;

pub(crate) struct Frame<'m> {
    pub(crate) unit: &'m Unit,
    pub(crate) next: usize,
    /// Where its variables start on the stack.
    pub(crate) base: usize,
    pub(crate) ending: Ending,
    /// The size of the values that the deep calls before it hold.
    held: u64,
}

/// What else happens with a call's result.
#[derive(Clone, Copy)]
pub(crate) enum Ending {
    Nothing,
    /// It is the value of this constant.
    Constant(Code),
    /// The hooks are told.
    Tell,
}

pub(crate) struct Query<'m> {
    /// `None` where the source is `?`.
    pub(crate) source: Option<Rc<Aggregate<'m>>>,
    pub(crate) plan: Option<QueryPlan>,
    pub(crate) tried: usize,
    /// The position of the element under test.
    pub(crate) current: usize,
    /// The positions kept are `0..run`, then `kept`. Most queries keep all or none, and so no list.
    pub(crate) run: usize,
    pub(crate) kept: Vec<u32>,
    /// The code of each operand of the `AND`s.
    pub(crate) conjuncts: &'m [(u32, u32)],
    /// The number of frames, and the height of the stack, where the condition starts.
    pub(crate) frames: usize,
    pub(crate) height: usize,
    /// Why an operand has no value for the element under test.
    pub(crate) deferred: Option<Stop>,
}

impl<'m> Machine<'m> {
    /// How many calls are under way.
    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.frames.len()
    }

    #[inline]
    pub(crate) fn current_frame(&self) -> Option<&Frame<'m>> {
        self.frames.last()
    }

    /// Begins a call whose arguments are on the stack from `base` on.
    #[inline]
    pub(crate) fn push_frame(
        &mut self,
        unit: &'m Unit,
        base: usize,
        ending: Ending,
    ) -> Outcome<()> {
        let held = if self.frames.len() > DEEP { self.held_by_callers()? } else { 0 };
        if self.frames.len() as u64 > self.limits.depth {
            return Err(self.too_deep());
        }
        self.spend(unit.slots as usize / SCANNED_PER_STEP)?;
        let locals = (base + unit.slots as usize).saturating_sub(self.stack.len());
        self.stack.extend((0..locals).map(|_| Value::Unset));
        self.frames.push(Frame { unit, next: 0, base, ending, held });
        Ok(())
    }

    #[cold]
    fn too_deep(&self) -> Stop {
        Stop::budget(format!("it passes the budget of {} nested calls", self.limits.depth))
    }

    /// A recursion that hands down an ever larger value would otherwise fill the memory.
    fn held_by_callers(&self) -> Outcome<u64> {
        let Some(caller) = self.frames.last() else { return Ok(0) };
        let held =
            caller.held + self.stack.iter().skip(caller.base).map(Value::own_share).sum::<u64>();
        self.admit(Bulk { size: held / HELD_VALUES, nesting: 0 })?;
        Ok(held)
    }

    /// Names the innermost algorithm among the calls from `floor` on.
    pub(crate) fn placed(&self, stop: Stop, floor: usize) -> Stop {
        match self.frames.iter().skip(floor).rfind(|frame| !frame.unit.name.is_empty()) {
            Some(frame) => stop.within(&frame.unit.name),
            None => stop,
        }
    }

    /// Drops what a run has left that did not come to its end.
    pub(crate) fn unwind(&mut self, height: usize, frames: usize, queries: usize) {
        self.stack.truncate(height);
        self.frames.truncate(frames);
        self.queries.truncate(queries);
        if let Some(hooks) = self.hooks.clone() {
            hooks.after_unwinding(self);
        }
    }
}

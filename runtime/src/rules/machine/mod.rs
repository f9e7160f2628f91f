//! The machine's state: its stack, the calls and queries under way, its budgets and its doubt.
//!
//! The operations use its fields. An optimisation has only its methods, and is called through
//! [`Hooks`].

mod caches;
mod frames;
mod hooks;
mod switches;
mod watch;

use std::rc::Rc;

pub(crate) use caches::{Access, Caches, Declared, Sort, Union};
use express_dictionary::code::{Program, Unit};
use express_dictionary::defs::Code;
use express_dictionary::{Layout, Tables};
pub(crate) use frames::{Ending, Frame, Query};
pub(crate) use hooks::{CallPlan, Hooks, Plain, QueryPlan, Shortcuts, Step};
use rustc_hash::{FxHashMap, FxHashSet};
pub use switches::Optimisation;
pub(crate) use switches::{Firings, Switches};
pub(crate) use watch::{Source, Watch};

use super::values::cost::MOVED_PER_STEP;
use super::values::{Bulk, Outcome, Stop, Value, damaged};
use crate::{Dictionary, EntityId, Logical, Model};

/// How deep values may lie within values. It bounds the native recursion over them.
pub(crate) const NESTING: u32 = 100;

/// The usual [`Limits`]: a fixed part, and a part for each value that the model stores.
const STEPS: u64 = 10_000_000;
const STEPS_PER_VALUE: u64 = 100;
const DEPTH: u64 = 100_000;
const SIZE: u64 = 2_000_000;
const SIZE_PER_VALUE: u64 = 4;

/// The budgets of one evaluation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Instructions, and elements that are copied or compared.
    pub(crate) steps: u64,
    /// Calls within calls.
    pub(crate) depth: u64,
    /// The elements in one value, at any depth, or the bytes of a string.
    pub(crate) size: u64,
}

impl Limits {
    /// For an expression on one instance of `model`.
    pub(crate) fn of(model: &Model) -> Limits {
        let cells = model.cell_count();
        // A rule may well look at the whole model a few times, or collect all of it.
        Limits {
            steps: STEPS + STEPS_PER_VALUE * cells,
            depth: DEPTH,
            size: SIZE + SIZE_PER_VALUE * cells,
        }
    }
}

/// A value that does not suit its attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Doubt {
    pub(crate) record: u32,
    /// `None` if all the record's values are in doubt.
    pub(crate) slot: Option<u32>,
}

impl Doubt {
    #[inline]
    pub(crate) fn at(record: u32, slot: u32) -> Doubt {
        Doubt { record, slot: Some(slot) }
    }
}

/// What structural validation found faulty. A verdict that depends on it is worth nothing.
#[derive(Debug, Default)]
pub(crate) struct Doubts {
    /// By record and slot.
    pub(crate) values: FxHashSet<(u32, u32)>,
    /// For each record that a malformed record mentions, that one. Its users are not all known.
    pub(crate) mentions: FxHashMap<u32, u32>,
}

/// The doubt of a run that asks who refers to an instance, in a file that is cut short.
pub(crate) const CUT_SHORT: Doubt = Doubt { record: u32::MAX, slot: None };

/// Evaluates code on one model. What a run costs depends only on the runs before it.
pub(crate) struct Machine<'m> {
    pub(super) model: &'m Model,
    pub(super) dictionary: &'m Dictionary,
    pub(super) program: &'m Program,
    pub(super) doubts: Option<&'m Doubts>,
    pub(crate) limits: Limits,
    pub(super) steps: i64,
    /// The first faulty value that this run has read.
    pub(crate) doubt: Option<Doubt>,
    /// Where set, the values of parts of the rule's text are added to it.
    pub(crate) watch: Option<Watch<'m>>,
    pub(super) stack: Vec<Value<'m>>,
    pub(super) frames: Vec<Frame<'m>>,
    pub(super) queries: Vec<Query<'m>>,
    /// How many evaluations are under way within one another.
    pub(super) reentries: u32,
    /// Each is evaluated once, since being one instance is its meaning.
    pub(super) constants: FxHashMap<Code, Value<'m>>,
    pub(super) caches: Caches<'m>,

    /// Without these, the machine is the specification.
    pub(super) hooks: Option<Rc<dyn Hooks<'m> + 'm>>,
    pub(super) switches: Switches,
    pub(crate) firings: Firings,
    /// Whether [`Hooks::before_instruction`] is called.
    pub(super) is_stepping: bool,
    /// In a trial, where it ends: the number of frames, and the position in the last one's code.
    pub(super) trial_end: Option<(usize, usize)>,
}

impl<'m> Machine<'m> {
    /// The plain machine.
    pub(super) fn new(model: &'m Model, doubts: Option<&'m Doubts>, limits: Limits) -> Self {
        Machine {
            model,
            dictionary: model.dictionary(),
            program: model.dictionary().program(),
            doubts: doubts
                .filter(|doubts| !doubts.values.is_empty() || !doubts.mentions.is_empty()),
            limits,
            steps: limits.steps.try_into().unwrap_or(i64::MAX),
            doubt: None,
            watch: None,
            stack: Vec::new(),
            frames: Vec::new(),
            queries: Vec::new(),
            reentries: 0,
            constants: FxHashMap::default(),
            caches: Caches::new(model),
            hooks: None,
            switches: Switches::NONE,
            firings: Firings::default(),
            is_stepping: false,
            trial_end: None,
        }
    }

    pub(super) fn optimised(self, switches: Switches, hooks: Rc<dyn Hooks<'m> + 'm>) -> Self {
        Machine { switches, hooks: Some(hooks), ..self }
    }

    #[inline]
    pub(super) fn model(&self) -> &'m Model {
        self.model
    }

    pub(super) fn dictionary(&self) -> &'m Dictionary {
        self.dictionary
    }

    /// Whether an optimisation is switched on.
    #[inline]
    pub(super) fn may_use(&self, optimisation: Optimisation) -> bool {
        self.switches.has(optimisation)
    }

    /// Counts one case in which an optimisation has saved work.
    #[inline]
    pub(super) fn fired(&mut self, optimisation: Optimisation) {
        self.firings.add(optimisation);
    }

    pub(super) fn set_stepping(&mut self, is_stepping: bool) {
        self.is_stepping = is_stepping;
    }

    /// Whether a condition is being tried out for a [`QueryPlan`].
    pub(super) fn is_in_trial(&self) -> bool {
        self.trial_end.is_some()
    }

    /// Whether the check of types found this value faulty.
    #[inline]
    pub(super) fn is_faulty(&self, record: u32, slot: u32) -> bool {
        self.doubts.is_some_and(|doubts| doubts.values.contains(&(record, slot)))
    }

    #[inline]
    pub(super) fn first_doubt(&self) -> Option<Doubt> {
        self.doubt
    }

    /// Gives the doubt so far, and goes on with another, to find out which one some work meets.
    #[inline]
    pub(super) fn replace_doubt(&mut self, doubt: Option<Doubt>) -> Option<Doubt> {
        std::mem::replace(&mut self.doubt, doubt)
    }

    /// Notes that the run has read a faulty value, unless it has read one before.
    #[inline]
    pub(super) fn meet_doubt(&mut self, doubt: Option<Doubt>) {
        self.doubt = self.doubt.or(doubt);
    }

    /// The shape of an entity value.
    #[inline]
    pub(super) fn shape(&self, value: &Value<'m>) -> Option<u32> {
        match value {
            Value::Instance(index) => Some(self.model.records[*index as usize].shape),
            Value::Built(built) => Some(built.shape),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn layout(&self, shape: u32) -> &Layout {
        match shape.checked_sub(self.caches.first_own_shape) {
            Some(own) => &self.caches.layouts[own as usize],
            None => self.model.layout(shape),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_entity(&self, value: &Value<'m>, entity: EntityId) -> bool {
        self.shape(value).is_some_and(|shape| self.is_shape_of(shape, entity))
    }

    #[inline]
    fn is_shape_of(&self, shape: u32, entity: EntityId) -> bool {
        shape == entity.index() as u32 || self.layout(shape).is(entity)
    }

    #[inline]
    pub(super) fn unit(&self, code: Code) -> Outcome<&'m Unit> {
        self.program.unit(self.dictionary.defs(), code).map_err(Stop::fault)
    }

    /// The steps that are left of the budget.
    #[inline]
    pub(super) fn steps_left(&self) -> i64 {
        self.steps
    }

    /// The most that one value may hold.
    #[inline]
    pub(super) fn size_limit(&self) -> u64 {
        self.limits.size
    }

    /// Begins a run, with a full budget and no doubt.
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.steps = self.limits.steps.try_into().unwrap_or(i64::MAX);
        self.doubt = None;
    }

    /// Takes the top operand. One that is missing must not pass for `?`, with which a rule holds.
    #[inline]
    pub(super) fn pop(&mut self) -> Outcome<Value<'m>> {
        self.stack.pop().ok_or_else(damaged)
    }

    /// Takes the top as the operand of a logical operator.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn pop_truth(&mut self) -> Outcome<Logical> {
        let Some(&Value::Logical(truth, _)) = self.stack.last() else {
            return Ok(self.pop()?.truth());
        };
        self.drop_simple();
        Ok(truth)
    }

    /// Drops a top that owns nothing, which spares the test of which kind of value it is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn drop_simple(&mut self) {
        std::mem::forget(self.stack.pop());
    }

    #[inline]
    pub(super) fn push(&mut self, value: Value<'m>) {
        self.stack.push(value);
    }

    /// Makes the value in its place on the stack. To make it first and then copy it stalls the processor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_with(&mut self, make: impl FnOnce() -> Value<'m>) {
        self.stack.extend(std::iter::once_with(make));
    }

    #[inline]
    pub(super) fn top(&self) -> Outcome<&Value<'m>> {
        self.stack.last().ok_or_else(damaged)
    }

    /// The top `count` operands in order, or as many as there are.
    #[inline]
    pub(super) fn operands(&self, count: usize) -> &[Value<'m>] {
        &self.stack[self.stack.len().saturating_sub(count)..]
    }

    /// The same, to work on in place.
    #[inline]
    pub(super) fn operands_mut<const COUNT: usize>(&mut self) -> Option<&mut [Value<'m>; COUNT]> {
        self.stack.last_chunk_mut()
    }

    /// A variable of the frame that starts at `base`.
    #[inline]
    pub(super) fn variable(&self, base: usize, slot: u32) -> Option<&Value<'m>> {
        self.stack.get(base + slot as usize)
    }

    #[inline]
    pub(super) fn variable_mut(&mut self, base: usize, slot: u32) -> Outcome<&mut Value<'m>> {
        self.stack.get_mut(base + slot as usize).ok_or_else(damaged)
    }

    /// Takes the top `count` operands, in order.
    pub(super) fn pop_many(&mut self, count: u32) -> Outcome<Vec<Value<'m>>> {
        let first = self.stack.len().checked_sub(count as usize).ok_or_else(damaged)?;
        Ok(self.stack.drain(first..).collect())
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.steps -= steps as i64;
        if self.steps < 0 { Err(self.out_of_steps()) } else { Ok(()) }
    }

    #[cold]
    fn out_of_steps(&self) -> Stop {
        Stop::budget(format!("it passes the budget of {} steps", self.limits.steps))
    }

    /// Checks a value that was just made, or is about to be.
    #[inline]
    pub(super) fn admit(&self, bulk: Bulk) -> Outcome<()> {
        if bulk.size <= self.limits.size && bulk.nesting <= NESTING {
            return Ok(());
        }
        Err(Stop::budget(match bulk.nesting {
            ..=NESTING => format!("a value passes the size budget of {}", self.limits.size),
            _ => format!("a value is nested more than {NESTING} deep"),
        }))
    }

    /// Pays for a flat value of this size before it is made.
    pub(super) fn afford(&mut self, size: usize) -> Outcome<()> {
        self.admit(Bulk { size: size as u64, nesting: 0 })?;
        self.spend(size / MOVED_PER_STEP)
    }
}

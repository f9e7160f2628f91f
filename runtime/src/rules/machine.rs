//! The machine's state and its budgets.

use std::rc::Rc;

use express_dictionary::Tables;
use express_dictionary::code::{Named, Program, Reach};
use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::Access;
use super::calls::{Frame, Trail};
use super::content::Contents;
use super::cost::MOVED_PER_STEP;
use super::memo::Memo;
use super::observe::Observation;
use super::probe::Probe;
use super::query::Query;
use super::reach::Reached;
use super::stop::{Outcome, Stop, damaged};
use super::value::{Bulk, Value};
use super::{Watch, construct, type_of, usage};
use crate::{AttributeId, Dictionary, EntityId, Model};

/// How deep values may lie within values. It bounds the native recursion over them.
pub(super) const NESTING: u32 = 100;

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

/// A value that does not suit its attribute: the record, and the slot unless all are in doubt.
pub(crate) type Doubt = (u32, Option<u32>);

/// What structural validation found faulty. A verdict that depends on it is worth nothing.
#[derive(Debug, Default)]
pub(crate) struct Doubts {
    /// By record and slot.
    pub(crate) values: FxHashSet<(u32, u32)>,
    /// For each record that a malformed record mentions, that one. Its users are not all known.
    pub(crate) mentions: FxHashMap<u32, u32>,
}

/// The doubt of a run that asks who refers to an instance, in a file that is cut short.
pub(crate) const CUT_SHORT: Doubt = (u32::MAX, None);

/// What is worked out once and kept, since the model cannot change under a machine.
#[derive(Default)]
pub(super) struct Caches<'m> {
    pub(super) access: FxHashMap<(u32, AttributeId), Access<'m>>,
    pub(super) access_by_name: FxHashMap<(u32, *const u8), Access<'m>>,
    /// Large stored aggregates, by record and slot.
    pub(super) lists: FxHashMap<(u32, u32), Value<'m>>,
    pub(super) populations: FxHashMap<EntityId, Value<'m>>,
    pub(super) names: FxHashMap<Rc<str>, Option<Named>>,
    pub(super) shapes: construct::Shapes,
    pub(super) types: type_of::Cache<'m>,
    pub(super) users: usage::Cache<'m>,
    /// By the address of the instruction's operand.
    pub(super) reached: FxHashMap<*const Reach, Reached<'m>>,
    pub(super) contents: Contents,
    pub(super) memo: Memo<'m>,
}

/// Evaluates code on one model. What a run costs depends only on the runs before it.
pub(crate) struct Machine<'m> {
    pub(super) model: &'m Model,
    pub(super) dictionary: &'m Dictionary,
    pub(super) program: &'m Program,
    pub(super) doubts: Option<&'m Doubts>,
    pub(crate) limits: Limits,
    /// Whether every optimisation is off. What the machine does then is the specification.
    pub(crate) is_plain: bool,
    pub(super) steps: i64,
    /// The first faulty value that this run has read.
    pub(crate) doubt: Option<Doubt>,
    /// Where set, the values of parts of the rule's text are added to it.
    pub(crate) watch: Option<Watch<'m>>,
    pub(super) stack: Vec<Value<'m>>,
    pub(super) frames: Vec<Frame<'m>>,
    pub(super) queries: Vec<Query<'m>>,
    pub(super) probe: Option<Box<Probe<'m>>>,
    pub(super) observation: Option<Observation>,
    pub(super) reentries: u32,
    pub(super) trail: Trail,
    pub(super) caches: Caches<'m>,
}

impl<'m> Machine<'m> {
    pub(crate) fn new(model: &'m Model, doubts: Option<&'m Doubts>, limits: Limits) -> Self {
        Machine {
            model,
            dictionary: model.dictionary(),
            program: model.dictionary().program(),
            doubts: doubts
                .filter(|doubts| !doubts.values.is_empty() || !doubts.mentions.is_empty()),
            limits,
            steps: limits.steps.try_into().unwrap_or(i64::MAX),
            is_plain: false,
            doubt: None,
            watch: None,
            stack: Vec::new(),
            frames: Vec::new(),
            queries: Vec::new(),
            probe: None,
            observation: None,
            reentries: 0,
            trail: Trail::default(),
            caches: Caches::default(),
        }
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

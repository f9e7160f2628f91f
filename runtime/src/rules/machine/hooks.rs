//! The points at which the machine lets an optimisation take over.
//!
//! A hook may run code on the machine, which calls hooks in turn. So each takes `&self`, and keeps its
//! own state in cells that it does not borrow for that long.

use std::rc::Rc;

use express_dictionary::code::{Op, Operator, Reach, Unit};
use express_dictionary::defs::{Code, Type};

use super::{Access, Machine};
use crate::Logical;
use crate::rules::values::{Aggregate, Outcome, Value};

pub(crate) trait Hooks<'m> {
    /// Carries out instructions as `Machine::execute_with` does, with [`Shortcuts`] of its own.
    fn execute(&self, machine: &mut Machine<'m>, floor: usize) -> Outcome<()>;

    /// A pure unit is about to be called. Its arguments are the top operands.
    fn before_call(
        &self,
        machine: &mut Machine<'m>,
        code: Code,
        unit: &'m Unit,
    ) -> Outcome<CallPlan<'m>>;

    /// A call that was planned as [`CallPlan::RunAndTell`] has returned.
    fn after_call(&self, machine: &mut Machine<'m>, result: &Value<'m>);

    /// A stop, or the end of a trial, has dropped all calls but those that the machine still has.
    fn after_unwinding(&self, machine: &mut Machine<'m>);

    /// `item IN set` was asked of the [visited](Unit::visited) set.
    fn after_visited_test(&self, item: &Value<'m>, verdict: Logical);

    /// A query over `source` is about to start. `None` leaves every element to be tried.
    fn plan_query(
        &self,
        machine: &mut Machine<'m>,
        source: &Rc<Aggregate<'m>>,
        conjuncts: &'m [(u32, u32)],
        next: usize,
    ) -> Outcome<Option<QueryPlan>>;

    /// The set that a walk up from a value gathers. `None` leaves it to the function's own code.
    fn reach(
        &self,
        machine: &mut Machine<'m>,
        from: &Value<'m>,
        reach: &'m Reach,
    ) -> Outcome<Option<Value<'m>>>;

    /// Called while the machine is stepping. The instructions `after` follow `op` in its unit.
    fn before_instruction(
        &self,
        machine: &mut Machine<'m>,
        op: &'m Op,
        after: &'m [Op],
    ) -> Outcome<Step>;
}

pub(crate) enum CallPlan<'m> {
    /// The call would give this, and need not run.
    Known(Value<'m>),
    Run,
    RunAndTell,
}

/// What is known of a query's elements beforehand. Both lists are positions in ascending order, and
/// an element that is in neither is not kept.
#[derive(Default)]
pub(crate) struct QueryPlan {
    pub(crate) to_try: Vec<u32>,
    pub(crate) kept: Vec<u32>,
}

pub(crate) enum Step {
    /// The machine carries the instruction out.
    Run,
    /// The hook has.
    Done,
}

/// Quicker ways for common cases of common instructions. They are too frequent for a dynamic call, so
/// the loop is compiled once for each implementation.
///
/// Each says whether it applied, or how many of the instructions `after` it has carried out too. If
/// it does not apply it changes nothing.
pub(crate) trait Shortcuts {
    /// Whether the loop also serves a machine that is stepping.
    const CAN_STEP: bool;

    #[inline]
    fn load(_: &mut Machine<'_>, _base: usize, _slot: u32, _after: &[Op]) -> Option<usize> {
        None
    }

    #[inline]
    fn read<'m>(_: &mut Machine<'m>, _: Access<'m>, _after: &[Op]) -> Option<usize> {
        None
    }

    /// Gives the position after the query.
    #[inline]
    fn query(_: &mut Machine<'_>, _after: &[Op]) -> Option<usize> {
        None
    }

    #[inline]
    fn operate(_: &mut Machine<'_>, _: Operator) -> bool {
        false
    }

    /// Whether the top is a value of the type as it stands.
    #[inline]
    fn conforms(_: &Machine<'_>, _: &Type) -> bool {
        false
    }
}

/// No shortcuts.
pub(crate) struct Plain;

impl Shortcuts for Plain {
    const CAN_STEP: bool = true;
}

//! The optimisations, which the machine calls through its [`Hooks`].
//!
//! All of them rest on two facts. The model cannot change while a machine borrows it. And values are
//! copied when they are changed, so no evaluation has an effect but its result.
//!
//! | Hook | Optimisation |
//! |---|---|
//! | `execute` | `quick` |
//! | `before_call`, `after_call`, `after_visited_test` | `calls`, with `memo`, `content` and `fresh` |
//! | `plan_query` | `probe`, else `shapes` |
//! | `reach` | `reach` |
//! | `before_instruction` | `probe` and `observe`, while one of them is under way |

mod calls;
mod content;
mod fresh;
mod memo;
mod observe;
mod operands;
mod probe;
mod quick;
mod reach;
mod shapes;

use std::rc::Rc;

use calls::Calls;
use express_dictionary::code::{Op, Reach, Unit};
use express_dictionary::defs::Code;
use observe::Observer;
use probe::Probes;
use quick::Quick;
use reach::Reaches;
use shapes::Shapes;

use super::machine::{
    CallPlan, Doubts, Hooks, Limits, Machine, Optimisation, Plain, QueryPlan, Step, Switches,
};
use super::values::{Aggregate, Outcome, Value, give_up};
use crate::{Logical, Model};

/// A machine with these optimisations.
pub(crate) fn machine_with<'m>(
    switches: Switches,
    model: &'m Model,
    doubts: Option<&'m Doubts>,
    limits: Limits,
) -> Machine<'m> {
    let plain = Machine::new(model, doubts, limits);
    if switches == Switches::NONE {
        return plain;
    }
    plain.optimised(switches, Rc::new(Optimisations::default()))
}

#[derive(Default)]
struct Optimisations<'m> {
    calls: Calls<'m>,
    observer: Observer,
    probes: Probes<'m>,
    shapes: Shapes,
    reaches: Reaches<'m>,
}

impl<'m> Hooks<'m> for Optimisations<'m> {
    fn execute(&self, machine: &mut Machine<'m>, floor: usize) -> Outcome<()> {
        if !machine.may_use(Optimisation::Quick) {
            return machine.execute_with::<Plain>(floor);
        }
        machine.fired(Optimisation::Quick);
        machine.execute_with::<Quick>(floor)
    }

    fn before_call(
        &self,
        machine: &mut Machine<'m>,
        code: Code,
        unit: &'m Unit,
    ) -> Outcome<CallPlan<'m>> {
        self.calls.before(machine, &self.observer, code, unit)
    }

    fn after_call(&self, machine: &mut Machine<'m>, result: &Value<'m>) {
        self.calls.after(machine, &self.observer, result);
    }

    fn after_unwinding(&self, machine: &mut Machine<'m>) {
        self.calls.abandon(machine);
        self.observer.after_unwinding(machine);
    }

    fn after_visited_test(&self, item: &Value<'m>, verdict: Logical) {
        self.calls.note_visited_test(item, verdict);
    }

    fn plan_query(
        &self,
        machine: &mut Machine<'m>,
        source: &Rc<Aggregate<'m>>,
        conjuncts: &'m [(u32, u32)],
        next: usize,
    ) -> Outcome<Option<QueryPlan>> {
        if let Some(plan) = self.probes.plan(machine, source, conjuncts, next)? {
            return Ok(Some(plan));
        }
        // A condition that may have effects comes without its operands.
        if conjuncts.is_empty() {
            return Ok(None);
        }
        self.shapes.plan(machine, &self.observer, source, next)
    }

    fn reach(
        &self,
        machine: &mut Machine<'m>,
        from: &Value<'m>,
        reach: &'m Reach,
    ) -> Outcome<Option<Value<'m>>> {
        self.reaches.set_for(machine, from, reach)
    }

    fn before_instruction(
        &self,
        machine: &mut Machine<'m>,
        op: &'m Op,
        after: &'m [Op],
    ) -> Outcome<Step> {
        self.observer.look_at(machine, op, after);
        if self.probes.is_running() {
            let step = self.probes.step(machine, op)?;
            // The trail cannot tell how a call went that looked for a probe among its visited ones.
            if let (Step::Done, Op::Visited) = (&step, op) {
                self.calls.note_visited_test(&Value::Unset, Logical::Unknown);
            }
            return Ok(step);
        }
        // The trial of a shape is of no use once it has seen more than that.
        if machine.is_in_trial() && !self.observer.is_observing() {
            return Err(give_up());
        }
        Ok(Step::Run)
    }
}

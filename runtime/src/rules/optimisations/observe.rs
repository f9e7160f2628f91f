//! Observes how much a run sees of some instances, so that its result can serve for others that are alike.
//!
//! The *subjects* start in variables of one frame. While that frame only reads their attributes or
//! tests their types, no other value can be one of them in that role, and nothing else is looked at:
//! `USEDIN(x.owner, '')` may well hold `x`, but it would for any other `x` too.
//!
//! Once a subject is handed on, it has *escaped*. Then each instruction that takes that instance is
//! looked at, wherever it came from. Any that is not known to see less counts as seeing which instance
//! it is, and that includes putting it into an aggregate, where it would be lost from sight.
//!
//! So a pure unit can come by a subject only as an argument. While one runs that was given none, the
//! observation *rests*, and the machine goes at its full speed.

use std::cell::{Cell, RefCell};

use express_dictionary::code::{Function, Op};

use super::memo::ARGUMENTS;
use super::operands::inspected;
use crate::rules::machine::{Access, Machine};
use crate::rules::values::Value;

/// How much of an instance a run depends on. Each includes the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sight {
    /// Its entities.
    Shape,
    /// Some of the values that it stores.
    Content,
    Identity,
}

/// A bit for each slot of an instance.
pub(super) type Slots = u64;

#[derive(Clone, Copy)]
pub(super) struct Observation {
    subjects: [Option<u32>; ARGUMENTS],
    allowed: Sight,
    /// The depth of the frame in whose variables the subjects start.
    depth: usize,
    /// How many values it was begun on.
    parameters: usize,
    has_escaped: bool,
    /// Those that were read, of any subject.
    pub(super) slots: Slots,
}

impl Observation {
    pub(super) fn is_of(&self, value: &Value<'_>) -> bool {
        matches!(*value, Value::Instance(index) if self.subjects.contains(&Some(index)))
    }
}

/// There is one observation at a time. It is dropped as soon as the run has seen more than it may.
#[derive(Default)]
pub(super) struct Observer {
    current: Cell<Option<Observation>>,
    resting: RefCell<Vec<Resting>>,
}

struct Resting {
    observation: Observation,
    /// The depth of the call that it waits for.
    until: usize,
}

impl Observer {
    #[inline]
    pub(super) fn is_observing(&self) -> bool {
        self.current.get().is_some()
    }

    /// Whether one of these values may be a subject in that role.
    #[inline]
    pub(super) fn is_among(&self, values: &[Value<'_>]) -> bool {
        let escaped = self.current.get().filter(|observation| observation.has_escaped);
        escaped.is_some_and(|observation| values.iter().any(|value| observation.is_of(value)))
    }

    /// Begins to observe the instances among `values`, which the frame at `depth` has or will have.
    pub(super) fn begin(
        &self,
        machine: &mut Machine<'_>,
        values: &[Value<'_>],
        allowed: Sight,
        depth: usize,
    ) {
        let subjects = std::array::from_fn(|at| match values.get(at) {
            Some(&Value::Instance(index)) => Some(index),
            _ => None,
        });
        let parameters = values.len();
        let observation =
            Observation { subjects, allowed, depth, parameters, has_escaped: false, slots: 0 };
        self.set(machine, Some(observation));
    }

    /// Ends the observation of the frame at `depth`. Gives it if the run saw no more than it may.
    pub(super) fn end(&self, machine: &mut Machine<'_>, depth: usize) -> Option<Observation> {
        let ended = self.current.get().filter(|observation| observation.depth == depth)?;
        self.set(machine, None);
        Some(ended)
    }

    /// Lets the observation rest during the call that is about to start, if it can. Says whether it does.
    #[inline]
    pub(super) fn rest(&self, machine: &mut Machine<'_>, parameters: usize) -> bool {
        let Some(observation) = self.current.get() else { return false };
        if machine.is_in_trial() || self.is_among(machine.operands(parameters)) {
            return false;
        }
        self.resting.borrow_mut().push(Resting { observation, until: machine.depth() + 1 });
        self.set(machine, None);
        true
    }

    /// Goes on with the observation that waited for the call at `depth`.
    pub(super) fn wake(&self, machine: &mut Machine<'_>, depth: usize) {
        if let Some(rested) = self.resting.borrow_mut().pop_if(|it| it.until == depth) {
            self.set(machine, Some(rested.observation));
        }
    }

    pub(super) fn after_unwinding(&self, machine: &mut Machine<'_>) {
        self.resting.borrow_mut().retain(|it| it.until <= machine.depth());
        // A trial of a shape unwinds at its end, and is asked for its observation after that. But a
        // query that a probe has planned skips elements, which an escaped subject could be among.
        let goes_on = |it: &Observation| {
            it.depth <= machine.depth() && (it.allowed == Sight::Shape || !it.has_escaped)
        };
        let current = self.current.get().filter(goes_on);
        self.set(machine, current);
    }

    fn set(&self, machine: &mut Machine<'_>, observation: Option<Observation>) {
        self.current.set(observation);
        machine.set_stepping(observation.is_some() || machine.is_in_trial());
    }

    /// Looks at an instruction that is about to run.
    pub(super) fn look_at<'m>(&self, machine: &mut Machine<'m>, op: &'m Op, after: &'m [Op]) {
        let Some(mut observation) = self.current.get() else { return };
        let mut is_allowed = true;
        if observation.has_escaped {
            let operands = machine.operands(inspected(op));
            if let Some(subject) = operands.iter().find(|it| observation.is_of(it)).cloned() {
                is_allowed = observation.see(machine, op, &subject);
            }
        } else if let Some(subject) = observation.loaded_by(machine, op) {
            // A group qualifier only tests the shape, and leaves the instance for what follows.
            let taker = after.iter().find(|next| !matches!(next, Op::Group(_)));
            match taker {
                Some(taker) if uses_up(machine, taker, &subject) => {
                    is_allowed = observation.see(machine, taker, &subject);
                }
                _ => observation.has_escaped = true,
            }
        } else if let Op::LoadOuter(..) = op {
            observation.has_escaped = true;
        } else {
            return;
        }
        self.set(machine, is_allowed.then_some(observation));
    }
}

impl Observation {
    /// The subject that an instruction takes from a variable of the observed frame.
    fn loaded_by<'m>(&self, machine: &Machine<'m>, op: &Op) -> Option<Value<'m>> {
        let (Op::Load(slot) | Op::Take(slot)) = *op else { return None };
        // The subjects of a call are its parameters. A query's variable may come to the same instance.
        let is_other_variable = self.allowed == Sight::Content && slot as usize >= self.parameters;
        if machine.depth() != self.depth || is_other_variable {
            return None;
        }
        let value = machine.variable(machine.current_frame()?.base, slot)?;
        self.is_of(value).then(|| value.clone())
    }

    /// Notes what an instruction sees of a subject, and says whether it may.
    fn see<'m>(&mut self, machine: &mut Machine<'m>, op: &'m Op, subject: &Value<'m>) -> bool {
        let sight = match op {
            Op::Is(_) | Op::CountTypes(_) | Op::Group(_) | Op::KeepExisting(_) => Sight::Shape,
            Op::Apply(Function::Exists | Function::TypeOf) => Sight::Shape,
            // These leave an instance as it is.
            Op::Conform(_) | Op::Pass(_) | Op::Admit(_) => Sight::Shape,
            Op::UsedIn(entity, _) if machine.has_no_users_among(*entity) => Sight::Shape,
            Op::Attribute(_) | Op::AttributeNamed(_) => {
                match machine.access(machine.shape(subject), op) {
                    // A derivation is a call, whose instructions are observed in turn.
                    Access::Derived(_) | Access::Absent => Sight::Shape,
                    Access::Slot(slot, _) if slot < Slots::BITS => {
                        self.slots |= 1 << slot;
                        Sight::Content
                    }
                    Access::Slot(..) | Access::Inverse(_) => Sight::Identity,
                }
            }
            _ => Sight::Identity,
        };
        sight <= self.allowed
    }
}

/// Whether an instruction takes the subject on top and hands it on to nothing.
fn uses_up<'m>(machine: &mut Machine<'m>, op: &'m Op, subject: &Value<'m>) -> bool {
    match op {
        Op::Is(_) | Op::CountTypes(_) | Op::UsedIn(..) => true,
        Op::Apply(Function::Exists | Function::TypeOf) => true,
        Op::Attribute(_) | Op::AttributeNamed(_) => {
            !matches!(machine.access(machine.shape(subject), op), Access::Derived(_))
        }
        _ => false,
    }
}

//! Observes how much a run sees of some instances, so that its result can serve for others that are alike.
//!
//! Code learns of an instance only by having it as an operand. So each instruction that takes a
//! *subject* is looked at before it runs. Any that is not known to see less counts as seeing which
//! instance it is, and that includes putting it into an aggregate, where it would be lost from sight.

use express_dictionary::code::{Function, Op};

use super::attributes::Access;
use super::machine::Machine;
use super::memo::ARGUMENTS;
use super::probe::inspected;
use super::value::Value;

/// How much of an instance a run depends on. Each includes the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sight {
    /// Its entities.
    Shape,
    /// The values that it stores.
    Content,
    Identity,
}

/// There is one at a time. It is dropped as soon as the run has seen more than it may.
#[derive(Clone, Copy)]
pub(super) struct Observation {
    subjects: [Option<u32>; ARGUMENTS],
    allowed: Sight,
    /// The numbers of frames and of queries when it began, which tell whose it is.
    owner: (usize, usize),
}

impl Observation {
    pub(super) fn is_of(&self, value: &Value<'_>) -> bool {
        matches!(*value, Value::Instance(index) if self.subjects.contains(&Some(index)))
    }
}

impl<'m> Machine<'m> {
    pub(super) fn can_observe(&self) -> bool {
        !self.is_plain && self.observation.is_none() && self.probe.is_none()
    }

    /// Begins to observe the instances among `values`, for the current call or query.
    pub(super) fn observation_of(&self, values: &[Value<'m>], allowed: Sight) -> Observation {
        let subjects = std::array::from_fn(|at| match values.get(at) {
            Some(&Value::Instance(index)) => Some(index),
            _ => None,
        });
        Observation { subjects, allowed, owner: (self.frames.len(), self.queries.len()) }
    }

    /// Ends the observation of the current call or query. Gives it if the run saw no more than it may.
    #[inline]
    pub(super) fn end_observation(&mut self) -> Option<Observation> {
        let owner = (self.frames.len(), self.queries.len());
        self.observation.take_if(|observation| observation.owner == owner)
    }

    /// Looks at an instruction that is about to run.
    #[inline]
    pub(super) fn observe(&mut self, op: &'m Op) {
        let Some(observation) = &self.observation else { return };
        let operands = &self.stack[self.stack.len().saturating_sub(inspected(op))..];
        if let Some(subject) = operands.iter().find(|operand| observation.is_of(operand)) {
            let (subject, allowed) = (subject.clone(), observation.allowed);
            if self.sight(op, &subject) > allowed {
                self.observation = None;
            }
        }
    }

    fn sight(&mut self, op: &'m Op, subject: &Value<'m>) -> Sight {
        match op {
            Op::Is(_) | Op::CountTypes(_) | Op::Group(_) | Op::KeepExisting(_) => Sight::Shape,
            Op::Apply(Function::Exists | Function::TypeOf) => Sight::Shape,
            // These leave an instance as it is.
            Op::Conform(_) | Op::Pass(_) | Op::Admit(_) => Sight::Shape,
            Op::UsedIn(entity, _) if self.has_no_users_among(*entity) => Sight::Shape,
            Op::Attribute(_) | Op::AttributeNamed(_) => {
                match self.access(self.shape(subject), op) {
                    // A derivation is a call, whose instructions are observed in turn.
                    Access::Derived(_) | Access::Absent => Sight::Shape,
                    Access::Slot(..) => Sight::Content,
                    Access::Inverse(_) => Sight::Identity,
                }
            }
            _ => Sight::Identity,
        }
    }
}

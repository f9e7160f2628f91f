//! Decides a query once for all instances of one shape, where the condition sees no more than that.
//!
//! ```text
//! QUERY(item <* representation_item | 'S.MAPPED_ITEM' IN TYPEOF(item))
//! ```
//!
//! The condition is tried on the first instance of each shape, under [observation](super::observe).
//! If it has no doubt and no stop, and saw only the shape, every other instance of the shape would
//! take the same way through the code.

use std::cell::RefCell;

use express_dictionary::code::Op;
use rustc_hash::{FxHashMap, FxHashSet};

use super::observe::{Observer, Sight};
use crate::Logical;
use crate::rules::machine::{Machine, Optimisation, QueryPlan};
use crate::rules::values::cost::SCANNED_PER_STEP;
use crate::rules::values::{Aggregate, Outcome, Value, damaged};

#[derive(Clone, Copy)]
enum Verdict {
    Kept,
    LeftOut,
    /// Each instance has to be tried.
    Open,
}

#[derive(Default)]
pub(super) struct Shapes {
    /// The queries, by their `Next`, whose condition has seen more of an instance of a shape. It
    /// would most likely do so again, and a trial for each run would be wasted.
    open: RefCell<FxHashSet<(*const Op, u32)>>,
}

impl Shapes {
    pub(super) fn plan<'m>(
        &self,
        machine: &mut Machine<'m>,
        observer: &Observer,
        source: &Aggregate<'m>,
        next: usize,
    ) -> Outcome<Option<QueryPlan>> {
        let has_instances = matches!(source.items().first(), Some(Value::Instance(_)));
        if !has_instances || !machine.may_use(Optimisation::Shapes) || observer.is_observing() {
            return Ok(None);
        }
        machine.spend(source.len() / SCANNED_PER_STEP)?;
        let records = &machine.model().records;
        let mut plan = QueryPlan::default();
        let mut verdicts = FxHashMap::default();
        // Files have long runs of one entity.
        let mut last = None;
        for (position, element) in (0..).zip(source.items()) {
            let &Value::Instance(index) = element else {
                plan.to_try.push(position);
                continue;
            };
            let shape = records[index as usize].shape;
            let verdict = match last {
                Some((last_shape, verdict)) if last_shape == shape => verdict,
                _ => match verdicts.get(&shape) {
                    Some(&known) => known,
                    None => {
                        let verdict = self.verdict(machine, observer, index, next)?;
                        verdicts.insert(shape, verdict);
                        verdict
                    }
                },
            };
            last = Some((shape, verdict));
            match verdict {
                Verdict::Kept => plan.kept.push(position),
                Verdict::LeftOut => {}
                Verdict::Open => plan.to_try.push(position),
            }
        }
        if plan.to_try.len() == source.len() {
            return Ok(None);
        }
        machine.fired(Optimisation::Shapes);
        Ok(Some(plan))
    }

    /// For all instances that have the shape of the record at `index`.
    fn verdict(
        &self,
        machine: &mut Machine<'_>,
        observer: &Observer,
        index: u32,
        next: usize,
    ) -> Outcome<Verdict> {
        let condition = machine.condition(next)?;
        let query = &machine.current_frame().ok_or_else(damaged)?.unit.ops[next];
        let key = (std::ptr::from_ref(query), machine.model().records[index as usize].shape);
        if self.open.borrow().contains(&key) {
            return Ok(Verdict::Open);
        }
        let element = Value::Instance(index);
        let doubt_before = machine.replace_doubt(None);
        observer.begin(machine, std::slice::from_ref(&element), Sight::Shape, machine.depth());
        let result = machine.trial(next, condition, element);
        let saw_only_shape = observer.end(machine, machine.depth()).is_some();
        // If there is a doubt, the query meets it in its turn.
        let has_doubt = machine.replace_doubt(doubt_before).is_some();
        Ok(match result? {
            Some(value) if saw_only_shape && !has_doubt => match value.truth() {
                Logical::True => Verdict::Kept,
                _ => Verdict::LeftOut,
            },
            _ => {
                self.open.borrow_mut().insert(key);
                Verdict::Open
            }
        })
    }
}

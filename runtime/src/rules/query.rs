//! `QUERY`: goes through the elements of its source, or through those that a probe leaves.
//!
//! An element is left out if one operand of the condition's `AND`s is not TRUE, whatever the others
//! do. So where an operand has no value, the rest are still run, and the query stops only if all of
//! them are TRUE. The result then does not depend on which operands a probe lets the machine skip.

use std::rc::Rc;

use express_dictionary::defs::{AggregateKind, Bound};

use rustc_hash::FxHashMap;

use super::aggregate::{Aggregate, FEW};
use super::machine::Machine;
use super::observe::Sight;
use super::stop::{Outcome, Stop, damaged};
use super::value::Value;
use crate::Logical;

/// A query under way.
pub(super) struct Query<'m> {
    /// `None` where the source is `?`.
    source: Option<Rc<Aggregate<'m>>>,
    /// The positions to try, in order, if not all.
    candidates: Option<Vec<u32>>,
    tried: usize,
    /// The position of the element under test.
    current: usize,
    /// The positions kept are `0..run`, then `kept`. Most queries keep all or none, and so no list.
    run: usize,
    kept: Vec<u32>,
    /// The code of each operand of the `AND`s.
    conjuncts: &'m [(u32, u32)],
    /// The number of frames, and the height of the stack, where the condition starts.
    frames: usize,
    height: usize,
    /// For a large source, whether the instances of each shape are kept. It is `None` for a shape of
    /// whose first instance the condition [saw more](super::observe) than that.
    verdicts: Option<FxHashMap<u32, Option<bool>>>,
    /// Why an operand has no value for the element under test.
    deferred: Option<Stop>,
}

impl Query<'_> {
    #[inline]
    fn keep(&mut self) {
        if self.current == self.run {
            self.run += 1;
        } else {
            self.kept.push(self.current as u32);
        }
    }
}

impl<'m> Machine<'m> {
    /// `next` is the position of the `Next` instruction that follows.
    pub(super) fn begin_query(&mut self, conjuncts: &'m [(u32, u32)], next: usize) -> Outcome<()> {
        let source = if let Value::Aggregate(all, _) = self.pop()? { Some(all) } else { None };
        let candidates = match &source {
            Some(all) if !self.is_plain && self.probe.is_none() && all.is_searched_often() => {
                self.candidates(all, conjuncts, next)?
            }
            _ => None,
        };
        // A condition that may have effects comes without its operands.
        let is_by_shape = self.can_observe()
            && candidates.is_none()
            && !conjuncts.is_empty()
            && source.as_ref().is_some_and(|all| all.len() > FEW);
        self.queries.push(Query {
            source,
            candidates,
            tried: 0,
            current: 0,
            run: 0,
            kept: Vec::new(),
            conjuncts,
            frames: self.frames.len(),
            height: self.stack.len(),
            verdicts: is_by_shape.then(FxHashMap::default),
            deferred: None,
        });
        Ok(())
    }

    /// Goes on after the operand of a condition that `stop` came from, as if that were TRUE. Gives
    /// `stop` back if no query among the frames from `floor` on has other operands to ask.
    #[cold]
    pub(super) fn defer(&mut self, stop: Stop, floor: usize) -> Outcome<()> {
        if stop.is_budget() || self.probe.is_some() {
            return Err(stop);
        }
        for (at, query) in self.queries.iter().enumerate().rev() {
            let Query { conjuncts, frames, height, .. } = *query;
            let Some(frame) = self.frames.get(floor..frames).and_then(<[_]>::last) else { break };
            let is_running =
                |&(start, end): &(u32, u32)| (start + 1..=end).contains(&(frame.next as u32));
            let Some(operand) =
                conjuncts.iter().position(is_running).filter(|_| conjuncts.len() > 1)
            else {
                continue;
            };
            let stop = self.placed(stop, frames);
            // The verdict of the operands before it stays on the stack.
            self.unwind(height + usize::from(operand > 0), frames, at + 1);
            self.stack.push(Value::logical(true));
            self.frames[frames - 1].next = conjuncts[operand].1 as usize;
            self.queries[at].deferred.get_or_insert(stop);
            return Ok(());
        }
        Err(stop)
    }

    #[inline]
    pub(super) fn next_element(&mut self) -> Option<Value<'m>> {
        let query = self.queries.last_mut()?;
        loop {
            query.current = match &query.candidates {
                Some(candidates) => *candidates.get(query.tried)? as usize,
                None => query.tried,
            };
            query.tried += 1;
            match (query.source.as_ref()?.items().get(query.current)?, &mut query.verdicts) {
                (Value::Unset, _) => {}
                (&Value::Instance(index), Some(verdicts)) => {
                    let (element, shape) =
                        (Value::Instance(index), self.model.records[index as usize].shape);
                    match verdicts.get(&shape) {
                        Some(Some(true)) => query.keep(),
                        Some(Some(false)) => {}
                        Some(None) => return Some(element),
                        None => {
                            verdicts.insert(shape, None);
                            self.observation = Some(
                                self.observation_of(std::slice::from_ref(&element), Sight::Shape),
                            );
                            return Some(element);
                        }
                    }
                }
                (element, _) => return Some(element.clone()),
            }
            self.steps -= 1;
        }
    }

    #[inline]
    pub(super) fn keep_element(&mut self) -> Outcome<()> {
        let (verdict, observed) = (self.pop_truth()?, self.end_observation());
        let query = self.queries.last_mut().ok_or_else(damaged)?;
        match (verdict, query.deferred.take()) {
            (Logical::True, Some(stop)) => return Err(stop),
            (Logical::True, None) => query.keep(),
            _ => {}
        }
        if let (Some(_), Some(verdicts), Some(all)) = (observed, &mut query.verdicts, &query.source)
            && let Value::Instance(index) = all.items()[query.current]
        {
            verdicts
                .insert(self.model.records[index as usize].shape, Some(verdict == Logical::True));
        }
        Ok(())
    }

    /// Gives the result or, if the query `counts` and nobody watches, perhaps only its size.
    pub(super) fn end_query(&mut self, counts: bool) -> Outcome<()> {
        let Query { source, run, kept, .. } = self.queries.pop().ok_or_else(damaged)?;
        let positions = (0..run).chain(kept.iter().map(|&at| at as usize));
        let is_watched = self.watch.is_some() && self.queries.is_empty();
        let result = match source {
            None => Value::Unset,
            // An array keeps its indices, with `?` for the elements that are left out.
            Some(all) if all.kind == AggregateKind::Array => {
                self.spend(all.len())?;
                let mut items = vec![Value::Unset; all.len()];
                for at in positions {
                    items[at] = all.items()[at].clone();
                }
                all.with(items).into_value()
            }
            Some(_) if counts && !self.is_plain && !is_watched => Value::count(run + kept.len()),
            Some(all)
                if run == all.len() && !self.is_plain && !has_lower_bound(&all) && !all.was_set =>
            {
                Value::Aggregate(all, super::value::Tag::NONE)
            }
            Some(all) => {
                let mut result = all.with(positions.map(|at| all.items()[at].clone()).collect());
                result.is_filtered = true;
                result.into_value()
            }
        };
        self.stack.push(result);
        Ok(())
    }
}

fn has_lower_bound(all: &Aggregate<'_>) -> bool {
    !all.is_filtered && all.declared.is_some_and(|def| def.lower != Bound::Fixed(0))
}

//! `QUERY`: goes through the elements of its source, or through those that a plan leaves.
//!
//! An element is left out if one operand of the condition's `AND`s is not TRUE, whatever the others
//! do. So where an operand has no value, the rest are still run, and the query stops only if all of
//! them are TRUE. The result then does not depend on which elements a plan lets the machine skip.

use std::ops::Range;

use express_dictionary::code::Op;
use express_dictionary::defs::{AggregateKind, Bound};

use crate::Logical;
use crate::rules::machine::{Machine, Optimisation, Query};
use crate::rules::values::{Aggregate, FEW, Outcome, Stop, Tag, Value, damaged};

impl<'m> Machine<'m> {
    /// `next` is the position of the `Next` instruction that follows.
    pub(crate) fn begin_query(&mut self, conjuncts: &'m [(u32, u32)], next: usize) -> Outcome<()> {
        let source = if let Value::Aggregate(all, _) = self.pop()? { Some(all) } else { None };
        let plan = match (&source, &self.hooks) {
            (Some(all), Some(hooks)) if all.len() > FEW && !self.is_in_trial() => {
                hooks.clone().plan_query(self, all, conjuncts, next)?
            }
            _ => None,
        };
        self.queries.push(Query {
            source,
            plan,
            tried: 0,
            current: 0,
            run: 0,
            kept: Vec::new(),
            conjuncts,
            frames: self.frames.len(),
            height: self.stack.len(),
            deferred: None,
        });
        Ok(())
    }

    /// The code of the whole condition of the query whose `Next` is at `next`.
    pub(crate) fn condition(&self, next: usize) -> Outcome<Range<usize>> {
        match self.frames.last().and_then(|frame| frame.unit.ops.get(next)) {
            // `Keep` is the last instruction of the query.
            Some(&Op::Next(_, end @ 1.., _)) => Ok(next + 1..end as usize - 1),
            _ => Err(damaged()),
        }
    }

    /// For the planning of the query whose `Next` is at `next`: runs a `part` of its condition on one
    /// element, stepping, and leaves the machine as it was. `None` if that gives no value.
    pub(crate) fn trial(
        &mut self,
        next: usize,
        part: Range<usize>,
        element: Value<'m>,
    ) -> Outcome<Option<Value<'m>>> {
        let (height, frames, queries) = (self.stack.len(), self.frames.len(), self.queries.len());
        let frame = self.frames.last_mut().ok_or_else(damaged)?;
        let Some(&Op::Next(slot, ..)) = frame.unit.ops.get(next) else { return Err(damaged()) };
        frame.next = part.start;
        let base = frame.base;
        *self.variable_mut(base, slot)? = element;
        self.trial_end = Some((frames, part.end));
        self.is_stepping = true;
        let outcome = self.execute(frames - 1).and_then(|()| self.pop());
        self.trial_end = None;
        self.unwind(height, frames, queries);
        *self.variable_mut(base, slot)? = Value::Unset;
        // A budget that the trial has used up ends the query too.
        self.spend(0)?;
        Ok(outcome.ok())
    }

    /// Runs `work`, which may run code, as if no trial were under way.
    pub(crate) fn outside_trial<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let end = self.trial_end.take();
        let result = work(self);
        self.trial_end = end;
        self.is_stepping |= end.is_some();
        result
    }

    /// Goes on after the operand of a condition that `stop` came from, as if that were TRUE. Gives
    /// `stop` back if no query among the frames from `floor` on has other operands to ask.
    #[cold]
    pub(crate) fn defer(&mut self, stop: Stop, floor: usize) -> Outcome<()> {
        if stop.is_budget() || self.is_in_trial() {
            return Err(stop);
        }
        for (at, query) in self.queries.iter().enumerate().rev() {
            let Query { conjuncts, frames, height, .. } = *query;
            let Some(frame) = self.frames.get(floor..frames).and_then(<[_]>::last) else { break };
            if conjuncts.len() < 2 {
                continue;
            }
            // `next` is already past the instruction that stopped.
            let is_running =
                |&(start, end): &(u32, u32)| (start + 1..=end).contains(&(frame.next as u32));
            let Some(operand) = conjuncts.iter().position(is_running) else { continue };
            let (_, end) = conjuncts[operand];
            let stop = self.placed(stop, frames);
            // The verdict of the operands before it stays on the stack.
            self.unwind(height + usize::from(operand > 0), frames, at + 1);
            // Going on as if it were TRUE leaves the verdict to the other operands.
            self.stack.push(Value::logical(true));
            self.frames[frames - 1].next = end as usize;
            self.queries[at].deferred.get_or_insert(stop);
            return Ok(());
        }
        Err(stop)
    }

    /// Puts the next element into the query's variable, or else ends the query. Says whether it did that.
    pub(crate) fn next_element(&mut self, base: usize, slot: u32, counts: bool) -> Outcome<bool> {
        let query = self.queries.last_mut().ok_or_else(damaged)?;
        let items = query.source.as_ref().map_or(&[][..], |all| all.items());
        loop {
            query.current = match &query.plan {
                Some(plan) => plan.to_try.get(query.tried).map_or(items.len(), |&at| at as usize),
                None => query.tried,
            };
            query.tried += 1;
            let variable = self.stack.get_mut(base + slot as usize).ok_or_else(damaged)?;
            *variable = match items.get(query.current) {
                Some(&Value::Instance(index)) => Value::Instance(index),
                Some(Value::Unset) => {
                    self.steps -= 1;
                    continue;
                }
                Some(element) => element.clone(),
                None => break,
            };
            return Ok(false);
        }
        *self.variable_mut(base, slot)? = Value::Unset;
        self.end_query(counts)?;
        Ok(true)
    }

    #[inline]
    pub(crate) fn keep_element(&mut self) -> Outcome<()> {
        let verdict = self.pop_truth()?;
        let query = self.queries.last_mut().ok_or_else(damaged)?;
        match (verdict, query.deferred.take()) {
            (Logical::True, Some(stop)) => return Err(stop),
            (Logical::True, None) if query.current == query.run => query.run += 1,
            (Logical::True, None) => query.kept.push(query.current as u32),
            _ => {}
        }
        Ok(())
    }

    /// Gives the result or, if the query `counts` and nobody watches, perhaps only its size.
    fn end_query(&mut self, counts: bool) -> Outcome<()> {
        let Query { source, run, mut kept, plan, .. } = self.queries.pop().ok_or_else(damaged)?;
        if let Some(plan) = plan.filter(|plan| !plan.kept.is_empty()) {
            kept.extend(plan.kept);
            kept.sort_unstable();
        }
        let count = run + kept.len();
        let positions = (0..run).chain(kept.iter().map(|&at| at as usize));
        let is_quick = self.may_use(Optimisation::Quick);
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
            Some(_) if counts && is_quick && !self.is_watched_query() => Value::count(count),
            Some(all)
                if count == all.len() && is_quick && !has_lower_bound(&all) && !all.was_set =>
            {
                Value::Aggregate(all, Tag::NONE)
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

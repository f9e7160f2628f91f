//! `QUERY`: goes through the elements of its source, or through those that a probe leaves.

use std::rc::Rc;

use express_dictionary::defs::AggregateKind;

use super::aggregate::Aggregate;
use super::machine::Machine;
use super::stop::{Outcome, damaged};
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
}

impl<'m> Machine<'m> {
    /// `next` is the position of the `Next` instruction that follows.
    pub(super) fn begin_query(&mut self, conjuncts: &[(u32, u32)], next: usize) -> Outcome<()> {
        let source = if let Value::Aggregate(all, _) = self.pop()? { Some(all) } else { None };
        let candidates = match &source {
            Some(all) if self.probe.is_none() && all.is_searched_often() => {
                self.candidates(all, conjuncts, next)?
            }
            _ => None,
        };
        self.queries.push(Query {
            source,
            candidates,
            tried: 0,
            current: 0,
            run: 0,
            kept: Vec::new(),
        });
        Ok(())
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
            match query.source.as_ref()?.items().get(query.current)? {
                Value::Unset => self.steps -= 1,
                element => return Some(element.clone()),
            }
        }
    }

    #[inline]
    pub(super) fn keep_element(&mut self) -> Outcome<()> {
        if self.pop_truth()? == Logical::True {
            let query = self.queries.last_mut().ok_or_else(damaged)?;
            if query.current == query.run {
                query.run += 1;
            } else {
                query.kept.push(query.current as u32);
            }
        }
        Ok(())
    }

    /// Gives the result or, if the query `counts` and nobody watches, the number of elements kept.
    pub(super) fn end_query(&mut self, counts: bool) -> Outcome<()> {
        let Query { source, run, kept, .. } = self.queries.pop().ok_or_else(damaged)?;
        let positions = (0..run).chain(kept.iter().map(|&at| at as usize));
        let result = match source {
            None => Value::Unset,
            Some(_) if counts && (self.watch.is_none() || !self.queries.is_empty()) => {
                Value::count(run + kept.len())
            }
            Some(all) if run == all.len() => Value::Aggregate(all, super::value::Tag::NONE),
            // An array keeps its indices, with `?` for the elements that are left out.
            Some(all) if all.kind == AggregateKind::Array && !counts => {
                self.spend(all.len())?;
                let mut items = vec![Value::Unset; all.len()];
                for at in positions {
                    items[at] = all.items()[at].clone();
                }
                all.with(items).into_value()
            }
            Some(all) => {
                all.with(positions.map(|at| all.items()[at].clone()).collect()).into_value()
            }
        };
        self.stack.push(result);
        Ok(())
    }
}

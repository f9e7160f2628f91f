//! Gathers the values that explain why a rule is FALSE.

use std::ops::Range;

use super::{Frame, Machine};
use crate::Logical;
use crate::rules::values::Value;

/// A result that is returned again within this many steps was only handed on.
const HANDED_ON: u64 = 6;
/// Up to this many calls deep, a function that gave FALSE is run again to see its variables.
const RERUN: usize = 3;

/// What a watched value is the value of.
#[derive(Clone)]
pub(crate) enum Source<'m> {
    /// These bytes of the rule's text.
    Part(Range<usize>),
    /// A function and one of its variables, at the moment when it gave FALSE.
    Variable(&'m str, &'m str),
}

#[derive(Default)]
pub(crate) struct Watch<'m> {
    pub(crate) values: Vec<(Source<'m>, Value<'m>)>,
    /// The variables of the function that the latest FALSE came from, and the steps left then.
    refusal: Vec<(Source<'m>, Value<'m>)>,
    refused_at: i64,
}

impl<'m> Machine<'m> {
    /// Notes the value of a part of the rule, and where it came from if a function just gave it.
    pub(crate) fn watch_part(&mut self, part: Range<usize>, value: Value<'m>) {
        let Some(watch) = &mut self.watch else { return };
        watch.values.push((Source::Part(part), value));
        if watch.refused_at.abs_diff(self.steps) <= HANDED_ON {
            watch.values.append(&mut watch.refusal);
        }
    }

    /// Whether a query that ends now is one whose elements a finding shows.
    #[inline]
    pub(crate) fn is_watched_query(&self) -> bool {
        self.watch.is_some() && self.queries.is_empty()
    }

    /// Whether a call that gives `result` is one whose variables are of interest.
    #[inline]
    pub(crate) fn is_watched_refusal(&self, result: &Value<'m>) -> bool {
        self.watch.is_some()
            && result.truth() == Logical::False
            && self.queries.is_empty()
            && self.frames.len() <= RERUN
    }

    /// Notes the variables of a call that is about to give FALSE.
    #[cold]
    pub(crate) fn watch_refusal(&mut self, frame: &Frame<'m>) {
        let Some(watch) = &mut self.watch else { return };
        if watch.refusal.is_empty() || watch.refused_at.abs_diff(self.steps) > HANDED_ON {
            let variables = frame.unit.variables.iter().zip(self.stack.iter().skip(frame.base));
            let set = variables
                .filter(|(_, value)| !value.is_unset() && !matches!(value, Value::Probe(_)));
            let named =
                set.map(|(name, value)| (Source::Variable(&frame.unit.name, name), value.clone()));
            watch.refusal = named.collect();
        }
        watch.refused_at = self.steps;
    }
}

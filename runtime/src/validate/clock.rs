//! Measures the time of each constraint, where that is asked for.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use express_host::order;
use rustc_hash::FxHashMap;

use crate::Timing;

/// A declaration and a label, which may be empty.
type Name<'m> = (&'m str, &'m str);

/// The time of each constraint, and how often it was turned to.
type Spent<'m> = FxHashMap<Name<'m>, (Duration, u64)>;

/// What the clocks of one validation have measured.
#[derive(Default)]
pub(super) struct Ledger<'m>(Mutex<Spent<'m>>);

impl Ledger<'_> {
    /// The most expensive first.
    pub(super) fn timings(&self) -> Vec<Timing> {
        let mut all = Vec::new();
        for (&(declaration, label), &(time, runs)) in
            self.0.lock().unwrap_or_else(PoisonError::into_inner).iter()
        {
            let dot = if label.is_empty() { "" } else { "." };
            all.push(Timing { constraint: format!("{declaration}{dot}{label}"), time, runs });
        }
        order::sort_by_key(&mut all, |timing| std::cmp::Reverse(timing.time));
        all
    }
}

/// That of one checker. All time goes to the constraint that it was last turned to, so none counts twice.
pub(super) struct Clock<'m> {
    /// `None` if nothing is measured.
    ledger: Option<Arc<Ledger<'m>>>,
    spent: Spent<'m>,
    running: Option<(Name<'m>, Instant)>,
}

impl<'m> Clock<'m> {
    pub(super) fn new(ledger: Option<Arc<Ledger<'m>>>) -> Self {
        Clock { ledger, spent: Spent::default(), running: None }
    }

    #[inline]
    pub(super) fn turn_to(&mut self, declaration: &'m str, label: &'m str) {
        if self.ledger.is_some() {
            self.stop();
            self.running = Some(((declaration, label), Instant::now()));
        }
    }

    pub(super) fn stop(&mut self) {
        if let Some((name, since)) = self.running.take() {
            let elapsed = since.elapsed();
            let (time, runs) = self.spent.entry(name).or_default();
            (*time, *runs) = (*time + elapsed, *runs + 1);
        }
    }
}

impl Drop for Clock<'_> {
    fn drop(&mut self) {
        self.stop();
        let Some(ledger) = &self.ledger else { return };
        let mut all = ledger.0.lock().unwrap_or_else(PoisonError::into_inner);
        for (name, (own_time, own_runs)) in self.spent.drain() {
            let (time, runs) = all.entry(name).or_default();
            (*time, *runs) = (*time + own_time, *runs + own_runs);
        }
    }
}

//! Keeps the [memo](super::memo)'s books as calls begin and end.

use std::cell::RefCell;

use express_dictionary::code::Unit;
use express_dictionary::defs::Code;

use super::content::{Contents, EXPENSIVE};
use super::fresh::afresh;
use super::memo::{Key, Memo, Remembered};
use super::observe::{Observer, Sight};
use crate::Logical;
use crate::rules::machine::{CallPlan, Doubt, Machine, Optimisation};
use crate::rules::values::cost::{MOVED_PER_STEP, SCANNED_PER_STEP};
use crate::rules::values::{Outcome, Value};

/// No method here runs code, so none is entered while another has the books open.
#[derive(Default)]
pub(super) struct Calls<'m>(RefCell<Books<'m>>);

#[derive(Default)]
struct Books<'m> {
    memo: Memo<'m>,
    contents: Contents,
    /// The calls under way whose ends are of interest, innermost last.
    open: Vec<OpenCall<'m>>,
    /// What those have looked for in vain among their visited instances.
    missed: Vec<u32>,
    /// How often one was found there, or the answer was not a plain no.
    meetings: u64,
}

struct OpenCall<'m> {
    /// Whether an observation rests until it returns.
    wakes_observer: bool,
    unit: &'m Unit,
    /// `None` for a call that is not remembered, but has a trail to end.
    key: Option<Key>,
    /// That of its frame.
    depth: usize,
    // How things stood when it began.
    steps_left: i64,
    doubt: Option<Doubt>,
    missed: usize,
    meetings: u64,
}

impl<'m> Calls<'m> {
    pub(super) fn before(
        &self,
        machine: &mut Machine<'m>,
        observer: &Observer,
        code: Code,
        unit: &'m Unit,
    ) -> Outcome<CallPlan<'m>> {
        let walks = unit.visited.is_some();
        let is_on = machine.may_use(Optimisation::Memo)
            && (!walks || machine.may_use(Optimisation::Trails));
        let books = &mut *self.0.borrow_mut();
        let arguments = machine.operands(unit.parameters as usize);
        let key = if is_on {
            Key::new(code, unit, arguments, |all| books.contents.of_instances(all))
        } else {
            None
        };
        if key.is_none() && !walks && !observer.is_observing() {
            return Ok(CallPlan::Run);
        }
        let was_observing = observer.is_observing();
        if let Some(key) = &key
            && let Some(known) = books.known(machine, observer, key, unit)?
        {
            return Ok(CallPlan::Known(known));
        }
        // An observation that has only just begun is of this very call.
        let wakes_observer = was_observing && observer.rest(machine, unit.parameters as usize);
        books.open.push(OpenCall {
            wakes_observer,
            unit,
            key,
            depth: machine.depth() + 1,
            steps_left: machine.steps_left(),
            // The call starts without a doubt, so that the memo keeps only the one that it meets itself.
            doubt: machine.replace_doubt(None),
            missed: books.missed.len(),
            meetings: books.meetings,
        });
        Ok(CallPlan::RunAndTell)
    }

    pub(super) fn after(&self, machine: &mut Machine<'m>, observer: &Observer, result: &Value<'m>) {
        let books = &mut *self.0.borrow_mut();
        let Some(call) = books.open.pop() else { return };
        let observation =
            if observer.is_observing() { observer.end(machine, call.depth) } else { None };
        if call.wakes_observer {
            observer.wake(machine, call.depth);
        }
        let cost = call.steps_left - machine.steps_left();
        if let Some(mut key) = call.key.filter(|key| Memo::wants(key, cost)) {
            if cost >= EXPENSIVE && key.has_instances() && call.unit.visited.is_none() {
                books.contents.note_dear_call(key.code());
                if let Some(seen) = observation.filter(|seen| !seen.is_of(result)) {
                    books.contents.note_slots(key.code(), seen.slots);
                    key = books.contents.key_like(machine, key).unwrap_or(key);
                }
            }
            books.remember(machine, key, &call, result);
        }
        // A trail matters only within one recursion, which ends where the caller is another unit.
        if call.unit.visited.is_some() && !is_running(machine, call.unit) {
            books.missed.truncate(call.missed);
        }
        if call.doubt.is_some() {
            machine.replace_doubt(call.doubt);
        }
    }

    /// Closes the books of the calls that the machine no longer has.
    pub(super) fn abandon(&self, machine: &mut Machine<'m>) {
        let books = &mut *self.0.borrow_mut();
        while let Some(call) = books.open.pop_if(|call| call.depth > machine.depth()) {
            if call.doubt.is_some() {
                machine.replace_doubt(call.doubt);
            }
            books.missed.truncate(call.missed);
            // What it had asked is forgotten, so its callers' trails are not whole.
            books.meetings += 1;
        }
    }

    pub(super) fn note_visited_test(&self, item: &Value<'m>, verdict: Logical) {
        let books = &mut *self.0.borrow_mut();
        match (verdict, item) {
            (Logical::False, Value::Instance(index)) if !books.open.is_empty() => {
                books.missed.push(*index)
            }
            _ => books.meetings += 1,
        }
    }
}

impl<'m> Books<'m> {
    /// The result of a call with these very arguments, or with instances of the same content. If it
    /// is not known, and the unit may be one that sees only content, the call is observed.
    #[inline]
    fn known(
        &mut self,
        machine: &mut Machine<'m>,
        observer: &Observer,
        key: &Key,
        unit: &'m Unit,
    ) -> Outcome<Option<Value<'m>>> {
        if self.memo.may_have(key)
            && let Some(known) = self.recall(machine, observer, key, unit)?
        {
            machine.fired(if unit.visited.is_some() {
                Optimisation::Trails
            } else {
                Optimisation::Memo
            });
            return Ok(Some(known));
        }
        let can_observe = machine.may_use(Optimisation::Contents) && !machine.is_in_trial();
        if !can_observe || observer.is_observing() || !self.contents.take_try(key.code()) {
            return Ok(None);
        }
        let Some(alike) = self.contents.key_like(machine, *key) else { return Ok(None) };
        if let Some(known) = self.recall(machine, observer, &alike, unit)? {
            self.contents.note_hit(key.code());
            machine.fired(Optimisation::Contents);
            return Ok(Some(known));
        }
        let arguments = machine.operands(unit.parameters as usize).to_vec();
        observer.begin(machine, &arguments, Sight::Content, machine.depth() + 1);
        Ok(None)
    }

    fn recall(
        &mut self,
        machine: &mut Machine<'m>,
        observer: &Observer,
        key: &Key,
        unit: &Unit,
    ) -> Outcome<Option<Value<'m>>> {
        let Some(known) = self.memo.get(key) else { return Ok(None) };
        let arguments = machine.operands(unit.parameters as usize);
        // How much the remembered call saw of a subject is not known.
        if observer.is_among(arguments)
            || machine.is_watched_refusal(&known.value)
            || !known.holds_for(unit.visited.and_then(|at| arguments.get(at as usize)))
        {
            return Ok(None);
        }
        // What the remembered call asked of the visited set, its caller has now asked too.
        if let Some(trail) = &known.trail
            && is_running(machine, unit)
        {
            self.missed.extend_from_slice(trail);
            machine.spend(trail.len() / MOVED_PER_STEP)?;
        }
        machine.meet_doubt(known.doubt);
        if known.is_constructed {
            machine.spend(known.value.bulk().size as usize)?;
            return Ok(Some(afresh(&known.value)));
        }
        Ok(Some(known.value.clone()))
    }

    fn remember(
        &mut self,
        machine: &mut Machine<'m>,
        key: Key,
        call: &OpenCall<'m>,
        result: &Value<'m>,
    ) {
        let mut trail = None;
        if call.unit.visited.is_some() {
            // A call that found an instance among the visited ones depends on that very set.
            if call.meetings != self.meetings {
                return;
            }
            let mut own = self.missed.split_off(call.missed.min(self.missed.len()));
            // If this uses up the budget, the next instruction says so.
            let _ = machine.spend(own.len() / SCANNED_PER_STEP);
            own.sort_unstable();
            own.dedup();
            self.missed.extend_from_slice(&own);
            trail = Some(own.into());
        }
        let remembered = Remembered {
            value: result.clone(),
            is_constructed: result.has_built(),
            doubt: machine.first_doubt(),
            trail,
            cost: call.steps_left.abs_diff(machine.steps_left()),
        };
        self.memo.insert(key, remembered);
    }
}

fn is_running(machine: &Machine<'_>, unit: &Unit) -> bool {
    machine.current_frame().is_some_and(|frame| std::ptr::eq(frame.unit, unit))
}

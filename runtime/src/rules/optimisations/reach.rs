//! The users in one role of an instance and of all that lies above it: see [`Reach`].
//!
//! An instance's set is its own users in that role, and then the sets of those that the walk goes on
//! to. So each is worked out once, and most are the very set of the instance above. A cycle or a
//! lack of room leaves an instance without a set, and so all below it.

use std::cell::RefCell;
use std::rc::Rc;

use express_dictionary::code::Reach;

use crate::model::Inverse;
use crate::rules::machine::{Doubt, Machine, Optimisation};
use crate::rules::values::{Aggregate, Outcome, Tag, Value};

/// In the place of a set's position: for a record that has none, and for one that has not been come to.
const NO_SET: u32 = u32::MAX;
const NEW: u32 = u32::MAX - 1;

/// A position for each record. Neighbours share a page, which a hash table would scatter, and a
/// machine that looks at few records pays for few.
#[derive(Default)]
struct Known(Vec<Option<Box<[u32; PAGE]>>>);

const PAGE: usize = 1024;

impl Known {
    #[inline]
    fn get(&self, record: u32) -> u32 {
        let page = self.0.get(record as usize / PAGE).and_then(Option::as_ref);
        page.map_or(NEW, |page| page[record as usize % PAGE])
    }

    fn set(&mut self, record: u32, position: u32) {
        let page = record as usize / PAGE;
        if page >= self.0.len() {
            self.0.resize(page + 1, None);
        }
        let positions = self.0[page].get_or_insert_with(|| Box::new([NEW; PAGE]));
        positions[record as usize % PAGE] = position;
    }
}

/// One for each [`Reach`] that has run. A schema has very few. No method here runs code, so none is
/// entered while another has them borrowed.
#[derive(Default)]
pub(super) struct Reaches<'m>(RefCell<Vec<Walk<'m>>>);

struct Walk<'m> {
    reach: &'m Reach,
    /// Positions in `sets`.
    known: Known,
    sets: Vec<Gathered<'m>>,
    /// The elements of them all.
    held: u64,
    /// The records that wait for those above them.
    waiting: Vec<Waiting>,
    /// The users that the walk goes on to. Each waiting record has a part.
    above: Vec<u32>,
}

struct Gathered<'m> {
    set: Rc<Aggregate<'m>>,
    /// The first that the walk for it meets.
    doubt: Option<Doubt>,
}

#[derive(Clone, Copy)]
struct Waiting {
    record: u32,
    /// Where its part of `above` starts, and where the next user to go on to is.
    start: usize,
    next: usize,
}

impl<'m> Reaches<'m> {
    /// `None` if the function's own code has to run.
    pub(super) fn set_for(
        &self,
        machine: &mut Machine<'m>,
        from: &Value<'m>,
        reach: &'m Reach,
    ) -> Outcome<Option<Value<'m>>> {
        // A finding shows the variables of a function that gives FALSE.
        let is_watched = machine.is_watched_refusal(&Value::logical(false))
            && machine.current_frame().is_some_and(|frame| !frame.unit.variables.is_empty());
        let &Value::Instance(record) = from else { return Ok(None) };
        if is_watched || !machine.may_use(Optimisation::Reach) {
            return Ok(None);
        }
        let walks = &mut *self.0.borrow_mut();
        let at =
            walks.iter().position(|walk| std::ptr::eq(walk.reach, reach)).unwrap_or_else(|| {
                walks.push(Walk::new(reach));
                walks.len() - 1
            });
        let walk = &mut walks[at];
        if walk.known.get(record) == NEW {
            walk.go_up(machine, record).inspect_err(|_| walk.forget_waiting())?;
        }
        let Some(gathered) = walk.sets.get(walk.known.get(record) as usize) else {
            return Ok(None);
        };
        machine.meet_doubt(gathered.doubt);
        machine.fired(Optimisation::Reach);
        Ok(Some(Value::Aggregate(gathered.set.clone(), Tag::NONE)))
    }
}

impl<'m> Walk<'m> {
    fn new(reach: &'m Reach) -> Self {
        Walk {
            reach,
            known: Known::default(),
            sets: Vec::new(),
            held: 0,
            waiting: Vec::new(),
            above: Vec::new(),
        }
    }

    /// After a stop, those that were waiting may yet have a set.
    fn forget_waiting(&mut self) {
        for waiting in self.waiting.drain(..) {
            self.known.set(waiting.record, NEW);
        }
        self.above.clear();
    }

    /// Depth first, with a stack of its own. A record counts as having no set until it is done, so one
    /// that comes back to itself never gets one.
    fn go_up(&mut self, machine: &mut Machine<'m>, from: u32) -> Outcome<()> {
        self.come_to(machine, from)?;
        while let Some(waiting) = self.waiting.last_mut() {
            if let Some(&user) = self.above.get(waiting.next) {
                waiting.next += 1;
                if self.known.get(user) == NEW {
                    self.come_to(machine, user)?;
                }
                continue;
            }
            let Waiting { record, start, .. } = *waiting;
            let set = self.unite_above(machine, record, start)?;
            self.known.set(record, set);
            self.above.truncate(start);
            self.waiting.pop();
        }
        Ok(())
    }

    fn come_to(&mut self, machine: &mut Machine<'m>, record: u32) -> Outcome<()> {
        let uses = machine.model().uses(record);
        machine.spend(1 + uses.len())?;
        self.known.set(record, NO_SET);
        self.waiting.push(Waiting { record, start: self.above.len(), next: self.above.len() });
        for user in Inverse::among(machine.model(), uses, self.reach.step) {
            let value = Value::Instance(user.index);
            let is_wanted = |names: &[_]| names.iter().any(|&name| machine.is(&value, name));
            if self.reach.types.as_deref().is_none_or(is_wanted) {
                self.above.push(user.index);
            }
        }
        Ok(())
    }

    /// The set of a record, whose users from `start` on in `above` have theirs.
    fn unite_above(
        &mut self,
        machine: &mut Machine<'m>,
        record: u32,
        start: usize,
    ) -> Outcome<u32> {
        let Walk { reach, known, sets, above, held, .. } = self;
        let theirs = &mut above[start..];
        for user in &mut *theirs {
            *user = known.get(*user);
        }
        if theirs.contains(&NO_SET) {
            return Ok(NO_SET);
        }
        let doubt_above = || theirs.iter().find_map(|&other| sets[other as usize].doubt);
        let doubt = machine.doubt_on_users(record).or_else(doubt_above);
        let model = machine.model();
        let mut own = Inverse::among(model, model.uses(record), reach.gathered).peekable();
        if let [first, rest @ ..] = &*theirs
            && rest.iter().all(|other| other == first)
            && own.peek().is_none()
        {
            let shared = &sets[*first as usize];
            if shared.doubt == doubt {
                return Ok(*first);
            }
            sets.push(Gathered { set: shared.set.clone(), doubt });
            return Ok(sets.len() as u32 - 1);
        } else if *held > machine.size_limit() {
            return Ok(NO_SET);
        }
        let mut set = Aggregate::new(reach.set.kind, Vec::new());
        set.declared = Some(&reach.set);
        for user in own {
            machine.add(&mut set, Value::Instance(user.index))?;
        }
        for (at, &other) in theirs.iter().enumerate() {
            if at == 0 || theirs[at - 1] != other {
                let items = sets[other as usize].set.items();
                machine.spend(items.len())?;
                items.iter().try_for_each(|item| machine.add(&mut set, item.clone()))?;
            }
        }
        *held += set.len() as u64;
        sets.push(Gathered { set: Rc::new(set), doubt });
        Ok(sets.len() as u32 - 1)
    }
}

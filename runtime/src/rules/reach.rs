//! The users in one role of an instance and of all that lies above it: see [`Reach`].
//!
//! An instance's set is its own users in that role, and then the sets of those that the walk goes on
//! to. So each is worked out once, and most are the very set of the instance above. A cycle or a
//! lack of room leaves an instance without a set, and so all below it.

use std::rc::Rc;

use express_dictionary::code::Reach;

use super::aggregate::Aggregate;
use super::machine::{Doubt, Machine};
use super::stop::Outcome;
use super::value::{Tag, Value};
use crate::model::Inverse;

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
        self.0.resize(self.0.len().max(page + 1), None);
        self.0[page].get_or_insert_with(|| Box::new([NEW; PAGE]))[record as usize % PAGE] =
            position;
    }
}

#[derive(Default)]
pub(super) struct Reached<'m> {
    /// Positions in `sets`.
    known: Known,
    /// Each with the first doubt that the walk for it meets.
    sets: Vec<(Rc<Aggregate<'m>>, Option<Doubt>)>,
    /// The elements of them all.
    held: u64,
    /// The records that wait for those above them. Each has a part of `above`: where that starts, and
    /// where the next user to go on to is.
    waiting: Vec<(u32, usize, usize)>,
    /// The users that the walk goes on to.
    above: Vec<u32>,
}

impl<'m> Machine<'m> {
    /// `None` if the function's own code has to run.
    pub(super) fn reach(
        &mut self,
        from: &Value<'m>,
        reach: &'m Reach,
    ) -> Outcome<Option<Value<'m>>> {
        // A finding shows the variables of a function that gives FALSE.
        let is_watched = self.is_watched_refusal(&Value::logical(false))
            && self.frames.last().is_some_and(|frame| !frame.unit.variables.is_empty());
        let (&Value::Instance(index), false) = (from, self.is_plain || is_watched) else {
            return Ok(None);
        };
        let key = std::ptr::from_ref(reach);
        if let Some(all) = self.caches.reached.get(&key).filter(|all| all.known.get(index) != NEW) {
            return Ok(all.set(all.known.get(index), &mut self.doubt));
        }
        let mut all = std::mem::take(self.caches.reached.entry(key).or_default());
        let set = self.walk(index, reach, &mut all).map(|at| all.set(at, &mut self.doubt));
        // After a stop, those that were waiting may yet have a set.
        for (record, ..) in all.waiting.drain(..) {
            all.known.set(record, NEW);
        }
        all.above.clear();
        self.caches.reached.insert(key, all);
        set
    }

    /// Depth first, with a stack of its own. A record counts as having no set until it is done, so one
    /// that comes back to itself never gets one.
    fn walk(&mut self, from: u32, reach: &'m Reach, all: &mut Reached<'m>) -> Outcome<u32> {
        self.come_to(from, reach, all)?;
        let mut set = NO_SET;
        while let Some(&mut (record, start, ref mut next)) = all.waiting.last_mut() {
            if let Some(&user) = all.above.get(*next) {
                *next += 1;
                if all.known.get(user) == NEW {
                    self.come_to(user, reach, all)?;
                }
                continue;
            }
            set = self.unite_above(record, start, reach, all)?;
            all.known.set(record, set);
            all.above.truncate(start);
            all.waiting.pop();
        }
        Ok(set)
    }

    fn come_to(&mut self, record: u32, reach: &Reach, all: &mut Reached<'m>) -> Outcome<()> {
        let uses = self.model.uses(record);
        self.spend(1 + uses.len())?;
        all.known.set(record, NO_SET);
        all.waiting.push((record, all.above.len(), all.above.len()));
        for user in Inverse::among(self.model, uses, reach.step) {
            let value = Value::Instance(user.index);
            if reach
                .types
                .as_ref()
                .is_none_or(|names| names.iter().any(|&name| self.is(&value, name)))
            {
                all.above.push(user.index);
            }
        }
        Ok(())
    }

    /// The set of a record, whose users from `start` on in `above` have theirs.
    fn unite_above(
        &mut self,
        record: u32,
        start: usize,
        reach: &'m Reach,
        all: &mut Reached<'m>,
    ) -> Outcome<u32> {
        let Reached { known, sets, above, held, .. } = all;
        let theirs = &mut above[start..];
        for user in &mut *theirs {
            *user = known.get(*user);
        }
        if theirs.contains(&NO_SET) {
            return Ok(NO_SET);
        }
        let doubt = self
            .doubt_on_users(record)
            .or_else(|| theirs.iter().find_map(|&it| sets[it as usize].1));
        let mut own =
            Inverse::among(self.model, self.model.uses(record), reach.gathered).peekable();
        if let [first, rest @ ..] = &*theirs
            && rest.iter().all(|other| other == first)
            && own.peek().is_none()
        {
            let (set, known_doubt) = &sets[*first as usize];
            if *known_doubt == doubt {
                return Ok(*first);
            }
            sets.push((set.clone(), doubt));
            return Ok(sets.len() as u32 - 1);
        } else if *held > self.limits.size {
            return Ok(NO_SET);
        }
        let mut set = Aggregate::new(reach.set.kind, Vec::new());
        set.declared = Some(&reach.set);
        for user in own {
            self.add(&mut set, Value::Instance(user.index))?;
        }
        for (at, &other) in theirs.iter().enumerate() {
            if at == 0 || theirs[at - 1] != other {
                let items = sets[other as usize].0.items();
                self.spend(items.len())?;
                items.iter().try_for_each(|item| self.add(&mut set, item.clone()))?;
            }
        }
        *held += set.len() as u64;
        sets.push((Rc::new(set), doubt));
        Ok(sets.len() as u32 - 1)
    }
}

impl<'m> Reached<'m> {
    /// Reads a set, and so its doubt.
    fn set(&self, at: u32, first_doubt: &mut Option<Doubt>) -> Option<Value<'m>> {
        let (set, doubt) = self.sets.get(at as usize)?;
        *first_doubt = first_doubt.or(*doubt);
        Some(Value::Aggregate(set.clone(), Tag::NONE))
    }
}

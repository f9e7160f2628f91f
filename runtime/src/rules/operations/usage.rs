//! `USEDIN`, `ROLESOF` and inverse attributes, all read from the model's index of references.
//!
//! A constructed entity is in no model. Its users are the constructed entities that the variables
//! of the running algorithm hold, as in the example of 15.20.

use std::rc::Rc;

use express_dictionary::Tables;
use express_dictionary::code::Named;
use express_dictionary::defs::AggregateKind;
use express_host::order;
use rustc_hash::FxHashSet;

use crate::model::indexes::{Use, Uses};
use crate::model::{Inverse, Role, aggregate_of};
use crate::rules::machine::{CUT_SHORT, Doubt, Machine, Optimisation};
use crate::rules::values::{Aggregate, Built, Outcome, Value, damaged, give_up};
use crate::{AttributeId, EntityId, Instance};

/// The users of an instance with more references than this are picked out once.
const MANY: usize = 24;

impl<'m> Machine<'m> {
    /// The references to a value. Only an instance of the model has any.
    #[inline]
    fn uses(&mut self, value: &Value<'m>) -> (u32, Uses<'m>) {
        let Value::Instance(index) = *value else { return (0, Uses::of(&[])) };
        self.doubt_users(index);
        (index, self.model.uses(index))
    }

    /// Notes that the run depends on who refers to a record.
    #[inline]
    pub(crate) fn doubt_users(&mut self, index: u32) {
        self.doubt = self.doubt.or_else(|| self.doubt_on_users(index));
    }

    /// A malformed record, or the loss of the file's end, may hide who refers to a record.
    #[inline]
    pub(crate) fn doubt_on_users(&self, index: u32) -> Option<Doubt> {
        if self.model.envelope.lacks_instances {
            return Some(CUT_SHORT);
        }
        self.doubts?.mentions.get(&index).map(|&record| Doubt { record, slot: None })
    }

    /// Whether the model has no instance of an entity, beyond doubt.
    #[inline]
    pub(crate) fn has_no_users_among(&mut self, entity: EntityId) -> bool {
        let model = self.model;
        !model.envelope.lacks_instances
            && self.doubts.is_none_or(|doubts| doubts.mentions.is_empty())
            && *self
                .caches
                .is_absent
                .entry(entity)
                .or_insert_with(|| model.extent(entity).len() == 0)
    }

    pub(crate) fn used_in(&mut self, value: &Value<'m>, role: Option<Role>) -> Outcome<Value<'m>> {
        if let Value::Built(built) = value {
            let mut users = self.local_users(built)?;
            if let Some((entity, attribute)) = role {
                let origin = self.dictionary.origin(attribute);
                users.retain(|(user, id)| *id == origin && self.is_entity(user, entity));
            }
            let users = users.into_iter().map(|(user, _)| user).collect();
            return Ok(Aggregate::new(AggregateKind::Bag, users).into_value());
        }
        if self.may_use(Optimisation::Caches)
            && role.is_some_and(|(entity, _)| self.has_no_users_among(entity))
        {
            return Ok(self.nobody());
        }
        let (index, uses) = self.uses(value);
        if uses.len() > MANY
            && let Some(known) = self.caches.users.get(&(index, role))
        {
            return Ok(known.clone());
        }
        self.spend(uses.len())?;
        let users = Inverse::among(self.model, uses.clone(), role);
        let users: Vec<_> = users.map(|user| Value::Instance(user.index)).collect();
        let bag = match users.is_empty() {
            true => self.nobody(),
            false => Aggregate::new(AggregateKind::Bag, users).into_value(),
        };
        if uses.len() > MANY && self.may_use(Optimisation::Caches) {
            self.caches.users.insert((index, role), bag.clone());
        }
        Ok(bag)
    }

    /// The constructed entities in the variables that refer to `target`, each with the attribute.
    #[cold]
    fn local_users(&mut self, target: &Rc<Built<'m>>) -> Outcome<Vec<(Value<'m>, AttributeId)>> {
        if self.is_in_trial() {
            // The elements that a trial stands for could be among them.
            return Err(give_up());
        }
        let frame = self.frames.last().ok_or_else(damaged)?;
        let variables = self.stack.iter().skip(frame.base).take(frame.unit.slots as usize);
        let mut pending: Vec<Value<'m>> = variables.rev().cloned().collect();
        let (mut seen, mut users) = (FxHashSet::default(), Vec::new());
        while let Some(value) = pending.pop() {
            self.spend(1)?;
            match &value {
                Value::Built(user) if seen.insert(Rc::as_ptr(user)) => {
                    for (slot, held) in self.layout(user.shape).slots().iter().zip(&user.values) {
                        if holds(held, target) {
                            users.push((value.clone(), slot.origin()));
                        }
                    }
                    pending.extend(user.values.iter().rev().cloned());
                }
                Value::Aggregate(all, _) if value.has_built() => {
                    pending.extend(all.items().iter().rev().cloned());
                }
                _ => {}
            }
        }
        Ok(users)
    }

    /// An empty bag.
    pub(crate) fn nobody(&mut self) -> Value<'m> {
        let empty = || Aggregate::new(AggregateKind::Bag, Vec::new()).into_value();
        self.caches.nobody.get_or_insert_with(empty).clone()
    }

    pub(crate) fn inverse(&mut self, owner: &Value<'m>, id: AttributeId) -> Outcome<Value<'m>> {
        let (index, uses) = self.uses(owner);
        if uses.len() > MANY
            && let Some(known) = self.caches.inverses.get(&(index, id))
        {
            return Ok(known.clone());
        }
        self.spend(uses.len())?;
        let instance = Instance { model: self.model, index };
        let users = (uses.len() > 0).then(|| Inverse::declared(instance, id));
        let mut users = users.into_iter().flatten().map(|user| Value::Instance(user.index));
        let value = match aggregate_of(self.dictionary, id) {
            Some(def) => {
                let mut all = Aggregate::new(def.kind, users.collect());
                (all.declared, all.holder) = (Some(def), (uses.len() > 0).then_some(index));
                all.into_value()
            }
            None => users.next().unwrap_or_default(),
        };
        if uses.len() > MANY && self.may_use(Optimisation::Caches) {
            self.caches.inverses.insert((index, id), value.clone());
        }
        Ok(value)
    }

    pub(crate) fn roles_of(&mut self, value: &Value<'m>) -> Outcome<Value<'m>> {
        let (_, uses) = self.uses(value);
        self.spend(uses.len())?;
        let role = |at: Use| {
            let user = Instance { model: self.model, index: at.user };
            Named::Role(user.layout().slots()[at.slot as usize].origin())
        };
        let mut roles: Vec<Named> = uses.map(role).collect();
        if let Value::Built(built) = value {
            roles.extend(
                self.local_users(built)?.iter().map(|&(_, attribute)| Named::Role(attribute)),
            );
        }
        order::sort(&mut roles);
        roles.dedup();
        Ok(Aggregate::new(AggregateKind::Set, roles.into_iter().map(Value::Name).collect())
            .into_value())
    }
}

/// Whether a value is `target`, or an aggregate with it at any depth.
fn holds<'m>(value: &Value<'m>, target: &Rc<Built<'m>>) -> bool {
    match value {
        Value::Built(built) => Rc::ptr_eq(built, target),
        Value::Aggregate(all, _) => all.items().iter().any(|item| holds(item, target)),
        _ => false,
    }
}

//! The changes that the search tries. Each is made to something that the broken rule reads.

mod kinds;
mod users;

use std::sync::Arc;

use express_runtime::{EntityId, Value};

use crate::domain::{Domain, Shape};
use crate::hints::{Literal, any, weighted};
use crate::kind::Slot;
use crate::make::Maker;
use crate::world::Val;

/// The most instances that a rule is taken to read.
const SCOPE: usize = 60;

/// A node and the position of one of its slots.
type Site = (usize, usize);

#[derive(Clone, Copy)]
enum Move {
    /// Another value for an attribute, or for a part of one.
    Change,
    /// One attribute gets what another has.
    Copy,
    /// All aggregates of numbers get one size.
    Resize,
    AddUser,
    DropUser,
    /// An instance becomes one of other entities.
    Retype,
    /// For a global rule: one more instance.
    Add,
    /// For a global rule: one instance in the place of all that are of its kind.
    Unite,
}

impl<'d> Maker<'_, 'd> {
    /// Changes something for a rule that starts at `subjects`.
    pub(crate) fn change(&mut self, subjects: &[usize], is_global: bool) -> Option<()> {
        let scope = self.scope(subjects);
        let mut sites = Vec::new();
        for &node in &scope {
            let slots = self.world.nodes[node].kind.slots.iter().enumerate();
            sites.extend(
                slots.map(|(at, slot)| ((node, at), self.hints.weight(slot))).filter(|it| it.1 > 0),
            );
        }
        let site_weight = sites.iter().map(|site| site.1).max().unwrap_or(0);
        let role_weight =
            self.hints.roles.values().copied().max().unwrap_or(if self.hints.has_any_role {
                6
            } else {
                0
            });
        let moves = [
            (Move::Change, 10 * site_weight),
            (Move::Copy, if sites.len() > 1 { 2 * site_weight } else { 0 }),
            (Move::Resize, site_weight),
            (Move::AddUser, 10 * role_weight),
            (Move::DropUser, role_weight),
            (Move::Retype, 20),
            (Move::Add, if is_global { 30 } else { 0 }),
            (Move::Unite, if is_global { 30 } else { 0 }),
        ];
        let mut site = || weighted(self.random, sites.iter().copied());
        let (first, second) = (site(), site());
        match weighted(self.random, moves)? {
            Move::Change => self.change_slot(first?),
            Move::Copy => self.copy(first?, second?),
            Move::Resize => self.resize_all(&sites),
            Move::AddUser => self.add_users(&scope),
            Move::DropUser => {
                let serving = scope.iter().filter(|&&node| self.world.nodes[node].serves.is_some());
                let node = *any(self.random, serving)?;
                self.world.nodes[node].serves = None;
                Some(())
            }
            Move::Retype => self.retype_one(&scope),
            Move::Unite => self.unite(*subjects.first()?),
            Move::Add => {
                let above = self.hinted_entity()?;
                let entity = self.cheap(self.space.those(|kind| kind.layout.is(above)))?;
                let node = self.instance(entity)?;
                self.world.roots.push(node);
                Some(())
            }
        }
    }

    /// The nodes that the rule can reach by the attributes and roles that it names, the nearest first.
    fn scope(&self, subjects: &[usize]) -> Vec<usize> {
        let (nodes, users) = (&self.world.nodes, self.world.users());
        let mut scope = subjects.to_vec();
        for at in 0..SCOPE {
            let Some(&node) = scope.get(at) else { break };
            let mut next = Vec::new();
            for (slot, value) in nodes[node].kind.slots.iter().zip(&nodes[node].values) {
                if self.hints.weight(slot) > 0 {
                    value.each_node(&mut |used| next.push(used));
                }
            }
            let is_named =
                |user: usize| self.hints.roles.keys().any(|&role| nodes[user].plays(role, node));
            next.extend(
                users[node].iter().filter(|&&user| self.hints.has_any_role || is_named(user)),
            );
            for found in next {
                if scope.len() < SCOPE && !scope.contains(&found) {
                    scope.push(found);
                }
            }
        }
        scope
    }

    fn hinted_entity(&mut self) -> Option<EntityId> {
        self.hints.pick(self.random, None, |literal| {
            if let Literal::Entity(it) = literal { Some(*it) } else { None }
        })
    }

    fn change_slot(&mut self, (node, at): Site) -> Option<()> {
        let kind = Arc::clone(&self.world.nodes[node].kind);
        let (slot, old) = (&kind.slots[at], self.world.nodes[node].values[at].clone());
        let new = match old {
            Val::Unset => return self.fill(node, at),
            _ if slot.is_optional && self.chance(20) => Val::Unset,
            _ => self.within(node, |maker| {
                maker.changed(old.clone(), maker.space.domain_of(slot), slot)
            })?,
        };
        (new != old).then(|| self.world.nodes[node].values[at] = new)
    }

    fn changed(&mut self, old: Val, domain: &Domain<'d>, slot: &Slot<'d>) -> Option<Val> {
        let form = domain.forms.first().filter(|_| self.chance(75));
        match (old, form.map(|form| (form, &form.shape))) {
            (
                Val::List(mut items),
                Some((form, Shape::Aggregate { size, is_unique, element, .. })),
            ) => {
                let at = any(self.random, 0..items.len());
                match (at, self.random.u8(..10)) {
                    (Some(at), 0..5) => {
                        let old = items.remove(at);
                        let new = self.changed(old, &self.space.domain(element), slot)?;
                        (!is_unique || !items.contains(&new)).then(|| items.insert(at, new))?;
                    }
                    (Some(at), 5) => _ = items.remove(at),
                    _ => {
                        let count = items.len() + 1;
                        items = self.resized(items, size.nearest(count), form, slot)?;
                    }
                }
                size.holds(items.len()).then_some(Val::List(items))
            }
            (Val::Node(_), _) if self.chance(12) => {
                let suits = |&node: &usize| {
                    domain.admits(self.space.dictionary, &self.world.nodes[node].kind.layout)
                };
                let others: Vec<_> = (0..self.world.nodes.len()).filter(suits).collect();
                any(self.random, others).map(Val::Node)
            }
            (Val::Plain(Value::Real(old)), _) if self.chance(30) => {
                let factor = any(self.random, [0.1, 0.5, 2.0, 10.0, -1.0])?;
                Some(old * factor).filter(|new| new.is_finite()).map(|new| Val::Plain(new.into()))
            }
            _ => self.value(domain, slot, &[]),
        }
    }

    /// Rules ask for equal values, for one instance in two places, and for a number that is a size.
    fn copy(&mut self, (from, position): Site, (node, at): Site) -> Option<()> {
        let kind = Arc::clone(&self.world.nodes[node].kind);
        let (slot, old) = (&kind.slots[at], self.world.nodes[node].values[at].clone());
        let (domain, source) =
            (self.space.domain_of(slot), self.world.nodes[from].values[position].clone());
        let mut used = vec![from];
        source.each_node(&mut |it| used.push(it));
        let count = match &source {
            Val::List(items) => Some(items.len()),
            Val::Plain(Value::Integer(count)) => usize::try_from(*count).ok(),
            _ => None,
        };
        let count = count.map(|count| {
            (count + any(self.random, [1, 1, 1, 0, 2]).unwrap_or(1)).saturating_sub(1)
        });
        let new = match (old.clone(), count, domain.forms.first()) {
            _ if self.fits(&source, domain) && self.chance(80) => source,
            (Val::Plain(Value::Integer(_)), Some(count), _) => {
                Val::Plain(Value::Integer(count as i64))
            }
            (Val::List(items), Some(count), Some(form)) if self.random.bool() => {
                Val::List(self.within(node, |maker| maker.resized(items, count, form, slot))?)
            }
            (old, ..) => {
                used.retain(|&it| self.space.can_hold(domain, &self.world.nodes[it].kind.layout));
                let used = any(self.random, used)?;
                self.within(node, |maker| maker.holding(used, old, domain, slot))?
            }
        };
        (new != old && self.fits(&new, domain)).then(|| self.world.nodes[node].values[at] = new)
    }

    fn resize_all(&mut self, sites: &[(Site, u32)]) -> Option<()> {
        let count = self.hints.pick(self.random, None, |literal| match *literal {
            Literal::Number(number) if (1.0..=4.0).contains(&number) => Some(number as usize),
            _ => None,
        });
        let (count, mut has_changed) = (count.unwrap_or(2), false);
        self.zeal = 0;
        for &((node, at), _) in sites {
            let kind = Arc::clone(&self.world.nodes[node].kind);
            let (slot, old) = (&kind.slots[at], self.world.nodes[node].values[at].clone());
            if let (Val::List(items), Some(form)) = (old, self.space.domain_of(slot).forms.first())
                && let (Shape::Aggregate { size, .. }, Some(Val::Plain(_))) =
                    (&form.shape, items.first())
                && size.holds(count)
                && items.len() != count
            {
                self.world.nodes[node].values[at] =
                    Val::List(self.resized(items, count, form, slot)?);
                has_changed = true;
            }
        }
        has_changed.then_some(())
    }
}

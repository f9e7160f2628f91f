//! Gives instances the users that their inverse attributes ask for, and takes away those too many.

use std::sync::Arc;

use express_runtime::EntityId;

use crate::domain::{Domain, Shape};
use crate::hints::any;
use crate::kind::{Role, Slot};
use crate::make::Maker;
use crate::world::{Val, World};

/// New users may need users. After the first rounds they make do with the instances that are there.
const LAVISH_ROUNDS: usize = 4;
const ROUNDS: usize = 12;

impl<'d> Maker<'_, 'd> {
    /// The world, once every inverse has its bounds and nothing is left over.
    pub(crate) fn settled(mut self) -> Option<World<'d>> {
        self.zeal = 0;
        for round in 0..ROUNDS {
            self.is_thrifty |= round >= LAVISH_ROUNDS;
            self.world.sweep();
            if !self.mend_inverses()? {
                return Some(self.world);
            }
        }
        None
    }

    /// Says whether it changed anything.
    fn mend_inverses(&mut self) -> Option<bool> {
        let mut has_changed = false;
        for (node, mut users) in self.world.users().into_iter().enumerate() {
            let kind = Arc::clone(&self.world.nodes[node].kind);
            for inverse in &kind.inverses {
                let plays = |&user: &usize| self.world.nodes[user].plays(inverse.role, node);
                let mut players: Vec<_> = users.iter().copied().filter(plays).collect();
                has_changed |= !inverse.size.holds(players.len());
                for _ in players.len()..inverse.size.least {
                    let user = self
                        .old_user(node, inverse.role)
                        .or_else(|| self.new_user(node, inverse.role, None))?;
                    users.push(user);
                }
                if players.len() > inverse.size.most {
                    // Those that are there only for this node go first.
                    self.random.shuffle(&mut players);
                    players.sort_by_key(|&user| self.world.nodes[user].serves == Some(node));
                    for &user in &players[inverse.size.most..] {
                        self.detach(user, inverse.role, node)?;
                    }
                }
            }
        }
        Some(has_changed)
    }

    pub(crate) fn detach(&mut self, user: usize, role: Role, node: usize) -> Option<()> {
        let own = &mut self.world.nodes[user];
        if own.serves == Some(node) {
            own.serves = None;
            return Some(());
        }
        let at = own.kind.slot_for(role)?;
        if own.kind.slots[at].is_optional {
            own.values[at] = Val::Unset;
            return Some(());
        }
        self.fill(user, at)
    }

    /// Where instances are to be saved, one that is there and has room for `node`.
    fn old_user(&mut self, node: usize, role: Role) -> Option<usize> {
        if !self.is_thrifty {
            return None;
        }
        let user = self.with_room(node, role)?;
        self.attach(user, role, node)?;
        Some(user)
    }

    pub(crate) fn with_room(&mut self, node: usize, role: Role) -> Option<usize> {
        let (nodes, space) = (&self.world.nodes, self.space);
        let has_room = |&user: &usize| {
            let (kind, values) = (&nodes[user].kind, &nodes[user].values);
            kind.slot_for(role).is_some_and(|at| {
                matches!(values[at], Val::Unset | Val::List(_))
                    && !values[at].holds(node)
                    && space.can_hold(space.domain_of(&kind.slots[at]), &nodes[node].kind.layout)
            })
        };
        any(self.random, (0..nodes.len()).filter(has_room))
    }

    /// Makes a user of `node`, which is a `wish` too if any can be.
    pub(crate) fn new_user(
        &mut self,
        node: usize,
        role: Role,
        wish: Option<EntityId>,
    ) -> Option<usize> {
        let space = self.space;
        let all = space.users(role, &self.world.nodes[node].kind.layout);
        let is_wished = |&it: &EntityId| {
            wish.zip(space.own_kind(it)).is_some_and(|(wish, kind)| kind.layout.is(wish))
        };
        let entity =
            self.cheap(all.iter().copied().filter(is_wished)).or_else(|| self.cheap(all))?;
        let user = self.within(node, |maker| maker.instance(entity))?;
        let at = self.world.nodes[user].kind.slot_for(role)?;
        if !self.chance(self.zeal / 3) {
            self.world.nodes[user].values[at] = Val::Unset;
        }
        self.world.nodes[user].serves = Some(node);
        self.attach(user, role, node).map(|()| user)
    }

    /// Puts `node` into a slot of `user`, beside what is there if that is an aggregate with room.
    pub(crate) fn attach(&mut self, user: usize, role: Role, node: usize) -> Option<()> {
        let kind = Arc::clone(&self.world.nodes[user].kind);
        let at = kind.slot_for(role)?;
        let (slot, old) = (&kind.slots[at], self.world.nodes[user].values[at].clone());
        let domain = self.space.domain_of(slot);
        self.world.nodes[user].values[at] =
            self.within(user, |maker| maker.holding(node, old, domain, slot))?;
        Some(())
    }

    /// A value of `domain` that holds `node`, and as much of `old` as it can.
    pub(crate) fn holding(
        &mut self,
        node: usize,
        old: Val,
        domain: &Domain<'d>,
        slot: &Slot<'d>,
    ) -> Option<Val> {
        let (space, kind) = (self.space, Arc::clone(&self.world.nodes[node].kind));
        if domain.admits(space.dictionary, &kind.layout) {
            return Some(Val::Node(node));
        }
        let (form, size, element) = domain.forms.iter().find_map(|form| {
            let Shape::Aggregate { size, element, .. } = &form.shape else { return None };
            let element = space.domain(element);
            space.can_hold(&element, &kind.layout).then_some((form, *size, element))
        })?;
        let mut items = if let Val::List(items) = old { items } else { Vec::new() };
        items.retain(|item| !item.holds(node));
        items.insert(0, self.holding(node, Val::Unset, &element, slot)?);
        let count = size.nearest(items.len());
        let list = Val::List(self.resized(items, count, form, slot)?);
        Some(if let Some(keyword) = form.keyword {
            Val::Typed(keyword, Box::new(list))
        } else {
            list
        })
    }
}

//! The changes that the search tries. Each is made to something that the broken rule reads.
//!
//! A move gives `None` if it finds no way or changes nothing, and the search then drops that copy of
//! the world. All moves draw from one stream of random numbers, so a draw that is added, skipped or
//! reordered changes the sample that a seed gives.

mod kinds;
mod users;
mod values;

use express_runtime::EntityId;

use crate::hints::{Literal, weighted};
use crate::make::Maker;

/// The most instances that a rule is taken to read.
const SCOPE: usize = 60;

/// The weight of a rule's roles, if it names none and asks for users in any: `USEDIN(x, '')`.
const ANY_ROLE_WEIGHT: u32 = 6;
/// The weights of the moves that do not depend on what the rule names.
const RETYPE_WEIGHT: u32 = 20;
const GLOBAL_WEIGHT: u32 = 30;

/// One attribute of one instance.
#[derive(Clone, Copy)]
struct Site {
    node: usize,
    /// The position among the node's slots.
    slot: usize,
}

#[derive(Clone, Copy)]
enum Move {
    /// Another value for an attribute, or for a part of one.
    Change,
    /// One attribute gets what another has.
    Copy,
    /// All aggregates of numbers get one size.
    Resize,
    /// A new instance refers to one that the rule reads.
    AddUser,
    /// An instance that is only there to refer to another goes.
    DropUser,
    /// An instance becomes one of other entities.
    Retype,
    /// For a global rule: one more instance.
    Add,
    /// For a global rule: one instance in the place of all that are of its kind.
    Unite,
}

impl Maker<'_, '_> {
    /// Changes something for a rule that starts at `subjects`.
    pub(crate) fn change(&mut self, subjects: &[usize], is_global: bool) -> Option<()> {
        let scope = self.scope(subjects);
        let sites = self.weighted_sites(&scope);
        let moves = self.weighted_moves(&sites, is_global);
        let first = weighted(self.random, sites.iter().copied());
        let second = weighted(self.random, sites.iter().copied());
        match weighted(self.random, moves)? {
            Move::Change => self.change_slot(first?),
            Move::Copy => self.copy(first?, second?),
            Move::Resize => self.resize_all(sites.iter().map(|&(site, _)| site)),
            Move::AddUser => self.add_users(&scope),
            Move::DropUser => self.drop_user(&scope),
            Move::Retype => self.retype_one(&scope),
            Move::Unite => self.unite(*subjects.first()?),
            Move::Add => self.add_root(),
        }
    }

    /// The attributes in `scope` that the rule names, each with how much the rule cares for it.
    fn weighted_sites(&self, scope: &[usize]) -> Vec<(Site, u32)> {
        let mut sites = Vec::new();
        for &node in scope {
            for (at, slot) in self.world.nodes[node].kind.slots.iter().enumerate() {
                let weight = self.hints.weight(slot);
                if weight > 0 {
                    sites.push((Site { node, slot: at }, weight));
                }
            }
        }
        sites
    }

    /// Moves on values are as likely as the rule cares for attributes, and moves on users as it
    /// cares for roles. A weight of 0 rules a move out.
    fn weighted_moves(&self, sites: &[(Site, u32)], is_global: bool) -> [(Move, u32); 8] {
        let site_weight = sites.iter().map(|&(_, weight)| weight).max().unwrap_or(0);
        let role_weight = match self.hints.roles.values().max() {
            Some(&weight) => weight,
            None if self.hints.has_any_role => ANY_ROLE_WEIGHT,
            None => 0,
        };
        let global_weight = if is_global { GLOBAL_WEIGHT } else { 0 };
        [
            (Move::Change, 10 * site_weight),
            (Move::Copy, if sites.len() > 1 { 2 * site_weight } else { 0 }),
            (Move::Resize, site_weight),
            (Move::AddUser, 10 * role_weight),
            (Move::DropUser, role_weight),
            (Move::Retype, RETYPE_WEIGHT),
            (Move::Add, global_weight),
            (Move::Unite, global_weight),
        ]
    }

    /// The nodes that the rule can reach by the attributes and roles that it names, the nearest first.
    fn scope(&self, subjects: &[usize]) -> Vec<usize> {
        let (nodes, users) = (&self.world.nodes, self.world.users());
        // The search is breadth first, and the result is its own queue.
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

    /// One of the entities that the rule names.
    fn hinted_entity(&mut self) -> Option<EntityId> {
        self.hints.pick(self.random, None, |literal| {
            if let Literal::Entity(it) = literal { Some(*it) } else { None }
        })
    }

    /// For `SIZEOF(entity) > 0`. Nothing refers to the new instance, so it stays only as a root.
    fn add_root(&mut self) -> Option<()> {
        let above = self.hinted_entity()?;
        let entity = self.cheap(self.space.those(|kind| kind.layout.is(above)))?;
        let node = self.instance(entity)?;
        self.world.roots.push(node);
        Some(())
    }
}

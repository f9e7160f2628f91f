//! More or fewer users, for rules that look at who refers to an instance.

use std::sync::Arc;

use express_runtime::EntityId;

use crate::hints::{Literal, any, weighted};
use crate::kind::{Role, Slot};
use crate::make::Maker;

/// How many users of users may follow the first new one.
const FURTHER_USERS: usize = 2;
/// How many nodes, from the rule's subject outwards, may get a user.
const NEAREST: usize = 12;

/// How much likelier a role is that nothing plays for the node yet.
const VACANT_FACTOR: u32 = 4;
/// How much likelier the rule's own subject is than any other node.
const SUBJECT_FACTOR: u32 = 3;

/// How often a rule that asks for users in any role gets one in a role that it does not name.
const ANY_ROLE_PERCENT: u8 = 15;
/// How often an instance that is there already becomes the user, if one has room.
const REUSE_PERCENT: u8 = 15;
/// How often a new user is of an entity that the rule names.
const WISH_PERCENT: u8 = 75;

/// A node, and the role in which something is to refer to it.
#[derive(Clone, Copy)]
struct Use {
    node: usize,
    role: Role,
}

impl<'d> Maker<'_, 'd> {
    /// A user in a role that the rule names, and perhaps users of that one.
    pub(super) fn add_users(&mut self, scope: &[usize]) -> Option<()> {
        let mut user = self.add_user(scope)?;
        for _ in 0..FURTHER_USERS {
            if !self.chance(self.zeal / 2) {
                break;
            }
            // A failure here cannot spoil the world, since only what serves a node stays in it.
            let Some(next) = self.add_user(&[user]) else { break };
            user = next;
        }
        Some(())
    }

    /// The user goes when the world is settled, unless something refers to it.
    pub(super) fn drop_user(&mut self, scope: &[usize]) -> Option<()> {
        let serving = scope.iter().filter(|&&node| self.world.nodes[node].serves.is_some());
        let node = *any(self.random, serving)?;
        self.world.nodes[node].serves = None;
        Some(())
    }

    fn add_user(&mut self, scope: &[usize]) -> Option<usize> {
        let Use { node, role } = self.choose_use(scope)?;
        if self.chance(REUSE_PERCENT)
            && let Some(user) = self.with_room(node, role)
        {
            self.attach(user, role, node)?;
            return Some(user);
        }
        let wish = match self.hinted_user(node, role) {
            Some(entity) if self.chance(WISH_PERCENT) => Some(entity),
            _ => None,
        };
        self.new_user(node, role, wish)
    }

    fn choose_use(&mut self, scope: &[usize]) -> Option<Use> {
        let mut choices = Vec::new();
        for (nth, &node) in scope.iter().enumerate().take(NEAREST) {
            for (&role, &weight) in &self.hints.roles {
                if self.space.users(role, &self.world.nodes[node].kind.layout).is_empty() {
                    continue;
                }
                let is_vacant = !self.world.nodes.iter().any(|user| user.plays(role, node));
                let vacancy = if is_vacant { VACANT_FACTOR } else { 1 };
                let nearness = if nth == 0 { SUBJECT_FACTOR } else { 1 };
                choices.push((Use { node, role }, weight * vacancy * nearness));
            }
        }
        let named = weighted(self.random, choices);
        if self.hints.has_any_role
            && (named.is_none() || self.chance(ANY_ROLE_PERCENT))
            && let Some(&node) = scope.first()
            && let Some(role) = self.any_role(node)
        {
            return Some(Use { node, role });
        }
        named
    }

    /// An entity that the rule names, and that a user of `node` in `role` can be.
    fn hinted_user(&mut self, node: usize, role: Role) -> Option<EntityId> {
        let space = self.space;
        let users = space.users(role, &self.world.nodes[node].kind.layout);
        let can_be = |entity: EntityId| {
            users.iter().any(|&user| space.own_kind(user).is_some_and(|it| it.layout.is(entity)))
        };
        self.hints.pick(self.random, None, |literal| match *literal {
            Literal::Entity(entity) if can_be(entity) => Some(entity),
            _ => None,
        })
    }

    /// For `USEDIN(x, '')`: some role in which `node` can be used.
    fn any_role(&mut self, node: usize) -> Option<Role> {
        let (space, kind) = (self.space, Arc::clone(&self.world.nodes[node].kind));
        let holds = |slot: &&Slot<'d>| {
            !slot.is_derived && space.can_hold(space.domain_of(slot), &kind.layout)
        };
        let wish = match self.hinted_entity() {
            Some(entity) if self.random.bool() => Some(entity),
            _ => None,
        };
        let users = space.those(|user| {
            wish.is_none_or(|it| user.layout.is(it)) && user.slots.iter().any(|it| holds(&it))
        });
        let entity = self.cheap(users)?;
        let slot = any(self.random, space.own_kind(entity)?.slots.iter().filter(holds))?;
        Some(Role { entity, attribute: slot.origin })
    }
}

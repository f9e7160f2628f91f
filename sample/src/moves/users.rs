//! New users, for rules that look at who refers to an instance.

use std::sync::Arc;

use crate::hints::{Literal, any, weighted};
use crate::kind::{Role, Slot};
use crate::make::Maker;

impl<'d> Maker<'_, 'd> {
    /// A user in a role that the rule names, and perhaps users of that one.
    pub(super) fn add_users(&mut self, scope: &[usize]) -> Option<()> {
        let mut user = self.add_user(scope)?;
        for _ in 0..2 {
            // Trying further cannot spoil the world, since only what serves a node stays in it.
            match self.chance(self.zeal / 2).then(|| self.add_user(&[user])).flatten() {
                Some(next) => user = next,
                None => break,
            }
        }
        Some(())
    }

    fn add_user(&mut self, scope: &[usize]) -> Option<usize> {
        let (space, hints) = (self.space, Arc::clone(&self.hints));
        let mut choices = Vec::new();
        for (nth, &node) in scope.iter().enumerate().take(12) {
            for (&role, &weight) in &hints.roles {
                let has_one = self.world.nodes.iter().any(|user| user.plays(role, node));
                choices.push((
                    (node, role),
                    weight * if has_one { 1 } else { 4 } * if nth == 0 { 3 } else { 1 },
                ));
            }
        }
        choices.retain(|((node, role), _)| {
            !space.users(*role, &self.world.nodes[*node].kind.layout).is_empty()
        });
        let mut choice = weighted(self.random, choices);
        if hints.has_any_role && (choice.is_none() || self.chance(15)) {
            choice = scope.first().and_then(|&node| Some((node, self.any_role(node)?))).or(choice);
        }
        let (node, role) = choice?;
        if self.chance(15)
            && let Some(user) = self.with_room(node, role)
        {
            return self.attach(user, role, node).map(|()| user);
        }
        let users = space.users(role, &self.world.nodes[node].kind.layout);
        let wish = hints.pick(self.random, None, |literal| match *literal {
            Literal::Entity(it) => users
                .iter()
                .any(|&user| space.own_kind(user).is_some_and(|kind| kind.layout.is(it)))
                .then_some(it),
            _ => None,
        });
        let wish = wish.filter(|_| self.chance(75));
        self.new_user(node, role, wish)
    }

    fn any_role(&mut self, node: usize) -> Option<Role> {
        let (space, kind) = (self.space, Arc::clone(&self.world.nodes[node].kind));
        let holds = |slot: &&Slot<'d>| {
            !slot.is_derived && space.can_hold(space.domain_of(slot), &kind.layout)
        };
        let wish = self.hinted_entity().filter(|_| self.random.bool());
        let users = space.those(|user| {
            wish.is_none_or(|it| user.layout.is(it)) && user.slots.iter().any(|it| holds(&it))
        });
        let entity = self.cheap(users)?;
        let slot = any(self.random, space.own_kind(entity)?.slots.iter().filter(holds))?;
        Some(Role { entity, attribute: slot.origin })
    }
}

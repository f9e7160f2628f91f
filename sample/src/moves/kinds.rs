//! Changes of what an instance is.

use std::sync::Arc;

use express_dictionary::Tables;

use crate::hints::any;
use crate::kind::Kind;
use crate::make::Maker;
use crate::world::Val;

impl<'d> Maker<'_, 'd> {
    /// Makes all references to instances of the same entities as `kept` lead to that one. The others
    /// are then unused, and go when the world is settled.
    pub(super) fn unite(&mut self, kept: usize) -> Option<()> {
        let leaves = self.world.nodes[kept].kind.layout.leaves();
        let is_alike: Vec<_> =
            self.world.nodes.iter().map(|it| it.kind.layout.leaves() == leaves).collect();
        let successor = |at: usize| if is_alike[at] { kept } else { at };
        for (at, node) in self.world.nodes.iter_mut().enumerate() {
            node.renumber(&successor);
            // One that is replaced must not stay for the sake of what it served.
            node.serves = if successor(at) == at { node.serves.map(successor) } else { None };
        }
        for root in &mut self.world.roots {
            *root = successor(*root);
        }
        let united = is_alike.iter().filter(|&&it| it).count();
        (united > 1).then_some(())
    }

    /// For `'S.ENTITY' IN TYPEOF(x)`: makes an instance one of an entity that the rule names.
    pub(super) fn retype_one(&mut self, scope: &[usize]) -> Option<()> {
        let space = self.space;
        let entity = self.hinted_entity()?;
        let wished = space.dictionary.layout(entity).entities();
        // Only one that shares a supertype with it has a chance to stay where it is used.
        let is_related = |&node: &usize| {
            let layout = &self.world.nodes[node].kind.layout;
            !layout.is(entity) && wished.iter().any(|&above| layout.is(above))
        };
        let related: Vec<_> = scope.iter().copied().filter(is_related).collect();
        let node = any(self.random, related)?;
        let below = self.cheap(space.those(|kind| kind.layout.is(entity)))?;
        // It gains the entity, or has that in place of its own. A root stays what it is a sample of.
        let keeps_own = self.world.roots.contains(&node) || self.random.bool();
        let own = if keeps_own { self.world.nodes[node].kind.layout.leaves() } else { &[] };
        self.retype(node, space.kind(&[own, &[below]].concat())?)
    }

    /// Keeps the values that still fit, and the users that still can be.
    pub(crate) fn retype(&mut self, node: usize, kind: Arc<Kind<'d>>) -> Option<()> {
        let own = &mut self.world.nodes[node];
        let old_kind = std::mem::replace(&mut own.kind, Arc::clone(&kind));
        let old_values = std::mem::replace(&mut own.values, vec![Val::Unset; kind.slots.len()]);
        for (at, slot) in kind.slots.iter().enumerate() {
            if slot.is_derived {
                continue;
            }
            let old_position = old_kind.slots.iter().position(|old| old.origin == slot.origin);
            match old_position.map(|at| &old_values[at]) {
                Some(value) if self.fits(value, self.space.domain_of(slot)) => {
                    self.world.nodes[node].values[at] = value.clone();
                }
                _ if slot.is_optional => {}
                _ => self.fill(node, at)?,
            }
        }
        for user in std::mem::take(&mut self.world.users()[node]) {
            if self.can_still_use(user, node) {
                continue;
            }
            // A user that was only made for this node can go. Any other is needed as it is.
            let served = self.world.nodes[user].serves.take();
            if served != Some(node) {
                return None;
            }
        }
        Some(())
    }

    /// Whether each attribute of `user` that refers to `node` takes what that is now.
    fn can_still_use(&self, user: usize, node: usize) -> bool {
        let user = &self.world.nodes[user];
        let attributes = user.values.iter().zip(&user.kind.slots);
        attributes
            .filter(|(value, _)| value.holds(node))
            .all(|(value, slot)| self.fits(value, self.space.domain_of(slot)))
    }
}

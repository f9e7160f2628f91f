//! Changes of what an instance is.

use std::sync::Arc;

use express_dictionary::Tables;

use crate::hints::any;
use crate::kind::Kind;
use crate::make::Maker;
use crate::world::Val;

impl<'d> Maker<'_, 'd> {
    pub(super) fn unite(&mut self, kept: usize) -> Option<()> {
        let leaves = self.world.nodes[kept].kind.layout.leaves();
        let is_alike: Vec<_> =
            self.world.nodes.iter().map(|it| it.kind.layout.leaves() == leaves).collect();
        let new = |at: usize| if is_alike[at] { kept } else { at };
        for node in &mut self.world.nodes {
            node.renumber(&new);
            node.serves = node.serves.map(new);
        }
        for root in &mut self.world.roots {
            *root = new(*root);
        }
        for (at, node) in self.world.nodes.iter_mut().enumerate() {
            node.serves = node.serves.filter(|_| new(at) == at);
        }
        (is_alike.iter().filter(|&&it| it).count() > 1).then_some(())
    }

    pub(super) fn retype_one(&mut self, scope: &[usize]) -> Option<()> {
        let (space, entity) = (self.space, self.hinted_entity()?);
        let wished = space.dictionary.layout(entity).entities();
        let is_related = |&node: &usize| {
            let layout = &self.world.nodes[node].kind.layout;
            !layout.is(entity) && wished.iter().any(|&above| layout.is(above))
        };
        let related: Vec<_> = scope.iter().copied().filter(is_related).collect();
        let node = any(self.random, related)?;
        let below = self.cheap(space.those(|kind| kind.layout.is(entity)))?;
        // A root stays what it is a sample of.
        let is_added = self.world.roots.contains(&node) || self.random.bool();
        let own = if is_added { self.world.nodes[node].kind.layout.leaves() } else { &[] };
        self.retype(node, space.kind(&[own, &[below]].concat())?)
    }

    /// Keeps the values that still fit, and the users that still can be.
    pub(crate) fn retype(&mut self, node: usize, kind: Arc<Kind<'d>>) -> Option<()> {
        let own = &mut self.world.nodes[node];
        let old_kind = std::mem::replace(&mut own.kind, Arc::clone(&kind));
        let old = std::mem::replace(&mut own.values, vec![Val::Unset; kind.slots.len()]);
        for (at, slot) in kind.slots.iter().enumerate().filter(|it| !it.1.is_derived) {
            let kept =
                old_kind.slots.iter().position(|it| it.origin == slot.origin).map(|at| &old[at]);
            match kept.filter(|value| self.fits(value, self.space.domain_of(slot))) {
                Some(value) => self.world.nodes[node].values[at] = value.clone(),
                None if slot.is_optional => {}
                None => self.fill(node, at)?,
            }
        }
        for user in std::mem::take(&mut self.world.users()[node]) {
            let own = &self.world.nodes[user];
            let mut values = own.values.iter().zip(&own.kind.slots).filter(|it| it.0.holds(node));
            if !values.all(|(value, slot)| self.fits(value, self.space.domain_of(slot))) {
                self.world.nodes[user].serves.take().filter(|&served| served == node)?;
            }
        }
        Some(())
    }
}

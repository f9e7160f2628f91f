//! Changes of the values of attributes.

use std::ops::RangeInclusive;
use std::sync::Arc;

use express_runtime::Value;

use super::Site;
use crate::domain::{Domain, Form, Shape};
use crate::hints::{Literal, any};
use crate::kind::Slot;
use crate::make::Maker;
use crate::world::Val;

/// How often an OPTIONAL attribute loses its value.
const UNSET_PERCENT: u8 = 20;
/// How often an aggregate is edited, and not made anew.
const EDIT_PERCENT: u8 = 75;
/// How often a reference goes to an instance that is there already.
const REDIRECT_PERCENT: u8 = 12;
/// How often a REAL is multiplied by one of [`FACTORS`].
const SCALE_PERCENT: u8 = 30;
/// How often a value that fits another attribute is copied as it is.
const VERBATIM_PERCENT: u8 = 80;

const FACTORS: [f64; 5] = [0.1, 0.5, 2.0, 10.0, -1.0];

/// What is added to a size that is copied. Most rules ask for the same size, but some for one less
/// or one more: `SIZEOF(points) = SIZEOF(segments) + 1`.
const SIZE_OFFSETS: [isize; 5] = [0, 0, 0, -1, 1];

/// The numbers in a rule that may be a dimension, and the dimension where it has none.
const DIMENSIONS: RangeInclusive<f64> = 1.0..=4.0;
const USUAL_DIMENSION: usize = 2;

impl<'d> Maker<'_, 'd> {
    fn value_at(&self, site: Site) -> Val {
        self.world.nodes[site.node].values[site.slot].clone()
    }

    fn set(&mut self, site: Site, value: Val) {
        self.world.nodes[site.node].values[site.slot] = value;
    }

    pub(super) fn change_slot(&mut self, site: Site) -> Option<()> {
        let kind = Arc::clone(&self.world.nodes[site.node].kind);
        let slot = &kind.slots[site.slot];
        let old = self.value_at(site);
        let new = match old {
            Val::Unset => return self.fill(site.node, site.slot),
            _ if slot.is_optional && self.chance(UNSET_PERCENT) => Val::Unset,
            _ => self.within(site.node, |maker| {
                maker.changed(old.clone(), maker.space.domain_of(slot), slot)
            })?,
        };
        if new == old {
            return None;
        }
        self.set(site, new);
        Some(())
    }

    /// A value near `old` if there is one and chance has it so, or else a new one.
    fn changed(&mut self, old: Val, domain: &Domain<'d>, slot: &Slot<'d>) -> Option<Val> {
        let form_to_edit = match domain.forms.first() {
            Some(form) if self.chance(EDIT_PERCENT) => Some(form),
            _ => None,
        };
        match (old, form_to_edit) {
            (Val::List(items), Some(form)) if matches!(form.shape, Shape::Aggregate { .. }) => {
                self.edited(items, form, slot)
            }
            (Val::Node(_), _) if self.chance(REDIRECT_PERCENT) => {
                let suits = |&node: &usize| {
                    domain.admits(self.space.dictionary, &self.world.nodes[node].kind.layout)
                };
                let others: Vec<_> = (0..self.world.nodes.len()).filter(suits).collect();
                any(self.random, others).map(Val::Node)
            }
            (Val::Plain(Value::Real(old)), _) if self.chance(SCALE_PERCENT) => {
                let new = old * any(self.random, FACTORS)?;
                new.is_finite().then(|| Val::Plain(new.into()))
            }
            _ => self.value(domain, slot, &[]),
        }
    }

    /// An aggregate with one element changed, removed or added.
    fn edited(&mut self, mut items: Vec<Val>, form: &Form<'d>, slot: &Slot<'d>) -> Option<Val> {
        let Shape::Aggregate { size, is_unique, element, .. } = &form.shape else { return None };
        let chosen = any(self.random, 0..items.len());
        // Five times in ten an element changes, once it goes, and otherwise the aggregate grows.
        match (chosen, self.random.u8(..10)) {
            (Some(at), 0..5) => {
                let old = items.remove(at);
                let new = self.changed(old, &self.space.domain(element), slot)?;
                if *is_unique && items.contains(&new) {
                    return None;
                }
                items.insert(at, new);
            }
            (Some(at), 5) => _ = items.remove(at),
            _ => {
                let count = size.nearest(items.len() + 1);
                items = self.resized(items, count, form, slot)?;
            }
        }
        size.holds(items.len()).then_some(Val::List(items))
    }

    /// Gives the attribute `to` what it takes to agree with `from`.
    pub(super) fn copy(&mut self, from: Site, to: Site) -> Option<()> {
        let kind = Arc::clone(&self.world.nodes[to.node].kind);
        let slot = &kind.slots[to.slot];
        let domain = self.space.domain_of(slot);
        let source = self.value_at(from);
        let old = self.value_at(to);
        let count = self.count_near(&source);
        let new = match (old.clone(), count, domain.forms.first()) {
            // `to = from`
            _ if self.fits(&source, domain) && self.chance(VERBATIM_PERCENT) => source,
            // `to = SIZEOF(from)`
            (Val::Plain(Value::Integer(_)), Some(count), _) => {
                Val::Plain(Value::Integer(count as i64))
            }
            // `SIZEOF(to) = from`, or `SIZEOF(to) = SIZEOF(from)`
            (Val::List(items), Some(count), Some(form)) if self.random.bool() => {
                Val::List(self.within(to.node, |maker| maker.resized(items, count, form, slot))?)
            }
            // `x IN to`, where `x` is the instance that has `from`, or one that `from` refers to
            (old, ..) => {
                let mut used = vec![from.node];
                source.each_node(&mut |node| used.push(node));
                used.retain(|&it| self.space.can_hold(domain, &self.world.nodes[it].kind.layout));
                let used = any(self.random, used)?;
                self.within(to.node, |maker| maker.holding(used, old, domain, slot))?
            }
        };
        if new == old || !self.fits(&new, domain) {
            return None;
        }
        self.set(to, new);
        Some(())
    }

    /// The size of an aggregate or the value of an integer, give or take one.
    fn count_near(&mut self, value: &Val) -> Option<usize> {
        let count = match value {
            Val::List(items) => items.len(),
            Val::Plain(Value::Integer(count)) => usize::try_from(*count).ok()?,
            _ => return None,
        };
        Some(count.saturating_add_signed(any(self.random, SIZE_OFFSETS)?))
    }

    /// Rules of geometry ask that all points and directions have one dimension. To change one of
    /// them at a time would mend nothing until the last, so this changes all at once.
    pub(super) fn resize_all(&mut self, sites: impl Iterator<Item = Site>) -> Option<()> {
        let hinted = self.hints.pick(self.random, None, |literal| match *literal {
            Literal::Number(number) if DIMENSIONS.contains(&number) => Some(number as usize),
            _ => None,
        });
        let count = hinted.unwrap_or(USUAL_DIMENSION);
        // The rule's numbers are taken for sizes here, so the new elements do not follow them.
        self.zeal = 0;
        let mut has_changed = false;
        for site in sites {
            let kind = Arc::clone(&self.world.nodes[site.node].kind);
            let slot = &kind.slots[site.slot];
            if let Some(form) = self.space.domain_of(slot).forms.first()
                && let Shape::Aggregate { size, .. } = &form.shape
                && let Val::List(items) = self.value_at(site)
                && matches!(items.first(), Some(Val::Plain(_)))
                && size.holds(count)
                && items.len() != count
            {
                let resized = self.resized(items, count, form, slot)?;
                self.set(site, Val::List(resized));
                has_changed = true;
            }
        }
        has_changed.then_some(())
    }
}

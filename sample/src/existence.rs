//! Which entities can exist, and how many instances each of them takes.
//!
//! Entities that need each other can exist, since instances can form a cycle. So all are taken to
//! exist at first, and those are struck out that need one which is struck out.

use express_dictionary::{Tables, TypeWalks};
use express_runtime::EntityId;
use rustc_hash::FxHashMap;

use crate::domain::{Domain, Shape};
use crate::kind::Kind;
use crate::space::{NESTING, NEVER, Space};

/// The cost of an entity that needs a cycle, or as many instances as this.
pub(crate) const DEAR: u32 = 1000;

/// The least cost of a value, by where its domain is.
type Known = FxHashMap<usize, u32>;

pub(crate) fn weighed(mut space: Space<'_>) -> Space<'_> {
    // Costs only fall from here, or become `NEVER`, so the rounds end.
    for cost in &mut space.costs {
        *cost = (*cost).max(DEAR);
    }
    loop {
        let (mut known, mut costs, mut struck) =
            (Known::default(), space.costs.clone(), Vec::new());
        for entity in space.entities() {
            let Some(kind) = space.own_kind(entity) else { continue };
            let own = &mut costs[entity.index()];
            match cost_of(&space, kind, &mut known) {
                Ok(cost) => *own = cost.min(*own),
                Err(lack) => {
                    *own = NEVER;
                    struck.push((entity, lack.text(&space, kind)));
                }
            }
        }
        if costs == space.costs {
            return space;
        }
        space.costs = costs;
        // The first reason is kept. Later, the entities of a cycle would only blame each other.
        for (entity, reason) in struck {
            space.own_kinds[entity.index()] = Err(reason);
        }
    }
}

/// Why neither an entity nor a subtype of it can exist, if that is so.
pub(crate) fn obstacle<'s>(space: &'s Space<'_>, entity: EntityId) -> Option<&'s String> {
    let has_none = space.those(|kind| kind.layout.is(entity)).is_empty();
    space.own_kinds[entity.index()].as_ref().err().filter(|_| has_none)
}

enum Lack {
    /// For the slot at this position.
    Value(usize),
    /// For the inverse at this position.
    User(usize),
}

impl Lack {
    fn text(&self, space: &Space<'_>, kind: &Kind<'_>) -> String {
        let dictionary = space.dictionary;
        match *self {
            Lack::Value(at) => {
                let slot = &kind.slots[at];
                let types: Vec<_> =
                    slot.types.iter().rev().map(|ty| dictionary.type_text(ty)).collect();
                format!(
                    "its attribute `{}` is mandatory, and no value can be `{}`",
                    slot.name,
                    types.join("` and `")
                )
            }
            Lack::User(at) => {
                let (name, role) = (kind.inverses[at].name, kind.inverses[at].role);
                let user = &dictionary.entity_def(role.entity).name;
                format!(
                    "its inverse `{name}` needs an instance of `{user}`, and none can refer to it"
                )
            }
        }
    }
}

fn cost_of<'d>(space: &Space<'d>, kind: &Kind<'d>, known: &mut Known) -> Result<u32, Lack> {
    let mut sum = 1;
    for (at, slot) in kind.slots.iter().enumerate() {
        if !slot.is_optional && !slot.is_derived {
            match least(space, space.domain_of(slot), NESTING, known) {
                NEVER => return Err(Lack::Value(at)),
                cost => sum = DEAR.min(sum + cost),
            }
        }
    }
    for (at, inverse) in kind.inverses.iter().enumerate().filter(|it| it.1.size.least > 0) {
        if space.users(inverse.role, &kind.layout).is_empty() {
            return Err(Lack::User(at));
        }
        // A user's own cost counts this instance, so a guess stands for it.
        sum = DEAR.min(sum + 3);
    }
    Ok(sum)
}

fn least<'d>(space: &Space<'d>, domain: &Domain<'d>, levels: u32, known: &mut Known) -> u32 {
    let key = std::ptr::from_ref(domain) as usize;
    if let Some(&cost) = known.get(&key) {
        return cost;
    }
    // No value holds itself.
    known.insert(key, NEVER);
    let mut best = domain.entities.iter().map(|it| space.costs[it.index()]).min().unwrap_or(NEVER);
    for form in &domain.forms {
        best = best.min(match &form.shape {
            Shape::Aggregate { size, element, has_gaps: false, .. } if size.least > 0 => {
                let levels = levels.saturating_sub(u32::from(form.keyword.is_some()));
                match if levels == 0 {
                    NEVER
                } else {
                    least(space, &space.domain(element), levels, known)
                } {
                    NEVER => NEVER,
                    each => DEAR.min(each * size.least.min(DEAR as usize) as u32),
                }
            }
            _ => 0,
        });
    }
    // What was `NEVER` only because of a domain that was still open may not be kept.
    if best == NEVER {
        known.remove(&key)
    } else {
        known.insert(key, best)
    };
    best
}

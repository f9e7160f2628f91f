//! Which entities can exist, and how many instances each of them takes.
//!
//! Entities that need each other can exist, since instances can form a cycle. So all are taken to
//! exist at first, and those are struck out that need one which is struck out.

use express_dictionary::{Tables, TypeWalks};
use express_runtime::EntityId;
use rustc_hash::FxHashMap;

use crate::combination::Obstacle;
use crate::domain::{Domain, Shape};
use crate::kind::Kind;
use crate::space::{NESTING, NEVER, Space};

/// The cost of an entity that needs a cycle, or as many instances as this.
pub(crate) const EXPENSIVE: u32 = 1000;

/// The least cost of a value, by where its domain is.
type Known = FxHashMap<usize, u32>;

pub(crate) fn weighed(mut space: Space<'_>) -> Space<'_> {
    // Costs only fall from here, or become `NEVER`, so the rounds end.
    for cost in &mut space.costs {
        *cost = (*cost).max(EXPENSIVE);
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
                    let (reason, is_proof) = (lack.text(&space, kind), lack.is_proof(&space, kind));
                    struck.push((entity, Obstacle { reason, is_proof }));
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

/// Why neither an entity nor a subtype of it has an instance, if that is so.
pub(crate) fn obstacle(space: &Space<'_>, entity: EntityId) -> Option<Obstacle> {
    let own = space.own_kinds[entity.index()].as_ref().err()?;
    if !space.those(|kind| kind.layout.is(entity)).is_empty() {
        return None;
    }
    // A subtype has been struck out too, perhaps without a proof.
    let subtypes = space.entities().filter(|&it| space.dictionary.layout(it).is(entity));
    let is_proof = are_proven(space, subtypes);
    Some(Obstacle { reason: own.reason.clone(), is_proof })
}

/// Whether each of these entities that has been struck out was so with a proof.
fn are_proven(space: &Space<'_>, entities: impl Iterator<Item = EntityId>) -> bool {
    let mut obstacles = entities.filter_map(|it| space.own_kinds[it.index()].as_ref().err());
    obstacles.all(|obstacle| obstacle.is_proof)
}

enum Lack {
    /// For the slot at this position.
    Value(usize),
    /// For the inverse at this position.
    User(usize),
}

impl Lack {
    /// Only the least combination of each entity is looked at. So a lack proves nothing where another
    /// combination might do, of this entity or of one that it needs.
    fn is_proof(&self, space: &Space<'_>, kind: &Kind<'_>) -> bool {
        let dictionary = space.dictionary;
        let can_combine = match *self {
            // Two redeclarations may ask for an instance of two entities at once.
            Lack::Value(at) => kind.slots[at].types.len() > 2,
            // A user may refer only to a sibling, which an instance can be as well.
            Lack::User(at) => {
                let role = kind.inverses[at].role;
                let has_siblings = |&it: &EntityId| dictionary.subtypes(it).len() > 1;
                kind.layout.entities().iter().any(has_siblings)
                    && !space.those(|user| user.slot_for(role).is_some()).is_empty()
            }
        };
        !can_combine && kind.layout.leaves().len() == 1 && are_proven(space, space.entities())
    }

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
                cost => sum = EXPENSIVE.min(sum + cost),
            }
        }
    }
    for (at, inverse) in kind.inverses.iter().enumerate().filter(|(_, it)| it.size.least > 0) {
        if space.users(inverse.role, &kind.layout).is_empty() {
            return Err(Lack::User(at));
        }
        // A user's own cost counts this instance, so a guess stands for it.
        sum = EXPENSIVE.min(sum + 3);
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
                    each => EXPENSIVE.min(each * size.least.min(EXPENSIVE as usize) as u32),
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

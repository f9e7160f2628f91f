//! Finds a sample of each entity on its own, the simplest first, so that later ones can be put
//! together from those before.
//!
//! Entities are taken in waves. Those of a wave see only the examples of earlier waves, and each has
//! its own random numbers, so threads change nothing.

use std::sync::Arc;

use express_dictionary::Tables;
use express_host::threads;
use express_runtime::EntityId;
use fastrand::Rng;

use crate::judge::{Globals, Judge};
use crate::make::{Example, Examples, Maker};
use crate::search::{Judged, Search};
use crate::space::Space;
use crate::world::World;

/// How many entities are searched side by side.
const WAVE: usize = 16;

/// The steps of the search that one pass may take.
#[derive(Clone, Copy)]
struct Budget {
    /// For all its entities together.
    total: usize,
    most_for_one: usize,
}

impl Budget {
    fn steps_for_each(self, entities: usize) -> usize {
        self.most_for_one.min(self.total / entities.max(1))
    }
}

/// The passes over the entities whose samples still break a rule. Fewer are left for each pass, so
/// each of those can be given longer.
const PASSES: [Budget; 3] = [
    Budget { total: 60_000, most_for_one: 80 },
    Budget { total: 40_000, most_for_one: 600 },
    Budget { total: 40_000, most_for_one: 3000 },
];
/// The last pass, which adds the global rules.
const GLOBAL_PASS: Budget = Budget { total: 6_000, most_for_one: 600 };

/// How often it is tried to make a first world.
const STARTS: usize = 24;
/// How often it is tried to leave a user out of a finished world.
const PRUNES: usize = 12;

/// A world for each of `wanted`, unless none was found.
pub(crate) fn solve<'d>(
    space: &Space<'d>,
    wanted: &[EntityId],
    seed: u64,
) -> Vec<Option<World<'d>>> {
    let judge = Judge::new(space);
    let subjects: Vec<_> = wanted.iter().map(|&entity| stand_in(space, entity)).collect();
    let needed = with_parts(space, subjects.iter().flatten().copied().collect());
    let examples = find_examples(&judge, needed, seed);

    let has_globals = !space.dictionary.defs().global_rules.is_empty();
    let steps = GLOBAL_PASS.steps_for_each(wanted.len());
    let finish = |(): &mut (), subject: Option<EntityId>| {
        let subject = subject?;
        let example = examples[subject.index()].as_ref()?;
        if !has_globals || example.score > 0 {
            return Some(example.world.clone());
        }
        let random = random_for(seed, subject, PASSES.len());
        let mut search =
            Search { judge: &judge, examples: &examples, random, globals: Globals::OfParts };
        let best = search.improve(search.judged(example.world.clone()), steps);
        // The example meets all its own rules, and none of those is given up for a global one.
        let meets_own_rules = best.verdict.faults.iter().all(|fault| fault.is_global);
        Some(if meets_own_rules { best.world } else { example.world.clone() })
    };
    threads::map(threads::count(), subjects.into_iter(), || (), finish)
}

/// The entity if it can exist by itself, or else its cheapest subtype that can.
fn stand_in(space: &Space<'_>, entity: EntityId) -> Option<EntityId> {
    if space.own_kind(entity).is_some() {
        return Some(entity);
    }
    let subtypes = space.those(|kind| kind.layout.is(entity));
    subtypes.into_iter().min_by_key(|subtype| space.costs[subtype.index()])
}

/// The best world found for each entity in `open`, by the entity's index. Global rules do not count.
fn find_examples<'d>(
    judge: &Judge<'_, 'd>,
    mut open: Vec<EntityId>,
    seed: u64,
) -> Vec<Option<Example<'d>>> {
    let space = judge.space;
    open.sort_by_key(|&entity| {
        let ancestry = space.dictionary.layout(entity).entities().len();
        (space.costs[entity.index()], ancestry, entity)
    });
    let mut examples: Vec<_> = space.entities().map(|_| None).collect();
    for (pass, budget) in PASSES.into_iter().enumerate() {
        let steps = budget.steps_for_each(open.len());
        for wave in open.chunks(WAVE) {
            let solve = |(): &mut (), &entity: &EntityId| {
                let random = random_for(seed, entity, pass);
                let search = Search { judge, examples: &examples, random, globals: Globals::None };
                solve_one(search, entity, steps)
            };
            let solved = threads::map(threads::count(), wave.iter(), || (), solve);
            for (entity, found) in wave.iter().zip(solved) {
                examples[entity.index()] =
                    found.map(|it| Example { score: it.verdict.score, world: it.world });
            }
        }
        open.retain(|it| examples[it.index()].as_ref().is_none_or(|example| example.score > 0));
    }
    examples
}

/// The random numbers for one entity in one pass.
fn random_for(seed: u64, entity: EntityId, pass: usize) -> Rng {
    /// More than there are passes, so that no two streams have one number.
    const STREAMS_PER_ENTITY: usize = 8;
    /// 2^64 divided by the golden ratio: it spreads neighbouring numbers far apart.
    const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;
    let stream = (entity.index() * STREAMS_PER_ENTITY + pass) as u64;
    Rng::with_seed(Rng::with_seed(seed).u64(..) ^ stream.wrapping_mul(SPREAD))
}

/// `entities` and those that their first instances are made of.
fn with_parts(space: &Space<'_>, mut entities: Vec<EntityId>) -> Vec<EntityId> {
    let no_examples: Vec<_> = space.entities().map(|_| None).collect();
    let is_all = entities.len() >= space.those(|_| true).len();
    if !is_all {
        for entity in entities.clone() {
            let mut random = Rng::with_seed(0);
            let mut maker = Maker::new(space, &no_examples, World::default(), &mut random);
            // Even an attempt that fails shows some of the parts.
            maker.instance(entity);
            entities.extend(maker.world.nodes.iter().flat_map(|node| node.kind.layout.leaves()));
            entities.extend(space.dictionary.layout(entity).entities());
        }
    }
    entities.retain(|&it| space.own_kind(it).is_some());
    entities.sort();
    entities.dedup();
    entities
}

/// Searches from the best of three worlds: that of an earlier pass, a new one, and that of a relative
/// whose root is turned into the entity.
fn solve_one<'d>(mut search: Search<'_, 'd>, entity: EntityId, steps: usize) -> Option<Judged<'d>> {
    let (space, examples) = (search.judge.space, search.examples);
    let kind = space.own_kind(entity)?;
    let mut starts = Vec::from_iter(examples[entity.index()].as_ref().map(|it| it.world.clone()));
    starts.extend((0..STARTS).find_map(|attempt| {
        let mut maker = search.maker(World::default());
        // Where the cheapest choices lead nowhere, others are tried.
        maker.is_thrifty = attempt % 2 == 1;
        maker.zeal = if attempt > 1 { 100 } else { 0 };
        let root = maker.fresh(Arc::clone(kind))?;
        maker.world.roots.push(root);
        maker.settled()
    }));
    starts.extend(relative(space, examples, entity).and_then(|relative| {
        let mut maker = search.maker(relative.clone());
        maker.retype(relative.roots[0], Arc::clone(kind))?;
        maker.settled()
    }));
    let start = starts.into_iter().map(|world| search.judged(world)).min_by_key(Judged::rank)?;
    let best = search.improve(start, steps);
    Some(search.prune(best, PRUNES))
}

/// The valid example that has the most rules in common with an entity, and of those the smallest.
fn relative<'e, 'd>(
    space: &Space<'d>,
    examples: &'e Examples<'d>,
    entity: EntityId,
) -> Option<&'e World<'d>> {
    let own = &space.own_kind(entity)?.layout;
    let valid = examples.iter().flatten().filter(|it| it.score == 0).map(|it| &it.world);
    let shared = |world: &World<'d>| {
        let entities = world.nodes[world.roots[0]].kind.layout.entities();
        entities
            .iter()
            .filter(|&&it| own.is(it))
            .map(|&it| space.dictionary.entity_def(it).where_rules.len())
            .sum::<usize>()
    };
    let (_, nearest) = valid
        .map(|world| (shared(world), world))
        .filter(|&(rules, _)| rules > 0)
        .max_by_key(|&(rules, world)| (rules, std::cmp::Reverse(world.nodes.len())))?;
    Some(nearest)
}

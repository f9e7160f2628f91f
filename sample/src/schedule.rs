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
use crate::make::{Example, Examples};
use crate::search::{Judged, Search};
use crate::space::Space;
use crate::world::World;

const WAVE: usize = 16;

/// For each pass over the entities whose samples still break a rule: the steps of the search for
/// all of them together, and the most for one.
const PASSES: [(usize, usize); 3] = [(60_000, 80), (40_000, 600), (40_000, 3000)];
/// The same for the pass that adds the global rules.
const GLOBAL_PASS: (usize, usize) = (6_000, 600);

/// How often it is tried to make a first world.
const STARTS: usize = 24;
const PRUNES: usize = 12;

/// A world for each of `wanted`, unless none was found.
pub(crate) fn solve<'d>(
    space: &Space<'d>,
    wanted: &[EntityId],
    seed: u64,
) -> Vec<Option<World<'d>>> {
    let judge = Judge::new(space);
    let standing_in = |&entity: &EntityId| {
        let below = || {
            space
                .those(|kind| kind.layout.is(entity))
                .into_iter()
                .min_by_key(|it| space.costs[it.index()])
        };
        space.own_kind(entity).map(|_| entity).or_else(below)
    };
    let subjects: Vec<_> = wanted.iter().map(standing_in).collect();
    let mut open = with_parts(space, subjects.iter().flatten().copied().collect());
    open.sort_by_key(|&it| {
        (space.costs[it.index()], space.dictionary.layout(it).entities().len(), it)
    });
    let mut examples: Vec<_> = space.entities().map(|_| None).collect();
    let search = |entity: EntityId, pass: usize| {
        Rng::with_seed(seed).u64(..)
            ^ ((entity.index() * 8 + pass) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    for (pass, (total, most)) in PASSES.into_iter().enumerate() {
        let steps = most.min(total / open.len().max(1));
        for wave in open.chunks(WAVE) {
            let each = |(): &mut (), &entity: &EntityId| {
                let random = Rng::with_seed(search(entity, pass));
                solve_one(
                    Search { judge: &judge, examples: &examples, random, globals: Globals::None },
                    entity,
                    steps,
                )
            };
            for (entity, found) in
                wave.iter().zip(threads::map(threads::count(), wave.iter(), || (), each))
            {
                examples[entity.index()] =
                    found.map(|it| Example { score: it.verdict.score, world: it.world });
            }
        }
        open.retain(|it| examples[it.index()].as_ref().is_none_or(|example| example.score > 0));
    }
    let has_globals = !space.dictionary.defs().global_rules.is_empty();
    let steps = GLOBAL_PASS.1.min(GLOBAL_PASS.0 / wanted.len().max(1));
    let each = |(): &mut (), subject: Option<EntityId>| {
        let example = examples[subject?.index()].as_ref()?;
        if !has_globals || example.score > 0 {
            return Some(example.world.clone());
        }
        let random = Rng::with_seed(search(subject?, PASSES.len()));
        let mut search =
            Search { judge: &judge, examples: &examples, random, globals: Globals::OfParts };
        let best = search.improve(search.judged(example.world.clone()), steps);
        Some(if best.verdict.faults.iter().all(|it| it.is_global) {
            best.world
        } else {
            example.world.clone()
        })
    };
    threads::map(threads::count(), subjects.into_iter(), || (), each)
}

/// `entities` and those that their first instances are made of.
fn with_parts(space: &Space<'_>, mut entities: Vec<EntityId>) -> Vec<EntityId> {
    let no_examples: Vec<_> = space.entities().map(|_| None).collect();
    let is_all = entities.len() >= space.those(|_| true).len();
    for entity in entities.clone().into_iter().filter(|_| !is_all) {
        let mut random = Rng::with_seed(0);
        let mut maker = crate::make::Maker::new(space, &no_examples, World::default(), &mut random);
        maker.instance(entity);
        let above = space.dictionary.layout(entity).entities();
        entities.extend(
            maker.world.nodes.iter().flat_map(|node| node.kind.layout.leaves()).chain(above),
        );
    }
    entities.retain(|&it| space.own_kind(it).is_some());
    entities.sort();
    entities.dedup();
    entities
}

fn solve_one<'d>(mut search: Search<'_, 'd>, entity: EntityId, steps: usize) -> Option<Judged<'d>> {
    let (space, examples) = (search.judge.space, search.examples);
    let kind = space.own_kind(entity)?;
    let mut starts = Vec::from_iter(examples[entity.index()].as_ref().map(|it| it.world.clone()));
    starts.extend((0..STARTS).find_map(|attempt| {
        let mut maker = search.maker(World::default());
        // Where the cheapest choices lead nowhere, others are tried.
        (maker.is_thrifty, maker.zeal) = (attempt % 2 == 1, if attempt > 1 { 100 } else { 0 });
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

/// The valid example that has the most rules in common with an entity.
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
    valid
        .map(|world| (shared(world), world))
        .filter(|it| it.0 > 0)
        .max_by_key(|it| (it.0, std::cmp::Reverse(it.1.nodes.len())))
        .map(|it| it.1)
}

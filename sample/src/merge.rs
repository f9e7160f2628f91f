//! Makes one population of the entities' samples.
//!
//! Equal instances become one, which keeps it small. A rule can tell, if it counts users or compares
//! instances. So the result is validated, and a sample that has come to harm gets its own again.

use express_host::codes::rule::UNIQUE_RULE;
use express_runtime::Report;
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::judge::{Globals, Judge, counts, node_of};
use crate::search::Search;
use crate::space::Space;
use crate::world::World;

/// How often samples are joined again, and how often keys that clash are made anew.
const ROUNDS: usize = 4;
const KEY_ROUNDS: usize = 20;

/// The steps of the search for the rules that only the whole can break.
const STEPS: usize = 3000;

/// The first roots of the result are those of `parts`, in order.
pub(crate) fn join<'d>(space: &Space<'d>, parts: &[World<'d>], seed: u64) -> World<'d> {
    let mut is_apart = vec![false; parts.len()];
    let mut whole = joined(parts, &is_apart);
    for round in 1..=ROUNDS {
        let broken = broken_parts(&whole, &local_report(space, &whole));
        let harmed: Vec<_> = (0..parts.len()).filter(|&at| broken[at] && !is_apart[at]).collect();
        if harmed.is_empty() {
            break;
        }
        harmed.into_iter().for_each(|at| is_apart[at] = true);
        if round == ROUNDS {
            is_apart.fill(true);
        }
        whole = joined(parts, &is_apart);
    }
    let (judge, examples): (_, Vec<_>) =
        (Judge::new(space), space.entities().map(|_| None).collect());
    let mut search = Search {
        judge: &judge,
        examples: &examples,
        random: Rng::with_seed(seed),
        globals: Globals::All,
    };
    for _ in 0..KEY_ROUNDS {
        let report = local_report(space, &whole);
        let clashing: Vec<_> =
            report.iter().filter(|it| it.code == UNIQUE_RULE).filter_map(node_of).collect();
        if clashing.is_empty() {
            break;
        }
        whole = with_new_keys(&mut search, &whole, &clashing).unwrap_or(whole);
    }
    search.improve(search.judged(whole), STEPS).world
}

fn local_report<'d>(space: &Space<'d>, world: &World<'d>) -> Report {
    world.model(space).validate_with(&Judge::options(&World::default(), Globals::None))
}

fn with_new_keys<'d>(
    search: &mut Search<'_, 'd>,
    world: &World<'d>,
    nodes: &[usize],
) -> Option<World<'d>> {
    let mut maker = search.maker(world.clone());
    for &node in nodes {
        let keys = world.nodes[node]
            .kind
            .slots
            .iter()
            .enumerate()
            .filter(|(_, slot)| slot.is_key && !slot.is_derived);
        if let Some((at, _)) = crate::hints::any(maker.random, keys) {
            maker.fill(node, at)?;
        }
    }
    maker.settled()
}

fn joined<'d>(parts: &[World<'d>], is_apart: &[bool]) -> World<'d> {
    let (mut whole, mut known) = (World::default(), FxHashMap::default());
    let mut other_roots = Vec::new();
    for (part, &is_apart) in parts.iter().zip(is_apart) {
        let offset = whole.nodes.len();
        let root = whole.include(part);
        whole.roots.push(root);
        other_roots.extend(part.roots[1..].iter().map(|root| root + offset));
        if is_apart {
            continue;
        }
        // What a node stands for now. Within a part no two become one, since rules count them.
        let mut new: Vec<_> = (offset..whole.nodes.len()).collect();
        let (servants, mut taken) = (part.servants(), FxHashSet::default());
        for at in values_first(part) {
            let node = &mut whole.nodes[offset + at];
            node.renumber(&|used| if used < offset { used } else { new[used - offset] });
            if servants[at].is_empty() && node.serves.is_none() && node.kind.inverses.is_empty() {
                let key = format!("{:?}{:?}", node.kind.layout.leaves(), node.values);
                let first = *known.entry(key).or_insert(offset + at);
                if taken.insert(first) && !part.roots.contains(&at) {
                    new[at] = first;
                }
            }
        }
    }
    whole.roots.append(&mut other_roots);
    whole.sweep();
    whole
}

/// The nodes, each after those that it refers to, as far as cycles allow.
fn values_first(world: &World<'_>) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; world.nodes.len()]);
    let mut pending: Vec<_> = (0..world.nodes.len()).map(|at| (at, false)).collect();
    while let Some((at, is_done)) = pending.pop() {
        if is_done {
            order.push(at);
        } else if !std::mem::replace(&mut is_seen[at], true) {
            pending.push((at, true));
            world.nodes[at]
                .values
                .iter()
                .for_each(|value| value.each_node(&mut |used| pending.push((used, false))));
        }
    }
    order
}

/// For each root, whether a finding is on it or on a node that it needs.
pub(crate) fn broken_parts(world: &World<'_>, report: &Report) -> Vec<bool> {
    let (users, mut is_broken) = (world.users(), vec![false; world.nodes.len()]);
    let mut pending: Vec<_> = report.iter().filter(|it| counts(it)).filter_map(node_of).collect();
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut is_broken[at], true) {
            pending.extend(users[at].iter().chain(&world.nodes[at].serves));
        }
    }
    world.roots.iter().map(|&root| is_broken[root]).collect()
}

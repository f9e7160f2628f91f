//! A bounded local search: change something that a broken rule reads, and keep what is no worse.

use std::sync::Arc;

use fastrand::Rng;

use crate::domain::{Form, Shape};
use crate::hints::{any, weighted};
use crate::judge::{Globals, Judge, STRUCTURE, Verdict};
use crate::make::{Examples, Maker};
use crate::world::World;

/// After so many steps without a better world, the search goes back to the best.
const PATIENCE: usize = 20;
/// How many changes may come to nothing for each world that is judged.
const MISSES: usize = 6;
/// How many instances a world may have beyond twice the best one's.
const GROWTH: usize = 40;

/// Judging so many instances takes about as long as making and judging a world at all.
const NODES_PER_STEP: usize = 12;

#[derive(Clone)]
pub(crate) struct Judged<'d> {
    pub(crate) world: World<'d>,
    pub(crate) verdict: Verdict,
}

pub(crate) struct Search<'a, 'd> {
    pub(crate) judge: &'a Judge<'a, 'd>,
    pub(crate) examples: &'a Examples<'d>,
    pub(crate) random: Rng,
    pub(crate) globals: Globals,
}

impl Judged<'_> {
    /// Less is better.
    pub(crate) fn rank(&self) -> (u32, usize) {
        (self.verdict.score, self.world.nodes.len())
    }
}

impl<'d> Search<'_, 'd> {
    pub(crate) fn judged(&self, world: World<'d>) -> Judged<'d> {
        Judged { verdict: self.judge.verdict(&world, self.globals), world }
    }

    pub(crate) fn maker(&mut self, world: World<'d>) -> Maker<'_, 'd> {
        Maker::new(self.judge.space, self.examples, world, &mut self.random)
    }

    /// The best world that is found in at most so many steps. Judging a large world takes several.
    pub(crate) fn improve(&mut self, start: Judged<'d>, steps: usize) -> Judged<'d> {
        let (mut best, mut current, mut idle) = (start.clone(), start, 0);
        let mut taken = 0;
        while taken < steps && best.verdict.score > 0 {
            taken += 1 + current.world.nodes.len() / NODES_PER_STEP;
            let Some(world) = (0..MISSES).find_map(|_| self.neighbour(&current)) else { continue };
            if world.nodes.len() <= 2 * best.world.nodes.len() + GROWTH {
                let next = self.judged(world);
                if self.accepts(&current, &next) {
                    current = next;
                }
            }
            idle += 1;
            if current.verdict.score < best.verdict.score {
                (best, idle) = (current.clone(), 0);
            } else if idle > PATIENCE {
                (current, idle) = (best.clone(), 0);
            }
        }
        best
    }

    /// Many rules take several changes, and a new instance brings rules of its own. So a world that
    /// is as good is always taken, and one that is a little worse now and then.
    fn accepts(&mut self, current: &Judged<'d>, next: &Judged<'d>) -> bool {
        if self.outgrows_bounds(current, next) {
            return true;
        }
        let loss = next.verdict.score.saturating_sub(current.verdict.score);
        let has_grown = next.world.nodes.len() > current.world.nodes.len();
        loss == 0 || loss <= 8 && self.random.u32(..loss) == 0 && has_grown
    }

    /// Whether a change has mended a rule, and may have moved a computed bound by that. The aggregate
    /// can follow only in a later step.
    fn outgrows_bounds(&self, current: &Judged<'d>, next: &Judged<'d>) -> bool {
        let is_computed = |form: &Form<'d>| matches!(&form.shape, Shape::Aggregate { size, .. } | Shape::Text(size) if size.is_computed);
        let mut slots = next.world.nodes.iter().flat_map(|node| &node.kind.slots);
        let (before, after) = (current.verdict.score, next.verdict.score);
        before < STRUCTURE
            && after % STRUCTURE < before
            && slots.any(|slot| self.judge.space.domain_of(slot).forms.iter().any(is_computed))
    }

    fn neighbour(&mut self, current: &Judged<'d>) -> Option<World<'d>> {
        let faults =
            current.verdict.faults.iter().map(|fault| (fault, fault.weight.min(STRUCTURE / 10)));
        let fault = weighted(&mut self.random, faults)?;
        let subjects = Vec::from_iter(any(&mut self.random, fault.subjects.iter().copied()));
        let zeal = any(&mut self.random, [40, 80, 95, 95])?;
        let mut maker = self.maker(current.world.clone());
        (maker.hints, maker.zeal) = (Arc::clone(&fault.hints), zeal);
        maker.change(&subjects, fault.is_global)?;
        maker.settled()
    }

    /// Leaves out the users that no rule misses, in at most `steps` tries.
    pub(crate) fn prune(&mut self, mut best: Judged<'d>, steps: usize) -> Judged<'d> {
        let mut kept = 0;
        for _ in 0..steps {
            let serving =
                (0..best.world.nodes.len()).filter(|&at| best.world.nodes[at].serves.is_some());
            let Some(node) = serving.into_iter().nth(kept) else { break };
            let mut world = best.world.clone();
            world.nodes[node].serves = None;
            let smaller =
                self.maker(world).settled().filter(|it| it.nodes.len() < best.world.nodes.len());
            match smaller.map(|world| self.judged(world)).filter(|it| it.rank() < best.rank()) {
                Some(smaller) => best = smaller,
                None => kept += 1,
            }
        }
        best
    }
}

//! Finds a pattern in the model.
//!
//! A search can start at any value of the pattern, and which is quick depends on the data: one class
//! may classify every task. So all starts are tried under a budget that doubles, and a search costs
//! little more than from its best start.

use express_runtime::{InstanceId, Model};

use super::index::{self, Index, Key};
use super::pattern::{Fact, Pattern};

const FIRST_BUDGET: usize = 8;

/// The instance for each vertex, if the model has the pattern.
pub(super) fn find(pattern: &Pattern, model: &Model, index: &mut Index) -> Option<Vec<InstanceId>> {
    for vertex in &pattern.0 {
        let attributes = vertex.facts.iter().map(|fact| fact.attribute);
        for each in attributes.chain(vertex.edges.iter().map(|edge| edge.attribute)) {
            index.cover(model, each);
        }
    }
    let index = &*index;
    let mut starts: Vec<(usize, &[InstanceId])> = Vec::new();
    for (nth, vertex) in pattern.0.iter().enumerate() {
        let postings = vertex
            .facts
            .iter()
            .flat_map(|fact| fact.keys.iter().map(|key| index.get(fact.attribute, key)));
        starts
            .extend(postings.min_by_key(|postings| postings.len()).map(|postings| (nth, postings)));
    }
    starts.sort_by_key(|(_, postings)| postings.len());
    starts.first()?;
    let mut budget = FIRST_BUDGET * pattern.0.len();
    loop {
        for &(vertex, candidates) in &starts {
            let mut search =
                Search { pattern, model, index, budget, found: vec![None; pattern.0.len()] };
            match search.any(vertex, None, candidates.iter().copied()) {
                Ok(true) => return search.found.into_iter().collect(),
                Ok(false) => return None,
                Err(Spent) => {}
            }
        }
        budget = budget.saturating_mul(2);
    }
}

struct Spent;

struct Search<'a> {
    pattern: &'a Pattern,
    model: &'a Model,
    index: &'a Index,
    budget: usize,
    found: Vec<Option<InstanceId>>,
}

impl Search<'_> {
    fn spend(&mut self) -> Result<(), Spent> {
        self.budget = self.budget.checked_sub(1).ok_or(Spent)?;
        Ok(())
    }

    /// Whether one of `candidates` is the vertex, with all that lies beyond it as seen `from` another.
    fn any(
        &mut self,
        vertex: usize,
        from: Option<usize>,
        candidates: impl Iterator<Item = InstanceId>,
    ) -> Result<bool, Spent> {
        for candidate in candidates {
            self.spend()?;
            if self.matches(vertex, from, candidate)? {
                self.found[vertex] = Some(candidate);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn matches(&mut self, nth: usize, from: Option<usize>, id: InstanceId) -> Result<bool, Spent> {
        let vertex = &self.pattern.0[nth];
        let Some(instance) = self.model.get(id).filter(|instance| instance.is(vertex.entity))
        else {
            return Ok(false);
        };
        for fact in &vertex.facts {
            if !self.holds(fact, index::keys(instance, fact.attribute))? {
                return Ok(false);
            }
        }
        for edge in vertex.edges.iter().filter(|edge| Some(edge.to) != from) {
            let found = if edge.is_forward {
                let targets = index::elements(instance, edge.attribute)
                    .filter_map(|value| value.as_instance());
                self.any(edge.to, Some(nth), targets.map(|target| target.id()))?
            } else {
                self.any(
                    edge.to,
                    Some(nth),
                    self.index.get(edge.attribute, &Key::Instance(id)).iter().copied(),
                )?
            };
            if !found {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn holds(&mut self, fact: &Fact, keys: impl Iterator<Item = Key>) -> Result<bool, Spent> {
        let found: Vec<_> = keys.map(|key| self.spend().map(|()| key)).collect::<Result<_, _>>()?;
        Ok(fact.holds(&found))
    }
}

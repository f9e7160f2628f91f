//! The pass over the constraints that the schema states, split into pieces for the threads.

use std::ops::Range;
use std::sync::OnceLock;

use express_dictionary::Tables;
use express_dictionary::defs::{GlobalRuleDef, UniqueDef};
use express_host::codes::rule::UNIQUE_RULE;
use express_host::threads;

use super::checker::{Checker, Validation};
use super::local::Plan;
use super::options::ValidationOptions;
use super::{Found, batches};
use crate::rules::Doubts;
use crate::{EntityId, Instance, Model};

/// With fewer instances, starting a thread costs more than it saves.
const WORTH_THREADS: usize = 64;

enum Piece<'m> {
    Global(&'m GlobalRuleDef),
    Unique(EntityId, &'m UniqueDef),
    Instances(Range<usize>),
}

pub(super) fn of_model<'m>(validation: &Validation<'m>, doubts: &'m Doubts) -> Found {
    let Validation { model, options, .. } = *validation;
    let dictionary = model.dictionary();
    let (limits, global_limits) = (options.limits(model), options.global_limits(model));
    let plans: Vec<OnceLock<Plan<'m>>> =
        (0..model.shape_count()).map(|_| OnceLock::new()).collect();
    // One global rule can be as much work as many batches, so those start first.
    let mut pieces: Vec<Piece<'m>> =
        dictionary.defs().global_rules.iter().map(Piece::Global).collect();
    let entities = dictionary.entities().map(|entity| entity.id());
    let uniques =
        unique_rules(model, entities, options).filter(|rule| model.extent(rule.0).len() > 1);
    pieces.extend(uniques.map(|(entity, rule)| Piece::Unique(entity, rule)));
    pieces.extend(batches(model).map(Piece::Instances));
    let work = |piece: Piece<'m>| {
        let limits = if matches!(piece, Piece::Global(_)) { global_limits } else { limits };
        let mut checker = Checker::new(validation, Some(doubts), limits);
        match piece {
            Piece::Global(_) if model.envelope.lacks_instances => {}
            Piece::Global(def) => checker.global(def),
            Piece::Unique(entity, rule) => checker.unique(entity, rule, None),
            Piece::Instances(records) => {
                for instance in records.filter_map(|at| model.at(at as u32)) {
                    let plan = &plans[instance.record().shape as usize];
                    checker.instance(
                        instance,
                        plan.get_or_init(|| Plan::new(dictionary, instance.layout(), options)),
                    );
                }
            }
        }
        Found { firings: checker.machine.firings, ..checker.found }
    };
    let mut all = Found::default();
    let threads = if model.len() < WORTH_THREADS { 1 } else { threads::count() };
    for found in threads::map(threads, pieces.into_iter(), || (), |(), piece| work(piece)) {
        all.findings.extend(found.findings);
        all.withheld.extend(found.withheld);
        all.firings.include(&found.firings);
    }
    all
}

pub(super) fn of_instance<'m>(
    instance: Instance<'m>,
    validation: &Validation<'m>,
    doubts: &'m Doubts,
) -> Found {
    let (Validation { model, options, .. }, layout) = (validation, instance.layout());
    let mut checker = Checker::new(validation, Some(doubts), options.limits(model));
    for (entity, rule) in unique_rules(model, layout.entities().iter().copied(), options) {
        checker.unique(entity, rule, Some(instance));
    }
    checker.instance(instance, &Plan::new(model.dictionary(), layout, options));
    checker.found
}

fn unique_rules<'m>(
    model: &'m Model,
    entities: impl Iterator<Item = EntityId>,
    options: &ValidationOptions,
) -> impl Iterator<Item = (EntityId, &'m UniqueDef)> {
    entities.flat_map(move |entity| {
        let def = model.dictionary().entity_def(entity);
        let rules = def
            .unique_rules
            .iter()
            .filter(move |rule| options.admits(UNIQUE_RULE, &def.name, &rule.label));
        rules.map(move |rule| (entity, rule))
    })
}

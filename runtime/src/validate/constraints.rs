//! The pass over the constraints that the schema states, split into pieces for the threads.

use std::ops::Range;
use std::sync::OnceLock;

use express_dictionary::Tables;
use express_dictionary::code::Op;
use express_dictionary::defs::{GlobalRuleDef, UniqueDef, WhereDef};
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
/// With fewer instances, a global rule is quicker on one machine, whose memo serves all its parts.
const WORTH_SPLITTING: usize = 2048;

enum Piece<'m> {
    Global(&'m GlobalRuleDef, &'m [WhereDef]),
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
    let mut pieces: Vec<Piece<'m>> = Vec::new();
    for def in &dictionary.defs().global_rules {
        let parts = def.where_rules.chunks(rules_per_piece(model, def));
        pieces.extend(parts.map(|rules| Piece::Global(def, rules)));
    }
    let entities = dictionary.entities().map(|entity| entity.id());
    let uniques = unique_rules(model, entities, options)
        .filter(|&(entity, _)| model.extent(entity).len() > 1);
    pieces.extend(uniques.map(|(entity, rule)| Piece::Unique(entity, rule)));
    pieces.extend(batches(model).map(Piece::Instances));
    let work = |piece: Piece<'m>| {
        let limits = if matches!(piece, Piece::Global(..)) { global_limits } else { limits };
        let mut checker = Checker::new(validation, Some(doubts), limits);
        match piece {
            Piece::Global(..) if model.envelope.lacks_instances => {}
            Piece::Global(def, rules) => checker.global(def, rules),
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

/// The WHERE rules of a global rule over many instances are shared out among the threads. Each piece
/// runs the rule's statements again, so a rule that has some stays whole.
fn rules_per_piece(model: &Model, def: &GlobalRuleDef) -> usize {
    let is_large = def.entities.iter().any(|&entity| model.extent(entity).len() >= WORTH_SPLITTING);
    let has_no_statements = || {
        let body = model.dictionary().program().unit(model.dictionary().defs(), def.code);
        body.is_ok_and(|body| matches!(*body.ops, [Op::Leave(_)]))
    };
    if is_large && has_no_statements() { 1 } else { usize::MAX }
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

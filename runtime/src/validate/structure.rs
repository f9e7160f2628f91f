//! The structural pass: takes each instance through the checks of its record, its combination of
//! entities and its values.

use std::mem::take;
use std::sync::OnceLock;

use express_dictionary::Tables;
use express_host::codes::data as code;
use express_host::threads;

use super::combination::Constraints;
use super::describe::with_entity;
use super::value::ValueCheck;
use super::{Evaluator, batches, record};
use crate::model::record::State;
use crate::{ConstraintName, Finding, Instance, Model};

const ONCE_A_FILE: [&str; 2] = [code::EXTERNAL_VALUE, code::IMPLEMENTATION_LEVEL];

/// What the structural pass found.
#[derive(Debug, Default)]
pub(crate) struct Structure {
    pub(crate) findings: Vec<Finding>,
    /// The record index and slot of each value that does not suit its attribute, in order. Those
    /// that a malformed record leaves in doubt are among them.
    pub(crate) faulty: Vec<(u32, u32)>,
}

impl Structure {
    pub(crate) fn of_model<'m>(
        model: &'m Model,
        evaluator: &(dyn Fn() -> Box<dyn Evaluator<'m> + 'm> + Sync),
    ) -> Structure {
        let constraints = Constraints::new(model.dictionary());
        let combinations: Vec<OnceLock<Vec<Finding>>> = vec![OnceLock::new(); model.shape_count()];
        let batches = threads::map(
            threads::count(),
            batches(model),
            || (),
            |(), records| {
                let (mut batch, evaluator) = (Structure::default(), &mut *evaluator());
                for instance in records.filter_map(|at| model.at(at as u32)) {
                    let combination = combinations[instance.record().shape as usize]
                        .get_or_init(|| constraints.check(instance.layout()));
                    batch.check(instance, combination, evaluator);
                }
                batch
            },
        );
        let mut all = Structure::default();
        for batch in batches {
            all.findings.extend(batch.findings);
            all.faulty.extend(batch.faulty);
        }
        for code in ONCE_A_FILE {
            let mut is_first = true;
            all.findings.retain(|finding| finding.code != code || take(&mut is_first));
        }
        all
    }

    pub(crate) fn of_instance<'m>(
        instance: Instance<'m>,
        mut evaluator: impl Evaluator<'m>,
    ) -> Structure {
        let combination = Constraints::new(instance.model.dictionary()).check(instance.layout());
        let mut structure = Structure::default();
        structure.check(instance, &combination, &mut evaluator);
        structure
    }

    fn check<'m>(
        &mut self,
        instance: Instance<'m>,
        combination: &[Finding],
        evaluator: &mut dyn Evaluator<'m>,
    ) {
        let layout = instance.layout();
        if instance.record().state == State::Irregular {
            record::check(instance, &mut self.findings);
        }
        // An unknown part might be the very subtype that a constraint asks for.
        if !combination.is_empty() && record::all_parts_known(instance) {
            self.findings.extend(combination.iter().map(|finding| finding.clone().on(instance)));
        }
        self.findings.extend(unused(instance));
        let mut check = ValueCheck::new(instance, evaluator, &mut self.findings);
        for (at, (slot, value)) in layout.slots().iter().zip(instance.values()).enumerate() {
            if !instance.is_placed(at) || !check.slot(slot, value) {
                self.faulty.push((instance.index, at as u32));
            }
        }
    }
}

/// An entity that the schema neither declares nor `USE`s has instances only as the values of others.
#[inline]
fn unused(instance: Instance<'_>) -> Option<Finding> {
    let (model, leaves) = (instance.model, instance.layout().leaves());
    let defs = || leaves.iter().map(|&leaf| model.dictionary().entity_def(leaf));
    if leaves.is_empty()
        || model.envelope.lacks_instances
        || !defs().all(|def| def.implicit || def.referenced)
        || model.uses(instance.index).any(|at| at.user != instance.index)
    {
        return None;
    }
    let how = if defs().any(|def| def.referenced) { "by REFERENCE" } else { "implicitly" };
    let message = format!(
        "nothing refers to {}, and the schema imports its entity only {how}",
        with_entity(instance)
    );
    let constraint = ConstraintName::new(&defs().next()?.name, "");
    Some(Finding::warning(code::UNUSED_INSTANCE, message).on(instance).about(constraint))
}

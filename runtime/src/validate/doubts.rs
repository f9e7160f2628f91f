//! Keeps one faulty value from setting off the rules that read it.
//!
//! Such a rule is still run. If it fails, it gets no finding of its own: the finding on the value
//! names it as not evaluated.

use express_dictionary::Tables;
use express_host::codes::rule::NOT_EVALUATED;
use express_host::order;
use express_host::wording::counted;
use rustc_hash::FxHashMap;

use super::describe::some_of;
use crate::model::record::State;
use crate::rules::{CUT_SHORT, Doubt, Doubts};
use crate::{ConstraintName, Finding, Instance, Model, Severity};

/// `faulty` is by record and slot. `malformed` has the records that fit no entity.
pub(super) fn gather<'m>(
    faulty: &[(u32, u32)],
    malformed: impl Iterator<Item = Instance<'m>>,
) -> Doubts {
    let mut doubts = Doubts { values: faulty.iter().copied().collect(), ..Doubts::default() };
    for instance in malformed {
        instance
            .mentions(&mut |target| _ = doubts.mentions.entry(target).or_insert(instance.index));
    }
    doubts
}

/// Says which constraints were withheld: on the finding that explains why, or else in a new one.
pub(super) fn account(
    model: &Model,
    mut withheld: Vec<(Doubt, ConstraintName)>,
    findings: &mut Vec<Finding>,
) {
    // A file that is cut short has one finding for all that its lost end may explain.
    withheld.retain(|&(doubt, _)| doubt != CUT_SHORT);
    if withheld.is_empty() {
        return;
    }
    order::sort(&mut withheld);
    withheld.dedup();
    let mut errors: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for (at, finding) in findings.iter().enumerate() {
        if let (Some(id), Severity::Error) = (finding.id, finding.severity) {
            errors.entry(id.index).or_default().push(at);
        }
    }
    for run in withheld.chunk_by(|(a, _), (b, _)| a == b) {
        let (Doubt { record: index, slot }, _) = run[0];
        let Some(instance) = model.at(index) else { continue };
        let declarations =
            slot.map_or(&[][..], |slot| &instance.layout().slots()[slot as usize].declarations);
        let names = || declarations.iter().map(|&id| &*model.dictionary().attribute_def(id).name);
        let explains = |at: &&usize| {
            let attribute = findings[**at].attribute.as_deref();
            !instance.is_well_formed() || names().any(|name| attribute == Some(name))
        };
        match errors.get(&index).into_iter().flatten().find(explains).copied() {
            Some(at) => {
                let names: Vec<_> = run.iter().map(|(_, name)| name.to_string()).collect();
                let names = some_of(names.iter().map(String::as_str));
                findings[at].notes.push(format!("not evaluated because of this: {names}"));
                findings[at].withheld.extend(run.iter().map(|(_, name)| name.clone()));
            }
            None if model.envelope.lacks_instances => {}
            None => {
                let value =
                    names().next_back().map_or("a value".into(), |name| format!("`{name}`"));
                let cause = format!(
                    "it depends on {value} of #{}, which is faulty or out of reach",
                    instance.name()
                );
                for (_, name) in run {
                    findings.push(Finding::without_verdict(name.clone(), &cause).on(instance));
                }
            }
        }
    }
}

/// Says what is not checked in a file that ends among its instances.
pub(super) fn cut_short(model: &Model) -> Option<Finding> {
    model.envelope.lacks_instances.then(|| {
        let missing =
            model.records.iter().filter(|record| record.state == State::Undefined).count();
        let message = format!(
            "the file is cut short, so these are not checked: references to {} that it lacks, the \
             rules that read those or ask what refers to an instance, and global rules",
            counted(missing, "instance")
        );
        Finding::warning(NOT_EVALUATED, message)
    })
}

//! Tells the findings that are known faults of a published schema from the file's own.

use std::collections::HashSet;

use express_host::wording::counted;
use express_runtime::{Instance, Model, Severity, ValueRef};

use super::entry::{Data, Entry};
use crate::catalogue::Request;
use crate::catalogue::errata::{Case, ERRATA, Erratum};

/// Gives each such finding its erratum. One that blames other instances too stays the file's own, and
/// then blames only those.
pub(super) fn mark<'m>(entries: &mut [Entry<'m>], data: &Data<'m>) {
    let (Some(model), Some(published)) = (data.model, data.published) else { return };
    for entry in entries.iter_mut().filter(|entry| entry.severity == Severity::Error) {
        let is_for_it = |erratum: &&Erratum| {
            let constraint = entry.constraint.as_deref().unwrap_or_default();
            erratum.code == entry.code && erratum.constraint.eq_ignore_ascii_case(constraint)
        };
        let is_in_schema = |erratum: &&Erratum| erratum.entries.contains(&published.name);
        let Some(erratum) = ERRATA.iter().filter(is_for_it).find(is_in_schema) else { continue };
        if entry.at_fault.is_empty() {
            if holds(&erratum.case, model, entry.record) {
                entry.erratum = Some(erratum);
            }
            continue;
        }
        let (known, own): (Vec<_>, Vec<_>) = entry
            .at_fault
            .iter()
            .partition(|&&instance| holds(&erratum.case, model, Some(instance)));
        if own.is_empty() {
            entry.erratum = Some(erratum);
        } else if !known.is_empty() {
            let others = counted(known.len(), "other instance");
            entry.help = Some(format!("for {others}, this is {}", erratum.text()));
            entry.at_fault = own;
        }
    }
}

fn holds(case: &Case, model: &Model, instance: Option<Instance<'_>>) -> bool {
    match (case, instance) {
        (Case::Always, _) => true,
        (Case::FileHas { entity, attribute, value }, _) => {
            let mut instances = model.instances_named(entity).into_iter().flatten();
            let has_value = |text: &str| text.eq_ignore_ascii_case(value);
            instances.any(|it| it.get(attribute).and_then(ValueRef::as_str).is_some_and(has_value))
        }
        (Case::HeaderNames { version }, _) => {
            Request::of(model.header()).identifier.is_some_and(|named| named.version == *version)
        }
        (_, None) => false,
        (Case::Is(entities), Some(instance)) => is_any(instance, entities),
        (Case::NotUsedBy(entities), Some(instance)) => {
            !instance.used_in().any(|usage| is_any(usage.user, entities))
        }
        (Case::AllBelow { attributes, entity, subtype }, Some(instance)) => {
            let below = reached(instance, &|instance| held_in(instance, attributes));
            below.into_iter().all(|it| !is_any(it, &[entity]) || is_any(it, &[subtype]))
        }
        (Case::AllAbove { through, entity, allowed }, Some(instance)) => {
            let above = reached(instance, &|instance| match is_any(instance, &[through]) {
                true => instance.used_in().map(|usage| usage.user).collect(),
                false => Vec::new(),
            });
            above.into_iter().all(|it| !is_any(it, &[entity]) || is_any(it, allowed))
        }
    }
}

fn is_any(instance: Instance<'_>, entities: &[&str]) -> bool {
    let dictionary = instance.model().dictionary();
    entities
        .iter()
        .filter_map(|name| dictionary.entity(name))
        .any(|entity| instance.is(entity.id()))
}

/// The instances that the file gives in these attributes, alone or in an aggregate.
fn held_in<'m>(instance: Instance<'m>, attributes: &[&str]) -> Vec<Instance<'m>> {
    let mut held = Vec::new();
    for value in attributes.iter().filter_map(|name| instance.get(name)) {
        held.extend(value.as_instance());
        held.extend(value.as_list().into_iter().flatten().filter_map(ValueRef::as_instance));
    }
    held
}

/// All that `next` leads to from `start`, in any number of steps.
fn reached<'m>(
    start: Instance<'m>,
    next: &dyn Fn(Instance<'m>) -> Vec<Instance<'m>>,
) -> Vec<Instance<'m>> {
    let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), next(start));
    while let Some(instance) = pending.pop() {
        if seen.insert(instance.id()) {
            found.push(instance);
            pending.extend(next(instance));
        }
    }
    found
}

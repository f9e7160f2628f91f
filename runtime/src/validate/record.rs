//! Says why a record that parsed does not fit the schema's entities.

use express_dictionary::Tables;
use express_host::codes::data as code;
use express_host::wording::counted;

use crate::model::conform::DECIMAL_COMMA;
use crate::model::record::State;
use crate::{AttributeInfo, ConstraintName, EntityId, Finding, Instance, ListRef, ValueRef};

/// Reports on an irregular instance.
pub(super) fn check(instance: Instance<'_>, findings: &mut Vec<Finding>) {
    let (dictionary, layout) = (instance.model.dictionary(), instance.layout());
    let complex = matches!(instance.as_written(), Some(ValueRef::List(_)));
    let mut seen: Vec<EntityId> = Vec::new();
    let mut report = |finding: Finding| findings.push(finding.on(instance));
    for (keyword, values) in instance.parts_as_written() {
        if keyword.starts_with('!') {
            if !instance.model.envelope.lacks_instances
                && let Some(name) = dangling(ValueRef::List(values))
            {
                let message = format!("`{keyword}` refers to #{name}, which does not exist");
                report(Finding::error(code::DANGLING_REFERENCE, message));
            }
            continue;
        }
        let Some(entity) = dictionary.entity(keyword) else {
            let message = format!("the schema `{}` has no entity `{keyword}`", dictionary.name());
            report(Finding::error(code::UNKNOWN_ENTITY, message));
            continue;
        };
        if seen.contains(&entity.id()) {
            let message = format!("the complex instance lists `{}` twice", entity.name());
            report(Finding::error(code::COMPLEX_INSTANCE, message));
            continue;
        }
        seen.push(entity.id());
        let slots = if complex {
            layout.own_slots(entity.id()).unwrap_or(0..0)
        } else {
            0..layout.slots().len()
        };
        if slots.len() == values.len() {
            continue;
        }
        let names: Vec<&str> = (layout.slots()[slots].iter())
            .map(|slot| {
                dictionary.attribute_info(if complex { slot.origin() } else { slot.latest() })
            })
            .map(AttributeInfo::name)
            .collect();
        let mut finding = miscounted(entity.name(), &names, values.len(), complex);
        if values.len() > names.len() && has_adjacent_integers(values) {
            finding.notes.push(DECIMAL_COMMA.into());
        }
        report(finding);
    }
    for &entity in layout.entities().iter().filter(|entity| complex && !seen.contains(entity)) {
        let name = &dictionary.entity_def(entity).name;
        let message = format!("the complex instance lacks a part for its supertype `{name}`");
        report(Finding::error(code::COMPLEX_INSTANCE, message));
    }
}

fn has_adjacent_integers(values: ListRef<'_>) -> bool {
    let mut pairs = values.iter().zip(values.iter().skip(1));
    pairs.any(|pair| matches!(pair, (ValueRef::Integer(_), ValueRef::Integer(0..))))
}

pub(super) fn miscounted(entity: &str, attributes: &[&str], values: usize, own: bool) -> Finding {
    let message = format!(
        "`{entity}` has {}{}, but the record gives {}",
        counted(attributes.len(), "attribute"),
        if own { " of its own" } else { "" },
        counted(values, "value"),
    );
    let order = (!attributes.is_empty()).then(|| format!("in order: {}", attributes.join(", ")));
    Finding {
        attribute: attributes.get(values).map(|&name| name.into()),
        notes: order.into_iter().collect(),
        ..Finding::error(code::ATTRIBUTE_COUNT, message).about(ConstraintName::new(entity, ""))
    }
}

pub(super) fn all_parts_known(instance: Instance<'_>) -> bool {
    let dictionary = instance.model.dictionary();
    instance.record().state != State::Broken
        && instance
            .parts_as_written()
            .all(|(keyword, _)| keyword.starts_with('!') || dictionary.entity(keyword).is_some())
}

/// Whether the record is the writer's own, such as `!MINE(1)`. No schema governs it.
pub(super) fn is_user_defined(instance: Instance<'_>) -> bool {
    instance.record().state == State::Irregular
        && instance.parts_as_written().all(|(keyword, _)| keyword.starts_with('!'))
}

/// The first name in a value that leads nowhere.
fn dangling(value: ValueRef<'_>) -> Option<u64> {
    match value {
        ValueRef::Reference(to) if to.instance().is_none() => {
            (to.model.records[to.index as usize].state != State::External).then(|| to.name())
        }
        ValueRef::List(list) => list.iter().find_map(dangling),
        ValueRef::Typed(typed) => dangling(typed.value()),
        _ => None,
    }
}

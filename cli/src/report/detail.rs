//! Adds to the findings that will be shown what costs time to find out: their causes, and their objects.

use std::collections::HashMap;

use express_eval::causes::Breach;
use express_host::codes::data::DERIVED_VALUE;
use express_host::codes::rule::{GLOBAL_RULE, WHERE_RULE};

use super::entry::{Data, Entry};
use super::object::Object;

/// Of the findings on each constraint, `most` get their causes. The rest keep the values of the
/// rule's parts, which the engine has noted.
pub(super) fn add<'m>(entries: &mut [Entry<'m>], data: &Data<'m>, most: usize) {
    let (Some(model), Some(statements)) = (data.model, data.statements) else { return };
    let mut causes = statements.causes();
    let mut tracer = causes.in_model(model);
    let mut counts = HashMap::new();
    for entry in entries {
        // A finding on several instances is about none of them alone.
        if entry.at_fault.len() <= 1 {
            entry.object = entry.record.or(entry.at_fault.first().copied()).and_then(Object::of);
        }
        if let Some(derivation) = entry.statement.as_ref().and_then(|it| it.derivation.as_ref())
            && entry.code != DERIVED_VALUE
        {
            entry.notes.push(format!("the schema derives it as `{derivation}`"));
        }
        let rule = entry.statement.as_ref().and_then(|statement| statement.rule);
        let (Some((owner, rule)), WHERE_RULE | GLOBAL_RULE) = (rule, entry.code) else { continue };
        let count = counts.entry((entry.constraint.clone(), entry.erratum.is_some())).or_insert(0);
        *count += 1;
        if *count > most {
            continue;
        }
        let attribute = entry.attribute.as_deref();
        let breach =
            Breach { owner, rule, instance: entry.record, attribute, at_fault: &entry.at_fault };
        entry.causes = tracer.explain(&breach);
        if !entry.causes.is_empty() {
            entry.notes.clear();
        }
    }
}

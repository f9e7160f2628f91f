//! Completes a set of entities to one that the subtype constraints allow.

use std::collections::VecDeque;

use express_dictionary::defs::SupertypeExpr;
use express_dictionary::{Layout, Tables};
use express_host::codes::data as code;
use express_runtime::{Dictionary, EntityId, Finding, Model, Value};

/// How many combinations are tried in the order of their size, and how many in all.
const SMALLEST_FIRST: usize = 200;
const TRIES: usize = 2_000;

/// An allowed combination that has all of `entities`, or what is wrong with them alone.
///
/// Any allowed combination has one of the remedies for each fault of a smaller one. So if all remedies
/// have been followed to their end, there is none.
pub(crate) fn complete(dictionary: &Dictionary, entities: &[EntityId]) -> Result<Layout, Obstacle> {
    let mut pending = VecDeque::from([entities.to_vec()]);
    let mut first_fault = None;
    for tried in 0..TRIES {
        // Many constraints that each want one more entity are met soonest by going deep.
        let next = if tried < SMALLEST_FIRST { pending.pop_front() } else { pending.pop_back() };
        let Some(entities) = next else { break };
        let layout = Layout::new(dictionary, &entities);
        let faults = faults(dictionary, &layout);
        let Some(fault) = faults.first() else { return Ok(layout) };
        first_fault.get_or_insert_with(|| fault.message.clone());
        // No further entity mends a ONEOF.
        if faults.iter().all(|fault| fault.code != code::ONEOF) {
            for more in remedies(dictionary, fault).into_iter().filter(|&it| !layout.is(it)) {
                pending.push_back([&entities[..], &[more]].concat());
            }
        }
    }
    Err(Obstacle { reason: first_fault.unwrap_or_default(), is_proof: pending.is_empty() })
}

/// Why an entity has no instances of its own.
#[derive(Clone)]
pub(crate) struct Obstacle {
    pub(crate) reason: String,
    /// If not, the search has only failed to find a way round it.
    pub(crate) is_proof: bool,
}

fn faults(dictionary: &Dictionary, layout: &Layout) -> Vec<Finding> {
    let mut model = Model::new(dictionary);
    let (id, values) = (model.reserve(), vec![Value::Unset; layout.slots().len()]);
    if let Err(error) = model.replace(id, layout.leaves(), values) {
        let severity = express_runtime::Severity::Error;
        return vec![Finding::new(severity, code::COMPLEX_INSTANCE, error.to_string())];
    }
    let codes = [code::ABSTRACT, code::AND, code::TOTAL_OVER, code::ONEOF, code::COMPLEX_INSTANCE];
    model.validate_structure().into_iter().filter(|it| codes.contains(&it.code)).collect()
}

/// The entities of which one more might mend a fault.
fn remedies(dictionary: &Dictionary, fault: &Finding) -> Vec<EntityId> {
    let name = fault.constraint_name.as_ref().map(|name| &name.declaration);
    let Some(entity) = name.and_then(|name| dictionary.entity(name)).map(|it| it.id()) else {
        return Vec::new();
    };
    if fault.code == code::ABSTRACT {
        return dictionary.subtypes(entity).to_vec();
    }
    let mut found = Vec::new();
    for def in dictionary.defs().subtype_constraints.iter().filter(|def| def.entity == entity) {
        match (&def.total_over, &def.expression) {
            (Some(subtypes), _) if fault.code == code::TOTAL_OVER => found.extend(subtypes),
            (_, Some(expression)) if fault.code == code::AND => {
                under_and(expression, false, &mut found)
            }
            _ => {}
        }
    }
    found
}

fn under_and(expression: &SupertypeExpr, is_under: bool, found: &mut Vec<EntityId>) {
    match expression {
        SupertypeExpr::Entity(entity) => found.extend(is_under.then_some(entity)),
        SupertypeExpr::And(all) | SupertypeExpr::OneOf(all) | SupertypeExpr::AndOr(all) => {
            for operand in all {
                under_and(operand, is_under || matches!(expression, SupertypeExpr::And(_)), found);
            }
        }
    }
}

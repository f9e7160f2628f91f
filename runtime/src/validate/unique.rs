//! UNIQUE rules, over the instances of an entity and of all its subtypes.
//!
//! Values are compared as `:=:` compares them. An instance with `?` among them equals no other.

use express_dictionary::Tables;
use express_dictionary::defs::{Code, UniqueDef};
use express_host::codes::rule::UNIQUE_RULE;
use rustc_hash::FxHashMap;

use super::checker::Checker;
use super::describe::with_entity;
use crate::rules::{Machine, Stop, Value};
use crate::{ConstraintName, EntityId, Finding, Instance, Logical};

impl<'m> Checker<'m> {
    /// Reports each instance that repeats an earlier one, or only whether `alone` repeats any other.
    pub(super) fn unique(
        &mut self,
        entity: EntityId,
        rule: &'m UniqueDef,
        alone: Option<Instance<'m>>,
    ) {
        let declaration = &*self.model.dictionary().entity_def(entity).name;
        self.clock.turn_to(declaration, &rule.label);
        let constraint = ConstraintName::new(declaration, &rule.label);
        if rule.attributes.is_empty() {
            let finding = Finding::not_evaluated(constraint, "its declaration has a fault");
            return self.found.findings.push(finding);
        }
        let others = self.model.instances_of(entity).filter(|&other| Some(other) != alone);
        // The first instance with each hash. A different value with that hash takes the next.
        let mut firsts: FxHashMap<u64, u32> = FxHashMap::default();
        firsts.reserve(self.model.extent(entity).len());
        for instance in others.chain(alone) {
            let outcome =
                self.budgeted(Code::NONE, |machine| repeated(machine, instance, rule, &mut firsts));
            let finding = match outcome.transpose() {
                None => continue,
                _ if alone.is_some_and(|alone| alone != instance)
                    || self.is_in_doubt(&constraint) =>
                {
                    continue;
                }
                Some(Err(stop)) => Finding::not_evaluated(constraint.clone(), stop.cause()),
                Some(Ok((first, values))) => {
                    self.repetition(&constraint, rule, [first, instance], &values)
                }
            };
            self.found.findings.push(finding.on(instance));
        }
    }

    fn repetition(
        &self,
        constraint: &ConstraintName,
        rule: &UniqueDef,
        [first, second]: [Instance<'m>; 2],
        values: &[Value<'m>],
    ) -> Finding {
        let dictionary = self.model.dictionary();
        let names: Vec<&str> =
            rule.attributes.iter().map(|&id| &*dictionary.attribute_def(id).name).collect();
        let line = first.line().map(|line| format!(" on line {line}")).unwrap_or_default();
        let (first, second) = (with_entity(first), with_entity(second));
        let message = format!("`{constraint}` does not hold: {second} repeats {first}{line}");
        let note = |(name, value)| format!("{name} = {}", self.machine.show(value));
        Finding {
            rule: Some(format!("UNIQUE {}", names.join(", "))),
            notes: names.iter().zip(values).map(note).collect(),
            ..Finding::error(UNIQUE_RULE, message).about(constraint.clone())
        }
    }
}

/// The earlier instance that has the same values, and those values. Without one, enters this one.
fn repeated<'m>(
    machine: &mut Machine<'m>,
    instance: Instance<'m>,
    rule: &UniqueDef,
    firsts: &mut FxHashMap<u64, u32>,
) -> Result<Option<(Instance<'m>, Vec<Value<'m>>)>, Stop> {
    let values = rule.attributes.iter().map(|&id| machine.attribute(instance.index, id));
    let values: Vec<Value<'m>> = values.collect::<Result<_, _>>()?;
    if values.iter().any(Value::has_gaps) {
        return Ok(None);
    }
    let mix = |hash: u64, value: &Value<'_>| {
        (hash.rotate_left(21) ^ value.fingerprint()).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    let (model, mut hash) = (instance.model, values.iter().fold(0, mix));
    loop {
        let index = *firsts.entry(hash).or_insert(instance.index);
        if index == instance.index {
            return Ok(None);
        }
        let mut are_same = true;
        for (&id, value) in rule.attributes.iter().zip(&values) {
            let other = machine.attribute(index, id)?;
            are_same &= machine.same(value, &other)? == Logical::True;
        }
        if are_same {
            return Ok(Some((Instance { model, index }, values)));
        }
        hash = hash.wrapping_add(1);
    }
}

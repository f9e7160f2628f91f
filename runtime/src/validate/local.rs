//! The constraints on one instance: its WHERE rules, the cardinality of its inverse attributes,
//! and the values of its derived attributes.

use express_dictionary::defs::{AttributeKind, Bound, Code, Type, WhereDef};
use express_dictionary::{Base, Layout, Tables, TypeWalks, attribute_id};
use express_host::codes::rule::{INVERSE, WHERE_RULE};
use express_host::wording::counted;

use super::checker::Checker;
use super::computed::Derivation;
use super::describe::{some_of, with_entity};
use super::options::ValidationOptions;
use crate::rules::{Machine, Stop, Value};
use crate::{AttributeId, ConstraintName, Dictionary, Finding, Instance, Inverse};

/// What is to be checked on each instance of one shape.
#[derive(Default)]
pub(super) struct Plan<'m> {
    /// Each with its entity's name.
    rules: Vec<(&'m str, &'m WhereDef)>,
    inverses: Vec<(AttributeId, [Bound; 2])>,
    derived: Vec<Derivation>,
}

impl<'m> Plan<'m> {
    pub(super) fn new(
        dictionary: &'m Dictionary,
        layout: &Layout,
        options: &ValidationOptions,
    ) -> Self {
        let mut plan = Plan::default();
        for &entity in layout.entities() {
            let def = dictionary.entity_def(entity);
            let rules = def
                .where_rules
                .iter()
                .filter(|rule| options.admits(WHERE_RULE, &def.name, &rule.label));
            plan.rules.extend(rules.map(|rule| (&*def.name, rule)));
            for (index, attribute) in (0..).zip(&def.attributes) {
                let id = attribute_id(entity, index);
                // An inverse of no attribute comes as a derivation with no code.
                let holds_entities =
                    matches!(dictionary.innermost(&attribute.ty), Base::Plain(Type::Entity(_)));
                let is_inverse = match attribute.kind {
                    AttributeKind::Explicit => continue,
                    AttributeKind::Derived(code) => code == Code::NONE && holds_entities,
                    AttributeKind::Inverse(_) => true,
                };
                if !is_inverse {
                    plan.derived.extend(Derivation::new(dictionary, layout, id, options));
                } else if options.admits(INVERSE, &def.name, &attribute.name) {
                    let bounds = match &attribute.ty {
                        Type::Aggregate(def) => [def.lower, def.upper],
                        _ => [Bound::Fixed(1); 2],
                    };
                    if bounds != [Bound::Fixed(0), Bound::Unbounded] {
                        plan.inverses.push((id, bounds));
                    }
                }
            }
        }
        plan
    }
}

impl<'m> Checker<'m> {
    pub(super) fn instance(&mut self, instance: Instance<'m>, plan: &Plan<'m>) {
        for &(id, bounds) in &plan.inverses {
            self.time_attribute(id);
            let finding = self.inverse(instance, id, bounds);
            self.found.findings.extend(finding.map(|finding| finding.on(instance)));
        }
        for derivation in &plan.derived {
            self.derived(instance, derivation);
        }
        let value = Value::Instance(instance.index);
        for &(entity, rule) in &plan.rules {
            if let Some(finding) = self.where_rule(entity, rule, &value, || with_entity(instance)) {
                self.found.findings.push(finding.on(instance));
            }
        }
    }

    #[inline]
    pub(super) fn time_attribute(&mut self, id: AttributeId) {
        if self.options.is_timed {
            let dictionary = self.model.dictionary();
            self.clock.turn_to(
                &dictionary.entity_def(id.entity()).name,
                &dictionary.attribute_def(id).name,
            );
        }
    }

    fn inverse(
        &mut self,
        instance: Instance<'m>,
        id: AttributeId,
        bounds: [Bound; 2],
    ) -> Option<Finding> {
        let (dictionary, holder) = (self.model.dictionary(), Some(instance.index));
        let (def, attribute) = (dictionary.attribute_def(id), dictionary.attribute_info(id));
        let AttributeKind::Inverse(of) = def.kind else {
            return Some(Finding::not_evaluated(
                ConstraintName::of_attribute(attribute),
                "its declaration has a fault",
            ));
        };
        // Most instances have too few users of any kind to pass the upper bound.
        if let [Bound::Fixed(0), Bound::Fixed(most @ 0..)] = bounds
            && self.model.uses(instance.index).nth(most as usize).is_none()
        {
            return None;
        }
        let evaluate = |machine: &mut Machine<'m>| -> Result<_, Stop> {
            Ok((machine.bound(bounds[0], holder)?, machine.bound(bounds[1], holder)?))
        };
        let users = Inverse::declared(instance, id);
        let count = users.clone().count() as i64;
        let broken = self.budgeted(Code::NONE, evaluate).map(|bounds| match bounds {
            (Some(least), Some(most)) if least == most => {
                (count != least).then_some(("exactly", least))
            }
            (Some(least), _) if count < least => Some(("at least", least)),
            (_, most) => most.filter(|&most| count > most).map(|most| ("at most", most)),
        });
        let (broken, constraint) = (broken.transpose()?, ConstraintName::of_attribute(attribute));
        if broken.as_ref().is_ok_and(|broken| count < broken.1) {
            self.machine.doubt_users(instance.index);
        }
        let (relation, limit) = match broken {
            _ if self.is_in_doubt(&constraint) => return None,
            Err(stop) => return Some(Finding::not_evaluated(constraint, stop.cause())),
            Ok(broken) => broken,
        };
        let held = counted(count as usize, "instance");
        let message = format!(
            "`{constraint}` of {} holds {held}, but must hold {relation} {limit}",
            with_entity(instance)
        );
        let (of, names) =
            (dictionary.attribute_info(of), users.map(|user| format!("#{}", user.name())));
        let names: Vec<String> = names.collect();
        Some(Finding {
            attribute: Some(def.name.to_string()),
            rule: Some(format!("{} : {} FOR {}", def.name, attribute.type_text(), of.name())),
            notes: vec![format!(
                "referred to by way of `{of:?}` from: {}",
                some_of(names.iter().map(|name| &**name))
            )],
            ..Finding::error(INVERSE, message).about(constraint)
        })
    }
}

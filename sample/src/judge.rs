//! Validates a world, and says for each finding where a change might help.

use std::sync::Arc;

use express_dictionary::defs::{Code, WhereDef};
use express_dictionary::{Base, Tables, TypeWalks};
use express_host::codes::rule::{GLOBAL_RULE, NOT_EVALUATED, WHERE_RULE};
use express_runtime::{Finding, Severity, ValidationOptions};

use crate::cache::Cache;
use crate::hints::Hints;
use crate::space::Space;
use crate::world::World;

/// What a finding weighs. No number of rules makes up for a fault of structure.
const GLOBAL: u32 = 1;
const LOCAL: u32 = 4;
pub(crate) const STRUCTURE: u32 = 1000;

/// The budgets of a rule in a small world. One that needs more is going round a cycle.
const STEPS: u64 = 20_000;
const STEPS_PER_NODE: u64 = 500;
const DEPTH: u64 = 200;

#[derive(Clone)]
pub(crate) struct Fault {
    /// The nodes from which the constraint starts.
    pub(crate) subjects: Vec<usize>,
    pub(crate) hints: Arc<Hints>,
    pub(crate) weight: u32,
    pub(crate) is_global: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Verdict {
    pub(crate) faults: Vec<Fault>,
    pub(crate) score: u32,
}

/// Which of the global rules count.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Globals {
    None,
    /// Those that an empty model meets. The others ask for something once in a whole population.
    OfParts,
    All,
}

pub(crate) struct Judge<'a, 'd> {
    pub(crate) space: &'a Space<'d>,
    unmet_when_empty: Vec<Option<String>>,
    /// By constraint, attribute and entities.
    hints: Cache<(Option<String>, Option<String>), Arc<Hints>>,
}

/// Whether a finding keeps a sample from being valid, or from being known to be.
pub(crate) fn counts(finding: &Finding) -> bool {
    finding.severity == Severity::Error || finding.code == NOT_EVALUATED
}

/// A fault that is no rule's, if the world has one.
pub(crate) fn fault_of_structure<'d>(space: &Space<'d>, world: &World<'d>) -> Option<Finding> {
    let report =
        world.model(space).validate_with(&Judge::options(world, Globals::None).skip(WHERE_RULE));
    report.errors().next().cloned()
}

/// The node that a finding is on.
pub(crate) fn node_of(finding: &Finding) -> Option<usize> {
    finding.instance.map(|name| name as usize - 1)
}

impl<'a, 'd> Judge<'a, 'd> {
    pub(crate) fn new(space: &'a Space<'d>) -> Self {
        let empty = World::default().model(space).validate();
        Judge {
            space,
            unmet_when_empty: empty.into_iter().map(|it| it.constraint).collect(),
            hints: Cache::default(),
        }
    }

    pub(crate) fn options(world: &World<'d>, globals: Globals) -> ValidationOptions {
        let steps = STEPS + STEPS_PER_NODE * world.nodes.len() as u64;
        let options = ValidationOptions::new().max_steps(steps).max_depth(DEPTH);
        if globals == Globals::None { options.skip(GLOBAL_RULE) } else { options }
    }

    pub(crate) fn verdict(&self, world: &World<'d>, globals: Globals) -> Verdict {
        let model = world.model(self.space);
        let mut verdict = Verdict::default();
        for finding in
            model.validate_with(&Self::options(world, globals)).iter().filter(|it| counts(it))
        {
            let is_global = finding.instance.is_none();
            if is_global
                && globals == Globals::OfParts
                && self.unmet_when_empty.contains(&finding.constraint)
            {
                continue;
            }
            let mut subjects = Vec::from_iter(node_of(finding));
            subjects.extend(
                finding.at_fault.iter().filter_map(|&id| Some(model.get(id)?.name() as usize - 1)),
            );
            if subjects.is_empty() {
                let entities = self.global_rule(finding).map_or(&[][..], |rule| &rule.entities);
                let is_ruled =
                    |&at: &usize| entities.iter().any(|&it| world.nodes[at].kind.layout.is(it));
                subjects.extend((0..world.nodes.len()).filter(is_ruled));
            }
            let weight = match finding.code {
                _ if is_global => GLOBAL * subjects.len().clamp(1, 3) as u32,
                WHERE_RULE | NOT_EVALUATED => LOCAL,
                _ => STRUCTURE,
            };
            let key = (finding.constraint.clone(), finding.attribute.clone());
            let hints = self.hints.get(key, || Arc::new(self.hints_for(finding)));
            verdict.score += weight;
            verdict.faults.push(Fault { subjects, hints, weight, is_global });
        }
        verdict
    }

    fn global_rule(
        &self,
        finding: &Finding,
    ) -> Option<&'d express_dictionary::defs::GlobalRuleDef> {
        let name = finding.constraint_name.as_ref()?.declaration.as_str();
        self.space.dictionary.defs().global_rules.iter().find(|rule| rule.name == name)
    }

    /// From the code of the constraint, and of the attribute that it is about.
    fn hints_for(&self, finding: &Finding) -> Hints {
        let dictionary = self.space.dictionary;
        let constraint = finding.constraint_name.as_ref();
        let (name, label) = constraint.map_or(("", ""), |it| (&it.declaration, &it.label));
        let labelled = |rules: &[WhereDef]| {
            rules.iter().find(|rule| rule.label == label).map(|rule| rule.code)
        };
        let (mut codes, mut attributes) = (Vec::<Code>::new(), Vec::new());
        if let Some(rule) = self.global_rule(finding) {
            codes.extend(labelled(&rule.where_rules).into_iter().chain([rule.code]));
        }
        if let Some(ty) = dictionary.defined_type(name) {
            codes.extend(labelled(&dictionary.type_def(ty.id()).where_rules));
        }
        if let Some(entity) = dictionary.entity(name).map(|it| it.id()) {
            let def = dictionary.entity_def(entity);
            codes.extend(labelled(&def.where_rules));
            attributes.extend(
                def.unique_rules
                    .iter()
                    .filter(|rule| rule.label == label)
                    .flat_map(|rule| &rule.attributes),
            );
            attributes.extend(dictionary.layout(entity).find(dictionary, label).ok());
        }
        // A computed bound reads other attributes.
        for &id in &attributes {
            for layer in dictionary.layers(&dictionary.attribute_def(id).ty) {
                if matches!(dictionary.base(layer), Base::Plain(_)) {
                    codes.extend(
                        self.space.domain(&[layer]).forms.iter().flat_map(|form| &form.codes),
                    );
                }
            }
        }
        let mut hints = self.space.rules.read(&codes, &attributes);
        if let Some(attribute) = &finding.attribute {
            hints.add_attribute(attribute, 12);
        }
        hints
    }
}

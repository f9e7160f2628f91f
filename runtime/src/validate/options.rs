//! Which constraints a validation checks, and what one of them may cost.

use express_dictionary::Tables;
use express_dictionary::defs::AttributeKind;
use express_host::codes::rule::{GLOBAL_RULE, INVERSE, UNIQUE_RULE, WHERE_RULE};

use crate::rules::{Limits, Optimisation, Switches};
use crate::{ConstraintName, Dictionary, Model};

/// A kind of constraint. The others go by the codes of their findings.
pub(super) const STRUCTURE: &str = "structure";

/// What a global rule may spend on each instance of the model, beyond the usual steps.
const STEPS_PER_INSTANCE: u64 = 10_000;

/// Settings for [`Model::validate_with`]. By default, every constraint is checked.
///
/// A pattern picks constraints by kind or by name, in any case:
///
/// | Pattern | Picks |
/// |---|---|
/// | `structure` | Entities, their combinations, and the types and bounds of attributes |
/// | `where-rule`, `unique-rule`, `inverse`, `global-rule` | All of that kind |
/// | `IfcObject` | All that this entity, type or rule declares |
/// | `IfcObject.UniquePropertySetNames` | One rule, or the type or cardinality of one attribute |
/// | `dependent_*`, `*.WR1` | Each name that fits, where `*` is any text |
///
/// Faults in a file's text and header are always reported. A pattern that picks nothing gets an
/// `unmatched-pattern` warning, and the report is then not [complete](crate::Report::is_complete).
///
/// ```
/// let options = express_runtime::ValidationOptions::new().skip("global-rule").max_steps(1_000);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct ValidationOptions {
    only: Vec<String>,
    skip: Vec<String>,
    steps: Option<u64>,
    depth: Option<u64>,
    size: Option<u64>,
    pub(super) switches: Switches,
    pub(super) is_timed: bool,
}

impl ValidationOptions {
    /// Every constraint, with budgets that grow with the model.
    pub fn new() -> ValidationOptions {
        ValidationOptions::default()
    }

    /// Checks only what this pattern picks, and what those of other calls do.
    pub fn only(mut self, pattern: impl Into<String>) -> Self {
        self.only.push(pattern.into().to_ascii_lowercase());
        self
    }

    /// Leaves out what this pattern picks, even if [`only`](Self::only) picks it too.
    pub fn skip(mut self, pattern: impl Into<String>) -> Self {
        self.skip.push(pattern.into().to_ascii_lowercase());
        self
    }

    /// The steps that one constraint may take on one instance, or a global rule on the model.
    pub fn max_steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// How deep calls and derivations may nest.
    pub fn max_depth(self, depth: u64) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// The elements that a computed value may hold at any depth, or the bytes of a string.
    pub fn max_size(self, size: u64) -> Self {
        Self { size: Some(size), ..self }
    }

    /// Turns every optimisation of the rule engine off, which can take far longer. The findings
    /// are the same as long as no budget is used up, so this is a way to check the engine.
    pub fn plain(self, plain: bool) -> Self {
        Self { switches: if plain { Switches::NONE } else { Switches::default() }, ..self }
    }

    /// Turns one optimisation off, to measure what it gains.
    #[doc(hidden)]
    pub fn without(self, optimisation: Optimisation) -> Self {
        Self { switches: self.switches.without(optimisation), ..self }
    }

    /// Measures each constraint, for [`Report::timings`](crate::Report::timings). It slows validation a little.
    pub fn timings(self, timings: bool) -> Self {
        Self { is_timed: timings, ..self }
    }

    /// The patterns, in lower case, that pick nothing in a schema. Such a one is most often a slip.
    pub fn unmatched(&self, dictionary: &Dictionary) -> Vec<&str> {
        let mut left: Vec<&str> = self.only.iter().chain(&self.skip).map(String::as_str).collect();
        left.retain(|pattern| {
            ![STRUCTURE, WHERE_RULE, UNIQUE_RULE, INVERSE, GLOBAL_RULE].contains(pattern)
        });
        if left.is_empty() {
            return left;
        }
        each_constraint(dictionary, &mut |_, declaration, label| {
            left.retain(|pattern| !picks(pattern, declaration, label));
        });
        // These have a name that a pattern can pick, even where they state no constraint.
        let defs = dictionary.defs();
        let types = defs.types.iter().map(|def| &def.name);
        let rules = defs.global_rules.iter().map(|def| &def.name);
        for name in types.chain(rules).chain(defs.subtype_constraints.iter().map(|def| &def.name)) {
            left.retain(|pattern| !picks(pattern, name, ""));
        }
        left
    }

    /// The constraints of a schema that are not checked under these options. Those of the kind
    /// `structure` are one for each entity, and one for each attribute that is not an inverse.
    pub fn left_out(&self, dictionary: &Dictionary) -> Vec<LeftOut> {
        let mut left_out = Vec::new();
        if self.only.is_empty() && self.skip.is_empty() {
            return left_out;
        }
        each_constraint(dictionary, &mut |kind, declaration, label| {
            if !self.admits(kind, declaration, label) {
                left_out.push(LeftOut { kind, name: ConstraintName::new(declaration, label) });
            }
        });
        left_out
    }

    /// Whether `declaration.label`, which is of this kind, is to be checked.
    pub(super) fn admits(&self, kind: &str, declaration: &str, label: &str) -> bool {
        let fits = |pattern: &String| pattern == kind || picks(pattern, declaration, label);
        (self.only.is_empty() || self.only.iter().any(fits)) && !self.skip.iter().any(fits)
    }

    pub(super) fn limits(&self, model: &Model) -> Limits {
        let usual = Limits::of(model);
        Limits {
            steps: self.steps.unwrap_or(usual.steps),
            depth: self.depth.unwrap_or(usual.depth),
            size: self.size.unwrap_or(usual.size),
        }
    }

    /// A global rule has a whole population to go through.
    pub(super) fn global_limits(&self, model: &Model) -> Limits {
        let limits = self.limits(model);
        Limits {
            steps: self.steps.unwrap_or(limits.steps + STEPS_PER_INSTANCE * model.len() as u64),
            ..limits
        }
    }
}

#[cfg(feature = "eval")]
impl ValidationOptions {
    /// For `express-eval`: runs a unit of a dictionary that has the model's declarations, with the
    /// budgets of a global rule.
    #[doc(hidden)]
    pub fn run(
        &self,
        model: &Model,
        unit: (&Dictionary, express_dictionary::defs::Code),
        arguments: &[Option<crate::InstanceId>],
    ) -> Result<crate::rules::Answer, crate::EvaluationError> {
        crate::rules::Answer::of(model, unit, arguments, self.global_limits(model), self.switches)
    }
}

/// A constraint that is not checked: see [`ValidationOptions::left_out`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeftOut {
    /// The pattern for its kind, such as `where-rule`.
    pub kind: &'static str,
    /// Its name.
    pub name: ConstraintName,
}

/// Gives `visit` the kind, the declaration and the label of each constraint.
fn each_constraint(dictionary: &Dictionary, visit: &mut dyn FnMut(&'static str, &str, &str)) {
    let defs = dictionary.defs();
    for def in &defs.entities {
        visit(STRUCTURE, &def.name, "");
        for attribute in &def.attributes {
            let is_inverse = matches!(attribute.kind, AttributeKind::Inverse(_));
            visit(if is_inverse { INVERSE } else { STRUCTURE }, &def.name, &attribute.name);
        }
        for rule in &def.unique_rules {
            visit(UNIQUE_RULE, &def.name, &rule.label);
        }
        for rule in &def.where_rules {
            visit(WHERE_RULE, &def.name, &rule.label);
        }
    }
    for def in defs.subtype_constraints.iter().filter(|def| !def.name.is_empty()) {
        visit(STRUCTURE, &dictionary.entity_def(def.entity).name, &def.name);
    }
    for def in &defs.types {
        for rule in &def.where_rules {
            visit(WHERE_RULE, &def.name, &rule.label);
        }
    }
    for def in &defs.global_rules {
        for rule in &def.where_rules {
            visit(GLOBAL_RULE, &def.name, &rule.label);
        }
    }
}

fn picks(pattern: &str, declaration: &str, label: &str) -> bool {
    match pattern.split_once('.') {
        Some((first, second)) => {
            fits(first, declaration) && !label.is_empty() && fits(second, label)
        }
        None => fits(pattern, declaration),
    }
}

/// Whether `name` is `pattern` with any text in the place of each `*`.
fn fits(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else {
        return pattern.eq_ignore_ascii_case(name);
    };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let name = name.to_ascii_lowercase();
    let inner = name.strip_prefix(start).and_then(|name| name.strip_suffix(end));
    inner
        .and_then(|inner| {
            middle.split('*').try_fold(inner, |left, part| Some(left.split_once(part)?.1))
        })
        .is_some()
}

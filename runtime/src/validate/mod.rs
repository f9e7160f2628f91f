//! Validation: checks a model against its dictionary and reports every fault in one run.
//!
//! The structural pass needs no expression evaluated. It goes over instances in parallel, and asks
//! an [`Evaluator`] for the little that does. It also says which values are faulty, so that rules
//! which read them need not be reported as well. The pass over constraints follows.

mod checker;
mod clock;
mod combination;
mod computed;
mod constraints;
mod describe;
mod doubts;
mod duplicates;
mod envelope;
mod global;
mod header;
mod level;
mod local;
mod options;
mod record;
mod repeats;
mod selects;
mod structure;
mod time_stamp;
mod unique;
mod value;

use std::ops::Range;

use checker::{Checker, Validation};
use express_dictionary::defs::{Code, ConstantDef, Type};
use express_host::codes::data::EXTERNAL_VALUE;
use express_host::codes::rule::{NOT_EVALUATED, UNMATCHED_PATTERN, WHERE_RULE};
use express_host::threads;
use options::STRUCTURE;
pub use options::{LeftOut, ValidationOptions};
use structure::Structure;

use crate::rules::{Doubt, Firings, Optimisation};
use crate::{
    AttributeId, ConstraintName, Finding, Instance, InstanceId, Model, Report, TypeId, ValueRef,
};

/// What the structural pass asks of a rule engine. Each batch has one of its own.
pub(crate) trait Evaluator<'m> {
    /// A computed bound or width, with `instance` as `SELF`: `None` for `?`, or why it is unknown.
    fn bound(&mut self, code: Code, instance: Instance<'m>) -> Result<Option<i64>, String>;

    /// Checks the WHERE rules that `ty` itself declares on a sound value within an attribute.
    fn type_rules(
        &mut self,
        _ty: TypeId,
        _value: ValueRef<'m>,
        _holder: (Instance<'m>, AttributeId),
        _findings: &mut Vec<Finding>,
    ) {
    }

    /// Checks the value of a constant that a file names for a `ty`, and says whether it is sound.
    fn constant(
        &mut self,
        _def: &'m ConstantDef,
        _ty: &Type,
        _holder: (Instance<'m>, AttributeId),
        _findings: &mut Vec<Finding>,
    ) -> bool {
        true
    }
}

/// The evaluator of a pass that leaves expressions alone: computed bounds are taken as open.
pub(crate) struct NoExpressions;

impl Evaluator<'_> for NoExpressions {
    fn bound(&mut self, _: Code, _: Instance<'_>) -> Result<Option<i64>, String> {
        Ok(None)
    }
}

/// What a piece of the pass over constraints found.
#[derive(Default)]
struct Found {
    findings: Vec<Finding>,
    /// The constraints that failed after reading a faulty value, each with that value.
    withheld: Vec<(Doubt, ConstraintName)>,
    firings: Firings,
}

const BATCHES: usize = 16;
const SMALLEST_BATCH: usize = 2048;

/// The runs of records that a thread takes at a time. There are few, whatever the model's size,
/// because each works out afresh what its instances share.
fn batches(model: &Model) -> impl ExactSizeIterator<Item = Range<usize>> + Send + use<> {
    let count = model.records.len();
    let size = count.div_ceil(BATCHES).max(SMALLEST_BATCH);
    (0..count).step_by(size).map(move |start| start..count.min(start + size))
}

impl Model {
    /// Checks the whole model against the constraints of its schema. For a model that was read
    /// from a file, the report starts with the faults of the file's text and header.
    pub fn validate(&self) -> Report {
        self.validate_with(&ValidationOptions::new())
    }

    /// Like [`Model::validate`], for a choice of constraints or with other budgets.
    pub fn validate_with(&self, options: &ValidationOptions) -> Report {
        let (report, _) = self.validate_counting(options);
        report
    }

    /// The same, with how often each of [`Optimisation::ALL`] has saved work, for the engine's tests.
    #[doc(hidden)]
    pub fn validate_counting(&self, options: &ValidationOptions) -> (Report, Vec<u64>) {
        let (report, firings) = threads::on_large_stack(|| self.check_all(options));
        (report, Optimisation::ALL.iter().map(|&each| firings.of(each)).collect())
    }

    fn check_all(&self, options: &ValidationOptions) -> (Report, Firings) {
        let (validation, limits) = (Validation::new(self, options), options.limits(self));
        let structure =
            Structure::of_model(self, &|| Box::new(Checker::new(&validation, None, limits)));
        let malformed = self
            .instances()
            .filter(|&instance| !instance.is_well_formed() && !record::is_user_defined(instance));
        let doubts = doubts::gather(&structure.faulty, malformed);
        let found = constraints::of_model(&validation, &doubts);
        let firings = found.firings;
        (self.report(self.file_findings(), structure, found, &validation), firings)
    }

    /// Checks one instance against all but the global rules. The report is empty if the model has
    /// no instance with this id.
    ///
    /// A `UNIQUE` rule goes through all instances of its entity, so to check many instances, use
    /// [`Model::validate`].
    pub fn validate_instance(&self, id: InstanceId) -> Report {
        self.validate_instance_with(id, &ValidationOptions::new())
    }

    /// Like [`Model::validate_instance`], for a choice of constraints or with other budgets.
    pub fn validate_instance_with(&self, id: InstanceId, options: &ValidationOptions) -> Report {
        let Some(instance) = self.get(id) else { return Report::default() };
        threads::on_large_stack(|| self.check_instance(instance, options))
    }

    fn check_instance(&self, instance: Instance<'_>, options: &ValidationOptions) -> Report {
        let of_text =
            self.read_findings().filter(|finding| finding.id == Some(instance.id())).cloned();
        let validation = Validation::new(self, options);
        let checker = Checker::new(&validation, None, options.limits(self));
        let structure = Structure::of_instance(instance, checker);
        let doubts = doubts::gather(&structure.faulty, std::iter::empty());
        let found = constraints::of_instance(instance, &validation, &doubts);
        self.report(of_text.collect(), structure, found, &validation)
    }

    fn report(
        &self,
        mut findings: Vec<Finding>,
        structure: Structure,
        found: Found,
        Validation { options, ledger, .. }: &Validation<'_>,
    ) -> Report {
        let is_picked = |finding: &Finding| {
            let name = finding.constraint_name.as_ref();
            let (declaration, label) = name.map_or(("", ""), |it| (&it.declaration, &it.label));
            // The rules of types were picked before they ran.
            let is_rule = finding.code == WHERE_RULE
                || finding.code == NOT_EVALUATED && finding.rule.is_some();
            is_rule
                || finding.code == EXTERNAL_VALUE
                || options.admits(STRUCTURE, declaration, label)
        };
        findings.extend(structure.findings.into_iter().filter(is_picked));
        doubts::account(self, found.withheld, &mut findings);
        findings.extend(found.findings);
        for pattern in options.unmatched(self.dictionary()) {
            let message = format!("the pattern `{pattern}` picks no constraint of the schema");
            findings.push(Finding::warning(UNMATCHED_PATTERN, message));
        }
        let mut report = Report::new(findings);
        report.timings.extend(ledger.iter().flat_map(|ledger| ledger.timings()));
        report
    }

    /// Checks only what needs no expression evaluated: the file's text and header, entities and
    /// their combinations, attribute types, fixed bounds and references.
    pub fn validate_structure(&self) -> Report {
        threads::on_large_stack(|| {
            let mut findings = self.file_findings();
            findings.extend(Structure::of_model(self, &|| Box::new(NoExpressions)).findings);
            Report::new(findings)
        })
    }

    fn file_findings(&self) -> Vec<Finding> {
        let of_envelope = [header::check(self), level::check(self), envelope::check(self)];
        let mut findings: Vec<_> = self.read_findings().cloned().collect();
        for mut more in of_envelope {
            findings.append(&mut more);
        }
        findings.extend(doubts::cut_short(self));
        findings
    }
}

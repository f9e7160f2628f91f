//! Runs one rule at a time, and turns its outcome into a finding.
//!
//! Each piece of a validation has a checker of its own, and the pieces depend on the model alone.
//! So caches and budgets, and with them the findings, are the same on any number of threads.

use std::sync::Arc;

use express_dictionary::Tables;
use express_dictionary::defs::{Bound, Code, ConstantDef, Type, WhereDef};
use express_host::codes::rule::WHERE_RULE;
use express_host::wording::shortened;
use rustc_hash::FxHashMap;

use super::clock::{Clock, Ledger};
use super::describe::with_entity;
use super::options::ValidationOptions;
use super::{Evaluator, Found};
use crate::rules::{Doubts, Limits, Machine, Source, Stop, Value, Watch, machine_with};
use crate::{AttributeId, ConstraintName, Finding, Instance, Logical, Model, TypeId, ValueRef};

/// The most values that explain one violation, and the most characters of the text of each.
const NOTES: usize = 10;
const QUOTED: usize = 70;
/// A rule's steps shrink each time that it uses up a budget, but not below this.
const FEWEST_STEPS: u64 = 10_000;
/// They shrink to a quarter: by this many bits.
const SHRINK_BITS: u32 = 2;

/// What all the checkers of one validation share.
pub(super) struct Validation<'m> {
    pub(super) model: &'m Model,
    pub(super) options: &'m ValidationOptions,
    pub(super) ledger: Option<Arc<Ledger<'m>>>,
}

impl<'m> Validation<'m> {
    pub(super) fn new(model: &'m Model, options: &'m ValidationOptions) -> Self {
        Validation { model, options, ledger: options.is_timed.then(Arc::default) }
    }
}

pub(super) struct Checker<'m> {
    pub(super) model: &'m Model,
    pub(super) options: &'m ValidationOptions,
    pub(super) machine: Machine<'m>,
    pub(super) clock: Clock<'m>,
    steps: u64,
    /// How often each rule has used up a budget.
    overruns: FxHashMap<Code, u32>,
    pub(super) found: Found,
}

impl<'m> Checker<'m> {
    pub(super) fn new(
        validation: &Validation<'m>,
        doubts: Option<&'m Doubts>,
        limits: Limits,
    ) -> Self {
        let Validation { model, options, ref ledger } = *validation;
        Checker {
            model,
            options,
            machine: machine_with(options.switches, model, doubts, limits),
            clock: Clock::new(ledger.clone()),
            steps: limits.steps,
            overruns: FxHashMap::default(),
            found: Found::default(),
        }
    }

    /// Does some work for `code` within its budget.
    #[inline]
    pub(super) fn budgeted<T>(
        &mut self,
        code: Code,
        work: impl FnOnce(&mut Machine<'m>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        // Or else a rule that never ends would take its whole budget for each instance.
        let overruns = if self.overruns.is_empty() {
            0
        } else {
            self.overruns.get(&code).copied().unwrap_or(0)
        };
        self.machine.limits.steps = self
            .steps
            .unbounded_shr(overruns.saturating_mul(SHRINK_BITS))
            .max(self.steps.min(FEWEST_STEPS));
        self.machine.reset();
        let outcome = work(&mut self.machine);
        if outcome.as_ref().is_err_and(Stop::is_budget) {
            *self.overruns.entry(code).or_default() += 1;
        }
        outcome
    }

    /// What there is to say of a WHERE rule on one value, if anything. The caller adds the place.
    #[inline]
    pub(super) fn where_rule(
        &mut self,
        declaration: &'m str,
        rule: &'m WhereDef,
        value: &Value<'m>,
        subject: impl FnOnce() -> String,
    ) -> Option<Finding> {
        self.clock.turn_to(declaration, &rule.label);
        let arguments = std::slice::from_ref(value);
        let outcome = self.budgeted(rule.code, |machine| machine.run(rule.code, arguments));
        if outcome.as_ref().is_ok_and(|value| value.truth() != Logical::False) {
            return None;
        }
        let constraint = ConstraintName::new(declaration, &rule.label);
        let finding = match outcome {
            _ if self.is_in_doubt(&constraint) => return None,
            Err(stop) => Finding::not_evaluated(constraint, stop.cause()),
            Ok(_) => {
                self.machine.watch = Some(Watch::default());
                let _ = self.budgeted(rule.code, |machine| machine.run(rule.code, arguments));
                let message = format!("`{constraint}` does not hold for {}", subject());
                let finding = Finding::error(WHERE_RULE, message).about(constraint);
                Finding { notes: self.notes(rule), ..finding }
            }
        };
        Some(Finding { rule: Some(rule.text.to_string()), ..finding })
    }

    /// Whether the last run read a faulty value. If so, that value's finding will name `constraint`.
    pub(super) fn is_in_doubt(&mut self, constraint: &ConstraintName) -> bool {
        self.found.withheld.extend(self.machine.doubt.map(|doubt| (doubt, constraint.clone())));
        self.machine.doubt.is_some()
    }

    /// For the structural pass, which does not know yet which values are faulty, so can blame none.
    fn release_withheld(&mut self, holder: Instance<'m>, findings: &mut Vec<Finding>) {
        if self.model.envelope.lacks_instances {
            self.found.withheld.clear();
        }
        for (_, constraint) in self.found.withheld.drain(..) {
            let cause = "it reads a reference that leads to no instance";
            findings.push(Finding::without_verdict(constraint, cause).on(holder));
        }
    }

    /// Ends the watch, and gives the values that the parts of a rule had.
    pub(super) fn notes(&mut self, rule: &WhereDef) -> Vec<String> {
        let mut notes: Vec<String> = Vec::new();
        for (source, value) in self.machine.watch.take().unwrap_or_default().values {
            let text = match source {
                Source::Part(range) => quoted(rule.text.get(range).unwrap_or_default()),
                Source::Variable(function, name) => format!("in {function}, {name}"),
            };
            let note = format!("{text} = {}", self.machine.show(&value));
            if notes.len() < NOTES && !notes.contains(&note) {
                notes.push(note);
            }
        }
        notes
    }

    /// Checks the rules that `ty` itself declares on a value within an attribute.
    pub(super) fn rules_of_type(
        &mut self,
        ty: TypeId,
        value: &Value<'m>,
        (holder, id): (Instance<'m>, AttributeId),
        findings: &mut Vec<Finding>,
    ) {
        let (dictionary, options) = (self.model.dictionary(), self.options);
        let (def, attribute) = (dictionary.type_def(ty), dictionary.attribute_info(id));
        for rule in
            def.where_rules.iter().filter(|rule| options.admits(WHERE_RULE, &def.name, &rule.label))
        {
            let subject = || format!("`{}` of {}", attribute.name(), with_entity(holder));
            if let Some(finding) = self.where_rule(&def.name, rule, value, subject) {
                findings.push(Finding {
                    attribute: Some(attribute.name().into()),
                    ..finding.on(holder)
                });
            }
        }
        self.clock.stop();
    }
}

/// Without the parentheses around the whole, and cut short.
fn quoted(mut text: &str) -> String {
    while let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        text = inner.trim();
    }
    shortened(text, QUOTED)
}

impl<'m> Evaluator<'m> for Checker<'m> {
    fn bound(&mut self, code: Code, instance: Instance<'m>) -> Result<Option<i64>, String> {
        let bound =
            |machine: &mut Machine<'m>| machine.bound(Bound::Computed(code), Some(instance.index));
        self.budgeted(code, bound).map_err(|stop| stop.cause().into())
    }

    fn type_rules(
        &mut self,
        ty: TypeId,
        value: ValueRef<'m>,
        holder: (Instance<'m>, AttributeId),
        findings: &mut Vec<Finding>,
    ) {
        match self.budgeted(Code::NONE, |machine| machine.stored(value, ty, holder.0.index)) {
            Ok(value) => self.rules_of_type(ty, &value, holder, findings),
            Err(stop) => {
                let name = ConstraintName::new(&self.model.dictionary().type_def(ty).name, "");
                findings.push(Finding::not_evaluated(name, stop.cause()).on(holder.0));
            }
        }
        self.release_withheld(holder.0, findings);
    }

    fn constant(
        &mut self,
        def: &'m ConstantDef,
        ty: &Type,
        holder: (Instance<'m>, AttributeId),
        findings: &mut Vec<Finding>,
    ) -> bool {
        let value = self.budgeted(def.code, |machine| machine.run(def.code, &[]));
        let is_sound = self.computed(value, ty, holder, true, findings);
        self.release_withheld(holder.0, findings);
        is_sound
    }
}

//! Tests one combination of entities against ABSTRACT, ONEOF, AND and TOTAL_OVER.
//!
//! Each operator constrains its operands by itself, whatever surrounds it (ISO 10303-11, annex B),
//! so the test is a walk over the expression and no combination is ever enumerated.

use express_dictionary::defs::{SubtypeConstraintDef, SupertypeExpr};
use express_dictionary::{Layout, Tables};
use express_host::codes::data as code;
use express_host::order;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{ConstraintName, Dictionary, EntityId, Finding};

/// A dictionary's subtype constraints, by supertype.
pub(super) struct Constraints<'d> {
    dictionary: &'d Dictionary,
    by_entity: FxHashMap<EntityId, Vec<&'d SubtypeConstraintDef>>,
}

impl<'d> Constraints<'d> {
    pub(super) fn new(dictionary: &'d Dictionary) -> Self {
        let mut by_entity: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for def in &dictionary.defs().subtype_constraints {
            by_entity.entry(def.entity).or_default().push(def);
        }
        Constraints { dictionary, by_entity }
    }

    /// What is wrong with any instance that has this layout.
    pub(super) fn check(&self, layout: &Layout) -> Vec<Finding> {
        let mut test = Test { dictionary: self.dictionary, layout, findings: Vec::new() };
        test.related();
        for &leaf in layout.leaves() {
            test.instantiable(leaf);
        }
        for def in layout.entities().iter().filter_map(|e| self.by_entity.get(e)).flatten() {
            if let Some(subtypes) = &def.total_over {
                test.total_over(def, subtypes);
            }
            if let Some(expression) = &def.expression {
                test.expression(def, expression);
            }
        }
        test.findings
    }
}

struct Test<'a> {
    dictionary: &'a Dictionary,
    layout: &'a Layout,
    findings: Vec<Finding>,
}

impl Test<'_> {
    /// The parts of a complex instance must be joined through their supertypes.
    fn related(&mut self) {
        let [first, others @ ..] = self.layout.leaves() else { return };
        let ancestry = |leaf| self.dictionary.layout(leaf).entities();
        let (mut joined, mut apart) = (FxHashSet::<EntityId>::default(), others.to_vec());
        let mut reached = vec![*first];
        while let Some(leaf) = reached.pop().filter(|_| !apart.is_empty()) {
            joined.extend(ancestry(leaf));
            let related = |leaf: &mut EntityId| ancestry(*leaf).iter().any(|e| joined.contains(e));
            reached.extend(apart.extract_if(.., related));
        }
        if let Some(&other) = apart.first() {
            let (first, other) = (self.name(*first), self.name(other));
            let message = format!("`{first}` and `{other}` are unrelated, so nothing can be both");
            self.findings.push(Finding::error(code::COMPLEX_INSTANCE, message));
        }
    }

    fn instantiable(&mut self, leaf: EntityId) {
        if self.dictionary.entity_def(leaf).is_abstract {
            let name = self.name(leaf).to_owned();
            let message = format!("`{name}` is abstract: the instance must be one of its subtypes");
            let finding = Finding::error(code::ABSTRACT, message);
            self.findings.push(finding.about(ConstraintName::new(&name, "")));
        }
    }

    fn total_over(&mut self, def: &SubtypeConstraintDef, subtypes: &[EntityId]) {
        if !subtypes.iter().any(|&subtype| self.layout.is(subtype)) {
            let names: Vec<&str> = subtypes.iter().map(|&subtype| self.name(subtype)).collect();
            let rule = format!("TOTAL_OVER ({})", names.join(", "));
            let message = format!(
                "every `{}` must be one of the subtypes of its TOTAL_OVER",
                self.name(def.entity)
            );
            self.report(code::TOTAL_OVER, def, message, rule);
        }
    }

    fn expression(&mut self, def: &SubtypeConstraintDef, expression: &SupertypeExpr) {
        let present = self.present(expression);
        let operands = match expression {
            SupertypeExpr::Entity(_) => return,
            _ if present.is_empty() => return,
            SupertypeExpr::AndOr(operands) => operands,
            SupertypeExpr::OneOf(operands) => {
                let holding: Vec<_> =
                    operands.iter().filter(|operand| self.holds(operand)).collect();
                // Operands may share entities, as in ONEOF (a AND b, a AND c): one of them that
                // accounts for all the instance's is the one chosen.
                if let Some(chosen) =
                    holding.iter().find(|operand| self.present(operand) == present)
                {
                    return self.expression(def, chosen);
                }
                let mut names: Vec<String> = holding.iter().map(|o| self.present_text(o)).collect();
                names.dedup();
                if names.len() > 1 {
                    let message = format!(
                        "an instance of `{}` cannot be both {}",
                        self.name(def.entity),
                        names.join(" and ")
                    );
                    self.report(code::ONEOF, def, message, self.text(expression));
                }
                operands
            }
            SupertypeExpr::And(operands) => {
                if let Some(missing) = operands.iter().find(|operand| !self.holds(operand)) {
                    let (entity, present) = (self.name(def.entity), self.present_text(expression));
                    let message = format!(
                        "an instance of `{entity}` that is {present} must also be `{}`",
                        self.text(missing)
                    );
                    self.report(code::AND, def, message, self.text(expression));
                }
                operands
            }
        };
        for operand in operands {
            self.expression(def, operand);
        }
    }

    /// Whether the instance belongs to the population that the expression stands for.
    fn holds(&self, expression: &SupertypeExpr) -> bool {
        match expression {
            SupertypeExpr::Entity(entity) => self.layout.is(*entity),
            SupertypeExpr::And(operands) => operands.iter().all(|operand| self.holds(operand)),
            SupertypeExpr::OneOf(any) | SupertypeExpr::AndOr(any) => {
                any.iter().any(|o| self.holds(o))
            }
        }
    }

    /// The instance's entities that the expression names, sorted.
    fn present(&self, expression: &SupertypeExpr) -> Vec<EntityId> {
        match expression {
            SupertypeExpr::Entity(entity) => {
                Vec::from_iter(self.layout.is(*entity).then_some(*entity))
            }
            SupertypeExpr::OneOf(all) | SupertypeExpr::And(all) | SupertypeExpr::AndOr(all) => {
                let mut present: Vec<_> = all.iter().flat_map(|o| self.present(o)).collect();
                order::sort(&mut present);
                present.dedup();
                present
            }
        }
    }

    fn present_text(&self, expression: &SupertypeExpr) -> String {
        let names: Vec<&str> = self.present(expression).into_iter().map(|e| self.name(e)).collect();
        format!("`{}`", names.join("+"))
    }

    fn text(&self, expression: &SupertypeExpr) -> String {
        let join = |operands: &[SupertypeExpr], separator| {
            let texts = operands.iter().map(|operand| match operand {
                SupertypeExpr::AndOr(_) => format!("({})", self.text(operand)),
                _ => self.text(operand),
            });
            texts.collect::<Vec<_>>().join(separator)
        };
        match expression {
            SupertypeExpr::Entity(entity) => self.name(*entity).into(),
            SupertypeExpr::OneOf(none) if none.is_empty() => "a subtype outside this schema".into(),
            SupertypeExpr::OneOf(operands) => format!("ONEOF ({})", join(operands, ", ")),
            SupertypeExpr::And(operands) => join(operands, " AND "),
            SupertypeExpr::AndOr(operands) => join(operands, " ANDOR "),
        }
    }

    fn name(&self, entity: EntityId) -> &str {
        &self.dictionary.entity_def(entity).name
    }

    fn report(
        &mut self,
        code: &'static str,
        def: &SubtypeConstraintDef,
        message: String,
        rule: String,
    ) {
        let constraint = ConstraintName::new(self.name(def.entity), &def.name);
        // Long forms often keep the same two subtypes apart in several clauses.
        if self.findings.iter().any(|earlier| earlier.message == message) {
            return;
        }
        let finding = Finding::error(code, message);
        self.findings.push(Finding { rule: Some(rule), ..finding.about(constraint) });
    }
}

//! What a page declares, against what its path does: inputs, reference parameters and constraints.

use std::sync::Arc;

use express_dictionary::defs::Type;
use express_parser::{Diagnostic, Source};

use super::path::PathCompiler;
use super::signature::unknown_entity;
use super::{Compiled, offering};
use crate::program::{Operand, Unique};
use crate::syntax::{Constraint, Name};
use crate::{code, limits};

impl Compiled<'_> {
    /// The position of a template's reference parameter, which `source` names.
    pub(crate) fn reference(
        &self,
        template: usize,
        name: &Name,
        source: &Arc<Source>,
        findings: &mut Vec<Diagnostic>,
    ) -> Option<usize> {
        let position = self.signatures[template].reference_names.get(&name.key()).copied();
        if position.is_none() {
            let page = self.page(template);
            let message = format!("`{}` has no reference parameter `{name}`", page.name);
            let error = Diagnostic::error(code::UNDEFINED_REFERENCE, source, name.span, message);
            let names = page.references.iter().map(|reference| &reference.name);
            findings.push(offering(error, name, "reference parameters", names));
        }
        position
    }
}

impl PathCompiler<'_> {
    pub(super) fn check_inputs_used(&mut self) {
        for (position, input) in self.page.inputs.iter().enumerate() {
            if !self.is_used[position]
                && self.signature.input_names.get(&input.name.key()) == Some(&position)
            {
                let message = format!("the path never uses `{}`", input.name);
                self.findings.push(Diagnostic::warning(
                    code::UNUSED_PARAMETER,
                    &self.page.source,
                    input.name.span,
                    message,
                ));
            }
        }
    }

    /// What the path has bound each reference parameter to.
    pub(super) fn references(&mut self) -> Vec<Option<Operand>> {
        let mut operands = Vec::new();
        for (reference, ty) in self.page.references.iter().zip(&self.signature.references) {
            let name = &reference.name;
            let bound = self.bound.get(&name.key()).cloned();
            match &bound {
                None => {
                    let message = format!("the path never binds the reference parameter `{name}`");
                    let error = self.page.error(code::UNDEFINED_REFERENCE, name.span, message);
                    self.findings.push(error.with_help(format!("add `%^{name} = …%` to the path")));
                }
                Some((value, span)) => {
                    if let Some(why) = value.as_ref().and_then(|value| self.misfit(value, ty)) {
                        let error = self.page.error(
                            code::TYPE_MISMATCH,
                            *span,
                            format!("`^{name}` cannot be bound to this: {why}"),
                        );
                        self.findings.push(error.with_related(
                            &self.page.source,
                            name.span,
                            "declared here",
                        ));
                    }
                }
            }
            operands.push(bound.and_then(|(value, _)| Some(value?.operand)));
        }
        operands
    }

    pub(super) fn constraints(&mut self) -> Vec<Unique> {
        if let Some(extra) = self.page.constraints.get(limits::CONSTRAINTS) {
            let message =
                format!("a template has at most {} uniqueness constraints", limits::CONSTRAINTS);
            self.report(code::LIMIT, extra.reference.span, message);
        }
        self.page.constraints.iter().filter_map(|constraint| self.constraint(constraint)).collect()
    }

    fn constraint(&mut self, constraint: &Constraint) -> Option<Unique> {
        let mut inputs: Vec<_> =
            constraint.parameters.iter().filter_map(|name| self.input(name)).collect();
        inputs.sort_unstable();
        inputs.dedup();
        let name = &constraint.reference;
        let Some((subject, _)) = self.bound.get(&name.key()).cloned() else {
            if !self.signature.reference_names.contains_key(&name.key()) {
                let error = self.page.error(
                    code::UNDEFINED_REFERENCE,
                    name.span,
                    format!("the path never binds `^{name}`"),
                );
                let names = self.page.references.iter().map(|reference| &reference.name);
                self.findings.push(offering(error, name, "reference parameters", names));
            }
            return None;
        };
        let subject = subject?;
        if matches!(subject.operand, Operand::Literal(_) | Operand::Input(_)) {
            let message =
                format!("`^{name}` is no instance that the path makes, so it cannot be unique");
            self.report(code::TYPE_MISMATCH, name.span, message);
        } else if let Some(entity) = &constraint.entity {
            match self.types.dictionary.entity(&entity.text) {
                None => self.findings.push(unknown_entity(self.page, entity, self.types)),
                Some(found) if self.misfit(&subject, &Type::Entity(found.id())).is_some() => {
                    let message = format!(
                        "the constraint is on `{entity}`, but `^{name}` is `{}`",
                        self.types.text(&subject.ty)
                    );
                    self.report(code::TYPE_MISMATCH, entity.span, message);
                }
                Some(_) => {}
            }
        }
        Some(Unique { subject: subject.operand, inputs })
    }
}

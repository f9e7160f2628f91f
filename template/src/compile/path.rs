//! An instantiation path to steps. A name that was reported stands for an unknown value, which fits
//! anywhere, so one fault gives one message.

use express_dictionary::Tables;
use express_dictionary::defs::Type;
use express_parser::{Diagnostic, Span};
use express_runtime::{AttributeId, EntityId};
use rustc_hash::FxHashMap;

use super::Compiled;
use super::arguments::literal_fault;
use super::signature::unknown_entity;
use crate::code;
use crate::program::{Operand, Program, Signature, Step};
use crate::syntax::{Call, Name, Page, Statement, Term, TermKind};
use crate::types::{Types, is_placeholder, size_fault};

/// An operand, and what is known of its value.
#[derive(Clone)]
pub(super) struct Typed {
    pub(super) operand: Operand,
    pub(super) ty: Type,
}

/// An instance that the path makes.
struct Created {
    entity: EntityId,
    span: Span,
    /// For each slot that is assigned: how many values are certain, and whether there may be more.
    counts: FxHashMap<usize, (usize, bool)>,
    /// Whether an assignment to it was reported, which may be the one that seems to be missing.
    is_damaged: bool,
}

pub(super) struct PathCompiler<'a> {
    pub(super) compiled: &'a Compiled<'a>,
    pub(super) page: &'a Page,
    pub(super) signature: &'a Signature,
    pub(super) types: Types<'a>,
    pub(super) findings: &'a mut Vec<Diagnostic>,
    steps: Vec<Step>,
    created: Vec<Created>,
    /// By lower-case name: the last instance of each entity, what each reference is bound to, and
    /// the last call of each template. `None` for one that was reported.
    pub(super) instances: FxHashMap<String, Option<Typed>>,
    pub(super) bound: FxHashMap<String, (Option<Typed>, Span)>,
    pub(super) calls: FxHashMap<String, Option<(usize, usize)>>,
    call_count: usize,
    assigned: FxHashMap<(Operand, AttributeId), Span>,
    pub(super) is_used: Vec<bool>,
}

pub(super) fn compile(
    compiled: &Compiled<'_>,
    template: usize,
    findings: &mut Vec<Diagnostic>,
) -> Program {
    let page = compiled.page(template);
    // What a statement that could not be read would have made or set is not known.
    if !page.faults.is_empty() {
        return Program::default();
    }
    let mut compiler = PathCompiler {
        compiled,
        page,
        signature: &compiled.signatures[template],
        types: compiled.types(),
        findings,
        steps: Vec::new(),
        created: Vec::new(),
        instances: FxHashMap::default(),
        bound: FxHashMap::default(),
        calls: FxHashMap::default(),
        call_count: 0,
        assigned: FxHashMap::default(),
        is_used: vec![false; page.inputs.len()],
    };
    for statement in &page.path {
        match statement {
            Statement::Create(entity) => compiler.create(entity),
            Statement::Bind(name, value) => {
                let bound = compiler.operand(value);
                compiler.bound.insert(name.key(), (bound, value.span));
            }
            Statement::Assign { target, attribute, value } => {
                compiler.assign(target, attribute, value)
            }
            Statement::Call(call) => compiler.call(call),
        }
    }
    compiler.check_complete();
    compiler.check_inputs_used();
    let (references, constraints) = (compiler.references(), compiler.constraints());
    Program { steps: compiler.steps, references, constraints }
}

impl PathCompiler<'_> {
    pub(super) fn report(&mut self, code: &'static str, at: Span, message: String) {
        self.findings.push(self.page.error(code, at, message));
    }

    fn create(&mut self, name: &Name) {
        let Some(entity) = self.types.dictionary.entity(&name.text) else {
            let error = unknown_entity(self.page, name, self.types);
            // The lines that follow may spell it right.
            let meant = error.help.iter().filter_map(|help| help.split('`').nth(1));
            self.instances.extend(meant.map(|meant| (meant.to_ascii_lowercase(), None)));
            self.instances.insert(name.key(), None);
            return self.findings.push(error);
        };
        if entity.is_abstract() {
            self.report(
                code::ABSTRACT,
                name.span,
                format!("`{name}` is abstract: make one of its subtypes"),
            );
        }
        let typed =
            Typed { operand: Operand::Created(self.created.len()), ty: Type::Entity(entity.id()) };
        self.instances.insert(name.key(), Some(typed));
        let counts = FxHashMap::default();
        self.created.push(Created {
            entity: entity.id(),
            span: name.span,
            counts,
            is_damaged: false,
        });
        self.steps.push(Step::Create(entity.id(), name.span));
    }

    /// The instance that an assignment changes, its entity, and the attribute's slot in that.
    fn slot(&mut self, target: &Term, name: &Name) -> Option<(Operand, EntityId, usize)> {
        // Published templates leave out the line that makes an instance, where its use implies it.
        if let TermKind::Entity(entity) = &target.kind
            && !self.instances.contains_key(&entity.key())
            && self.types.dictionary.entity(&entity.text).is_some()
        {
            let message = format!("the path has made no `{entity}` yet, so one is made here");
            let mut warning = self.page.error(code::UNDEFINED_REFERENCE, entity.span, message);
            warning.severity = express_parser::Severity::Warning;
            self.findings
                .push(warning.with_help(format!("say so, with a line `{entity}` before this")));
            self.create(entity);
        }
        let (dictionary, found) = (self.types.dictionary, self.operand(target)?);
        let entity = match (&found.operand, &found.ty) {
            (Operand::Created(_) | Operand::Result { .. }, &Type::Entity(entity)) => entity,
            (Operand::Result { .. }, Type::Generic) => return None,
            _ => {
                let message =
                    "only an entity that the path or one of its calls made can be changed";
                self.report(code::NOT_ASSIGNABLE, target.span, message.to_owned());
                return None;
            }
        };
        let (layout, owner) = (dictionary.layout(entity), &dictionary.entity_def(entity).name);
        let Ok(attribute) = layout.find(dictionary, &name.text) else {
            let names =
                layout.slots().iter().map(|slot| &*dictionary.attribute_def(slot.latest()).name);
            let error = self.page.error(
                code::UNKNOWN_ATTRIBUTE,
                name.span,
                format!("`{owner}` has no attribute `{name}`"),
            );
            let error = error.with_suggestion(&name.text, names);
            if let Operand::Created(nth) = found.operand {
                self.created[nth].is_damaged |= error.help.is_some();
            }
            self.findings.push(error);
            return None;
        };
        let slot = layout
            .slot_of(dictionary, attribute)
            .filter(|&slot| layout.slots()[slot].derived.is_none());
        if slot.is_none() {
            self.report(
                code::NOT_ASSIGNABLE,
                name.span,
                format!("`{owner}.{name}` is computed, and cannot be set"),
            );
        }
        Some((found.operand, entity, slot?))
    }

    fn assign(&mut self, target: &Term, name: &Name, term: &Term) {
        let types = self.types;
        let Some((subject, entity, position)) = self.slot(target, name) else {
            if !matches!(term.kind, TermKind::Entity(_)) {
                self.operand(term);
            }
            return;
        };
        let slot = &types.dictionary.layout(entity).slots()[position];
        let (ty, attribute) = (types.slot_type(slot), slot.origin());
        let value = self.operand_for(term, Some(types.element(ty)));
        let earlier = self.assigned.insert((subject.clone(), attribute), name.span);
        if let (Some(earlier), None) = (earlier, types.aggregate(ty)) {
            let message = format!(
                "`{}` is set again, and only the last value counts",
                types.slot_name(entity, slot)
            );
            let warning = Diagnostic::warning(
                code::REPEATED_ASSIGNMENT,
                &self.page.source,
                name.span,
                message,
            );
            self.findings.push(warning.with_related(&self.page.source, earlier, "set here too"));
        }
        if let Operand::Created(nth) = subject {
            let (count, is_open) = self.created[nth].counts.entry(position).or_default();
            match value.as_ref().map(|value| &value.operand) {
                Some(Operand::Literal(text))
                    if is_placeholder(text) && !types.is_string(types.element(ty)) => {}
                Some(Operand::Literal(_) | Operand::Created(_))
                    if types.aggregate(ty).is_some() =>
                {
                    *count += 1
                }
                _ => *is_open = true,
            }
        }
        let Some(value) = value else { return };
        if let Some(why) = self.misfit(&value, types.element(ty)) {
            let message =
                format!("`{}` cannot take this value: {why}", types.slot_name(entity, slot));
            self.report(code::TYPE_MISMATCH, term.span, message);
        }
        self.steps.push(Step::Assign {
            target: subject,
            attribute,
            value: value.operand,
            span: target.span.to(term.span),
        });
    }

    fn call(&mut self, call: &Call) {
        let (compiled, source) = (self.compiled, &self.page.source);
        let template = compiled.resolve(&call.template, source, self.findings);
        let matched =
            template.map(|template| compiled.arguments(template, call, source, self.findings));
        let positions: FxHashMap<_, _> =
            matched.into_iter().flatten().map(|(at, term)| (term.span, at)).collect();
        let mut arguments = Vec::new();
        for (_, term) in &call.arguments {
            let parameter = template.zip(positions.get(&term.span).copied());
            let input = parameter
                .map(|(template, position)| &compiled.signatures[template].inputs[position]);
            let value = self.operand_for(term, input.map(|input| &input.ty));
            let (Some(parameter), Some(input), Some(value)) = (parameter, input, value) else {
                continue;
            };
            let fault = match &value.operand {
                Operand::Literal(text) => literal_fault(text, input, self.types),
                _ => self.misfit(&value, &input.ty),
            };
            self.findings
                .extend(fault.map(|why| compiled.unfit_argument(parameter, source, term, &why)));
            arguments.push((parameter.1, value.operand));
        }
        self.calls
            .insert(call.template.key(), template.map(|template| (template, self.call_count)));
        if let Some(template) = template {
            self.call_count += 1;
            self.steps.push(Step::Call { template, arguments, span: call.template.span });
        }
    }

    /// Reports the attributes that are left without a value, or with too few or too many.
    fn check_complete(&mut self) {
        let types = self.types;
        for created in std::mem::take(&mut self.created) {
            for (position, slot) in
                types.dictionary.layout(created.entity).slots().iter().enumerate()
            {
                let (name, (least, most)) =
                    (types.slot_name(created.entity, slot), types.bounds(types.slot_type(slot)));
                match created.counts.get(&position).copied().unwrap_or_default() {
                    (0, false) if types.may_be_left(slot) || created.is_damaged => {}
                    (0, false) => {
                        self.report(
                            code::MISSING_VALUE,
                            created.span,
                            format!("the path leaves `{name}` unset, but it is mandatory"),
                        );
                    }
                    (count, is_open) => {
                        if let Some(message) =
                            size_fault(&name, count, (if is_open { 0 } else { least }, most))
                        {
                            self.report(code::AGGREGATE_SIZE, created.span, message);
                        }
                    }
                }
            }
        }
    }
}

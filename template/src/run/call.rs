//! One call from outside: its arguments are read, and then it is planned and stored.

use std::sync::Arc;

use express_dictionary::defs::Type;
use express_parser::{Diagnostic, Source, Span};
use express_runtime::InstanceId;

use super::plan::{Datum, Plan, Thing, describe};
use super::{Expansion, Runner};
use crate::compile::arguments::{instance_list, literal_fault};
use crate::syntax::{Call, Term, TermKind};
use crate::{code, limits};

impl Runner<'_> {
    /// Runs a call. If it fails only because an earlier one did, nothing is reported.
    pub(super) fn perform(
        &mut self,
        call: &Call,
        source: &Arc<Source>,
        findings: &mut Vec<Diagnostic>,
    ) -> Option<Expansion> {
        let Some(template) = self.compiled.resolve(&call.template, source, findings) else {
            self.forget_results();
            return None;
        };
        let Some(plan) = self.plan(template, call, source, findings) else {
            self.results.insert(template, None);
            return None;
        };
        let stored = self.store.store(&plan, &self.compiled);
        let origin = |&id| (id, (Arc::clone(source), call.template.span.start));
        self.origins.extend(stored.created.iter().map(origin));
        let names =
            self.compiled.page(template).references.iter().map(|each| each.name.text.clone());
        let references = names.zip(&stored.references).filter_map(|(name, value)| match value {
            Datum::Things(things) => Some((name, things.first()?.existing()?)),
            _ => None,
        });
        let references = references.collect();
        let warning = |message| {
            Diagnostic::warning(code::REUSE_CONFLICT, source, call.template.span, message)
        };
        self.results.insert(template, Some(stored.references));
        Some(Expansion {
            created: stored.created,
            warnings: stored.conflicts.into_iter().map(warning).collect(),
            references,
        })
    }

    /// After a call of who knows which template, no `$template.reference` may mean an older one.
    pub(super) fn forget_results(&mut self) {
        for result in self.results.values_mut() {
            *result = None;
        }
    }

    fn plan(
        &mut self,
        template: usize,
        call: &Call,
        source: &Arc<Source>,
        findings: &mut Vec<Diagnostic>,
    ) -> Option<Plan> {
        if !self.compiled.is_runnable[template] {
            self.report_faulty(template, call, source, findings);
            return None;
        }
        let before = findings.len();
        let terms = self.compiled.arguments(template, call, source, findings);
        let values: Vec<_> = (terms.iter())
            .filter_map(|&(position, term)| {
                Some((position, self.argument((template, position), term, source, findings)?))
            })
            .collect();
        if findings.len() > before || values.len() < terms.len() {
            return None;
        }
        let plan = Plan::new(&self.compiled, self.store.model, template, values);
        plan.map_err(|fault| {
            let blamed = terms.iter().find(|(position, _)| Some(*position) == fault.input);
            let at = blamed.map_or(call.template.span, |(_, term)| term.span);
            let error = Diagnostic::error(fault.code, source, at, fault.message);
            let (page, span) = (self.compiled.page(fault.place.0), fault.place.1);
            findings.push(error.with_related(&page.source, span, format!("in `{}`", page.name)));
        })
        .ok()
    }

    fn report_faulty(
        &mut self,
        template: usize,
        call: &Call,
        source: &Arc<Source>,
        findings: &mut Vec<Diagnostic>,
    ) {
        let mut reached = self.compiled.reach(template, &mut self.is_reported);
        reached.sort_unstable();
        let faults = reached.into_iter().flat_map(|each| &self.compiled.findings[each]);
        findings.extend(faults.filter(|each| each.is_error()).cloned());
        let message =
            format!("`{}` cannot run: it, or a template that it calls, has errors", call.template);
        findings.push(Diagnostic::error(
            code::FAULTY_TEMPLATE,
            source,
            call.template.span,
            message,
        ));
    }

    fn argument(
        &self,
        parameter: (usize, usize),
        term: &Term,
        source: &Arc<Source>,
        findings: &mut Vec<Diagnostic>,
    ) -> Option<Datum> {
        let (input, types) =
            (&self.compiled.signatures[parameter.0].inputs[parameter.1], self.compiled.types());
        let value = self.value(term, &input.ty, source, findings)?;
        let fault = match &value {
            Datum::Absent => None,
            Datum::Text(text) => literal_fault(text, input, types),
            Datum::Things(things) => things.iter().find_map(|thing| {
                let instance = self.model().get(thing.existing()?)?;
                (!types.admits_instance(&input.ty, instance)).then(|| {
                    format!("expected `{}`, found {}", types.text(&input.ty), describe(instance))
                })
            }),
        };
        let Some(why) = fault else { return Some(value) };
        findings.push(self.compiled.unfit_argument(parameter, source, term, &why));
        None
    }

    /// The value in `%^name = value%`.
    pub(super) fn binding(
        &self,
        term: &Term,
        source: &Arc<Source>,
        findings: &mut Vec<Diagnostic>,
    ) -> Option<Datum> {
        self.value(term, &Type::GenericEntity, source, findings)
    }

    fn value(
        &self,
        term: &Term,
        ty: &Type,
        source: &Arc<Source>,
        findings: &mut Vec<Diagnostic>,
    ) -> Option<Datum> {
        let mut undefined = |code, message: String| {
            findings.push(Diagnostic::error(code, source, term.span, message));
            None
        };
        match &term.kind {
            TermKind::Literal(text) => match instance_list(text, ty, self.compiled.types()) {
                Some(items) => self.instances(items, term.span, source, findings),
                None => Some(Datum::Text(text.as_str().into())),
            },
            TermKind::Entity(word) => {
                undefined(code::SYNTAX, format!("a value is quoted: write `'{word}'`"))
            }
            TermKind::Parameter(name) => undefined(
                code::UNDEFINED_PARAMETER,
                format!("a file of calls has no input parameter `{name}`"),
            ),
            TermKind::Reference(name) => match self.bound.get(&name.key()) {
                Some(value) => value.clone(),
                None => {
                    undefined(code::UNDEFINED_REFERENCE, format!("no earlier line binds `^{name}`"))
                }
            },
            TermKind::Result(name, reference) => {
                let template = self.compiled.resolve(name, source, findings)?;
                let position = self.compiled.reference(template, reference, source, findings)?;
                let Some(result) = self.results.get(&template) else {
                    let message = format!("no earlier line calls `{name}`");
                    findings.push(Diagnostic::error(
                        code::UNDEFINED_REFERENCE,
                        source,
                        term.span,
                        message,
                    ));
                    return None;
                };
                result.as_ref()?.get(position).cloned()
            }
        }
    }

    /// The instances of a list whose items are `#1`, `^name` or `$template.reference`.
    fn instances<'t>(
        &self,
        items: impl Iterator<Item = &'t str>,
        span: Span,
        source: &Arc<Source>,
        findings: &mut Vec<Diagnostic>,
    ) -> Option<Datum> {
        let mut things = Vec::new();
        for item in items {
            let Some(term) = Term::quoted(item, span) else {
                let found = self
                    .numbered(item)
                    .map_err(|(code, message)| Diagnostic::error(code, source, span, message));
                things.push(Thing::Existing(found.map_err(|error| findings.push(error)).ok()?));
                continue;
            };
            let fault = match self.binding(&term, source, findings)? {
                Datum::Things(more) if things.len() + more.len() > limits::VALUES => {
                    (code::LIMIT, format!("a list has at most {} instances", limits::VALUES))
                }
                Datum::Text(_) => {
                    (code::TYPE_MISMATCH, format!("`{item}` is text, and no instance"))
                }
                Datum::Things(more) => {
                    things.extend_from_slice(&more);
                    continue;
                }
                Datum::Absent => continue,
            };
            findings.push(Diagnostic::error(fault.0, source, span, fault.1));
            return None;
        }
        Some(if things.is_empty() { Datum::Absent } else { Datum::Things(things.into()) })
    }

    fn numbered(&self, item: &str) -> Result<InstanceId, (&'static str, String)> {
        let number = item.strip_prefix('#').and_then(|digits| digits.parse().ok());
        match number.and_then(|number| self.model().by_name(number)) {
            Some(instance) => Ok(instance.id()),
            None if number.is_some() || item == "#?" => {
                Err((code::DANGLING, format!("the model has no instance {item}")))
            }
            None => Err((
                code::SYNTAX,
                format!(
                    "expected `#1`, `^name` or `$template.reference` in this list, found `{item}`"
                ),
            )),
        }
    }
}

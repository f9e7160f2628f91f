//! A call against its template's signature: the same in a path, in an example and in a file of calls.

use std::sync::Arc;

use express_dictionary::defs::Type;
use express_parser::{Diagnostic, Source};
use rustc_hash::FxHashMap;

use super::{CANDIDATES, Compiled, near, offering};
use crate::code;
use crate::program::Input;
use crate::syntax::{Call, Name, Page, Term, TermKind};
use crate::types::{Types, is_placeholder, listed};

impl Compiled<'_> {
    pub(crate) fn resolve(
        &self,
        name: &Name,
        source: &Arc<Source>,
        findings: &mut Vec<Diagnostic>,
    ) -> Option<usize> {
        let found = self.find(name);
        if found.is_none() {
            let error = Diagnostic::error(
                code::UNKNOWN_TEMPLATE,
                source,
                name.span,
                format!("there is no template `{name}`"),
            );
            let names = self
                .templates
                .pages
                .iter()
                .take(CANDIDATES)
                .map(|(page, _)| page.name.text.as_str());
            findings.push(error.with_suggestion(&name.text, names));
        }
        found
    }

    /// The arguments of a call, each with the position of its parameter. Those that have none, and
    /// those that are missing, are reported.
    pub(crate) fn arguments<'c>(
        &self,
        template: usize,
        call: &'c Call,
        source: &Arc<Source>,
        findings: &mut Vec<Diagnostic>,
    ) -> Vec<(usize, &'c Term)> {
        let (page, signature) = (self.page(template), &self.signatures[template]);
        let (mut given, mut matched, mut unknown) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (name, value) in &call.arguments {
            let Some(&position) = signature.input_names.get(&name.key()) else {
                unknown.push(name);
                continue;
            };
            match given.insert(position, name.span) {
                None => matched.push((position, value)),
                Some(first) => {
                    let error = Diagnostic::error(
                        code::DUPLICATE,
                        source,
                        name.span,
                        format!("`{name}` is given twice"),
                    );
                    findings.push(error.with_related(source, first, "given here too"));
                }
            }
        }
        let all = page.inputs.iter().map(|input| &input.name);
        for name in unknown {
            let message = format!("`{}` has no parameter `{name}`", page.name);
            let error = Diagnostic::error(code::UNKNOWN_ARGUMENT, source, name.span, message);
            let free = all
                .clone()
                .take(CANDIDATES)
                .enumerate()
                .filter(|(position, _)| !given.contains_key(position));
            findings.push(match near(name, free.map(|(_, name)| name)) {
                Some(meant) => {
                    given.extend(
                        signature
                            .input_names
                            .get(&meant.to_ascii_lowercase())
                            .map(|&at| (at, name.span)),
                    );
                    error.with_help(format!("did you mean `{meant}`?"))
                }
                None => offering(error, name, "parameters", all.clone()),
            });
        }
        let missing = signature.required.iter().filter(|position| !given.contains_key(position));
        let missing = listed(missing.map(|&position| &page.inputs[position].name));
        if !missing.is_empty() {
            let message = format!("this call of `{}` lacks {missing}", page.name);
            findings.push(Diagnostic::error(
                code::MISSING_ARGUMENT,
                source,
                call.template.span,
                message,
            ));
        }
        matched
    }

    /// The error for an argument that its parameter cannot take, and `why`.
    pub(crate) fn unfit_argument(
        &self,
        (template, position): (usize, usize),
        source: &Arc<Source>,
        value: &Term,
        why: &str,
    ) -> Diagnostic {
        let page = self.page(template);
        let name = &page.inputs[position].name;
        Diagnostic::error(
            code::TYPE_MISMATCH,
            source,
            value.span,
            format!("`{name}` cannot take this value: {why}"),
        )
        .with_related(&page.source, name.span, "declared here")
    }
}

/// Why `text` is no value for a parameter, if it is not.
pub(crate) fn literal_fault(text: &str, input: &Input, types: Types<'_>) -> Option<String> {
    let is_choice = |choice: &String| choice.eq_ignore_ascii_case(text.trim_matches('.'));
    if is_left_out(text, &input.ty, types) {
        return None;
    }
    if !input.choices.is_empty() && !is_placeholder(text) && !input.choices.iter().any(is_choice) {
        return Some(format!("expected one of {}", listed(&input.choices)));
    }
    types.read(text, &input.ty, None).err()
}

/// Whether `text` stands for no value at all, as it does where it cannot be a string.
pub(crate) fn is_left_out(text: &str, ty: &Type, types: Types<'_>) -> bool {
    (text.is_empty() || is_placeholder(text)) && !types.is_string(ty)
}

/// The items of a list of instances such as `#1, ^step`, if `text` is meant as one.
pub(crate) fn instance_list<'a>(
    text: &'a str,
    ty: &Type,
    types: Types<'_>,
) -> Option<impl Iterator<Item = &'a str>> {
    let text = text.trim();
    let text =
        text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text).trim();
    (types.takes_instances(ty) && text.starts_with(['#', '^', '$', '@']))
        .then(|| text.split(',').map(str::trim))
}

/// Checks the example calls of a page. The instances that they name are those of its figures.
pub(super) fn check_examples(compiled: &Compiled<'_>, page: &Page, findings: &mut Vec<Diagnostic>) {
    findings.extend(page.example_faults.iter().cloned());
    let types = compiled.types();
    for call in &page.examples {
        let Some(template) = compiled.resolve(&call.template, &page.source, findings) else {
            continue;
        };
        for (position, value) in compiled.arguments(template, call, &page.source, findings) {
            let input = &compiled.signatures[template].inputs[position];
            if let TermKind::Literal(text) = &value.kind
                && instance_list(text, &input.ty, types).is_none()
                && let Some(why) = literal_fault(text, input, types)
            {
                findings.push(compiled.unfit_argument(
                    (template, position),
                    &page.source,
                    value,
                    &why,
                ));
            }
        }
    }
}

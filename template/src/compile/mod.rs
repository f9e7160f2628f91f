//! Pages to programs, against one dictionary. Signatures come first, so that a path can be checked
//! whatever the state of the templates that it calls.

pub(crate) mod arguments;
mod call_graph;
mod interface;
mod operands;
mod path;
mod signature;

use express_parser::{Diagnostic, Span, closest};
use express_runtime::Dictionary;
use rustc_hash::FxHashMap;

use crate::code;
use crate::program::{Program, Signature};
use crate::syntax::{Name, Page};
use crate::templates::{Standing, Templates};
use crate::types::Types;

/// How many names are searched for a near one. It keeps many faults among many names linear.
const CANDIDATES: usize = 2000;

/// Every list is indexed as [`Templates::pages`] is.
pub(crate) struct Compiled<'t> {
    pub(crate) templates: &'t Templates,
    pub(crate) dictionary: Dictionary,
    by_name: FxHashMap<String, usize>,
    pub(crate) signatures: Vec<Signature>,
    pub(crate) programs: Vec<Program>,
    /// The findings on each page, but for those on its examples.
    pub(crate) findings: Vec<Vec<Diagnostic>>,
    /// Whether neither the template nor any that it calls has an error.
    pub(crate) is_runnable: Vec<bool>,
}

impl<'t> Compiled<'t> {
    pub(crate) fn new(templates: &'t Templates, dictionary: &Dictionary) -> Self {
        let pages = templates.pages.iter().map(|(page, _)| page);
        let mut findings: Vec<_> = pages.clone().map(|page| page.faults.clone()).collect();
        let signatures = (pages.clone().zip(&mut findings))
            .map(|(page, findings)| signature::resolve(page, Types { dictionary }, findings))
            .collect();
        let mut compiled = Self {
            templates,
            dictionary: dictionary.clone(),
            by_name: names(templates, &mut findings),
            signatures,
            programs: Vec::new(),
            findings: Vec::new(),
            is_runnable: Vec::new(),
        };
        compiled.programs = (findings.iter_mut().enumerate())
            .map(|(template, findings)| path::compile(&compiled, template, findings))
            .collect();
        compiled.is_runnable = call_graph::check(&compiled, &mut findings);
        for (findings, (page, _)) in findings.iter_mut().zip(&templates.pages) {
            findings.extend(page.source.encoding_warning());
            findings.sort_by_key(|each| each.primary.span);
        }
        Self { findings, ..compiled }
    }

    pub(crate) fn page(&self, template: usize) -> &'t Page {
        &self.templates.pages[template].0
    }

    pub(crate) fn types(&self) -> Types<'_> {
        Types { dictionary: &self.dictionary }
    }

    pub(crate) fn find(&self, name: &Name) -> Option<usize> {
        self.by_name.get(&name.key()).copied()
    }

    /// Marks `template` and all that it calls, and returns those that were not marked before.
    pub(crate) fn reach(&self, template: usize, marked: &mut [bool]) -> Vec<usize> {
        let (mut reached, mut pending) = (Vec::new(), vec![template]);
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut marked[next], true) {
                reached.push(next);
                pending.extend(self.programs[next].calls().map(|(callee, _)| callee));
            }
        }
        reached
    }

    pub(crate) fn into_diagnostics(self) -> Vec<Diagnostic> {
        let pages = &self.templates.pages;
        let (added, others): (Vec<_>, Vec<_>) =
            (0..pages.len()).partition(|&each| pages[each].1 == Standing::Added);
        let mut is_used = vec![false; pages.len()];
        let mut all = Vec::new();
        for template in added {
            self.reach(template, &mut is_used);
            let mut findings = self.findings[template].clone();
            arguments::check_examples(&self, self.page(template), &mut findings);
            findings.sort_by_key(|each| each.primary.span);
            all.extend(findings);
        }
        for template in others.into_iter().filter(|&each| is_used[each]) {
            all.extend(self.findings[template].iter().filter(|each| each.is_error()).cloned());
        }
        all
    }
}

/// The page that each name means. Two added pages of one name are a fault of the first.
fn names(templates: &Templates, findings: &mut [Vec<Diagnostic>]) -> FxHashMap<String, usize> {
    let mut by_name = FxHashMap::default();
    for (template, (page, standing)) in templates.pages.iter().enumerate() {
        if page.name.text.is_empty() {
            continue;
        }
        let chosen = by_name.entry(page.name.key()).or_insert(template);
        let (first, first_standing) = &templates.pages[*chosen];
        if standing < first_standing {
            *chosen = template;
        } else if *chosen != template && *standing == Standing::Added {
            let error = first.error(
                code::DUPLICATE,
                first.name.span,
                format!("two pages define `{}`", page.name),
            );
            findings[*chosen].push(error.with_related(
                &page.source,
                page.name.span,
                "the other one",
            ));
        }
    }
    by_name
}

impl Page {
    pub(crate) fn error(
        &self,
        code: &'static str,
        at: Span,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::error(code, &self.source, at, message)
    }
}

/// The nearest of `names`, if one is near.
fn near<'a>(name: &Name, names: impl IntoIterator<Item = &'a Name>) -> Option<&'a str> {
    closest(&name.text, names.into_iter().take(CANDIDATES).map(|each| each.text.as_str()))
}

/// Adds "did you mean" to `error`, or else lists the `kind` of names that there are.
pub(crate) fn offering<'a>(
    error: Diagnostic,
    name: &Name,
    kind: &str,
    names: impl Iterator<Item = &'a Name> + Clone,
) -> Diagnostic {
    match near(name, names.clone()) {
        Some(meant) => error.with_help(format!("did you mean `{meant}`?")),
        None if names.clone().next().is_none() => error,
        None => error.with_note(format!("the {kind} are {}", crate::types::listed(names))),
    }
}

impl Templates {
    /// The faults of the added pages and of the templates that they call, page by page.
    pub fn check(&self, dictionary: &Dictionary) -> Vec<Diagnostic> {
        Compiled::new(self, dictionary).into_diagnostics()
    }
}

//! Clauses against the schemas. Entities come first, since an attribute's path has to start where its
//! entity maps, and to end where its target does.

mod arm;
mod links;
mod mentions;
mod position;
mod schema;
mod sources;
mod walk;

use arm::Titles;
use express_parser::model::{AlgorithmKind, Declaration};
use express_parser::{Diagnostic, Root};
use position::Position;
use rustc_hash::{FxHashMap, FxHashSet};
use schema::Schema;
use walk::Route;

use crate::clause::{Alternative, Clause, ConstraintKind, Element, Specification};
use crate::code;
use crate::findings::Findings;
use crate::path::{self, Item};
use crate::word::Word;

/// The words that may stand among a section's MIM elements, as one of its alternatives.
const KEYWORDS: [&str; 3] = ["PATH", "IDENTICAL", "MAPPING"];

/// Reports the faults of `clauses`, and returns a warning for each ARM element that they leave out.
pub(crate) fn clauses(
    Specification { clauses, mentions, .. }: &Specification,
    arm: &Root<'_>,
    mim: &Root<'_>,
    findings: &mut Findings,
) -> Vec<Diagnostic> {
    let (arm, mim) = (Schema::arm(arm), Schema::mim(mim));
    let mut checker = Checker { titles: Titles::new(&arm), mim: &mim, findings };
    let mut images = FxHashMap::<Declaration, Image>::default();
    let mut elements = Vec::new();
    for clause in clauses {
        let element = checker.titles.element(clause, checker.findings);
        let image = checker.entity(clause, element);
        if let Some(element) = element {
            images.entry(element).or_insert(image);
        }
        elements.push(element);
    }
    for (clause, element) in clauses.iter().zip(elements) {
        for attribute in &clause.attributes {
            let target = element
                .and_then(|owner| checker.titles.attribute(owner, attribute, checker.findings));
            let about: Vec<_> = element.into_iter().chain(target).collect();
            let image = |element: Option<Declaration>| {
                images.get(&element?).filter(|image| image.is_known())
            };
            for alternative in &attribute.body.alternatives {
                checker.attribute(alternative, &about, image(element), image(target));
                for (path, target) in alternative.paths.iter().filter_map(|it| Some((it, target?)))
                {
                    checker.titles.path_end(&path.items, target, checker.findings);
                }
            }
        }
    }
    let unmapped = checker.titles.unmapped();
    mentions::check(mentions, &arm, &mim, findings);
    for schema in [&arm, &mim] {
        schema.report_unimported(findings);
    }
    unmapped
}

/// What an ARM entity maps to.
#[derive(Default)]
struct Image {
    name: String,
    /// Its MIM elements, and the terms that its paths start from.
    elements: Vec<Position>,
    /// The same without repeats.
    declarations: FxHashSet<Declaration>,
    /// All that its paths go through.
    visited: FxHashSet<Declaration>,
    /// Whether part of it is given by a template, or was reported.
    is_partial: bool,
}

impl Image {
    fn is_known(&self) -> bool {
        !self.is_partial && !self.elements.is_empty()
    }
}

/// What one alternative names and goes through.
struct Checked {
    elements: Vec<Position>,
    /// Whether `elements` is all that the section `MIM element` stands for.
    is_complete: bool,
    routes: Vec<Route>,
}

struct Checker<'a> {
    titles: Titles<'a>,
    mim: &'a Schema<'a>,
    findings: &'a mut Findings,
}

impl Checker<'_> {
    fn entity(&mut self, clause: &Clause, element: Option<Declaration>) -> Image {
        let mut image = Image { name: clause.name.text.clone(), ..Image::default() };
        for alternative in &clause.body.alternatives {
            let checked = self.alternative(alternative, element.as_slice());
            let named: FxHashSet<_> =
                checked.elements.iter().map(|each| each.declaration).collect();
            image.elements.extend(&checked.elements);
            for route in checked.routes {
                if let (true, Some(element)) = (checked.is_complete, checked.elements.first())
                    && let Some(start) = self.stray(&route.starts, &named)
                {
                    let (from, named) = (self.mim.name(start.declaration), self.mim.spell(element));
                    let message =
                        format!("the path starts from `{from}`, but the MIM element is `{named}`");
                    let error = self.findings.error(code::START, start.span, message);
                    self.findings.push(error.with_related(
                        self.findings.source(),
                        element.span,
                        "the MIM element",
                    ));
                }
                image.is_partial |= route.starts.is_empty();
                image.elements.extend(route.starts);
                image.visited.extend(route.visited);
            }
            image.is_partial |= !checked.is_complete;
        }
        image.declarations.extend(image.elements.iter().map(|each| each.declaration));
        image.visited.extend(&image.declarations);
        image
    }

    fn attribute(
        &mut self,
        alternative: &Alternative,
        about: &[Declaration],
        owner: Option<&Image>,
        target: Option<&Image>,
    ) {
        let checked = self.alternative(alternative, about);
        for route in &checked.routes {
            if let Some(owner) = owner
                && let Some(start) = self.stray(&route.starts, &owner.visited)
            {
                self.off_image(code::START, "starts from", start, owner);
            }
            if let Some(target) = target
                && let Some(end) = self.stray(referents(&route.ends), &target.declarations)
            {
                self.off_image(code::END, "ends at", end, target);
            }
        }
        if checked.routes.is_empty() || checked.routes.iter().any(|route| route.ends.is_empty()) {
            return;
        }
        let visited = checked.routes.iter().flat_map(|route| &route.visited).copied().collect();
        if let Some(element) = self.stray(&checked.elements, &visited) {
            let message =
                format!("the path never reaches the MIM element `{}`", self.mim.spell(element));
            self.findings.push(self.findings.warning(code::END, element.span, message));
        }
    }

    /// The first of `positions`, if none of them is related to any of `expected`.
    fn stray<'p>(
        &self,
        positions: &'p [Position],
        expected: &FxHashSet<Declaration>,
    ) -> Option<&'p Position> {
        let distinct: FxHashSet<_> = positions.iter().map(|each| each.declaration).collect();
        let fits = |&found: &Declaration| {
            expected.contains(&found)
                || expected.iter().any(|&each| self.mim.are_related(each, found))
        };
        positions.first().filter(|_| !distinct.iter().any(fits))
    }

    fn off_image(&mut self, code: &'static str, verb: &str, found: &Position, image: &Image) {
        let Some(element) = image.elements.first() else { return };
        let (name, expected) =
            (self.mim.name(found.declaration), self.mim.name(element.declaration));
        let message =
            format!("the path {verb} `{name}`, but `{}` maps to `{expected}`", image.name);
        let warning = self.findings.warning(code, found.span, message);
        self.findings.push(warning.with_related(
            self.findings.source(),
            element.span,
            "mapped here",
        ));
    }

    fn alternative(&mut self, alternative: &Alternative, about: &[Declaration]) -> Checked {
        let mut checked = Checked { elements: Vec::new(), is_complete: true, routes: Vec::new() };
        match &alternative.element {
            Some(Element::Path(span)) if alternative.paths.is_empty() => {
                let message = "the MIM element is `PATH`, but there is no reference path";
                self.findings.push(self.findings.error(code::MISSING_PATH, *span, message));
            }
            Some(Element::Listed(listed)) => {
                checked.is_complete = !listed.items.is_empty();
                self.templates(&listed.items, about);
                path::for_each_leaf(&listed.items, &mut |item| match item {
                    Item::Term(term) if KEYWORDS.contains(&term.name.text.as_str()) => {
                        checked.is_complete = false
                    }
                    Item::Term(term) => {
                        let position = self.mim.position(term, self.findings);
                        checked.is_complete &= position.is_some();
                        checked.elements.extend(position);
                    }
                    Item::Template(_) => checked.is_complete = false,
                    _ => {}
                });
            }
            _ => {}
        }
        for path in &alternative.paths {
            self.templates(&path.items, about);
            checked.routes.push(walk::walk(path, self.mim, self.findings));
        }
        let constraints =
            alternative.constraints.iter().map(|(name, kind)| self.constraint(name, *kind));
        let constraints: Option<Vec<_>> = constraints.collect::<Vec<_>>().into_iter().collect();
        if let Some(constraints) =
            constraints.filter(|_| checked.is_complete && !alternative.has_prose)
        {
            sources::check(alternative, &checked.elements, &constraints, self.mim, self.findings);
        }
        checked
    }

    fn templates(&mut self, items: &[Item], about: &[Declaration]) {
        path::for_each_leaf(items, &mut |item| {
            if let Item::Template(template) = item {
                self.titles.template(template, about, self.findings);
            }
        });
    }

    fn constraint(&mut self, name: &Word, kind: ConstraintKind) -> Option<Declaration> {
        let library = self.mim.library;
        let fits = |found| match found {
            Declaration::SubtypeConstraint(_) => kind != ConstraintKind::Rule,
            Declaration::Algorithm(id) => {
                library[id].kind == AlgorithmKind::Rule && kind != ConstraintKind::SubtypeConstraint
            }
            // It states the constraint in its own declaration.
            Declaration::Entity(id) => {
                kind != ConstraintKind::Rule
                    && (library[id].supertype_of.is_some() || library[id].is_abstract)
            }
            _ => false,
        };
        let wanted = match kind {
            ConstraintKind::Rule => "global rule",
            ConstraintKind::SubtypeConstraint => "subtype constraint",
            ConstraintKind::Either => "rule or subtype constraint",
        };
        self.mim.resolve(name, wanted, fits, self.findings)
    }
}

/// `ends`, unless one of them is an attribute, which leaves open where it leads.
fn referents(ends: &[Position]) -> &[Position] {
    if ends.iter().any(|end| end.attribute.is_some()) { &[] } else { ends }
}

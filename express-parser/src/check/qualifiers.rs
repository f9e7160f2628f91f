//! Attribute, group and index qualifiers.

use super::ty::{Base, Ty};
use super::{Checker, Guard};
use crate::diagnostic::{Diagnostic, Severity, code};
use crate::model::lookup::Lookup;
use crate::model::{AttributeId, Declaration, EntityId, ExprKind, Qualifier, Target};
use crate::source::Span;
use crate::syntax::ast::{self, Ident};

/// What `.name` can give where only the instance decides which attribute is meant.
#[derive(Clone, Copy)]
pub(super) struct Dynamic {
    ty: Ty,
    /// The attribute, if all candidates are declarations of one.
    only: Option<AttributeId>,
}

impl Checker<'_, '_> {
    pub(super) fn qualified(
        &mut self,
        base: &ast::Expr,
        mut qualifiers: &[ast::Qualifier],
    ) -> (ExprKind, Ty) {
        let mut item = None;
        if let (ast::ExprKind::Name(name), [ast::Qualifier::Attribute(next), rest @ ..]) =
            (&base.kind, qualifiers)
        {
            item = self
                .qualified_item(*name, *next)
                .map(|(kind, ty)| (kind.at(base.span.to(next.span)), ty));
            qualifiers = if item.is_some() { rest } else { qualifiers };
        }
        let (base, mut ty) = item.unwrap_or_else(|| self.expr(base));
        if qualifiers.is_empty() {
            return (base.kind, ty);
        }
        let (mut checked, mut in_group) = (Vec::with_capacity(qualifiers.len()), false);
        for qualifier in qualifiers {
            let step = match qualifier {
                ast::Qualifier::Attribute(name) => self.attribute(ty, *name, in_group),
                ast::Qualifier::Group(name) => self.group(ty, *name),
                ast::Qualifier::Index(index) => {
                    Ok(self.index(ty, &index.0, index.1.as_ref(), index.2))
                }
            };
            in_group = matches!(step, Ok((Qualifier::Group(_), _)));
            ty = match step {
                Ok((qualifier, ty)) => {
                    checked.push(qualifier);
                    ty
                }
                Err(error) => self.failed(error.map(|error| *error)).1,
            };
        }
        (ExprKind::Qualified(Box::new(base), checked.into()), ty)
    }

    fn attribute(&mut self, ty: Ty, name: Ident, in_group: bool) -> Step {
        let (library, opened) = (self.library, self.cache.types.opened(ty));
        let entity = if let (Base::Entity(entity), None) = (opened.base, opened.peel()) {
            Some(entity)
        } else {
            None
        };
        match entity.map_or(Lookup::Missing, |entity| library.lookup_attribute(entity, name.symbol))
        {
            Lookup::Found(id) => {
                self.refer(name.span, Target::Attribute(id));
                return Ok((Qualifier::Attribute(id), Ty::declared(&library[id].ty)));
            }
            Lookup::Ambiguous(first, second) => {
                return Err(Some(Box::new(library.ambiguous_attribute(
                    self.place(name.span),
                    first,
                    second,
                ))));
            }
            Lookup::Missing => {}
        }
        let known = self.cache.attributes.get(&(opened, name.symbol)).copied();
        let dynamic = known.unwrap_or_else(|| self.dynamic(opened, name));
        self.cache.attributes.insert((opened, name.symbol), dynamic);
        match dynamic.filter(|_| !in_group) {
            Some(Dynamic { ty, only }) => {
                if let Some(id) = only {
                    self.refer(name.span, Target::Attribute(id));
                }
                Ok((Qualifier::AttributeNamed(self.text(name.span).into()), ty))
            }
            None => match self.no_attribute(ty, entity, name) {
                Some(error) if self.is_guarded(opened) => {
                    // What is read from a value that was itself such a read needs no second word.
                    if opened != Ty::ANY
                        || self.found.diagnostics.last().is_none_or(|it| it.code != error.code)
                    {
                        let note = "a test of TYPEOF comes before this, so it may be for a type that a long form has pruned; it gives `?`";
                        self.remark(
                            Diagnostic { severity: Severity::Warning, ..error }.with_note(note),
                        );
                    }
                    Ok((Qualifier::AttributeNamed(self.text(name.span).into()), Ty::ANY))
                }
                error => Err(error.map(Box::new)),
            },
        }
    }

    /// Whether a read from a value of `ty` may be one that is never reached.
    fn is_guarded(&self, ty: Ty) -> bool {
        let is_select = ty.peel().is_none() && self.cache.types.holds_select(ty);
        let may_be_instance = is_select
            || ty.peel().is_none()
                && matches!(ty.base, Base::Any | Base::AnyEntity | Base::Entity(_));
        self.guard == Guard::Lost && may_be_instance || self.guard == Guard::Known && is_select
    }

    /// The attributes called `name` that an instance of `ty` may have, through a subtype or a member.
    fn dynamic(&mut self, ty: Ty, name: Ident) -> Option<Dynamic> {
        let (library, schema) = (self.library, self.scope.schema);
        let alternatives = self.types().alternatives(ty);
        let named = library.names.attributes.get(&name.symbol).into_iter().flatten().copied();
        let mut named: Vec<_> =
            named.filter(|&id| library.reaches(schema, library[id].owner)).collect();
        if alternatives.is_open() {
            // A schema that extends this one may bring the attribute, but then it is a rare name
            // that no entity here has. That is far more often a slip.
            return (!named.is_empty()).then_some(Dynamic { ty: Ty::ANY, only: None });
        }
        let entities = &alternatives.holdings.entities;
        let related =
            |id: &AttributeId| alternatives.holdings.is_in_line_with(library, library[*id].owner);
        let only =
            named.iter().copied().filter(related).map(|id| library[id].origin).collect::<Vec<_>>();
        if only.is_empty() {
            named.retain(|&id| {
                entities
                    .iter()
                    .any(|&entity| self.cache.types.may_overlap(entity, library[id].owner))
            });
            return (!named.is_empty()).then_some(Dynamic { ty: Ty::ANY, only: None });
        }
        let ty = only
            .iter()
            .map(|&id| Ty::declared(&library[id].ty))
            .reduce(|a, b| self.cache.types.either(a, b))?;
        Some(Dynamic { ty, only: only.iter().all(|&id| id == only[0]).then_some(only[0]) })
    }

    fn no_attribute(
        &mut self,
        ty: Ty,
        entity: Option<EntityId>,
        name: Ident,
    ) -> Option<Diagnostic> {
        let (library, text) = (self.library, self.text(name.span));
        let alternatives = self.types().alternatives(ty);
        let entities = alternatives.holdings.entities.iter().copied();
        let is_unknown = alternatives.is_open();
        if library.is_explained(self.scope.schema, name.symbol)
            || entities.clone().any(|entity| library.has_damaged_lineage(entity))
            || is_unknown && (self.fault.is_some() || library.misses_a_schema(self.scope.schema))
        {
            return None;
        }
        if let Some(entity) = entity {
            return Some(library.no_attribute(
                code::UNKNOWN_ATTRIBUTE,
                self.place(name.span),
                entity,
            ));
        }
        let error = |message: String| self.error(code::UNKNOWN_ATTRIBUTE, name.span, message);
        if is_unknown {
            let reached = library
                .attributes
                .iter()
                .filter(|attribute| library.reaches(self.scope.schema, attribute.owner));
            return Some(error(format!("no entity has an attribute `{text}`")).with_suggestion(
                text,
                library.names.rationed(reached).map(|attribute| attribute.name.as_str()),
            ));
        }
        let error =
            error(format!("a value of type `{}` has no attribute `{text}`", ty.text(library)));
        if self.cache.types.opened(ty).peel().is_some() {
            return Some(error.with_help(
                "this is an aggregate: pick an element with `[…]`, or go through them with QUERY",
            ));
        }
        let mut names = Vec::new();
        for entity in library.names.rationed(entities) {
            for owner in library.lineage(entity) {
                names.extend(library[owner].attributes.iter().map(|&id| library[id].name.as_str()));
            }
        }
        Some(error.with_suggestion(text, names))
    }

    fn group(&mut self, ty: Ty, name: Ident) -> Step {
        let (_, entity) =
            self.library.resolve_name(self.scope, name, "an entity", &Declaration::as_entity)?;
        self.refer(name.span, Target::Declaration(entity.into()));
        let group = Ty::of(Base::Entity(entity));
        if !self.types().fits(ty, group) {
            let message = format!(
                "a value of type `{}` can never be `{}`",
                ty.text(self.library),
                self.library[entity].name
            );
            self.report_mismatch(self.error(code::TYPE_MISMATCH, name.span, message), [ty, group]);
        }
        Ok((Qualifier::Group(entity), group))
    }

    fn index(
        &mut self,
        ty: Ty,
        first: &ast::Expr,
        last: Option<&ast::Expr>,
        span: Span,
    ) -> (Qualifier, Ty) {
        let (first, last) =
            (self.number(first, "an index"), last.map(|last| self.number(last, "an index")));
        let element =
            self.types().as_aggregate(ty).map(|(_, element)| element).filter(|_| last.is_none());
        let parts =
            [Ty::STRING, Ty::BINARY].map(|text| self.types().fits(ty, text).then_some(text));
        let result =
            parts.into_iter().flatten().chain(element).reduce(|a, b| self.cache.types.either(a, b));
        if result.is_none() {
            let what = if last.is_some() {
                "a range needs a string or a binary"
            } else {
                "an index needs an aggregate, a string or a binary"
            };
            let message = format!("{what}, but this is `{}`", ty.text(self.library));
            self.report_mismatch(self.error(code::TYPE_MISMATCH, span, message), [ty; 2]);
        }
        let qualifier = match last {
            Some(last) => Qualifier::Range(Box::new([first, last])),
            None => Qualifier::Index(Box::new(first)),
        };
        (qualifier, result.unwrap_or(Ty::ANY))
    }
}

/// A checked qualifier and the type after it.
type Step = Result<(Qualifier, Ty), crate::resolve::names::Unresolved>;

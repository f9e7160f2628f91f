//! Defined types: selects, enumerations, their extensions, and cycles among them.

use std::mem::discriminant;

use express_host::order;
use rustc_hash::FxHashMap;

use super::Resolver;
use crate::diagnostic::{Diagnostic, code};
use crate::graph;
use crate::model::{
    AggregateKind, Bound, Declaration, Enumeration, EnumerationItem, Library, Role, Select, Target,
    Type, TypeId, Underlying,
};
use crate::source::Span;
use crate::syntax::ast::{self, DeclarationKind};

impl Resolver<'_> {
    pub(super) fn defined_types(&mut self) {
        let all = (0..self.library.types.len()).map(TypeId::new);
        for id in all.clone() {
            let DeclarationKind::Type(syntax) = self.syntax_of(id) else { continue };
            self.library.types[id.index()].underlying = match &syntax.underlying {
                ast::Underlying::Alias(ty) => Underlying::Alias(self.ty(id.into(), ty)),
                ast::Underlying::Select(select) => Underlying::Select(self.select(id, select)),
                ast::Underlying::Enumeration(enumeration) => {
                    Underlying::Enumeration(self.enumeration(id, enumeration))
                }
            };
            self.check_form(id, &syntax.underlying);
        }
        self.cut_cycles();
        self.follow_renames();
        // The order of members must not depend on the order in which files were loaded.
        let mut extensions: Vec<_> =
            all.clone().filter(|&id| self.library[id].based_on().is_some()).collect();
        let schemas = self.library.schemas();
        let names: Vec<_> = schemas.map(|id| self.library[id].name.to_ascii_lowercase()).collect();
        order::sort_by_key(&mut extensions, |&id| &names[self.library[id].scope.schema.index()]);
        for id in extensions {
            self.extend_base(id);
        }
        for id in all {
            self.check_generic_entity(id);
            self.check_repeats_of_base(id);
        }
        self.report_select_cycles();
        let lost = self.library.types.iter().filter(|ty| ty.damaged && ty.based_on().is_none());
        self.library.names.lost_extensions = lost.map(|ty| ty.scope.schema.0).collect();
    }

    fn base(&mut self, id: TypeId, syntax: &ast::Constructed) -> Option<TypeId> {
        let name = syntax.based_on?;
        let base = self.reading_undefined("going on as if it were based on nothing", |this| {
            this.resolve_name(id, name, ("an extensible type", Role::Needs), Declaration::as_type)
        });
        self.library.types[id.index()].header.damaged |= base.is_none();
        base
    }

    fn select(&mut self, id: TypeId, syntax: &ast::Constructed) -> Select {
        let (mut members, mut seen) = (Vec::new(), FxHashMap::default());
        for &name in &syntax.members {
            let named =
                |declaration: Declaration| declaration.is_named_type().then_some(declaration);
            let resolve = |this: &mut Self| {
                this.resolve_name(id, name, ("an entity or a type", Role::Lists), named)
            };
            let Some(member) = self.reading_undefined("going on without this member", resolve)
            else {
                self.library.types[id.index()].header.damaged = true;
                continue;
            };
            let first = *seen.entry(member).or_insert(name.span);
            if first == name.span {
                members.push(member);
            } else {
                let (library, place) = (&self.library, self.library.place_in(id, name.span));
                let warning = library.warning_at(
                    code::REPEATED_MEMBER,
                    place,
                    format!("`{}` is listed twice", library.text(place)),
                );
                self.report(
                    id,
                    warning.with_place(library, library.place_in(id, first), "first listed here"),
                );
            }
        }
        Select {
            extensible: syntax.extensible,
            generic_entity: syntax.generic_entity,
            based_on: self.base(id, syntax),
            members,
        }
    }

    fn enumeration(&mut self, id: TypeId, syntax: &ast::Constructed) -> Enumeration {
        let (mut items, mut seen) = (Vec::new(), FxHashMap::default());
        for &item in &syntax.members {
            let name = self.library.name_at(self.library[id].name.place.file, item);
            let first = *seen.entry(name.symbol).or_insert(name.place);
            if first == name.place {
                self.library
                    .names
                    .enumeration_items
                    .entry(name.symbol)
                    .or_default()
                    .push((id, items.len() as u32));
                items.push(EnumerationItem { name, doc: None });
            } else {
                self.report(
                    id,
                    self.library.duplicate(
                        name.place,
                        first,
                        &format!("`{}`", self.library[id].name),
                    ),
                );
            }
        }
        Enumeration { extensible: syntax.extensible, based_on: self.base(id, syntax), items }
    }

    /// Where the declaration of `owner` names `other`.
    pub(super) fn mention(&self, owner: TypeId, other: impl Into<Declaration>) -> Span {
        let other = other.into();
        let mut references = self.library[owner].references.iter();
        let found = references.find(|reference| reference.target == Target::Declaration(other));
        found.map_or(self.library[owner].name.place.span, |reference| reference.span)
    }

    /// Finds the cycles along `edge`, and gives the type that closes each with its error.
    fn cycles(
        &self,
        edge: impl Fn(&Library, TypeId, usize) -> Option<TypeId>,
    ) -> Vec<(TypeId, Diagnostic)> {
        let (library, mut errors) = (&self.library, Vec::new());
        let index = |ty, nth| edge(library, TypeId::new(ty), nth).map(TypeId::index);
        graph::dependencies_first(library.types.len(), index, |ty, _, path| {
            let (ty, start) = (TypeId::new(ty), TypeId::new(path[0].0));
            let message = format!("`{}` is defined in terms of itself", library[ty].name);
            let error =
                self.error_in(ty.into(), code::TYPE_CYCLE, self.mention(ty, start), message);
            errors.push((
                ty,
                error.with_note(graph::cycle_note(path, |ty| {
                    library[TypeId::new(ty)].name.as_str()
                })),
            ));
        });
        errors
    }

    fn cut_cycles(&mut self) {
        for (ty, error) in
            self.cycles(|library, ty, nth| needed_by(library, ty).filter(|_| nth == 0))
        {
            self.report(ty, error);
            self.detach(ty);
        }
    }

    fn follow_renames(&mut self) {
        let edge = |ty: usize, nth| {
            self.library.types[ty].renamed().filter(|_| nth == 0).map(TypeId::index)
        };
        for ty in graph::dependencies_first(self.library.types.len(), edge, |_, _, _| {}) {
            self.library.types[ty].renames =
                self.library.types[ty].renamed().map(|next| self.library.unaliased(next));
        }
    }

    /// Drops the link from `ty` to the type it is defined by.
    fn detach(&mut self, ty: TypeId) {
        self.set_base(ty, None);
        let ty = &mut self.library.types[ty.index()];
        ty.header.damaged = true;
        if let Underlying::Alias(alias) = &mut ty.underlying {
            *alias = Type::Unresolved;
        }
    }

    fn set_base(&mut self, ty: TypeId, base: Option<TypeId>) {
        if let Underlying::Select(Select { based_on, .. })
        | Underlying::Enumeration(Enumeration { based_on, .. }) =
            &mut self.library.types[ty.index()].underlying
        {
            *based_on = base;
        }
    }

    /// A select that lists itself, directly or not, plainly holds the other members on the way.
    fn report_select_cycles(&mut self) {
        let nested: Vec<Vec<TypeId>> = (self.library.types.iter())
            .map(|ty| match &ty.underlying {
                Underlying::Select(select) => {
                    select.members.iter().filter_map(|member| member.as_type()).collect()
                }
                Underlying::Alias(Type::Defined(renamed)) => vec![*renamed],
                _ => Vec::new(),
            })
            .collect();
        for (ty, error) in self.cycles(|_, ty, nth| nested[ty.index()].get(nth).copied()) {
            self.report(ty, error.with_plain_reading("going on with the other members"));
        }
    }

    fn extend_base(&mut self, id: TypeId) {
        let library = &self.library;
        let Some(named) = library[id].based_on() else { return };
        let (base, name) = (library.unaliased(named), &library[named].name);
        if matches!(library[base].underlying, Underlying::Alias(Type::Unresolved)) {
            return self.detach(id);
        }
        let same_kind =
            discriminant(&library[id].underlying) == discriminant(&library[base].underlying);
        if base != named || !same_kind || !library[base].is_extensible() {
            let (kind, keyword) = if library.is_select(id) {
                ("a select", "SELECT")
            } else {
                ("an enumeration", "ENUMERATION")
            };
            let message = match same_kind {
                false => format!("`{name}` is not {kind}"),
                true if base == named => format!("`{name}` is not extensible"),
                true => {
                    format!("`{name}` is not extensible: it only renames `{}`", library[base].name)
                }
            };
            let error = self
                .error_in(id.into(), code::NOT_EXTENSIBLE, self.mention(id, named), message)
                .with_label(format!("BASED_ON needs an EXTENSIBLE {keyword}"))
                .with_place(library, name.place, "declared here");
            if !same_kind {
                self.report(id, error);
                return self.detach(id);
            }
            self.report(id, error.with_plain_reading("going on as if it were extensible"));
        }
        self.set_base(id, Some(base));
        self.library.types[base.index()].extensions.push(id);
    }

    fn check_generic_entity(&mut self, id: TypeId) {
        let library = &self.library;
        let Underlying::Select(select) = &library[id].underlying else { return };
        let mut types = select.members.iter().filter_map(|member| member.as_type()).peekable();
        let Some(base) = types.peek().and_then(|_| library.generic_entity_base(id)) else { return };

        let is_value = |leaf: &Declaration| {
            leaf.as_type().is_some_and(|ty| {
                !matches!(library.aliased(ty), Some(Type::Unresolved | Type::Entity(_)))
            })
        };
        let errors: Vec<_> = types
            .filter(|&member| {
                library.leaves(member, library[id].scope.schema, &|_| true).0.iter().any(is_value)
            })
            .map(|member| {
                let message = format!(
                    "`{}` is not an entity, so it cannot be in `{}`",
                    library[member].name, library[id].name
                );
                self.error_in(id.into(), code::NON_ENTITY_MEMBER, self.mention(id, member), message)
                    .with_place(library, library[base].name.place, "this select is GENERIC_ENTITY")
            })
            .collect();
        for error in errors {
            self.report(id, error);
        }
    }
}

/// The type without which `ty` can have no value, or which it extends.
fn needed_by(library: &Library, ty: TypeId) -> Option<TypeId> {
    let Underlying::Alias(alias) = &library[ty].underlying else { return library[ty].based_on() };
    let mut inner = alias;
    while let Type::Aggregate(aggregate) = inner {
        let may_be_empty = match aggregate.kind {
            AggregateKind::Array => aggregate.optional,
            _ => !matches!(aggregate.lower, Bound::Fixed(1..)),
        };
        if may_be_empty {
            return None;
        }
        inner = &aggregate.element;
    }
    if let Type::Defined(needed) = inner { Some(*needed) } else { None }
}

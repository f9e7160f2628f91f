//! Which entities a half-typed expression may be of, worked out backwards from its last token.
//! An aggregate counts as its elements, so indexing and `QUERY` need no rule of their own.

use std::cell::LazyCell;

use express_parser::model::{
    AttributeId, Declaration, EntityId, FileId, SchemaId, Type, Underlying, Variable,
};
use express_parser::{Library, Root};

use super::context::Context;
use crate::names;

/// How many qualifiers and variables to follow back.
const DEPTH: usize = 64;

/// The declarations around the cursor.
pub(super) struct Scope<'a> {
    pub(super) library: &'a Library,
    pub(super) context: &'a Context,
    pub(super) schema: SchemaId,
    /// Innermost first.
    pub(super) around: Vec<Declaration>,
    pub(super) root: LazyCell<Root<'a>, Box<dyn FnOnce() -> Root<'a> + 'a>>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(library: &'a Library, file: FileId, context: &'a Context) -> Option<Self> {
        let has_begun = |&id: &SchemaId| library[id].span.start <= context.typed.start;
        let schema = names::schemas_in(library, file).filter(has_begun).last()?;
        let around = context.open.iter().rev().filter_map(|open| {
            let span = context.words.get(open.at + 1)?.span;
            library.declarations().iter().copied().find(|&each| {
                library[each].scope.schema == schema && library[each].name.place().span == span
            })
        });
        let root: Box<dyn FnOnce() -> Root<'a>> = Box::new(move || library.root(schema));
        Some(Self { library, context, schema, around: around.collect(), root: LazyCell::new(root) })
    }

    pub(super) fn entity(&self) -> Option<EntityId> {
        self.around.first()?.as_entity()
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = &'a Variable> {
        let library = self.library;
        let algorithms = self.around.iter().filter_map(|each| each.as_algorithm());
        algorithms.flat_map(move |id| library[id].parameters.iter().chain(&library[id].locals))
    }

    /// What the algorithms around the cursor declare.
    pub(super) fn local_declarations(&self) -> impl Iterator<Item = Declaration> {
        let algorithms = self.around.iter().filter_map(|each| each.as_algorithm());
        algorithms.flat_map(|id| self.library[id].declarations.iter().copied())
    }

    pub(super) fn lookup(&self, name: &str) -> Option<Declaration> {
        let local = self.local_declarations().find(|&each| self.library[each].name.is(name));
        local.or_else(|| self.library.lookup(self.schema, name))
    }

    /// The entities that the expression which ends with the word at `last` may be of.
    pub(super) fn entities(&self, last: usize) -> Vec<EntityId> {
        self.value(last, DEPTH).unwrap_or_default()
    }

    fn value(&self, last: usize, depth: usize) -> Option<Vec<EntityId>> {
        let (context, depth) = (self.context, depth.checked_sub(1)?);
        match (context.text(last.checked_sub(1)?), context.text(last)) {
            (_, "]") => self.value(context.opening(last)?.checked_sub(1)?, depth),
            (_, ")") => self.call(context.opening(last)?, last, depth),
            (_, "SELF") => Some(self.held_by(*self.around.first()?)),
            ("\\", name) => Some(self.held_by(self.lookup(name)?)),
            (".", name) => {
                let owners = self.value(last.checked_sub(2)?, depth)?;
                let found = owners.iter().filter_map(|&id| self.library.find_attribute(id, name));
                Some(found.flat_map(|id| self.of_attribute(id)).collect())
            }
            _ => self.named(last, depth),
        }
    }

    fn named(&self, at: usize, depth: usize) -> Option<Vec<EntityId>> {
        let (context, name) = (self.context, self.context.text(at));
        if let Some(bound) =
            context.bound_at(at).into_iter().rfind(|&each| context.text(each) == name)
        {
            let end =
                context.next(bound, if context.text(bound + 1) == "<*" { "|" } else { ";" })?;
            return self.value(end - 1, depth).filter(|_| context.text(bound + 1) != ":=");
        }
        if let Some(variable) = self.variables().find(|each| each.name.is(name)) {
            return Some(self.of_type(&variable.ty));
        }
        match self.entity().and_then(|entity| self.library.find_attribute(entity, name)) {
            Some(attribute) => Some(self.of_attribute(attribute)),
            None => Some(self.held_by(self.lookup(name)?)),
        }
    }

    /// A call, or an expression in parentheses.
    fn call(&self, open: usize, close: usize, depth: usize) -> Option<Vec<EntityId>> {
        let context = self.context;
        match context.text(open.checked_sub(1)?) {
            "QUERY" => self.value(context.next(open + 1, "|")? - 1, depth),
            "USEDIN" => {
                let role = (context.next(open + 1, ",")? + 1..close).map(|at| context.text(at));
                let role: String = role.filter(|&part| part != "+").collect();
                let role = role.replace('\'', "");
                let mut parts = role.split('.');
                let schema = self.library.find_schema(parts.next()?)?;
                Some(self.held_by(self.library.lookup(schema, parts.next()?)?))
            }
            name => {
                // A function over generic values mostly gives back what it was given.
                let result = self.lookup(name).map(|called| self.held_by(called));
                result.filter(|result| !result.is_empty()).or_else(|| self.value(close - 1, depth))
            }
        }
    }

    fn of_attribute(&self, attribute: AttributeId) -> Vec<EntityId> {
        self.of_type(&self.library[attribute].ty)
    }

    fn of_type(&self, ty: &Type) -> Vec<EntityId> {
        ty.declaration().map_or_else(Vec::new, |named| self.held_by(named))
    }

    /// The entities in a declaration's values, through renames, aggregates and selects.
    fn held_by(&self, declaration: Declaration) -> Vec<EntityId> {
        let (library, mut seen, mut done) = (self.library, vec![declaration], 0);
        while let Some(&next) = seen.get(done) {
            let inner = match next {
                Declaration::Type(id) => match &library[id].underlying {
                    Underlying::Alias(ty) => Vec::from_iter(ty.declaration()),
                    Underlying::Select(_) => self.root.select_leaves(id),
                    Underlying::Enumeration(_) => Vec::new(),
                },
                Declaration::Constant(id) => Vec::from_iter(library[id].ty.declaration()),
                Declaration::Algorithm(id) => {
                    library[id].result.iter().filter_map(Type::declaration).collect()
                }
                _ => Vec::new(),
            };
            let new: Vec<_> = inner.into_iter().filter(|each| !seen.contains(each)).collect();
            seen.extend(new);
            done += 1;
        }
        seen.into_iter().filter_map(Declaration::as_entity).collect()
    }
}

//! A name in an expression. The innermost meaning wins: a variable, an attribute, a declaration,
//! and last an enumeration item.

use super::Checker;
use super::ty::{Base, Ty};
use crate::diagnostic::Diagnostic;
use crate::model::lookup::Lookup;
use crate::model::{
    AggregateKind, AlgorithmKind, Declaration, EntityId, ExprKind, Target, Underlying,
};
use crate::syntax::ast::Ident;

impl<'a> Checker<'a, '_> {
    pub(super) fn name(&mut self, name: Ident) -> (ExprKind, Ty) {
        if let Some(found) = self.variable(name).or_else(|| self.own_attribute(name)) {
            return found;
        }
        let declared = self.library.lookup_in(self.scope, name.symbol);
        match declared {
            Lookup::Found(Declaration::Constant(id)) => {
                self.refer(name.span, Target::Declaration(id.into()));
                return (ExprKind::Constant(id), Ty::declared(&self.library[id].ty));
            }
            Lookup::Found(Declaration::Entity(id)) if self.is_population(id) => {
                self.refer(name.span, Target::Declaration(id.into()));
                return (
                    ExprKind::Population(id),
                    Ty::of(Base::Entity(id)).inside(AggregateKind::Set),
                );
            }
            Lookup::Found(Declaration::Algorithm(id))
                if self.library[id].parameters.is_empty()
                    && self.library[id].kind == AlgorithmKind::Function =>
            {
                return self.call(name, &[]);
            }
            _ => {}
        }
        if let Some(item) = self.enumeration_item(name) {
            return item;
        }
        let error = match declared {
            Lookup::Found(Declaration::Algorithm(id))
                if self.library[id].kind == AlgorithmKind::Function =>
            {
                return self.call(name, &[]);
            }
            Lookup::Found(found) => Some(self.not_a_value(name, found)),
            Lookup::Ambiguous(first, second) => {
                Some(self.library.ambiguous(self.place(name.span), first, second))
            }
            Lookup::Missing => self.undefined(name),
        };
        self.failed(error)
    }

    pub(super) fn variable(&mut self, name: Ident) -> Option<(ExprKind, Ty)> {
        if let Some(position) = self.frame.iter().rposition(|local| local.symbol == name.symbol) {
            let local = self.frame[position];
            self.refer(name.span, Target::Variable(self.place(local.span)));
            return Some((ExprKind::Variable(position as u32), local.ty));
        }
        let library = self.library;
        let (algorithm, position, variable) =
            library.enclosing(library[self.owner].scope).find_map(|id| {
                let mut variables =
                    (0..).zip(library[id].parameters.iter().chain(&library[id].locals));
                variables
                    .find(|(_, variable)| variable.name.symbol == name.symbol)
                    .map(|(position, variable)| (id, position, variable))
            })?;
        self.refer(name.span, Target::Variable(variable.name.place));
        Some((ExprKind::OuterVariable(algorithm, position), Ty::declared(&variable.ty)))
    }

    fn own_attribute(&mut self, name: Ident) -> Option<(ExprKind, Ty)> {
        let mut found =
            self.own_entities().map(|it| self.library.lookup_attribute(it, name.symbol));
        let found = found.find(|it| !matches!(it, Lookup::Missing))?;
        match found {
            Lookup::Found(id) => {
                self.refer(name.span, Target::Attribute(id));
                Some((ExprKind::Attribute(id), Ty::declared(&self.library[id].ty)))
            }
            Lookup::Ambiguous(first, second) => Some(self.failed(Some(
                self.library.ambiguous_attribute(self.place(name.span), first, second),
            ))),
            Lookup::Missing => None,
        }
    }

    /// Whether the name stands for a variable or an attribute here, hiding any declaration.
    pub(super) fn is_value_name(&self, name: Ident) -> bool {
        let library = self.library;
        let mut outer = library
            .enclosing(library[self.owner].scope)
            .flat_map(|id| library[id].parameters.iter().chain(&library[id].locals));
        self.frame.iter().any(|local| local.symbol == name.symbol)
            || outer.any(|variable| variable.name.symbol == name.symbol)
            || self
                .own_entities()
                .any(|it| library.lookup_attribute(it, name.symbol).first().is_some())
    }

    /// The entities of `SELF`.
    fn own_entities(&self) -> impl Iterator<Item = EntityId> + use<'a> {
        self.owner.as_entity().into_iter().chain(self.question.into_iter().flatten().copied())
    }

    fn is_population(&self, entity: EntityId) -> bool {
        self.question.is_some()
            || self
                .library
                .enclosing(self.scope)
                .any(|id| self.library[id].populations.contains(&entity))
    }

    fn not_a_value(&self, name: Ident, found: Declaration) -> Diagnostic {
        let error = self.library.wrong_kind(self.place(name.span), found, "a value");
        let in_rule =
            self.scope.algorithm.is_some_and(|id| self.library[id].kind == AlgorithmKind::Rule);
        match found {
            Declaration::Entity(_) if in_rule => {
                error.with_help("to name its population, add it to the rule's FOR list")
            }
            _ => error,
        }
    }

    fn undefined(&self, name: Ident) -> Option<Diagnostic> {
        let library = self.library;
        let entity = self.own_entities().next();
        // It may be an item of an enumeration that was to be imported.
        if library.is_explained(self.scope.schema, name.symbol)
            || library.misses_a_schema(self.scope.schema)
            || entity.is_some_and(|entity| library.has_damaged_lineage(entity))
        {
            return None;
        }
        let variables = self.frame.iter().map(|local| self.text(local.span));
        let attributes = entity
            .into_iter()
            .flat_map(|entity| library.lineage(entity))
            .flat_map(|owner| &library[owner].attributes);
        let declared = library.names_in(self.scope).flat_map(|(name, declaration)| {
            let items = match declaration.as_type().map(|ty| &library[ty].underlying) {
                Some(Underlying::Enumeration(enumeration)) => &enumeration.items[..],
                _ => &[],
            };
            let is_value = match declaration {
                Declaration::Constant(_) => true,
                Declaration::Entity(entity) => self.is_population(entity),
                Declaration::Type(_) => !items.is_empty(),
                _ => false,
            };
            items.iter().map(|item| item.name.as_str()).chain(is_value.then_some(name.as_str()))
        });
        let candidates =
            variables.chain(attributes.map(|&id| library[id].name.as_str())).chain(declared);
        let wanted = if entity.is_some() {
            "an attribute, a constant or an enumeration item"
        } else {
            "a variable, a constant or an enumeration item"
        };
        Some(library.undefined(self.scope, name, wanted, candidates))
    }
}

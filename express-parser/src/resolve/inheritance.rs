//! The subtype graph, and the constraints on it.

use super::Resolver;
use crate::diagnostic::code;
use crate::graph;
use crate::model::{Declaration, EntityId, Role, SubtypeConstraintId, SupertypeExpr, Target};
use crate::syntax::ast::{self, DeclarationKind, Ident};

impl Resolver<'_> {
    /// Gives all entities, each after its supertypes.
    pub(super) fn inheritance(&mut self) -> Vec<EntityId> {
        let all = (0..self.library.entities.len()).map(EntityId::new);
        for id in all.clone() {
            self.supertypes(id);
        }
        let order = self.cut_inheritance_cycles();
        for &id in &order {
            let mut lineage = std::mem::take(&mut self.library.entities[id.index()].lineage);
            for nth in 0..self.library[id].supertypes.len() {
                let supertype = self.library[id].supertypes[nth];
                lineage.union(&self.library[supertype].lineage);
                self.library.entities[supertype.index()].subtypes.push(id);
            }
            lineage.insert(id.0);
            self.library.entities[id.index()].lineage = lineage;
        }
        for id in all {
            if let DeclarationKind::Entity(ast::Entity { supertype_of: Some(syntax), .. }) =
                self.syntax_of(id)
            {
                self.library.entities[id.index()].supertype_of =
                    Some(self.supertype_expr(id.into(), Some(id), syntax));
            }
        }
        for id in 0..self.library.subtype_constraints.len() {
            self.subtype_constraint(SubtypeConstraintId::new(id));
        }
        order
    }

    fn supertypes(&mut self, id: EntityId) {
        let DeclarationKind::Entity(syntax) = self.syntax_of(id) else { return };
        let mut seen = crate::id_set::IdSet::default();
        for &name in &syntax.supertypes {
            match self.resolve_name(id, name, ("an entity", Role::Needs), Declaration::as_entity) {
                Some(supertype) if seen.insert(supertype.0) => {
                    self.library.entities[id.index()].supertypes.push(supertype)
                }
                Some(supertype) => {
                    let message =
                        format!("`{}` is named twice as a supertype", self.library[supertype].name);
                    self.report(id, self.error_in(id.into(), code::DUPLICATE, name.span, message));
                }
                None => self.library.entities[id.index()].header.damaged = true,
            }
        }
    }

    fn cut_inheritance_cycles(&mut self) -> Vec<EntityId> {
        let (library, mut cuts) = (&self.library, Vec::new());
        let supertype = |entity: usize, nth: usize| {
            library.entities[entity].supertypes.get(nth).map(|id| id.index())
        };
        let order =
            graph::dependencies_first(library.entities.len(), supertype, |entity, nth, path| {
                let (id, entity) = (EntityId::new(entity), &library.entities[entity]);
                let target = Target::Declaration(entity.supertypes[nth].into());
                let mention =
                    entity.references.iter().rfind(|reference| reference.target == target);
                let span = mention.map_or(entity.name.place.span, |reference| reference.span);
                let error = self.error_in(
                    id.into(),
                    code::INHERITANCE_CYCLE,
                    span,
                    format!("`{}` inherits from itself", entity.name),
                );
                let note = graph::cycle_note(path, |entity| library.entities[entity].name.as_str());
                cuts.push((id, entity.supertypes[nth], error.with_note(note)));
            });
        for (id, supertype, error) in cuts {
            self.report(id, error);
            let entity = &mut self.library.entities[id.index()];
            entity.supertypes.retain(|&other| other != supertype);
            entity.header.damaged = true;
        }
        order.into_iter().map(EntityId::new).collect()
    }

    fn subtype_constraint(&mut self, id: SubtypeConstraintId) {
        let DeclarationKind::SubtypeConstraint(syntax) = self.syntax_of(id) else { return };
        let entity = syntax.entity.and_then(|name| {
            self.resolve_name(id, name, ("an entity", Role::Needs), Declaration::as_entity)
        });
        if let Some(entity) = entity {
            self.library.entities[entity.index()].constraints.push(id);
        }
        let total_over = syntax
            .total_over
            .iter()
            .filter_map(|&name| self.subtype(id.into(), entity, name))
            .collect();
        let expression = syntax
            .expression
            .as_ref()
            .map(|expression| self.supertype_expr(id.into(), entity, expression));
        let constraint = &mut self.library.subtype_constraints[id.index()];
        (constraint.entity, constraint.total_over, constraint.expression) =
            (entity, total_over, expression);
    }

    fn supertype_expr(
        &mut self,
        owner: Declaration,
        entity: Option<EntityId>,
        syntax: &ast::SupertypeExpr,
    ) -> SupertypeExpr {
        let mut all = |operands: &[ast::SupertypeExpr]| {
            operands.iter().map(|operand| self.supertype_expr(owner, entity, operand)).collect()
        };
        match syntax {
            ast::SupertypeExpr::OneOf(operands) => SupertypeExpr::OneOf(all(operands)),
            ast::SupertypeExpr::And(operands) => SupertypeExpr::And(all(operands)),
            ast::SupertypeExpr::AndOr(operands) => SupertypeExpr::AndOr(all(operands)),
            &ast::SupertypeExpr::Entity(name) => self
                .subtype(owner, entity, name)
                .map_or(SupertypeExpr::OneOf(Vec::new()), SupertypeExpr::Entity),
        }
    }

    /// Resolves a name that a constraint of `owner` gives as a subtype of `entity`.
    fn subtype(
        &mut self,
        owner: Declaration,
        entity: Option<EntityId>,
        name: Ident,
    ) -> Option<EntityId> {
        let subtype =
            self.resolve_name(owner, name, ("an entity", Role::Lists), Declaration::as_entity)?;
        let (library, entity) = (&self.library, entity?);
        if subtype != entity
            && (library.is_subtype(subtype, entity) || library.has_damaged_lineage(subtype))
        {
            return Some(subtype);
        }
        let (sub, sup) = (&library[subtype].name, &library[entity].name);
        let error = self.error_in(
            owner,
            code::NOT_A_SUBTYPE,
            name.span,
            format!("`{sub}` is not a subtype of `{sup}`"),
        );
        let error = error
            .with_place(library, sub.place, "declared here")
            .with_plain_reading("going on without it in the constraint");
        self.report(
            owner,
            error.with_help(format!(
                "add `{sup}` to its SUBTYPE OF list, or take it out of this constraint"
            )),
        );
        None
    }
}

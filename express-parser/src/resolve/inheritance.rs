//! The subtype graph, and the constraints on it.

use rustc_hash::FxHashMap;

use super::Resolver;
use crate::diagnostic::code;
use crate::graph;
use crate::model::{Declaration, EntityId, Role, SubtypeConstraintId, SupertypeExpr, Target};
use crate::syntax::ast::{self, DeclarationKind, Ident};

const WITHOUT_IT: &str = "going on without it in the constraint";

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
        let entity = self.reading_undefined("going on without this constraint", |this| {
            this.resolve_name(
                id,
                syntax.entity?,
                ("an entity", Role::Needs),
                Declaration::as_entity,
            )
        });
        self.report_repeats(id.into(), syntax.total_over.iter().copied());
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
            ast::SupertypeExpr::OneOf(operands) => self.one_of(owner, entity, operands),
            ast::SupertypeExpr::And(operands) => SupertypeExpr::And(all(operands)),
            ast::SupertypeExpr::AndOr(operands) => SupertypeExpr::AndOr(all(operands)),
            &ast::SupertypeExpr::Entity(name) => self
                .subtype(owner, entity, name)
                .map_or(SupertypeExpr::OneOf(Vec::new()), SupertypeExpr::Entity),
        }
    }

    /// A `SUPERTYPE OF` may name only direct subtypes. Published `SUBTYPE_CONSTRAINT`s name any.
    fn indirect_subtype(
        &mut self,
        owner: Declaration,
        [subtype, entity]: [EntityId; 2],
        name: Ident,
    ) {
        let library = &self.library;
        let message = format!(
            "`{}` is no direct subtype of `{}`",
            library[subtype].name, library[entity].name
        );
        let place = library.place_in(owner, name.span);
        let finding = match owner {
            Declaration::Entity(_) => {
                library.error_at(code::NOT_A_SUBTYPE, place, message).read_as_written()
            }
            _ if library.is_strict => library.warning_at(code::LOOSE_NAME, place, message),
            _ => return,
        };
        self.report(
            owner,
            finding.with_place(library, library[subtype].name.place, "declared here"),
        );
    }

    /// The operands of a ONEOF, of which none may exclude itself.
    fn one_of(
        &mut self,
        owner: Declaration,
        entity: Option<EntityId>,
        operands: &[ast::SupertypeExpr],
    ) -> SupertypeExpr {
        let (mut all, mut firsts) = (Vec::new(), FxHashMap::default());
        for operand in operands {
            let resolved = self.supertype_expr(owner, entity, operand);
            if let (ast::SupertypeExpr::Entity(name), &SupertypeExpr::Entity(id)) =
                (operand, &resolved)
                && let Some(first) = firsts.insert(id, name.span)
            {
                let [second, first] =
                    [name.span, first].map(|span| self.library.place_in(owner, span));
                let message = format!("`{}` is named twice in this ONEOF", self.library[id].name);
                let warning = self
                    .library
                    .warning_at(code::REPEATED_MEMBER, second, message)
                    .with_place(&self.library, first, "first named here");
                self.report(owner, warning.with_note("it counts once"));
            } else {
                all.push(resolved);
            }
        }
        SupertypeExpr::OneOf(all)
    }

    /// Resolves a name that a constraint of `owner` gives as a subtype of `entity`.
    fn subtype(
        &mut self,
        owner: Declaration,
        entity: Option<EntityId>,
        name: Ident,
    ) -> Option<EntityId> {
        let subtype = self.reading_undefined(WITHOUT_IT, |this| {
            this.resolve_name(owner, name, ("an entity", Role::Lists), Declaration::as_entity)
        })?;
        let (library, entity) = (&self.library, entity?);
        if subtype != entity
            && (library.is_subtype(subtype, entity) || library.has_damaged_lineage(subtype))
        {
            if library.is_subtype(subtype, entity) && !library[subtype].supertypes.contains(&entity)
            {
                self.indirect_subtype(owner, [subtype, entity], name);
            }
            return Some(subtype);
        }
        let (sub, sup) = (&library[subtype].name, &library[entity].name);
        let error = self.error_in(
            owner,
            code::NOT_A_SUBTYPE,
            name.span,
            format!("`{sub}` is not a subtype of `{sup}`"),
        );
        let error =
            error.with_place(library, sub.place, "declared here").with_plain_reading(WITHOUT_IT);
        self.report(
            owner,
            error.with_help(format!(
                "add `{sup}` to its SUBTYPE OF list, or take it out of this constraint"
            )),
        );
        None
    }
}

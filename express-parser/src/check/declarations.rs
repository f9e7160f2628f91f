//! Visits the expressions of each kind of declaration, and puts the results back in that order.

use super::ty::Ty;
use super::{Checker, Guard, Local};
use crate::diagnostic::code;
use crate::model::{
    AlgorithmId, AttributeKind, Bound, Declaration, Expr, ExprKind, Library, Stmt, StmtKind, Type,
    Underlying, WhereRule,
};
use crate::syntax::ast::{self, DeclarationKind, TypeKind};

/// The checked trees of one declaration, each list in the order of the text.
#[derive(Default)]
pub(super) struct Parts {
    bounds: Vec<Expr>,
    /// A constant's value, the derived attributes' or the locals' first values.
    values: Vec<Option<Expr>>,
    body: Vec<Stmt>,
    where_rules: Vec<Expr>,
}

impl Checker<'_, '_> {
    pub(super) fn declaration(&mut self, syntax: &ast::Declaration) -> Parts {
        let (library, mut parts) = (self.library, Parts::default());
        let where_rules = match (self.owner, &syntax.kind) {
            (Declaration::Constant(id), DeclarationKind::Constant(constant)) => {
                self.bounds(&library[id].ty, &constant.ty, &mut parts);
                parts.values.push(Some(self.value_of(
                    &constant.value,
                    &library[id].ty,
                    &library[id].name,
                )));
                &[][..]
            }
            (Declaration::Entity(id), DeclarationKind::Entity(entity)) => {
                for (attribute, syntax) in
                    library[id].attributes.iter().map(|&id| &library[id]).zip(&entity.attributes)
                {
                    self.bounds(&attribute.ty, &syntax.ty, &mut parts);
                    if let ast::AttributeKind::Derived(value) = &syntax.kind {
                        parts.values.push(Some(self.value_of(
                            value,
                            &attribute.ty,
                            &attribute.name,
                        )));
                    }
                }
                self.diamonds(id);
                &entity.where_rules
            }
            (Declaration::Type(id), DeclarationKind::Type(ty)) => {
                if let (Underlying::Alias(resolved), ast::Underlying::Alias(syntax)) =
                    (&library[id].underlying, &ty.underlying)
                {
                    self.bounds(resolved, syntax, &mut parts);
                }
                &ty.where_rules
            }
            (Declaration::Algorithm(id), DeclarationKind::Algorithm(algorithm))
                if !library[id].damaged =>
            {
                self.algorithm(id, algorithm, &mut parts);
                &algorithm.where_rules
            }
            _ => &[],
        };
        let condition = |rule: &ast::WhereRule| {
            self.whole(|checker| checker.condition(&rule.condition, "a WHERE rule"))
        };
        parts.where_rules = where_rules.iter().map(condition).collect();
        parts
    }

    fn algorithm(&mut self, id: AlgorithmId, syntax: &ast::Algorithm, parts: &mut Parts) {
        let algorithm = &self.library[id];
        let variables = algorithm.parameters.iter().chain(&algorithm.locals);
        self.frame.extend(variables.map(|variable| {
            let name = &variable.name;
            Local {
                symbol: name.symbol,
                span: name.place.span,
                ty: Ty::declared(&variable.ty),
                is_assignable: true,
            }
        }));
        for (resolved, syntax) in algorithm.parameters.iter().zip(&syntax.parameters) {
            self.bounds(&resolved.ty, &syntax.ty, parts);
        }
        for (resolved, syntax) in algorithm.result.iter().zip(&syntax.result) {
            self.bounds(resolved, syntax, parts);
        }
        for (local, syntax) in algorithm.locals.iter().zip(&syntax.locals) {
            self.bounds(&local.ty, &syntax.ty, parts);
            parts.values.push(
                syntax
                    .initial
                    .as_ref()
                    .map(|initial| self.value_of(initial, &local.ty, &local.name)),
            );
        }
        parts.body = self.statements(&syntax.body);
    }

    /// Checks an expression that stands on its own. With an error in it, it becomes a fault.
    pub(super) fn whole(&mut self, check: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let expr = check(self);
        self.end_mixed();
        self.guard = Guard::None;
        self.fault.take().map_or(expr.kind, ExprKind::Fault).at(expr.span)
    }

    fn value_of(&mut self, value: &ast::Expr, ty: &Type, name: &str) -> Expr {
        self.whole(|checker| {
            checker.expect(value, Ty::declared(ty), code::TYPE_MISMATCH, || {
                format!("the value of `{name}`")
            })
        })
    }

    /// Checks the computed bounds of a type, in the order in which [`store_bounds`] visits them.
    fn bounds(&mut self, resolved: &Type, syntax: &ast::Type, parts: &mut Parts) {
        let mut check = |bound: &Bound, syntax: &ast::Expr| {
            if matches!(bound, Bound::Computed(..)) {
                parts.bounds.push(self.whole(|checker| {
                    checker.expect(syntax, Ty::INTEGER, code::TYPE_MISMATCH, || "a bound".into())
                }));
            }
        };
        match (resolved, &syntax.kind) {
            (Type::Real(Some(precision)), TypeKind::Real(Some(syntax))) => check(precision, syntax),
            (
                Type::String(Some(width)) | Type::Binary(Some(width)),
                TypeKind::String(Some(syntax)) | TypeKind::Binary(Some(syntax)),
            ) => {
                check(&width.size, &syntax.0);
            }
            (Type::Aggregate(aggregate), TypeKind::Aggregate(syntax)) => {
                if let Some([lower, upper]) = &syntax.bounds {
                    check(&aggregate.lower, lower);
                    check(&aggregate.upper, upper);
                }
                self.bounds(&aggregate.element, &syntax.element, parts);
            }
            _ => {}
        }
    }
}

fn store_bounds(ty: &mut Type, checked: &mut impl Iterator<Item = Expr>) {
    let mut store = |bound: &mut Bound| {
        if let Bound::Computed(expr, _) = bound {
            **expr =
                checked.next().unwrap_or_else(|| ExprKind::Fault(DAMAGED.into()).at(expr.span));
        }
    };
    match ty {
        Type::Real(Some(precision)) => store(precision),
        Type::String(Some(width)) | Type::Binary(Some(width)) => store(&mut width.size),
        Type::Aggregate(aggregate) => {
            store(&mut aggregate.lower);
            store(&mut aggregate.upper);
            store_bounds(&mut aggregate.element, checked);
        }
        _ => {}
    }
}

const DAMAGED: &str = "its declaration has an error";

impl Parts {
    pub(super) fn store(self, library: &mut Library, declaration: Declaration) {
        let (bounds, mut values) = (&mut self.bounds.into_iter(), self.values.into_iter());
        let where_rules: &mut [WhereRule] = match declaration {
            Declaration::Constant(id) => {
                let constant = &mut library.constants[id.index()];
                store_bounds(&mut constant.ty, bounds);
                for value in values.flatten() {
                    constant.value = value;
                }
                &mut []
            }
            Declaration::Entity(id) => {
                for attribute in &library.entities[id.index()].attributes {
                    let attribute = &mut library.attributes[attribute.index()];
                    store_bounds(&mut attribute.ty, bounds);
                    if let AttributeKind::Derived(value) = &mut attribute.kind
                        && let Some(checked) = values.next().flatten()
                    {
                        *value = checked;
                    }
                }
                &mut library.entities[id.index()].where_rules
            }
            Declaration::Type(id) => {
                let ty = &mut library.types[id.index()];
                if let Underlying::Alias(alias) = &mut ty.underlying {
                    store_bounds(alias, bounds);
                }
                &mut ty.where_rules
            }
            Declaration::Algorithm(id) => {
                let algorithm = &mut library.algorithms[id.index()];
                let types = algorithm
                    .parameters
                    .iter_mut()
                    .map(|parameter| &mut parameter.ty)
                    .chain(&mut algorithm.result);
                for ty in types.chain(algorithm.locals.iter_mut().map(|local| &mut local.ty)) {
                    store_bounds(ty, bounds);
                }
                for (local, initial) in algorithm.locals.iter_mut().zip(values) {
                    local.initial = initial;
                }
                let fault = algorithm
                    .damaged
                    .then(|| Stmt { kind: StmtKind::Fault(DAMAGED.into()), span: algorithm.span });
                algorithm.body = fault.map_or(self.body, |fault| vec![fault]);
                &mut algorithm.where_rules
            }
            Declaration::SubtypeConstraint(_) => &mut [],
        };
        let mut conditions = self.where_rules.into_iter();
        for rule in where_rules {
            rule.condition = conditions
                .next()
                .unwrap_or_else(|| ExprKind::Fault(DAMAGED.into()).at(rule.condition.span));
        }
    }
}

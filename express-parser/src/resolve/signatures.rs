//! The written types of constants, attributes, parameters, results and local variables.

use super::Resolver;
use crate::diagnostic::{Diagnostic, Effect, code};
use crate::model::{
    Aggregate, AggregateKind, AlgorithmId, Bound, Declaration, Expr, Role, Type, UnaryOp, Width,
};
use crate::source::Span;
use crate::syntax::ast::{self, DeclarationKind, ExprKind, Ident, TypeKind};

impl Resolver<'_> {
    pub(super) fn signatures(&mut self) {
        for number in 0..self.library.declarations.len() {
            let declaration = self.library.declarations[number];
            match (declaration, self.syntax_of(declaration)) {
                (Declaration::Constant(id), DeclarationKind::Constant(constant)) => {
                    self.library.constants[id.index()].ty = self.ty(declaration, &constant.ty);
                }
                (Declaration::Entity(id), DeclarationKind::Entity(entity)) => {
                    for (nth, attribute) in entity.attributes.iter().enumerate() {
                        let index = self.library[id].attributes[nth].index();
                        self.library.attributes[index].ty = self.ty(declaration, &attribute.ty);
                    }
                }
                (Declaration::Algorithm(id), DeclarationKind::Algorithm(algorithm)) => {
                    self.algorithm_types(id, algorithm)
                }
                _ => {}
            }
        }
    }

    /// A fault here is one inside a function or a rule, and leaves it unfit to run.
    fn algorithm_types(&mut self, id: AlgorithmId, syntax: &ast::Algorithm) {
        let first_error = self.library.diagnostics.len();
        for &name in &syntax.populations {
            let entity =
                self.resolve_name(id, name, ("an entity", Role::Needs), Declaration::as_entity);
            let algorithm = &mut self.library.algorithms[id.index()];
            algorithm.populations.extend(entity);
            algorithm.header.damaged |= entity.is_none();
        }
        for (nth, parameter) in syntax.parameters.iter().enumerate() {
            self.library.algorithms[id.index()].parameters[nth].ty =
                self.ty(id.into(), &parameter.ty);
        }
        self.library.algorithms[id.index()].result =
            syntax.result.as_ref().map(|result| self.ty(id.into(), result));
        for (nth, local) in syntax.locals.iter().enumerate() {
            self.library.algorithms[id.index()].locals[nth].ty = self.ty(id.into(), &local.ty);
        }
        self.check_type_labels(id, syntax);
        for error in &mut self.library.diagnostics[first_error..] {
            error.effect = Effect::NotEvaluated;
        }
    }

    /// A label in a result or a local refers to one that a parameter declares.
    fn check_type_labels(&mut self, id: AlgorithmId, syntax: &ast::Algorithm) {
        let uses = syntax.result.iter().chain(syntax.locals.iter().map(|local| &local.ty));
        for label in
            uses.flat_map(type_labels).filter(|_| !self.library[id].damaged).collect::<Vec<_>>()
        {
            let algorithms =
                std::iter::once(id).chain(self.library.enclosing(self.library[id].scope));
            let parameters = algorithms.flat_map(|algorithm| match self.syntax_of(algorithm) {
                DeclarationKind::Algorithm(syntax) => &syntax.parameters[..],
                _ => &[],
            });
            let declared: Vec<_> =
                parameters.flat_map(|parameter| type_labels(&parameter.ty)).collect();
            if declared.iter().all(|other| other.symbol != label.symbol) {
                let text = |label: &Ident| self.library.text(self.library.place_in(id, label.span));
                let message = format!("no parameter declares the type label `{}`", text(&label));
                let error = self.error_in(id.into(), code::UNDEFINED, label.span, message);
                self.report(id, error.with_suggestion(text(&label), declared.iter().map(text)));
            }
        }
    }

    pub(super) fn error_in(
        &self,
        owner: Declaration,
        code: &'static str,
        span: Span,
        message: String,
    ) -> Diagnostic {
        self.library.error_at(code, self.library.place_in(owner, span), message)
    }

    pub(super) fn ty(&mut self, owner: Declaration, syntax: &ast::Type) -> Type {
        match &syntax.kind {
            TypeKind::Integer => Type::Integer,
            TypeKind::Number => Type::Number,
            TypeKind::Boolean => Type::Boolean,
            TypeKind::Logical => Type::Logical,
            TypeKind::Real(precision) => {
                Type::Real(precision.as_ref().map(|precision| self.size(owner, precision)))
            }
            TypeKind::String(width) => Type::String(self.width(owner, width.as_deref())),
            TypeKind::Binary(width) => Type::Binary(self.width(owner, width.as_deref())),
            TypeKind::Generic(_) => Type::Generic,
            TypeKind::GenericEntity(_) => Type::GenericEntity,
            TypeKind::Broken => Type::Unresolved,
            TypeKind::Aggregate(aggregate) => {
                Type::Aggregate(Box::new(self.aggregate(owner, aggregate)))
            }
            &TypeKind::Named(symbol) => {
                let named = |declaration| match declaration {
                    Declaration::Entity(entity) => Some(Type::Entity(entity)),
                    Declaration::Type(defined) => Some(Type::Defined(defined)),
                    _ => None,
                };
                let name = Ident { symbol, span: syntax.span };
                self.resolve_name(owner, name, ("an entity or a type", Role::Needs), named)
                    .unwrap_or(Type::Unresolved)
            }
        }
    }

    fn aggregate(&mut self, owner: Declaration, syntax: &ast::Aggregate) -> Aggregate {
        let is_array = syntax.kind == AggregateKind::Array;
        let (mut lower, mut upper) =
            (if is_array { Bound::Indeterminate } else { Bound::Fixed(0) }, Bound::Indeterminate);
        if let Some([first, last]) = &syntax.bounds {
            (lower, upper) = (self.bound(owner, first), self.bound(owner, last));
            let fault = match (&lower, &upper) {
                (Bound::Fixed(low), Bound::Fixed(high)) if low > high => {
                    Some(format!("the bounds are reversed: {low} is above {high}"))
                }
                (Bound::Fixed(..0), _) if !is_array => {
                    Some(format!("a {} cannot have fewer than 0 elements", syntax.kind))
                }
                (Bound::Indeterminate, _) => Some("the lower bound cannot be `?`".to_owned()),
                (_, Bound::Indeterminate) if is_array && owner.as_algorithm().is_none() => {
                    Some("an ARRAY has a fixed size, so its upper bound cannot be `?`".to_owned())
                }
                _ => None,
            };
            if let Some(message) = fault {
                self.report(
                    owner,
                    self.error_in(owner, code::BAD_BOUNDS, first.span.to(last.span), message),
                );
            }
        }
        let element = self.ty(owner, &syntax.element);
        Aggregate {
            kind: syntax.kind,
            lower,
            upper,
            optional: syntax.optional,
            unique: syntax.unique,
            element,
        }
    }

    fn width(&mut self, owner: Declaration, width: Option<&(ast::Expr, bool)>) -> Option<Width> {
        width.map(|(size, fixed)| Width { size: self.size(owner, size), fixed: *fixed })
    }

    fn size(&mut self, owner: Declaration, syntax: &ast::Expr) -> Bound {
        let size = self.bound(owner, syntax);
        if matches!(size, Bound::Fixed(..1)) {
            let message = "a width or a precision must be at least 1".to_owned();
            self.report(owner, self.error_in(owner, code::BAD_BOUNDS, syntax.span, message));
        }
        size
    }

    fn bound(&self, owner: Declaration, syntax: &ast::Expr) -> Bound {
        match &syntax.kind {
            ExprKind::Integer(number) => return Bound::Fixed(*number),
            ExprKind::Indeterminate => return Bound::Indeterminate,
            ExprKind::Unary(op @ (UnaryOp::Minus | UnaryOp::Plus), operand) => {
                if let ExprKind::Integer(number) = operand.kind {
                    return Bound::Fixed(if *op == UnaryOp::Minus { -number } else { number });
                }
            }
            _ => {}
        }
        Bound::Computed(Box::new(Expr::unchecked(syntax.span)), self.library[owner].name.place.file)
    }
}

fn type_labels(ty: &ast::Type) -> impl Iterator<Item = Ident> + '_ {
    let layers = std::iter::successors(Some(ty), |ty| match &ty.kind {
        TypeKind::Aggregate(aggregate) => Some(&aggregate.element),
        _ => None,
    });
    layers.filter_map(|ty| match &ty.kind {
        TypeKind::Aggregate(aggregate) => aggregate.label,
        TypeKind::Generic(label) | TypeKind::GenericEntity(label) => *label,
        _ => None,
    })
}

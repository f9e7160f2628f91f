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
                        let reading = match attribute.declared.entity {
                            Some(_) => {
                                "going on with the inherited type; validation will say that this one is not checked"
                            }
                            None => {
                                "going on with any entity; validation will say that this type is not checked"
                            }
                        };
                        self.library.attributes[index].ty = self
                            .reading_undefined(reading, |this| this.ty(declaration, &attribute.ty));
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
        self.check_labelling(id, syntax);
        self.report_repeats(id.into(), syntax.populations.iter().copied());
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
                (Bound::Indeterminate, _) => Some("the lower bound cannot be `?`".to_owned()),
                (_, Bound::Indeterminate) if is_array && owner.as_algorithm().is_none() => {
                    Some("an ARRAY has a fixed size, so its upper bound cannot be `?`".to_owned())
                }
                _ => syntax.kind.fault_in_bounds(lower.literal(), upper.literal()),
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

//! Literals, aggregate initializers, intervals and queries, and the dispatch to the rest.

use super::ty::{Base, Ty};
use super::uses::Mixed;
use super::{Checker, Local, Typed};
use crate::diagnostic::code;
use crate::model::{AggregateKind, Declaration, Expr, ExprKind, UnaryOp};
use crate::source::Span;
use crate::syntax::ast::{self, Ident};
use crate::syntax::lexer::{decode_encoded, decode_simple};

impl Checker<'_, '_> {
    pub(super) fn expr(&mut self, syntax: &ast::Expr) -> Typed {
        let (kind, ty) = match &syntax.kind {
            ast::ExprKind::Integer(value) => (ExprKind::Integer(*value), Ty::INTEGER),
            ast::ExprKind::Real(value) => (ExprKind::Real(*value), Ty::REAL),
            ast::ExprKind::String(span) => {
                self.string_strictly(*span);
                (ExprKind::String(self.string(*span).into()), Ty::STRING)
            }
            ast::ExprKind::Binary(span) => (
                ExprKind::Binary(self.text(*span).bytes().skip(1).map(|bit| bit == b'1').collect()),
                Ty::BINARY,
            ),
            ast::ExprKind::Logical(value) => (
                ExprKind::Logical(*value),
                if value.is_some() { Ty::of(Base::Boolean) } else { Ty::LOGICAL },
            ),
            ast::ExprKind::Indeterminate => (ExprKind::Indeterminate, Ty::ANY),
            ast::ExprKind::SelfValue => self.self_value(syntax.span),
            ast::ExprKind::Name(name) => self.name(*name),
            ast::ExprKind::Call(call) => {
                let (name, arguments) = &**call;
                let (kind, ty) = self.call(*name, arguments);
                // An entity's constructor has its parentheses even if they are empty.
                if arguments.is_empty() && matches!(kind, ExprKind::Call(..)) {
                    self.empty_arguments_strictly(syntax.span);
                }
                (kind, ty)
            }
            ast::ExprKind::Qualified(qualified) => self.qualified(&qualified.0, &qualified.1),
            ast::ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ast::ExprKind::Chain(chain) => self.chain(syntax.span, &chain.0, &chain.1),
            ast::ExprKind::Aggregate(elements) => self.initializer(syntax.span, elements),
            ast::ExprKind::Interval(included, operands) => self.interval(*included, operands),
            ast::ExprKind::Query(query) => self.query(query.0, &query.1, &query.2),
            ast::ExprKind::Broken => self.failed(None),
        };
        (kind.at(syntax.span), ty)
    }

    /// Checks an expression that must be able to have the type `wanted`.
    pub(super) fn expect(
        &mut self,
        syntax: &ast::Expr,
        wanted: Ty,
        code: &'static str,
        what: impl FnOnce() -> String,
    ) -> Expr {
        let (mut expr, found) = self.expr(syntax);
        self.require(code, &mut expr, found, wanted, what);
        expr
    }

    /// Checks an expression that is only compared with a value of type `other`, and not stored as one.
    pub(super) fn compared_with(&mut self, syntax: &ast::Expr, other: Ty, what: &str) -> Expr {
        let (mut expr, found) = self.expr(syntax);
        if !self.types().fits(found, other) {
            self.report_unfit(code::TYPE_MISMATCH, syntax.span, [found, other], what);
        } else if found == Ty::ANY_ENUMERATION {
            self.settle_item(&mut expr, other, false);
        }
        expr
    }

    pub(super) fn condition(&mut self, syntax: &ast::Expr, what: &str) -> Expr {
        self.expect(syntax, Ty::LOGICAL, code::NOT_LOGICAL, || what.to_owned())
    }

    pub(super) fn number(&mut self, syntax: &ast::Expr, what: &str) -> Expr {
        self.expect(syntax, Ty::INTEGER, code::TYPE_MISMATCH, || what.to_owned())
    }

    pub(super) fn empty_arguments_strictly(&mut self, call: Span) {
        let message = || "a call without arguments has no parentheses".to_owned();
        self.remark_strictly(code::LOOSE_SYNTAX, call, message);
    }

    fn string_strictly(&mut self, span: Span) {
        if !self.library.is_strict {
            return;
        }
        let literal = self.text(span);
        let is_allowed = |it: char| it.is_ascii_graphic() || matches!(it, ' ' | '\t' | '\n' | '\r');
        let message = match literal.chars().find(|&it| !is_allowed(it)) {
            Some(other) => {
                format!("a simple string cannot hold {other:?}: write `\"{:08X}\"`", other as u32)
            }
            None if literal == "\"\"" => "an encoded string cannot be empty: write `''`".to_owned(),
            None => return,
        };
        self.remark_strictly(code::LOOSE_SYNTAX, span, || message);
    }

    fn string(&self, span: Span) -> String {
        let literal = self.text(span);
        if literal.starts_with('"') {
            decode_encoded(literal).unwrap_or_default()
        } else {
            decode_simple(literal)
        }
    }

    fn self_value(&mut self, span: Span) -> (ExprKind, Ty) {
        match self.owner {
            _ if self.question.is_some_and(|entities| !entities.is_empty()) => {
                (ExprKind::SelfValue, self.frame[0].ty)
            }
            Declaration::Entity(entity) => (ExprKind::SelfValue, Ty::of(Base::Entity(entity))),
            Declaration::Type(ty) => (ExprKind::SelfValue, Ty::of(Base::Defined(ty))),
            _ => self.failed(Some(self.error(
                code::MISPLACED,
                span,
                "`SELF` has a meaning only in an entity or a type",
            ))),
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: &ast::Expr) -> (ExprKind, Ty) {
        let wanted = if op == UnaryOp::Not { Ty::LOGICAL } else { Ty::NUMBER };
        let (mut expr, found) = self.expr(operand);
        self.require(code::TYPE_MISMATCH, &mut expr, found, wanted, || {
            format!("the operand of `{op}`")
        });
        let is_real = op != UnaryOp::Not && self.types().opened(found) == Ty::REAL;
        (ExprKind::Unary(op, Box::new(expr)), if is_real { Ty::REAL } else { wanted })
    }

    fn initializer(
        &mut self,
        span: Span,
        syntax: &[(ast::Expr, Option<ast::Expr>)],
    ) -> (ExprKind, Ty) {
        let (mut common, mut elements, mut types) =
            (None, Vec::with_capacity(syntax.len()), Vec::new());
        for (element, repetition) in syntax {
            let (element, ty) = self.expr(element);
            common = Some(common.map_or(ty, |common| self.types().either(common, ty)));
            if types.last().is_none_or(|last: &(Span, Ty)| last.1 != ty) {
                types.push((element.span, ty));
            }
            elements.push((
                element,
                repetition.as_ref().map(|repetition| self.number(repetition, "a repetition")),
            ));
        }
        let common = common.unwrap_or(Ty::ANY);
        if types.len() > 1 && [Ty::ANY, Ty::ANY_ENTITY].contains(&common) {
            self.mixed.push(Mixed { span, elements: types });
        }
        (ExprKind::Aggregate(elements.into()), common.inside(AggregateKind::Any))
    }

    fn interval(
        &mut self,
        included: [bool; 2],
        [low, item, high]: &[ast::Expr; 3],
    ) -> (ExprKind, Ty) {
        let (item, ty) = self.expr(item);
        let opened = self.types().opened(ty);
        if opened.peel().is_some() || matches!(opened.base, Base::Entity(_) | Base::AnyEntity) {
            let message = format!(
                "an interval needs values that have an order, but this is `{}`",
                ty.text(self.library)
            );
            self.remark(self.error(code::TYPE_MISMATCH, item.span, message));
        }
        let [low, high] =
            [low, high].map(|end| self.compared_with(end, ty, "an end of this interval"));
        (ExprKind::Interval(included, Box::new([low, item, high])), Ty::LOGICAL)
    }

    fn query(
        &mut self,
        variable: Ident,
        source: &ast::Expr,
        condition: &ast::Expr,
    ) -> (ExprKind, Ty) {
        let (mut checked, ty) = self.expr(source);
        let (kind, element) = self.types().as_aggregate(ty).unwrap_or_else(|| {
            self.require(code::TYPE_MISMATCH, &mut checked, ty, Ty::ANY_AGGREGATE, || {
                "the source of a QUERY".into()
            });
            (AggregateKind::Any, Ty::ANY)
        });
        let (position, condition) = self.with_variable(variable, element, false, |checker| {
            checker.condition(condition, "the condition of a QUERY")
        });
        (ExprKind::Query(position, Box::new([checked, condition])), element.inside(kind))
    }

    /// Runs `inner` with one more variable in the frame, and gives that variable's position too.
    pub(super) fn with_variable<T>(
        &mut self,
        name: Ident,
        ty: Ty,
        is_assignable: bool,
        inner: impl FnOnce(&mut Self) -> T,
    ) -> (u32, T) {
        let position = self.frame.len() as u32;
        self.frame.push(Local { symbol: name.symbol, span: name.span, ty, is_assignable });
        let result = inner(self);
        self.frame.pop();
        (position, result)
    }
}

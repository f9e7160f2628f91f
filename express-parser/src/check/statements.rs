//! Statements. One with an error becomes a fault, and the statements around it stay.

use super::Checker;
use super::ty::Ty;
use crate::diagnostic::code;
use crate::model::{
    AggregateKind, AlgorithmKind, Counter, Declaration, Expr, ExprKind, Qualifier, Repeat, Stmt,
    StmtKind,
};
use crate::source::Span;
use crate::syntax::ast::{self, Ident};
use crate::syntax::symbols::Symbol;

impl Checker<'_, '_> {
    pub(super) fn statements(&mut self, syntax: &[ast::Stmt]) -> Vec<Stmt> {
        syntax.iter().map(|statement| self.statement(statement)).collect()
    }

    fn statement(&mut self, syntax: &ast::Stmt) -> Stmt {
        let outer = self.fault.take();
        let kind = match &syntax.kind {
            ast::StmtKind::Null => StmtKind::Block(Vec::new()),
            ast::StmtKind::Block(body) => StmtKind::Block(self.statements(body)),
            ast::StmtKind::Assign(target, value) => {
                let (target, ty) = self.expr(target);
                self.require_assignable(&target);
                let name = self.text(target.span);
                StmtKind::Assign(
                    target,
                    self.expect(value, ty, code::TYPE_MISMATCH, || {
                        format!("the value of `{name}`")
                    }),
                )
            }
            ast::StmtKind::Call(name, arguments) => {
                if arguments.is_empty()
                    && self.text(syntax.span).trim_end_matches([';', ' ']).ends_with(')')
                {
                    self.empty_arguments_strictly(syntax.span);
                }
                self.procedure_call(*name, arguments)
            }
            ast::StmtKind::Alias(name, target, body) => {
                let (target, ty) = self.expr(target);
                let (position, body) =
                    self.with_variable(*name, ty, self.why_fixed(&target).is_none(), |checker| {
                        checker.statements(body)
                    });
                StmtKind::Alias(position, target, body)
            }
            ast::StmtKind::If(condition, then, otherwise) => StmtKind::If(
                self.condition(condition, "the condition of an IF"),
                self.statements(then),
                self.statements(otherwise),
            ),
            ast::StmtKind::Case(selector, arms, otherwise) => {
                self.case(selector, arms, otherwise.as_deref())
            }
            ast::StmtKind::Repeat(repeat) => StmtKind::Repeat(Box::new(self.repeat(repeat))),
            ast::StmtKind::Return(value) => {
                StmtKind::Return(self.returned(value.as_ref(), syntax.span))
            }
            ast::StmtKind::Escape => self.in_loop(StmtKind::Escape, "ESCAPE", syntax.span),
            ast::StmtKind::Skip => self.in_loop(StmtKind::Skip, "SKIP", syntax.span),
            ast::StmtKind::Broken => StmtKind::Fault("this statement has a syntax error".into()),
        };
        self.end_mixed();
        let fault = std::mem::replace(&mut self.fault, outer);
        Stmt { kind: fault.map_or(kind, StmtKind::Fault), span: syntax.span }
    }

    /// What keeps `target` from being assigned to, if anything does.
    fn why_fixed(&self, target: &Expr) -> Option<&'static str> {
        match &target.kind {
            ExprKind::Qualified(base, _) => self.why_fixed(base),
            ExprKind::Variable(position) if !self.frame[*position as usize].is_assignable => {
                Some("it cannot change inside its statement")
            }
            ExprKind::Variable(_) | ExprKind::OuterVariable(..) => None,
            ExprKind::Indeterminate if self.fault.is_some() => None,
            ExprKind::Constant(_) => Some("it is a constant"),
            _ => Some("it is not a variable"),
        }
    }

    fn require_assignable(&mut self, target: &Expr) {
        let Some(why) = self.why_fixed(target) else { return self.require_stored(target) };
        let base = if let ExprKind::Qualified(base, _) = &target.kind { base } else { target };
        let mut error = self.error(
            code::NOT_ASSIGNABLE,
            base.span,
            format!("cannot assign to `{}`: {why}", self.text(base.span)),
        );
        if let ExprKind::Constant(id) = base.kind {
            error = error
                .with_place(self.library, self.library[id].name.place, "declared here")
                .with_help("copy it into a LOCAL variable first");
        }
        self.report(error);
    }

    fn require_stored(&mut self, target: &Expr) {
        let ExprKind::Qualified(_, qualifiers) = &target.kind else { return };
        for qualifier in qualifiers {
            if let &Qualifier::Attribute(id) = qualifier
                && !self.library[id].is_explicit()
            {
                let name = &self.library[id].name;
                let message = format!(
                    "cannot assign to `{name}`: it is computed, and not an explicit attribute"
                );
                let error = self.error(code::NOT_ASSIGNABLE, target.span, message);
                return self.remark(error.with_place(self.library, name.place, "declared here"));
            }
        }
    }

    fn procedure_call(&mut self, name: Ident, arguments: &[ast::Expr]) -> StmtKind {
        let (library, failed) = (self.library, StmtKind::Block(Vec::new()));
        let mut arguments: Vec<_> = arguments.iter().map(|argument| self.expr(argument)).collect();
        let procedure = |declaration: Declaration| {
            declaration.as_algorithm().filter(|&id| library[id].kind == AlgorithmKind::Procedure)
        };
        match library.resolve_name(self.scope, name, "a procedure", &procedure) {
            Ok((_, id)) => {
                let arguments = self.arguments(id, name, arguments);
                let by_reference = arguments
                    .iter()
                    .zip(&library[id].parameters)
                    .filter(|(_, parameter)| parameter.is_var);
                for (argument, _) in by_reference {
                    self.require_assignable(argument);
                }
                StmtKind::Call(id, arguments)
            }
            Err(_) if name.symbol == Symbol::INSERT || name.symbol == Symbol::REMOVE => {
                let element = arguments
                    .first()
                    .and_then(|list| self.types().as_aggregate(list.1))
                    .map_or(Ty::ANY, |list| list.1);
                let list = Ty::ANY.inside(AggregateKind::List);
                let (insert, remove) = ([list, element, Ty::INTEGER], [list, Ty::INTEGER]);
                self.built_in_arguments(
                    name,
                    if name.symbol == Symbol::INSERT { &insert } else { &remove },
                    &mut arguments,
                );
                for list in arguments.iter().take(1) {
                    self.require_assignable(&list.0);
                }
                let arguments: Box<[Expr]> =
                    arguments.into_iter().map(|(argument, _)| argument).collect();
                let insert = arguments.try_into().map(StmtKind::Insert);
                insert
                    .or_else(|arguments| arguments.try_into().map(StmtKind::Remove))
                    .unwrap_or(failed)
            }
            Err(error) => {
                self.failed(error.map(|error| *error));
                failed
            }
        }
    }

    fn case(
        &mut self,
        selector: &ast::Expr,
        arms: &[(Vec<ast::Expr>, ast::Stmt)],
        otherwise: Option<&ast::Stmt>,
    ) -> StmtKind {
        let (selector, ty) = self.expr(selector);
        let arms = arms.iter().map(|(labels, action)| {
            let labels =
                labels.iter().map(|label| self.compared_with(label, ty, "a label of this CASE"));
            (labels.collect(), self.statement(action))
        });
        StmtKind::Case(
            selector,
            arms.collect(),
            otherwise.map(|action| Box::new(self.statement(action))),
        )
    }

    fn repeat(&mut self, syntax: &ast::Repeat) -> Repeat {
        let controlled = |checker: &mut Self| {
            let while_condition = syntax
                .while_condition
                .as_ref()
                .map(|condition| checker.condition(condition, "the condition after WHILE"));
            let until_condition = syntax
                .until_condition
                .as_ref()
                .map(|condition| checker.condition(condition, "the condition after UNTIL"));
            checker.loops += 1;
            let body = checker.statements(&syntax.body);
            checker.loops -= 1;
            Repeat { counter: None, while_condition, until_condition, body }
        };
        let Some((name, first, last, step)) = &syntax.counter else { return controlled(self) };
        let (first, last) = [first, last]
            .map(|end| {
                self.expect(end, Ty::NUMBER, code::TYPE_MISMATCH, || "a loop's bound".into())
            })
            .into();
        let step = step.as_ref().map(|step| {
            self.expect(step, Ty::NUMBER, code::TYPE_MISMATCH, || "a loop's step".into())
        });
        let (variable, repeat) = self.with_variable(*name, Ty::NUMBER, false, controlled);
        Repeat { counter: Some(Counter { variable, first, last, step }), ..repeat }
    }

    fn returned(&mut self, value: Option<&ast::Expr>, span: Span) -> Option<Expr> {
        let algorithm = &self.library[self.owner.as_algorithm()?];
        let message = match (value, &algorithm.result) {
            (Some(value), Some(result)) => {
                return Some(self.expect(value, Ty::declared(result), code::TYPE_MISMATCH, || {
                    format!("the result of `{}`", algorithm.name)
                }));
            }
            _ if algorithm.kind == AlgorithmKind::Rule => "a rule cannot RETURN",
            (None, None) => return None,
            (Some(_), None) => "a procedure returns no value",
            (None, Some(_)) => "a function must return a value; write `RETURN (?);` for none",
        };
        self.report(self.error(code::MISPLACED, span, message));
        None
    }

    fn in_loop(&mut self, statement: StmtKind, keyword: &str, span: Span) -> StmtKind {
        if self.loops == 0 {
            self.report(self.error(
                code::MISPLACED,
                span,
                format!("{keyword} is not inside a REPEAT"),
            ));
        }
        statement
    }
}

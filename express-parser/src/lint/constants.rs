//! Goes through a declaration's expressions for the faults that literals and constants decide.

use crate::diagnostic::{Diagnostic, code};
use crate::model::{
    Algorithm, AttributeKind, BinaryOp, BuiltIn, Declaration, Expr, ExprKind, Library, Stmt,
    StmtKind, WhereRule,
};
use crate::source::Span;

pub(super) struct Walk<'a> {
    pub(super) library: &'a Library,
    pub(super) owner: Declaration,
    pub(super) algorithm: Option<&'a Algorithm>,
    pub(super) found: &'a mut Vec<Diagnostic>,
}

pub(super) fn lint(library: &Library, owner: Declaration, found: &mut Vec<Diagnostic>) {
    let mut walk =
        Walk { library, owner, algorithm: owner.as_algorithm().map(|id| &library[id]), found };
    let rules: &[WhereRule] = match owner {
        Declaration::Constant(id) => {
            walk.stored(&library[id].value, &library[id].ty, false);
            &[]
        }
        Declaration::Entity(id) => {
            for attribute in library[id].attributes.iter().map(|&id| &library[id]) {
                if let AttributeKind::Derived(value) = &attribute.kind {
                    walk.stored(value, &attribute.ty, false);
                    walk.derived_query(attribute, value);
                }
            }
            &library[id].where_rules
        }
        Declaration::Type(id) => &library[id].where_rules,
        Declaration::Algorithm(id) => {
            for local in &library[id].locals {
                if let Some(initial) = &local.initial {
                    walk.stored(initial, &local.ty, true);
                }
            }
            walk.statements(&library[id].body);
            &library[id].where_rules
        }
        Declaration::SubtypeConstraint(_) => &[],
    };
    for rule in rules {
        walk.expr(&rule.condition);
    }
}

impl<'a> Walk<'a> {
    pub(super) fn warn(&mut self, code: &'static str, span: Span, message: impl Into<String>) {
        self.found.push(self.library.warning_at(
            code,
            self.library.place_in(self.owner, span),
            message,
        ));
    }

    fn real(&self, expr: &Expr) -> Option<f64> {
        Some(self.library.number(expr)?.real())
    }

    fn statements(&mut self, body: &'a [Stmt]) {
        for statement in body {
            self.statement(&statement.kind);
            statement.each_body(&mut |inner| self.statements(inner));
        }
    }

    /// Its own expressions, and not those of the statements within it.
    fn statement(&mut self, kind: &'a StmtKind) {
        match kind {
            StmtKind::Assign(target, value) => match self.declared_type(target) {
                Some(ty) => self.stored(value, ty, true),
                None => self.expr(value),
            },
            StmtKind::Return(Some(value)) => match self.algorithm.and_then(|it| it.result.as_ref())
            {
                Some(ty) => self.stored(value, ty, true),
                None => self.expr(value),
            },
            StmtKind::Call(_, all) => self.all(all),
            StmtKind::Insert(all) => self.all(&**all),
            StmtKind::Remove(all) => self.all(&**all),
            StmtKind::Alias(_, expr, _) | StmtKind::If(expr, ..) => self.expr(expr),
            StmtKind::Case(selector, arms, _) => {
                self.expr(selector);
                self.labels(arms);
            }
            StmtKind::Repeat(repeat) => {
                if let Some(counter) = &repeat.counter {
                    self.expr(&counter.first);
                    self.expr(&counter.last);
                    if let Some(step) =
                        counter.step.as_ref().filter(|step| self.real(step) == Some(0.0))
                    {
                        self.warn(code::OUT_OF_RANGE, step.span, "a loop's step cannot be zero");
                    }
                }
                self.all(repeat.while_condition.as_slice());
                self.all(repeat.until_condition.as_slice());
            }
            _ => {}
        }
        if let StmtKind::Assign(target, _) = kind {
            self.expr(target);
        }
    }

    fn labels(&mut self, arms: &[(Vec<Expr>, Stmt)]) {
        let (library, mut firsts) = (self.library, rustc_hash::FxHashMap::default());
        for label in arms.iter().flat_map(|arm| &arm.0) {
            let key = match (&library.through_constants(label).kind, self.real(label)) {
                (_, Some(number)) => number.to_string(),
                (&ExprKind::EnumerationItem(ty, at), _) => library
                    .enumeration_item(ty, at)
                    .map(|it| it.to_ascii_lowercase())
                    .unwrap_or_default(),
                (
                    literal @ (ExprKind::String(_) | ExprKind::Logical(_) | ExprKind::Binary(_)),
                    _,
                ) => format!("{literal:?}"),
                _ => continue,
            };
            if let Some(first) = firsts.insert(key, label.span) {
                let [own, first] =
                    [label.span, first].map(|span| library.place_in(self.owner, span));
                let warning = library.warning_at(
                    code::REPEATED_LABEL,
                    own,
                    "this CASE has had this label, so it is never taken here",
                );
                self.found.push(warning.with_place(library, first, "it is taken here"));
            }
        }
    }

    fn all(&mut self, all: &'a [Expr]) {
        for expr in all {
            self.expr(expr);
        }
    }

    pub(super) fn expr(&mut self, expr: &'a Expr) {
        let library = self.library;
        self.self_comparison(expr);
        match &expr.kind {
            ExprKind::Chain(_, rest) => {
                for (op, operand) in rest {
                    if matches!(op, BinaryOp::Divide | BinaryOp::Div | BinaryOp::Mod)
                        && self.real(operand) == Some(0.0)
                    {
                        self.warn(code::DIVISION_BY_ZERO, operand.span, "this divides by zero");
                    }
                }
            }
            ExprKind::Aggregate(elements) => {
                for repetition in elements.iter().filter_map(|element| element.1.as_ref()) {
                    if self
                        .real(repetition)
                        .is_some_and(|count| count < 0.0 || count.fract() != 0.0)
                    {
                        self.warn(
                            code::OUT_OF_RANGE,
                            repetition.span,
                            "a repetition must be a whole number from 0 on",
                        );
                    }
                }
            }
            ExprKind::BuiltIn(function, arguments) => self.domain(*function, arguments),
            ExprKind::Qualified(base, qualifiers) => self.indices(base, qualifiers),
            ExprKind::Call(id, arguments) => {
                for (argument, parameter) in arguments.iter().zip(&library[*id].parameters) {
                    self.fit(argument, &parameter.ty, true);
                }
            }
            ExprKind::Construct(id, arguments) => {
                let own = library[*id].attributes.iter().map(|&it| &library[it]);
                for (argument, attribute) in arguments
                    .iter()
                    .zip(own.filter(|it| it.is_explicit() && it.redeclares.is_none()))
                {
                    self.fit(argument, &attribute.ty, true);
                }
            }
            _ => {}
        }
        expr.each_operand(&mut |operand| self.expr(operand));
    }

    fn domain(&mut self, function: BuiltIn, arguments: &[Expr]) {
        let Some((argument, value)) =
            arguments.first().and_then(|first| Some((first, self.real(first)?)))
        else {
            return;
        };
        let has_result = match function {
            BuiltIn::Sqrt => value >= 0.0,
            BuiltIn::Log | BuiltIn::Log2 | BuiltIn::Log10 => value > 0.0,
            BuiltIn::Acos | BuiltIn::Asin => value.abs() <= 1.0,
            BuiltIn::Atan => value != 0.0 || self.real(&arguments[1]) != Some(0.0),
            BuiltIn::Odd => value.fract() == 0.0,
            _ => true,
        };
        if !has_result {
            self.warn(
                code::OUT_OF_RANGE,
                argument.span,
                format!("`{function}` has no result for {value}"),
            );
        }
    }
}

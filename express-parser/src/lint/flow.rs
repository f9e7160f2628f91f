//! Functions that can end without a result, and rules that do not look at their subject.

use crate::diagnostic::{Diagnostic, code};
use crate::model::{
    AlgorithmKind, Declaration, Expr, ExprKind, Library, Stmt, StmtKind, WhereRule,
};

pub(super) fn lint(library: &Library, declaration: Declaration, found: &mut Vec<Diagnostic>) {
    let name = &library[declaration].name;
    let rules: &[WhereRule] = match declaration {
        Declaration::Entity(id) => &library[id].where_rules,
        Declaration::Type(id) => &library[id].where_rules,
        Declaration::Algorithm(id) if library[id].kind == AlgorithmKind::Function => {
            let (body, help) = (
                &library[id].body,
                "it then gives `?`; if that is meant, end it with `RETURN (?);`",
            );
            if !any(body, &|kind| matches!(kind, StmtKind::Return(_) | StmtKind::Fault(_))) {
                found.push(
                    library
                        .error_at(
                            code::MISSING_RETURN,
                            name.place,
                            format!("`{name}` has no RETURN"),
                        )
                        .read_as_written(),
                );
            } else if can_pass(body, library.is_strict) {
                found.push(
                    library
                        .warning_at(
                            code::MISSING_RETURN,
                            name.place,
                            format!("`{name}` can end without RETURN"),
                        )
                        .with_help(help),
                );
            }
            &[]
        }
        _ => &[],
    };
    // A plain FALSE says that there may be no value, and is meant so.
    for rule in rules.iter().filter(|rule| {
        !matches!(rule.condition.kind, ExprKind::Logical(_)) && !reads_self(&rule.condition)
    }) {
        let message =
            format!("this rule does not refer to SELF, so it says the same of every `{name}`");
        found.push(library.warning_at(
            code::CONSTANT_RULE,
            library.place_in(declaration, rule.condition.span),
            message,
        ));
    }
}

fn reads_self(condition: &Expr) -> bool {
    let mut pending = vec![condition];
    while let Some(expr) = pending.pop() {
        if matches!(expr.kind, ExprKind::SelfValue | ExprKind::Attribute(_) | ExprKind::Fault(_)) {
            return true;
        }
        expr.each_operand(&mut |operand| pending.push(operand));
    }
    false
}

/// Whether some statement, at any depth, is of a kind.
fn any(body: &[Stmt], is_it: &dyn Fn(&StmtKind) -> bool) -> bool {
    body.iter().any(|statement| {
        let mut found = is_it(&statement.kind);
        statement.each_body(&mut |inner| found = found || any(inner, is_it));
        found
    })
}

/// Whether running the statements can reach their end.
///
/// Published functions list the items that their argument can have, with an arm of a CASE for each
/// and no OTHERWISE. Only `is_strict` doubts that such a list is whole.
fn can_pass(body: &[Stmt], is_strict: bool) -> bool {
    let passes = |statement: &Stmt| match &statement.kind {
        StmtKind::Return(_) | StmtKind::Fault(_) => false,
        StmtKind::Block(inner) | StmtKind::Alias(_, _, inner) => can_pass(inner, is_strict),
        StmtKind::If(_, then, otherwise) => {
            can_pass(then, is_strict) || can_pass(otherwise, is_strict)
        }
        StmtKind::Case(_, arms, otherwise) => {
            let mut actions = arms.iter().map(|arm| &arm.1).chain(otherwise.as_deref());
            otherwise.is_none() && is_strict
                || actions.any(|it| can_pass(std::slice::from_ref(it), is_strict))
        }
        StmtKind::Repeat(repeat) => {
            let is_always = |it: &Option<Expr>, value| {
                it.as_ref().is_none_or(
                    |it| matches!(it.kind, ExprKind::Logical(Some(own)) if own == value),
                )
            };
            let is_endless = repeat.counter.is_none()
                && is_always(&repeat.while_condition, true)
                && is_always(&repeat.until_condition, false);
            !is_endless || any(&repeat.body, &|kind| matches!(kind, StmtKind::Escape))
        }
        _ => true,
    };
    body.iter().all(passes)
}

//! Checks an expression that stands alone, as if it were the body of a function of a schema.

use super::strings::NameInString;
use super::ty::Ty;
use super::{Cache, Checker, Local};
use crate::diagnostic::Diagnostic;
use crate::model::{AlgorithmId, EntityId, Expr, Library};
use crate::resolve::Syntax;
use crate::syntax::ast;

/// `function` has `SELF` as its first parameter, which is of the entities in `subject`.
pub(crate) fn check(
    library: &Library,
    function: AlgorithmId,
    subject: &[EntityId],
    syntax: &ast::Expr,
) -> (Expr, Vec<Diagnostic>, Vec<NameInString>) {
    let (no_syntax, mut cache) =
        (Syntax::default(), Cache::new(library, library[function].scope.schema));
    let mut checker = Checker::new(library, &no_syntax, &mut cache, function.into());
    checker.question = Some(subject);
    for parameter in &library[function].parameters {
        let (name, ty) = (&parameter.name, Ty::declared(&parameter.ty));
        checker.frame.push(Local {
            symbol: name.symbol,
            span: name.place.span,
            ty,
            is_assignable: false,
        });
    }
    let expr = checker.whole(|checker| checker.expr(syntax).0);
    (expr, checker.found.diagnostics, checker.found.strings)
}

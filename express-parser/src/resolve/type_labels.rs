//! The labels that tie generic types to each other, as in `GENERIC:item`.

use super::Resolver;
use crate::diagnostic::{Severity, code};
use crate::model::AlgorithmId;
use crate::syntax::ast::{self, DeclarationKind, Ident, TypeKind};

impl Resolver<'_> {
    /// A label in a result or a local refers to one that a parameter declares.
    pub(super) fn check_type_labels(&mut self, id: AlgorithmId, syntax: &ast::Algorithm) {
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

    /// A result or a local that is generic needs a label, and a label is of one kind.
    pub(super) fn check_labelling(&mut self, id: AlgorithmId, syntax: &ast::Algorithm) {
        let (library, mut found) = (&self.library, Vec::new());
        let locals = syntax.locals.iter().map(|local| (&local.ty, false));
        for (ty, is_result) in syntax.result.iter().map(|result| (result, true)).chain(locals) {
            let Some(open) =
                ty.layers().find(|layer| layer.is_generic() && layer.label().is_none())
            else {
                continue;
            };
            let (place, what) =
                (library.place_in(id, open.span), if is_result { "result" } else { "variable" });
            let mut finding = library
                .error_at(
                    code::TYPE_LABEL,
                    place,
                    format!("this {what} is generic, but no label ties it to a parameter"),
                )
                .with_help("label it and a parameter alike, as in `GENERIC:item`")
                .read_as_written();
            // Published functions leave all but a plain generic result without one.
            if !is_result || !matches!(ty.kind, TypeKind::Generic(_)) {
                finding.severity = Severity::Warning;
            }
            if finding.is_error() || library.is_strict {
                found.push(finding);
            }
        }
        let mut seen: Vec<(Ident, bool)> = Vec::new();
        for ty in
            syntax.parameters.iter().chain(&syntax.locals).map(|it| &it.ty).chain(&syntax.result)
        {
            for layer in ty.layers() {
                let (Some(label), is_aggregate) =
                    (layer.label(), matches!(layer.kind, TypeKind::Aggregate(_)))
                else {
                    continue;
                };
                match seen.iter().find(|first| first.0.symbol == label.symbol) {
                    Some(first) if first.1 != is_aggregate => {
                        let place = library.place_in(id, label.span);
                        let message = format!(
                            "`{}` labels both an AGGREGATE and a GENERIC",
                            library.text(place)
                        );
                        let error =
                            library.error_at(code::TYPE_LABEL, place, message).read_as_written();
                        found.push(error.with_place(
                            library,
                            library.place_in(id, first.0.span),
                            "first used here",
                        ));
                    }
                    Some(_) => {}
                    None => seen.push((label, is_aggregate)),
                }
            }
        }
        for finding in found {
            self.report(id, finding);
        }
    }
}

fn type_labels(ty: &ast::Type) -> impl Iterator<Item = Ident> + '_ {
    ty.layers().filter_map(ast::Type::label)
}

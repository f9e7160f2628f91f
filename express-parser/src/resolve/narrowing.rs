//! Checks that a redeclaration only narrows the attribute that it inherits.

use super::Resolver;
use super::specialization::Narrowing;
use crate::diagnostic::code;
use crate::model::{Attribute, AttributeId, AttributeKind, EntityId, Library, Type};
use crate::syntax::ast;

impl Resolver<'_> {
    pub(super) fn types_seen_by(&self, entity: EntityId) -> Narrowing<'_> {
        Narrowing {
            library: &self.library,
            schema: self.library[entity].scope.schema,
            known: &self.selects,
        }
    }

    pub(super) fn check_narrowing(&mut self, id: AttributeId) {
        let (library, syntax) = (&self.library, self.syntax.attributes[id.index()]);
        let (new, Some(named)) = (&library[id], library[id].redeclares) else { return };
        // `SELF\a.x` may name the first declaration although a nearer supertype has narrowed it.
        let nearer = library[new.owner].supertypes.iter().filter_map(|&supertype| {
            library
                .lookup_attribute(supertype, library[named].name.symbol)
                .first()
                .filter(|&other| library[other].origin == new.origin)
        });
        let types = self.types_seen_by(new.owner);
        let fault = std::iter::once(named).chain(nearer).find_map(|old| {
            let (name, old) = (&new.name, &library[old]);
            let (span, message, was) = match (&old.kind, &syntax.kind) {
                (
                    AttributeKind::Explicit { optional: false },
                    &ast::AttributeKind::Explicit(Some(optional)),
                ) => {
                    (optional, format!("`{name}` cannot be OPTIONAL here"), "mandatory".to_owned())
                }
                (
                    AttributeKind::Derived(_),
                    ast::AttributeKind::Explicit(_) | ast::AttributeKind::Inverse(_),
                ) => (
                    name.place.span,
                    format!("`{name}` is derived, and must stay so"),
                    "derived".to_owned(),
                ),
                (
                    AttributeKind::Inverse { .. },
                    ast::AttributeKind::Explicit(_) | ast::AttributeKind::Derived(_),
                ) => (
                    name.place.span,
                    format!("`{name}` is an inverse, and must stay so"),
                    "as an inverse".to_owned(),
                ),
                (AttributeKind::Explicit { .. }, ast::AttributeKind::Inverse(_)) => (
                    name.place.span,
                    format!("`{name}` is explicit, and cannot become an inverse"),
                    "explicit".to_owned(),
                ),
                _ if types.narrows(&new.ty, &old.ty) => {
                    return None;
                }
                _ => {
                    let (new, old) = (library.type_text(&new.ty), library.type_text(&old.ty));
                    (
                        syntax.ty.span,
                        format!(
                            "`{name}` cannot become `{new}`, which is no specialization of `{old}`"
                        ),
                        format!("as `{old}`"),
                    )
                }
            };
            let mut error =
                self.error_in(new.owner.into(), code::REDECLARATION_WIDENS, span, message);
            if span == syntax.ty.span && can_have_both_types(library, new) {
                error = error.with_plain_reading("going on with both types: a value must fit each");
            }
            Some(error.with_label("a redeclaration may only narrow").with_place(
                library,
                old.name.place,
                format!("declared {was} here"),
            ))
        });
        if let Some(error) = fault {
            self.report(new.owner, error);
        }
    }
}

/// Whether a redeclaration whose type is no specialization can be read as a further constraint
/// beside the inherited type.
fn can_have_both_types(library: &Library, redeclaration: &Attribute) -> bool {
    match redeclaration.kind {
        AttributeKind::Explicit { .. } => {
            !adds_keyword(library, &redeclaration.ty, &library[redeclaration.origin].ty)
        }
        AttributeKind::Derived(_) => true,
        // The type of an inverse does not constrain its value, but says which instances it holds.
        AttributeKind::Inverse { .. } => false,
    }
}

/// Whether `new` is a select where `first` has values that Part 21 writes without their type.
///
/// If `label` becomes `SELECT (label, code)`, the one wants `'a'` and the other `LABEL('a')`. No
/// record suits both. An instance is written alike under any type.
fn adds_keyword(library: &Library, new: &Type, first: &Type) -> bool {
    let is_select = |ty: &Type| matches!(*ty, Type::Defined(id) if library.is_select(id));
    let is_bare = |ty: &Type| match library.underlying(ty) {
        Type::Entity(_) | Type::GenericEntity | Type::Generic | Type::Unresolved => false,
        other => !is_select(other),
    };
    let mut layers = library.layers(new).zip(library.layers(first));
    layers.any(|(new, first)| is_select(new) && is_bare(first))
}

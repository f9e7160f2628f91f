//! Checks that a redeclaration only narrows the attribute that it inherits.

use super::Resolver;
use super::specialization::Narrowing;
use crate::diagnostic::{Diagnostic, code};
use crate::model::{Attribute, AttributeId, AttributeKind, EntityId, Library, Name, Type};
use crate::source::Span;
use crate::syntax::ast;

impl Resolver<'_> {
    pub(super) fn types_seen_by(&self, entity: EntityId) -> Narrowing<'_> {
        Narrowing {
            library: &self.library,
            schema: self.library[entity].scope.schema,
            known: &self.selects,
        }
    }

    /// Reports the first inherited declaration that the attribute widens, if any.
    pub(super) fn check_narrowing(&mut self, id: AttributeId) {
        let library = &self.library;
        let new = &library[id];
        let Some(named) = new.redeclares else { return };
        // `SELF\a.x` may name the first declaration although a nearer supertype has narrowed it.
        let nearer = library[new.owner].supertypes.iter().filter_map(|&supertype| {
            library
                .lookup_attribute(supertype, library[named].name.symbol)
                .first()
                .filter(|&other| library[other].origin == new.origin)
        });
        let mut inherited = std::iter::once(named).chain(nearer);
        if let Some(error) = inherited.find_map(|old| self.widening_error(id, &library[old])) {
            self.report(new.owner, error);
        }
    }

    fn widening_error(&self, id: AttributeId, old: &Attribute) -> Option<Diagnostic> {
        let library = &self.library;
        let new = &library[id];
        let syntax = self.syntax.attributes[id.index()];
        let widening = match widened_kind(&new.name, &old.kind, &syntax.kind) {
            Some(widening) => widening,
            None if self.types_seen_by(new.owner).narrows(&new.ty, &old.ty) => return None,
            None => widened_type(library, new, old, syntax.ty.span),
        };
        let Widening { span, message, was } = widening;
        let mut error = self.error_in(new.owner.into(), code::REDECLARATION_WIDENS, span, message);
        let is_of_type = span == syntax.ty.span;
        if is_of_type && can_have_both_types(library, new) {
            error = error.with_plain_reading("going on with both types: a value must fit each");
        }
        let error = error.with_label("a redeclaration may only narrow");
        Some(error.with_place(library, old.name.place, format!("declared {was} here")))
    }
}

/// How a redeclaration allows what the inherited attribute does not.
struct Widening {
    /// The part of the redeclaration that is at fault.
    span: Span,
    message: String,
    /// Completes "declared … here", at the inherited attribute.
    was: String,
}

/// An explicit attribute may become mandatory or derived. No other change of kind is allowed.
fn widened_kind(name: &Name, old: &AttributeKind, new: &ast::AttributeKind) -> Option<Widening> {
    use ast::AttributeKind::{Derived, Explicit, Inverse};
    let at = |span: Span, fault: &str, was: &str| {
        Some(Widening { span, message: format!("`{name}` {fault}"), was: was.to_owned() })
    };
    match (old, new) {
        (AttributeKind::Explicit { optional: false }, &Explicit(Some(optional))) => {
            at(optional, "cannot be OPTIONAL here", "mandatory")
        }
        (AttributeKind::Derived(_), Explicit(_) | Inverse(_)) => {
            at(name.place.span, "is derived, and must stay so", "derived")
        }
        (AttributeKind::Inverse { .. }, Explicit(_) | Derived(_)) => {
            at(name.place.span, "is an inverse, and must stay so", "as an inverse")
        }
        (AttributeKind::Explicit { .. }, Inverse(_)) => {
            at(name.place.span, "is explicit, and cannot become an inverse", "explicit")
        }
        _ => None,
    }
}

/// For a type, written at `span`, that is no specialization of the inherited one.
fn widened_type(library: &Library, new: &Attribute, old: &Attribute, span: Span) -> Widening {
    let name = &new.name;
    let (new, old) = (library.type_text(&new.ty), library.type_text(&old.ty));
    let message = format!("`{name}` cannot become `{new}`, which is no specialization of `{old}`");
    Widening { span, message, was: format!("as `{old}`") }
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

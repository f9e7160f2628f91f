//! Gives an attribute whose type is undefined one to go on with.
//!
//! This comes last. While expressions are checked the type is unknown, and so fits anywhere.

use express_host::order;

use crate::model::{AttributeId, BinaryOp, BuiltIn, Declaration, ExprKind, Library, Type, UnaryOp};
use crate::resolve::Syntax;
use crate::syntax::ast::TypeKind;

pub(super) fn fill(library: &mut Library, syntax: &Syntax<'_>) {
    let all = (0..library.attributes.len()).map(AttributeId::new);
    let mut open: Vec<_> =
        all.filter(|&id| matches!(library[id].ty.innermost(), Type::Unresolved)).collect();
    // Supertypes first, since a redeclaration takes what they have got.
    order::sort_by_key(&mut open, |&id| library[library[id].owner].lineage.len());
    for id in open {
        let Some(written) = syntax.attributes[id.index()].ty.layers().last() else { continue };
        let TypeKind::Named(symbol) = written.kind else { continue };
        let (span, attribute) = (written.span, &library[id]);
        let bindings = library.names.bindings.get(&symbol).map_or(&[][..], Vec::as_slice);
        // A type of the name that is only not imported shows that the values may be no instances.
        let is_type =
            bindings.iter().any(|&it| matches!(library.binding(it).1, Declaration::Type(_)));
        let any = if is_type { Type::Generic } else { Type::GenericEntity };
        let ty = match attribute.redeclares {
            Some(above) => inherited(&attribute.ty, &library[above].ty),
            None => with_innermost(&attribute.ty, any),
        };
        let message = format!(
            "its type `{}` is not defined",
            library.text(library.place_in(attribute.owner, span))
        );
        let exists =
            ExprKind::BuiltIn(BuiltIn::Exists, Box::new([ExprKind::Attribute(id).at(span)]))
                .at(span);
        let (is_unset, fault) =
            (ExprKind::Unary(UnaryOp::Not, Box::new(exists)), ExprKind::Fault(message.into()));
        let rule = ExprKind::Chain(
            Box::new(is_unset.at(span)),
            Box::new([(BinaryOp::Or, fault.at(span))]),
        );
        let attribute = &mut library.attributes[id.index()];
        (attribute.ty, attribute.unchecked) = (ty, Some(Box::new(rule.at(span))));
    }
}

/// `own` aggregates, as far as `above` has them too, around the rest of `above`.
fn inherited(own: &Type, mut above: &Type) -> Type {
    let mut layer = own;
    let whole = above;
    while let Type::Aggregate(aggregate) = layer {
        let Type::Aggregate(outer) = above else { return whole.clone() };
        (layer, above) = (&aggregate.element, &outer.element);
    }
    with_innermost(own, above.clone())
}

fn with_innermost(ty: &Type, innermost: Type) -> Type {
    let mut copy = ty.clone();
    let mut layer = &mut copy;
    while let Type::Aggregate(aggregate) = layer {
        layer = &mut aggregate.element;
    }
    *layer = innermost;
    copy
}

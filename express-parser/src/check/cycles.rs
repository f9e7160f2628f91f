//! Constants and derived attributes whose values depend on themselves.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Effect, code};
use crate::graph;
use crate::model::{
    AttributeId, AttributeKind, ConstantId, Declaration, EntityId, Expr, ExprKind, Library,
    Qualifier, Target,
};
use crate::source::Span;

pub(super) fn among_constants(library: &mut Library) {
    let needs: Vec<Vec<_>> = (library.constants.iter())
        .map(|constant| {
            let constants =
                constant.references.iter().filter_map(|reference| match reference.target {
                    Target::Declaration(Declaration::Constant(other)) => {
                        Some((other.index(), reference.span))
                    }
                    _ => None,
                });
            constants.collect()
        })
        .collect();
    let mut errors = Vec::new();
    graph::dependencies_first(
        needs.len(),
        |constant, nth| needs[constant].get(nth).map(|need| need.0),
        |constant, nth, path| {
            let id = ConstantId::new(constant);
            let message = format!("the value of `{}` depends on itself", library[id].name);
            let error = library.error_at(
                code::CONSTANT_CYCLE,
                library.place_in(id, needs[constant][nth].1),
                message,
            );
            errors.push((
                id,
                error.with_note(graph::cycle_note(path, |constant| {
                    library.constants[constant].name.as_str()
                })),
            ));
        },
    );
    for (id, error) in errors {
        library.constants[id.index()].value.kind = ExprKind::Fault(error.message.as_str().into());
        library.diagnostics.push(Diagnostic {
            owner: Some(id.into()),
            effect: Effect::NotEvaluated,
            ..error
        });
    }
}

/// Each derivation needs those of `SELF` that it reads, as its own entity has them.
pub(super) fn among_derivations(library: &mut Library) {
    let is_derived = |id: &AttributeId| matches!(library[*id].kind, AttributeKind::Derived(_));
    let derived: Vec<_> =
        (0..library.attributes.len()).map(AttributeId::new).filter(is_derived).collect();
    let positions: FxHashMap<_, _> = derived.iter().copied().zip(0..).collect();
    let mut needs = vec![Vec::new(); derived.len()];
    for (&id, needs) in derived.iter().zip(&mut needs) {
        if let AttributeKind::Derived(value) = &library[id].kind {
            for (read, span) in reads_of_self(value) {
                needs.extend(
                    positions
                        .get(&in_force(library, library[id].owner, read))
                        .map(|&at| (at, span)),
                );
            }
        }
    }
    let mut errors = Vec::new();
    let need = |from: usize, nth: usize| needs[from].get(nth).map(|need| need.0);
    graph::dependencies_first(derived.len(), need, |from, nth, path| {
        let attribute = &library[derived[from]];
        let message = format!("`{}` is derived from itself", attribute.name);
        let error = library.error_at(
            code::DERIVATION_CYCLE,
            library.place_in(attribute.owner, needs[from][nth].1),
            message,
        );
        let error =
            error.with_note(graph::cycle_note(path, |at| library[derived[at]].name.as_str()));
        errors.push(Diagnostic {
            owner: Some(attribute.owner.into()),
            effect: Effect::NotEvaluated,
            ..error
        });
    });
    library.diagnostics.append(&mut errors);
}

/// The declaration that gives `entity` the value of an attribute, if it has redeclared that itself.
fn in_force(library: &Library, entity: EntityId, read: AttributeId) -> AttributeId {
    let mut own = library[entity].attributes.iter().copied();
    own.find(|&id| library[id].origin == library[read].origin).unwrap_or(read)
}

/// The attributes of `SELF` that are read whatever the data. A query may have nothing to go through.
fn reads_of_self(value: &Expr) -> Vec<(AttributeId, Span)> {
    let (mut reads, mut pending) = (Vec::new(), vec![value]);
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Attribute(id) => reads.push((*id, expr.span)),
            ExprKind::Query(_, parts) => pending.push(&parts[0]),
            ExprKind::Qualified(base, qualifiers) if matches!(base.kind, ExprKind::SelfValue) => {
                if let [Qualifier::Attribute(id), ..]
                | [Qualifier::Group(_), Qualifier::Attribute(id), ..] = qualifiers[..]
                {
                    reads.push((id, expr.span));
                }
            }
            _ => expr.each_operand(&mut |operand| pending.push(operand)),
        }
    }
    reads
}

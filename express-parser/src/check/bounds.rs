//! Bounds, widths and precisions that are not literals, and that constants decide all the same.

use crate::diagnostic::{Diagnostic, code};
use crate::model::folding::Number;
use crate::model::{Bound, Declaration, Library, Type, Underlying};

pub(super) fn check(library: &mut Library) {
    let mut errors = Vec::new();
    let mut check = |owner: Declaration, ty: &Type| {
        if let Some((bound, message)) = fault(library, ty)
            && let Bound::Computed(expr, _) = bound
        {
            let error =
                library.error_at(code::BAD_BOUNDS, library.place_in(owner, expr.span), message);
            errors.push(Diagnostic { owner: Some(owner), ..error.read_as_written() });
        }
    };
    for attribute in &library.attributes {
        check(attribute.owner.into(), &attribute.ty);
    }
    for &owner in &library.declarations {
        match owner {
            Declaration::Constant(id) => check(owner, &library[id].ty),
            Declaration::Type(id) => {
                if let Underlying::Alias(ty) = &library[id].underlying {
                    check(owner, ty);
                }
            }
            Declaration::Algorithm(id) => {
                let variables = library[id].parameters.iter().chain(&library[id].locals);
                for ty in variables.map(|variable| &variable.ty).chain(&library[id].result) {
                    check(owner, ty);
                }
            }
            _ => {}
        }
    }
    library.diagnostics.append(&mut errors);
}

/// The first computed bound in a type that is wrong, and why.
fn fault<'a>(library: &Library, mut ty: &'a Type) -> Option<(&'a Bound, String)> {
    let real = |bound: &'a Bound| {
        let Bound::Computed(expr, _) = bound else { return None };
        let Number::Real(value) = library.number(expr)? else { return None };
        Some((bound, format!("a bound or a width must be an INTEGER, but this is {value:?}")))
    };
    while let Type::Aggregate(aggregate) = ty {
        let (lower, upper) = (&aggregate.lower, &aggregate.upper);
        if let Some(computed) =
            [lower, upper].into_iter().find(|bound| matches!(bound, Bound::Computed(..)))
        {
            let wrong = || {
                aggregate
                    .kind
                    .fault_in_bounds(library.bound_value(lower), library.bound_value(upper))
            };
            if let Some(found) =
                real(lower).or_else(|| real(upper)).or_else(|| Some((computed, wrong()?)))
            {
                return Some(found);
            }
        }
        ty = &aggregate.element;
    }
    let size = match ty {
        Type::Real(precision) => precision.as_ref()?,
        Type::String(width) | Type::Binary(width) => &width.as_ref()?.size,
        _ => return None,
    };
    let is_too_small = library.bound_value(size).is_some_and(|size| size < 1);
    real(size).or_else(|| {
        is_too_small.then(|| (size, "a width or a precision must be at least 1".into()))
    })
}

//! The text in boxes and on lines.

use express_parser::Library;
use express_parser::model::{AggregateKind, AttributeId, AttributeKind, Bound, Type};

use crate::diagram::ROW_LENGTH;
use crate::font::printable;

/// Longer than any published name.
const NAME_LIMIT: usize = 160;
const EXPRESSION_LIMIT: usize = 32;

pub(crate) fn name(name: &str) -> String {
    printable(name, NAME_LIMIT)
}

/// The simple type at the bottom of `ty`.
pub(super) fn simple(library: &Library, ty: &Type) -> String {
    printable(&library.type_text(ty.innermost()), EXPRESSION_LIMIT)
}

/// Such as `L[1:?] A[1:3]`; `None` if `ty` is no aggregate.
pub(super) fn aggregates(library: &Library, mut ty: &Type) -> Option<String> {
    let bound = |bound: &Bound| printable(&library.bound_text(bound), EXPRESSION_LIMIT);
    let mut words = Vec::new();
    while let Type::Aggregate(aggregate) = ty {
        let letter = match aggregate.kind {
            AggregateKind::Array => "A",
            AggregateKind::Bag => "B",
            AggregateKind::List => "L",
            AggregateKind::Set => "S",
            AggregateKind::Any => "AGGREGATE",
        };
        words.push(format!("{letter}[{}:{}]", bound(&aggregate.lower), bound(&aggregate.upper)));
        if aggregate.optional {
            words.push("OPTIONAL".to_owned());
        }
        if aggregate.unique {
            words.push("UNIQUE".to_owned());
        }
        ty = &aggregate.element;
    }
    (!words.is_empty()).then(|| name(&words.join(" ")))
}

/// Such as `(RT) *items > parts S[1:?]`, in one row or two.
pub(super) fn attribute(library: &Library, id: AttributeId, is_constrained: bool) -> Vec<String> {
    let attribute = &library[id];
    let mut label = String::from(match attribute.kind {
        AttributeKind::Explicit { .. } => "",
        AttributeKind::Derived(_) => "(DER) ",
        AttributeKind::Inverse { .. } => "(INV) ",
    });
    label += if attribute.redeclares.is_some() { "(RT) " } else { "" };
    label += if is_constrained { "*" } else { "" };
    if let Some(old) = attribute.redeclares.filter(|_| attribute.is_renamed) {
        label += &(name(&library[old].name) + " > ");
    }
    label += &name(&attribute.name);
    label.extend(aggregates(library, &attribute.ty).map(|text| format!(" {text}")));
    match label.split_once(" > ").filter(|_| attribute.is_renamed && label.len() > ROW_LENGTH) {
        Some((old, new)) => vec![old.to_owned(), format!("> {new}")],
        None => vec![label],
    }
}

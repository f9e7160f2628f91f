//! Which declarations get Rust types.

use express_parser::Root;
use express_parser::model::{AttributeKind, Declaration, Underlying};
use rustc_hash::FxHashSet;

use super::domains::leaves;

/// `only` and what it needs or, if it is empty, everything. A constant comes if its type does.
pub(super) fn select(root: &Root<'_>, only: &[Declaration]) -> Vec<Declaration> {
    let library = root.library();
    let mut needed = FxHashSet::default();
    let mut pending = only.to_vec();
    while let Some(declaration) = pending.pop() {
        if needed.insert(declaration) {
            add_needs(root, declaration, &mut pending);
        }
    }
    let is_wanted = |declaration| only.is_empty() || needed.contains(&declaration);
    let is_selected = |&declaration: &Declaration| {
        library[declaration].scope.algorithm.is_none()
            && match declaration {
                Declaration::Entity(_) | Declaration::Type(_) => is_wanted(declaration),
                Declaration::Constant(id) => library[id].ty.declaration().is_none_or(is_wanted),
                _ => false,
            }
    };
    root.declarations().iter().copied().filter(is_selected).collect()
}

fn add_needs(root: &Root<'_>, declaration: Declaration, pending: &mut Vec<Declaration>) {
    let library = root.library();
    match declaration {
        Declaration::Entity(id) => {
            pending.extend(library[id].supertypes.iter().map(|&above| Declaration::from(above)));
            let attributes = library[id].attributes.iter().map(|&attribute| &library[attribute]);
            let forward = attributes.filter(|it| !matches!(it.kind, AttributeKind::Inverse { .. }));
            pending.extend(forward.filter_map(|attribute| attribute.ty.declaration()));
        }
        Declaration::Type(id) => match &library[id].underlying {
            Underlying::Alias(ty) => pending.extend(ty.declaration()),
            Underlying::Select(_) => pending.extend(leaves(root, id)),
            Underlying::Enumeration(_) => {}
        },
        _ => {}
    }
}

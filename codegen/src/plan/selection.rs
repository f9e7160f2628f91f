//! Which declarations get Rust types, and which of those types are only markers.

use express_parser::Root;
use express_parser::model::{AttributeKind, Declaration, EntityId, Underlying};
use rustc_hash::FxHashSet;

use super::domains::leaves;

pub(super) struct Selection {
    /// The entities, types and constants that get code, in the root's order.
    pub(super) declarations: Vec<Declaration>,
    /// The entities and selects among them that get only a marker type.
    pub(super) markers: FxHashSet<Declaration>,
}

impl Selection {
    pub(super) fn whole(root: &Root<'_>) -> Self {
        Self { declarations: in_order(root, &|_| true), markers: FxHashSet::default() }
    }

    /// `named`, and all that it needs in turn.
    pub(super) fn deep(root: &Root<'_>, named: &[Declaration]) -> Self {
        let needed = reached(named, |declaration| needs(root, declaration));
        let declarations = in_order(root, &|declaration| needed.contains(&declaration));
        Self { declarations, markers: FxHashSet::default() }
    }

    /// Full types for `named` and its supertypes, and markers for the entities and selects that
    /// those refer to. A marker needs nothing, which is what ends the search early. Newtypes and
    /// enumerations are small, and are always full.
    pub(super) fn shallow(root: &Root<'_>, named: &[Declaration]) -> Self {
        let library = root.library();
        let full = reached(named, |declaration| match declaration {
            Declaration::Entity(id) => supertypes(root, id),
            // Whoever names `TYPE renamed = some_select` wants the members of that select.
            Declaration::Type(id) => vec![library.unaliased(id).into()],
            _ => Vec::new(),
        });
        let is_marker = |declaration: Declaration| {
            let can_be_marker = match declaration {
                Declaration::Entity(_) => true,
                Declaration::Type(id) => matches!(library[id].underlying, Underlying::Select(_)),
                _ => false,
            };
            can_be_marker && !full.contains(&declaration)
        };
        let needed = reached(named, |declaration| {
            if is_marker(declaration) {
                return Vec::new();
            }
            let mut referred = needs(root, declaration);
            // A marker costs next to nothing, so every inverse attribute can have its accessor.
            if let Declaration::Entity(id) = declaration {
                let attributes = library[id].attributes.iter();
                referred.extend(attributes.filter_map(|&it| library[it].ty.declaration()));
            }
            referred
        });
        let declarations = in_order(root, &|declaration| needed.contains(&declaration));
        let markers = declarations.iter().copied().filter(|&it| is_marker(it)).collect();
        Self { declarations, markers }
    }
}

/// `entity` and all below it.
pub(super) fn with_subtypes(root: &Root<'_>, entity: EntityId) -> FxHashSet<Declaration> {
    reached(&[entity.into()], |declaration| {
        let subtypes = declaration.as_entity().into_iter().flat_map(|id| root.subtypes(id));
        subtypes.map(Declaration::from).collect()
    })
}

/// `start`, and all that `next` leads to from there in any number of steps.
fn reached(
    start: &[Declaration],
    next: impl Fn(Declaration) -> Vec<Declaration>,
) -> FxHashSet<Declaration> {
    let mut found = FxHashSet::default();
    let mut pending = start.to_vec();
    while let Some(declaration) = pending.pop() {
        if found.insert(declaration) {
            pending.extend(next(declaration));
        }
    }
    found
}

/// The wanted entities and types in the root's order. A constant comes if its type does.
fn in_order(root: &Root<'_>, is_wanted: &dyn Fn(Declaration) -> bool) -> Vec<Declaration> {
    let library = root.library();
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

fn supertypes(root: &Root<'_>, entity: EntityId) -> Vec<Declaration> {
    root.library()[entity].supertypes.iter().map(|&above| above.into()).collect()
}

/// What the full type of a declaration cannot be written without.
fn needs(root: &Root<'_>, declaration: Declaration) -> Vec<Declaration> {
    let library = root.library();
    match declaration {
        Declaration::Entity(id) => {
            let attributes = library[id].attributes.iter().map(|&attribute| &library[attribute]);
            let forward = attributes.filter(|it| !matches!(it.kind, AttributeKind::Inverse { .. }));
            let mut needed = supertypes(root, id);
            needed.extend(forward.filter_map(|attribute| attribute.ty.declaration()));
            needed
        }
        Declaration::Type(id) => match &library[id].underlying {
            Underlying::Alias(ty) => ty.declaration().into_iter().collect(),
            Underlying::Select(_) => leaves(root, id),
            Underlying::Enumeration(_) => Vec::new(),
        },
        _ => Vec::new(),
    }
}

//! Which declarations a root schema holds: its own, those it imports, and those that
//! ISO 10303-11, 11.4 interfaces implicitly.
//!
//! A declaration brings in what it needs: supertypes, attribute types, bases, and whatever its
//! expressions name. It does not bring in its subtypes, nor the members of a select. A subtype
//! constraint comes with its entity, and a global rule once all of its entities are there. A
//! redeclaration keeps the nested selects by which its type is a member of the inherited one.

use rustc_hash::FxHashMap;

use super::holdings::Holdings;
use super::schema::Role;
use super::{AlgorithmKind, Declaration, Library, SchemaId, Target, Type, TypeId};

/// For each declaration's number, whether the root holds it.
pub(crate) fn closure(library: &Library, root: SchemaId) -> Vec<bool> {
    let mut present = vec![false; library.declarations.len()];
    let mut pending: Vec<_> = library.visible(root).map(|(_, declaration)| declaration).collect();
    let mut rules = Vec::new();
    for schema in library[root].reachable.iter() {
        for declaration in &library[SchemaId(schema)].declarations {
            rules.extend(
                declaration.as_algorithm().filter(|&id| library[id].kind == AlgorithmKind::Rule),
            );
        }
    }
    while !pending.is_empty() {
        while let Some(declaration) = pending.pop() {
            if !std::mem::replace(&mut present[library[declaration].number as usize], true) {
                add_needs(library, root, declaration, &mut pending);
            }
        }
        pending.extend(selects_on_the_way(library, root, &present));
        rules.retain(|&rule| {
            let applies = library[rule]
                .populations
                .iter()
                .all(|&entity| present[library[entity].number as usize]);
            if applies {
                pending.push(Declaration::Algorithm(rule));
            }
            !applies
        });
    }
    present
}

fn add_needs(
    library: &Library,
    root: SchemaId,
    declaration: Declaration,
    pending: &mut Vec<Declaration>,
) {
    for reference in &library[declaration].references {
        match (reference.role, reference.target) {
            (Role::Needs | Role::Evaluates, Target::Declaration(needed)) => pending.push(needed),
            (Role::Needs | Role::Evaluates, Target::EnumerationItem(ty, _)) => {
                pending.push(ty.into())
            }
            _ => {}
        }
    }
    match declaration {
        Declaration::Entity(entity) => {
            let constraints =
                library[entity].constraints.iter().filter(|&&id| library.reaches(root, id));
            pending.extend(constraints.map(|&id| Declaration::from(id)));
        }
        Declaration::Algorithm(algorithm) => pending.extend(&library[algorithm].declarations),
        _ => {}
    }
}

/// The absent selects, nested in an inherited attribute's select, that hold what a present
/// redeclaration narrows it to. Pruning one would leave the attribute no valid value.
fn selects_on_the_way(library: &Library, root: SchemaId, present: &[bool]) -> Vec<Declaration> {
    let is_present = |declaration: Declaration| present[library[declaration].number as usize];
    let (mut absent, mut needed) =
        (FxHashMap::<TypeId, Vec<(TypeId, Holdings)>>::default(), Vec::new());
    for attribute in library
        .entities
        .iter()
        .filter(|entity| present[entity.number as usize])
        .flat_map(|entity| &entity.attributes)
        .map(|&id| &library[id])
    {
        let Some(inherited) =
            attribute.redeclares.and_then(|old| named_in(library, &library[old].ty)?.as_type())
        else {
            continue;
        };
        let nested = absent.entry(inherited).or_insert_with(|| {
            let selects = library
                .leaves(inherited, root, &|_| true)
                .1
                .into_iter()
                .filter(|&ty| !is_present(ty.into()));
            selects.map(|ty| (ty, Holdings::of_select(library, root, ty))).collect()
        });
        let narrowed = match named_in(library, &attribute.ty).filter(|_| !nested.is_empty()) {
            Some(Declaration::Type(ty)) => library.leaves(ty, root, &is_present).0,
            other => other.into_iter().collect(),
        };
        let holds = |holdings: &Holdings, leaf: Declaration| match leaf {
            Declaration::Entity(entity) => holdings.admits(library, entity),
            other => holdings.types.iter().any(|&ty| Some(ty) == other.as_type()),
        };
        let on_the_way = nested
            .iter()
            .filter(|(_, holdings)| narrowed.iter().any(|&leaf| holds(holdings, leaf)));
        needed.extend(on_the_way.map(|(ty, _)| Declaration::Type(*ty)));
    }
    needed
}

/// The entity or type of the values or elements of `ty`, looking through one named aggregate.
fn named_in(library: &Library, ty: &Type) -> Option<Declaration> {
    let outer = ty.declaration()?;
    match outer.as_type().and_then(|ty| library.aliased(ty)) {
        Some(inner @ Type::Aggregate(_)) => inner.declaration(),
        _ => Some(outer),
    }
}

//! The variants of selects, and which selects and enumerations convert to which.

use express_parser::Root;
use express_parser::model::{Declaration, Type, TypeId, Underlying};
use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::Selection;
use super::size::Size;
use crate::Error;

#[derive(Default)]
pub(crate) struct Domains {
    /// The [`leaves`] of each select that has an enum.
    pub(crate) variants: FxHashMap<TypeId, Vec<Declaration>>,
    /// For each select that is a marker, those of its leaves that have a type.
    pub(crate) marked: FxHashMap<TypeId, Vec<Declaration>>,
    /// For a select or an enumeration, the generated types that have all of its values: those that
    /// it is based on, and the selects that list it.
    pub(crate) wider: FxHashMap<TypeId, Vec<TypeId>>,
}

impl Domains {
    pub(super) fn new(
        root: &Root<'_>,
        selection: &Selection,
        size: &mut Size<'_>,
    ) -> Result<Self, Error> {
        let library = root.library();
        let Selection { declarations, markers } = selection;
        let is_marker = |id: TypeId| markers.contains(&id.into());
        let generated: FxHashSet<_> = declarations.iter().collect();
        let types = declarations.iter().filter_map(|declaration| declaration.as_type());
        let (mut domains, mut sizes) = (Self::default(), FxHashMap::default());
        for id in types.clone() {
            let count = match library[id].underlying {
                Underlying::Select(_) if is_marker(id) => {
                    let mut members = leaves(root, id);
                    members.retain(|member| generated.contains(member));
                    domains.marked.entry(id).or_insert(members).len()
                }
                Underlying::Select(_) => {
                    domains.variants.entry(id).or_insert(leaves(root, id)).len()
                }
                Underlying::Enumeration(_) => root.enumeration_items(id).len(),
                Underlying::Alias(_) => continue,
            };
            size.add(id, count)?;
            sizes.insert(id, count);
        }
        let mut pairs = FxHashSet::default();
        for id in types.filter(|id| sizes.contains_key(id)) {
            let upward = library.bases(id).skip(1).map(|base| (id, base));
            let listed = root.select_members(id).into_iter().filter_map(|it| it.member.as_type());
            let nested = listed.filter(|&ty| library.is_select(ty));
            for (from, to) in upward.chain(nested.map(|ty| (library.unaliased(ty), id))) {
                // A marker holds any value, so an enum may have no variant for it.
                if is_marker(from) && !is_marker(to) {
                    continue;
                }
                if from != to
                    && sizes.contains_key(&to)
                    && let Some(count) = sizes.get(&from)
                    && pairs.insert((from, to))
                {
                    size.add(from, count + 1)?;
                    domains.wider.entry(from).or_default().push(to);
                }
            }
        }
        Ok(domains)
    }
}

/// The variants of a select. A type that only renames an entity counts as that entity, since
/// nothing in a file tells the two apart.
pub(super) fn leaves(root: &Root<'_>, select: TypeId) -> Vec<Declaration> {
    let library = root.library();
    let seen_through = |leaf: Declaration| match leaf.as_type().and_then(|ty| library.aliased(ty)) {
        Some(&Type::Entity(entity)) => entity.into(),
        _ => leaf,
    };
    let mut seen = FxHashSet::default();
    let leaves = root.select_leaves(select).into_iter().map(seen_through);
    leaves.filter(|&leaf| seen.insert(leaf)).collect()
}

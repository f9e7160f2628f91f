//! The values of selects and enumerations, given which declarations count as present.

use rustc_hash::FxHashSet;

use super::{Declaration, EnumerationItem, Library, SchemaId, TypeId, Underlying};

impl Library {
    /// The types whose own members make the domain of `ty`: its bases from the top, itself, and its
    /// `present` extensions. Never a sibling.
    pub(crate) fn contributors(
        &self,
        ty: TypeId,
        present: &dyn Fn(Declaration) -> bool,
    ) -> Vec<TypeId> {
        let ty = self.unaliased(ty);
        let mut types: Vec<_> = self.bases(ty).skip(1).collect();
        types.reverse();
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            types.push(next);
            pending.extend(
                self[next].extensions.iter().rev().filter(|&&extension| present(extension.into())),
            );
        }
        types
    }

    /// The `present` members of a select, each with the first type that lists it. Every extension in a
    /// schema that `from` reaches counts, imported or not, as it does in ISO's long forms.
    pub(crate) fn members(
        &self,
        ty: TypeId,
        from: SchemaId,
        present: &dyn Fn(Declaration) -> bool,
    ) -> Vec<(Declaration, TypeId)> {
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        for contributor in self.contributors(ty, &|extension| self.reaches(from, extension)) {
            if let Underlying::Select(select) = &self[contributor].underlying {
                let new =
                    select.members.iter().filter(|&&member| present(member) && seen.insert(member));
                members.extend(new.map(|&member| (member, contributor)));
            }
        }
        members
    }

    /// The members of a select with nested selects opened, and all the selects that were opened.
    pub(crate) fn leaves(
        &self,
        ty: TypeId,
        from: SchemaId,
        present: &dyn Fn(Declaration) -> bool,
    ) -> (Vec<Declaration>, Vec<TypeId>) {
        let (mut leaves, mut selects) = (Vec::new(), Vec::new());
        let (mut seen, mut pending) = (FxHashSet::default(), vec![Declaration::Type(ty)]);
        while let Some(member) = pending.pop() {
            match member {
                _ if !seen.insert(member) => {}
                Declaration::Type(select) if self.is_select(select) => {
                    selects.push(select);
                    pending.extend(
                        self.members(select, from, present)
                            .into_iter()
                            .rev()
                            .map(|(member, _)| member),
                    );
                }
                _ => leaves.push(member),
            }
        }
        (leaves, selects)
    }

    /// The items of an enumeration, each name once, with the type that lists it.
    pub(crate) fn items(
        &self,
        ty: TypeId,
        present: &dyn Fn(Declaration) -> bool,
    ) -> Vec<(&EnumerationItem, TypeId)> {
        let (mut items, mut seen) = (Vec::new(), FxHashSet::default());
        for contributor in self.contributors(ty, present) {
            if let Underlying::Enumeration(enumeration) = &self[contributor].underlying {
                let new = enumeration.items.iter().filter(|item| seen.insert(item.name.symbol));
                items.extend(new.map(|item| (item, contributor)));
            }
        }
        items
    }

    /// Whether a select, or one that it is based on, admits only entities.
    pub(crate) fn generic_entity_base(&self, ty: TypeId) -> Option<TypeId> {
        self.bases(ty).find(|&base| matches!(&self[base].underlying, Underlying::Select(select) if select.generic_entity))
    }
}

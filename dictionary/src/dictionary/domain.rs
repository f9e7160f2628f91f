//! What a select admits, once renames and nested selects are seen through.

use express_host::order;
use rustc_hash::FxHashSet;

use super::{Base, Dictionary, Layout, Tables, TypeWalks};
use crate::defs::{Type, TypeDef, Underlying};
use crate::{EntityId, TypeId};

/// The members of a select and of all selects within it. Each list is sorted.
#[derive(Debug, Default)]
pub struct SelectDomain {
    /// The entities that are listed, without their subtypes.
    pub entities: Vec<EntityId>,
    /// The defined types that are not selects: those that Part 21 writes as a typed parameter.
    pub types: Vec<TypeId>,
    /// The selects within, and the defined types that rename one.
    pub selects: Vec<TypeId>,
    /// Whether any of `selects` has WHERE rules.
    pub constrained: bool,
}

impl TypeDef {
    /// One step of the walk over a select: the entities and the types that it lists itself, or the
    /// type that it renames.
    pub fn members(&self) -> (&[EntityId], &[TypeId]) {
        match &self.underlying {
            Underlying::Select { entities, types } => (entities, types),
            Underlying::Type(Type::Defined(renamed)) => (&[], std::slice::from_ref(renamed)),
            _ => (&[], &[]),
        }
    }
}

impl SelectDomain {
    pub(super) fn new(dictionary: &Dictionary, select: TypeId) -> SelectDomain {
        let mut domain = SelectDomain::default();
        let mut seen = FxHashSet::from_iter([select]);
        let mut pending = vec![select];
        while let Some(id) = pending.pop() {
            let (entities, members) = dictionary.type_def(id).members();
            domain.entities.extend(entities);
            for &member in members.iter().filter(|&&member| seen.insert(member)) {
                match dictionary.base_of(member) {
                    Base::Select(_) => {
                        domain.selects.push(member);
                        pending.push(member);
                    }
                    Base::Plain(Type::Entity(entity)) => domain.entities.push(*entity),
                    _ => domain.types.push(member),
                }
            }
        }
        order::sort(&mut domain.entities);
        domain.entities.dedup();
        order::sort(&mut domain.types);
        order::sort(&mut domain.selects);
        domain.constrained =
            domain.selects.iter().any(|&id| !dictionary.type_def(id).where_rules.is_empty());
        domain
    }

    /// Whether an instance with this layout is a member.
    pub fn admits_instance(&self, layout: &Layout) -> bool {
        layout.entities().iter().any(|entity| self.entities.binary_search(entity).is_ok())
    }

    /// Whether a value of `ty` is a member.
    pub fn admits_type(&self, dictionary: &Dictionary, ty: TypeId) -> bool {
        self.member_for(dictionary, ty).is_some()
    }

    /// The listed type that a value of `ty` is a member as: `ty` or its nearest generalization.
    pub fn member_for(&self, dictionary: &Dictionary, ty: TypeId) -> Option<TypeId> {
        dictionary.generalizations(ty).find(|id| self.types.binary_search(id).is_ok())
    }

    /// Whether Part 21 may write a member with `ty` as its keyword. That takes a listed type which
    /// is no select itself, though it may rename one.
    pub fn has_keyword(&self, dictionary: &Dictionary, ty: TypeId) -> bool {
        let is_rename = || matches!(dictionary.type_def(ty).underlying, Underlying::Type(_));
        self.types.binary_search(&ty).is_ok() || self.selects.contains(&ty) && is_rename()
    }
}

//! An allowed combination of entities, and what its instances must have.

use std::sync::{Arc, OnceLock};

use express_dictionary::defs::{AttributeKind, Type};
use express_dictionary::{Base, Layout, Tables, TypeWalks, attribute_id};
use express_runtime::{AttributeId, Dictionary, EntityId};

use crate::domain::{Domain, Size};

pub(crate) struct Kind<'d> {
    pub(crate) layout: Layout,
    /// One for each slot of the layout.
    pub(crate) slots: Vec<Slot<'d>>,
    /// Those with a bound.
    pub(crate) inverses: Vec<Inverse<'d>>,
}

pub(crate) struct Slot<'d> {
    pub(crate) origin: AttributeId,
    pub(crate) name: &'d str,
    /// In lower case, under each of its declarations. Rules go by these.
    pub(crate) names: Vec<String>,
    pub(crate) types: Vec<&'d Type>,
    pub(crate) is_optional: bool,
    /// A subtype derives it, so it holds nothing.
    pub(crate) is_derived: bool,
    /// It is in a UNIQUE rule.
    pub(crate) is_key: bool,
    pub(crate) domain: OnceLock<Arc<Domain<'d>>>,
}

/// The instances of an entity that refer to another by an attribute, in its first declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Role {
    pub(crate) entity: EntityId,
    pub(crate) attribute: AttributeId,
}

#[derive(Clone, Copy)]
pub(crate) struct Inverse<'d> {
    pub(crate) name: &'d str,
    pub(crate) role: Role,
    pub(crate) size: Size,
}

impl Role {
    /// That of an inverse attribute.
    pub(crate) fn of(dictionary: &Dictionary, id: AttributeId) -> Option<Role> {
        let def = dictionary.attribute_def(id);
        match (def.kind, dictionary.innermost(&def.ty)) {
            (AttributeKind::Inverse(attribute), Base::Plain(&Type::Entity(entity))) => {
                Some(Role { entity, attribute: dictionary.origin(attribute) })
            }
            _ => None,
        }
    }
}

impl<'d> Kind<'d> {
    pub(crate) fn new(dictionary: &'d Dictionary, layout: Layout) -> Self {
        let (mut keys, mut inverses) = (Vec::new(), Vec::new());
        for &entity in layout.entities() {
            let def = dictionary.entity_def(entity);
            keys.extend(
                def.unique_rules
                    .iter()
                    .flat_map(|rule| &rule.attributes)
                    .map(|&id| dictionary.origin(id)),
            );
            for (index, attribute) in (0..).zip(&def.attributes) {
                let Some(role) = Role::of(dictionary, attribute_id(entity, index)) else {
                    continue;
                };
                let mut size = Size::ANY;
                match &attribute.ty {
                    Type::Aggregate(aggregate) => size.narrow_to(aggregate, &mut Vec::new()),
                    _ => (size.least, size.most) = (1, 1),
                }
                if size != Size::ANY {
                    inverses.push(Inverse { name: &attribute.name, role, size });
                }
            }
        }
        // A user for a redeclaration also counts for what it narrows, so those come first.
        inverses.reverse();
        let slots = layout.slots().iter().map(|slot| {
            let defs = || slot.declarations.iter().map(|&id| dictionary.attribute_def(id));
            Slot {
                origin: slot.origin(),
                name: &dictionary.attribute_def(slot.latest()).name,
                names: defs().map(|def| def.name.to_ascii_lowercase()).collect(),
                types: defs().map(|def| &def.ty).collect(),
                is_optional: slot.optional,
                is_derived: slot.derived.is_some(),
                is_key: keys.contains(&slot.origin()),
                domain: OnceLock::new(),
            }
        });
        Kind { slots: slots.collect(), layout, inverses }
    }

    /// The position of the slot by which its instances play a role.
    pub(crate) fn slot_for(&self, role: Role) -> Option<usize> {
        let at = self.slots.iter().position(|it| it.origin == role.attribute && !it.is_derived)?;
        self.layout.is(role.entity).then_some(at)
    }
}

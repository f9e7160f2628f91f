//! Where an instance of a given combination of entities keeps each explicit attribute.
//!
//! Slots are in Part 21 order: supertypes first, in `SUBTYPE OF` order, each supertype once. The
//! leaves of a complex instance follow one another alphabetically. One entity's own attributes
//! are always adjacent.

use std::ops::Range;

use express_host::order;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Dictionary, Tables};
use crate::defs::AttributeKind;
use crate::{AttributeId, EntityId, attribute_id};

/// The slots of one combination of entities.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// Sorted by id, with the first slot and the number of slots of each in `ranges`.
    sorted: Vec<EntityId>,
    ranges: Vec<Range<u32>>,
    /// A [`bit`] for each. Most tests for an entity fail, and this spares them the search.
    filter: u128,
    /// The same entities, supertypes first.
    order: Vec<EntityId>,
    leaves: Vec<EntityId>,
    slots: Vec<Slot>,
    /// For each attribute that is redeclared here, its redeclarations, supertypes first.
    redeclarations: FxHashMap<AttributeId, Vec<AttributeId>>,
}

/// One stored value of an instance.
#[derive(Clone, Debug)]
pub struct Slot {
    /// The first declaration, then each explicit redeclaration. The value must suit them all.
    pub declarations: Vec<AttributeId>,
    /// The redeclaration as a derived attribute, if there is one: the slot then holds `*`.
    pub derived: Option<AttributeId>,
    /// Whether every declaration is `OPTIONAL`.
    pub optional: bool,
}

impl Slot {
    /// The attribute that made this slot.
    pub fn origin(&self) -> AttributeId {
        self.declarations[0]
    }

    /// The last declaration, whose name the instance's own entity uses.
    pub fn latest(&self) -> AttributeId {
        self.derived.unwrap_or(self.declarations[self.declarations.len() - 1])
    }
}

impl Layout {
    /// Lays out the instance that is all of `entities`, and so all of their supertypes.
    pub fn new(dictionary: &Dictionary, entities: &[EntityId]) -> Layout {
        let leaves = leaves(dictionary, entities);
        let order = supertypes_first(dictionary, &leaves);
        let mut layout = Layout { leaves, ..Layout::default() };
        let mut parts = Vec::with_capacity(order.len());
        for &entity in &order {
            let first = layout.slots.len() as u32;
            for (index, def) in dictionary.entity_def(entity).attributes.iter().enumerate() {
                let id = attribute_id(entity, index as u32);
                if def.redeclares.is_some() {
                    layout.redeclarations.entry(dictionary.origin(id)).or_default().push(id);
                } else if def.kind == AttributeKind::Explicit {
                    let slot =
                        Slot { declarations: vec![id], derived: None, optional: def.optional };
                    layout.slots.push(slot);
                }
            }
            parts.push((entity, first..layout.slots.len() as u32));
        }
        for slot in &mut layout.slots {
            for &id in layout.redeclarations.get(&slot.origin()).into_iter().flatten() {
                let def = dictionary.attribute_def(id);
                if def.kind == AttributeKind::Explicit {
                    slot.declarations.push(id);
                    slot.optional &= def.optional;
                } else {
                    slot.derived = Some(id);
                }
            }
        }
        order::sort_by_key(&mut parts, |part| part.0);
        (layout.sorted, layout.ranges) = parts.into_iter().unzip();
        layout.filter = order.iter().fold(0, |filter, &entity| filter | bit(entity));
        layout.order = order;
        layout
    }

    /// Every entity that the instance is, supertypes first.
    pub fn entities(&self) -> &[EntityId] {
        &self.order
    }

    /// The entities that are no supertype of another here, in alphabetical order.
    pub fn leaves(&self) -> &[EntityId] {
        &self.leaves
    }

    /// Whether the instance is an `entity`.
    #[inline]
    pub fn is(&self, entity: EntityId) -> bool {
        self.filter & bit(entity) != 0
            && self.sorted.binary_search_by_key(&entity.0, |own| own.0).is_ok()
    }

    /// The slots, in the order in which values are stored.
    #[inline]
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// The slots of the attributes that `entity` itself declares.
    #[inline]
    pub fn own_slots(&self, entity: EntityId) -> Option<Range<usize>> {
        let range = &self.ranges[self.sorted.binary_search_by_key(&entity.0, |own| own.0).ok()?];
        Some(range.start as usize..range.end as usize)
    }

    /// The slot of an explicit attribute, by any of its declarations.
    #[inline]
    pub fn slot_of(&self, dictionary: &Dictionary, attribute: AttributeId) -> Option<usize> {
        let place = dictionary.place(attribute)?;
        Some(self.own_slots(place.origin.entity)?.start + place.position? as usize)
    }

    /// The redeclarations that apply here to the attribute first declared as `origin`, of any
    /// kind, supertypes first.
    pub fn redeclarations(&self, origin: AttributeId) -> &[AttributeId] {
        self.redeclarations.get(&origin).map_or(&[], Vec::as_slice)
    }

    /// The declaration of an attribute that holds here, if the instance has it. A derivation wins
    /// over any other.
    pub fn latest(&self, dictionary: &Dictionary, attribute: AttributeId) -> Option<AttributeId> {
        let origin = dictionary.origin(attribute);
        let later = self.redeclarations(origin);
        let derives = |id: &&AttributeId| {
            matches!(dictionary.attribute_def(**id).kind, AttributeKind::Derived(_))
        };
        let latest = later.iter().rfind(derives).or(later.last()).unwrap_or(&origin);
        self.is(origin.entity).then_some(*latest)
    }

    /// Finds an attribute of any kind by `name` or `entity.name`, in any case. A name from before
    /// `RENAMED` still finds its attribute.
    pub fn find(&self, dictionary: &Dictionary, name: &str) -> Result<AttributeId, Unmatched> {
        if let Some((entity, name)) = name.rsplit_once('.') {
            let entity = dictionary.entity(entity).filter(|entity| self.is(entity.id()));
            return dictionary.layout(entity.ok_or(Unmatched::Absent)?.id()).find(dictionary, name);
        }
        let mut found: Option<AttributeId> = None;
        for &entity in self.order.iter().rev() {
            let attributes = &dictionary.entity_def(entity).attributes;
            let Some(index) = attributes.iter().position(|a| a.name.eq_ignore_ascii_case(name))
            else {
                continue;
            };
            let id = attribute_id(entity, index as u32);
            match found {
                None => found = Some(id),
                Some(other) if dictionary.origin(other) == dictionary.origin(id) => {}
                Some(other) if dictionary.layout(other.entity).is(entity) => {}
                Some(_) => return Err(Unmatched::Ambiguous),
            }
        }
        found.ok_or(Unmatched::Absent)
    }

    /// The leaves' names, joined with `+`.
    pub fn name(&self, dictionary: &Dictionary) -> String {
        let names: Vec<&str> =
            self.leaves.iter().map(|&e| &*dictionary.entity_def(e).name).collect();
        names.join("+")
    }
}

/// Why a name finds no attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unmatched {
    /// No entity here has it.
    Absent,
    /// Two unrelated entities have it.
    Ambiguous,
}

#[inline]
fn bit(entity: EntityId) -> u128 {
    1 << (entity.0 % u128::BITS)
}

fn leaves(dictionary: &Dictionary, entities: &[EntityId]) -> Vec<EntityId> {
    let mut leaves = entities.to_vec();
    if leaves.len() > 1 {
        let above: FxHashSet<EntityId> = supertypes_first(dictionary, entities)
            .into_iter()
            .flat_map(|entity| dictionary.entity_def(entity).supertypes.iter().copied())
            .collect();
        leaves.retain(|entity| !above.contains(entity));
        order::sort_by_key(&mut leaves, |&entity| dictionary.entity_keyword(entity));
        leaves.dedup();
    }
    leaves
}

/// A depth-first walk with its own stack, since inheritance can be of any depth.
fn supertypes_first(dictionary: &Dictionary, leaves: &[EntityId]) -> Vec<EntityId> {
    let mut order = Vec::new();
    let mut seen = FxHashSet::default();
    let mut stack: Vec<(EntityId, bool)> = leaves.iter().rev().map(|&leaf| (leaf, false)).collect();
    while let Some((entity, expanded)) = stack.pop() {
        if expanded {
            order.push(entity);
        } else if seen.insert(entity) {
            stack.push((entity, true));
            let supertypes = &dictionary.entity_def(entity).supertypes;
            stack.extend(supertypes.iter().rev().map(|&supertype| (supertype, false)));
        }
    }
    order
}

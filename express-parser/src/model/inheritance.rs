//! What an entity inherits. None of it depends on the root schema.

use express_host::order;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lookup::Lookup;
use super::{AttributeId, AttributeKind, EntityId, Library, SchemaId, Slot, Type};
use crate::syntax::symbols::Symbol;

impl Library {
    /// Whether `entity` is `supertype` or inherits from it.
    pub fn is_subtype(&self, entity: EntityId, supertype: EntityId) -> bool {
        self[entity].lineage.contains(supertype.0)
    }

    /// All supertypes of `entity` and then itself, in the order of Part 21: depth first, in
    /// `SUBTYPE OF` order, each once.
    pub fn lineage(&self, entity: EntityId) -> Vec<EntityId> {
        let (mut order, mut seen, mut path) = (Vec::new(), FxHashSet::default(), vec![(entity, 0)]);
        while let Some((current, nth)) = path.pop() {
            match self[current].supertypes.get(nth) {
                Some(&supertype) => {
                    path.push((current, nth + 1));
                    if seen.insert(supertype) {
                        path.push((supertype, 0));
                    }
                }
                None => order.push(current),
            }
        }
        order
    }

    /// Every attribute that `entity` has, explicit, derived and inverse, in the order of its
    /// [lineage](Self::lineage). Those whose origin is explicit are its Part 21 record.
    pub fn slots(&self, entity: EntityId) -> Vec<Slot> {
        let mut slots: Vec<Slot> = Vec::new();
        let mut positions = FxHashMap::default();
        for &id in self.lineage(entity).into_iter().flat_map(|owner| &self[owner].attributes) {
            let origin = self[id].origin;
            let position = *positions.entry(origin).or_insert(slots.len());
            match slots.get_mut(position) {
                Some(slot) => {
                    slot.redeclarations.push(id);
                    if self.overrides(id, slot.current) {
                        slot.current = id;
                    }
                }
                None => slots.push(Slot { origin, current: id, redeclarations: Vec::new() }),
            }
        }
        slots
    }

    /// Whether `later` is the more specific of two declarations of one attribute.
    fn overrides(&self, later: AttributeId, earlier: AttributeId) -> bool {
        let (later, earlier) = (&self[later], &self[earlier]);
        let derived = |kind: &AttributeKind| matches!(kind, AttributeKind::Derived(_));
        if derived(&later.kind) != derived(&earlier.kind) {
            return derived(&later.kind);
        }
        self.is_subtype(later.owner, earlier.owner)
            || match (later.ty.innermost(), earlier.ty.innermost()) {
                (&Type::Entity(a), &Type::Entity(b)) if a != b => self.is_subtype(a, b),
                (Type::Entity(_), Type::Defined(_)) => true,
                (&Type::Defined(a), &Type::Defined(b)) if a != b => self.unaliased(a) == b,
                _ => earlier.is_optional() && !later.is_optional(),
            }
    }

    /// The most specific declaration of the attribute that `entity` has under `name`, ignoring
    /// case. A name from before `RENAMED` still finds the declaration that had it. Where two
    /// supertypes bring different attributes of the name, it is the first.
    pub fn find_attribute(&self, entity: EntityId, name: &str) -> Option<AttributeId> {
        self.lookup_attribute(entity, self.symbols.get(name)).first()
    }

    pub(crate) fn lookup_attribute(&self, entity: EntityId, symbol: Symbol) -> Lookup<AttributeId> {
        if let Some(&own) = self.names.in_entity.get(&(entity, symbol)) {
            return Lookup::Found(own);
        }
        let Some(named) = self.names.attributes.get(&symbol) else { return Lookup::Missing };
        let lineage = &self[entity].lineage;
        let mut found: Vec<AttributeId> = if named.len() < lineage.len() {
            named.iter().copied().filter(|&id| lineage.contains(self[id].owner.0)).collect()
        } else {
            lineage
                .iter()
                .filter_map(|owner| self.names.in_entity.get(&(EntityId(owner), symbol)).copied())
                .collect()
        };
        order::sort(&mut found);
        let most_specific = |all: &[AttributeId]| {
            let hides = |a: AttributeId, b: AttributeId| match self[a].origin == self[b].origin {
                true => !self.is_subtype(self[b].owner, self[a].owner) && self.overrides(a, b),
                false => self.is_subtype(self[a].owner, self[b].owner),
            };
            all.iter().copied().reduce(|best, next| if hides(next, best) { next } else { best })
        };
        let Some(best) = most_specific(&found) else { return Lookup::Missing };
        found.retain(|&other| {
            self[other].origin != self[best].origin
                && !self.is_subtype(self[best].owner, self[other].owner)
        });
        most_specific(&found).map_or(Lookup::Found(best), |other| Lookup::Ambiguous(best, other))
    }

    /// Whether an error has hidden some of the entity's supertypes or attributes.
    pub(crate) fn has_damaged_lineage(&self, entity: EntityId) -> bool {
        self[entity].lineage.iter().any(|id| self[EntityId(id)].damaged)
    }

    /// Whether one instance could be of both entities, given the subtypes that `schema` reaches.
    /// Subtype constraints are not consulted.
    pub(crate) fn may_overlap(&self, schema: SchemaId, a: EntityId, b: EntityId) -> bool {
        if a == b || self[a].lineage.intersects(&self[b].lineage) {
            return true;
        }
        let (mut seen, mut pending) =
            (FxHashSet::default(), self[a].lineage.iter().map(EntityId).collect::<Vec<_>>());
        while let Some(entity) = pending.pop() {
            if self[entity].damaged || self[entity].lineage.intersects(&self[b].lineage) {
                return true;
            }
            pending.extend(
                self[entity]
                    .subtypes
                    .iter()
                    .filter(|&&sub| self.reaches(schema, sub) && seen.insert(sub)),
            );
        }
        self.has_damaged_lineage(b)
    }
}

//! The names that a user says have changed between two versions of a schema.

use express_dictionary::{Base, Layout, Tables, TypeWalks};
use rustc_hash::FxHashMap;

use super::ModelError;
use super::matching::Matching;
use crate::{AttributeId, EntityId, TypeId};

/// By the old declaration.
#[derive(Default)]
pub(super) struct Renames {
    entities: FxHashMap<EntityId, EntityId>,
    types: FxHashMap<TypeId, TypeId>,
    attributes: Vec<RenamedAttribute>,
    /// By the enumeration and the old item in upper case.
    items: FxHashMap<(TypeId, String), String>,
}

/// It holds for the instances of one entity, which may only inherit the attribute.
struct RenamedAttribute {
    entity: EntityId,
    /// The first declarations.
    old: AttributeId,
    new: AttributeId,
}

impl Renames {
    /// From pairs of an old and a new name.
    pub(super) fn new(
        matching: Matching<'_>,
        pairs: &[(String, String)],
    ) -> Result<Self, ModelError> {
        let mut renames = Renames::default();
        // A part is looked for in what its declaration has become, so declarations come first.
        for is_part in [false, true] {
            for (old, new) in pairs.iter().filter(|(old, _)| old.contains('.') == is_part) {
                let added = match old.rsplit_once('.') {
                    Some((owner, part)) => renames.add_part(matching, owner, part, new),
                    None => renames.add_declaration(matching, old, new),
                };
                added.map_err(|why| ModelError::Rename(format!("`{old}` to `{new}`: {why}")))?;
            }
        }
        Ok(renames)
    }

    pub(super) fn entity(&self, matching: Matching<'_>, id: EntityId) -> Option<EntityId> {
        self.entities.get(&id).copied().or_else(|| matching.entity(id))
    }

    pub(super) fn ty(&self, matching: Matching<'_>, id: TypeId) -> Option<TypeId> {
        self.types.get(&id).copied().or_else(|| matching.ty(id))
    }

    /// What the attribute `origin` has become in an instance with the old `layout`, if it was renamed.
    pub(super) fn attribute(&self, origin: AttributeId, layout: &Layout) -> Option<AttributeId> {
        let mut all = self.attributes.iter();
        all.find(|it| it.old == origin && layout.is(it.entity)).map(|it| it.new)
    }

    pub(super) fn item(&self, ty: Base<'_>, item: &str) -> Option<&str> {
        let (Base::Enumeration(id, _), false) = (ty, self.items.is_empty()) else { return None };
        self.items.get(&(id, item.to_ascii_uppercase())).map(String::as_str)
    }

    pub(super) fn is_empty(&self) -> bool {
        let has_no_parts = self.attributes.is_empty() && self.items.is_empty();
        has_no_parts && self.entities.is_empty() && self.types.is_empty()
    }

    fn add_declaration(
        &mut self,
        matching: Matching<'_>,
        old: &str,
        new: &str,
    ) -> Result<(), String> {
        let Matching { from, to } = matching;
        if let Some(entity) = from.entity(old) {
            let renamed = to.entity(new).ok_or("the new schema has no such entity")?;
            self.entities.insert(entity.id(), renamed.id());
            return Ok(());
        }
        let ty = from.defined_type(old).ok_or("the old schema has no such entity or type")?;
        let renamed = to.defined_type(new).ok_or("the new schema has no such type")?;
        self.types.insert(ty.id(), renamed.id());
        Ok(())
    }

    /// An attribute or an item. The `new` name may be written with its declaration, or without.
    fn add_part(
        &mut self,
        matching: Matching<'_>,
        owner: &str,
        old: &str,
        new: &str,
    ) -> Result<(), String> {
        let Matching { from, to } = matching;
        if let Some(entity) = from.entity(owner).map(|entity| entity.id()) {
            let old = from.layout(entity).find(from, old);
            let old = old.map_err(|_| "the old entity has no such attribute")?;
            let successor =
                self.entity(matching, entity).ok_or("the new schema lacks the entity")?;
            let new = to.layout(successor).find(to, new);
            let new = new.map_err(|_| "the new entity has no such attribute")?;
            let (old, new) = (from.origin(old), to.origin(new));
            self.attributes.push(RenamedAttribute { entity, old, new });
            return Ok(());
        }
        let ty = from.defined_type(owner).ok_or("the old schema has no such entity or type")?.id();
        let new = new.rsplit('.').next().unwrap_or(new);
        let with_item = |base: Base<'_>, item: &str| match base {
            Base::Enumeration(id, items)
                if items.iter().any(|it| it.eq_ignore_ascii_case(item)) =>
            {
                Some(id)
            }
            _ => None,
        };
        let enumeration =
            with_item(from.base_of(ty), old).ok_or("the old type has no such item")?;
        let successor = self.ty(matching, ty).and_then(|ty| with_item(to.base_of(ty), new));
        successor.ok_or("the new type has no such item")?;
        self.items.insert((enumeration, old.to_ascii_uppercase()), new.to_ascii_uppercase());
        Ok(())
    }
}

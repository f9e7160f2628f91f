//! The dictionary's id for each declaration of a root.

use express_dictionary::{AttributeId, EntityId, TypeId, attribute_id, entity_id, type_id};
use express_host::order;
use express_parser::{Root, model};
use rustc_hash::FxHashMap;

/// Numbers entities and types in the root's order. Those local to an algorithm come last.
pub(crate) struct Ids {
    pub(crate) entities: Vec<model::EntityId>,
    pub(crate) types: Vec<model::TypeId>,
    /// The schemas that declare an entity or a type, after the root.
    pub(crate) schemas: Vec<model::SchemaId>,
    entity_ids: FxHashMap<model::EntityId, EntityId>,
    type_ids: FxHashMap<model::TypeId, TypeId>,
    attribute_ids: FxHashMap<model::AttributeId, AttributeId>,
    schema_ids: FxHashMap<model::SchemaId, u32>,
}

impl Ids {
    pub(crate) fn new(root: &Root<'_>) -> Self {
        let library = root.library();
        let mut named = root.declarations().to_vec();
        named.retain(|found| found.as_entity().is_some() || found.as_type().is_some());
        order::sort_by_key(&mut named, |&found| library[found].scope.algorithm.is_some());
        let entities: Vec<_> = named.iter().filter_map(|found| found.as_entity()).collect();
        let types: Vec<_> = named.iter().filter_map(|found| found.as_type()).collect();

        let mut attribute_ids = FxHashMap::default();
        for (&entity, id) in entities.iter().zip((0..).map(entity_id)) {
            let ids = (0..).map(|index| attribute_id(id, index));
            attribute_ids.extend(library[entity].attributes.iter().copied().zip(ids));
        }
        let (mut schemas, mut schema_ids) = (Vec::new(), FxHashMap::default());
        let declaring = named.iter().map(|&found| library[found].scope.schema);
        for schema in std::iter::once(root.schema()).chain(declaring) {
            schema_ids.entry(schema).or_insert_with(|| {
                schemas.push(schema);
                schemas.len() as u32 - 1
            });
        }
        Self {
            entity_ids: entities.iter().copied().zip((0..).map(entity_id)).collect(),
            type_ids: types.iter().copied().zip((0..).map(type_id)).collect(),
            entities,
            types,
            schemas,
            attribute_ids,
            schema_ids,
        }
    }

    /// `None` outside the root, as for the other lookups.
    pub(crate) fn entity(&self, entity: model::EntityId) -> Option<EntityId> {
        self.entity_ids.get(&entity).copied()
    }

    pub(crate) fn ty(&self, ty: model::TypeId) -> Option<TypeId> {
        self.type_ids.get(&ty).copied()
    }

    pub(crate) fn attribute(&self, attribute: model::AttributeId) -> Option<AttributeId> {
        self.attribute_ids.get(&attribute).copied()
    }

    pub(crate) fn schema(&self, schema: model::SchemaId) -> Option<u32> {
        self.schema_ids.get(&schema).copied()
    }
}

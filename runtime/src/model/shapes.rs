//! Numbers the combinations of entities that a model's instances have.
//!
//! A shape below the number of entities is that entity alone. The next one is no entity at all,
//! for unknown keywords. The rest are complex instances, in order of first use.

use std::sync::Arc;

use express_dictionary::{Layout, Tables, entity_id};
use rustc_hash::FxHashMap;

use crate::{Dictionary, EntityId};

#[derive(Clone, Debug)]
pub(crate) struct Shapes {
    /// The shape of an instance of no known entity.
    pub(crate) unknown: u32,
    /// The layouts from `unknown` on.
    pub(crate) layouts: Vec<Arc<Layout>>,
    by_entities: FxHashMap<Box<[EntityId]>, u32>,
}

impl Shapes {
    pub(crate) fn new(dictionary: &Dictionary) -> Shapes {
        let unknown = dictionary.defs().entities.len() as u32;
        Shapes { unknown, layouts: vec![Arc::default()], by_entities: FxHashMap::default() }
    }

    #[inline]
    pub(crate) fn layout<'a>(&'a self, dictionary: &'a Dictionary, shape: u32) -> &'a Layout {
        match shape.checked_sub(self.unknown) {
            None => dictionary.layout(entity_id(shape)),
            Some(index) => &self.layouts[index as usize],
        }
    }

    /// The shape of an instance that is all of `entities`, given in any order.
    pub(crate) fn intern(&mut self, dictionary: &Dictionary, entities: &[EntityId]) -> u32 {
        match entities {
            [] => return self.unknown,
            [only] => return only.index() as u32,
            _ => {}
        }
        if let Some(&shape) = self.by_entities.get(entities) {
            return shape;
        }
        let layout = Layout::new(dictionary, entities);
        let shape = match layout.leaves() {
            [only] => only.index() as u32,
            leaves => self.by_entities.get(leaves).copied().unwrap_or_else(|| {
                let shape = self.unknown + self.layouts.len() as u32;
                self.by_entities.insert(leaves.into(), shape);
                self.layouts.push(Arc::new(layout.clone()));
                shape
            }),
        };
        self.by_entities.insert(entities.into(), shape);
        shape
    }
}

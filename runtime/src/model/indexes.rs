//! The indexes that a model builds when first asked and drops when it changes: the instances of
//! each entity, and the references to each instance.

use std::sync::OnceLock;

use express_dictionary::Tables;

use super::{Instance, Model};
use crate::{AttributeInfo, EntityId};

/// The instances of each entity, as record indices in order.
#[derive(Debug)]
pub(super) struct Extents {
    by_shape: Vec<Vec<u32>>,
    /// For each entity, the shapes in use that include it.
    shapes: Vec<Vec<u32>>,
    /// The instances of the entities that have several such shapes.
    merged: Vec<OnceLock<Vec<u32>>>,
}

impl Extents {
    fn new(model: &Model) -> Extents {
        let mut by_shape = vec![Vec::new(); model.shape_count()];
        for instance in model.instances() {
            by_shape[instance.record().shape as usize].push(instance.index);
        }
        let mut shapes = vec![Vec::new(); model.dictionary.defs().entities.len()];
        for shape in
            (0..by_shape.len() as u32).filter(|&shape| !by_shape[shape as usize].is_empty())
        {
            for entity in model.layout(shape).entities() {
                shapes[entity.index()].push(shape);
            }
        }
        Extents { by_shape, merged: shapes.iter().map(|_| OnceLock::new()).collect(), shapes }
    }

    fn of(&self, entity: EntityId) -> &[u32] {
        match self.shapes.get(entity.index()).map_or(&[][..], Vec::as_slice) {
            [] => &[],
            [only] => &self.by_shape[*only as usize],
            several => self.merged[entity.index()].get_or_init(|| {
                let runs = several.iter().flat_map(|&shape| &self.by_shape[shape as usize]);
                let mut all: Vec<u32> = runs.copied().collect();
                all.sort_unstable();
                all
            }),
        }
    }
}

/// One occurrence of a reference: the record that holds it, and the slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Use {
    pub(crate) user: u32,
    pub(crate) slot: u32,
}

/// The references to record `i` are `uses[starts[i]..starts[i + 1]]`, by user and then slot.
#[derive(Debug)]
pub(super) struct Referrers {
    starts: Vec<usize>,
    uses: Vec<Use>,
}

impl Referrers {
    fn new(model: &Model) -> Referrers {
        // Counting two places ahead lets the second pass advance each start into its final place.
        let mut starts = vec![0; model.records.len() + 2];
        each_reference(model, |target, _| starts[target as usize + 2] += 1);
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut uses = vec![Use::default(); starts[starts.len() - 1]];
        each_reference(model, |target, at| {
            let next = &mut starts[target as usize + 1];
            uses[*next] = at;
            *next += 1;
        });
        Referrers { starts, uses }
    }
}

fn each_reference(model: &Model, mut visit: impl FnMut(u32, Use)) {
    for instance in model.instances() {
        let values = instance.values();
        for (slot, &cell) in values.cells.iter().enumerate() {
            let at = Use { user: instance.index, slot: slot as u32 };
            values.chunk.references(cell, &mut |target| visit(target, at));
        }
    }
}

/// An attribute that refers to an instance: see [`Instance::used_in`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Usage<'m> {
    /// The instance that holds the reference.
    pub user: Instance<'m>,
    /// The attribute, as first declared.
    pub attribute: AttributeInfo<'m>,
    /// How often its value holds the reference.
    pub count: usize,
}

/// The instances of one entity: see [`Model::instances_of`].
#[derive(Clone, Debug)]
pub struct Instances<'m> {
    model: &'m Model,
    indices: std::slice::Iter<'m, u32>,
}

impl<'m> Iterator for Instances<'m> {
    type Item = Instance<'m>;

    #[inline]
    fn next(&mut self) -> Option<Instance<'m>> {
        Some(Instance { model: self.model, index: *self.indices.next()? })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl DoubleEndedIterator for Instances<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        Some(Instance { model: self.model, index: *self.indices.next_back()? })
    }
}

impl ExactSizeIterator for Instances<'_> {}

impl Model {
    /// The instances of `entity` and of its subtypes, in the model's order.
    pub fn instances_of(&self, entity: EntityId) -> Instances<'_> {
        Instances { model: self, indices: self.extent(entity).iter() }
    }

    /// The record indices of [`Model::instances_of`].
    pub(crate) fn extent(&self, entity: EntityId) -> &[u32] {
        self.extents.get_or_init(|| Extents::new(self)).of(entity)
    }

    /// Every occurrence of a reference to a record, by user and then slot.
    #[inline]
    pub(crate) fn uses(&self, index: u32) -> &[Use] {
        let Referrers { starts, uses } = self.referrers.get_or_init(|| Referrers::new(self));
        &uses[starts[index as usize]..starts[index as usize + 1]]
    }

    pub(super) fn usages(&self, index: u32) -> impl Iterator<Item = Usage<'_>> + Clone {
        let uses = self.uses(index);
        let firsts = (0..uses.len()).filter(move |&at| at == 0 || uses[at - 1] != uses[at]);
        firsts.map(move |at| {
            let user = Instance { model: self, index: uses[at].user };
            let id = user.layout().slots()[uses[at].slot as usize].origin();
            let count = uses[at..].iter().take_while(|&&other| other == uses[at]).count();
            Usage { user, attribute: self.dictionary.attribute_info(id), count }
        })
    }
}

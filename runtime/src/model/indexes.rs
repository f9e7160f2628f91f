//! The indexes of a model: the instances of each entity, and the references to each instance.
//!
//! Each is built in one pass when it is first asked for. From then on a change updates the entries
//! that it touches. A model that is never asked has none to update.

use std::sync::OnceLock;

use express_dictionary::{Layout, Tables};
use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::sorted::{Iter, Sorted};
use super::{Instance, Model, ModelError, ValueRef};
use crate::{AttributeInfo, EntityId};

/// The instances of each entity, as record indices in order.
#[derive(Debug)]
pub(super) struct Extents {
    /// `None` for a shape that no instance has had.
    by_shape: Vec<Option<Sorted<u32>>>,
    /// For each entity, the shapes in `by_shape` that include it.
    shapes: Vec<Vec<u32>>,
    /// The instances of the entities that have several such shapes.
    merged: Vec<OnceLock<Sorted<u32>>>,
}

impl Extents {
    fn new(model: &Model) -> Extents {
        let mut instances = vec![Vec::new(); model.shape_count()];
        for instance in model.instances() {
            instances[instance.record().shape as usize].push(instance.index);
        }
        let entities = model.dictionary.defs().entities.len();
        let (shapes, merged) = (vec![Vec::new(); entities], vec![OnceLock::new(); entities]);
        let mut extents = Extents { by_shape: Vec::new(), shapes, merged };
        for (shape, own) in (0..).zip(instances).filter(|(_, own)| !own.is_empty()) {
            *extents.of_shape(shape, model.layout(shape)) = Sorted::new(own);
        }
        extents
    }

    fn of_shape(&mut self, shape: u32, layout: &Layout) -> &mut Sorted<u32> {
        if self.by_shape.len() <= shape as usize {
            self.by_shape.resize(shape as usize + 1, None);
        }
        self.by_shape[shape as usize].get_or_insert_with(|| {
            for entity in layout.entities() {
                self.shapes[entity.index()].push(shape);
            }
            Sorted::default()
        })
    }

    fn of(&self, entity: EntityId) -> Iter<'_, u32> {
        let of_shape =
            |shape: u32| self.by_shape[shape as usize].as_ref().map_or(Iter::of(&[]), Sorted::iter);
        match self.shapes[entity.index()][..] {
            [] => Iter::of(&[]),
            [only] => of_shape(only),
            ref several => {
                let merge = || {
                    let mut all: Vec<u32> =
                        several.iter().flat_map(|&shape| of_shape(shape)).collect();
                    all.sort_unstable();
                    Sorted::new(all)
                };
                self.merged[entity.index()].get_or_init(merge).iter()
            }
        }
    }
}

/// One occurrence of a reference: the record that holds it, and the slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Use {
    pub(crate) user: u32,
    pub(crate) slot: u32,
}

/// Every occurrence of a reference to one record, by user and then slot.
pub(crate) type Uses<'m> = Iter<'m, Use>;

#[derive(Debug)]
pub(super) struct Referrers {
    /// When the index was built, the references to record `i` were `uses[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
    uses: Vec<Use>,
    /// The references to the records for which that has changed since.
    changed: FxHashMap<u32, Sorted<Use>>,
    /// For a record, those that [mention](Instance::mentions) it, or did before they were replaced.
    mentioners: FxHashMap<u32, Vec<u32>>,
}

impl Referrers {
    fn new(model: &Model) -> Referrers {
        // Counting two places ahead lets the second pass advance each start into its final place.
        let mut starts = vec![0; model.records.len() + 2];
        let mut mentioners = FxHashMap::<u32, Vec<u32>>::default();
        for instance in model.instances() {
            instance.each_reference(|target, _| starts[target as usize + 2] += 1);
            instance
                .mentions(&mut |target| mentioners.entry(target).or_default().push(instance.index));
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut uses = vec![Use::default(); starts[starts.len() - 1]];
        for instance in model.instances() {
            instance.each_reference(|target, at| {
                let next = &mut starts[target as usize + 1];
                uses[*next] = at;
                *next += 1;
            });
        }
        Referrers { starts, uses, changed: FxHashMap::default(), mentioners }
    }

    #[inline]
    fn as_built(&self, index: u32) -> &[Use] {
        match self.starts.get(index as usize..) {
            Some(&[start, end, ..]) => &self.uses[start..end],
            _ => &[],
        }
    }

    fn changing(&mut self, index: u32) -> &mut Sorted<Use> {
        let built = (!self.changed.contains_key(&index)).then(|| self.as_built(index).to_vec());
        self.changed.entry(index).or_insert_with(|| Sorted::new(built.unwrap_or_default()))
    }
}

impl Instance<'_> {
    /// Calls `visit` with the target and the place of each reference in its attributes.
    #[inline]
    pub(super) fn each_reference(self, mut visit: impl FnMut(u32, Use)) {
        let values = self.values();
        for (slot, &cell) in values.cells.iter().enumerate() {
            let at = Use { user: self.index, slot: slot as u32 };
            values.chunk.references(cell, &mut |target| visit(target, at));
        }
    }

    /// If it is not well formed, calls `visit` with each record that it seems to refer to.
    #[inline]
    pub(crate) fn mentions(self, visit: &mut impl FnMut(u32)) {
        match self.as_written() {
            None => {}
            Some(ValueRef::String(text)) => {
                for after in text.split('#').skip(1) {
                    let digits = after.split(|c: char| !c.is_ascii_digit()).next();
                    if let Some(target) = digits.and_then(|it| self.model.by_name(it.parse().ok()?))
                    {
                        visit(target.index);
                    }
                }
            }
            Some(_) => {
                let written = self.record().offset as usize + self.layout().slots().len();
                self.chunk().references(self.chunk().cells[written], visit);
            }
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
    indices: Iter<'m, u32>,
}

impl<'m> Iterator for Instances<'m> {
    type Item = Instance<'m>;

    #[inline]
    fn next(&mut self) -> Option<Instance<'m>> {
        Some(Instance { model: self.model, index: self.indices.next()? })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl DoubleEndedIterator for Instances<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        Some(Instance { model: self.model, index: self.indices.next_back()? })
    }
}

impl ExactSizeIterator for Instances<'_> {}

impl Model {
    /// The instances of `entity` and of its subtypes, in the model's order. There are none of
    /// another schema's entity, unless [`as_schema`](Model::as_schema) has found its counterpart.
    pub fn instances_of(&self, entity: EntityId) -> Instances<'_> {
        let indices = match self.dictionary.own_entity(entity) {
            Some(entity) => self.extent(entity),
            None => Iter::of(&[]),
        };
        Instances { model: self, indices }
    }

    /// [`Model::instances_of`] the entity of this name, in any case.
    ///
    /// # Errors
    /// If the schema has no such entity.
    pub fn instances_named(&self, entity: &str) -> Result<Instances<'_>, ModelError> {
        Ok(self.instances_of(self.entity_named(entity)?))
    }

    /// The record indices of [`Model::instances_of`].
    pub(crate) fn extent(&self, entity: EntityId) -> Iter<'_, u32> {
        self.extents.get_or_init(|| Extents::new(self)).of(entity)
    }

    #[inline]
    fn referrers(&self) -> &Referrers {
        self.referrers.get_or_init(|| Referrers::new(self))
    }

    #[inline]
    pub(crate) fn uses(&self, index: u32) -> Uses<'_> {
        let referrers = self.referrers();
        referrers
            .changed
            .get(&index)
            .map_or_else(|| Iter::of(referrers.as_built(index)), Sorted::iter)
    }

    /// The instances that are not well formed and [mention](Instance::mentions) a record.
    pub(super) fn mentioners(&self, index: u32) -> impl Iterator<Item = Instance<'_>> {
        let known = self.referrers().mentioners.get(&index).into_iter().flatten();
        known.filter_map(|&user| self.at(user)).filter(|user| !user.is_well_formed())
    }

    pub(super) fn usages(&self, index: u32) -> impl Iterator<Item = Usage<'_>> + Clone {
        let mut uses = self.uses(index).peekable();
        std::iter::from_fn(move || {
            let at = uses.next()?;
            let count = 1 + std::iter::from_fn(|| uses.next_if_eq(&at)).count();
            let user = Instance { model: self, index: at.user };
            let id = user.layout().slots()[at.slot as usize].origin();
            Some(Usage { user, attribute: self.dictionary.attribute_info(id), count })
        })
    }

    /// Enters a record's instance in the indexes, or takes it out, as it is now.
    pub(super) fn index_instance(&mut self, index: u32, is_present: bool) {
        let shape = self.records[index as usize].shape;
        let layout = self.shapes.layout(&self.dictionary, shape);
        if let Some(extents) = self.extents.get_mut() {
            let change = if is_present { Sorted::insert } else { Sorted::remove };
            change(extents.of_shape(shape, layout), index);
            for entity in layout.entities() {
                if let Some(merged) = extents.merged[entity.index()].get_mut() {
                    change(merged, index);
                }
            }
        }
        let Some(mut referrers) = self.referrers.take() else { return };
        let (instance, change) = (
            Instance { model: self, index },
            if is_present { Sorted::insert } else { Sorted::remove },
        );
        instance.each_reference(|target, at| change(referrers.changing(target), at));
        if is_present {
            instance.mentions(&mut |target| {
                referrers.mentioners.entry(target).or_default().push(index)
            });
        }
        self.referrers = referrers.into();
    }

    /// Notes that a slot has `new` in the place of `old`. Both cells are of the record's chunk.
    pub(super) fn index_value(&mut self, at: Use, old: Cell, new: Cell) {
        let Some(referrers) = self.referrers.get_mut() else { return };
        let chunk = &self.chunks[self.records[at.user as usize].chunk()];
        let [old, new] = [old, new].map(|cell| {
            let mut targets = Vec::new();
            chunk.references(cell, &mut |target| targets.push(target));
            targets
        });
        // Most changes to a long aggregate are in one place, and leave both of its ends alone.
        let start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[start..], &new[start..]);
        let end = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        for &target in &old[..old.len() - end] {
            referrers.changing(target).remove(at);
        }
        for &target in &new[..new.len() - end] {
            referrers.changing(target).insert(at);
        }
    }
}

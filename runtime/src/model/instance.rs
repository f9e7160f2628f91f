//! A borrowed view of one instance.

use std::fmt;

use express_dictionary::{Layout, Tables};
use rustc_hash::FxHashSet;

use super::cell::Chunk;
use super::record::{Record, State};
use super::{InstanceId, ListRef, Model, Usage, ValueRef};
use crate::{AttributeId, AttributeInfo, EntityId, EntityInfo, Finding};

/// An instance in a [`Model`]. Two views are equal if they show the same instance.
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    pub(crate) model: &'m Model,
    /// Of a record that is an instance.
    pub(crate) index: u32,
}

impl<'m> Instance<'m> {
    /// The id, which outlives this borrow.
    #[inline]
    pub fn id(self) -> InstanceId {
        self.model.id_at(self.index)
    }

    /// The model that holds it.
    #[inline]
    pub fn model(self) -> &'m Model {
        self.model
    }

    /// The number after `#`.
    #[inline]
    pub fn name(self) -> u64 {
        self.record().name
    }

    /// The line on which it starts, if it was read from a file.
    pub fn line(self) -> Option<u32> {
        Some(self.record().line).filter(|&line| line != 0)
    }

    /// Whether it is an instance of `entity` or of a subtype.
    #[inline]
    pub fn is(self, entity: EntityId) -> bool {
        let Some(entity) = self.model.dictionary().own_entity(entity) else { return false };
        self.record().shape as usize == entity.index() || self.layout().is(entity)
    }

    /// Its most specific entities: one, or several for a complex instance, or none where the
    /// schema does not know its keyword.
    pub fn entities(self) -> impl ExactSizeIterator<Item = EntityInfo<'m>> {
        let dictionary = self.model.dictionary();
        self.layout().leaves().iter().map(move |&id| dictionary.entity_info(id))
    }

    /// Whether its record has a value for each attribute of known entities, and no more. If not,
    /// [`get`](Self::get) gives its values by their positions, which may be those of other
    /// attributes, and the record is written back as it came.
    pub fn is_well_formed(self) -> bool {
        self.record().state == State::Regular
    }

    /// The value of an explicit attribute, by `name` or `entity.name`, in any case. `None` if the
    /// instance has no such attribute, or two that the name does not tell apart.
    pub fn get(self, name: &str) -> Option<ValueRef<'m>> {
        self.value(self.layout().find(self.model.dictionary(), name).ok()?)
    }

    /// The value of an explicit attribute, by any of its declarations. Faster than [`Self::get`].
    #[inline]
    pub fn value(self, attribute: AttributeId) -> Option<ValueRef<'m>> {
        let slot = self.layout().slot_of(self.model.dictionary(), attribute)?;
        Some(self.slot(slot))
    }

    /// The values of all explicit attributes, in the order that [`Model::insert`] takes.
    #[inline]
    pub fn values(self) -> ListRef<'m> {
        let (chunk, offset) = (self.chunk(), self.record().offset as usize);
        let cells = &chunk.cells[offset..offset + self.layout().slots().len()];
        ListRef { model: self.model, chunk, cells }
    }

    /// Each explicit attribute, as last redeclared, with its value.
    pub fn attributes(self) -> impl ExactSizeIterator<Item = (AttributeInfo<'m>, ValueRef<'m>)> {
        let dictionary = self.model.dictionary();
        let slots = self.layout().slots().iter();
        slots.map(move |slot| dictionary.attribute_info(slot.latest())).zip(self.values())
    }

    /// Each attribute of any instance that refers to this one, in the model's order.
    ///
    /// The first call on a model indexes all its references.
    pub fn used_in(self) -> impl Iterator<Item = Usage<'m>> + Clone {
        self.model.usages(self.index)
    }

    /// The instances that its explicit attributes refer to, each once, in the order of its values.
    pub fn references(self) -> impl Iterator<Item = Instance<'m>> + Clone {
        let (mut seen, mut targets) = (FxHashSet::default(), Vec::new());
        self.each_reference(|target, _| {
            if seen.insert(target) {
                targets.extend(self.model.at(target));
            }
        });
        targets.into_iter()
    }

    #[inline]
    pub(crate) fn layout(self) -> &'m Layout {
        self.model.layout(self.record().shape)
    }

    /// The value in a slot, which must be one of the layout's.
    #[inline]
    pub(crate) fn slot(self, slot: usize) -> ValueRef<'m> {
        let chunk = self.chunk();
        ValueRef::new(self.model, chunk, chunk.cells[self.record().offset as usize + slot])
    }

    /// The record as it was read, if it is not well formed: see [`State`].
    pub(crate) fn as_written(self) -> Option<ValueRef<'m>> {
        (!self.is_well_formed()).then(|| self.slot(self.layout().slots().len()))
    }

    #[inline]
    pub(crate) fn record(self) -> &'m Record {
        &self.model.records[self.index as usize]
    }

    #[inline]
    pub(crate) fn chunk(self) -> &'m Chunk {
        &self.model.chunks[self.record().chunk()]
    }
}

impl Finding {
    /// Places it at an instance.
    pub(crate) fn on(self, instance: Instance<'_>) -> Finding {
        let (id, name) = (Some(instance.id()), Some(instance.name()));
        Finding { id, instance: name, line: instance.line(), ..self }
    }
}

impl From<Instance<'_>> for InstanceId {
    fn from(instance: Instance<'_>) -> Self {
        instance.id()
    }
}

impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Instance<'_> {}

impl std::hash::Hash for Instance<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = format!("#{}={}", self.name(), self.layout().name(self.model.dictionary()));
        let mut fields = f.debug_struct(&title);
        for (attribute, value) in self.attributes() {
            fields.field(attribute.name(), &value);
        }
        fields.finish()
    }
}

//! Inserts, changes and removes instances.
//!
//! New values are appended to a chunk and old ones left behind. Once the model has doubled in size
//! through changes, it is copied without them, which keeps both time and memory linear.

use express_dictionary::{Layout, Tables, Unmatched};

use super::cell::{Cell, Chunk, Tag};
use super::conform::{add_keywords, conform};
use super::indexes::Use;
use super::record::{Record, State};
use super::{Instance, InstanceId, Model, ModelError, Value};
use crate::{AttributeId, Dictionary, EntityId};

/// New instances go to a new chunk beyond this size, so that no vector grows very large.
const CHUNK_BYTES: usize = 1 << 22;

impl Model {
    /// Inserts an instance of `entity`, given the values of its attributes in Part 21 order.
    ///
    /// An unset value in the place of an attribute that the entity derives becomes `*`.
    pub fn insert(
        &mut self,
        entity: EntityId,
        values: impl IntoIterator<Item = Value>,
    ) -> Result<InstanceId, ModelError> {
        let shape = self.shape_of(&[entity])?;
        let values = self.counted(shape, values)?;
        let id = self.reserve();
        self.put(id.index, shape, &values);
        Ok(id)
    }

    /// Inserts an instance by names. Several entities make a complex instance, and attributes
    /// that are left out are unset.
    pub fn create<'a>(
        &mut self,
        entities: &[&str],
        attributes: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<InstanceId, ModelError> {
        let find = |name: &&str| self.entity_named(name);
        let shape = self.shape_of(&entities.iter().map(find).collect::<Result<Vec<_>, _>>()?)?;
        let layout = self.layout(shape);
        let mut values = vec![Value::Unset; layout.slots().len()];
        for (name, value) in attributes {
            self.admit(&value)?;
            values[slot_named(&self.dictionary, layout, name)?] = value;
        }
        let id = self.reserve();
        self.put(id.index, shape, &values);
        Ok(id)
    }

    /// Gives out an id for an instance that [`Model::replace`] supplies later, so that instances
    /// can refer to each other. Until then, references to it dangle.
    pub fn reserve(&mut self) -> InstanceId {
        let name = self.unused_name();
        let index = self.add_record(Record::new(name, State::Reserved));
        self.id_at(index)
    }

    /// Like [`Model::reserve`], with the number that Part 21 is to write after `#`. References
    /// that a file makes to this name without defining it will lead to the new instance.
    pub fn reserve_named(&mut self, name: u64) -> Result<InstanceId, ModelError> {
        let index = match self.names.get(name) {
            _ if name == 0 => return Err(ModelError::NameTaken(name)),
            None => self.add_record(Record::new(name, State::Reserved)),
            Some(index) if self.records[index as usize].state == State::Undefined => index,
            Some(_) => return Err(ModelError::NameTaken(name)),
        };
        self.records[index as usize].state = State::Reserved;
        Ok(self.id_at(index))
    }

    /// Puts a new instance under an existing or reserved id. References to it stay, and nothing
    /// else does: neither its entities nor any value. [`Model::set`] changes one attribute.
    ///
    /// Several entities make a complex instance. Its values are those of each most specific entity
    /// in alphabetical order, with an inherited attribute only where it first occurs.
    pub fn replace(
        &mut self,
        id: InstanceId,
        entities: &[EntityId],
        values: impl IntoIterator<Item = Value>,
    ) -> Result<(), ModelError> {
        let record = self.record(id).ok_or(ModelError::NoSuchInstance)?;
        if !record.is_instance() && record.state != State::Reserved {
            return Err(ModelError::NoSuchInstance);
        }
        let shape = self.shape_of(entities)?;
        let values = self.counted(shape, values)?;
        self.put(id.index, shape, &values);
        self.envelope.supersede(id.index);
        Ok(())
    }

    /// Changes an explicit attribute, named as for [`Instance::get`].
    pub fn set(
        &mut self,
        id: InstanceId,
        name: &str,
        value: impl Into<Value>,
    ) -> Result<(), ModelError> {
        let slot = slot_named(&self.dictionary, self.editable(id)?.layout(), name)?;
        let value = value.into();
        self.admit(&value)?;
        self.set_slot(id.index, slot, &value);
        Ok(())
    }

    /// Changes an explicit attribute, given any of its declarations.
    pub fn set_value(
        &mut self,
        id: InstanceId,
        attribute: AttributeId,
        value: Value,
    ) -> Result<(), ModelError> {
        let slot = self.slot_to_change(id, attribute)?;
        self.admit(&value)?;
        self.set_slot(id.index, slot, &value);
        Ok(())
    }

    /// Removes an instance. References to it then dangle, and validation reports them:
    /// [`Model::delete`] takes them away too. Its id and its name are never used again.
    pub fn remove(&mut self, id: InstanceId) -> Result<(), ModelError> {
        self.get(id).ok_or(ModelError::NoSuchInstance)?;
        self.index_instance(id.index, false);
        self.records[id.index as usize].state = State::Removed;
        self.len -= 1;
        self.envelope.supersede(id.index);
        self.changed(0);
        Ok(())
    }

    pub(super) fn entity_named(&self, name: &str) -> Result<EntityId, ModelError> {
        let entity = self.dictionary.entity(name);
        entity.map(|entity| entity.id()).ok_or_else(|| ModelError::NoSuchEntity(name.into()))
    }

    pub(crate) fn slot_to_change(
        &self,
        id: InstanceId,
        attribute: AttributeId,
    ) -> Result<usize, ModelError> {
        let layout = self.editable(id)?.layout();
        let attribute = self.dictionary.own_attribute(attribute).ok_or(ModelError::OtherSchema)?;
        let name = || self.dictionary.attribute_def(attribute).name.to_string();
        layout
            .slot_of(&self.dictionary, attribute)
            .ok_or_else(|| ModelError::NoSuchAttribute(name()))
    }

    /// Refuses a value with a type of an unknown schema, whose id would mean something else here.
    pub(crate) fn admit(&self, value: &Value) -> Result<(), ModelError> {
        let is_known = |ty| {
            self.dictionary.own_type(ty).is_some()
                || self.dictionary.keyword_in_bindings(ty).is_some()
        };
        match value {
            Value::Typed(ty, _) if !is_known(*ty) => Err(ModelError::OtherSchema),
            Value::Typed(_, inner) | Value::Named(_, inner) => self.admit(inner),
            Value::List(items) => items.iter().try_for_each(|item| self.admit(item)),
            _ => Ok(()),
        }
    }

    pub(super) fn editable(&self, id: InstanceId) -> Result<Instance<'_>, ModelError> {
        let instance = self.get(id).ok_or(ModelError::NoSuchInstance)?;
        if instance.is_well_formed() {
            Ok(instance)
        } else {
            Err(ModelError::Malformed(instance.name()))
        }
    }

    fn shape_of(&mut self, entities: &[EntityId]) -> Result<u32, ModelError> {
        // Values go by position, so the counterpart of another schema's entity will not do.
        match entities.iter().find(|&&entity| !self.dictionary.has_entity(entity)) {
            Some(foreign) => Err(ModelError::NoSuchEntity(format!("{foreign:?}"))),
            None if entities.is_empty() => Err(ModelError::NoSuchEntity(String::new())),
            None => Ok(self.shapes.intern(&self.dictionary, entities)),
        }
    }

    fn counted(
        &self,
        shape: u32,
        values: impl IntoIterator<Item = Value>,
    ) -> Result<Vec<Value>, ModelError> {
        let values: Vec<Value> = values.into_iter().collect();
        values.iter().try_for_each(|value| self.admit(value))?;
        let (expected, found) = (self.layout(shape).slots().len(), values.len());
        if expected == found { Ok(values) } else { Err(ModelError::ValueCount { expected, found }) }
    }

    pub(crate) fn add_record(&mut self, record: Record) -> u32 {
        let index = self.records.len() as u32;
        self.names.insert(record.name, index);
        self.records.push(record);
        index
    }

    /// Gives a record its instance, with a value for each slot of the shape.
    pub(crate) fn put(&mut self, index: u32, shape: u32, values: &[Value]) {
        self.put_as_written(index, shape, values, None);
    }

    /// The same. With the parts as they were `written`, the instance is [`State::Irregular`].
    pub(super) fn put_as_written(
        &mut self,
        index: u32,
        shape: u32,
        values: &[Value],
        written: Option<&Value>,
    ) {
        let replaced = self.records[index as usize].is_instance();
        if replaced {
            self.index_instance(index, false);
        }
        let chunk = open_chunk(&mut self.chunks);
        let (before, offset) = (self.chunks[chunk].bytes(), self.chunks[chunk].cells.len());
        let end = offset + values.len();
        self.chunks[chunk].cells.resize(end + usize::from(written.is_some()), Cell::UNSET);
        let record = &mut self.records[index as usize];
        let state = if written.is_some() { State::Irregular } else { State::Regular };
        (record.shape, record.offset, record.state) = (shape, offset as u32, state);
        record.set_chunk(chunk);
        for (slot, value) in values.iter().enumerate() {
            self.write_slot(index, slot, value);
        }
        if let Some(written) = written {
            self.chunks[chunk].cells[end] = self.store(chunk, written);
        }
        self.len += usize::from(!replaced);
        self.index_instance(index, true);
        self.changed(if replaced { self.chunks[chunk].bytes() - before } else { 0 });
    }

    pub(crate) fn set_slot(&mut self, index: u32, slot: usize, value: &Value) {
        self.envelope.forget_original(index);
        let record = self.records[index as usize];
        let (chunk, at) = (record.chunk(), record.offset as usize + slot);
        let (before, old) = (self.chunks[chunk].bytes(), self.chunks[chunk].cells[at]);
        self.write_slot(index, slot, value);
        self.index_value(Use { user: index, slot: slot as u32 }, old, self.chunks[chunk].cells[at]);
        self.changed(self.chunks[chunk].bytes() - before);
    }

    fn write_slot(&mut self, index: u32, slot: usize, value: &Value) {
        self.room.remove(&(index, slot as u32));
        self.write_cell(index, slot, self.records[index as usize].offset as usize + slot, value);
    }

    /// Stores a value as `slot` wants it, in the cell `at` of the record's chunk.
    pub(super) fn write_cell(&mut self, index: u32, slot: usize, at: usize, value: &Value) {
        let record = self.records[index as usize];
        let cell = self.store(record.chunk(), value);
        let chunk = &mut self.chunks[record.chunk()];
        let slot = &self.shapes.layout(&self.dictionary, record.shape).slots()[slot];
        chunk.cells[at] =
            if cell == Cell::UNSET && slot.derived.is_some() { Cell::DERIVED } else { cell };
        add_keywords(&self.dictionary, chunk, at, slot);
        conform(&self.dictionary, chunk, at, slot);
    }

    pub(crate) fn store(&mut self, chunk: usize, value: &Value) -> Cell {
        let target = &mut self.chunks[chunk];
        match value {
            Value::Unset => Cell::UNSET,
            Value::Derived => Cell::DERIVED,
            Value::Integer(value) => target.integer(*value),
            Value::Real(value) => Cell::real(*value),
            Value::Logical(value) => Cell::logical(*value),
            Value::String(text) => target.text(Tag::String, text),
            Value::Binary(bits) => target.text(Tag::Binary, bits.as_bits().0),
            Value::Enumeration(item) => target.text(Tag::Enumeration, &item.to_ascii_uppercase()),
            Value::External(text) => target.text(Tag::External, text),
            Value::Reference(id) if self.record(*id).is_some() => Cell::reference(id.index),
            Value::Reference(_) => {
                let name = self.unused_name();
                Cell::reference(self.add_record(Record::new(name, State::Foreign)))
            }
            Value::List(items) => {
                let items: Vec<Cell> = items.iter().map(|item| self.store(chunk, item)).collect();
                self.chunks[chunk].list(&items)
            }
            Value::Typed(ty, value) => {
                let value = self.store(chunk, value);
                if let Some(own) = self.dictionary.own_type(*ty) {
                    return self.chunks[chunk].typed(own, value);
                }
                // Validation reports the keyword. Only an insertion that cannot fail gets here
                // with a type of bindings that were never admitted.
                let keyword = self.dictionary.keyword_in_bindings(*ty);
                self.chunks[chunk].tagged(keyword.unwrap_or("TYPE_OF_ANOTHER_SCHEMA"), value)
            }
            Value::Named(name, value) => {
                let value = self.store(chunk, value);
                match self.dictionary.defined_type(name) {
                    Some(ty) => self.chunks[chunk].typed(ty.id(), value),
                    None => self.chunks[chunk].tagged(&name.to_ascii_uppercase(), value),
                }
            }
        }
    }

    /// Notes a change that wrote `rewritten` bytes in the place of older ones.
    pub(super) fn changed(&mut self, rewritten: usize) {
        self.computed.take();
        let megabytes = self.rewritten >> 20;
        self.rewritten += rewritten;
        if self.rewritten >> 20 > megabytes
            && self.rewritten * 2
                > self.chunks.iter().map(Chunk::bytes).sum::<usize>() + self.records.len()
        {
            self.compact();
        }
    }

    fn compact(&mut self) {
        let old = std::mem::take(&mut self.chunks);
        for record in self.records.iter_mut().filter(|record| record.is_instance()) {
            let slots = self.shapes.layout(&self.dictionary, record.shape).slots().len();
            let count = slots + usize::from(record.state != State::Regular);
            let (from, index) = (&old[record.chunk()], open_chunk(&mut self.chunks));
            let to = &mut self.chunks[index];
            let cells = &from.cells[record.offset as usize..][..count];
            let cells: Vec<Cell> = cells.iter().map(|&cell| to.copy(from, cell)).collect();
            record.offset = to.cells.len() as u32;
            record.set_chunk(index);
            to.cells.extend(cells);
        }
        self.rewritten = 0;
        self.room.clear();
    }
}

fn open_chunk(chunks: &mut Vec<Chunk>) -> usize {
    if chunks.last().is_none_or(|chunk| chunk.bytes() > CHUNK_BYTES) {
        chunks.push(Chunk::default());
    }
    chunks.len() - 1
}

pub(super) fn slot_named(
    dictionary: &Dictionary,
    layout: &Layout,
    name: &str,
) -> Result<usize, ModelError> {
    match layout.find(dictionary, name).map(|attribute| layout.slot_of(dictionary, attribute)) {
        Ok(Some(slot)) => Ok(slot),
        Err(Unmatched::Ambiguous) => Err(ModelError::AmbiguousAttribute(name.into())),
        _ => Err(ModelError::NoSuchAttribute(name.into())),
    }
}

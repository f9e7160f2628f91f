//! Appends to an aggregate in constant time.
//!
//! An aggregate's cells lie side by side in a chunk. The first push moves them to the chunk's end
//! with as many free cells after them, which later pushes fill.

use express_dictionary::{Tables, TypeWalks};

use super::cell::{Cell, Tag};
use super::edit::slot_named;
use super::indexes::Use;
use super::{Instance, InstanceId, Model, ModelError, Value, ValueRef};

impl Model {
    /// Appends an element to an aggregate, named as for [`Instance::get`]. One that is unset starts
    /// empty. The time does not depend on its length.
    ///
    /// # Errors
    /// Those of [`Model::set`], and if the present value is no aggregate.
    pub fn push(
        &mut self,
        id: InstanceId,
        name: &str,
        element: impl Into<Value>,
    ) -> Result<(), ModelError> {
        let slot = slot_named(&self.dictionary, self.editable(id)?.layout(), name)?;
        self.push_to_slot(id.index, slot, element.into())
    }

    pub(crate) fn push_to_slot(
        &mut self,
        index: u32,
        slot: usize,
        element: Value,
    ) -> Result<(), ModelError> {
        self.admit(&element)?;
        let instance = Instance { model: self, index };
        let (own, present) = (&instance.layout().slots()[slot], instance.slot(slot));
        let is_aggregate = self
            .dictionary
            .layers(&self.dictionary.attribute_def(own.latest()).ty)
            .nth(1)
            .is_some();
        match present {
            ValueRef::Unset if is_aggregate => {
                self.set_slot(index, slot, &Value::List(vec![element]))
            }
            _ if present.as_list().is_some() => self.append(index, slot, element),
            _ => {
                let name = &self.dictionary.attribute_def(own.latest()).name;
                return Err(ModelError::Unreadable(name.to_string()));
            }
        }
        Ok(())
    }

    fn append(&mut self, index: u32, slot: usize, element: Value) {
        self.envelope.forget_original(index);
        let (record, place) =
            (self.records[index as usize], Use { user: index, slot: slot as u32 });
        let (own, at) = (record.chunk(), record.offset as usize + slot);
        // The element is stored as a list of one within the same keywords, to be settled as usual.
        let alone =
            keyworded(Instance { model: self, index }.slot(slot), Value::List(vec![element]));
        let scratch = self.chunks[own].cells.len();
        self.chunks[own].cells.push(Cell::UNSET);
        self.write_cell(index, slot, scratch, &alone);

        let chunk = &mut self.chunks[own];
        let [scratch, at] = [scratch, at].map(|mut at| {
            while chunk.cells[at].is(Tag::Typed) {
                at = chunk.cells[at].offset() + 1;
            }
            at
        });
        let (new, mut cells) =
            (chunk.items_of(chunk.cells[scratch])[0], chunk.range(chunk.cells[at]));
        // The scratch cell, the list of one, and the two cells that a long span may take.
        let mut wasted = 4;
        let end = self.room.entry((index, place.slot)).or_insert(cells.end);
        if *end == cells.end {
            let start = chunk.cells.len();
            chunk.cells.extend_from_within(cells.clone());
            *end = start + 2 * cells.len() + 1;
            chunk.cells.resize(*end, Cell::UNSET);
            (wasted, cells) = (wasted + cells.len(), start..start + cells.len());
        }
        chunk.cells[cells.end] = new;
        chunk.cells[at] = chunk.span(Tag::List, cells.start, cells.len() + 1);
        self.index_value(place, Cell::UNSET, new);
        self.changed(wasted * size_of::<Cell>());
    }
}

/// `inner` within the keywords that `like` has.
pub(super) fn keyworded(like: ValueRef<'_>, inner: Value) -> Value {
    match like {
        ValueRef::Typed(typed) => Value::named(typed.keyword(), keyworded(typed.value(), inner)),
        _ => inner,
    }
}

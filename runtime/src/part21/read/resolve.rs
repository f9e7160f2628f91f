//! Turns the instance names in values into references, once all records are known.

use express_host::threads;

use crate::Model;
use crate::model::cell::{Cell, Chunk, Tag};
use crate::model::record::{Record, State};

/// Gives each name of the REFERENCE section a record, so that references to it do not dangle.
/// Validation reports one that has another definition.
pub(super) fn external_names(model: &mut Model, names: &[u64]) {
    for &name in names {
        if model.names.get(name).is_none() {
            model.add_record(Record::new(name, State::External));
        }
    }
}

pub(super) fn references(model: &mut Model) {
    let names = &model.names;
    let complete = threads::map(
        threads::count(),
        model.chunks.iter_mut(),
        || (),
        |(), chunk| resolve(chunk, |name| names.get(name)),
    );
    for index in (0..complete.len()).filter(|&index| !complete[index]) {
        let mut chunk = std::mem::take(&mut model.chunks[index]);
        resolve(&mut chunk, |name| {
            model
                .names
                .get(name)
                .or_else(|| Some(model.add_record(Record::new(name, State::Undefined))))
        });
        model.chunks[index] = chunk;
    }
}

/// Says whether every name was found.
fn resolve(chunk: &mut Chunk, mut find: impl FnMut(u64) -> Option<u32>) -> bool {
    let mut complete = true;
    for at in 0..chunk.cells.len() {
        let cell = chunk.cells[at];
        let name = if cell.is(Tag::Name) {
            cell.payload()
        } else if cell.is(Tag::WideName) {
            chunk.wide_of(cell)
        } else {
            continue;
        };
        match find(name) {
            Some(index) => chunk.cells[at] = Cell::reference(index),
            None => complete = false,
        }
    }
    complete
}

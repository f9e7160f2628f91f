//! Turns the instance names in values into references, once all records are known.

use express_host::codes::data as code;
use express_host::threads;

use crate::model::cell::{Cell, Chunk, Tag};
use crate::model::record::{Record, State};
use crate::{Finding, Model};

/// Gives each name of the REFERENCE section a record, so that references to it do not dangle.
pub(super) fn external_names(model: &mut Model, names: &[u64]) {
    for &name in names {
        match model.names.get(name).map(|index| model.at(index)) {
            None => drop(model.add_record(Record::new(name, State::External))),
            Some(instance) => {
                let message =
                    format!("the REFERENCE section defines #{name}, which has another definition");
                let finding = Finding::error(code::DUPLICATE_NAME, message);
                let finding = instance.into_iter().fold(finding, Finding::on);
                model.envelope.findings.push(finding);
            }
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

//! What the Part 21 and JSON writers share: formatting instances in parallel, in the model's order.

use std::io;
use std::ops::Range;

use express_host::threads;

use crate::{Instance, Model};

/// The number of records that a thread formats at a time.
const BATCH: u32 = 4096;
/// The number of records whose text is held at once.
const ROUND: u32 = BATCH * 32;

/// Writes the text that `format` appends for each instance among `records`, in order.
pub(crate) fn in_batches(
    model: &Model,
    records: Range<u32>,
    output: &mut dyn io::Write,
    format: impl Fn(Instance<'_>, &mut String) -> io::Result<()> + Sync,
) -> io::Result<()> {
    for round in pieces(records, ROUND) {
        let batch = |(): &mut (), batch: Range<u32>| {
            let mut text = String::new();
            batch
                .filter_map(|at| model.at(at))
                .try_for_each(|i| format(i, &mut text))
                .map(|()| text)
        };
        for text in threads::map(threads::count(), pieces(round, BATCH), || (), batch) {
            output.write_all(text?.as_bytes())?;
        }
    }
    Ok(())
}

fn pieces(all: Range<u32>, size: u32) -> impl ExactSizeIterator<Item = Range<u32>> {
    let end = all.end;
    all.step_by(size as usize).map(move |start| start..end.min(start.saturating_add(size)))
}

//! Chooses among the editions of one schema by a file's header and the catalogue. No record is read.

use express_host::codes::data::OTHER_EDITION;
use express_runtime::{Finding, Model, Severity};

use super::shelves::Declared;
use crate::catalogue::{self, Entry, Wanted};

/// The copy of the edition that the header names, or else of the nearest one that is there.
///
/// `None` if the best rank has a schema that the catalogue does not know. That may be the very
/// edition, and the user has put it first.
pub(super) fn by_header<'a>(namesakes: &'a [Declared], wanted: &Entry) -> Option<&'a Declared> {
    let best_rank = namesakes.first()?.rank;
    let mut copies = Vec::new();
    for same_rank in namesakes.chunk_by(|a, b| a.rank == b.rank) {
        let known: Vec<_> = same_rank.iter().filter_map(|it| Some((it.entry()?, it))).collect();
        if let Some(&(_, copy)) = known.iter().find(|(entry, _)| *entry == wanted) {
            return Some(copy);
        }
        if known.len() < same_rank.len() && same_rank[0].rank == best_rank {
            return None;
        }
        copies.extend(known);
    }
    // The catalogue lists editions in order. A later one mostly adds, so it reads an earlier file.
    let position = |entry: &Entry| catalogue::all().position(|other| other == entry);
    let wanted = position(wanted)?;
    let distance = |entry: &Entry| position(entry).map(|at| (at < wanted, at.abs_diff(wanted)));
    let (_, nearest) = copies.into_iter().min_by_key(|(entry, _)| distance(entry))?;
    Some(nearest)
}

/// The note on a file that is read under `used`, if its header names another edition of that.
pub(super) fn other_edition(wanted: Wanted, used: &Entry) -> Option<Finding> {
    let named = wanted.edition?;
    if named == used.edition || used.schema != wanted.entry.schema {
        return None;
    }
    let message = format!("FILE_SCHEMA names {named}, and the file is read under {}", used.edition);
    let mut note = Finding::new(Severity::Note, OTHER_EDITION, message);
    note.notes.push(match used == wanted.entry {
        true => "the catalogue has no copy of that edition, and none that is nearer".to_owned(),
        false => wanted.advice(),
    });
    Some(note)
}

/// The note on a file with records that its own edition lacks, where `later` was not there to try.
pub(super) fn may_be_extended(model: &Model, later: &Entry) -> Option<Finding> {
    let keyword = model.unknown_keywords().next()?;
    let Entry { name, edition, .. } = later;
    let message =
        format!("records such as `{keyword}` may be of {edition}, as many exporters write");
    let mut note = Finding::new(Severity::Note, OTHER_EDITION, message);
    note.notes.push(format!(
        "run `expressc fetch {name}`; the file is then read under that, unless --schema names a file"
    ));
    Some(note)
}

//! From a name to its declaration and to its uses.

use express_parser::model::{FileId, Place};
use serde_json::{Value, json};

use crate::names;
use crate::protocol::{Answer, AtPosition};
use crate::workspace::{Cursor, Workspace};

pub(crate) fn definition(workspace: &mut Workspace, at: &AtPosition) -> Answer {
    let cursor = workspace.cursor(at)?;
    let targets = names::at(&cursor).into_iter().flat_map(|(_, targets)| targets);
    let places = targets.map(|target| cursor.library.definition(target));
    Ok(places.map(|place| workspace.location(&cursor.library[place.file], place.span)).collect())
}

pub(crate) fn references(
    workspace: &mut Workspace,
    at: &AtPosition,
    with_declaration: bool,
) -> Answer {
    let cursor = workspace.cursor_in_whole(at)?;
    let mut places = uses(&cursor, cursor.library.files().collect(), with_declaration);
    places.sort_by_key(|place| cursor.library[place.file].path());
    let location = |place: &Place| workspace.location(&cursor.library[place.file], place.span);
    Ok(places.iter().map(location).collect())
}

pub(crate) fn highlights(workspace: &mut Workspace, at: &AtPosition) -> Answer {
    let cursor = workspace.cursor(at)?;
    let highlight = |place| json!({ "range": workspace.range(&cursor.library, place) });
    Ok(Value::from_iter(uses(&cursor, vec![cursor.file], true).into_iter().map(highlight)))
}

/// The places in `files` that name what the cursor is on.
fn uses(cursor: &Cursor, files: Vec<FileId>, with_declaration: bool) -> Vec<Place> {
    let (library, mut places) = (&*cursor.library, Vec::new());
    let Some((name, targets)) = names::at(cursor) else { return places };
    for &target in &targets {
        let declaration = library.definition(names::original(library, target));
        for &file in &files {
            let (certain, _) = names::uses(library, file, target, library.text(name));
            let found = certain.iter().map(|each| each.place);
            places.extend(found.filter(|&place| with_declaration || place != declaration));
        }
    }
    if targets.len() > 1 {
        places.push(name);
    }
    places.sort();
    places.dedup();
    places
}

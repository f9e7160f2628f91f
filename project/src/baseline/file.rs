//! A baseline as text: JSON with one entry a line, sorted, so that a change shows in a diff.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Entries, Key, Owner, Tally};
use crate::file_name::INSIDE;

const VERSION: u64 = 1;

/// One record can have a million like faults. The marks only say which finding is new, so some do.
const MOST_ALIKE: usize = 1000;

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    command: String,
    file: String,
    code: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    subject: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    on: String,
    count: usize,
    #[serde(default)]
    marks: String,
}

#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

#[derive(Deserialize)]
struct Written {
    findings: Vec<Entry>,
}

/// Nothing if there is no file, or an empty one.
pub(super) fn read_if_any(path: &Path) -> Result<Entries, String> {
    let has_content = path.metadata().is_ok_and(|old| old.is_file() && old.len() > 0);
    if has_content { read(path) } else { Ok(Entries::new()) }
}

/// The start of a stored name that is a file in `folder`: all of it, or the archive that holds it.
/// The format writes a member after a `!`, which a path may have too, so only the disk can tell.
pub(super) fn on_disk<'a>(folder: &Path, name: &'a str) -> Option<&'a str> {
    let archives = name.match_indices(INSIDE).map(|(at, _)| &name[..at]);
    [name].into_iter().chain(archives).find(|path| folder.join(path).is_file())
}

pub(super) fn read(path: &Path) -> Result<Entries, String> {
    let source = crate::read(path)?;
    let faulty = |error| format!("`{}` is no baseline: {error}", path.display());
    let Versioned { version } = serde_json::from_str(source.text()).map_err(faulty)?;
    crate::check_version(path, version, VERSION)?;
    let Written { findings } = serde_json::from_str(source.text()).map_err(faulty)?;
    let mut entries = Entries::new();
    for Entry { command, file, code, subject, on, count, marks } in findings {
        let tally: &mut Tally = entries
            .entry(Owner { command, file })
            .or_default()
            .entry(Key { code, subject, on })
            .or_default();
        tally.count = tally.count.saturating_add(count);
        for mark in marks.split(' ').filter_map(|mark| u32::from_str_radix(mark, 16).ok()) {
            *tally.marks.entry(mark).or_default() += 1;
        }
    }
    Ok(entries)
}

pub(super) fn text(entries: &Entries) -> serde_json::Result<String> {
    let mut lines = Vec::new();
    for (Owner { command, file }, keys) in entries {
        for (key, tally) in keys {
            let Key { code, subject, on } = key.clone();
            let marks = tally
                .marks
                .iter()
                .flat_map(|(mark, &count)| vec![format!("{mark:06x}"); count.min(MOST_ALIKE)]);
            let (command, file, marks) =
                (command.clone(), file.clone(), marks.collect::<Vec<_>>().join(" "));
            let entry = Entry { command, file, code, subject, on, count: tally.count, marks };
            lines.push(format!("\n{}", serde_json::to_string(&entry)?));
        }
    }
    Ok(format!("{{\"version\":{VERSION},\"findings\":[{}\n]}}\n", lines.join(",")))
}

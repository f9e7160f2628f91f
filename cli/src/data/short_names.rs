//! Notices a file that is written with the short names of its entities, which are not read.
//!
//! Each part of ISO 10303 has a table of them, such as `CRTPNT` for `cartesian_point`. It is no part
//! of the schema.

use std::collections::BTreeSet;

use express_host::codes::data::SHORT_NAMES;
use express_runtime::{Finding, Model, Severity};

/// No short name has more characters.
const LONGEST: usize = 6;

pub fn note(model: &Model) -> Option<Finding> {
    let unknown: BTreeSet<&str> = model.unknown_keywords().collect();
    let is_short = |keyword: &&str| {
        let mut entities = model.dictionary().entities();
        keyword.len() <= LONGEST && entities.any(|entity| abbreviates(keyword, entity.name()))
    };
    let short: Vec<&str> = unknown.iter().copied().filter(is_short).collect();
    // One alone is more likely a slip, and so are a few among many other unknown keywords.
    let [first, second, ..] = short[..] else { return None };
    if 2 * short.len() <= unknown.len() {
        return None;
    }
    let message = format!(
        "keywords such as `{first}` and `{second}` look like short names, which are not read"
    );
    let mut note = Finding::new(Severity::Note, SHORT_NAMES, message);
    note.notes.push("export the file again with the full names of its entities".into());
    Some(note)
}

/// Whether `keyword` is what is left of `name` when some characters after its first are taken out.
fn abbreviates(keyword: &str, name: &str) -> bool {
    let mut rest = name.bytes().map(|byte| byte.to_ascii_uppercase());
    let mut wanted = keyword.bytes().map(|byte| byte.to_ascii_uppercase());
    wanted.next() == rest.next() && wanted.all(|byte| rest.any(|other| other == byte))
}

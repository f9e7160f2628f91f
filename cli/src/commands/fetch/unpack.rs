//! Takes the files of ISO's library from the archive of its repository.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use crate::cache::library::Files;
use crate::catalogue::Entry;
use crate::data::archive::{Limits, zip};
use crate::data::origin::Origin;

/// Unpacks into memory. Nothing of an archive reaches the disk before its digest is checked.
pub fn library(archive: Vec<u8>, entry: &Entry) -> io::Result<Files> {
    let origin = Origin::stream(Box::new(Cursor::new(archive)));
    let mut files = BTreeMap::new();
    let mut room = entry.bytes;
    for member in zip::members(&origin)? {
        let Some(path) = path_in_library(&member.name, entry.path) else { continue };
        // Unpacking fails if a member holds more than it states.
        room = room.checked_sub(member.size).ok_or_else(|| {
            io::Error::other(format!("its schemas have more than {} bytes", entry.bytes))
        })?;
        let mut content = Vec::new();
        member.open(&origin, Limits::USUAL)?.read_to_end(&mut content)?;
        files.insert(path.to_owned(), content);
    }
    Ok(Files(files))
}

/// What follows `REPO-COMMIT/folder/` in the name of a member, if that is a short form. Its parts
/// are plain words, so it cannot lead out of the folder that it is joined to.
fn path_in_library<'a>(member: &'a str, folder: &str) -> Option<&'a str> {
    let (_, in_repository) = member.split_once('/')?;
    let path = in_repository.strip_prefix(folder)?.strip_prefix('/')?;
    let is_word = |text: &str| {
        !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    let is_short_form = match path.strip_suffix(".exp")?.split('/').collect::<Vec<_>>()[..] {
        ["modules", module, "arm" | "mim"] => is_word(module),
        ["resources", resource, file] => is_word(resource) && is_word(file),
        _ => false,
    };
    is_short_form.then_some(path)
}

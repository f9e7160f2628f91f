//! Listing the schema files of folders.

use std::path::{Path, PathBuf};
use std::{fs, io};

use express_host::order;
use rustc_hash::FxHashSet;

pub(super) fn is_schema_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
}

/// `folder` as the file system wants it: a file's parent may be the empty path.
pub(super) fn openable(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

/// The `.exp` files directly in `folder`, sorted. An unreadable folder has none.
pub(super) fn beside(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(openable(folder)).into_iter().flatten().flatten();
    let entries = entries.map(|entry| {
        (folder.join(entry.file_name()), entry.file_type().is_ok_and(|kind| kind.is_file()))
    });
    let mut files: Vec<_> = entries
        .filter(|(path, is_file)| is_schema_file(path) && (*is_file || path.is_file()))
        .map(|(path, _)| path)
        .collect();
    order::sort(&mut files);
    files
}

/// Every `.exp` file below `folder`, sorted. Links are followed, each target once, so a loop ends.
/// Hidden files and folders are passed over. A subfolder that cannot be read goes to `unreadable`.
///
/// # Errors
/// If `folder` itself cannot be read.
pub(super) fn below(
    folder: &Path,
    unreadable: &mut Vec<(PathBuf, io::Error)>,
) -> io::Result<Vec<PathBuf>> {
    fs::read_dir(folder)?;
    let mut walked = vec![fs::canonicalize(folder)?];
    let mut linked_files = FxHashSet::default();
    let (mut files, mut pending, mut links) = (Vec::new(), vec![folder.to_owned()], Vec::new());
    while !pending.is_empty() {
        while let Some(current) = pending.pop() {
            let Ok(entries) =
                fs::read_dir(&current).map_err(|error| unreadable.push((current, error)))
            else {
                continue;
            };
            for entry in entries
                .flatten()
                .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
            {
                match entry.file_type() {
                    Ok(kind) if kind.is_dir() => pending.push(entry.path()),
                    Ok(kind) if kind.is_symlink() => links.push(entry.path()),
                    Ok(kind) if kind.is_file() => {
                        files.extend(Some(entry.path()).filter(|path| is_schema_file(path)))
                    }
                    _ => {}
                }
            }
        }
        order::sort(&mut links);
        for link in links.drain(..) {
            let Ok(target) = fs::canonicalize(&link) else { continue };
            let is_new =
                !walked.iter().any(|done| target.starts_with(done) || done.starts_with(&target));
            if is_new && target.is_dir() {
                walked.push(target);
                pending.push(link);
            } else if is_new
                && target.is_file()
                && is_schema_file(&link)
                && linked_files.insert(target)
            {
                files.push(link);
            }
        }
    }
    order::sort_by(&mut files, |a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok(files)
}

//! Keeps the sender's folders out of a page, which is made to be sent to a file's author.

use std::path::{Path, PathBuf};

use express_project::FileName;

/// Each file's name without the folders that all absolute paths among them share. Two files of one
/// name keep what tells them apart.
pub(super) fn short_names(files: &[&FileName]) -> Vec<String> {
    let mut absolute = files.iter().map(|file| &*file.path).filter(|path| path.is_absolute());
    let mut shared = absolute.next().and_then(Path::parent).map(PathBuf::from).unwrap_or_default();
    for path in absolute {
        while !path.starts_with(&shared) && shared.pop() {}
    }
    let short = |file: &&FileName| {
        let path = file.path.strip_prefix(&shared).unwrap_or(&file.path).to_owned();
        FileName { path, ..FileName::clone(file) }.to_string()
    };
    files.iter().map(short).collect()
}

/// A message in which each absolute path is cut to its last part. Messages put a path between
/// backticks, or after `--schema`.
pub(super) fn without_folders(message: &str) -> String {
    let pieces: Vec<_> = message.split('`').map(last_part).collect();
    let message = pieces.join("`");
    let lines = message.lines().map(|line| match line.split_once("--schema ") {
        Some((before, path)) => format!("{before}--schema {}", last_part(path)),
        None => line.to_owned(),
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// The last part of `text` if it is an absolute path, and else all of it.
pub(super) fn last_part(text: &str) -> &str {
    let path = Path::new(text);
    // A message may quote `//` or `/* a */` from a file, which have no folder of this machine.
    let is_here =
        path.is_absolute() && path.ancestors().any(|it| it.parent().is_some() && it.exists());
    match path.file_name().and_then(|name| name.to_str()) {
        Some(name) if is_here => name,
        _ => text,
    }
}

//! Replaces a file whole or not at all.
//!
//! The new content goes to a file in the same folder, which is renamed over the old one once it is
//! complete and on the disk. So a failure, a full disk or an interrupt leaves the old content.

mod draft;

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use draft::Draft;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// Large enough that a writer of short lines makes few system calls.
const BUFFER_BYTES: usize = 1 << 16;

/// What gives a file its content.
pub type Content<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

/// Replaces the file at `path` with what `content` writes, if that succeeds.
///
/// A link stays, and its target is replaced or made. The old file's permissions stay, and its owner
/// where the system allows. What cannot be replaced is written to as it stands: a device, a pipe, or
/// a name such as `/dev/stdout` for a file that is open already.
pub fn replace(path: &Path, content: Content<'_>) -> io::Result<()> {
    let path = match follow_links(path)? {
        Destination::Open(file) => return write_buffered(&mut &file, content),
        Destination::Named(path) => path,
    };
    let old = match fs::metadata(&path) {
        Ok(old) if old.is_file() => Some(old),
        Ok(_) => return write_buffered(&mut OpenOptions::new().write(true).open(path)?, content),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let draft = Draft::beside(&path)?;
    if let Some(old) = old {
        draft.take_after(&old)?;
    }
    write_buffered(&mut draft.file(), content)?;
    draft.move_to(&path)
}

/// Gives a file these bytes, as [`replace`] does. One that holds them already keeps its date, so
/// that nothing which depends on it is built again.
pub fn update(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if holds(path, bytes) {
        return Ok(());
    }
    replace(path, &mut |output| output.write_all(bytes))
}

/// Whether `path` leads to a file that can be replaced, and that holds exactly these bytes.
pub fn holds(path: &Path, bytes: &[u8]) -> bool {
    let Ok(Destination::Named(path)) = follow_links(path) else { return false };
    fs::metadata(&path).is_ok_and(|old| old.is_file() && old.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|old| old == bytes)
}

/// Has `content` write to `output` through a buffer.
pub fn write_buffered(output: &mut dyn Write, content: Content<'_>) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(BUFFER_BYTES, output);
    content(&mut output)?;
    output.flush()
}

enum Destination {
    /// A path that is no link. There may be nothing at it.
    Named(PathBuf),
    /// A file that a process has open, and that its opener expects to stay the same file.
    Open(File),
}

/// Follows links one by one, since `canonicalize` fails on one that dangles, and hides one that
/// passes through a process's open files.
fn follow_links(path: &Path) -> io::Result<Destination> {
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        if let Some(file) = open_descriptor(&path)? {
            return Ok(Destination::Open(file));
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(Destination::Named(path)),
        }
    }
    Err(io::Error::other("its links form a loop"))
}

/// The open file that `path` stands for, if it is `/dev/fd/N` or `/proc/PID/fd/N`.
#[cfg(unix)]
fn open_descriptor(path: &Path) -> io::Result<Option<File>> {
    use std::os::fd::AsFd;

    let number = path.file_name().and_then(|name| name.to_str()?.parse::<u32>().ok());
    let Some(number) = number else { return Ok(None) };
    let Ok(folder) = fs::canonicalize(folder_of(path)) else { return Ok(None) };
    let is_own = folder == Path::new("/dev/fd")
        || fs::canonicalize("/proc/self/fd").is_ok_and(|own| own == folder);
    // A copy of the descriptor shares its position, so what the shell writes next comes after.
    Ok(Some(match number {
        1 if is_own => io::stdout().as_fd().try_clone_to_owned()?.into(),
        2 if is_own => io::stderr().as_fd().try_clone_to_owned()?.into(),
        _ if is_own || folder.starts_with("/proc") && folder.ends_with("fd") => {
            OpenOptions::new().append(true).open(path)?
        }
        _ => return Ok(None),
    }))
}

#[cfg(not(unix))]
fn open_descriptor(_: &Path) -> io::Result<Option<File>> {
    Ok(None)
}

/// The folder that holds `path`, as the file system wants it: never the empty path.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether Windows keeps a name in lower case from being a folder's, or a file's with any extension.
pub fn is_device(name: &str) -> bool {
    matches!(name.as_bytes(), b"aux" | b"con" | b"nul" | b"prn")
        || matches!(
            name.as_bytes(),
            [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']
        )
}

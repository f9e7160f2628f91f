//! A file that is being written, beside the one that it is to replace.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use super::folder_of;

/// Dropping it removes the file.
pub(super) struct Draft {
    file: File,
    /// `None` while it has no name, and again once it has its final one.
    name: Option<PathBuf>,
}

impl Draft {
    pub(super) fn beside(target: &Path) -> io::Result<Self> {
        if let Some(file) = unnamed::create(folder_of(target)) {
            return Ok(Self { file, name: None });
        }
        let (name, file) = with_free_name(target, |name| File::create_new(name))?;
        Ok(Self { file, name: Some(name) })
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }

    /// Takes the owner and the permissions of the file that it is to replace.
    pub(super) fn take_after(&self, old: &Metadata) -> io::Result<()> {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only the superuser can give a file away, and others may still replace it.
            let _ = fchown(&self.file, Some(old.uid()), Some(old.gid()));
        }
        self.file.set_permissions(old.permissions())
    }

    pub(super) fn move_to(mut self, target: &Path) -> io::Result<()> {
        self.file.sync_all()?;
        // A link cannot replace a file, so an unnamed draft gets a name of its own first.
        let name = match self.name.take() {
            Some(name) => name,
            None => with_free_name(target, |name| unnamed::link(&self.file, name))?.0,
        };
        fs::rename(self.name.insert(name), target)?;
        self.name = None;
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(name) = &self.name {
            // The error that led here is the one to report.
            let _ = fs::remove_file(name);
        }
    }
}

/// Tries hidden names beside `target` until `create` finds one free.
fn with_free_name<T>(
    target: &Path,
    create: impl Fn(&Path) -> io::Result<T>,
) -> io::Result<(PathBuf, T)> {
    static SERIAL: AtomicU32 = AtomicU32::new(0);
    loop {
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        let name = folder_of(target).join(format!(".express-{}-{serial}.tmp", std::process::id()));
        match create(&name) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            created => return Ok((name, created?)),
        }
    }
}

#[cfg(all(target_os = "linux", feature = "unnamed-files"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// Read and write for all, less the umask: what any new file gets.
    const USUAL_MODE: u32 = 0o666;

    /// `None` where the file system has no such files, or `/proc` is not there to name one by.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(USUAL_MODE)).ok()?.into();
        Path::new(&in_proc(&file)).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, in_proc(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn in_proc(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(all(target_os = "linux", feature = "unnamed-files")))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

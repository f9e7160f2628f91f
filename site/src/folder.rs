//! Replaces the site in a folder, or the pages of a diagram, whole or not at all.
//!
//! New files are first written to a work folder. Only renames then touch the old site, and they are
//! undone if one fails. The manifest lists old and new files during the renames, so even after the
//! process is killed the next run knows every file as its own.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Error;
use crate::manifest::{self, Manifest};

pub(crate) struct Update {
    folder: PathBuf,
    /// The manifest's file.
    list: PathBuf,
    work: PathBuf,
    old: Manifest,
    /// The folders that had to be made, innermost first.
    made: Vec<PathBuf>,
    work_files: AtomicUsize,
}

pub(crate) struct Staged {
    path: String,
    checksum: u64,
    /// Where the new text waits; `None` if the file has it already.
    waiting: Option<PathBuf>,
}

/// A file's content; `None` if nothing is there.
fn read(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_file() => fs::read(path).map(Some).map_err(Error::at(path)),
        Ok(_) => Err(Error::InTheWay(path.to_owned())),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) if error.kind() == ErrorKind::NotADirectory => {
            let file = path.ancestors().find(|above| above.exists());
            Err(Error::InTheWay(file.unwrap_or(path).to_owned()))
        }
        Err(error) => Err(Error::at(path)(error)),
    }
}

impl Update {
    pub(crate) fn begin(folder: &Path, manifest_name: &str) -> Result<Self, Error> {
        let list = folder.join(manifest_name);
        let old = match read(&list)? {
            Some(bytes) => Manifest::parse(&String::from_utf8_lossy(&bytes)),
            None => Some(Manifest::default()),
        };
        let update = Self {
            old: old.ok_or_else(|| Error::UnknownManifest(list.clone()))?,
            list,
            made: folder.ancestors().take_while(|it| !it.exists()).map(Path::to_owned).collect(),
            folder: folder.to_owned(),
            work: folder.join(format!("{manifest_name}.tmp")),
            work_files: AtomicUsize::new(0),
        };
        // A run that was killed has left its work folder.
        let _ = fs::remove_dir_all(&update.work);
        fs::create_dir_all(&update.work).map_err(Error::at(folder))?;
        Ok(update)
    }

    fn work_file(&self) -> PathBuf {
        self.work.join(self.work_files.fetch_add(1, Ordering::Relaxed).to_string())
    }

    fn write_aside(&self, text: &str, target: &Path) -> Result<PathBuf, Error> {
        let waiting = self.work_file();
        fs::write(&waiting, text).map(|()| waiting).map_err(Error::at(target))
    }

    /// Readies `text` to become the file `path`.
    pub(crate) fn stage(&self, path: String, text: &str) -> Result<Staged, Error> {
        let target = self.folder.join(&path);
        let waiting = match read(&target)? {
            Some(old) if old == text.as_bytes() => None,
            Some(old) if !self.old.lists(&path, &old) => return Err(Error::InTheWay(target)),
            _ => Some(self.write_aside(text, &target)?),
        };
        Ok(Staged { path, checksum: manifest::checksum(text.as_bytes()), waiting })
    }

    pub(crate) fn commit(self, files: &[Staged]) -> Result<(), Error> {
        let mut renames = Renames::default();
        let outcome = self.swap(files, &mut renames);
        if outcome.is_err() {
            for (from, to) in renames.0.iter().rev() {
                let _ = fs::rename(to, from);
            }
        }
        // Only a folder that is left empty goes.
        let paths = self.old.0.iter().map(|entry| &entry.0).chain(files.iter().map(|it| &it.path));
        let folders: BTreeSet<_> =
            paths.filter_map(|path| Some(path.rsplit_once('/')?.0)).collect();
        for folder in folders {
            let _ = fs::remove_dir(self.folder.join(folder));
        }
        outcome
    }

    fn swap(&self, files: &[Staged], renames: &mut Renames) -> Result<(), Error> {
        let new = Manifest(files.iter().map(|file| (file.path.clone(), file.checksum)).collect());
        let list = &self.list;
        let both = Manifest(&self.old.0 | &new.0);
        if both != self.old {
            self.replace(list, Some(&self.write_aside(&both.text(), list)?), renames)?;
        }
        for file in files.iter().filter(|file| file.waiting.is_some()) {
            self.replace(&self.folder.join(&file.path), file.waiting.as_deref(), renames)?;
        }
        let kept: BTreeSet<_> = files.iter().map(|file| &file.path).collect();
        for (path, _) in self.old.0.iter().filter(|entry| !kept.contains(&entry.0)) {
            let target = self.folder.join(path);
            if read(&target).ok().flatten().is_some_and(|old| self.old.lists(path, &old)) {
                self.replace(&target, None, renames)?;
            }
        }
        if both != new {
            self.replace(list, Some(&self.write_aside(&new.text(), list)?), renames)?;
        }
        Ok(())
    }

    /// Moves what is at `target` to the work folder, and `new` to its place.
    fn replace(
        &self,
        target: &Path,
        new: Option<&Path>,
        renames: &mut Renames,
    ) -> Result<(), Error> {
        let cleared = match target.exists() {
            true => renames.run(target, &self.work_file()),
            false => target.parent().map_or(Ok(()), fs::create_dir_all),
        };
        cleared
            .and_then(|()| new.map_or(Ok(()), |new| renames.run(new, target)))
            .map_err(Error::at(target))
    }
}

impl Drop for Update {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.work);
        for folder in &self.made {
            let _ = fs::remove_dir(folder);
        }
    }
}

/// The renames so far, as from and to.
#[derive(Default)]
struct Renames(Vec<(PathBuf, PathBuf)>);

impl Renames {
    fn run(&mut self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to).map(|()| self.0.push((from.to_owned(), to.to_owned())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_among_the_renames_undoes_them() -> Result<(), Box<dyn std::error::Error>> {
        let folder = tempfile::tempdir()?;
        let stage = |update: &Update, paths: &[&str], text| -> Result<Vec<_>, _> {
            paths.iter().map(|&path| update.stage(path.to_owned(), text)).collect()
        };
        let update = Update::begin(folder.path(), manifest::OF_SITE)?;
        let files = stage(&update, &["a", "b"], "old")?;
        update.commit(&files)?;
        let contents =
            || ["a", "b", manifest::OF_SITE].map(|it| fs::read(folder.path().join(it)).ok());
        let before = contents();

        let update = Update::begin(folder.path(), manifest::OF_SITE)?;
        let files = stage(&update, &["a", "more/c", "b"], "new")?;
        files[2].waiting.iter().try_for_each(fs::remove_file)?;
        assert!(matches!(update.commit(&files), Err(Error::Io(..))));
        assert_eq!(contents(), before);
        assert_eq!(fs::read_dir(folder.path())?.count(), 3);
        Ok(())
    }
}

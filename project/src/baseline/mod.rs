//! The findings that a project knows of, so that only new ones count.
//!
//! For each command and file, a baseline counts the violations with each [`Key`]. A run may have as
//! many. One baseline serves all commands, and a run touches only the entries of its own files.

mod file;
mod violation;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

pub use violation::{Key, Outline, Violation};

/// By command and file.
type Entries = BTreeMap<(String, String), BTreeMap<Key, Tally>>;

#[derive(Clone, Debug, Default)]
struct Tally {
    count: usize,
    /// How many have each mark.
    marks: BTreeMap<u32, usize>,
}

/// A baseline, during one run of one command.
#[derive(Clone, Debug)]
pub struct Baseline {
    path: PathBuf,
    /// The real path of its folder, from which its files' paths lead.
    folder: PathBuf,
    command: &'static str,
    /// What has not been met so far; or, when recording, what has.
    entries: Entries,
    /// The files of this run.
    covered: BTreeSet<String>,
    /// The entries' files that stood in for a file without entries, each with that file.
    moved: BTreeMap<String, String>,
    recorded: BTreeSet<String>,
}

impl Baseline {
    /// Reads one, to compare a run with.
    ///
    /// # Errors
    /// If the file cannot be read, or is no baseline.
    pub fn read(path: &Path, command: &'static str) -> Result<Self, String> {
        Ok(Self { entries: file::read(path)?, ..Self::empty(path, command) })
    }

    /// Starts to record a run, beside what the file has of others.
    ///
    /// # Errors
    /// If there is such a file with something in it, and that is no baseline.
    pub fn to_record(path: &Path, command: &'static str) -> Result<Self, String> {
        match path.metadata().is_ok_and(|old| old.is_file() && old.len() > 0) {
            true => Self::read(path, command),
            false => Ok(Self::empty(path, command)),
        }
    }

    fn empty(path: &Path, command: &'static str) -> Self {
        let (entries, covered, moved, recorded) = Default::default();
        let folder = real(path).with_file_name("");
        Self { path: path.to_owned(), folder, command, entries, covered, moved, recorded }
    }

    /// Its file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Says that this run checks a file in full.
    pub fn cover(&mut self, file: &Path) {
        self.covered.insert(self.name(file));
    }

    /// A file's path from the baseline's folder, with `/` on every system.
    fn name(&self, file: &Path) -> String {
        let file = real(file);
        let shared =
            file.components().zip(self.folder.components()).take_while(|(a, b)| a == b).count();
        let up = self.folder.components().skip(shared).map(|_| Component::ParentDir);
        let parts = up.chain(file.components().skip(shared));
        parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
    }

    /// Adds violations in a file. The first call for a file drops what an earlier run recorded for it.
    pub fn record(&mut self, file: &Path, violations: &[Violation]) {
        let name = self.name(file);
        let is_first = self.recorded.insert(name.clone());
        let keys = self.entries.entry((self.command.into(), name)).or_default();
        if is_first {
            keys.clear();
        }
        for Violation { key, mark } in violations {
            let tally = keys.entry(key.clone()).or_default();
            tally.count += 1;
            *tally.marks.entry(*mark).or_default() += 1;
        }
    }

    /// The text to write once a run is recorded.
    ///
    /// # Errors
    /// If JSON cannot be written.
    pub fn recorded_text(mut self) -> serde_json::Result<String> {
        let entries = std::mem::take(&mut self.entries).into_iter();
        let kept = entries.filter(|((command, file), _)| {
            command != self.command || self.recorded.contains(file) || !self.is_due(file)
        });
        file::text(&kept.collect())
    }

    /// Whether this run can tell that an entry of a file is needed no longer.
    fn is_due(&self, file: &str) -> bool {
        // A file in an archive is as good as there while the archive is.
        let is_there = |file: &str| self.folder.join(file).exists();
        self.covered.contains(file)
            || self.moved.contains_key(file)
            || !is_there(file) && !file.match_indices('!').any(|(at, _)| is_there(&file[..at]))
    }

    /// For each violation in a file, whether it is a known one. Each entry is good for its count only.
    pub fn admit(&mut self, file: &Path, violations: &[Violation]) -> Vec<bool> {
        let (name, mut known) = (self.name(file), vec![false; violations.len()]);
        let Some(place) = self.entries_for(&name) else { return known };
        let Some(keys) = self.entries.get_mut(&place) else { return known };
        // Those with a known mark come first, so that what is left over is what is new.
        for needs_mark in [true, false] {
            for (Violation { key, mark }, is_known) in violations.iter().zip(&mut known) {
                let Some(tally) = keys.get_mut(key).filter(|tally| tally.count > 0 && !*is_known)
                else {
                    continue;
                };
                match tally.marks.get_mut(mark).filter(|left| **left > 0) {
                    Some(left) => *left -= 1,
                    None if needs_mark => continue,
                    None => {}
                }
                tally.count -= 1;
                *is_known = true;
            }
        }
        if place.1 != name && known.contains(&true) {
            self.moved.insert(place.1, name);
        }
        known
    }

    /// A file's own entries. Failing that, those of the one file outside this run whose path ends
    /// most like its own: a checkout may be laid out in another way than the one that was recorded.
    fn entries_for(&self, name: &str) -> Option<(String, String)> {
        let own = (self.command.to_owned(), name.to_owned());
        if self.entries.contains_key(&own) {
            return Some(own);
        }
        let likeness = |other: &str| {
            other.rsplit('/').zip(name.rsplit('/')).take_while(|(a, b)| a == b).count()
        };
        let is_free = |file: &String| {
            !self.covered.contains(file) && self.moved.get(file).is_none_or(|to| to == name)
        };
        let others =
            self.entries.keys().filter(|(command, file)| command == self.command && is_free(file));
        let best = others.clone().map(|other| likeness(&other.1)).max().filter(|&best| best > 0)?;
        let mut alike = others.filter(|other| likeness(&other.1) == best);
        alike.next().filter(|_| alike.next().is_none()).cloned()
    }

    /// Each file whose entries served another, with that one.
    pub fn moved(&self) -> impl ExactSizeIterator<Item = (&String, &String)> {
        self.moved.iter()
    }

    /// What the run had less of than is recorded: the file, the key, and by how many.
    pub fn stale(&self) -> Vec<(&str, &Key, usize)> {
        let mut stale = Vec::new();
        for ((command, file), keys) in &self.entries {
            if command == self.command && self.is_due(file) {
                let left = keys.iter().filter(|(_, tally)| tally.count > 0);
                stale.extend(left.map(|(key, tally)| (file.as_str(), key, tally.count)));
            }
        }
        stale
    }
}

/// An absolute path without links among its folders. The file need not exist.
fn real(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let found = whole.ancestors().skip(1).find_map(|folder| {
        Some(folder.canonicalize().ok()?.join(whole.strip_prefix(folder).ok()?))
    });
    found.unwrap_or(whole)
}

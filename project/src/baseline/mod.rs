//! The findings that a project knows of, so that only new ones count.
//!
//! For each command and file, a baseline counts the violations with each [`Key`]. A run may have as
//! many. One baseline serves all commands, and a run touches only the entries of its own files, and
//! among those only the entries of constraints that it checked.

mod file;
mod lock;
mod unchecked;
mod violation;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

pub use lock::Lock;
pub use unchecked::Unchecked;
pub use violation::{Key, Outline, Violation};

use crate::FileName;

type Entries = BTreeMap<Owner, Tallies>;
type Tallies = BTreeMap<Key, Tally>;

/// Whose entries some are.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Owner {
    command: String,
    /// The file's name as the baseline stores it: see [`Baseline::name`].
    file: String,
}

/// The violations that have one key in one file.
#[derive(Clone, Debug, Default)]
struct Tally {
    count: usize,
    /// How many have each mark.
    marks: BTreeMap<u32, usize>,
}

/// What a violation must share with an entry to be excused by it.
#[derive(Clone, Copy, PartialEq)]
enum Match {
    KeyAndMark,
    KeyAlone,
}

impl Tally {
    /// Uses the entry up for at most `wanted` faults with one mark, and gives how many it was good for.
    fn take(&mut self, wanted: usize, mark: u32, by: Match) -> usize {
        let mut taken = self.count.min(wanted);
        if by == Match::KeyAndMark {
            let Some(marked) = self.marks.get_mut(&mark) else { return 0 };
            taken = taken.min(*marked);
            *marked -= taken;
        }
        self.count -= taken;
        taken
    }
}

/// An entry that a run had fewer violations for than it records.
pub struct Stale<'a> {
    /// The file, as the baseline names it.
    pub file: &'a str,
    /// What kind of violation.
    pub key: &'a Key,
    /// By how many.
    pub count: usize,
}

/// A baseline, during one run of one command.
#[derive(Clone, Debug)]
pub struct Baseline {
    path: PathBuf,
    /// The real path of its folder, from which its files' paths lead.
    folder: PathBuf,
    command: &'static str,
    /// What has not been met so far.
    entries: Entries,
    /// The files of this run.
    covered: BTreeSet<String>,
    /// For those that it checks only in part, what it leaves out.
    unchecked: BTreeMap<String, Arc<Unchecked>>,
    /// The entries' files that stood in for a file without entries, each with that file.
    moved: BTreeMap<String, String>,
    /// What this run has found in each file, if it is being recorded.
    recorded: BTreeMap<String, Tallies>,
}

impl Baseline {
    /// Reads one, to compare a run with.
    ///
    /// # Errors
    /// If the file cannot be read, or is no baseline.
    pub fn read(path: &Path, command: &'static str) -> Result<Self, String> {
        Ok(Self::new(path, command, file::read(path)?))
    }

    /// Starts to record a run.
    ///
    /// # Errors
    /// If there is such a file with something in it, and that is no baseline.
    pub fn to_record(path: &Path, command: &'static str) -> Result<Self, String> {
        Ok(Self::new(path, command, file::read_if_any(path)?))
    }

    fn new(path: &Path, command: &'static str, entries: Entries) -> Self {
        Self {
            path: path.to_owned(),
            folder: real(path).with_file_name(""),
            command,
            entries,
            covered: BTreeSet::new(),
            unchecked: BTreeMap::new(),
            moved: BTreeMap::new(),
            recorded: BTreeMap::new(),
        }
    }

    /// Its file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Says that this run checks a file.
    pub fn cover(&mut self, file: &FileName) {
        self.covered.insert(self.name(file));
    }

    /// Says that it leaves some constraints out for a file.
    pub fn leave_out(&mut self, file: &FileName, unchecked: Arc<Unchecked>) {
        self.unchecked.insert(self.name(file), unchecked);
    }

    /// A file's path from the baseline's folder, with `/` on every system, and then its members.
    fn name(&self, file: &FileName) -> String {
        let whole = real(&file.path);
        let shared =
            whole.components().zip(self.folder.components()).take_while(|(a, b)| a == b).count();
        let up = self.folder.components().skip(shared).map(|_| Component::ParentDir);
        let parts = up.chain(whole.components().skip(shared));
        let path = parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>();
        FileName { path: path.join("/").into(), ..file.clone() }.to_string()
    }

    fn owner(&self, file: &str) -> Owner {
        Owner { command: self.command.into(), file: file.into() }
    }

    /// Adds violations in a file to what is recorded of this run.
    pub fn record(&mut self, file: &FileName, violations: &[Violation]) {
        let tallies = self.recorded.entry(self.name(file)).or_default();
        for Violation { key, mark, count } in violations {
            let tally = tallies.entry(key.clone()).or_default();
            tally.count += count;
            *tally.marks.entry(*mark).or_default() += count;
        }
    }

    /// The text to write once a run is recorded. The file is read again for it, since another
    /// process may have written that meanwhile: hold the [`Lock`] until the text is written.
    ///
    /// # Errors
    /// If the file is no longer a baseline.
    pub fn recorded_text(mut self, _held: &Lock) -> Result<String, String> {
        let mut entries = file::read_if_any(&self.path)?;
        // What this run looked for is replaced by what it found. All other entries stay.
        for (Owner { command, file }, tallies) in &mut entries {
            if command == self.command && (self.recorded.contains_key(file) || self.is_due(file)) {
                tallies.retain(|key, _| self.is_unchecked(file, key));
            }
        }
        for (file, found) in std::mem::take(&mut self.recorded) {
            let tallies = entries.entry(self.owner(&file)).or_default();
            for (key, tally) in found {
                // An entry that is still there was looked for only in part, so it may only grow.
                if tallies.get(&key).is_none_or(|old| old.count <= tally.count) {
                    tallies.insert(key, tally);
                }
            }
        }
        file::text(&entries).map_err(|error| error.to_string())
    }

    /// Whether this run can tell that an entry of a file is needed no longer.
    fn is_due(&self, file: &str) -> bool {
        if self.covered.contains(file) || self.moved.contains_key(file) {
            return true;
        }
        match file::on_disk(&self.folder, file) {
            // Its archive was read, and no longer holds it.
            Some(archive) => self.covered.contains(archive),
            // The file is gone.
            None => true,
        }
    }

    /// Whether this run left out the constraint of an entry, and so says nothing of it.
    fn is_unchecked(&self, file: &str, key: &Key) -> bool {
        let checked_as = self.moved.get(file).map_or(file, String::as_str);
        self.unchecked.get(checked_as).is_some_and(|unchecked| unchecked.includes(key))
    }

    /// For each violation in a file, whether it is a known one. Each entry is good for its count only.
    pub fn admit(&mut self, file: &FileName, violations: &[Violation]) -> Vec<bool> {
        let name = self.name(file);
        let Some(owner) = self.entries_for(&name) else { return vec![false; violations.len()] };
        // For each violation, how many of its faults are not yet excused.
        let mut unknown: Vec<usize> = violations.iter().map(|violation| violation.count).collect();
        let tallies = self.entries.entry(owner.clone()).or_default();
        let mut has_served = false;
        // If a key has more violations than the baseline allows, some are new. Those whose marks it
        // knows are excused first, so that the ones left to report are the likeliest to be new.
        for by in [Match::KeyAndMark, Match::KeyAlone] {
            for (violation, unknown) in violations.iter().zip(&mut unknown) {
                let Some(tally) = tallies.get_mut(&violation.key) else { continue };
                let excused = tally.take(*unknown, violation.mark, by);
                *unknown -= excused;
                has_served |= excused > 0;
            }
        }
        if owner.file != name && has_served {
            self.moved.insert(owner.file, name);
        }
        unknown.into_iter().map(|unknown| unknown == 0).collect()
    }

    /// A file's own entries. Failing that, those of the one file that is gone whose path ends most
    /// like its own: a checkout may be laid out in another way than the one that was recorded.
    fn entries_for(&self, name: &str) -> Option<Owner> {
        let own = self.owner(name);
        if self.entries.contains_key(&own) {
            return Some(own);
        }
        // How many parts of the two paths agree, from the end.
        let likeness = |other: &Owner| {
            other.file.rsplit('/').zip(name.rsplit('/')).take_while(|(a, b)| a == b).count()
        };
        let may_have_moved = |other: &&Owner| {
            other.command == self.command
                && likeness(other) > 0
                && !self.covered.contains(&other.file)
                && self.moved.get(&other.file).is_none_or(|to| to == name)
                && file::on_disk(&self.folder, &other.file).is_none()
        };
        let mut candidates: Vec<_> = self.entries.keys().filter(may_have_moved).collect();
        let best = candidates.iter().map(|other| likeness(other)).max()?;
        candidates.retain(|other| likeness(other) == best);
        // With two that are as likely, a guess could excuse a new finding.
        if let [only] = candidates[..] { Some(only.clone()) } else { None }
    }

    /// Each file whose entries served another, with that one.
    pub fn moved(&self) -> impl ExactSizeIterator<Item = (&String, &String)> {
        self.moved.iter()
    }

    /// What the run looked for, and had less of than is recorded.
    pub fn stale(&self) -> Vec<Stale<'_>> {
        let mut stale = Vec::new();
        for (Owner { command, file }, tallies) in &self.entries {
            if command != self.command || !self.is_due(file) {
                continue;
            }
            for (key, tally) in tallies {
                if tally.count > 0 && !self.is_unchecked(file, key) {
                    stale.push(Stale { file, key, count: tally.count });
                }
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

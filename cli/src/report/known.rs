//! The flags for a baseline, and a run's use of it.

use std::ops::Range;
use std::path::PathBuf;

use clap::Args;
use express_host::codes::{baseline as code, data, schema};
use express_host::wording::counted;
use express_project::FileName;
use express_project::baseline::{Baseline, Lock, Stale, Violation};
use express_runtime::{Finding, Severity};

use super::entry::Entry;
use super::omission::Omission;
use crate::output::{Output, is_standard};
use crate::settings;
use crate::status::Failure;

/// How many entries a note on a baseline lists.
const LISTED: usize = 10;

/// These say that a file was not checked, so no baseline may excuse them.
const NEVER_KNOWN: [&str; 4] = [schema::UNREADABLE, schema::LIMIT, data::ARCHIVE, data::NOT_READ];

#[derive(Args)]
#[command(next_help_heading = "Baseline")]
pub struct BaselineArgs {
    /// Report only the findings that this file does not record
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Record the findings in this file, and not report them
    #[arg(long, value_name = "FILE", conflicts_with = "baseline")]
    write_baseline: Option<PathBuf>,

    /// Report all findings, though expressc.toml names a baseline
    #[arg(long, conflicts_with_all = ["baseline", "write_baseline"])]
    no_baseline: bool,
}

pub struct Known {
    baseline: Baseline,
    is_recording: bool,
}

impl BaselineArgs {
    pub fn open(&self, command: &'static str) -> Result<Option<Known>, Failure> {
        let usual = settings::current().baseline.as_ref().filter(|_| !self.no_baseline);
        let baseline = match (&self.write_baseline, self.baseline.as_ref().or(usual)) {
            (Some(path), _) | (_, Some(path)) if is_standard(path) => {
                return Err("a baseline must be a file".into());
            }
            (Some(path), _) => Baseline::to_record(path, command)?,
            (None, Some(path)) => Baseline::read(path, command)?,
            (None, None) => return Ok(None),
        };
        Ok(Some(Known { baseline, is_recording: self.write_baseline.is_some() }))
    }
}

/// What a baseline makes of some findings.
pub(super) struct Sifted<'m> {
    pub(super) new: Vec<Entry<'m>>,
    /// How many it excuses.
    pub(super) known: usize,
    /// A warning for each verdict that was withheld because of one of those.
    pub(super) withheld: Vec<Entry<'m>>,
}

/// What there is to say of a baseline at the end of a run.
pub(super) struct Closed {
    pub(super) path: PathBuf,
    pub(super) notes: Vec<Finding>,
    /// For the summary.
    pub(super) words: String,
}

impl Known {
    pub(super) fn cover(&mut self, file: &FileName) {
        self.baseline.cover(file);
    }

    pub(super) fn leave_out(&mut self, file: &FileName, omission: &Omission) {
        self.baseline.leave_out(file, omission.unchecked.clone());
    }

    /// Takes out the findings whose violations are all known. Those on one file must be adjacent.
    pub(super) fn sift<'m>(
        &mut self,
        entries: Vec<Entry<'m>>,
        violations: &dyn Fn(&Entry<'m>) -> Vec<Violation>,
    ) -> Sifted<'m> {
        let same_file = |a: &Entry<'_>, b: &Entry<'_>| a.place.file == b.place.file;
        let are_known: Vec<bool> =
            entries.chunk_by(same_file).flat_map(|run| self.are_known(run, violations)).collect();
        let mut sifted = Sifted { new: Vec::new(), known: 0, withheld: Vec::new() };
        for (entry, is_known) in entries.into_iter().zip(are_known) {
            if is_known {
                sifted.known += 1;
                sifted.withheld.extend(entry.without_verdict("the baseline"));
            } else {
                sifted.new.push(entry);
            }
        }
        sifted
    }

    /// For each of the findings on one file. The baseline gets all their violations at once, since
    /// it must see them all to say which are the new ones.
    fn are_known<'m>(
        &mut self,
        entries: &[Entry<'m>],
        violations: &dyn Fn(&Entry<'m>) -> Vec<Violation>,
    ) -> Vec<bool> {
        let mut all = Vec::new();
        // For each finding, where its own violations are in `all`.
        let mut ranges = Vec::new();
        for entry in entries {
            let start = all.len();
            if entry.severity != Severity::Note && !NEVER_KNOWN.contains(&entry.code) {
                all.extend(violations(entry));
            }
            ranges.push(start..all.len());
        }
        let file = &entries[0].place.file;
        let known = if self.is_recording {
            self.baseline.record(file, &all);
            vec![true; all.len()]
        } else {
            self.baseline.admit(file, &all)
        };
        // A finding without violations is one that no baseline may excuse.
        let is_known = |own: Range<usize>| !own.is_empty() && known[own].iter().all(|&it| it);
        ranges.into_iter().map(is_known).collect()
    }

    /// Writes what was recorded, if the run `is_whole`. It met `count` known findings.
    pub(super) fn close(self, count: usize, is_whole: bool) -> Result<Closed, Failure> {
        let path = self.baseline.path().to_owned();
        let findings = counted(count, "finding");
        let mut notes = Vec::new();
        let words = if !self.is_recording {
            notes.extend(self.moved());
            // A run that was cut short has not looked for all that it did not find.
            if is_whole {
                notes.extend(self.stale());
            }
            format!("{findings} in the baseline")
        } else if is_whole {
            let lock = Lock::take(&path)?;
            // It was a baseline or empty before, so it is none of the inputs.
            Output::in_place(&path).write(self.baseline.recorded_text(&lock)?.as_bytes())?;
            format!("{findings} recorded in `{}`", path.display())
        } else {
            "the baseline was not written".into()
        };
        Ok(Closed { path, notes, words })
    }

    fn moved(&self) -> Option<Finding> {
        let lines =
            self.baseline.moved().map(|(from, to)| format!("`{from}` for `{to}`")).collect();
        note(
            code::MOVED,
            "entries of another path were taken for files that have none".into(),
            lines,
        )
    }

    fn stale(&self) -> Option<Finding> {
        let stale = self.baseline.stale();
        let total = stale.iter().fold(0, |total: usize, entry| total.saturating_add(entry.count));
        let message = format!(
            "the baseline has {} that this run has not, and no longer needs them: write it again with --write-baseline",
            counted(total, "finding")
        );
        let line = |Stale { file, key, count }: &Stale<'_>| {
            format!("{file}: {count} × {} {} {}", key.code, key.subject, key.on)
                .trim_end()
                .to_owned()
        };
        note(code::STALE, message, stale.iter().map(line).collect())
    }
}

/// A note that lists the first of `lines`, unless there are none.
fn note(code: &'static str, message: String, mut lines: Vec<String>) -> Option<Finding> {
    if lines.is_empty() {
        return None;
    }
    if lines.len() > LISTED {
        let more = lines.split_off(LISTED).len();
        lines.push(format!("and {more} more"));
    }
    let mut finding = Finding::new(Severity::Note, code, message);
    finding.notes = lines;
    Some(finding)
}

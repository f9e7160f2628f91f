//! The flags for a baseline, and a run's use of it.

use std::path::{Path, PathBuf};

use clap::Args;
use express_host::codes::{baseline as code, data, schema};
use express_host::wording::counted;
use express_project::baseline::{Baseline, Key, Violation};
use express_runtime::{Finding, Instance, Model, Severity};

use crate::output::{Output, is_standard};
use crate::settings;
use crate::status::Failure;

/// How many entries a note on a baseline lists.
const LISTED: usize = 10;

/// These say that a file was not checked, so no baseline may excuse them.
pub(super) const NEVER_KNOWN: [&str; 3] = [schema::UNREADABLE, schema::LIMIT, data::ARCHIVE];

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
    /// Whether the run checks only some constraints, so cannot tell what is no longer needed.
    pub is_partial: bool,
    /// How many findings were recorded, or known.
    count: usize,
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
        Ok(Some(Known {
            baseline,
            is_recording: self.write_baseline.is_some(),
            is_partial: false,
            count: 0,
        }))
    }
}

impl Known {
    pub fn cover(&mut self, file: &Path) {
        self.baseline.cover(file);
    }

    /// Takes out of `all` the findings whose violations are all known. One with none always stays.
    pub(super) fn sift<T>(
        &mut self,
        file: &Path,
        all: &mut Vec<T>,
        violations: impl Fn(&T) -> Vec<Violation>,
    ) {
        let each: Vec<_> = all.iter().map(violations).collect();
        let flat = each.concat();
        let known = match self.is_recording {
            true => {
                self.baseline.record(file, &flat);
                vec![true; flat.len()]
            }
            false => self.baseline.admit(file, &flat),
        };
        let (before, mut rest, mut counts) = (all.len(), &known[..], each.iter().map(Vec::len));
        all.retain(|_| {
            let own = counts.next().and_then(|count| rest.split_off(..count)).unwrap_or_default();
            own.is_empty() || own.contains(&false)
        });
        self.count += before - all.len();
    }

    /// Writes what was recorded, if the run `is_whole`. Gives the baseline's file, the notes on it,
    /// and the words for the last line.
    pub(super) fn close(self, is_whole: bool) -> Result<(PathBuf, Vec<Finding>, String), Failure> {
        let (path, findings) = (self.baseline.path().to_owned(), counted(self.count, "finding"));
        if !self.is_recording {
            let notes = self.moved().into_iter().chain(self.stale().filter(|_| is_whole)).collect();
            return Ok((path, notes, format!("{findings} in the baseline")));
        } else if !is_whole {
            return Ok((path, Vec::new(), "the baseline was not written".into()));
        }
        // It was a baseline or empty before, so it is none of the inputs.
        Output::in_place(&path).write(self.baseline.recorded_text()?.as_bytes())?;
        let done = format!("{findings} recorded in `{}`", path.display());
        Ok((path, Vec::new(), done))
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
        let stale = if self.is_partial { Vec::new() } else { self.baseline.stale() };
        let total = stale.iter().fold(0, |total: usize, entry| total.saturating_add(entry.2));
        let message = format!(
            "the baseline has {} that this run has not, and no longer needs them: write it again with --write-baseline",
            counted(total, "finding")
        );
        let line = |(file, key, count): &(&str, &Key, usize)| {
            format!("{file}: {count} × {} {} {}", key.code, key.subject, key.on)
                .trim_end()
                .to_owned()
        };
        note(code::STALE, message, stale.iter().map(line).collect())
    }
}

fn note(code: &'static str, message: String, mut lines: Vec<String>) -> Option<Finding> {
    if lines.len() > LISTED {
        let more = lines.split_off(LISTED).len();
        lines.push(format!("and {more} more"));
    }
    let mut finding = Finding::new(Severity::Note, code, message);
    finding.notes = lines;
    (!finding.notes.is_empty()).then_some(finding)
}

/// A global rule is violated once by each instance at fault, so that one more of them is noticed.
pub(super) fn violations(model: &Model, finding: &Finding) -> Vec<Violation> {
    let subject = finding.constraint.as_ref().or(finding.attribute.as_ref());
    let subject = subject.map(|name| name.to_ascii_lowercase()).unwrap_or_default();
    let violation = |instance: Option<Instance<'_>>| {
        let entities: Vec<_> =
            instance.iter().flat_map(|it| it.entities()).map(|it| it.name()).collect();
        let key = Key {
            code: finding.code.into(),
            subject: subject.clone(),
            on: entities.join("+").to_ascii_lowercase(),
        };
        Violation::new(key, &instance.map_or_else(|| finding.message.clone(), |it| it.to_string()))
    };
    match &finding.at_fault[..] {
        _ if finding.severity == Severity::Note => Vec::new(),
        [] => vec![violation(finding.id.and_then(|id| model.get(id)))],
        all => all.iter().map(|&id| violation(model.get(id))).collect(),
    }
}

//! Takes findings of every kind to the user, and keeps the record of what a run covered.
//!
//! ```text
//! Diagnostic, Finding ─▶ Entry ─▶ --allow, --deny ─▶ baseline ─▶ errata ─▶ causes ─▶ Coverage ─▶ text, JSON, SARIF, page
//! ```

mod coverage;
mod detail;
mod entry;
mod errata;
mod format;
mod json;
mod known;
mod levels;
mod object;
mod omission;
mod page;
mod place;
mod sarif;
mod sink;
mod statement;
mod text;
pub mod timings;

use std::path::Path;

pub use coverage::SchemaUsed;
use coverage::{Counts, Coverage, FileResult};
pub use entry::Data;
use entry::Entry;
use express_host::codes::data::SCHEMA_FAULTS;
use express_host::codes::schema::ENCODING;
use express_host::wording::counted;
use express_parser::Diagnostic;
use express_project::FileName;
use express_project::baseline::{Outline, Violation};
use express_project::levels::Levels;
use express_runtime::{Finding, Severity};
pub use format::Format;
pub use known::{BaselineArgs, Known};
pub use levels::LevelArgs;
pub use omission::{Omission, Patterns};
use sink::Sink;
pub use statement::Statements;
pub use text::say;

use crate::status::{Failure, Outcome, Status};

pub struct Reporter {
    levels: Levels,
    known: Option<Known>,
    /// Whether known faults of a published schema are notes.
    excuses_errata: bool,
    coverage: Coverage,
    sink: Sink,
}

impl Reporter {
    pub fn new(format: Format) -> Self {
        let (levels, coverage) = (Levels::default(), Coverage::default());
        Self { levels, known: None, excuses_errata: false, coverage, sink: Sink::new(format) }
    }

    pub fn with_levels(self, flags: &LevelArgs) -> Self {
        Self { levels: flags.levels(), ..self }
    }

    pub fn with_baseline(self, known: Option<Known>) -> Self {
        Self { known, ..self }
    }

    pub fn excusing_errata(self, excuses_errata: bool) -> Self {
        Self { excuses_errata, ..self }
    }

    /// Shows each repeat of a rule in full.
    pub fn ungrouped(mut self, ungrouped: bool) -> Self {
        self.sink.text.is_ungrouped = ungrouped;
        self
    }

    /// For a command whose result takes standard output: only errors are shown there.
    pub fn beside_output(mut self) -> Self {
        self.sink.is_beside_output = true;
        self
    }

    /// Gives each file's result in the formats that do not always have it.
    pub fn listing_files(mut self, lists_files: bool) -> Self {
        self.sink.lists_files = lists_files;
        self
    }

    /// Tells the baseline that the run checks this file.
    pub fn cover(&mut self, file: &FileName) {
        if let Some(known) = &mut self.known {
            known.cover(file);
        }
    }

    /// Shows diagnostics on source text.
    pub fn diagnostics(&mut self, all: Vec<Diagnostic>) -> Result<(), Failure> {
        self.diagnostics_in(&Outline::default, all)
    }

    /// The same where `outline` can tell which declaration each is in.
    pub fn diagnostics_in<'a>(
        &mut self,
        outline: &dyn Fn() -> Outline<'a>,
        all: Vec<Diagnostic>,
    ) -> Result<(), Failure> {
        let is_needed = self.known.is_some() || self.sink.has_fingerprints();
        let outline = if is_needed { outline() } else { Outline::default() };
        let entries = self.graded(all.into_iter().map(Entry::of_diagnostic));
        let entries = self.sifted(entries, &|entry| entry.violations(&outline));
        self.show(entries, &outline)
    }

    /// Shows the errors for which a schema cannot be used. No baseline excuses those.
    pub fn unusable_schema(&mut self, faults: Vec<Diagnostic>) -> Result<(), Failure> {
        self.coverage.is_incomplete = true;
        self.show(self.graded(faults.into_iter().map(Entry::of_diagnostic)), &Outline::default())
    }

    /// Shows the faults of a schema that serves all the same: as one line, but for those that are
    /// asked for, with `in_full` or by denying their code.
    pub fn schema_faults(
        &mut self,
        file: &Path,
        mut faults: Vec<Diagnostic>,
        in_full: bool,
    ) -> Result<(), Failure> {
        self.cover(&file.into());
        faults.retain(|fault| self.levels.named(fault.code) != Some(None));
        let is_asked_for = |fault: &Diagnostic| {
            in_full || fault.code == ENCODING || self.levels.named(fault.code).is_some()
        };
        let (whole, brief): (Vec<_>, Vec<_>) = faults.into_iter().partition(is_asked_for);
        self.diagnostics(whole)?;
        if brief.is_empty() {
            return Ok(());
        }
        let (name, count) = (file.display(), counted(brief.len(), "fault"));
        let message =
            format!("`{name}` has {count}, and is used all the same; --schema-faults lists them");
        let line = Finding::new(Severity::Warning, SCHEMA_FAULTS, message);
        let outline = Outline::default();
        let entries = self.graded([Entry::of_finding(&Data::at(file), line)]);
        // The line is known if each fault that it stands for is.
        let entries =
            self.sifted(entries, &|_| brief.iter().map(|it| outline.violation(it)).collect());
        self.show(entries, &outline)
    }

    /// Shows the findings on one data file.
    pub fn findings(&mut self, data: &Data<'_>, all: Vec<Finding>) -> Result<(), Failure> {
        let outline = Outline::default();
        let entries = self.graded(all.into_iter().map(|finding| Entry::of_finding(data, finding)));
        let mut entries = self.sifted(entries, &|entry| entry.violations(&outline));
        errata::mark(&mut entries, data);
        if self.excuses_errata {
            self.excuse_errata(&mut entries);
        }
        detail::add(&mut entries, data, self.sink.most_explained());
        self.show(entries, &outline)
    }

    /// The same for a file that was validated, which also gets its result.
    pub fn validated(
        &mut self,
        data: &Data<'_>,
        schema: SchemaUsed,
        omission: Option<&Omission>,
        mut all: Vec<Finding>,
    ) -> Result<(), Failure> {
        if let Some(omission) = omission {
            all.push(omission.note.clone());
            if let Some(known) = &mut self.known {
                known.leave_out(&data.file, omission);
            }
        }
        let before = self.coverage.counts;
        self.findings(data, all)?;
        self.coverage.files.push(FileResult {
            file: data.file.clone(),
            schema: Some(schema),
            counts: self.coverage.counts - before,
            left_out: omission.map_or(0, |omission| omission.count),
        });
        Ok(())
    }

    /// Records that a file was to be validated, and was not. The reason is reported apart.
    pub fn not_validated(&mut self, file: &FileName) {
        let (file, counts) = (file.clone().into(), Counts::default());
        self.coverage.files.push(FileResult { file, schema: None, counts, left_out: 0 });
    }

    /// Shows why a data file gives no model. No baseline excuses that.
    pub fn unreadable(&mut self, file: &FileName, finding: Finding) -> Result<(), Failure> {
        self.coverage.is_incomplete = true;
        let entry = Entry::of_finding(&Data::unread(file.clone()), finding);
        self.show(vec![entry], &Outline::default())
    }

    /// Says why one of several files was not checked.
    pub fn failed(&mut self, failure: &Failure) -> Result<(), Failure> {
        self.coverage.failures.push(failure.to_string());
        self.coverage.is_incomplete = true;
        say(&format!("error: {failure}\n\n"))
    }

    /// Applies `--allow` and `--deny`.
    fn graded<'m>(&self, entries: impl IntoIterator<Item = Entry<'m>>) -> Vec<Entry<'m>> {
        let grade = |entry: Entry<'m>| {
            Some(Entry { severity: self.levels.apply(entry.severity, entry.code)?, ..entry })
        };
        entries.into_iter().filter_map(grade).collect()
    }

    fn excuse_errata(&self, entries: &mut Vec<Entry<'_>>) {
        let mut withheld = Vec::new();
        for entry in entries.iter_mut().filter(|entry| entry.erratum.is_some()) {
            entry.severity = Severity::Note;
            withheld.extend(entry.without_verdict("--errata"));
        }
        entries.extend(self.graded(withheld));
    }

    /// Applies the baseline.
    fn sifted<'m>(
        &mut self,
        entries: Vec<Entry<'m>>,
        violations: &dyn Fn(&Entry<'m>) -> Vec<Violation>,
    ) -> Vec<Entry<'m>> {
        let Some(known) = &mut self.known else { return entries };
        let mut sifted = known.sift(entries, violations);
        self.coverage.counts.known += sifted.known;
        sifted.new.extend(self.graded(sifted.withheld));
        sifted.new
    }

    fn show(&mut self, entries: Vec<Entry<'_>>, outline: &Outline<'_>) -> Result<(), Failure> {
        for entry in &entries {
            self.coverage.counts.add(entry);
        }
        self.sink.show(entries, outline)
    }

    /// The verdict so far.
    pub fn status(&self) -> Status {
        if self.coverage.counts.errors > 0 { Status::Faulty } else { Status::Clean }
    }

    /// Gives the counts after what was `done`, ends a document, and gives the verdict.
    pub fn conclude(mut self, done: &str) -> Outcome {
        let mut of_baseline = None;
        if let Some(known) = self.known.take() {
            let closed = known.close(self.coverage.counts.known, !self.coverage.is_incomplete)?;
            for note in closed.notes {
                self.findings(&Data::at(&closed.path), vec![note])?;
            }
            of_baseline = Some(closed.words);
        }
        let summary = self.coverage.summary(done, of_baseline.as_deref());
        self.sink.conclude(&self.coverage, &summary)?;
        Ok(self.status())
    }

    /// Shows the last diagnostics, and concludes.
    pub fn conclude_with(mut self, all: Vec<Diagnostic>, done: &str) -> Outcome {
        self.diagnostics(all)?;
        self.conclude(done)
    }
}

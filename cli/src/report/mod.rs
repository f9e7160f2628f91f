//! Shows findings of every kind and counts them: to people on standard error, or in another format
//! on standard output.
//!
//! A finding passes `--allow` and `--deny`, then the baseline. What is left is counted and shown.

mod data;
mod format;
mod json;
mod known;
mod levels;
mod page;
mod sarif;
mod statement;
pub mod timings;

use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;

use anstream::{AutoStream, ColorChoice};
use express_host::codes::data::SCHEMA_FAULTS;
use express_host::codes::schema::ENCODING;
use express_host::wording::counted;
use express_parser::{Diagnostic, Severity};
use express_project::baseline::Outline;
use express_project::levels::Levels;
use express_runtime::{Finding, Instance, Model};
pub use format::Format;
pub use known::{BaselineArgs, Known};
pub use levels::LevelArgs;
use page::Page;
use serde_json::Value;
use statement::Statement;
pub use statement::Statements;

use crate::output::Output;
use crate::status::{Failure, Outcome, Status};

/// How many findings go to standard error in one write.
const AT_ONCE: usize = 64;

/// The file that some findings are on.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    pub file: &'a str,
    /// What it holds, and the schema of that.
    pub content: Option<(&'a Model, &'a Statements)>,
}

impl<'a> Data<'a> {
    /// A file that gave no model.
    pub fn unread(file: &'a str) -> Self {
        Self { file, content: None }
    }

    fn instance(self, finding: &Finding) -> Option<Instance<'a>> {
        self.content?.0.get(finding.id?)
    }

    fn at_fault(self, finding: &Finding) -> impl Iterator<Item = Instance<'a>> {
        finding.at_fault.iter().filter_map(move |&id| self.content?.0.get(id))
    }

    fn statement(self, finding: &Finding) -> Option<Rc<Statement>> {
        self.content?.1.of(finding)
    }
}

#[derive(Default)]
pub struct Reporter {
    format: Format,
    levels: Levels,
    known: Option<Known>,
    /// Whether repeats of one rule in a data file are each shown in full.
    ungrouped: bool,
    is_beside_output: bool,
    errors: usize,
    warnings: usize,
    /// The code to offer an explanation of: the first of the highest severity.
    first: Option<(Severity, &'static str)>,
    /// Why some files were not checked.
    failures: Vec<String>,
    /// Whether a file could not be read, or its schema not used.
    is_incomplete: bool,
    /// What waits for the end, in the formats that are one document.
    results: Vec<Value>,
    page: Page,
}

impl Reporter {
    pub fn new(format: Format) -> Self {
        Self { format, ..Self::default() }
    }

    pub fn with_levels(self, flags: &LevelArgs) -> Self {
        Self { levels: flags.levels(), ..self }
    }

    pub fn with_baseline(self, known: Option<Known>) -> Self {
        Self { known, ..self }
    }

    pub fn ungrouped(self, ungrouped: bool) -> Self {
        Self { ungrouped, ..self }
    }

    /// Tells the baseline that the run checks this file.
    pub fn cover(&mut self, file: &Path) {
        if let Some(known) = &mut self.known {
            known.cover(file);
        }
    }

    /// Shows diagnostics on source text.
    pub fn diagnostics(&mut self, all: Vec<Diagnostic>) -> Result<(), Failure> {
        self.diagnostics_in(&Outline::default, all)
    }

    /// The same where `outline` can tell the baseline which declaration each is in.
    pub fn diagnostics_in<'a>(
        &mut self,
        outline: &dyn Fn() -> Outline<'a>,
        all: Vec<Diagnostic>,
    ) -> Result<(), Failure> {
        let mut all = self.graded(all);
        if let Some(known) = &mut self.known {
            let (outline, mut new) = (outline(), Vec::new());
            for run in all.chunk_by(|a, b| a.primary.source.path() == b.primary.source.path()) {
                let mut own = run.to_vec();
                known.sift(run[0].primary.source.path(), &mut own, |each| {
                    let can_be_known =
                        each.severity != Severity::Note && !known::NEVER_KNOWN.contains(&each.code);
                    Vec::from_iter(can_be_known.then(|| outline.violation(each)))
                });
                new.append(&mut own);
            }
            all = new;
        }
        self.show_diagnostics(&all)
    }

    fn graded(&self, mut all: Vec<Diagnostic>) -> Vec<Diagnostic> {
        all.retain_mut(|each| {
            self.levels.apply(each.severity, each.code).map(|it| each.severity = it).is_some()
        });
        all
    }

    /// For a command whose result takes standard output: only errors are shown there.
    pub fn beside_output(self) -> Self {
        Self { is_beside_output: true, ..self }
    }

    fn format_for(&self, has_error: bool) -> Format {
        if self.is_beside_output && !has_error { Format::Text } else { self.format }
    }

    fn show_diagnostics(&mut self, all: &[Diagnostic]) -> Result<(), Failure> {
        for each in all {
            self.count(each.severity, each.code);
        }
        if self.format_for(all.iter().any(Diagnostic::is_error)) != Format::Text {
            return self.show_json(&mut all.iter().map(json::of_diagnostic));
        }
        let colour = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
        for some in all.chunks(AT_ONCE) {
            say(&some.iter().map(|each| each.render(colour) + "\n\n").collect::<String>())?;
        }
        Ok(())
    }

    /// Shows the errors for which a schema cannot be used. No baseline excuses those.
    pub fn unusable_schema(&mut self, faults: Vec<Diagnostic>) -> Result<(), Failure> {
        self.is_incomplete = true;
        self.show_diagnostics(&self.graded(faults))
    }

    /// Shows the faults of a schema that serves all the same: as one line, but for those that are
    /// asked for, with `in_full` or by denying their code.
    pub fn schema_faults(
        &mut self,
        file: &Path,
        mut faults: Vec<Diagnostic>,
        in_full: bool,
    ) -> Result<(), Failure> {
        self.cover(file);
        faults.retain(|fault| self.levels.named(fault.code) != Some(None));
        let is_asked_for = |fault: &Diagnostic| {
            in_full || fault.code == ENCODING || self.levels.named(fault.code).is_some()
        };
        let (whole, brief): (Vec<_>, Vec<_>) = faults.into_iter().partition(is_asked_for);
        self.diagnostics(whole)?;
        if brief.is_empty() {
            return Ok(());
        }
        let (name, count) = (file.display().to_string(), counted(brief.len(), "fault"));
        let message =
            format!("`{name}` has {count}, and is used all the same; --schema-faults lists them");
        let mut line = self.graded_findings(vec![Finding::new(
            express_runtime::Severity::Warning,
            SCHEMA_FAULTS,
            message,
        )]);
        if let Some(known) = &mut self.known {
            known.sift(file, &mut line, |_| {
                brief.iter().map(|each| Outline::default().violation(each)).collect()
            });
        }
        match (&line[..], self.format) {
            ([only], Format::Text) => {
                self.count(severity_of(only), only.code);
                say(&data::headline(only))
            }
            _ => self.show_findings(Data::unread(&name), &line),
        }
    }

    /// Shows the findings on one data file, and a table of their numbers.
    pub fn findings(&mut self, data: Data<'_>, all: Vec<Finding>) -> Result<(), Failure> {
        let mut all = self.graded_findings(all);
        if let (Some(known), Some((model, _))) = (&mut self.known, data.content) {
            known.sift(Path::new(data.file), &mut all, |finding| known::violations(model, finding));
        }
        self.show_findings(data, &all)
    }

    /// Shows why a data file gives no model. No baseline excuses that.
    pub fn unreadable(&mut self, file: &str, finding: Finding) -> Result<(), Failure> {
        self.is_incomplete = true;
        self.show_findings(Data::unread(file), &[finding])
    }

    fn graded_findings(&self, mut all: Vec<Finding>) -> Vec<Finding> {
        all.retain_mut(|finding| {
            let severity = self.levels.apply(severity_of(finding), finding.code);
            if severity == Some(Severity::Error) {
                finding.severity = express_runtime::Severity::Error;
            }
            severity.is_some()
        });
        all
    }

    fn show_findings(&mut self, data: Data<'_>, all: &[Finding]) -> Result<(), Failure> {
        for finding in all {
            self.count(severity_of(finding), finding.code);
        }
        if self.format == Format::Html {
            for finding in all {
                self.page.add_finding(data, finding);
            }
            return Ok(());
        } else if self.format_for(all.iter().any(|it| severity_of(it) == Severity::Error))
            != Format::Text
        {
            return self.show_json(&mut all.iter().map(|each| json::of_finding(data, each)));
        }
        let groups = data::grouped(all);
        let singly: Vec<_> = all.iter().filter(|_| self.ungrouped).map(|each| vec![each]).collect();
        for some in if self.ungrouped { &singly } else { &groups }.chunks(AT_ONCE) {
            say(&some.iter().map(|group| data::render(data, group)).collect::<String>())?;
        }
        if all.len() > 1 { say(&data::table(data.file, &groups)) } else { Ok(()) }
    }

    fn show_json(&mut self, objects: &mut dyn Iterator<Item = Value>) -> Result<(), Failure> {
        match self.format {
            Format::Sarif => self.results.extend(objects),
            Format::Html => objects.for_each(|object| self.page.add(&object, Vec::new())),
            _ => Output::STANDARD.write_with(&mut |out| {
                for object in &mut *objects {
                    writeln!(out, "{object}")?;
                }
                Ok(())
            })?,
        }
        Ok(())
    }

    /// Says why one of several files was not checked.
    pub fn failed(&mut self, failure: &Failure) -> Result<(), Failure> {
        self.failures.push(failure.to_string());
        self.is_incomplete = true;
        say(&format!("error: {failure}\n\n"))
    }

    fn count(&mut self, severity: Severity, code: &'static str) {
        match severity {
            Severity::Error => self.errors += 1,
            Severity::Warning => self.warnings += 1,
            Severity::Note => {}
        }
        if self.first.is_none_or(|(gravest, _)| severity > gravest) {
            self.first = Some((severity, code));
        }
    }

    /// The verdict so far.
    pub fn status(&self) -> Status {
        if self.errors > 0 { Status::Faulty } else { Status::Clean }
    }

    /// Gives the counts after what was `done`, ends a document, and gives the verdict.
    pub fn conclude(mut self, done: &str) -> Outcome {
        let mut known_ones = String::new();
        if let Some(known) = self.known.take() {
            let (path, notes, words) = known.close(!self.is_incomplete)?;
            for note in notes {
                self.show_findings(Data::unread(&path.display().to_string()), &[note])?;
            }
            known_ones = format!("; {words}");
        }
        let (errors, warnings) = (counted(self.errors, "error"), counted(self.warnings, "warning"));
        let summary = format!("{done}: {errors}, {warnings}{known_ones}");
        match self.format {
            Format::Text => {
                if let Some((_, code)) = self.first {
                    say(&format!("for more about a code, run `expressc explain {code}`\n"))?;
                }
                say(&format!("{summary}\n"))?;
            }
            Format::Json => {}
            Format::Sarif => {
                let log = sarif::log(&self.results, &self.failures);
                Output::STANDARD.write_with(&mut |out| writeln!(out, "{log:#}"))?;
            }
            Format::Html => Output::STANDARD
                .write_with(&mut |out| self.page.write(&summary, &self.failures, out))?,
        }
        Ok(self.status())
    }

    /// Shows the last diagnostics, and concludes.
    pub fn conclude_with(mut self, all: Vec<Diagnostic>, done: &str) -> Outcome {
        self.diagnostics(all)?;
        self.conclude(done)
    }
}

fn severity_of(finding: &Finding) -> Severity {
    match finding.severity {
        express_runtime::Severity::Note => Severity::Note,
        express_runtime::Severity::Warning => Severity::Warning,
        express_runtime::Severity::Error => Severity::Error,
    }
}

/// Writes to standard error.
pub fn say(text: &str) -> Result<(), Failure> {
    Ok(anstream::stderr()
        .write_all(text.as_bytes())
        .map_err(|error| format!("cannot write to standard error: {error}"))?)
}

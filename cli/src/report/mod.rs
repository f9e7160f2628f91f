//! Shows findings of every kind and counts them: to people on standard error, or as JSON on
//! standard output.

mod data;
mod levels;
mod source;

use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use clap::ValueEnum;
use express_host::wording::counted;
use express_parser::{Diagnostic, Severity};
use express_runtime::{Finding, Model};
pub use levels::Levels;
use serde_json::Value;

use crate::output::Output;
use crate::status::{Failure, Outcome, Status};

/// How many findings go to standard error in one write.
const AT_ONCE: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// For programs
    Json,
}

/// Applies `--allow` and `--deny` to what it is given, then shows and counts what is left.
pub struct Reporter {
    format: Format,
    levels: Levels,
    /// Whether repeats of one rule in a data file are each shown in full.
    ungrouped: bool,
    errors: usize,
    warnings: usize,
    /// The code to offer an explanation of: the first of the highest severity.
    first: Option<(Severity, &'static str)>,
}

impl Reporter {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            levels: Levels::default(),
            ungrouped: false,
            errors: 0,
            warnings: 0,
            first: None,
        }
    }

    pub fn with_levels(self, levels: &Levels) -> Self {
        Self { levels: levels.clone(), ..self }
    }

    pub fn ungrouped(self, ungrouped: bool) -> Self {
        Self { ungrouped, ..self }
    }

    /// Shows diagnostics on source text.
    pub fn diagnostics(&mut self, all: Vec<Diagnostic>) -> Result<(), Failure> {
        let mut shown = Vec::new();
        for mut diagnostic in all {
            if let Some(severity) = self.count(diagnostic.severity, diagnostic.code) {
                diagnostic.severity = severity;
                shown.push(diagnostic);
            }
        }
        if self.format == Format::Json {
            return print_json(&mut shown.iter().map(source::to_json));
        }
        let colour = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
        for some in shown.chunks(AT_ONCE) {
            say(&some.iter().map(|each| each.render(colour) + "\n\n").collect::<String>())?;
        }
        Ok(())
    }

    /// Shows the findings on one data file, and a table of their numbers.
    pub fn findings(
        &mut self,
        file: &str,
        model: Option<&Model>,
        all: Vec<Finding>,
    ) -> Result<(), Failure> {
        let mut shown = Vec::new();
        for mut finding in all {
            let given = match finding.severity {
                express_runtime::Severity::Note => Severity::Note,
                express_runtime::Severity::Warning => Severity::Warning,
                express_runtime::Severity::Error => Severity::Error,
            };
            let Some(severity) = self.count(given, finding.code) else { continue };
            if severity == Severity::Error {
                finding.severity = express_runtime::Severity::Error;
            }
            shown.push(finding);
        }
        if self.format == Format::Json {
            return print_json(&mut shown.iter().map(|each| data::to_json(file, each)));
        }
        let groups = data::grouped(&shown);
        let singly: Vec<_> =
            shown.iter().filter(|_| self.ungrouped).map(|each| vec![each]).collect();
        for some in if self.ungrouped { &singly } else { &groups }.chunks(AT_ONCE) {
            say(&some.iter().map(|group| data::render(file, model, group)).collect::<String>())?;
        }
        if shown.len() > 1 { say(&data::table(file, &groups)) } else { Ok(()) }
    }

    /// Counts a finding, and gives the severity to show it with; `None` if it is allowed.
    fn count(&mut self, severity: Severity, code: &'static str) -> Option<Severity> {
        let severity = match severity {
            Severity::Warning => self.levels.of_warning(code)?,
            other => other,
        };
        match severity {
            Severity::Error => self.errors += 1,
            Severity::Warning => self.warnings += 1,
            Severity::Note => {}
        }
        if self.first.is_none_or(|(gravest, _)| severity > gravest) {
            self.first = Some((severity, code));
        }
        Some(severity)
    }

    /// The verdict so far.
    pub fn status(&self) -> Status {
        if self.errors > 0 { Status::Faulty } else { Status::Clean }
    }

    /// Shows people the counts after what was `done`, and gives the verdict.
    pub fn conclude(self, done: &str) -> Outcome {
        if self.format == Format::Text {
            if let Some((_, code)) = self.first {
                say(&format!("for more about a code, run `expressc explain {code}`\n"))?;
            }
            let (errors, warnings) =
                (counted(self.errors, "error"), counted(self.warnings, "warning"));
            say(&format!("{done}: {errors}, {warnings}\n"))?;
        }
        Ok(self.status())
    }

    /// Shows the last diagnostics, and concludes.
    pub fn conclude_with(mut self, all: Vec<Diagnostic>, done: &str) -> Outcome {
        self.diagnostics(all)?;
        self.conclude(done)
    }
}

fn print_json(objects: &mut dyn Iterator<Item = Value>) -> Result<(), Failure> {
    Output::STANDARD.write_with(&mut |out| {
        for object in &mut *objects {
            writeln!(out, "{object}")?;
        }
        Ok(())
    })
}

/// Writes to standard error.
pub fn say(text: &str) -> Result<(), Failure> {
    Ok(anstream::stderr()
        .write_all(text.as_bytes())
        .map_err(|error| format!("cannot write to standard error: {error}"))?)
}

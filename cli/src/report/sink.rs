//! Hands findings to the format that was asked for: text on standard error, any other on standard output.

use express_host::codes::data::FILE_RESULT;
use express_project::baseline::Outline;
use express_runtime::{Finding, Severity};

use super::coverage::Coverage;
use super::entry::{Data, Entry};
use super::page::Page;
use super::sarif::Log;
use super::text::{Text, say};
use super::{Format, json};
use crate::output::Output;
use crate::status::Failure;

/// Nobody reads more, and a file can have a million.
const MOST_EXPLAINED: usize = 1000;

#[derive(Default)]
pub(super) struct Sink {
    format: Format,
    /// Whether findings are shown as text, whatever the format, unless there is an error among them.
    pub(super) is_beside_output: bool,
    pub(super) lists_files: bool,
    pub(super) text: Text,
    // These two formats are one document each, which waits for the end.
    log: Log,
    page: Page,
}

impl Sink {
    pub(super) fn new(format: Format) -> Sink {
        Sink { format, ..Sink::default() }
    }

    /// How many findings on one constraint of one file get their causes.
    pub(super) fn most_explained(&self) -> usize {
        let shows_only_first = self.format == Format::Text && !self.text.is_ungrouped;
        if shows_only_first { 1 } else { MOST_EXPLAINED }
    }

    pub(super) fn has_fingerprints(&self) -> bool {
        self.format == Format::Sarif
    }

    pub(super) fn show(
        &mut self,
        entries: Vec<Entry<'_>>,
        outline: &Outline<'_>,
    ) -> Result<(), Failure> {
        let has_error = entries.iter().any(|entry| entry.severity == Severity::Error);
        let format = if self.is_beside_output && !has_error { Format::Text } else { self.format };
        match format {
            Format::Text => self.text.show(entries)?,
            Format::Json => Output::STANDARD.write_with(&mut |out| {
                entries.iter().try_for_each(|entry| writeln!(out, "{}", json::object(entry, None)))
            })?,
            Format::Sarif => entries.iter().for_each(|entry| self.log.add(entry, outline)),
            Format::Html => entries.iter().for_each(|entry| self.page.add(entry)),
        }
        Ok(())
    }

    pub(super) fn conclude(&self, coverage: &Coverage, summary: &str) -> Result<(), Failure> {
        match self.format {
            Format::Text => {
                self.text.conclude(coverage, summary, self.lists_files || coverage.files.len() > 1)
            }
            // A program may take any output at all for a fault, so a clean run has none by default.
            Format::Json if self.lists_files => write_file_results(coverage),
            Format::Json => Ok(()),
            Format::Sarif => {
                let mut lack = None;
                Output::STANDARD.write_with(&mut |out| {
                    lack = self.log.write(coverage, summary, out)?;
                    Ok(())
                })?;
                lack.map_or(Ok(()), |words| say(&format!("warning: {words}\n")))
            }
            Format::Html => {
                Output::STANDARD.write_with(&mut |out| self.page.write(coverage, summary, out))
            }
        }
    }
}

fn write_file_results(coverage: &Coverage) -> Result<(), Failure> {
    Output::STANDARD.write_with(&mut |out| {
        for result in &coverage.files {
            let note = Finding::new(Severity::Note, FILE_RESULT, result.text());
            let mut entry = Entry::of_finding(&Data::unread((*result.file).clone()), note);
            entry.schema = result.schema.as_ref().map(|schema| schema.name.as_str());
            writeln!(out, "{}", json::object(&entry, Some(result)))?;
        }
        Ok(())
    })
}

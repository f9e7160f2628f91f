//! `expressc fmt`

mod unified;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use express_host::codes::maintenance::NOT_FORMATTED;
use express_host::wording::counted;
use express_parser::format::{Options, changes, format};
use express_parser::{Diagnostic, Loader, Source, Span};
use express_project::settings::LEAST_WIDTH;

use crate::output::{Output, is_standard};
use crate::report::{self, Format, Reporter};
use crate::schema_args::{EncodingArgs, read_source};
use crate::settings;
use crate::status::{Failure, Outcome, Status};

/// Lay schemas out in one style, in place
#[derive(Args)]
#[command(after_help = "Example:\n  expressc fmt --check schemas")]
pub struct Fmt {
    /// Files, folders to search for .exp files, or `-` to go from standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Change nothing: show a diff, and exit with status 1 if there is one
    #[arg(long)]
    check: bool,

    #[command(flatten)]
    layout: Layout,

    #[command(flatten)]
    text: EncodingArgs,

    /// How to show syntax errors, and with --check the files that would change
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Args)]
pub struct Layout {
    /// The greatest line width, where remarks, strings and names allow [default: 100]
    #[arg(long, value_name = "COLUMNS", value_parser = clap::value_parser!(u16).range(i64::from(LEAST_WIDTH)..))]
    width: Option<u16>,
}

impl Layout {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.width = self.width.or(settings::current().width).map_or(options.width, usize::from);
        options
    }
}

enum Verdict {
    Unchanged,
    Changed,
    Refused,
}

impl Fmt {
    pub fn run(self) -> Outcome {
        let mut files = Vec::new();
        for path in &self.paths {
            files.extend(if is_standard(path) {
                vec![path.clone()]
            } else {
                Loader::new().expand([path])?
            });
        }
        let (mut changed, mut refused) = (0, 0);
        for file in &files {
            match self.file(file)? {
                Verdict::Unchanged => {}
                Verdict::Changed => changed += 1,
                Verdict::Refused => refused += 1,
            }
        }
        if self.format == Format::Text
            && (refused > 0 || changed > 0 && self.paths != [Path::new("-")])
        {
            let verb = if self.check { "would change" } else { "changed" };
            let faulty = if refused > 0 {
                format!("; {} with errors left alone", counted(refused, "file"))
            } else {
                String::new()
            };
            report::say(&format!(
                "{verb} {changed} of {}{faulty}\n",
                counted(files.len(), "file")
            ))?;
        }
        Ok(if refused > 0 || self.check && changed > 0 { Status::Faulty } else { Status::Clean })
    }

    fn refuse(&self, errors: Vec<Diagnostic>) -> Result<Verdict, Failure> {
        Reporter::new(self.format).diagnostics(errors)?;
        Ok(Verdict::Refused)
    }

    fn show_difference(&self, source: &Arc<Source>, formatted: &str) -> Result<(), Failure> {
        let changes = changes(source.text(), formatted);
        let name = source.path().to_string_lossy();
        let diff = unified::diff(&name, source.text(), formatted, &changes);
        if self.format == Format::Text {
            return Output::STANDARD.write(diff.as_bytes());
        }
        let offset = |line| source.text().split_inclusive('\n').take(line).map(str::len).sum();
        let first = changes.first().map_or(0..0, |change| change.old.clone());
        let span = Span::new(offset(first.start)..offset(first.end));
        let finding =
            Diagnostic::error(NOT_FORMATTED, source, span, "`fmt` would change this file");
        Reporter::new(self.format).diagnostics(vec![finding.with_note(diff)])
    }

    fn file(&self, path: &Path) -> Result<Verdict, Failure> {
        let is_stdin = is_standard(path);
        let decoding = self.text.of_input();
        let source = match read_source(path, decoding) {
            Ok(source) => Arc::new(source),
            Err(failure) if is_stdin => return Err(failure),
            // The loader says why, in the form that `check` does.
            Err(_) => {
                return self
                    .refuse(Loader::new().decoding(decoding).load([path])?.diagnostics().to_vec());
            }
        };
        if source.is_html() {
            return Err(format!(
                "`{}` is a web page, which `fmt` does not change",
                source.path().display()
            )
            .into());
        }
        let text = match format(Arc::clone(&source), &self.layout.options()) {
            Ok(text) => text,
            Err(errors) => return self.refuse(errors),
        };
        let is_changed = text != source.text();
        if self.check && is_changed {
            self.show_difference(&source, &text)?;
        } else if !self.check && (is_changed || is_stdin) {
            let bytes = source
                .encode(&text)
                .ok_or_else(|| format!("cannot write `{}` in its own encoding", path.display()))?;
            Output::in_place(path).write(&bytes)?;
        }
        Ok(if is_changed { Verdict::Changed } else { Verdict::Unchanged })
    }
}

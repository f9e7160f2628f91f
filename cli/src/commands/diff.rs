//! `expressc diff`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use express_host::wording::counted;
use express_parser::diff::{Breaks, Change, diff};
use serde_json::{Value, json};

use crate::output::Output;
use crate::report::Format;
use crate::schema_args::SchemaArgs;
use crate::status::{Outcome, Status};

/// List what changed between two schemas, and what each change breaks
#[derive(Args)]
#[command(
    after_help = "Example:\n  expressc diff v1/arm.exp v2/arm.exp --old-include v1 --new-include v2 --deny-breaking=files"
)]
pub struct Diff {
    /// The old schema
    old: PathBuf,

    /// The new schema
    new: PathBuf,

    #[command(flatten)]
    both: SchemaArgs,

    /// Search this folder for the old schema's imports, in place of those of -I
    #[arg(long, value_name = "DIR")]
    old_include: Vec<PathBuf>,

    /// Search this folder for the new schema's imports, in place of those of -I
    #[arg(long, value_name = "DIR")]
    new_include: Vec<PathBuf>,

    /// The old root schema, in place of --root
    #[arg(long, value_name = "NAME")]
    old_root: Option<String>,

    /// The new root schema, in place of --root
    #[arg(long, value_name = "NAME")]
    new_root: Option<String>,

    /// Exit with status 1 if a change breaks this
    #[arg(long, value_enum, value_name = "WHAT", num_args = 0..=1, require_equals = true, default_missing_value = "any")]
    deny_breaking: Option<Denied>,

    /// How to show the changes
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Denied {
    /// Existing Part 21 files
    Files,
    /// Programs that use the generated Rust
    Rust,
    /// Either
    Any,
}

impl Diff {
    pub fn run(self) -> Outcome {
        let side = |folders: &Vec<PathBuf>, root: &Option<String>| SchemaArgs {
            import_folders: if folders.is_empty() { &self.both.import_folders } else { folders }
                .clone(),
            root: root.clone().or_else(|| self.both.root.clone()),
            text: self.both.text,
        };
        let (old_args, new_args) =
            (side(&self.old_include, &self.old_root), side(&self.new_include, &self.new_root));
        let (old, new) = (old_args.load(&self.old)?, new_args.load(&self.new)?);
        let roots = (
            old_args.root_beside_output(&old, self.format)?,
            new_args.root_beside_output(&new, self.format)?,
        );
        let (Some(old), Some(new)) = roots else { return Ok(Status::Faulty) };
        let changes = diff(&old, &new);
        Output::STANDARD.write_with(&mut |out| match self.format {
            Format::Json => {
                changes.iter().try_for_each(|change| writeln!(out, "{}", self.to_json(change)))
            }
            _ => {
                changes.iter().try_for_each(|change| {
                    writeln!(
                        out,
                        "{:7}  {}  [breaks {}]",
                        change.kind,
                        change.message,
                        broken(change.breaks)
                    )
                })?;
                let count = |breaks: fn(&&Change) -> bool| changes.iter().filter(breaks).count();
                let (files, rust) =
                    (count(|change| change.breaks.files), count(|change| change.breaks.rust));
                writeln!(
                    out,
                    "{}: {files} breaking Part 21 files, {rust} breaking generated Rust",
                    counted(changes.len(), "change")
                )
            }
        })?;
        Ok(if changes.iter().any(|change| self.is_denied(change)) {
            Status::Faulty
        } else {
            Status::Clean
        })
    }

    fn is_denied(&self, change: &Change) -> bool {
        self.deny_breaking.is_some_and(|denied| match denied {
            Denied::Files => change.breaks.files,
            Denied::Rust => change.breaks.rust,
            Denied::Any => change.breaks.files || change.breaks.rust,
        })
    }

    fn to_json(&self, change: &Change) -> Value {
        let at = change.place.position();
        json!({
            "severity": if self.is_denied(change) { "error" } else { "note" },
            "code": change.kind.to_string(),
            "message": change.message,
            "file": change.place.source.path().to_string_lossy(),
            "line": at.line,
            "column": at.column,
            "subject": change.subject,
            "breaks_files": change.breaks.files,
            "breaks_rust": change.breaks.rust,
        })
    }
}

fn broken(breaks: Breaks) -> &'static str {
    match (breaks.files, breaks.rust) {
        (true, true) => "files and Rust",
        (true, false) => "files",
        (false, true) => "Rust",
        (false, false) => "neither",
    }
}

//! `expressc diff`

mod summary;

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use express_parser::diff::{Change, LibraryChange, diff, diff_libraries};
use express_parser::{Library, Loader};
use serde_json::{Value, json};

use crate::cache::Cache;
use crate::output::Output;
use crate::report::Format;
use crate::schema_args::{SchemaArgs, files_of};
use crate::status::{Failure, Outcome, Status};
use crate::versions::{self, Version};

/// List what changed between two schemas or two libraries, and what each change breaks
#[derive(Args)]
#[command(
    after_help = "Example:\n  expressc diff v1/arm.exp v2/arm.exp --old-include v1 --new-include v2 --deny-breaking=files"
)]
pub struct Diff {
    /// The old schema, or the folder of the old library
    old: PathBuf,

    /// The new schema, or the folder of the new library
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
        match (self.old.is_dir(), self.new.is_dir()) {
            (true, true) => self.libraries(),
            (false, false) => self.schemas(),
            _ => Err("give two schema files, or two folders that both exist".into()),
        }
    }

    fn schemas(&self) -> Outcome {
        let old_args = self.both.for_version(&self.old_include, &self.old_root);
        let new_args = self.both.for_version(&self.new_include, &self.new_root);
        let (old, new) = (old_args.load(&self.old)?, new_args.load(&self.new)?);
        versions::keep_apart(
            &Version { files: files_of(&old), flag: "--old-include" },
            &Version { files: files_of(&new), flag: "--new-include" },
        )?;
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
            _ => summary::of_schemas(out, &changes),
        })?;
        Ok(self.status(changes.iter()))
    }

    fn libraries(&self) -> Outcome {
        if self.both.root.is_some() || self.old_root.is_some() || self.new_root.is_some() {
            return Err(
                "two folders are compared whole; to compare one root, give its files".into()
            );
        }
        let old = self.library(&self.old, &self.old_include)?;
        let new = self.library(&self.new, &self.new_include)?;
        let found = diff_libraries(old, new);
        Output::STANDARD.write_with(&mut |out| match self.format {
            Format::Json => {
                for change in &found.changes {
                    writeln!(out, "{}", self.with_roots(change))?;
                }
                found.faulty.iter().try_for_each(|schema| writeln!(out, "{}", faulty(schema)))
            }
            _ => summary::of_libraries(out, &found),
        })?;
        Ok(self.status(found.changes.iter().map(|found| &found.change)))
    }

    /// A library takes its imports from its own folder first. It lives as long as the process, since to
    /// free it would take a good part of the run.
    fn library(&self, folder: &Path, include: &[PathBuf]) -> Result<&'static Library, Failure> {
        let mut loader = Loader::new();
        loader.decoding(self.both.text.of_input()).warnings(false).import_folder(folder);
        for other in &self.both.for_version(include, &None).import_folders {
            loader.fallback_folder(other);
        }
        if self.both.include_cache {
            loader.fallback_folder(Cache::find()?.library()?);
        }
        Ok(Box::leak(Box::new(loader.load([folder])?)))
    }

    fn status<'a>(&self, mut changes: impl Iterator<Item = &'a Change>) -> Status {
        if changes.any(|change| self.is_denied(change)) { Status::Faulty } else { Status::Clean }
    }

    fn with_roots(&self, found: &LibraryChange) -> Value {
        let mut finding = self.to_json(&found.change);
        finding["schema"] = json!(*found.schema);
        finding["roots"] = found.roots.iter().map(|root| json!(**root)).collect();
        finding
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

fn faulty(schema: &str) -> Value {
    json!({
        "severity": "warning",
        "code": express_host::codes::data::SCHEMA_FAULTS,
        "message": format!("`{schema}` has errors, and is compared as far as it can be"),
        "schema": schema,
    })
}

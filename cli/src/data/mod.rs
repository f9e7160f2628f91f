//! What the commands on Part 21 data share: picking the schema, reading, and showing findings.

pub mod archive;
mod contents;
pub mod copy;
mod destination;
mod engine;
mod input;
mod migration;
pub mod origin;
pub mod progress;
mod reader;
mod schemas;
mod short_names;

use std::path::{Path, PathBuf};

pub use archive::Language;
use clap::Args;
pub use destination::Destination;
pub use engine::EngineArgs;
use express_host::codes::data as code;
use express_project::FileName;
use express_runtime::{Finding, Header, Model, Severity};
pub use migration::MigrationArgs;
pub use reader::{Loaded, Reader};
pub use schemas::Compiled;

use crate::output::is_standard;
use crate::report::{Format, LevelArgs, Reporter};
use crate::schema_args::{EncodingArgs, SchemaArgs};
use crate::status::Failure;

#[derive(Args)]
#[command(mut_arg("allow", LevelArgs::beside_schema))]
pub struct DataArgs {
    /// The schema's file, or a folder from which each data file's FILE_SCHEMA picks [default:
    /// `schemas` in expressc.toml, then EXPRESSC_SCHEMAS, then what `expressc fetch` has got]
    #[arg(short, long, value_name = "PATH")]
    pub schema: Option<PathBuf>,

    /// List the faults of a schema that can be used all the same
    #[arg(long)]
    pub schema_faults: bool,

    #[command(flatten)]
    pub imports: SchemaArgs,

    #[command(flatten)]
    pub levels: LevelArgs,

    /// How to show the findings
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,

    /// Show each finding in full, where repeats of one rule would be grouped
    #[arg(long)]
    pub all: bool,

    #[command(flatten)]
    limits: archive::Limits,
}

impl DataArgs {
    /// Refuses to put both findings and data on standard output.
    pub fn keep_apart(&self, output: Option<&Path>) -> Result<(), Failure> {
        if output.is_none_or(is_standard) && self.format == Format::Json {
            return Err(
                "`--format json` puts findings on standard output, so the data needs `-o OUT`"
                    .into(),
            );
        }
        Ok(())
    }

    pub fn reporter(&self) -> Reporter {
        Reporter::new(self.format).with_levels(&self.levels).ungrouped(self.all)
    }
}

/// What messages call a data file.
pub fn name(path: &Path) -> FileName {
    FileName::from(if is_standard(path) { Path::new(crate::output::STDIN) } else { path })
}

/// The header of each data file at `path`: several, if it is an archive of several.
pub fn headers(path: &Path, text: EncodingArgs) -> Result<Vec<(FileName, Header)>, Failure> {
    let contents = contents::Contents::of(name(path), path, archive::Limits::USUAL, text);
    let contents = contents.map_err(|error| format!("cannot read `{}`: {error}", name(path)))?;
    let mut headers = Vec::new();
    for input in contents.inputs {
        let unread = |error| format!("cannot read the header of `{}`: {error}", input.name);
        headers.push((input.name.clone(), input.header().map_err(unread)?));
    }
    Ok(headers)
}

/// The faults of a model's structure, for a command that goes on in spite of those that it can.
pub fn structure_faults(model: &Model) -> impl Iterator<Item = Finding> {
    model.validate_structure().into_iter().map(|finding| graded(model, finding))
}

/// Leaves a finding an error only if it is about text whose meaning is not known.
fn graded(model: &Model, mut finding: Finding) -> Finding {
    let understood = match finding.id.and_then(|id| model.get(id)) {
        _ if finding.code == code::DUPLICATE_NAME => false,
        Some(instance) => instance.is_understood() || finding.code == code::DANGLING_REFERENCE,
        None => ![code::SYNTAX, code::ENCODING].contains(&finding.code),
    };
    if understood {
        finding.severity = finding.severity.min(Severity::Warning);
    }
    finding
}

/// The number after `#`, given with or without that.
pub fn instance_name(text: &str) -> Result<u64, std::num::ParseIntError> {
    text.strip_prefix('#').unwrap_or(text).parse()
}

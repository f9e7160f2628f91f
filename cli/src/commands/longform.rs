//! `expressc longform`

use std::path::PathBuf;

use clap::Args;
use express_parser::longform::{Options, long_form};

use super::fmt::Layout;
use crate::output::Output;
use crate::report::{Format, LevelArgs, Reporter};
use crate::schema_args::{SchemaArgs, files_of};
use crate::status::{Outcome, Status};

/// Turn a modular schema into one self-contained schema in EXPRESS 1994
#[derive(Args)]
#[command(
    after_help = "Example:\n  expressc longform modules/task_element/mim.exp -I . -o task_element_mim_lf.exp"
)]
pub struct Longform {
    /// The schema, or `-` for standard input
    file: PathBuf,

    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// The new schema's name [default: the root's, with `_lf` added]
    #[arg(long, value_name = "NAME")]
    name: Option<String>,

    #[command(flatten)]
    schema: SchemaArgs,

    #[command(flatten)]
    layout: Layout,

    #[command(flatten)]
    levels: LevelArgs,

    /// How to show the findings; `json` needs --output
    #[arg(long, value_enum, default_value_t, requires_if("json", "output"))]
    format: Format,
}

impl Longform {
    pub fn run(self) -> Outcome {
        let library = self.schema.load(&self.file)?;
        let Some(root) = self.schema.usable_root(&library, self.format)? else {
            return Ok(Status::Faulty);
        };
        let output = Output::apart_from(self.output.as_deref(), &files_of(&library))?;
        let mut options = Options::default();
        (options.name, options.format) = (self.name, self.layout.options());
        let long_form = long_form(&root, &options)?;
        let mut reporter = Reporter::new(self.format).with_levels(&self.levels);
        reporter.diagnostics(long_form.warnings)?;
        let status = reporter.status();
        if status == Status::Clean {
            output.write(long_form.text.as_bytes())?;
        }
        Ok(status)
    }
}

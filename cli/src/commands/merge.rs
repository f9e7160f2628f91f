//! `expressc merge`

use std::path::PathBuf;

use clap::Args;

use crate::data::{DataArgs, copy};
use crate::status::Outcome;

/// Write all instances of several STEP or IFC files as one file
#[derive(Args)]
#[command(after_help = "\
The result has the first file's header and schema. An instance keeps its name unless an earlier file
has taken it. Nothing is joined: two IFC files give two projects.

Example:
  expressc merge frame.stp wheels.stp --schema ap214.exp -o cart.stp")]
pub struct Merge {
    /// Part 21 or JSON files, or `-` for standard input
    #[arg(required = true, value_name = "DATA")]
    files: Vec<PathBuf>,

    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    #[command(flatten)]
    data: DataArgs,
}

impl Merge {
    pub fn run(self) -> Outcome {
        copy::run(&self.data, &self.files, &self.output, &|model| {
            Ok(model.instances().map(|it| it.id()).collect())
        })
    }
}

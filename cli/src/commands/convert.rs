//! `expressc convert`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use express_host::wording::counted;

use crate::data::progress::Progress;
use crate::data::{self, DataArgs, Loaded, Reader, graded};
use crate::output::Output;
use crate::status::{Outcome, Status};

/// Rewrite a STEP or IFC (Part 21) file, or turn it into JSON and back
#[derive(Args)]
#[command(after_help = "\
A record that cannot be understood is an error, and is still written as it came. Other faults in the
data are warnings here; rules are not evaluated. A file that is cut short gives no output.

Example:
  expressc convert house.ifc --schema IFC4.exp --to json -o house.json")]
pub struct Convert {
    /// A Part 21 or JSON file, or `-` for standard input
    #[arg(value_name = "DATA")]
    file: PathBuf,

    /// What to write
    #[arg(long, value_enum)]
    to: Target,

    /// Write to this file instead of standard output; with `--to step` it may be DATA itself
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    data: DataArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// Part 21, one record a line
    Step,
    /// One JSON document, with attribute names
    Json,
}

impl Convert {
    pub fn run(self) -> Outcome {
        self.data.keep_apart(self.output.as_deref())?;
        let (name, mut reporter) = (data::name(&self.file), self.data.reporter());
        let mut reader = Reader::new(&self.data, &[&self.file])?;
        let (model, doubt) = match reader.read(&self.file)? {
            Loaded::Model(model, doubt) => (model, doubt),
            Loaded::Unreadable(finding) => {
                reporter.findings(&name, None, vec![*finding])?;
                return reporter.conclude("nothing was written");
            }
            Loaded::FaultySchema => return Ok(Status::Faulty),
        };
        let mut inputs = reader.schema_files();
        // Rewriting Part 21 in place is this command's job. Any other replacement would lose a file.
        if matches!(self.to, Target::Json) || reader.was_json {
            inputs.push(&self.file);
        }
        let output = Output::apart_from(self.output.as_deref(), &inputs)?;
        let shares_terminal = output.is_standard() && io::stdout().is_terminal();
        let progress =
            (!shares_terminal).then(|| Progress::start(format!("converting {name}"), None));
        let findings =
            model.validate_structure().into_iter().map(|finding| graded(&model, finding));
        output.write_with(&mut |out| match self.to {
            Target::Step => model.write(out),
            Target::Json => model.write_json(out),
        })?;
        drop(progress);
        reporter.findings(&name, Some(&model), doubt.into_iter().chain(findings).collect())?;
        reporter.conclude(&format!("converted {}", counted(model.len(), "instance")))
    }
}

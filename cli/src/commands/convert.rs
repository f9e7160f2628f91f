//! `expressc convert`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use express_host::codes::data::ENCODING;
use express_host::wording::counted;
use express_runtime::Severity;

use crate::data::progress::Progress;
use crate::data::{DataArgs, Reader, structure_faults, write_data};
use crate::output::Output;
use crate::status::Outcome;

/// Rewrite a STEP or IFC (Part 21) file, or turn it into JSON and back
#[derive(Args)]
#[command(after_help = "\
A record that cannot be understood is an error, and is still written as it came. Other faults in the
data are warnings here; rules are not evaluated. A file that is cut short, or does not fit its
encoding, gives no output. An OUT that ends in .ifczip, .zip, .stpZ or .gz is packed.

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
        let (mut reader, mut reporter) =
            (Reader::new(&self.data, &[&self.file])?, self.data.reporter());
        let Some(loaded) = reader.read_one(&self.file, &mut reporter)? else {
            return reporter.conclude(reader.nothing_done());
        };
        let (model, mut inputs) = (&loaded.model, reader.schema_files());
        // Rewriting Part 21 in place is this command's job. Any other replacement would lose a file.
        if matches!(self.to, Target::Json) || loaded.is_more_than_part21 {
            inputs.push(&self.file);
        }
        let output = Output::apart_from(self.output.as_deref(), &inputs)?;
        let shares_terminal = output.is_standard() && io::stdout().is_terminal();
        let progress = (!shares_terminal)
            .then(|| Progress::start(format!("converting {}", loaded.name), None));
        let findings: Vec<_> = structure_faults(model).collect();
        let is_garbled =
            findings.iter().any(|it| it.code == ENCODING && it.severity == Severity::Error);
        match self.to {
            _ if is_garbled => {}
            Target::Step => write_data(output, "stp", &mut |out| model.write(out))?,
            Target::Json => write_data(output, "json", &mut |out| model.write_json(out))?,
        }
        drop(progress);
        loaded.report(findings, &mut reporter)?;
        match is_garbled {
            true => reporter.conclude(reader.nothing_done()),
            false => reporter.conclude(&format!("converted {}", counted(model.len(), "instance"))),
        }
    }
}

//! `expressc convert`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use express_host::codes::data::ENCODING;
use express_host::wording::counted;
use express_runtime::Severity;

use crate::data::progress::Progress;
use crate::data::{DataArgs, Destination, Language, Reader, structure_faults};
use crate::status::Outcome;

/// Rewrite a STEP or IFC (Part 21) file, or turn it into JSON and back
#[derive(Args)]
#[command(after_help = "\
A record that cannot be understood is an error, and is still written as it came. Other faults in the
data are warnings here; rules are not evaluated. A file that is cut short, or does not fit its
encoding, gives no output. An OUT that ends in .ifczip, .zip, .stpZ or .gz is packed. Comments are
not kept.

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

    /// Replace DATA even if its comments are lost
    #[arg(long)]
    lossy: bool,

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
        let model = &loaded.model;
        let language = match self.to {
            Target::Step => Language::part21(model.dictionary().name()),
            Target::Json => Language::Json,
        };
        let (path, schemas) = (self.output.as_deref(), reader.schema_files());
        let destination = Destination::rewriting(path, &schemas, language, &loaded, self.lossy)?;
        let shares_terminal = destination.is_standard() && io::stdout().is_terminal();
        let progress = (!shares_terminal)
            .then(|| Progress::start(format!("converting {}", loaded.name), None));
        let mut findings: Vec<_> = structure_faults(model).collect();
        let is_garbled =
            findings.iter().any(|it| it.code == ENCODING && it.severity == Severity::Error);
        if !is_garbled {
            findings.extend(destination.warnings(model));
            destination.write(model)?;
        }
        drop(progress);
        loaded.report(findings, &mut reporter)?;
        match is_garbled {
            true => reporter.conclude(reader.nothing_done()),
            false => reporter.conclude(&format!("converted {}", counted(model.len(), "instance"))),
        }
    }
}

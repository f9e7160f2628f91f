//! `expressc convert`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use express_host::codes::data as code;
use express_host::wording::counted;
use express_runtime::{Finding, Model, Severity};

use crate::data::progress::Progress;
use crate::data::{self, DataArgs, Loaded, Reader};
use crate::output::{Output, is_standard};
use crate::report::Format;
use crate::status::{Outcome, Status};

/// Rewrite a STEP or IFC (Part 21) file, or turn it into JSON
#[derive(Args)]
#[command(after_help = "\
A record that cannot be understood is an error, and is still written as it came. Other faults in the
data are warnings here; rules are not evaluated. A file that is cut short gives no output.

Example:
  expressc convert house.ifc --schema IFC4.exp --to json -o house.json")]
pub struct Convert {
    /// A Part 21 file, or `-` for standard input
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
        let to_stdout = self.output.as_ref().is_none_or(|path| is_standard(path));
        if to_stdout && self.data.format == Format::Json {
            return Err(
                "`--format json` puts findings on standard output, so the data needs `-o OUT`"
                    .into(),
            );
        }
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
        // Rewriting Part 21 in place is this command's job, and JSON in its place would lose it.
        if matches!(self.to, Target::Json) {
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

/// Leaves a finding an error only if it is about text whose meaning is not known.
fn graded(model: &Model, mut finding: Finding) -> Finding {
    let understood = match finding.id.and_then(|id| model.get(id)) {
        _ if finding.code == code::DUPLICATE_NAME => false,
        Some(instance) => instance.is_well_formed() || finding.code == code::DANGLING_REFERENCE,
        None => finding.code != code::SYNTAX,
    };
    if understood {
        finding.severity = finding.severity.min(Severity::Warning);
    }
    finding
}

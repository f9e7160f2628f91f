//! `expressc eval`

use std::path::{Path, PathBuf};

use clap::Args;
use express_eval::{Answer, Error, Options, evaluate};
use express_host::codes::rule::NOT_EVALUATED;
use express_runtime::{Finding, Logical, Severity};
use serde_json::{Map, Value, json};

use crate::data::{self, DataArgs, EngineArgs, Reader, structure_faults};
use crate::output::Output;
use crate::report::Format;
use crate::status::{Outcome, Status};

const NO_VALUE: &str = "the expression has no value";

/// Evaluate an EXPRESS expression in a schema's scope, on a STEP or IFC file if one is given
#[derive(Args)]
#[command(after_help = "\
An entity's name stands for its population, and #12 for an instance. With --format json, the value is JSON.

Examples:
  expressc eval 'SIZEOF(QUERY(w <* IfcWall | NOT EXISTS(w.Name)))' house.ifc --schema IFC4.exp
  expressc eval 'ContainedInStructure[1].RelatingStructure.Name' house.ifc --schema IFC4.exp --self 245")]
pub struct Eval {
    /// The expression
    #[arg(allow_hyphen_values = true)]
    expression: String,

    /// A Part 21 or JSON file, or `-` for standard input
    #[arg(value_name = "DATA")]
    file: Option<PathBuf>,

    /// Make the instance #N SELF, with its attributes in scope
    #[arg(long = "self", value_name = "N", requires = "file", value_parser = data::instance_name)]
    subject: Option<u64>,

    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    engine: EngineArgs,
}

impl Eval {
    pub fn run(self) -> Outcome {
        let mut reporter = self.data.reporter().beside_output();
        let mut reader = Reader::new(&self.data, self.file.as_slice())?;
        let loaded = match &self.file {
            Some(file) => reader.read_one(file, &mut reporter)?,
            None => reader.empty(&mut reporter)?,
        };
        let Some(loaded) = loaded else { return reporter.conclude(NO_VALUE) };
        // A record that could not be understood is missing from every answer.
        let unread = structure_faults(&loaded.model).filter(|it| it.severity == Severity::Error);
        let unread = unread.map(|mut finding| {
            finding.severity = Severity::Warning;
            finding
        });
        loaded.report(unread, &mut reporter)?;

        let options = self
            .subject
            .into_iter()
            .fold(Options::new().engine(self.engine.options()), Options::subject);
        let done = match evaluate(
            &mut loaded.schema().reloaded()?,
            &loaded.model,
            &self.expression,
            &options,
        ) {
            Ok(done) => done,
            Err(Error::Expression(errors)) => return reporter.conclude_with(errors, NO_VALUE),
            Err(error @ Error::NotEvaluated(_)) => {
                let finding = Finding::new(Severity::Error, NOT_EVALUATED, error.to_string());
                reporter.unreadable(&Path::new("<expression>").into(), finding)?;
                return reporter.conclude(NO_VALUE);
            }
            Err(other) => return Err(other.into()),
        };
        reporter.diagnostics(done.warnings)?;
        if reporter.status() == Status::Clean {
            Output::STANDARD.write_with(&mut |out| match self.data.format {
                Format::Json => writeln!(out, "{}", as_json(&done.value)),
                _ => writeln!(out, "{}", done.value),
            })?;
        }
        Ok(reporter.status())
    }
}

/// In the forms that `convert` writes.
fn as_json(answer: &Answer) -> Value {
    match answer {
        Answer::Integer(value) => json!(value),
        Answer::Real(value) => json!(value),
        Answer::Logical(Logical::Unknown) => json!("UNKNOWN"),
        Answer::Logical(value) => json!(*value == Logical::True),
        Answer::String(text) | Answer::Item(text) => json!(text),
        Answer::Binary(bits) => json!({ "bits": bits.to_string().trim_start_matches('%') }),
        Answer::Instance(name) => json!({ "ref": name }),
        Answer::Aggregate(all) => all.iter().map(as_json).collect(),
        Answer::Constructed(parts) => {
            let attributes = parts
                .iter()
                .flat_map(|part| &part.1)
                .map(|(name, value)| (name.clone(), as_json(value)));
            json!({ "type": parts.iter().map(|part| &part.0).collect::<Vec<_>>(), "attributes": attributes.collect::<Map<_, _>>() })
        }
        _ => Value::Null,
    }
}

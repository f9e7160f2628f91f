//! `expressc template run`

use std::path::PathBuf;

use clap::Args;
use express_host::wording::counted;
use express_runtime::Finding;
use express_template::{Runner, Templates};

use crate::data::{self, DataArgs, Destination, Language, Reader};
use crate::output::is_standard;
use crate::report::Format;
use crate::schema_args;
use crate::status::{Failure, Outcome, Status};

/// Expand a file of template calls to Part 21
#[derive(Args)]
#[command(after_help = "\
Nothing is written if a call fails, or if the result does not validate.

Example:
  expressc template run calls.txt --templates templates/ --schema ap239_arm.exp -o tasks.stp")]
pub struct Run {
    /// Calls such as /name(parameter='value')/, or `-` for standard input
    #[arg(value_name = "CALLS")]
    calls: PathBuf,

    /// Search this folder, and all below it, for templates. They replace built-in ones of their name
    #[arg(short, long, value_name = "DIR")]
    templates: Vec<PathBuf>,

    /// Start from the instances of this Part 21 file, which changes only if it is also OUT
    #[arg(long = "data", value_name = "FILE")]
    base: Option<PathBuf>,

    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Write the result even if it does not validate
    #[arg(long)]
    keep_invalid: bool,

    /// Replace the file of --data even if its comments are lost
    #[arg(long)]
    lossy: bool,

    #[command(flatten)]
    data: DataArgs,
}

impl Run {
    pub fn run(self) -> Outcome {
        self.check_streams()?;
        let text = self.data.imports.text;
        let calls = schema_args::read_source(&self.calls, text.of_input())?;
        let mut templates = Templates::new();
        templates.decoding(text.of_others());
        self.templates.iter().try_for_each(|path| templates.add_path(path).map(drop))?;
        let (mut reader, mut reporter) =
            (Reader::new(&self.data, self.base.as_slice())?, self.data.reporter());
        let loaded = match &self.base {
            Some(file) => reader.read_one(file, &mut reporter)?,
            None => reader.empty(&mut reporter)?,
        };
        let Some(mut loaded) = loaded else { return reporter.conclude(reader.nothing_done()) };
        // Adding to the data file in place is this command's job, so that one may be the output.
        let mut inputs = reader.schema_files();
        inputs.extend(templates.paths().chain([&*self.calls]));
        let language = Language::part21(loaded.model.dictionary().name());
        let path = self.output.as_deref();
        let destination = Destination::rewriting(path, &inputs, language, &loaded, self.lossy)?;

        let (schema, before) = (loaded.schema(), loaded.model.len());
        let mut runner = Runner::new(&templates, &mut loaded.model);
        reporter.diagnostics(templates.encoding_warnings())?;
        reporter.diagnostics(runner.run(calls))?;
        if reporter.status() == Status::Faulty {
            return reporter.conclude("nothing was written");
        }

        let (model, calls) = (runner.model(), data::name(&self.calls));
        let findings = model.validate().into_iter().chain(destination.warnings(model));
        let (of_calls, of_base) = by_origin(&runner, loaded.choices.into_iter().chain(findings));
        let base = if self.base.is_some() { loaded.name } else { calls.clone() };
        reporter.findings(&schema.data(base, model), of_base)?;
        reporter.findings(&schema.data(calls, model), of_calls)?;
        if reporter.status() == Status::Faulty && !self.keep_invalid {
            return reporter
                .conclude("the result does not validate, and is written only with --keep-invalid");
        }
        destination.write(model)?;
        reporter.conclude(&format!(
            "wrote {}, {} of them new",
            counted(model.len(), "instance"),
            model.len() - before
        ))
    }

    fn check_streams(&self) -> Result<(), Failure> {
        let is_dash = |path: &&PathBuf| is_standard(path);
        let inputs = [&self.calls].into_iter().chain(&self.data.schema).chain(&self.base);
        if inputs.filter(is_dash).count() > 1 {
            return Err(
                "only one of the calls, the schema and the data can be standard input".into()
            );
        }
        if self.data.format == Format::Json
            && self.output.as_ref().is_none_or(|path| is_dash(&path))
        {
            return Err(
                "with `--format json` the findings take standard output, so give `-o OUT`".into()
            );
        }
        Ok(())
    }
}

/// The findings on new instances, each placed at the call that made it, and then the others.
fn by_origin(
    runner: &Runner<'_>,
    findings: impl Iterator<Item = Finding>,
) -> (Vec<Finding>, Vec<Finding>) {
    let (mut of_calls, mut others) = (Vec::new(), Vec::new());
    for mut finding in findings {
        match finding.id.and_then(|id| runner.origin(id)) {
            Some((_, at)) => {
                (finding.line, finding.column) = (Some(at.line), Some(at.column));
                of_calls.push(finding);
            }
            None => others.push(finding),
        }
    }
    (of_calls, others)
}

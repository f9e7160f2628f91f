//! Reads data files, each under its schema, and reports what keeps one from being read.

use std::io;
use std::path::Path;
use std::rc::Rc;

use express_runtime::{Finding, Model, ReadError};

use super::archive::Refusal;
use super::input::Input;
use super::origin::Pass;
use super::schemas::{Compiled, Schemas};
use super::{DataArgs, name};
use crate::output::is_standard;
use crate::report::{Data, Reporter};
use crate::status::Failure;

pub struct Loaded {
    pub name: String,
    pub model: Model,
    schema: Rc<Compiled>,
    /// Whether writing the model as Part 21 in the file's place would lose something.
    pub is_more_than_part21: bool,
    /// A word on the choice of schema, if there was one to make.
    pub choice: Option<Finding>,
}

impl Loaded {
    /// Reports findings on it, after any word on the choice of its schema.
    pub fn report(
        &self,
        findings: impl IntoIterator<Item = Finding>,
        reporter: &mut Reporter,
    ) -> Result<(), Failure> {
        let content = self.schema.usable.as_ref().map(|it| (&self.model, &it.1));
        let all = self.choice.iter().cloned().chain(findings).collect();
        reporter.findings(Data { file: &self.name, content }, all)
    }

    pub fn schema(&self) -> Rc<Compiled> {
        Rc::clone(&self.schema)
    }
}

/// Where it gives `None` or nothing, it has reported an error.
pub struct Reader<'a> {
    args: &'a DataArgs,
    schemas: Schemas<'a>,
    /// Whether a file whose end is missing gives a model.
    pub is_partial: bool,
    /// Whether a schema had errors.
    pub met_unusable_schema: bool,
}

impl<'a> Reader<'a> {
    pub fn new(args: &'a DataArgs, files: &[impl AsRef<Path>]) -> Result<Self, Failure> {
        let paths = files.iter().map(AsRef::as_ref).chain(args.schema.as_deref());
        if paths.filter(|path| is_standard(path)).count() > 1 {
            return Err("`-` is given twice, but standard input can be read only once".into());
        }
        Ok(Self {
            args,
            schemas: Schemas::new(args)?,
            is_partial: false,
            met_unusable_schema: false,
        })
    }

    /// The schema files that have been read so far.
    pub fn schema_files(&self) -> Vec<&Path> {
        self.schemas.files()
    }

    /// What to conclude with where no model came.
    pub fn nothing_done(&self) -> &'static str {
        if self.met_unusable_schema { crate::schema_args::UNUSABLE } else { "nothing was written" }
    }

    /// The data files at `path`: several, if it is an archive of several.
    pub fn inputs(&self, path: &Path, reporter: &mut Reporter) -> Result<Vec<Input>, Failure> {
        let inputs = Input::all_in(path, self.args.limits, self.args.imports.text);
        Ok(reported(inputs.map_err(Into::into), &name(path), reporter)?.unwrap_or_default())
    }

    /// The data file at `path`, for a command that takes one.
    pub fn read_one(
        &mut self,
        path: &Path,
        reporter: &mut Reporter,
    ) -> Result<Option<Loaded>, Failure> {
        match &self.inputs(path, reporter)?[..] {
            [] => Ok(None),
            [only] => self.read(only, reporter),
            several @ [first, second, ..] => Err(format!(
                "this takes one data file, but the archive holds {}, such as `{}` and `{}`; `merge` makes one of them",
                several.len(),
                first.name,
                second.name
            )
            .into()),
        }
    }

    pub fn read(
        &mut self,
        input: &Input,
        reporter: &mut Reporter,
    ) -> Result<Option<Loaded>, Failure> {
        let loaded =
            input.rehearse().map_err(Into::into).and_then(|()| self.load(Some(input), reporter));
        Ok(reported(loaded, &input.name, reporter)?.flatten())
    }

    /// A model without instances, where there is no data file to pick the schema.
    pub fn empty(&mut self, reporter: &mut Reporter) -> Result<Option<Loaded>, Failure> {
        self.load(None, reporter)
    }

    fn load(
        &mut self,
        input: Option<&Input>,
        reporter: &mut Reporter,
    ) -> Result<Option<Loaded>, Failure> {
        let (schema, choice) = self.schemas.pick(input)?;
        schema.show_faults(reporter, self.args.schema_faults)?;
        let Some((dictionary, _)) = &schema.usable else {
            self.met_unusable_schema = true;
            return Ok(None);
        };
        let (name, is_more_than_part21, model) = match input {
            Some(input) => (
                input.name.clone(),
                input.has_company || input.is_json()?,
                input.read(dictionary, Pass::Last, self.is_partial)?,
            ),
            None => (String::new(), false, Model::new(dictionary)),
        };
        Ok(Some(Loaded { name, model, schema, is_more_than_part21, choice }))
    }
}

/// Reports a failure that is the file's own fault as a finding, and names the file in one that is not.
fn reported<T>(
    outcome: Result<T, Failure>,
    file: &str,
    reporter: &mut Reporter,
) -> Result<Option<T>, Failure> {
    let failure = match outcome {
        Ok(done) => return Ok(Some(done)),
        Err(failure) => failure,
    };
    let finding = match (failure.downcast_ref(), failure.downcast_ref::<io::Error>()) {
        (Some(ReadError::Syntax(finding)), _) => (**finding).clone(),
        (Some(ReadError::Io(error)), _) | (_, Some(error)) => {
            match error.get_ref().and_then(|it| it.downcast_ref()) {
                Some(Refusal(finding)) => finding.clone(),
                None => return Err(format!("cannot read `{file}`: {error}").into()),
            }
        }
        _ => return Err(failure),
    };
    reporter.unreadable(file, finding)?;
    Ok(None)
}

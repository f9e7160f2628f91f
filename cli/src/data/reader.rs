//! Reads data files, each under its schema, and reports what keeps one from being read.

use std::io;
use std::path::Path;
use std::rc::Rc;

use express_host::codes::data::{NOT_COPIED, SCHEMA_MISMATCH};
use express_host::wording::counted;
use express_project::FileName;
use express_runtime::{Finding, Model, ReadError, Severity};

use super::archive::{Container, Packing, ROOT_MEMBER, Refusal};
use super::contents::Contents;
use super::input::Input;
use super::origin::Pass;
use super::schemas::{Choice, Compiled, Schemas};
use super::{DataArgs, name, short_names};
use crate::catalogue::Request;
use crate::output::is_standard;
use crate::report::{Data, Reporter};
use crate::status::Failure;

pub struct Loaded {
    pub name: FileName,
    pub model: Model,
    schema: Rc<Compiled>,
    /// Whether the schema is right although FILE_SCHEMA does not name it.
    is_schema_meant: bool,
    /// How the file on disk is packed, if it holds this data as Part 21 and nothing else.
    pub(super) container: Option<Container>,
    /// What there is to say of how the file and its schema were chosen.
    pub choices: Vec<Finding>,
}

impl Loaded {
    pub fn data(&self) -> Data<'_> {
        self.schema.data(self.name.clone(), &self.model)
    }

    /// Findings on it, after any words on the choices.
    pub fn with_choices(&self, findings: impl IntoIterator<Item = Finding>) -> Vec<Finding> {
        let mut all = self.choices.clone();
        for mut finding in findings {
            if finding.code == SCHEMA_MISMATCH {
                if self.is_schema_meant {
                    continue;
                }
                finding.notes.extend(self.better_schema());
            }
            all.push(finding);
        }
        all
    }

    /// How to get a schema that is nearer to the one in FILE_SCHEMA, if the catalogue has one.
    fn better_schema(&self) -> Option<String> {
        let wanted = Request::of(self.model.header()).wanted()?;
        let is_in_use = wanted.entry.schema.eq_ignore_ascii_case(self.model.dictionary().name());
        if is_in_use { None } else { Some(wanted.advice()) }
    }

    pub fn report(
        &self,
        findings: impl IntoIterator<Item = Finding>,
        reporter: &mut Reporter,
    ) -> Result<(), Failure> {
        reporter.findings(&self.data(), self.with_choices(findings))
    }

    /// The same file, once it has been moved to another schema.
    pub fn migrated(self, model: Model, schema: Rc<Compiled>) -> Loaded {
        Loaded { model, schema, choices: Vec::new(), ..self }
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
        let name = name(path);
        let contents = Contents::of(name.clone(), path, self.args.limits, self.args.imports.text);
        let contents = reported(contents.map_err(Into::into), &name, reporter)?.unwrap_or_default();
        reporter.findings(&Data::unread(name), contents.not_read().into_iter().collect())?;
        Ok(contents.inputs)
    }

    /// The data file at `path`, for a command that takes one. Of several, that is edition 3's root.
    pub fn read_one(
        &mut self,
        path: &Path,
        reporter: &mut Reporter,
    ) -> Result<Option<Loaded>, Failure> {
        let inputs = self.inputs(path, reporter)?;
        let root = inputs.iter().find(|input| input.name.members == [ROOT_MEMBER]);
        if let (Some(root), others @ 1..) = (root, inputs.len().saturating_sub(1)) {
            let Some(mut loaded) = self.read(root, reporter)? else { return Ok(None) };
            let others = counted(others, "other data file");
            let message = format!("only the archive's root is taken, and not its {others}");
            loaded.choices.push(Finding::new(Severity::Warning, NOT_COPIED, message));
            return Ok(Some(loaded));
        }
        match &inputs[..] {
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
        let Choice { schema, reason, model, is_meant, .. } =
            self.schemas.pick(input, self.is_partial)?;
        schema.show_faults(reporter, self.args.schema_faults)?;
        let Some((dictionary, _)) = &schema.usable else {
            self.met_unusable_schema = true;
            return Ok(None);
        };
        let container = match input {
            Some(input) => container_of(input)?,
            None => None,
        };
        let model = match (model, input) {
            (Some(model), _) => model,
            (None, Some(input)) => input.read(dictionary, Pass::Last, self.is_partial)?,
            (None, None) => Model::new(dictionary),
        };
        let mut choices = Vec::from_iter(reason);
        choices.extend(self.schemas.remarks(&schema, &model));
        choices.extend(short_names::note(&model));
        let name = input.map(|input| input.name.clone()).unwrap_or_default();
        Ok(Some(Loaded { name, model, schema, is_schema_meant: is_meant, container, choices }))
    }
}

fn container_of(input: &Input) -> io::Result<Option<Container>> {
    Ok(match &input.packing {
        _ if input.has_company || input.is_json()? => None,
        Packing::Plain => Some(Container::Plain),
        Packing::Gzip => Some(Container::Gzip),
        Packing::Zip(member) => Some(Container::Zip(member.name.clone())),
    })
}

/// Reports a failure that is the file's own fault as a finding, and names the file in one that is not.
fn reported<T>(
    outcome: Result<T, Failure>,
    file: &FileName,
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

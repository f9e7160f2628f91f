//! What the commands on Part 21 data share: picking the schema, reading, and showing findings.

pub mod copy;
mod input;
pub mod progress;
mod schemas;

use std::path::{Path, PathBuf};

use clap::Args;
use express_host::codes::data as code;
use express_runtime::{Finding, Model, ReadError, Severity};

use self::input::Input;
use self::progress::Progress;
use self::schemas::Schemas;
pub use self::schemas::compile;
use crate::output::is_standard;
use crate::report::{Format, Levels, Reporter};
use crate::schema_args::SchemaArgs;
use crate::status::Failure;

#[derive(Args)]
pub struct DataArgs {
    /// The schema's file, or a folder from which each data file's FILE_SCHEMA picks
    #[arg(short, long, value_name = "PATH")]
    pub schema: PathBuf,

    #[command(flatten)]
    pub imports: SchemaArgs,

    #[command(flatten)]
    pub levels: Levels,

    /// How to show the findings
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,

    /// Show each finding in full, where repeats of one rule would be grouped
    #[arg(long)]
    pub all: bool,
}

impl DataArgs {
    /// Refuses to put both findings and data on standard output.
    pub fn keep_apart(&self, output: Option<&Path>) -> Result<(), Failure> {
        if output.is_none_or(is_standard) && self.format == Format::Json {
            return Err(
                "`--format json` puts findings on standard output, so the data needs `-o OUT`"
                    .into(),
            );
        }
        Ok(())
    }

    pub fn reporter(&self) -> Reporter {
        Reporter::new(self.format).with_levels(&self.levels).ungrouped(self.all)
    }
}

pub enum Loaded {
    /// With a word on the choice of schema, if there was doubt.
    Model(Box<Model>, Option<Finding>),
    /// The file is not Part 21, or is cut short.
    Unreadable(Box<Finding>),
    /// The schema has errors, which have been shown.
    FaultySchema,
}

/// Reads data files, compiling each schema once.
pub struct Reader<'a> {
    schemas: Schemas<'a>,
    /// Whether the last file that was read is JSON.
    pub was_json: bool,
}

impl<'a> Reader<'a> {
    pub fn new(args: &'a DataArgs, files: &[impl AsRef<Path>]) -> Result<Self, Failure> {
        let paths = files.iter().map(AsRef::as_ref).chain([args.schema.as_path()]);
        if paths.filter(|path| is_standard(path)).count() > 1 {
            return Err("`-` is given twice, but standard input can be read only once".into());
        }
        Ok(Self { schemas: Schemas::new(args)?, was_json: false })
    }

    /// The schema files that have been read so far.
    pub fn schema_files(&self) -> Vec<&Path> {
        self.schemas.files.iter().map(PathBuf::as_path).collect()
    }

    /// A model without instances, where there is no data file to pick the schema.
    pub fn empty(&mut self) -> Result<Loaded, Failure> {
        Ok(match self.schemas.pick(None, "the result")? {
            (Some(dictionary), doubt) => Loaded::Model(Box::new(Model::new(&dictionary)), doubt),
            (None, _) => Loaded::FaultySchema,
        })
    }

    pub fn read(&mut self, path: &Path) -> Result<Loaded, Failure> {
        let failed = |error| match error {
            ReadError::Syntax(finding) => Ok(Loaded::Unreadable(finding)),
            other => Err(format!("cannot read `{}`: {other}", name(path)).into()),
        };
        let mut input = match Input::open(path) {
            Ok(input) => input,
            Err(error) => return failed(error.into()),
        };
        let header = match self.schemas.needs_header().then(|| input.peek_header()).transpose() {
            Ok(header) => header,
            Err(error) => return failed(error),
        };
        let (dictionary, doubt) = self.schemas.pick(header.as_ref(), &name(path))?;
        let Some(dictionary) = dictionary else { return Ok(Loaded::FaultySchema) };
        let progress = Progress::start(format!("reading {}", name(path)), input.size);
        self.was_json = input.is_json;
        let read = if input.is_json { Model::read_json } else { Model::read };
        let model = read(&dictionary, progress.counting(input.into_reader()));
        model.map_or_else(failed, |model| Ok(Loaded::Model(Box::new(model), doubt)))
    }
}

/// What messages call a data file.
pub fn name(path: &Path) -> String {
    if is_standard(path) { crate::output::STDIN.into() } else { path.display().to_string() }
}

/// Leaves a finding an error only if it is about text whose meaning is not known.
pub fn graded(model: &Model, mut finding: Finding) -> Finding {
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

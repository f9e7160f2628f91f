//! What the commands on Part 21 data share: picking the schema, reading, and showing findings.

mod input;
pub mod progress;
mod schemas;

use std::path::{Path, PathBuf};

use clap::Args;
use express_runtime::{Finding, Model, ReadError};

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
}

impl<'a> Reader<'a> {
    pub fn new(args: &'a DataArgs, files: &[impl AsRef<Path>]) -> Result<Self, Failure> {
        let paths = files.iter().map(AsRef::as_ref).chain([args.schema.as_path()]);
        if paths.filter(|path| is_standard(path)).count() > 1 {
            return Err("`-` is given twice, but standard input can be read only once".into());
        }
        Ok(Self { schemas: Schemas::new(args)? })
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
        let model = Model::read(&dictionary, progress.counting(input.into_reader()));
        model.map_or_else(failed, |model| Ok(Loaded::Model(Box::new(model), doubt)))
    }
}

/// What messages call a data file.
pub fn name(path: &Path) -> String {
    if is_standard(path) { crate::output::STDIN.into() } else { path.display().to_string() }
}

//! `expressc validate`

use std::path::{Path, PathBuf};

use clap::Args;
use express_host::codes::rule::UNMATCHED_PATTERN;
use express_host::wording::counted;
use express_runtime::ValidationOptions;

use crate::data::progress::Progress;
use crate::data::{DataArgs, EngineArgs, Loaded, Reader};
use crate::report::{BaselineArgs, Format, Reporter, say, timings};
use crate::schema_args::UNUSABLE;
use crate::settings;
use crate::status::{Failure, Outcome};

/// Validate STEP and IFC (Part 21) files against a schema
#[derive(Args)]
#[command(
    mut_arg("format", Format::with_html),
    after_help = "\
Examples:
  expressc validate house.ifc --schema IFC4.exp
  expressc validate *.stp --schema schemas/ --baseline known.json --format sarif
  expressc validate house.ifczip --schema schemas/ --format html > report.html
  expressc validate part.stp --schema ap214.exp --skip global-rule --skip 'representation_item.*'"
)]
pub struct Validate {
    /// Part 21 or JSON files, archives of them, or `-` for standard input
    #[arg(required = true, value_name = "DATA")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    constraints: ConstraintArgs,

    #[command(flatten)]
    baseline: BaselineArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Constraints")]
struct ConstraintArgs {
    /// Check only these: a kind (structure, where-rule, unique-rule, inverse, global-rule), a
    /// declaration, or Declaration.Label; `*` stands for any text
    #[arg(long, value_name = "PATTERN", value_delimiter = ',')]
    only: Vec<String>,

    /// Leave these out, named as for --only
    #[arg(long, value_name = "PATTERN", value_delimiter = ',')]
    skip: Vec<String>,

    /// List the constraints that took longest in each file, on standard error
    #[arg(long)]
    timings: bool,

    #[command(flatten)]
    engine: EngineArgs,
}

impl ConstraintArgs {
    fn options(&self) -> ValidationOptions {
        let options = self.engine.options().timings(self.timings);
        let options = self.only.iter().fold(options, ValidationOptions::only);
        self.skip.iter().fold(options, ValidationOptions::skip)
    }
}

/// What a run has done so far.
#[derive(Default)]
struct Tally {
    files: usize,
    instances: usize,
    failures: usize,
    /// The patterns of the flags that have picked nothing yet. With several schemas in play, one
    /// needs to pick something in only one.
    unmatched: Option<Vec<String>>,
}

impl Validate {
    pub fn run(self) -> Outcome {
        let mut known = self.baseline.open("validate")?;
        if let Some(known) = &mut known {
            known.is_partial = !self.constraints.only.is_empty();
        }
        let (mut reporter, mut tally) =
            (self.data.reporter().with_baseline(known), Tally::default());
        let mut reader = Reader::new(&self.data, &self.files)?;
        reader.is_partial = true;
        for path in &self.files {
            reporter.cover(path);
        }
        for path in &self.files {
            match self.path(path, &mut reader, &mut reporter, &mut tally) {
                Err(failure) if self.files.len() == 1 && tally.files == 0 => return Err(failure),
                Err(failure) => tally.failed(&failure, &mut reporter)?,
                Ok(()) => {}
            }
        }
        refuse_unmatched(&tally.unmatched.unwrap_or_default())?;
        let (instances, files) =
            (counted(tally.instances, "instance"), counted(tally.files, "file"));
        let status = match tally.files {
            0 if reader.met_unusable_schema => reporter.conclude(UNUSABLE)?,
            _ => reporter.conclude(&format!("validated {instances} in {files}"))?,
        };
        match tally.failures {
            0 => Ok(status),
            some => Err(format!("{} could not be validated", counted(some, "file")).into()),
        }
    }

    fn path(
        &self,
        path: &Path,
        reader: &mut Reader<'_>,
        reporter: &mut Reporter,
        tally: &mut Tally,
    ) -> Result<(), Failure> {
        let inputs = reader.inputs(path, reporter)?;
        for input in &inputs {
            reporter.cover(Path::new(&input.name));
            match reader.read(input, reporter) {
                Ok(Some(loaded)) => {
                    self.validate(loaded, self.files.len() * inputs.len() == 1, reporter, tally)?
                }
                Ok(None) => tally.files += usize::from(!reader.met_unusable_schema),
                Err(failure) if inputs.len() == 1 => return Err(failure),
                Err(failure) => tally.failed(&failure, reporter)?,
            }
        }
        Ok(())
    }

    fn validate(
        &self,
        loaded: Loaded,
        is_alone: bool,
        reporter: &mut Reporter,
        tally: &mut Tally,
    ) -> Result<(), Failure> {
        let mut options = self.constraints.options();
        let here: Vec<String> =
            options.unmatched(loaded.model.dictionary()).into_iter().map(Into::into).collect();
        if is_alone {
            refuse_unmatched(&here)?;
        }
        tally.unmatched.get_or_insert_with(|| here.clone()).retain(|one| here.contains(one));
        // The settings serve all of a project's schemas, so their patterns need not pick anything.
        if self.constraints.only.is_empty() {
            options = settings::current().skip.iter().fold(options, ValidationOptions::skip);
        }
        let progress = Progress::start(format!("validating {}", loaded.name), None);
        let report = loaded.model.validate_with(&options);
        drop(progress);
        let timings =
            self.constraints.timings.then(|| timings::table(&loaded.name, report.timings()));
        let findings = report.into_iter().filter(|finding| finding.code != UNMATCHED_PATTERN);
        loaded.report(findings, reporter)?;
        if let Some(table) = timings {
            say(&table)?;
        }
        tally.files += 1;
        tally.instances += loaded.model.len();
        Ok(())
    }
}

impl Tally {
    /// The other files still get their verdicts.
    fn failed(&mut self, failure: &Failure, reporter: &mut Reporter) -> Result<(), Failure> {
        self.failures += 1;
        reporter.failed(failure)
    }
}

fn refuse_unmatched(patterns: &[String]) -> Result<(), Failure> {
    let Some(pattern) = patterns.first() else { return Ok(()) };
    Err(format!(
        "`{pattern}` picks no constraint of the schema; give a declaration, `Declaration.Label`, \
         or one of structure, where-rule, unique-rule, inverse and global-rule"
    )
    .into())
}

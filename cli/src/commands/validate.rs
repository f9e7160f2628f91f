//! `expressc validate`

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clap::Args;
use express_host::codes::rule::UNMATCHED_PATTERN;
use express_host::wording::counted;
use express_project::FileName;
use express_runtime::ValidationOptions;

use crate::data::progress::Progress;
use crate::data::{self, DataArgs, EngineArgs, Loaded, Reader};
use crate::report::{BaselineArgs, Format, Omission, Patterns, Reporter, SchemaUsed, say, timings};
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

    /// Give each file's schema and result also for a single file, and as a note in JSON
    #[arg(long)]
    summary: bool,

    /// Make the known faults of a published schema notes, and not errors [default: `errata` in expressc.toml]
    #[arg(long, overrides_with = "no_errata")]
    errata: bool,

    /// Leave them errors, whatever the settings say
    #[arg(long)]
    no_errata: bool,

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
    /// As the flags alone have them.
    fn options(&self) -> ValidationOptions {
        let options = self.engine.options().timings(self.timings);
        let options = self.only.iter().fold(options, ValidationOptions::only);
        self.skip.iter().fold(options, ValidationOptions::skip)
    }

    /// The `skip` of the settings, which `--only` sets aside.
    fn usual_skips(&self) -> &'static [String] {
        if self.only.is_empty() { &settings::current().skip } else { &[] }
    }

    fn sources(&self) -> [Patterns; 3] {
        let file = settings::current().file.as_deref().unwrap_or(Path::new(""));
        [
            Patterns { source: "--only".into(), patterns: self.only.clone() },
            Patterns { source: "--skip".into(), patterns: self.skip.clone() },
            Patterns {
                source: format!("`{}`, which skips", file.display()),
                patterns: self.usual_skips().to_vec(),
            },
        ]
    }
}

impl Validate {
    pub fn run(self) -> Outcome {
        let known = self.baseline.open("validate")?;
        let reporter = self.data.reporter().with_baseline(known).listing_files(self.summary);
        let excuses_errata = self.errata || settings::current().errata && !self.no_errata;
        let reporter = reporter.excusing_errata(excuses_errata);
        let mut reader = Reader::new(&self.data, &self.files)?;
        reader.is_partial = true;
        let run = Run {
            command: &self,
            reader,
            reporter,
            files: 0,
            instances: 0,
            failures: 0,
            unmatched: None,
            omissions: HashMap::new(),
        };
        run.all_files()
    }
}

struct Run<'a> {
    command: &'a Validate,
    reader: Reader<'a>,
    reporter: Reporter,
    files: usize,
    instances: usize,
    failures: usize,
    /// The patterns of the flags that have picked nothing yet. With several schemas in play, one
    /// needs to pick something in only one.
    unmatched: Option<Vec<String>>,
    /// By the file and the name of a schema, what is left out of it.
    omissions: HashMap<(PathBuf, String), Option<Omission>>,
}

impl Run<'_> {
    fn all_files(mut self) -> Outcome {
        let paths = &self.command.files;
        for path in paths {
            self.reporter.cover(&data::name(path));
        }
        for path in paths {
            match self.path(path) {
                Err(failure) if paths.len() == 1 && self.files == 0 => return Err(failure),
                Err(failure) => self.failed(&data::name(path), &failure)?,
                Ok(()) => {}
            }
        }
        refuse_unmatched(&self.unmatched.unwrap_or_default())?;
        let (instances, files) = (counted(self.instances, "instance"), counted(self.files, "file"));
        let status = match self.files {
            0 if self.reader.met_unusable_schema => self.reporter.conclude(UNUSABLE)?,
            _ => self.reporter.conclude(&format!("validated {instances} in {files}"))?,
        };
        match self.failures {
            0 => Ok(status),
            some => Err(format!("{} could not be validated", counted(some, "file")).into()),
        }
    }

    fn path(&mut self, path: &Path) -> Result<(), Failure> {
        let inputs = self.reader.inputs(path, &mut self.reporter)?;
        if inputs.is_empty() {
            self.reporter.not_validated(&data::name(path));
        }
        for input in &inputs {
            self.reporter.cover(&input.name);
            match self.reader.read(input, &mut self.reporter) {
                Ok(Some(loaded)) => {
                    self.validate(&loaded, self.command.files.len() * inputs.len() == 1)?;
                }
                Ok(None) => {
                    self.files += usize::from(!self.reader.met_unusable_schema);
                    self.reporter.not_validated(&input.name);
                }
                Err(failure) if inputs.len() == 1 => return Err(failure),
                Err(failure) => self.failed(&input.name, &failure)?,
            }
        }
        Ok(())
    }

    fn validate(&mut self, loaded: &Loaded, is_alone: bool) -> Result<(), Failure> {
        let (constraints, dictionary) = (&self.command.constraints, loaded.model.dictionary());
        let options = constraints.options();
        let here: Vec<String> = options.unmatched(dictionary).into_iter().map(Into::into).collect();
        if is_alone {
            refuse_unmatched(&here)?;
        }
        self.unmatched.get_or_insert_with(|| here.clone()).retain(|one| here.contains(one));
        // The settings serve all of a project's schemas, so their patterns need not pick anything.
        let options = constraints.usual_skips().iter().fold(options, ValidationOptions::skip);

        let progress = Progress::start(format!("validating {}", loaded.name), None);
        let report = loaded.model.validate_with(&options);
        drop(progress);
        let timings = constraints.timings.then(|| timings::table(&loaded.name, report.timings()));

        let schema =
            SchemaUsed { name: dictionary.name().into(), file: loaded.schema().file.clone() };
        let omission = self.omissions.entry((schema.file.clone(), schema.name.clone()));
        let omission = omission.or_insert_with(|| {
            Omission::new(&schema.name, &options.left_out(dictionary), &constraints.sources())
        });
        let findings = report.into_iter().filter(|finding| finding.code != UNMATCHED_PATTERN);
        let findings = loaded.with_choices(findings);
        self.reporter.validated(&loaded.data(), schema, omission.as_ref(), findings)?;
        if let Some(table) = timings {
            say(&table)?;
        }
        self.files += 1;
        self.instances += loaded.model.len();
        Ok(())
    }

    /// The other files still get their verdicts.
    fn failed(&mut self, file: &FileName, failure: &Failure) -> Result<(), Failure> {
        self.failures += 1;
        self.reporter.not_validated(file);
        self.reporter.failed(failure)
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

//! `expressc validate`

use std::path::PathBuf;

use clap::Args;
use express_host::codes::rule::UNMATCHED_PATTERN;
use express_host::wording::counted;
use express_runtime::ValidationOptions;

use crate::data::progress::Progress;
use crate::data::{self, DataArgs, Loaded, Reader};
use crate::report::say;
use crate::status::{Failure, Outcome, Status};

/// Validate STEP and IFC (Part 21) files against a schema
#[derive(Args)]
#[command(after_help = "\
Examples:
  expressc validate house.ifc --schema IFC4.exp
  expressc validate *.stp --schema schemas/ --format json
  expressc validate part.stp --schema ap214.exp --skip global-rule --skip 'representation_item.*'")]
pub struct Validate {
    /// Part 21 or JSON files, or `-` for standard input
    #[arg(required = true, value_name = "DATA")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    constraints: ConstraintArgs,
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

    /// The steps that one evaluation of a rule may take [default: 10 million, and more for a large file]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    /// How deep calls may nest in a rule [default: 100000]
    #[arg(long, value_name = "N")]
    max_depth: Option<u64>,

    /// The elements that a value computed by a rule may hold [default: 2 million, and more for a large file]
    #[arg(long, value_name = "N")]
    max_size: Option<u64>,

    /// Run the rule engine with no optimisation, to check it. This can take far longer
    #[arg(long)]
    plain: bool,
}

impl ConstraintArgs {
    fn options(&self) -> ValidationOptions {
        let options = ValidationOptions::new().plain(self.plain);
        let options = self.only.iter().fold(options, ValidationOptions::only);
        let options = self.skip.iter().fold(options, ValidationOptions::skip);
        let options = self.max_steps.into_iter().fold(options, ValidationOptions::max_steps);
        let options = self.max_depth.into_iter().fold(options, ValidationOptions::max_depth);
        self.max_size.into_iter().fold(options, ValidationOptions::max_size)
    }
}

impl Validate {
    pub fn run(self) -> Outcome {
        let mut reader = Reader::new(&self.data, &self.files)?;
        let mut reporter = self.data.reporter();
        let (mut files, mut instances, mut failures) = (0, 0, 0);
        let mut faulty_schema = false;
        let options = self.constraints.options();
        // With several schemas in play, a pattern needs to pick something in only one.
        let mut unmatched: Option<Vec<&str>> = None;
        for path in &self.files {
            let name = data::name(path);
            match reader.read(path) {
                Ok(Loaded::Model(model, doubt)) => {
                    let here = options.unmatched(model.dictionary());
                    unmatched.get_or_insert_with(|| here.clone()).retain(|one| here.contains(one));
                    if self.files.len() == 1 {
                        refuse_unmatched(&here)?;
                    }
                    let progress = Progress::start(format!("validating {name}"), None);
                    let report = model.validate_with(&options);
                    drop(progress);
                    let findings = report.into_iter().filter(|f| f.code != UNMATCHED_PATTERN);
                    reporter.findings(
                        &name,
                        Some(&model),
                        doubt.into_iter().chain(findings).collect(),
                    )?;
                    instances += model.len();
                }
                Ok(Loaded::Unreadable(finding)) => {
                    reporter.findings(&name, None, vec![*finding])?
                }
                Ok(Loaded::FaultySchema) => {
                    faulty_schema = true;
                    continue;
                }
                Err(failure) if self.files.len() == 1 => return Err(failure),
                // The other files still get their verdicts.
                Err(failure) => {
                    say(&format!("error: {failure}\n\n"))?;
                    failures += 1;
                    continue;
                }
            }
            files += 1;
        }
        refuse_unmatched(&unmatched.unwrap_or_default())?;
        let done =
            format!("validated {} in {}", counted(instances, "instance"), counted(files, "file"));
        let status = if files > 0 { reporter.conclude(&done)? } else { Status::Faulty };
        if failures > 0 {
            return Err(format!("{} could not be validated", counted(failures, "file")).into());
        }
        Ok(if faulty_schema { Status::Faulty } else { status })
    }
}

fn refuse_unmatched(patterns: &[&str]) -> Result<(), Failure> {
    let Some(pattern) = patterns.first() else { return Ok(()) };
    Err(format!(
        "`{pattern}` picks no constraint of the schema; give a declaration, `Declaration.Label`, \
         or one of structure, where-rule, unique-rule, inverse and global-rule"
    )
    .into())
}

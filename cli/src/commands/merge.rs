//! `expressc merge`

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;
use express_host::codes::data::MERGE_CONFLICT;
use express_host::codes::rule::{GLOBAL_RULE, NOT_EVALUATED, UNIQUE_RULE};
use express_runtime::{Finding, Model, Severity, ValidationOptions};

use crate::data::DataArgs;
use crate::data::copy::{self, Copying, Picked};
use crate::status::{Failure, Outcome};

/// Write all instances of several STEP or IFC files as one file
#[derive(Args)]
#[command(after_help = "\
The result has the first file's header and schema. An instance keeps its name unless an earlier file
has taken it. Nothing is joined: two IFC files give two projects. A global or UNIQUE rule that
this breaks gets a warning.

Example:
  expressc merge frame.stp wheels.stp --schema ap214.exp -o cart.stp")]
pub struct Merge {
    /// Part 21 or JSON files, or `-` for standard input
    #[arg(required = true, value_name = "DATA")]
    files: Vec<PathBuf>,

    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    #[command(flatten)]
    data: DataArgs,
}

impl Merge {
    pub fn run(self) -> Outcome {
        copy::run(&self.data, &self.files, &self.output, &self)
    }
}

impl Copying for Merge {
    fn pick(&self, model: &Model) -> Result<Picked, Failure> {
        Ok(Picked { roots: model.instances().map(|it| it.id()).collect(), notes: Vec::new() })
    }

    /// No instance changes, so only a rule on a whole population can newly fail.
    fn review(&self, inputs: &[Model], result: &Model) -> Vec<Finding> {
        if inputs.len() < 2 {
            return Vec::new();
        }
        let on_populations = ValidationOptions::new().only(GLOBAL_RULE).only(UNIQUE_RULE);
        let broken = by_rule(result, &on_populations);
        if broken.is_empty() {
            return Vec::new();
        }
        let only_those = broken.keys().fold(ValidationOptions::new(), ValidationOptions::only);
        let before: Vec<_> = inputs.iter().map(|input| by_rule(input, &only_those)).collect();
        let mut warnings = Vec::new();
        for (rule, findings) in broken {
            let known: usize = before.iter().filter_map(|it| it.get(&rule)).map(Vec::len).sum();
            if findings.len() > known {
                warnings.extend(findings.into_iter().map(conflict));
            }
        }
        warnings
    }
}

/// The findings on each constraint that is broken, or that gets no verdict.
fn by_rule(model: &Model, options: &ValidationOptions) -> BTreeMap<String, Vec<Finding>> {
    let mut by_rule: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for finding in model.validate_with(options) {
        if let Some(rule) = &finding.constraint
            && [GLOBAL_RULE, UNIQUE_RULE, NOT_EVALUATED].contains(&finding.code)
        {
            by_rule.entry(rule.clone()).or_default().push(finding);
        }
    }
    by_rule
}

fn conflict(mut finding: Finding) -> Finding {
    finding.message = format!("after merging, {}", finding.message);
    finding.severity = Severity::Warning;
    if finding.code != NOT_EVALUATED {
        finding.code = MERGE_CONFLICT;
    }
    finding
}

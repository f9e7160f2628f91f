//! `expressc mapping`

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use express_host::wording::counted;
use express_parser::Library;

use crate::report::{BaselineArgs, Format, LevelArgs, Reporter};
use crate::schema_args::{self, EncodingArgs, SchemaArgs, UNUSABLE};
use crate::status::{Failure, Outcome};

/// Work with the mapping from a module's ARM to its MIM
#[derive(Args)]
pub struct Mapping {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    Check(Check),
}

/// Check a mapping specification against its ARM and its MIM
#[derive(Args)]
#[command(
    mut_arg("format", Format::with_sarif),
    mut_arg("allow", LevelArgs::beside_schema),
    after_help = "\
Example:
  expressc mapping check activity/module.xml --arm activity/arm.exp --mim activity/mim.exp -I smrl"
)]
struct Check {
    /// Clause 5.1 saved as text, a STEPmod module.xml, or `-` for standard input
    #[arg(value_name = "FILE")]
    file: PathBuf,

    /// The module's ARM schema
    #[arg(long, value_name = "FILE")]
    arm: PathBuf,

    /// The module's MIM schema
    #[arg(long, value_name = "FILE")]
    mim: PathBuf,

    /// Search this folder, and all below it, for imported schemas
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    import_folders: Vec<PathBuf>,

    /// The root schema, where a file holds several; give it twice to choose in both files
    #[arg(long, value_name = "NAME")]
    root: Vec<String>,

    #[command(flatten)]
    text: EncodingArgs,

    #[command(flatten)]
    levels: LevelArgs,

    /// How to show the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    baseline: BaselineArgs,
}

impl Mapping {
    pub fn run(self) -> Outcome {
        match self.action {
            Action::Check(check) => check.run(),
        }
    }
}

impl Check {
    fn run(self) -> Outcome {
        let known = self.baseline.open("mapping check")?;
        let mut reporter =
            Reporter::new(self.format).with_levels(&self.levels).with_baseline(known);
        let source = schema_args::read_source(&self.file, self.text.of_input())?;
        reporter.cover(source.path());
        let mapping = express_mapping::Mapping::parse(source);
        let (arm, arm_args) = self.load(&self.arm, self.root.iter())?;
        let (mim, mim_args) = self.load(&self.mim, self.root.iter().rev())?;
        let is_used = |name: &&String| {
            [&arm_args, &mim_args].iter().any(|args| args.root.as_ref() == Some(name))
        };
        if let Some(name) = self.root.iter().find(|name| !is_used(name)) {
            return Err(format!("`--root {name}` chooses neither the ARM nor the MIM").into());
        }
        let ((arm, mut faults), (mim, more)) =
            (arm_args.root_and_faults(&arm)?, mim_args.root_and_faults(&mim)?);
        faults.extend(more);
        let (Some(arm), Some(mim)) = (arm, mim) else {
            reporter.unusable_schema(faults)?;
            return reporter.conclude(UNUSABLE);
        };
        reporter.diagnostics(faults)?;
        let done = format!(
            "checked {} with {}",
            counted(mapping.clause_count(), "clause"),
            counted(mapping.path_count(), "reference path")
        );
        reporter.conclude_with(mapping.check(&arm, &mim), &done)
    }

    /// Loads a schema, and takes as its root the first of `roots` that the file declares.
    fn load<'a>(
        &self,
        file: &Path,
        mut roots: impl Iterator<Item = &'a String>,
    ) -> Result<(Library, SchemaArgs), Failure> {
        let mut args =
            SchemaArgs { import_folders: self.import_folders.clone(), root: None, text: self.text };
        let library = args.load_beside_input(file)?;
        args.root = roots.find(|name| library.choose_root(Some(name)).is_ok()).cloned();
        Ok((library, args))
    }
}

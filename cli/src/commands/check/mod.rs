//! `expressc check`

mod fix;

use std::path::PathBuf;

use clap::Args;
use express_host::wording::counted;
use express_project::baseline::Outline;

use crate::report::{BaselineArgs, Format, LevelArgs, Reporter};
use crate::schema_args::{self, SchemaArgs};
use crate::status::Outcome;

/// Check schemas: syntax, imports, names and types
#[derive(Args)]
#[command(
    mut_arg("format", Format::with_sarif),
    after_help = "\
With --root, that schema is taken as final: selects that it leaves empty, and abstract entities
that it leaves without subtypes, get a warning.

Example:
  expressc check modules/task_element/arm.exp -I modules --deny warnings"
)]
pub struct Check {
    /// Files, folders to search for .exp files, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    schema: SchemaArgs,

    /// Also warn of what the standard forbids and published schemas do anyway
    #[arg(long)]
    strict: bool,

    /// First apply the repairs that are certain, in place
    #[arg(long)]
    fix: bool,

    #[command(flatten)]
    levels: LevelArgs,

    /// How to show the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    baseline: BaselineArgs,
}

impl Check {
    pub fn run(self) -> Outcome {
        let known = self.baseline.open("check")?;
        let mut reporter =
            Reporter::new(self.format).with_levels(&self.levels).with_baseline(known);
        let mut repaired = String::new();
        if self.fix {
            let (repairs, files) =
                fix::run(&mut self.schema.loader()?, &self.paths, &self.levels.levels())?;
            repaired =
                format!("made {} in {}, and ", counted(repairs, "repair"), counted(files, "file"));
        }
        let mut loader = self.schema.loader()?;
        let library = schema_args::load(
            loader.strict(self.strict),
            &self.paths,
            self.schema.text.of_input(),
        )?;
        for file in library.files().filter(|&file| library.is_requested(file)) {
            reporter.cover(&library[file].path().into());
        }
        let mut diagnostics = library.diagnostics().to_vec();
        match self.schema.root.as_deref().map(|name| library.choose_root(Some(name))) {
            Some(Ok(root)) => diagnostics.extend(root.warnings()),
            Some(Err(error)) if !library.has_unread_text() => {
                return Err(error.into());
            }
            _ => {}
        }
        let done = format!(
            "{repaired}checked {} in {}",
            counted(library.schemas().len(), "schema"),
            counted(library.files().len(), "file")
        );
        reporter.diagnostics_in(&|| Outline::of(&library), diagnostics)?;
        let outcome = reporter.conclude(&done);
        // The process is about to end, and freeing a large library takes a fifth of the run.
        std::mem::forget((loader, library));
        outcome
    }
}

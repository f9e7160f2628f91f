//! `expressc template check`

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::Args;
use express_host::wording::counted;
use express_template::Templates;

use crate::data;
use crate::output::is_standard;
use crate::report::{Format, Levels, Reporter};
use crate::schema_args::{self, SchemaArgs};
use crate::status::{Failure, Outcome, Status};

/// Check template pages against a schema
#[derive(Args)]
#[command(after_help = "\
A template that a page calls is looked for among the pages given, then beside them, then below
--templates, and last among the built-in ones.

Example:
  expressc template check templates/ --schema ap239_arm.exp")]
pub struct Check {
    /// Pages, folders to search for them, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The schema that the templates fill
    #[arg(short, long, value_name = "FILE")]
    schema: PathBuf,

    /// Search this folder, and all below it, for the templates that the pages call
    #[arg(short, long, value_name = "DIR")]
    templates: Vec<PathBuf>,

    #[command(flatten)]
    imports: SchemaArgs,

    #[command(flatten)]
    levels: Levels,

    /// How to show the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Check {
    pub fn run(self) -> Outcome {
        let templates = self.templates()?;
        let Some(dictionary) =
            data::compile(&self.schema, &self.imports, self.format, &mut Vec::new())?
        else {
            return Ok(Status::Faulty);
        };
        let done = format!("checked {}", counted(templates.added(), "template"));
        Reporter::new(self.format)
            .with_levels(&self.levels)
            .conclude_with(templates.check(&dictionary), &done)
    }

    fn templates(&self) -> Result<Templates, Failure> {
        let (mut templates, mut beside) = (Templates::new(), BTreeSet::new());
        for path in &self.paths {
            if is_standard(path) {
                templates.add(schema_args::read_source(path)?);
            } else {
                templates.add_path(path)?;
                beside.extend(path.parent().filter(|_| path.is_file()));
            }
        }
        if templates.added() == 0 {
            return Err(
                "found no template: a page is a .txt file with a line `Template: NAME`".into()
            );
        }
        for folder in beside {
            // Nobody asked for these files, so one that cannot be read is no reason to stop.
            let _ = templates.import_folder(folder, false);
        }
        for folder in &self.templates {
            templates.import_folder(folder, true)?;
        }
        Ok(templates)
    }
}

//! `expressc template check`

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::Args;
use express_host::wording::counted;
use express_template::Templates;

use crate::data::Compiled;
use crate::output::is_standard;
use crate::report::{Format, LevelArgs, Reporter};
use crate::schema_args::{self, SchemaArgs, UNUSABLE};
use crate::status::{Failure, Outcome};

/// Check template pages against a schema
#[derive(Args)]
#[command(
    mut_arg("allow", LevelArgs::beside_schema),
    after_help = "\
A template that a page calls is looked for among the pages given, then beside them, then below
--templates, and last among the built-in ones.

Example:
  expressc template check templates/ --schema ap239_arm.exp"
)]
pub struct Check {
    /// Pages, folders to search for them, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The schema that the templates fill
    #[arg(short, long, value_name = "FILE")]
    schema: PathBuf,

    /// List the faults of a schema that can be used all the same
    #[arg(long)]
    schema_faults: bool,

    /// Search this folder, and all below it, for the templates that the pages call
    #[arg(short, long, value_name = "DIR")]
    templates: Vec<PathBuf>,

    #[command(flatten)]
    imports: SchemaArgs,

    #[command(flatten)]
    levels: LevelArgs,

    /// How to show the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Check {
    pub fn run(self) -> Outcome {
        let templates = self.templates()?;
        let mut reporter = Reporter::new(self.format).with_levels(&self.levels);
        let schema = Compiled::new(&self.schema, &self.imports)?;
        schema.show_faults(&mut reporter, self.schema_faults)?;
        let Some((dictionary, _)) = &schema.usable else { return reporter.conclude(UNUSABLE) };
        let done = format!("checked {}", counted(templates.added(), "template"));
        reporter.conclude_with(templates.check(dictionary), &done)
    }

    fn templates(&self) -> Result<Templates, Failure> {
        let (mut templates, mut beside) = (Templates::new(), BTreeSet::new());
        let decoding = self.imports.text.of_input();
        templates.decoding(decoding);
        for path in &self.paths {
            if is_standard(path) {
                templates.add(schema_args::read_source(path, decoding)?);
            } else {
                templates.add_path(path)?;
                beside.extend(path.parent().filter(|_| path.is_file()));
            }
        }
        if templates.added() == 0 {
            return Err(
                "found no template: a page is a .txt or .html file with a line `Template: NAME`"
                    .into(),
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

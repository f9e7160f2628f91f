//! `expressc convert`

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::rc::Rc;

use clap::{Args, ValueEnum};
use express_host::codes::data::ENCODING;
use express_host::wording::counted;
use express_runtime::Severity;

use crate::data::progress::Progress;
use crate::data::{DataArgs, Destination, Language, MigrationArgs, Reader, structure_faults};
use crate::schema_args::UNUSABLE;
use crate::status::Outcome;

/// Rewrite a STEP or IFC (Part 21) file, turn it into JSON and back, or move it to a new schema
#[derive(Args)]
#[command(after_help = "\
A record that cannot be understood is an error, and is still written as it came. Other faults in the
data are warnings here; rules are not evaluated. A file that is cut short, or does not fit its
encoding, gives no output. An OUT that ends in .ifczip, .zip, .stpZ or .gz is packed. Comments are
not kept.

Examples:
  expressc convert house.ifc --schema IFC4.exp --to json -o house.json
  expressc convert tools.stp --schema v1.exp --to-schema v2.exp --rename tool.maker=producer")]
pub struct Convert {
    /// A Part 21 or JSON file, or `-` for standard input
    #[arg(value_name = "DATA")]
    file: PathBuf,

    /// What to write [default with --to-schema: step]
    #[arg(long, value_enum, required_unless_present = "to_schema")]
    to: Option<Target>,

    /// Write to this file instead of standard output; with `--to step` it may be DATA itself
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Write even if the new schema has no place for a value, or if DATA is replaced and loses comments
    #[arg(long)]
    lossy: bool,

    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    migration: MigrationArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// Part 21, one record a line
    Step,
    /// One JSON document, with attribute names
    Json,
}

impl Convert {
    pub fn run(self) -> Outcome {
        self.data.keep_apart(self.output.as_deref())?;
        let (mut reader, mut reporter) =
            (Reader::new(&self.data, &[&self.file])?, self.data.reporter());
        let new_schema = self.migration.schema(&self.data)?.map(Rc::new);
        let Some(mut loaded) = reader.read_one(&self.file, &mut reporter)? else {
            return reporter.conclude(reader.nothing_done());
        };
        let mut schemas = reader.schema_files();
        if let Some(schema) = new_schema {
            schema.show_faults(&mut reporter, self.data.schema_faults)?;
            let Some(migrated) = self.migration.migrate(&loaded, &schema)? else {
                return reporter.conclude(UNUSABLE);
            };
            let mut losses = migrated.losses;
            let is_refused = !losses.is_empty() && !self.lossy;
            for loss in &mut losses {
                loss.severity = if self.lossy { Severity::Warning } else { Severity::Error };
            }
            loaded.report(losses, &mut reporter)?;
            if is_refused {
                return reporter.conclude("nothing was written; see --rename and --lossy");
            }
            schemas.extend(schema.files());
            loaded = loaded.migrated(migrated.model, schema);
        }
        let model = &loaded.model;
        let language = match self.to.unwrap_or(Target::Step) {
            Target::Step => Language::part21(model.dictionary().name()),
            Target::Json => Language::Json,
        };
        let path = self.output.as_deref();
        let destination = Destination::rewriting(path, &schemas, language, &loaded, self.lossy)?;
        let shares_terminal = destination.is_standard() && io::stdout().is_terminal();
        let progress = (!shares_terminal)
            .then(|| Progress::start(format!("converting {}", loaded.name), None));
        let mut findings: Vec<_> = structure_faults(model).collect();
        let is_garbled =
            findings.iter().any(|it| it.code == ENCODING && it.severity == Severity::Error);
        if !is_garbled {
            findings.extend(destination.warnings(model));
            destination.write(model)?;
        }
        drop(progress);
        loaded.report(findings, &mut reporter)?;
        match is_garbled {
            true => reporter.conclude(reader.nothing_done()),
            false => reporter.conclude(&format!("converted {}", counted(model.len(), "instance"))),
        }
    }
}

//! `expressc sample`

use std::path::{Path, PathBuf};

use clap::Args;
use express_host::codes::rule::NOT_EVALUATED;
use express_host::wording::counted;
use express_runtime::Model;
use express_sample::Options;

use crate::data::progress::Progress;
use crate::data::{Compiled, Destination, Language};
use crate::report::{Format, LevelArgs, Reporter};
use crate::schema_args::{SchemaArgs, UNUSABLE};
use crate::status::{Outcome, Status};

/// Make a small STEP or IFC (Part 21) file that meets a schema's constraints
#[derive(Args)]
#[command(after_help = "\
Rules that the search cannot meet, and entities that cannot exist, are reported. The status is then 1,
and the file is still written.

Example:
  expressc sample IFC4.exp --entity IfcWall --seed 3 -o wall.ifc")]
pub struct Sample {
    /// The schema, or `-` for standard input
    file: PathBuf,

    /// Make only this entity and what it needs; may be repeated [default: all that can exist]
    #[arg(long, value_name = "NAME")]
    entity: Vec<String>,

    /// Another number gives another sample
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    schema: SchemaArgs,

    #[command(flatten)]
    levels: LevelArgs,

    /// How to show the findings; `json` needs --output
    #[arg(long, value_enum, default_value_t, requires_if("json", "output"))]
    format: Format,
}

impl Sample {
    pub fn run(self) -> Outcome {
        let mut reporter = Reporter::new(self.format).with_levels(&self.levels);
        let schema = Compiled::new(&self.file, &self.schema)?;
        schema.show_faults(&mut reporter, false)?;
        let Some((dictionary, _)) = &schema.usable else {
            return reporter.conclude(UNUSABLE);
        };
        let language = Language::part21(dictionary.name());
        let destination = Destination::new(self.output.as_deref(), &schema.files(), language)?;
        let options = self
            .entity
            .iter()
            .fold(Options::new().seed(self.seed), |options, name| options.entity(name));
        let progress = Progress::start(format!("sampling {}", dictionary.name()), None);
        let sample = express_sample::sample(dictionary, &options);
        drop(progress);
        let sample = sample?;
        let name = if destination.is_standard() {
            Path::new("the sample").into()
        } else {
            destination.name()
        };
        let mut text = Vec::new();
        sample.model.write(&mut text)?;
        destination.write(&sample.model)?;

        // Findings on the text have its lines.
        let written = Model::read(dictionary, &text[..])?;
        let mut findings = sample.impossible.clone();
        findings.extend(sample.report.iter().cloned().map(|mut finding| {
            let instance = finding.instance.and_then(|name| written.by_name(name));
            finding.line = instance.and_then(|it| it.line());
            finding
        }));
        // A rule that could not be evaluated is not known to be met.
        let is_unchecked =
            !sample.report.is_complete() && self.levels.levels().named(NOT_EVALUATED) != Some(None);
        reporter.findings(&schema.data(name, &sample.model), findings)?;
        let (entities, met) = (sample.entities.len(), sample.entities.len() - sample.unmet.len());
        let done = format!(
            "made {} for {entities} of the schema's entities, of which {met} meet all their WHERE rules",
            counted(sample.model.len(), "instance")
        );
        let status = reporter.conclude(&done)?;
        Ok(if is_unchecked { Status::Faulty } else { status })
    }
}

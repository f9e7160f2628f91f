//! `expressc inspect`

mod json;
mod text;

use std::path::PathBuf;

use clap::Args;
use express_parser::model::{Declaration, Name, Place};
use express_parser::{Library, Root, Span};

use crate::output::Output;
use crate::report::Format;
use crate::schema_args::SchemaArgs;
use crate::status::{Outcome, Status};

/// Print the resolved schema: imports pulled in, attributes inherited, selects extended
#[derive(Args)]
#[command(
    after_help = "Example:\n  expressc inspect schemas/task_element_arm.exp --only Task_step"
)]
pub struct Inspect {
    /// The schema, or `-` for standard input
    file: PathBuf,

    #[command(flatten)]
    schema: SchemaArgs,

    /// Print only this declaration; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,

    /// How to print it
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Inspect {
    pub fn run(self) -> Outcome {
        let library = self.schema.load(&self.file)?;
        let Some(root) = self.schema.root_beside_output(&library, self.format)? else {
            return Ok(Status::Faulty);
        };
        let all: Vec<_> = root
            .declarations()
            .iter()
            .copied()
            .filter(|&each| library[each].scope.algorithm.is_none())
            .collect();
        let chosen = self.only.iter().map(|name| {
            root.find(name).ok_or_else(|| {
                let close =
                    express_parser::closest(name, all.iter().map(|&each| root.name(each).as_str()));
                let hint =
                    close.map(|close| format!("; did you mean `{close}`?")).unwrap_or_default();
                format!("`{}` has no `{name}`{hint}", library[root.schema()].name)
            })
        });
        let chosen = chosen.collect::<Result<Vec<_>, _>>()?;
        let shown = if chosen.is_empty() { &all } else { &chosen };
        Output::STANDARD.write_with(&mut |out| match self.format {
            Format::Json => writeln!(out, "{:#}", json::document(&root, shown)),
            _ => text::write(out, &root, shown),
        })?;
        Ok(Status::Clean)
    }
}

/// The text at `span` of the file that holds `name`, with its white space folded.
fn excerpt(library: &Library, name: &Name, span: Span) -> String {
    let lines = library
        .text(Place { span, ..name.place() })
        .split(['\n', '\r'])
        .map(str::trim)
        .filter(|line| !line.is_empty());
    let lines: Vec<_> = lines.collect();
    // A tail remark would swallow the lines that were joined to it.
    lines.join(if lines.iter().any(|line| line.contains("--")) { "\n" } else { " " })
}

fn names<'a>(
    root: &Root<'a>,
    declarations: impl IntoIterator<Item = impl Into<Declaration>>,
) -> Vec<&'a str> {
    declarations.into_iter().map(|declaration| root.name(declaration).as_str()).collect()
}

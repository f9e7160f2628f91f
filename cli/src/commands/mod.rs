//! One module for each subcommand.

mod check;
mod completions;
mod convert;
mod diagram;
mod diff;
mod doc;
mod explain;
mod extract;
mod fmt;
mod generate;
mod inspect;
mod longform;
mod lsp;
mod mapping;
mod merge;
mod template;
mod validate;

use clap::Subcommand;

use crate::status::Outcome;

#[derive(Subcommand)]
pub enum Command {
    Check(check::Check),
    Generate(generate::Generate),
    Inspect(inspect::Inspect),
    Validate(validate::Validate),
    Convert(convert::Convert),
    Extract(extract::Extract),
    Merge(merge::Merge),
    Mapping(mapping::Mapping),
    Template(template::Template),
    Fmt(fmt::Fmt),
    Longform(longform::Longform),
    Diff(diff::Diff),
    Doc(doc::Doc),
    Diagram(diagram::Diagram),
    Explain(explain::Explain),
    Lsp(lsp::Lsp),
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Check(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Inspect(command) => command.run(),
            Self::Validate(command) => command.run(),
            Self::Convert(command) => command.run(),
            Self::Extract(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Mapping(command) => command.run(),
            Self::Template(command) => command.run(),
            Self::Fmt(command) => command.run(),
            Self::Longform(command) => command.run(),
            Self::Diff(command) => command.run(),
            Self::Doc(command) => command.run(),
            Self::Diagram(command) => command.run(),
            Self::Explain(command) => command.run(),
            Self::Lsp(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}

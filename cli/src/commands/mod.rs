//! One module for each subcommand.

mod check;
mod completions;
mod convert;
mod diagram;
mod diff;
mod doc;
mod eval;
mod explain;
mod extract;
mod fetch;
mod fmt;
mod generate;
mod inspect;
mod longform;
mod lsp;
mod mapping;
mod merge;
mod sample;
mod template;
mod validate;

use clap::Subcommand;

use crate::settings::SettingsArgs;
use crate::status::Outcome;

#[derive(Subcommand)]
pub enum Command {
    Fetch(fetch::Fetch),
    Check(check::Check),
    Generate(generate::Generate),
    Inspect(inspect::Inspect),
    Validate(validate::Validate),
    Convert(convert::Convert),
    Extract(extract::Extract),
    Merge(merge::Merge),
    Eval(eval::Eval),
    Sample(sample::Sample),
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
    pub fn run(self, settings: &SettingsArgs) -> Outcome {
        // The server finds them from its client's folder, and goes on if they are faulty.
        if !matches!(self, Self::Lsp(_) | Self::Explain(_) | Self::Completions(_)) {
            settings.load()?;
        }
        match self {
            Self::Fetch(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Inspect(command) => command.run(),
            Self::Validate(command) => command.run(),
            Self::Convert(command) => command.run(),
            Self::Extract(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Eval(command) => command.run(),
            Self::Sample(command) => command.run(),
            Self::Mapping(command) => command.run(),
            Self::Template(command) => command.run(),
            Self::Fmt(command) => command.run(),
            Self::Longform(command) => command.run(),
            Self::Diff(command) => command.run(),
            Self::Doc(command) => command.run(),
            Self::Diagram(command) => command.run(),
            Self::Explain(command) => command.run(),
            Self::Lsp(command) => command.run(settings),
            Self::Completions(command) => command.run(),
        }
    }
}

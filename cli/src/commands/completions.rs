//! `expressc completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::output::Output;
use crate::status::{Outcome, Status};

/// Print a completion script for a shell
#[derive(Args)]
#[command(
    after_help = "Example:\n  expressc completions bash > ~/.local/share/bash-completion/completions/expressc"
)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "expressc", &mut script);
        Output::STANDARD.write(&script)?;
        Ok(Status::Clean)
    }
}

//! `expressc template`

mod check;
mod run;

use clap::{Args, Subcommand};

use crate::status::Outcome;

/// Check PLCS templates, or run calls of them
#[derive(Args)]
pub struct Template {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    Check(check::Check),
    Run(run::Run),
}

impl Template {
    pub fn run(self) -> Outcome {
        match self.action {
            Action::Check(command) => command.run(),
            Action::Run(command) => command.run(),
        }
    }
}

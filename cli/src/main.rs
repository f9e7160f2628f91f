//! The `expressc` command: arguments and output, thin over the libraries.

mod cache;
mod catalogue;
mod codes;
mod commands;
mod data;
mod output;
mod report;
mod schema_args;
mod settings;
mod status;
mod versions;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use express_host::threads;

/// Compiles EXPRESS (ISO 10303-11) schemas to Rust, checks them, and validates STEP and IFC files.
#[derive(Parser)]
#[command(
    name = "expressc",
    version,
    after_help = "\
Example:
  expressc generate schemas/task_element_arm.exp -o task_element_arm.rs

Exit status: 0 for no errors, 1 for errors in the input, 2 where the command could not run."
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,

    #[command(flatten)]
    settings: settings::SettingsArgs,
}

fn main() -> ExitCode {
    threads::on_large_stack(run)
}

fn run() -> ExitCode {
    // The shells of Windows leave `*.stp` for the program to expand.
    #[cfg(windows)]
    let cli = Cli::parse_from(wild::args_os());
    #[cfg(not(windows))]
    let cli = Cli::parse();
    match cli.command.run(&cli.settings) {
        Ok(status) => status.into(),
        Err(failure) => {
            // With standard error gone too, the exit status is all that is left to say it.
            let _ = writeln!(std::io::stderr(), "error: {failure}");
            ExitCode::from(2)
        }
    }
}

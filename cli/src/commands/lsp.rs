//! `expressc lsp`

use std::io;
use std::path::PathBuf;

use clap::Args;
use express_lsp::{Ending, Server};

use crate::settings::SettingsArgs;
use crate::status::{Outcome, Status};

/// Serve an editor: the Language Server Protocol on standard input and output
#[derive(Args)]
#[command(after_help = "\
An editor starts this command. Imports are also looked for below its workspace folders.

Example:
  expressc lsp -I /opt/smrl")]
pub struct Lsp {
    /// Search this folder, and all below it, for imported schemas
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    import_folders: Vec<PathBuf>,

    /// Has no effect; some editors always pass it
    #[arg(long)]
    stdio: bool,

    /// Has no effect either: the server ends when its input does
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process_id: Option<u64>,
}

impl Lsp {
    pub fn run(self, settings: &SettingsArgs) -> Outcome {
        let mut server = Server::new();
        if let Some(file) = settings.named() {
            server.settings_file(file);
        }
        for folder in &self.import_folders {
            server.import_folder(folder);
        }
        Ok(match server.serve(io::stdin(), io::stdout().lock())? {
            Ending::Orderly => Status::Clean,
            Ending::Abrupt => Status::Faulty,
        })
    }
}

//! A language server for EXPRESS (ISO 10303-11): diagnostics, navigation, hover, completion,
//! symbols, rename, quick fixes and formatting. `expressc lsp` runs it on standard input and output.
//!
//! ```no_run
//! use std::io;
//!
//! express_lsp::Server::new().import_folder("schemas").serve(io::stdin(), io::stdout())?;
//! # Ok::<(), io::Error>(())
//! ```

// The conversation.
mod protocol;
mod session;
mod surrogates;
mod transport;

// What is known of the files.
mod disk;
mod names;
mod project;
mod workspace;

// The features.
mod actions;
mod completion;
mod diagnostics;
mod formatting;
mod hover;
mod navigation;
mod rename;
mod symbols;

use std::io::{self, Read, Write};
use std::path::PathBuf;

/// The server's settings, to which a client adds its own when it connects.
#[derive(Clone, Debug, Default)]
pub struct Server {
    import_folders: Vec<PathBuf>,
    settings: Option<Option<PathBuf>>,
}

/// How a client left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It asked for `shutdown` first.
    Orderly,
    /// It did not, for which the protocol wants exit status 1.
    Abrupt,
}

impl Server {
    /// A server that looks for imports only where its client and the project's settings say.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a folder that is searched for imports, with all the folders below it.
    pub fn import_folder(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.import_folders.push(folder.into());
        self
    }

    /// Takes its settings from this file, or with `None` from none. By default they come from the
    /// `expressc.toml` in or above the client's first workspace folder.
    pub fn settings_file(&mut self, file: Option<PathBuf>) -> &mut Self {
        self.settings = Some(file);
        self
    }

    /// Serves one client until it says `exit` or `input` ends. A thread reads `input`.
    ///
    /// # Errors
    /// If `input` or `output` fails. A bad message is answered, and is no error here.
    pub fn serve(
        &self,
        input: impl Read + Send + 'static,
        mut output: impl Write,
    ) -> io::Result<Ending> {
        session::run(self, transport::Inbox::new(input)?, &mut output)
    }
}

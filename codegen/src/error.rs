//! Why generation fails.

use std::path::PathBuf;
use std::{fmt, io};

use express_dictionary::DictionaryError;
use express_parser::model::RootError;
use express_parser::{Diagnostic, LoadError};

/// Why no code was generated.
///
/// `Debug` shows the same text as `Display`, so that `?` or `unwrap` in a build script prints
/// diagnostics that can be read.
#[non_exhaustive]
pub enum Error {
    /// A file or an import folder cannot be opened.
    Load(LoadError),
    /// The schema has errors. Its warnings are listed with them.
    Schema(Vec<Diagnostic>),
    /// The file holds no schema to take as the root, or several.
    Root(RootError),
    /// An option is malformed or matches nothing; the message names it.
    Option(String),
    /// The schema does not make a dictionary.
    Dictionary(DictionaryError),
    /// The code cannot be written to this file.
    Write(PathBuf, io::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Load(error) => error.fmt(f),
            Self::Schema(diagnostics) => {
                f.write_str("the schema cannot be compiled")?;
                diagnostics.iter().try_for_each(|diagnostic| write!(f, "\n\n{diagnostic}"))
            }
            Self::Root(error) => error.fmt(f),
            Self::Option(message) => f.write_str(message),
            Self::Dictionary(error) => error.fmt(f),
            Self::Write(path, cause) => write!(f, "cannot write `{}`: {cause}", path.display()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

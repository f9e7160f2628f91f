//! Why a site could not be written.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// Why a site could not be written.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// This file is where one of the site's belongs, and is not as an earlier site left it.
    InTheWay(PathBuf),
    /// This list of an earlier site's files is damaged, or comes from a later release.
    UnknownManifest(PathBuf),
    /// This file or folder could not be read or written.
    Io(PathBuf, io::Error),
}

impl Error {
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::Io(path.to_owned(), error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InTheWay(path) => write!(
                f,
                "`{}` is in the way: expressc did not write it, or it has been changed since. \
                 Move it, or choose another folder",
                path.display()
            ),
            Self::UnknownManifest(path) => write!(
                f,
                "`{}` is damaged, or comes from a later release. Remove the old pages, or choose \
                 another folder",
                path.display()
            ),
            Self::Io(path, error) => write!(f, "cannot write `{}`: {error}", path.display()),
        }
    }
}

impl std::error::Error for Error {}

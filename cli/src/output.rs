//! Where a result goes: to standard output, or to a file that is replaced whole or not at all.
//!
//! An [`Output`] to a file can only be had by naming the files that the command has read, or by
//! saying that replacing one is its job. So no command destroys its input by oversight.

use std::path::Path;
use std::{fs, io};

use express_host::files::{self, Content};

use crate::settings;
use crate::status::Failure;

/// What messages call standard input.
pub const STDIN: &str = "<stdin>";

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

#[derive(Clone, Copy)]
pub struct Output<'a>(Option<&'a Path>);

impl<'a> Output<'a> {
    pub const STANDARD: Output<'static> = Output(None);

    /// `path`, or standard output if that is absent or `-`. It fails if `path` is one of the
    /// `inputs`, or the file that standard input comes from.
    pub fn apart_from(path: Option<&'a Path>, inputs: &[&Path]) -> Result<Self, Failure> {
        let output = path.map_or(Output::STANDARD, Self::in_place);
        let Some(target) = output.0.and_then(identity) else { return Ok(output) };
        let own = settings::current().file.as_deref();
        for &input in inputs.iter().chain(&own) {
            let is_stdin = is_standard(input) || input == Path::new(STDIN);
            let read = identity(if is_stdin { Path::new("/dev/stdin") } else { input });
            if read.as_ref() == Some(&target) {
                let name = if is_stdin { Path::new(STDIN) } else { input }.display();
                return Err(format!("the output would replace the input `{name}`").into());
            }
        }
        Ok(output)
    }

    /// For a command whose documented job is to rewrite the file that it read.
    pub fn in_place(path: &'a Path) -> Self {
        Self(Some(path).filter(|path| !is_standard(path)))
    }

    pub fn path(self) -> Option<&'a Path> {
        self.0
    }

    pub fn is_standard(self) -> bool {
        self.0.is_none()
    }

    pub fn write_with(self, content: Content<'_>) -> Result<(), Failure> {
        let Some(path) = self.0 else {
            let written = files::write_buffered(&mut io::stdout().lock(), content);
            return Ok(
                written.map_err(|error| format!("cannot write to standard output: {error}"))?
            );
        };
        // A rename would replace the file all the same, against what its owner has asked for.
        let written = match fs::metadata(path) {
            Ok(old) if old.is_file() && old.permissions().readonly() => {
                Err(io::Error::other("the file is read-only"))
            }
            _ => files::replace(path, content),
        };
        Ok(written.map_err(|error| format!("cannot write `{}`: {error}", path.display()))?)
    }

    /// A file that holds `bytes` already is left untouched.
    pub fn write(self, bytes: &[u8]) -> Result<(), Failure> {
        if self.0.is_some_and(|path| files::holds(path, bytes)) {
            return Ok(());
        }
        self.write_with(&mut |out| out.write_all(bytes))
    }
}

/// What two paths to one regular file have in common.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    let file = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<std::path::PathBuf> {
    fs::canonicalize(path).ok().filter(|path| path.is_file())
}

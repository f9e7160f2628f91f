//! What a project says once, for the command and the language server alike: its settings, which
//! warnings count, and the findings that it knows of. This crate serves those two, and is no API for
//! other programs.

pub mod baseline;
mod file_name;
pub mod levels;
pub mod settings;
pub mod uri;

use std::path::Path;

use express_parser::Source;
pub use file_name::FileName;

/// The text of a file of the project's, however an editor saved it.
fn read(path: &Path) -> Result<Source, String> {
    Source::read(path).map_err(|error| format!("cannot read `{}`: {error}", path.display()))
}

/// Refuses a file of a format that this release does not have.
fn check_version(path: &Path, version: u64, latest: u64) -> Result<(), String> {
    match (1..=latest).contains(&version) {
        true => Ok(()),
        false => Err(format!(
            "`{}` has version {version}, and this release of expressc reads up to version {latest}",
            path.display()
        )),
    }
}

//! Copies schemas from the cache into a user's own folder.

use std::fs;
use std::path::Path;

use express_host::files::{self, folder_of};
use express_parser::Loader;

use super::target::Target;
use crate::cache::Cache;
use crate::cache::library::Files;
use crate::output::Output;
use crate::schema_args::files_of;
use crate::status::Failure;

/// The files of a target: a module of the library comes with exactly what it imports.
pub fn files(target: &Target, cache: &Cache) -> Result<Files, Failure> {
    let stored = cache.path(target.entry);
    if target.module.is_some() {
        let mut loader = Loader::new();
        let library = loader.import_folder(&stored).warnings(false).load([target.path(cache)])?;
        return Ok(Files::of(&stored, files_of(&library).into_iter())?);
    }
    Ok(match target.entry.is_library() {
        true => Files::read(&stored)?,
        false => Files::of(folder_of(&stored), [&*stored].into_iter())?,
    })
}

/// Modules share imports, so a copy may meet a file that the user has edited since an earlier one.
/// Nothing is then written.
pub fn write(files: &Files, folder: &Path) -> Result<(), Failure> {
    for (path, content) in &files.0 {
        let path = folder.join(path);
        if path.exists() && !files::holds(&path, content) && !differs_in_line_breaks(&path, content)
        {
            let advice = "remove it, or give -o another folder";
            return Err(
                format!("`{}` is there with other content: {advice}", path.display()).into()
            );
        }
    }
    for (path, content) in &files.0 {
        let path = folder.join(path);
        let parent = folder_of(&path);
        fs::create_dir_all(parent)
            .map_err(|error| format!("cannot make `{}`: {error}", parent.display()))?;
        if !path.exists() {
            Output::in_place(&path).write(content)?;
        }
    }
    Ok(())
}

/// Git changes them when it checks a file out.
fn differs_in_line_breaks(path: &Path, content: &[u8]) -> bool {
    let is_kept = |byte: &&u8| **byte != b'\r';
    fs::read(path).is_ok_and(|old| old.iter().filter(is_kept).eq(content.iter().filter(is_kept)))
}

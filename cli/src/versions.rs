//! Keeps two versions of a schema from taking their imports out of one tree.

use std::fs;
use std::path::{Path, PathBuf};

use crate::status::Failure;

/// One version: the files that it was read from, its root's first.
pub struct Version<'a> {
    pub files: Vec<&'a Path>,
    /// The flag that gives it import folders of its own.
    pub flag: &'static str,
}

/// Refuses a version that imports a file of the other's tree, while its own tree has another copy.
/// The changes to that file would go unseen. A library that the two really share has no such copy.
pub fn keep_apart(old: &Version<'_>, new: &Version<'_>) -> Result<(), Failure> {
    refuse_borrowed(old, new)?;
    refuse_borrowed(new, old)
}

fn refuse_borrowed(version: &Version<'_>, other: &Version<'_>) -> Result<(), Failure> {
    let root = |version: &Version<'_>| version.files.first()?.canonicalize().ok();
    let (Some(own_root), Some(other_root)) = (root(version), root(other)) else { return Ok(()) };
    let (own_tree, other_tree) = trees(own_root, other_root);
    for file in &version.files[1..] {
        let Ok(file) = file.canonicalize() else { continue };
        // One tree may lie inside the other.
        if file.starts_with(&own_tree) && own_tree.starts_with(&other_tree) {
            continue;
        }
        let Ok(within) = file.strip_prefix(&other_tree) else { continue };
        let own_copy = own_tree.join(within);
        if fs::read(&own_copy).is_ok_and(|own| fs::read(&file).is_ok_and(|taken| own != taken)) {
            return Err(format!(
                "`{}` would import `{}` from the other version, and not its own `{}`: give `{} {}`",
                version.files[0].display(),
                file.display(),
                own_copy.display(),
                version.flag,
                own_tree.display()
            )
            .into());
        }
    }
    Ok(())
}

/// The two folders below which the roots lie at the same place.
fn trees(mut one: PathBuf, mut other: PathBuf) -> (PathBuf, PathBuf) {
    one.pop();
    other.pop();
    while one != other && one.file_name().is_some() && one.file_name() == other.file_name() {
        one.pop();
        other.pop();
    }
    (one, other)
}

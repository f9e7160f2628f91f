//! STEPmod's layout: a folder for each module, with `arm.exp`, `mim.exp` and the mapping.

use std::path::{Path, PathBuf};

use express_parser::Loader;

use crate::status::Failure;

/// Where a module's mapping may be. The form that is edited comes before those made from it.
pub const MAPPINGS: [&str; 6] = [
    "mapping.yaml",
    "module.xml",
    "sys/5_mapping.htm",
    "sys/5_mapping.html",
    "5_mapping.htm",
    "mapping.txt",
];

pub struct Module {
    pub mapping: PathBuf,
    pub arm: PathBuf,
    pub mim: PathBuf,
}

impl Module {
    /// The schemas beside a mapping, or above it if it is in `sys`. They need not exist.
    pub fn of(mapping: &Path) -> Module {
        let mut folder = mapping.parent().unwrap_or(Path::new("")).to_owned();
        if std::path::absolute(folder.join(".")).is_ok_and(|whole| whole.ends_with("sys")) {
            folder = above(&folder);
        }
        Module {
            mapping: mapping.to_owned(),
            arm: folder.join("arm.exp"),
            mim: folder.join("mim.exp"),
        }
    }
}

fn above(folder: &Path) -> PathBuf {
    match folder.file_name().and(folder.parent()) {
        Some(parent) => parent.to_owned(),
        None => folder.join(".."),
    }
}

/// The modules at or below a folder that have a mapping, by path.
pub fn modules_below(folder: &Path) -> Result<Vec<Module>, Failure> {
    let mut schemas = Loader::new().expand([folder])?;
    schemas.retain(|file| file.ends_with("arm.exp"));
    let mapping = |arm: &PathBuf| {
        MAPPINGS.iter().map(|name| arm.with_file_name(name)).find(|it| it.is_file())
    };
    Ok(schemas.iter().filter_map(mapping).map(|mapping| Module::of(&mapping)).collect())
}

/// The folder that holds `modules` and `resources`, if a schema is `modules/NAME/arm.exp`.
pub fn library_of(schema: &Path) -> Option<PathBuf> {
    let modules = above(schema.parent()?);
    let is_modules = modules.join(".").canonicalize().ok()?.ends_with("modules");
    is_modules.then(|| above(&modules).join("."))
}

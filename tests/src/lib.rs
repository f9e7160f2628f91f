//! What the tests and benchmarks share: where the corpus is, and the library loaded once.

pub mod browser;
pub mod example;
pub mod mirror;
pub mod modes;
pub mod programs;
pub mod scratch;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use express_parser::{Library, Loader};

/// A path below the folder that `EXPRESSC_SHARED` names, which holds `corpus/`, `cases/` and `specs/`.
///
/// # Panics
/// If the variable is unset or the path is missing: a corpus test never passes by doing nothing.
pub fn shared(relative: &str) -> PathBuf {
    let folder = std::env::var_os("EXPRESSC_SHARED")
        .expect("set EXPRESSC_SHARED to the folder that holds corpus/");
    let path = workspace().join(folder).join(relative);
    assert!(path.exists(), "{} does not exist", path.display());
    path
}

/// The files directly in a [`shared`] folder that have one of `extensions`, sorted; at least one.
pub fn shared_files(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let entries = shared(folder)
        .read_dir()
        .expect("a readable folder")
        .map(|entry| entry.expect("an entry").path());
    let mut files: Vec<_> = entries
        .filter(|path| extensions.iter().any(|&wanted| path.extension() == Some(wanted.as_ref())))
        .collect();
    files.sort();
    assert!(!files.is_empty(), "{folder} has no such file");
    files
}

/// The root of the checkout.
pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this package is in a workspace")
}

/// All of ISO's module and resource library.
pub fn smrl() -> &'static Library {
    static LIBRARY: OnceLock<Library> = OnceLock::new();
    LIBRARY.get_or_init(|| Loader::new().load([shared("corpus/smrl")]).expect("the library opens"))
}

/// The Rust in the README and in `docs/`, as `build.rs` gathers it.
#[cfg(doctest)]
#[doc = include_str!(concat!(env!("OUT_DIR"), "/pages.md"))]
struct Pages;

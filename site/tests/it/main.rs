//! Tests of express-site.

#![allow(clippy::unwrap_used, clippy::panic)]

mod browser;
mod content;
mod folder;
mod links;
mod raw;

use std::path::Path;

use express_parser::{Library, Loader};
use express_site::{Error, Summary};
use tempfile::TempDir;

/// Writes the site of the last schema of `text`.
fn write(text: &str, folder: &Path) -> Result<Summary, Error> {
    let library = Library::from_text("private/test.exp", text);
    let root = library.root(library.schemas().last().unwrap());
    assert!(!root.faults().iter().any(|fault| fault.is_error()), "{:?}", root.faults());
    express_site::write(&root, folder)
}

fn task_element_arm() -> TempDir {
    let schema = Path::new(env!("CARGO_MANIFEST_DIR")).join("../schemas/task_element_arm.exp");
    let (library, folder) = (Loader::new().load([schema]).unwrap(), tempfile::tempdir().unwrap());
    express_site::write(&library.choose_root(None).unwrap(), &folder).unwrap();
    folder
}

//! The engine finds the same with its optimisations as without, on every data file.

use std::path::PathBuf;

use express_runtime::{Model, ValidationOptions};
use express_tests::{modes, shared_files};

use crate::faults::small_models;
use crate::part21::read;

pub fn every_model() -> impl Iterator<Item = (Model, PathBuf)> {
    let folders = ["step", "ifc", "ifc-rules", "ifc-structure", "p21-syntax"];
    let files = folders.map(|folder| shared_files(&format!("corpus/{folder}"), &["stp", "ifc"]));
    let published = files.into_iter().flatten().map(|path| (read(&path), path));
    let small = ["cases", "faults/rules", "faults/part21"].into_iter().flat_map(small_models);
    published.chain(small)
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn both_modes_agree_on_every_data_file() {
    for (model, path) in every_model() {
        let comparison = modes::compare(&model, &ValidationOptions::new());
        assert!(
            comparison.differences.is_empty(),
            "{path:?}\n{}",
            comparison.differences.join("\n")
        );
        if comparison.unfinished > 0 {
            println!("{path:?}: {} unfinished", comparison.unfinished);
        }
    }
}

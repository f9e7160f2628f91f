//! Small files with model-labelled verdicts: `ok-NAME[-tag].stp` and `bad-NAME[-tag].stp`, each under
//! `NAME.exp`.

use std::path::PathBuf;

use express_runtime::Model;
use express_tests::{shared, shared_files};

use crate::part21::{dictionary, error_codes, read, stem};

pub fn small_models(folder: &str) -> Vec<(Model, PathBuf)> {
    let model = |path: PathBuf| {
        let name = stem(&path).split_once('-').unwrap().1;
        let stems = std::iter::successors(Some(name), |name| Some(name.rsplit_once('-')?.0));
        let schema =
            stems.map(|name| path.with_file_name(format!("{name}.exp"))).find(|at| at.exists());
        (Model::read_file(&dictionary(schema.unwrap()), &path).unwrap(), path)
    };
    shared_files(folder, &["stp"]).into_iter().map(model).collect()
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn the_files_on_rules_and_on_part_21_get_their_verdicts() {
    for (model, path) in ["faults/rules", "faults/part21"].into_iter().flat_map(small_models) {
        let report = model.validate();
        let constraints: Vec<_> =
            report.iter().map(|finding| finding.constraint.as_deref()).collect();
        match stem(&path) {
            // Published schemas need UNKNOWN here: see docs/validation.md.
            "ok-conformance" => assert_eq!(
                constraints,
                [Some("facts.typeof_unset_equal"), Some("facts.typeof_unset_differs")]
            ),
            name => assert_eq!(report.is_empty(), name.starts_with("ok-"), "{path:?}\n{report}"),
        }
    }
    let report = read(&shared("faults/files/bad-select-keyword.ifc")).validate();
    assert_eq!(error_codes(&report), ["select-member"]);
}

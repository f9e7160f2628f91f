//! Samples of the long forms.

use express_sample::{Options, sample};
use express_tests::shared_files;

use crate::part21::{dictionary, stem};

#[test]
#[ignore = "needs the corpus"]
fn only_rules_are_left_unmet_and_both_engines_find_the_same() {
    let mut impossible = Vec::new();
    for file in shared_files("corpus/long-forms", &["exp"]) {
        let (name, made) =
            (stem(&file), sample(&dictionary(file.clone()), &Options::new()).unwrap());
        let other = made
            .report
            .iter()
            .find(|it| !["where-rule", "global-rule", "not-evaluated"].contains(&it.code));
        assert_eq!(other, None, "{name}");
        let least = match name {
            "ap239_arm" | "ap239e1_arm" => 95,
            "ifc2x3" | "ifc4" | "ifc4x3_add2" => 90,
            _ => 60,
        };
        assert!(
            made.unmet.len() * 100 <= made.entities.len() * (100 - least),
            "{name}: {}",
            made.unmet.len()
        );
        impossible.extend(made.impossible.iter().map(|it| format!("{name}: {}", it.message)));
        if name.starts_with("ifc") || name.starts_with("ap239") {
            let plain =
                made.model.validate_with(&express_runtime::ValidationOptions::new().plain(true));
            assert_eq!(plain, made.report, "{name}");
        }
    }
    insta::assert_snapshot!(impossible.join("\n"));
}

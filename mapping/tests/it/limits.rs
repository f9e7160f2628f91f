//! Input that is deep, wide or damaged.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{HTML, NONE, PAGE, XML, YAML, check, findings, of_path};

#[test]
fn brackets_nest_to_64() {
    let nested = |depth| format!("{}item{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(of_path(&nested(64)), NONE);
    assert_eq!(of_path(&nested(65)), ["limit-exceeded: ("]);
    assert_eq!(of_path(&nested(100_000)), ["limit-exceeded: ("]);
}

#[test]
fn up_to_256_links_wait_for_one_term() {
    let waiting = |count| "(publication <=)".repeat(count) + "item";
    assert_eq!(of_path(&waiting(256)), NONE);
    assert_eq!(of_path(&waiting(20_000)), ["limit-exceeded: <="]);
}

#[test]
fn long_paths_and_deep_xml_are_read() {
    for step in ["=> publication <= item ", "{item.name = 'x'}", "(item => publication)"] {
        assert_eq!(of_path(&format!("item {}", step.repeat(20_000))), NONE);
    }
    let deep = format!("{}{}<mapping_table>", "<a>".repeat(100_000), "</a>".repeat(100_000));
    assert_eq!(findings(&XML.replace("<mapping_table>", &deep)), NONE);
}

#[test]
fn a_table_nests_to_64_and_a_page_as_deep_as_it_likes() {
    let deep = |open: &str, close: &str| open.repeat(100_000) + &close.repeat(100_000);
    assert_eq!(findings(&XML.replace("item.name", &deep("<b>", "</b>"))), ["limit-exceeded: "]);
    assert_eq!(findings(&format!("ae:\n{}", "- ".repeat(100_000))), ["limit-exceeded: "]);
    assert_eq!(findings(&HTML.replace("<body>", &deep("<div><b>", "</div>"))), NONE);
}

#[test]
fn aliases_repeat_a_mebibyte_at_most() {
    let mut laughs = "ae:\n- entity: Book\n  description:\n  - &a0 ha\n".to_owned();
    for level in 0..40 {
        laughs += &format!("  - &a{} [*a{level}, *a{level}]\n", level + 1);
    }
    assert_eq!(findings(&laughs), ["limit-exceeded: "]);
    assert_eq!(findings("ae: &all\n- *all"), ["syntax: "]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damaged_files_give_findings_that_point_into_them(
        text in prop::sample::select(&[PAGE, XML, HTML, YAML][..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), "[\\[\\](){}<>|*=!'/.#&;é’\n a1-]{0,3}"), 1..6),
    ) {
        let mut pieces: Vec<_> = text.chars().map(String::from).collect();
        edits.into_iter().for_each(|(at, text)| *at.get_mut(&mut pieces) = text);
        for finding in check(&pieces.concat()) {
            prop_assert!(finding.primary.source.text().get(finding.primary.span.range()).is_some());
            prop_assert!(finding.to_string().contains(finding.code));
        }
    }
}

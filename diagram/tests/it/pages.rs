//! A schema on numbered pages.

use express_diagram::Diagrams;
use express_parser::Library;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::references::{assert_whole, boxes};

/// The sheets of the last schema of `text`, which have been checked to be whole.
fn sheets(text: &str) -> Vec<String> {
    let library = Library::from_text("test.exp", text);
    let root = library.root(library.schemas().last().unwrap());
    assert!(!root.faults().iter().any(|fault| fault.is_error()), "{:?}", root.faults());
    assert_whole(&root).iter().map(|page| page.to_svg(|_| None)).collect()
}

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

fn names(count: usize) -> String {
    (0..count).map(|n| format!("e{n}")).collect::<Vec<_>>().join(", ")
}

fn all_boxes(sheets: &[String], kind: &str) -> Vec<String> {
    sheets.iter().flat_map(|svg| boxes(svg, &[kind])).collect()
}

#[test]
fn a_small_schema_needs_no_reference_and_an_empty_one_no_page() {
    let small = sheets("SCHEMA s; ENTITY a; b : b; END_ENTITY; ENTITY b; END_ENTITY; END_SCHEMA;");
    assert_eq!((small.len(), all_boxes(&small, "leaving").len()), (1, 0));
    assert!(small[0].contains(">s, page 1 of 1</text>"));
    assert!(sheets("SCHEMA s; END_SCHEMA;").is_empty());
    sheets(crate::notation::EVERY_SYMBOL);
}

#[test]
fn a_supertype_stays_with_its_subtypes_and_no_attribute_is_lost() {
    const FAMILIES: usize = 6;
    let family = |n| {
        let subtype = |m| {
            let other = (n + m + 1) % FAMILIES;
            format!(
                "ENTITY f{n}_{m} SUBTYPE OF (f{n}); to{n}_{m} : f{other}; x : REAL; END_ENTITY;"
            )
        };
        format!("ENTITY f{n}; END_ENTITY; {}", each(5, subtype))
    };
    let text = format!("SCHEMA s; {} END_SCHEMA;", each(FAMILIES, family));
    let drawn = sheets(&text);
    assert!(drawn.len() > 1);
    for (n, m) in (0..FAMILIES).flat_map(|n| (0..5).map(move |m| (n, m))) {
        let own = drawn.iter().find(|svg| svg.contains(&format!(">f{n}<"))).unwrap();
        assert!(own.contains(&format!(">f{n}_{m}<")) && own.contains(&format!(">to{n}_{m}<")));
    }
    assert_eq!(sheets(&text), drawn);
}

#[test]
fn a_box_with_more_lines_than_a_page_holds_is_continued() {
    let entities = each(120, |n| format!("ENTITY e{n}; END_ENTITY;"));
    let select = format!("SCHEMA s; TYPE wide = SELECT ({}); END_TYPE; {entities}", names(120));
    let drawn = sheets(&format!("{select} END_SCHEMA;"));
    let members = all_boxes(&drawn, "leaving").into_iter().filter(|it| !it.ends_with("continued"));
    assert_eq!(members.count(), 120);

    let attributes = each(70, |n| format!("a{n} : OPTIONAL REAL;"));
    let drawn = sheets(&format!("SCHEMA s; ENTITY wide; {attributes} END_ENTITY; END_SCHEMA;"));
    assert_eq!(all_boxes(&drawn, "simple").len(), 70);
    assert!(all_boxes(&drawn, "arriving").iter().all(|text| text.ends_with("widecontinued")));
}

#[test]
fn a_oneof_keeps_its_mark_on_each_page_even_below_another_schemas_entity() {
    let subtypes = each(60, |n| format!("ENTITY e{n} SUBTYPE OF (top); END_ENTITY;"));
    let drawn = sheets(&format!(
        "SCHEMA base; ENTITY top; END_ENTITY; END_SCHEMA; SCHEMA s; USE FROM base; {subtypes}
        SUBTYPE_CONSTRAINT apart FOR top; ONEOF ({}); END_SUBTYPE_CONSTRAINT; END_SCHEMA;",
        names(60)
    ));
    assert_eq!(all_boxes(&drawn, "used"), ["base.top"]);
    let continuations = all_boxes(&drawn, "arriving").into_iter().filter(|it| it.contains("top"));
    assert_eq!(drawn.concat().matches(">1</text>").count(), 1 + continuations.count());
}

#[test]
fn a_type_that_everything_names_keeps_its_page_legible() {
    let entities = each(700, |n| format!("ENTITY e{n}; name : label; END_ENTITY;"));
    sheets(&format!("SCHEMA s; TYPE label = STRING; END_TYPE; {entities} END_SCHEMA;"));
}

#[test]
fn names_too_long_for_a_sheet_make_its_scale_smaller() {
    let long = "w".repeat(150);
    let text = format!("SCHEMA s; ENTITY {long}; {long}2 : REAL; END_ENTITY; END_SCHEMA;");
    let library = Library::from_text("test.exp", &text);
    let root = library.choose_root(None).unwrap();
    let pages = Diagrams::new(&root).pages(root.schema());
    let svg = pages[0].to_svg(|_| None);
    let view = svg.split_once("viewBox=\"").unwrap().1;
    assert!(view.split(' ').nth(2).unwrap().parse::<u32>().unwrap() > pages[0].size().0);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(10303),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Cycles, loops, parallel lines and several supertypes all come up.
    #[test]
    fn any_schema_is_whole_on_its_pages(
        specs in prop::collection::vec((0..60_usize, 0..200_usize, prop::collection::vec(0..40_usize, 0..4)), 1..40),
    ) {
        let entity = |n: usize| {
            let (first, second, targets) = &specs[n];
            let mut supertypes: Vec<_> =
                [first, second].iter().filter(|it| ***it < n).map(|it| format!("e{it}")).collect();
            supertypes.dedup();
            let head = match supertypes.join(", ") {
                none if none.is_empty() => none,
                all => format!(" SUBTYPE OF ({all})"),
            };
            let attribute = |at: usize| format!("a{n}_{at} : e{};", targets[at] % specs.len());
            format!("ENTITY e{n}{head}; {} END_ENTITY;", each(targets.len(), attribute))
        };
        let drawn = sheets(&format!("SCHEMA s; {} END_SCHEMA;", each(specs.len(), entity)));
        let attributes: usize = specs.iter().map(|(_, _, targets)| targets.len()).sum();
        prop_assert_eq!(drawn.concat().matches("\">a").count(), attributes);
    }
}

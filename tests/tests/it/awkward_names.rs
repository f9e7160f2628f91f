//! Whatever a schema calls things and says about them, its Rust compiles without a warning.

use express_codegen::Config;
use express_tests::scratch::Scratch;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// Rust's keywords and prelude, the generator's own names, and names that differ only in what case
/// conversion drops.
const NAMES: &str = "match match_ crate crate_ super self_ fn impl struct gen async try ref loop \
    dyn yield box option some none ok err result vec string_ clone default from_ into iterator debug \
    model schema_ view handle list_ selected rt constants dictionary unreadable several itself \
    item item_accessors item_subtype item_member Item_ a1 a_1 a__1 A1_ box2d box_2d id index new \
    len next add eq fmt hash deref upcast downcast subtype_ validate try_get to_owned as_ref to_string \
    from_str is_empty into_iter foo str i64 f64 bool u32 core std main t m inner target output \
    value_ found subject error items SerialNo serial_no XMLFile x_y_z";

const REMARKS: &[&str] = &[
    "```\npanic!(\"a doctest\");\n```",
    "text\n\n    panic!(\"an indented doctest\");\n\n\tpanic!();",
    "~~~\nfn broken( {\n~~~",
    "*/ } pub fn escaped() { /* \"# \\",
    "[a link] [`Nowhere`] <b>tag <T> http://example.com/a_b &amp; [^note] ![image](x)",
    "- a list\nthat goes on\n1. numbered\n> quoted\n# heading\n===\n| a | b |\n|---|---|",
    "turned \u{202e} around, zero\u{200b}width, a bell \u{7} and\ra return",
    "/ and ! start other comments",
];

fn distinct_names(count: usize) -> impl Strategy<Value = Vec<&'static str>> {
    let all: Vec<_> = NAMES.split_whitespace().collect();
    Just(all).prop_shuffle().prop_map(move |all| all[..count].to_vec())
}

/// A schema with one of each kind of declaration, whose names, attributes and remarks are drawn.
fn schema() -> impl Strategy<Value = String> {
    let remarks = proptest::collection::vec(select(REMARKS), 4);
    (distinct_names(16), distinct_names(14), distinct_names(5), remarks).prop_map(|(n, a, i, r)| {
        let remark = |tag: &str, text: &str| format!("(*\"{tag}\" {text} *)");
        [
            format!("SCHEMA {}; {}", n[0], remark(n[0], r[0])),
            format!("CONSTANT {} : INTEGER := 1; {} : STRING := 'a'; END_CONSTANT;", n[1], n[2]),
            format!("TYPE {} = EXTENSIBLE ENUMERATION OF ({}); END_TYPE;", n[3], i[..3].join(",")),
            format!(
                "TYPE {} = ENUMERATION BASED_ON {} WITH ({}); END_TYPE;",
                n[4],
                n[3],
                i[3..].join(",")
            ),
            format!("TYPE {} = STRING; WHERE SELF <> '``` [x] <y>'; END_TYPE;", n[5]),
            format!("TYPE {} = LIST OF {}; END_TYPE; {}", n[6], n[7], remark(n[6], r[1])),
            format!("TYPE {} = EXTENSIBLE SELECT ({}, {}, {}); END_TYPE;", n[7], n[6], n[3], n[11]),
            format!(
                "TYPE {} = SELECT BASED_ON {} WITH ({}, {}); END_TYPE;",
                n[8], n[7], n[5], n[9]
            ),
            format!("TYPE {} = EXTENSIBLE SELECT; END_TYPE;", n[9]),
            format!("TYPE {} = {}; END_TYPE;", n[10], n[8]),
            format!(
                "ENTITY {} ABSTRACT; {} : {}; {} : OPTIONAL {};",
                n[11], a[0], n[5], a[1], n[11]
            ),
            format!("END_ENTITY; {}", remark(&format!("{}.{}", n[11], a[0]), r[2])),
            format!(
                "ENTITY {} SUBTYPE OF ({}); {} : {}; {} : {};",
                n[12], n[11], a[2], n[10], a[3], n[4]
            ),
            format!("DERIVE {} : {} := ?; END_ENTITY; {}", a[4], n[7], remark(n[12], r[3])),
            format!(
                "ENTITY {} SUBTYPE OF ({}); {} : {}; {} : SET OF {};",
                n[13], n[11], a[2], n[9], a[5], n[14]
            ),
            "END_ENTITY;".to_owned(),
            format!("ENTITY {} SUBTYPE OF ({}, {});", n[14], n[12], n[13]),
            format!("SELF\\{}.{} RENAMED {} : {};", n[11], a[1], a[6], n[14]),
            format!("INVERSE {} : SET OF {} FOR {}; END_ENTITY;", a[7], n[13], a[5]),
            format!("ENTITY {}; {} : BOOLEAN; END_ENTITY; END_SCHEMA;", n[15], a[8..].join(", ")),
        ]
        .join("\n")
    })
}

/// Deep inheritance, one name in two schemas, deep aggregates, and types that hold themselves.
fn fixed_schemas() -> [String; 4] {
    let level =
        |n: u32| format!("ENTITY e{n} ABSTRACT SUBTYPE OF (e{}); a{n} : REAL; END_ENTITY;", n - 1);
    let levels: String = (1..140).map(level).collect();
    [
        format!("SCHEMA deep; ENTITY e0; END_ENTITY; {levels} END_SCHEMA;"),
        "SCHEMA twice; USE FROM other (holder); ENTITY part; held : holder; END_ENTITY; END_SCHEMA;
         SCHEMA other; ENTITY part; END_ENTITY; ENTITY holder; held : part; END_ENTITY; END_SCHEMA;"
            .to_owned(),
        format!("SCHEMA nested; ENTITY e; a : {}e; END_ENTITY; END_SCHEMA;", "ARRAY [1:1] OF OPTIONAL ".repeat(32)),
        "SCHEMA rings; ENTITY e; END_ENTITY; TYPE t = LIST OF t; END_TYPE; TYPE renamed = a; END_TYPE;
         TYPE a = SELECT (b, e, renamed); END_TYPE; TYPE b = SELECT (a, t); END_TYPE;
         TYPE none = EXTENSIBLE ENUMERATION; END_TYPE; END_SCHEMA;"
            .to_owned(),
    ]
}

#[test]
fn awkward_names_and_remarks_compile_and_document() {
    let mut runner = TestRunner::deterministic();
    let module = |(index, text): (usize, String)| {
        let bindings = Config::new().generate_text("awkward.exp", &text);
        let bindings = bindings.unwrap_or_else(|error| panic!("{error}\n{text}"));
        format!(
            "/// A schema.\n#[allow(unreachable_pub)]\npub mod schema_{index} {{\n{}}}\n",
            bindings.code
        )
    };
    let mut scratch = Scratch::new(env!("CARGO_TARGET_TMPDIR"), "awkward-names");
    let mut draw = || schema().new_tree(&mut runner).unwrap().current();
    for package in ["a", "b", "c"] {
        let schemas = std::iter::repeat_with(&mut draw).take(12);
        scratch.add(package, &schemas.enumerate().map(module).collect::<String>());
    }
    scratch.add("fixed", &fixed_schemas().into_iter().enumerate().map(module).collect::<String>());
    scratch.cargo(&[Scratch::strictest_check()]);
    scratch.cargo(&["doc", "--no-deps", "-p", "a"]);
    assert!(scratch.cargo(&["test", "--doc", "-p", "a"]).contains("running 0 tests"));
}

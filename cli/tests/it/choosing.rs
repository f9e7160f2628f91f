//! Which schema of a folder a data file gets.

use crate::data::step;
use crate::folder::{Folder, Run};

fn editions() -> Folder {
    Folder::with(&[
        ("a.exp", "(* ISO/TS 10303-77 *) SCHEMA boats; ENTITY boat; END_ENTITY; ENTITY raft; END_ENTITY; END_SCHEMA;"),
        ("b.exp", "SCHEMA boats '{ iso standard 10303 part(77) version(2) }'; ENTITY boat; name : STRING; END_ENTITY;
                   ENTITY raft; WHERE FALSE; END_ENTITY; END_SCHEMA;"),
        ("c.exp", "SCHEMA ship4_add2; ENTITY ship; END_ENTITY; END_SCHEMA;"),
    ])
}

fn validate(schema: &str, record: &str) -> Run {
    editions().run("validate - -s .", step(schema, record))
}

#[track_caller]
fn assert_says(run: &Run, status: i32, words: &[&str]) {
    assert!(
        run.status == status && words.iter().all(|it| run.stderr.contains(it)),
        "{}",
        run.stderr
    );
}

#[test]
fn the_identifier_decides_then_the_structure_then_the_rules() {
    assert_says(
        &validate("BOATS { 1 0 10303 77 2 1 }", "#1=BOAT();"),
        1,
        &["b.exp` is taken", "version 2"],
    );
    assert_says(
        &validate("BOATS { 1 0 10303 77 9 1 }", "#1=BOAT('a');"),
        0,
        &["b.exp` is taken", "and 1 under", "0 warnings"],
    );
    assert_says(&validate("BOATS", "#1=BOAT();"), 0, &["a.exp` is taken"]);
    assert_says(
        &validate("BOATS", "#1=RAFT();"),
        0,
        &["[ambiguous-schema]", "a.exp` is taken", "fewer of its rules"],
    );
}

#[test]
fn a_near_name_is_taken_with_a_warning_or_else_listed() {
    assert_says(&validate("SHIP4_RC1", "#1=SHIP();"), 0, &["[schema-mismatch]", "c.exp` is taken"]);
    assert_says(
        &validate("VESSELS { 1 0 10303 77 1 1 }", "#1=BOAT();"),
        0,
        &["[schema-mismatch]", "a.exp` is taken"],
    );
    assert_says(
        &validate("SHIP4_RC1", "#1=CAR();"),
        2,
        &["near to it: `SHIP4_ADD2`", "docs/schemas.md"],
    );
    assert_says(&validate("SHIP5", "#1=SHIP();"), 2, &["near to it: `SHIP4_ADD2`"]);
}

const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";

/// Small schemas that bear the names and the document numbers of published ones.
fn published() -> Folder {
    let schema = |head: &str, name: &str, entities: &[&str]| {
        let entities = entities.iter().map(|name| format!("ENTITY {name}; END_ENTITY;"));
        format!("(* {head} *)\nSCHEMA {name}; {} END_SCHEMA;", entities.collect::<String>())
    };
    let second =
        "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF";
    Folder::with(&[
        ("all/z.exp", &schema("ISO TC184/SC4/WG12 N8324", AP242, &["point", "direction"])),
        ("all/y.exp", &schema("SC4/WG12 N10962, supersedes SC4/WG3 N8324", AP242, &["point"])),
        ("all/first.exp", &schema("", "CONFIG_CONTROL_DESIGN", &["point"])),
        ("all/second.exp", &schema("", second, &["point", "colour"])),
        ("all/i2.exp", &schema("", "IFC2X3", &["wall", "old"])),
        ("all/i4.exp", &schema("", "IFC4", &["wall"])),
        ("all/i43.exp", &schema("", "IFC4X3_ADD2", &["wall", "road"])),
    ])
}

fn among_published(schema: &str, records: &str) -> Run {
    published().run("validate - -s all -D warnings", step(schema, records))
}

#[test]
fn the_header_names_the_edition_and_one_that_is_missing_is_said_once() {
    let header = |version| format!("{AP242} {{ 1 0 10303 442 {version} 1 4 }}");
    let run = |version| among_published(&header(version), "#1=POINT();");
    assert_says(&run(1), 0, &["z.exp` is taken", "N8324"]);
    assert_says(&run(4), 0, &["y.exp` is taken", "N10962"]);
    assert!(!run(4).stderr.contains("other-edition"));
    assert_says(&run(3), 0, &["y.exp` is taken", "names AP242 edition 2, and", "no copy"]);
    assert_says(&run(7), 0, &["y.exp` is taken", "`expressc fetch ap242e4`"]);

    let folder = published();
    folder.write("a.stp", step(&header(1), ""));
    let twice = folder.run("validate a.stp a.stp -s all/y.exp --format json", "");
    assert_eq!(twice.codes(), ["other-edition"]);
    assert!(twice.stdout.contains("`expressc fetch ap242e1`"));
}

#[test]
fn records_of_a_later_edition_under_the_earlier_name_get_the_later_one() {
    let first = "CONFIG_CONTROL_DESIGN";
    assert_says(&among_published(first, "#1=POINT();"), 0, &["schema `CONFIG_CONTROL_DESIGN`"]);
    assert_says(&among_published(first, "#1=CAR();"), 1, &["schema `CONFIG_CONTROL_DESIGN`"]);
    assert_says(&among_published(first, "#1=COLOUR();"), 0, &["AP203 edition 2, such as `COLOUR`"]);
    let alias = "CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF";
    assert_says(&among_published(alias, "#1=COLOUR();"), 0, &["second.exp` is taken"]);
    let alone = published().run("validate - -s all/first.exp", step(first, "#1=COLOUR();"));
    assert_says(&alone, 1, &["`expressc fetch ap203e2`"]);
}

#[test]
fn another_release_of_the_family_stands_in_with_a_warning() {
    let run = |schema, records| published().run("validate - -s all", step(schema, records));
    assert_says(&run("IFC4X1", "#1=WALL();"), 0, &["i43.exp`", "mismatch", "fetch ifc4x1`"]);
    assert_says(&run("IFC4X2", "#1=WALL();#2=OLD();"), 0, &["i2.exp`", "fetch ifc4x2`"]);
    assert_says(&run("IFC2X2_FINAL", "#1=WALL();"), 0, &["i2.exp`", "`IFC2X2_FINAL`"]);
    assert_says(&run("IFC4X1", "#1=CAR();"), 2, &["run `expressc fetch ifc4x1`"]);
}

#[test]
fn short_names_get_one_note() {
    let notes = |records| {
        let run = published().run("validate - -s all/z.exp", step(AP242, records));
        run.stderr.matches("look like short names").count()
    };
    assert_eq!([notes("#1=PNT();#2=DRCTN();#3=PNT();"), notes("#1=CAR();#2=BUS();")], [1, 0]);
}

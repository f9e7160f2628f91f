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

//! The semantic diff.

use express_parser::diff::diff;

use crate::schema;

const BASE: &str =
    "ENTITY part; END_ENTITY; ENTITY bolt SUBTYPE OF (part); END_ENTITY; ENTITY tool; END_ENTITY;
                    TYPE label = STRING; END_TYPE; TYPE item = SELECT (part, tool); END_TYPE;";

/// Each change as `kind subject breaks`, where `F` is files and `R` is Rust.
fn changes(old: &str, new: &str) -> Vec<String> {
    let (old, new) = (schema(&format!("{BASE} {old}")), schema(&format!("{BASE} {new}")));
    assert!(!old.diagnostics().iter().chain(new.diagnostics()).any(|each| each.is_error()));
    let found = diff(&old.choose_root(None).unwrap(), &new.choose_root(None).unwrap());
    let flag = |set: bool, letter| if set { letter } else { "-" };
    found
        .iter()
        .map(|change| {
            format!(
                "{} {} {}{}",
                change.kind,
                change.subject,
                flag(change.breaks.files, "F"),
                flag(change.breaks.rust, "R")
            )
        })
        .collect()
}

#[test]
fn layout_case_order_and_spelling_of_the_same_do_not_count() {
    let old = "ENTITY e SUPERTYPE OF (ONEOF (a, b)); x : REAL; WHERE w1 : (x + 1) + 2 > f(x); w2 : 'S.A' IN TYPEOF(SELF); END_ENTITY;
               ENTITY a SUBTYPE OF (e); END_ENTITY; ENTITY b SUBTYPE OF (e); END_ENTITY; TYPE t = ENUMERATION OF (p, q); END_TYPE;
               FUNCTION f(v : REAL) : REAL; RETURN (v); END_FUNCTION;";
    let new = "function F(other : real) : real; begin return ((other)); end; end_function; TYPE T = ENUMERATION OF (P, Q); END_TYPE;
               ENTITY B SUBTYPE OF (E); END_ENTITY; ENTITY A SUBTYPE OF (E); END_ENTITY; (* A remark. *)
               ENTITY E; X : REAL; WHERE W2 : 'S.' + 'A' IN TYPEOF(SELF); W1 : SELF.X + 1 + 2 > F(X); END_ENTITY;
               SUBTYPE_CONSTRAINT c FOR e; ONEOF (b, a); END_SUBTYPE_CONSTRAINT;";
    assert_eq!(changes(old, new), [""; 0]);
}

#[test]
fn a_change_of_type_breaks_files_if_it_loses_values_and_rust_if_it_is_spelt_differently() {
    for (old, new, there, back) in [
        ("REAL", "OPTIONAL REAL", "-R", "FR"),
        ("bolt", "part", "-R", "FR"),
        ("bolt", "item", "-R", "FR"),
        ("STRING", "label", "-R", "-R"),
        ("STRING(5)", "STRING(9)", "--", "F-"),
        ("INTEGER", "NUMBER", "-R", "FR"),
        ("INTEGER", "STRING", "FR", "FR"),
        ("LIST [2:3] OF part", "LIST [1:?] OF part", "--", "F-"),
        ("SET OF part", "BAG OF part", "--", "F-"),
    ] {
        let [old, new] = [old, new].map(|ty| {
            format!("ENTITY e; x : {ty}; END_ENTITY; ENTITY heir SUBTYPE OF (e); END_ENTITY;")
        });
        assert_eq!(changes(&old, &new), [format!("changed e.x {there}")], "{new}");
        assert_eq!(changes(&new, &old), [format!("changed e.x {back}")], "{old}");
    }
}

#[test]
fn each_kind_of_change_has_its_verdict() {
    let pair = "ENTITY a SUBTYPE OF (e); END_ENTITY; ENTITY b SUBTYPE OF (e); END_ENTITY;";
    let (free, exclusive) = (
        format!("ENTITY e; END_ENTITY; {pair}"),
        format!("ENTITY e SUPERTYPE OF (ONEOF (a, b)); END_ENTITY; {pair}"),
    );
    let entity = |body: &str| format!("ENTITY e; {body} END_ENTITY;");
    let two = entity("x, y : REAL;");
    for (old, new, there, back) in [
        ("", entity(""), "added e --", "removed e FR"),
        ("", "ENTITY nut SUBTYPE OF (part); END_ENTITY;".into(), "added nut -R", "removed nut FR"),
        (&entity(""), "ENTITY e ABSTRACT; END_ENTITY;".into(), "changed e FR", "changed e -R"),
        (
            &entity(""),
            "ENTITY e SUBTYPE OF (tool); END_ENTITY;".into(),
            "changed e -R",
            "changed e FR",
        ),
        (&two, entity("x, z, y : REAL;"), "added e.z FR", "removed e.z FR"),
        (&two, entity("x, z : REAL;"), "changed e.z -R", "changed e.y -R"),
        (&two, entity("y, x : REAL;"), "changed e.y FR", "changed e.x FR"),
        (&two, entity("x, y : REAL; DERIVE d : REAL := x;"), "added e.d --", "removed e.d -R"),
        (&two, entity("x, y : REAL; UNIQUE u : x;"), "added e.u F-", "removed e.u --"),
        (
            &entity("WHERE w : 1 > 0;"),
            entity("WHERE w : 2 > 0;"),
            "changed e.w F-",
            "changed e.w F-",
        ),
        (
            &entity("WHERE w : 1 > 0;"),
            entity("WHERE v : 1 > 0;"),
            "changed e.v --",
            "changed e.w --",
        ),
        (&free, exclusive, "changed e F-", "changed e --"),
        (
            "TYPE t = SELECT (part); END_TYPE;",
            "TYPE t = SELECT (part, tool); END_TYPE;".into(),
            "changed t -R",
            "changed t FR",
        ),
        (
            "TYPE t = SELECT (part); END_TYPE;",
            "TYPE t = SELECT (part, bolt); END_TYPE;".into(),
            "changed t -R",
            "changed t -R",
        ),
        (
            "TYPE t = ENUMERATION OF (p); END_TYPE;",
            "TYPE t = ENUMERATION OF (p, q); END_TYPE;".into(),
            "changed t -R",
            "changed t FR",
        ),
        (
            "",
            "RULE r FOR (part); WHERE SIZEOF(part) < 9; END_RULE;".into(),
            "added r F-",
            "removed r --",
        ),
    ] {
        assert_eq!(changes(old, &new), [there], "{new}");
        assert_eq!(changes(&new, old), [back], "{old}");
    }
}

#[test]
fn an_inserted_attribute_is_no_rename_and_order_and_spelling_can_break() {
    let heir = |name: &str| format!("ENTITY c SUBTYPE OF (p); {name} : INTEGER; END_ENTITY;");
    let old = format!("ENTITY p; a : STRING; END_ENTITY; {}", heir("tally"));
    let new = format!("ENTITY p; a, b : STRING; END_ENTITY; {}", heir("total"));
    assert_eq!(changes(&old, &new), ["changed c.total -R", "added p.b FR"]);
    let below = |all: &str| format!("ENTITY e SUBTYPE OF ({all}); END_ENTITY;");
    assert_eq!(changes(&below("part, tool"), &below("tool, part")), ["changed e -R"]);
    let items = |items: &str| format!("TYPE t = ENUMERATION OF ({items}); END_TYPE;");
    assert_eq!(changes(&items("p, q"), &items("q, p")), ["changed t F-"]);
    assert_eq!(
        changes("ENTITY BigBox; END_ENTITY;", "ENTITY BIGBOX; END_ENTITY;"),
        ["changed BIGBOX -R"]
    );
}

#[test]
fn the_schemas_name_breaks_both_and_its_version_neither() {
    let library = |head: &str| {
        express_parser::Library::from_text("s.exp", format!("SCHEMA {head}; END_SCHEMA;"))
    };
    let old = library("s '{ 1 2 }'");
    for (head, breaks) in [("t '{ 1 2 }'", true), ("s '{ 1 3 }'", false)] {
        let found =
            diff(&old.choose_root(None).unwrap(), &library(head).choose_root(None).unwrap());
        let [change] = &found[..] else { panic!("{found:?}") };
        assert_eq!((change.breaks.files, change.breaks.rust), (breaks, breaks));
    }
}

//! Faults that published schemas have: `check` calls each an error, and the schema is still of use.

use express_parser::longform::{Options, long_form};
use express_parser::{Diagnostic, Library};

use crate::long_forms::{dictionary, report};

fn verdicts(declarations: &str, rows: &[(&str, &[&str])]) {
    let text = format!(
        "SCHEMA shop; ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; {declarations} END_SCHEMA;"
    );
    let library = Library::from_text("shop.exp", text);
    assert!(library.diagnostics().iter().any(Diagnostic::is_error));
    let (root, dictionary) = (library.choose_root(None).unwrap(), dictionary(&library));
    assert!(!root.faults().is_empty());
    long_form(&root, &Options::default()).unwrap();
    for (record, expected) in rows {
        let report = report(&dictionary, &format!("#1=PART();#2=TOOL();#3={record};"));
        let codes = report.iter().map(|it| it.code).filter(|&code| code != "schema-mismatch");
        assert_eq!(codes.collect::<Vec<_>>(), *expected, "{record}");
    }
}

#[test]
fn an_undefined_member_is_dropped() {
    verdicts(
        "TYPE item = SELECT (part, gone); END_TYPE; ENTITY e; a : item; END_ENTITY;",
        &[("E(#1)", &[]), ("E(#2)", &["select-member"])],
    );
}

#[test]
fn an_extension_of_an_undefined_base_stands_alone() {
    verdicts(
        "TYPE item = SELECT BASED_ON gone WITH (part); END_TYPE; ENTITY e; a : item; END_ENTITY;",
        &[("E(#1)", &[]), ("E(#2)", &["select-member"])],
    );
}

#[test]
fn an_attribute_of_an_undefined_type_is_never_passed() {
    verdicts(
        r"ENTITY e; a : OPTIONAL SET [1:1] OF gone; END_ENTITY;
          ENTITY f; b : part; END_ENTITY; ENTITY g SUBTYPE OF (f); SELF\f.b : gone; END_ENTITY;",
        &[
            ("E($)", &[]),
            ("E((#2))", &["not-evaluated"]),
            ("G(#1)", &["not-evaluated"]),
            ("F(#1)", &[]),
        ],
    );
}

#[test]
fn a_select_may_be_narrowed_to_the_underlying_type_of_a_member() {
    verdicts(
        r"TYPE mass = REAL; END_TYPE; TYPE label = STRING; END_TYPE; TYPE amount = SELECT (mass, label); END_TYPE;
          ENTITY e; a : amount; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : REAL; END_ENTITY;",
        &[("F(MASS(1.))", &[]), ("F(LABEL('x'))", &["attribute-type"])],
    );
}

#[test]
fn an_undefined_supertype_stops() {
    let library = Library::from_text(
        "s.exp",
        "SCHEMA s; ENTITY e SUBTYPE OF (gone); END_ENTITY; END_SCHEMA;",
    );
    assert!(library.choose_root(None).unwrap().faults().iter().any(Diagnostic::is_error));
}

#[test]
fn a_select_narrowed_to_a_list_of_selects_keeps_its_keyword() {
    verdicts(
        r"TYPE either = SELECT (part, gone); END_TYPE; TYPE pair = LIST [2:2] OF either; END_TYPE;
          TYPE parts = LIST OF part; END_TYPE; TYPE content = SELECT (parts); END_TYPE;
          ENTITY e; a : content; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : pair; END_ENTITY;
          ENTITY g; b : LIST OF either; END_ENTITY; ENTITY h SUBTYPE OF (g); SELF\g.b : pair; END_ENTITY;",
        &[
            ("F(PARTS((#1,#1)))", &[]),
            ("F(PAIR((#1,#1)))", &[]),
            ("F(PARTS((#1)))", &["aggregate-size"]),
            ("H(PAIR((#1,#1)))", &["attribute-type"]),
        ],
    );
}

#[test]
fn a_select_narrowed_to_a_select_of_lookalikes_takes_either_keyword() {
    verdicts(
        r"TYPE parts = SET OF part; END_TYPE; TYPE tools = SET OF tool; END_TYPE; TYPE one = SET [1:1] OF part; END_TYPE;
          TYPE wide = SELECT (parts, tools, gone); END_TYPE; TYPE narrow = SELECT (one); END_TYPE;
          ENTITY e; a : wide; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : narrow; END_ENTITY;",
        &[
            ("F(PARTS((#1)))", &[]),
            ("F(ONE((#1)))", &[]),
            ("F(PARTS(()))", &["select-member"]),
            ("F(TOOLS((#2)))", &["select-member"]),
        ],
    );
}

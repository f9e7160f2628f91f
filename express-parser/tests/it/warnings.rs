//! Warnings find real slips and leave sound schemas alone.

use crate::{clean, findings, listed, load, schema};

#[test]
fn type_and_role_strings_are_resolved_through_imports_and_concatenation() {
    let rule = |rule: &str| {
        findings(&load(&format!(
            "SCHEMA base; ENTITY part; owner : part; END_ENTITY; END_SCHEMA;
             SCHEMA s; USE FROM base (part AS piece); ENTITY e SUBTYPE OF (piece); WHERE {rule}; END_ENTITY; END_SCHEMA;"
        )))
    };
    assert_eq!(
        rule(
            "SIZEOF(['BASE.PART', 'S.' + 'PIECE', 'REAL'] * TYPEOF(SELF)) > SIZEOF(USEDIN(SELF, 'S.E.OWNER'))"
        ),
        [""; 0]
    );
    assert_eq!(rule("('any text' IN ['a', 'b']) OR EXISTS(owner)"), [""; 0]);
    assert_eq!(rule("'S.' + 'PART' IN TYPEOF(SELF)"), ["unknown-type-string: 'S.' + 'PART'"]);
    assert_eq!(rule("TYPEOF(SELF) >= ['E']"), ["unknown-type-string: 'E'"]);
    assert_eq!(rule("'NOWHERE.E' IN TYPEOF(SELF)"), ["unknown-type-string: 'NOWHERE.E'"]);
    assert_eq!(rule("'S.E' IN ROLESOF(SELF)"), ["unknown-role-string: 'S.E'"]);
}

#[test]
fn a_module_that_is_meant_to_be_extended_is_faulted_only_as_a_final_root() {
    let library = clean(schema(
        "TYPE item = EXTENSIBLE SELECT; END_TYPE; ENTITY open ABSTRACT; END_ENTITY;
         ENTITY e; needed : SET [1:?] OF item; maybe : OPTIONAL item; any : SET OF item; END_ENTITY;",
    ));
    assert_eq!(
        listed(&library.choose_root(None).unwrap().warnings()),
        ["impossible-entity: open", "empty-select: needed"]
    );
}

#[test]
fn exclusion_is_reported_once_and_not_where_an_operand_allows_the_pair() {
    let subtypes = "ENTITY a SUBTYPE OF (v); END_ENTITY; ENTITY b SUBTYPE OF (v); END_ENTITY;
                    ENTITY ab SUBTYPE OF (a, b); END_ENTITY; ENTITY below SUBTYPE OF (ab, a); END_ENTITY;";
    let under = |expression: &str| {
        findings(&schema(&format!("ENTITY v SUPERTYPE OF ({expression}); END_ENTITY; {subtypes}")))
    };
    assert_eq!(under("ONEOF (a, b)"), ["impossible-entity: ab"]);
    assert_eq!(under("ONEOF (a, b, a AND b)"), [""; 0]);
    let chain = "ENTITY v SUPERTYPE OF (ONEOF (a, b)); END_ENTITY;
                 ENTITY a SUBTYPE OF (v); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;";
    assert_eq!(findings(&schema(chain)), ["not-a-subtype: b", "impossible-entity: b"]);
}

#[test]
fn a_name_that_only_a_computed_string_uses_is_not_unused() {
    clean(load(
        "SCHEMA base; ENTITY part; END_ENTITY; END_SCHEMA;
         SCHEMA s; REFERENCE FROM base (part); CONSTANT prefix : STRING := 'S.'; END_CONSTANT;
         ENTITY e; WHERE prefix + 'PART' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;",
    ));
}

#[test]
fn annotated_express_tags_are_understood() {
    clean(schema(
        "ENTITY e; x : REAL; WHERE wr1 : x > 0; END_ENTITY;
         (*\"s.__title\" T *) (*\"s.e.__note\" N *) (*\"s.e.wr:WR1\" See <<express:s.e.x,x>>. *) (*\"s.e.ip:IP1\" P *) (*\"e.IP2\" P *)
         (*\"a quotation, and no tag\" *)",
    ));
}

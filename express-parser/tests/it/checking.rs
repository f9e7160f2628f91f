//! Names and types in expressions, and faults in declarations.

use express_parser::Severity;
use express_parser::model::StmtKind;

use crate::{clean, entity, findings, load, schema};

const SHOP: &str = "
    CONSTANT limit : INTEGER := 3; END_CONSTANT;
    TYPE label = STRING; END_TYPE;
    TYPE colour = ENUMERATION OF (red, green, part); END_TYPE;
    TYPE signal = ENUMERATION OF (red, amber); END_TYPE;
    TYPE parts = SET OF part; END_TYPE;
    TYPE cargo = SELECT (part, parts, label); END_TYPE;
    ENTITY part; name : label; paint : colour; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); pitch : REAL; END_ENTITY;
    ENTITY spare SUBTYPE OF (part); shelf : INTEGER; END_ENTITY;
    ENTITY person; age : INTEGER; END_ENTITY;
    PROCEDURE bump(VAR n : INTEGER); n := n + 1; END_PROCEDURE;";

fn in_function(statements: &str) -> Vec<String> {
    findings(&schema(&format!(
        "{SHOP} FUNCTION f(p : part; b : bolt; c : cargo; ps : parts; who : person; n : INTEGER; any : GENERIC:t) : GENERIC:t; {statements}; RETURN (?); END_FUNCTION;"
    )))
}

#[test]
fn what_can_work_at_run_time_is_accepted() {
    for value in [
        "p.pitch > 1",
        "b.shelf + b\\spare.shelf",
        "c.name + c[1].name",
        "SIZEOF(QUERY(p <* c | p.paint = red))",
        "SIZEOF(QUERY(n <* ps | n.name = ''))",
        "(p.paint = part) AND (p.paint < colour.green) AND (signal.red <> amber)",
        "ps + p - b IN [ps]",
        "USEDIN(p, '')[1].age",
        "part('x', red) || bolt(1)",
        "{1 <= n < limit} AND (ps <= ps * ps) AND (p.name[1:2] LIKE 'a?')",
        "NVL(p.name, ?) + FORMAT(n, '5I')",
    ] {
        let found = in_function(&format!("RETURN ({value})"));
        assert!(found.is_empty(), "{value}: {found:?}");
    }
}

#[test]
fn what_can_never_work_is_one_error_at_its_place() {
    for (statement, expected) in [
        ("RETURN ('x' + TRUE)", "type-mismatch: TRUE"),
        ("RETURN (p.age)", "unknown-attribute: age"),
        ("RETURN (c.age)", "unknown-attribute: age"),
        ("RETURN (ps.name)", "unknown-attribute: name"),
        ("RETURN (b\\part.pitch)", "unknown-attribute: pitch"),
        ("RETURN (p\\person.age)", "type-mismatch: person"),
        ("RETURN (nowhere.name[1].deep + 1)", "undefined-name: nowhere"),
        ("RETURN (p :=: who)", "type-mismatch: who"),
        ("RETURN (who IN ps)", "type-mismatch: ps"),
        ("RETURN (p < b)", "type-mismatch: b"),
        ("RETURN (p.paint = amber)", "type-mismatch: amber"),
        ("RETURN (colour.amber)", "undefined-name: amber"),
        ("RETURN (n[1])", "type-mismatch: [1]"),
        ("RETURN (ps['a'])", "type-mismatch: 'a'"),
        ("RETURN (NOT n)", "type-mismatch: n"),
        ("RETURN (QUERY(x <* n | TRUE))", "type-mismatch: n"),
        ("RETURN (QUERY(x <* ps | x.name))", "not-logical: x.name"),
        ("RETURN ([QUERY(x <* ps | TRUE), x])", "undefined-name: x"),
        ("RETURN (SIZEOF(person))", "wrong-kind: person"),
        ("RETURN (SIZEOF(p))", "argument-type: p"),
        ("RETURN (label('x'))", "wrong-kind: label"),
        ("RETURN (bolt('x', red, 1))", "argument-count: bolt"),
        ("RETURN (bolt('x'))", "argument-type: 'x'"),
        ("RETURN (f)", "argument-count: f"),
        ("RETURN (SELF)", "misplaced: SELF"),
        ("RETURN", "misplaced: RETURN;"),
        ("n := p", "type-mismatch: p"),
        ("limit := 4", "not-assignable: limit"),
        ("bump(limit)", "not-assignable: limit"),
        ("bump(n + 1)", "not-assignable: n + 1"),
        ("INSERT(ps, who, 1)", "argument-type: who"),
        ("REMOVE(ps)", "argument-count: REMOVE"),
        ("REPEAT i := 1 TO 2; i := 3; END_REPEAT", "not-assignable: i"),
        ("REPEAT i := 1 TO 2; SKIP; END_REPEAT; RETURN (i)", "undefined-name: i"),
        ("ALIAS a FOR p.name; a := 1; END_ALIAS", "type-mismatch: 1"),
        ("CASE p.paint OF 1 : ; END_CASE", "type-mismatch: 1"),
        ("IF n THEN ; END_IF", "not-logical: n"),
    ] {
        assert_eq!(in_function(statement), [expected], "{statement}");
    }
}

fn redeclared(old: &str, new: &str) -> Vec<String> {
    findings(&schema(&format!(
        "{SHOP} ENTITY a ABSTRACT; x : {old}; END_ENTITY; ENTITY b ABSTRACT SUBTYPE OF (a); SELF\\a.x : {new}; END_ENTITY;"
    )))
}

#[test]
fn a_redeclaration_may_narrow_and_may_not_widen() {
    for (wide, narrow) in [
        ("NUMBER", "INTEGER"),
        ("LOGICAL", "BOOLEAN"),
        ("OPTIONAL REAL", "REAL"),
        ("STRING", "label"),
        ("STRING", "STRING(5)"),
        ("STRING(9)", "STRING(5) FIXED"),
        ("part", "bolt"),
        ("cargo", "bolt"),
        ("cargo", "SET [1:2] OF bolt"),
        ("GENERIC_ENTITY", "person"),
        ("BAG OF part", "SET OF part"),
        ("LIST OF part", "LIST OF UNIQUE part"),
        ("LIST [1:?] OF part", "LIST [2:4] OF bolt"),
        ("ARRAY [1:2] OF OPTIONAL REAL", "ARRAY [1:2] OF REAL"),
    ] {
        assert_eq!(redeclared(wide, narrow), [""; 0], "{wide} to {narrow}");
        assert!(
            matches!(&redeclared(narrow, wide)[..], [only] if only.starts_with("redeclaration-widens")),
            "{narrow} to {wide}"
        );
    }
}

#[test]
fn a_redeclaration_is_held_to_the_nearest_one() {
    let library = schema(
        "ENTITY a; x : NUMBER; END_ENTITY; ENTITY b SUBTYPE OF (a); SELF\\a.x : INTEGER; END_ENTITY;
         ENTITY c SUBTYPE OF (b); SELF\\a.x : REAL; END_ENTITY;",
    );
    assert_eq!(findings(&library), ["redeclaration-widens: REAL"]);
}

#[test]
fn a_type_may_recur_only_where_it_has_a_finite_value() {
    clean(schema(
        "TYPE nest = LIST OF nest; END_TYPE; TYPE tree = SELECT (leaf, trees); END_TYPE; TYPE leaf = REAL; END_TYPE; TYPE trees = LIST [1:?] OF tree; END_TYPE;",
    ));
    assert_eq!(
        findings(&schema("TYPE nest = LIST [1:?] OF nest; END_TYPE;")),
        ["type-cycle: nest"]
    );
    assert_eq!(
        findings(&schema("TYPE a = EXTENSIBLE SELECT BASED_ON a; END_TYPE;")),
        ["type-cycle: a"]
    );
    assert_eq!(
        findings(&schema("TYPE a = SELECT (b); END_TYPE; TYPE b = SELECT (a); END_TYPE;")),
        ["type-cycle: a"]
    );
}

#[test]
fn a_fault_in_a_body_does_not_stop_generation_and_is_kept_in_the_tree() {
    let library = schema(
        "ENTITY e; x : REAL; WHERE good : x > 0; bad : TRUE OR (y > 0); END_ENTITY;
         FUNCTION f(n : REAL) : REAL; IF n > 0 THEN RETURN (m); END_IF; RETURN (n); END_FUNCTION;",
    );
    let root = library.choose_root(None).unwrap();
    assert_eq!(
        root.faults().iter().map(|fault| fault.severity).collect::<Vec<_>>(),
        [Severity::Warning; 2]
    );
    let faults: Vec<_> =
        library[entity(&root, "e")].where_rules.iter().map(|rule| rule.condition.fault()).collect();
    assert_eq!(faults, [None, Some("cannot find `y`")]);
    let body = &library[root.algorithms().next().unwrap()].body;
    assert!(
        matches!(&body[0].kind, StmtKind::If(_, then, _) if matches!(then[0].kind, StmtKind::Fault(_)))
    );
    assert!(matches!(body[1].kind, StmtKind::Return(_)));
}

#[test]
fn a_declaration_fault_stops_generation_unless_it_has_a_plain_reading_or_is_out_of_view() {
    let base = "SCHEMA base; ENTITY good; END_ENTITY; ENTITY bad SUBTYPE OF (nothing); END_ENTITY; TYPE closed = SELECT (good); END_TYPE; END_SCHEMA;";
    for (body, expected) in [
        ("USE FROM base (good);", &[][..]),
        ("USE FROM base (bad);", &[Severity::Error]),
        ("USE FROM base (good, gone);", &[Severity::Warning]),
        (
            "USE FROM base (gone); ENTITY e SUBTYPE OF (gone); END_ENTITY;",
            &[Severity::Warning, Severity::Error],
        ),
        (
            "USE FROM base (closed); TYPE more = SELECT BASED_ON closed; END_TYPE;",
            &[Severity::Warning],
        ),
        ("USE FROM base (good); ENTITY e SUPERTYPE OF (good); END_ENTITY;", &[Severity::Warning]),
    ] {
        let library = load(&format!("{base} SCHEMA s; {body} END_SCHEMA;"));
        let faults = library.choose_root(None).unwrap().faults();
        assert_eq!(
            faults.iter().map(|fault| fault.severity).collect::<Vec<_>>(),
            expected,
            "{body}"
        );
    }
}

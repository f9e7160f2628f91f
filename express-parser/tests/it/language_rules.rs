//! One broken rule of the language at a time, beside the nearest thing that is right.

use express_parser::{Library, Loader, Source};

use crate::{findings, schema};

const SHOP: &str = "
    CONSTANT two : INTEGER := 2; none : INTEGER := two - 2; END_CONSTANT;
    TYPE colour = EXTENSIBLE ENUMERATION OF (red, blue); END_TYPE;
    TYPE signal = ENUMERATION OF (red, amber); END_TYPE;
    TYPE mark = SELECT (colour, signal); END_TYPE;
    TYPE pair = ARRAY [1:two] OF REAL; END_TYPE;
    ENTITY part; sizes : LIST OF NUMBER;
    DERIVE count : INTEGER := SIZEOF(sizes);
    INVERSE orders : SET OF order FOR item; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); END_ENTITY;
    ENTITY nut SUBTYPE OF (part); END_ENTITY;
    ENTITY order; item : part; END_ENTITY;
    ENTITY holder ABSTRACT; held : GENERIC; END_ENTITY;
    FUNCTION same(a, b : GENERIC:t) : LOGICAL; RETURN (a = b); END_FUNCTION;";

fn function(statements: &str) -> String {
    format!(
        "FUNCTION f(p : part; b : bolt; m : mark; c : colour; a : pair; n : INTEGER; x : REAL; l : LOGICAL;
           t : BOOLEAN; s : SET OF part; q : LIST OF part; w : STRING(2)) : INTEGER;
         {statements}; RETURN (n); END_FUNCTION;"
    )
}

/// Each row has one finding or none, and none of them keeps the schema from use.
#[track_caller]
fn expect(rows: &[(&str, &str)], load: impl Fn(&str) -> Library) {
    let mut wrong = Vec::new();
    for &(text, expected) in rows {
        let library = load(text);
        let stops = library.choose_root(None).unwrap().faults().iter().any(|it| it.is_error());
        let found = findings(&library).join(", ");
        if found != expected || stops {
            wrong.push(format!("{text}\n  gives [{found}], stops: {stops}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn declarations() {
    let rows = [
        ("TYPE piece = part; END_TYPE;", "wrong-kind: part"),
        ("ENTITY e; a : ARRAY OF REAL; END_ENTITY;", "generalized-type: a"),
        ("ENTITY e; a : LIST OF AGGREGATE OF REAL; END_ENTITY;", "generalized-type: a"),
        (
            "ENTITY e SUBTYPE OF (holder); END_ENTITY; ENTITY g SUBTYPE OF (e); END_ENTITY;",
            "generalized-type: e",
        ),
        (r"ENTITY e SUBTYPE OF (holder); SELF\holder.held : REAL; END_ENTITY;", ""),
        ("TYPE t = SELECT; END_TYPE;", "missing-list: t"),
        ("TYPE t = ENUMERATION; END_TYPE;", "missing-list: t"),
        ("TYPE t = EXTENSIBLE ENUMERATION; END_TYPE;", ""),
        ("TYPE t = ENUMERATION BASED_ON colour WITH (Blue); END_TYPE;", "duplicate-name: Blue"),
        (
            "ENTITY e SUBTYPE OF (part); WHERE Sizes : count > 0; END_ENTITY;",
            "duplicate-name: Sizes",
        ),
        ("TYPE t = LIST [1.5:3] OF REAL; END_TYPE;", "bad-bounds: 1.5"),
        ("TYPE t = STRING(none); END_TYPE;", "bad-bounds: none"),
        ("TYPE t = LIST [none:two] OF REAL; END_TYPE;", ""),
        ("ENTITY e; DERIVE d : REAL := SELF.d; END_ENTITY;", "derivation-cycle: SELF.d"),
        ("ENTITY e; next : OPTIONAL e; DERIVE d : INTEGER := NVL(next.d, 0); END_ENTITY;", ""),
        (
            r"ENTITY a SUBTYPE OF (part); SELF\part.sizes : LIST [1:1] OF REAL; END_ENTITY;
              ENTITY b SUBTYPE OF (part); SELF\part.sizes : LIST [2:2] OF REAL; END_ENTITY;
              ENTITY c SUBTYPE OF (a, b); END_ENTITY; ENTITY d SUBTYPE OF (c); END_ENTITY;",
            "redeclaration-conflict: c",
        ),
        (
            r"ENTITY a SUBTYPE OF (order); SELF\order.item : bolt; END_ENTITY;
              ENTITY b SUBTYPE OF (order); SELF\order.item : nut; END_ENTITY;
              ENTITY c SUBTYPE OF (a, b); END_ENTITY;",
            "",
        ),
        (
            "SUBTYPE_CONSTRAINT k FOR part; ONEOF (bolt, nut, Bolt); END_SUBTYPE_CONSTRAINT;",
            "repeated-member: Bolt",
        ),
        (
            "ENTITY a SUPERTYPE OF (C); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY; ENTITY c SUBTYPE OF (b); END_ENTITY;",
            "not-a-subtype: C",
        ),
        ("FUNCTION g(a : GENERIC) : GENERIC; RETURN (a); END_FUNCTION;", "type-label: GENERIC"),
        (
            "FUNCTION g(a : AGGREGATE:T OF GENERIC:t) : REAL; RETURN (1); END_FUNCTION;",
            "type-label: t",
        ),
        ("FUNCTION g : REAL; ; END_FUNCTION;", "missing-return: g"),
        (
            "FUNCTION g(t : BOOLEAN) : REAL; IF t THEN RETURN (1); END_IF; END_FUNCTION;",
            "missing-return: g",
        ),
        (
            "FUNCTION g(t : BOOLEAN) : REAL; REPEAT; IF t THEN RETURN (1); END_IF; END_REPEAT; END_FUNCTION;",
            "",
        ),
        ("TYPE t = REAL; WHERE two > 1; END_TYPE;", "constant-rule: two > 1"),
    ];
    expect(&rows, |text| schema(&format!("{SHOP} {text}")));
    expect(&[("USE FROM S;", "self-import: S")], schema);
    assert!(
        findings(&schema(&format!("{SHOP} TYPE t = LIST [two:none] OF REAL; END_TYPE;")))[0]
            .starts_with("bad-bounds")
    );
}

#[test]
fn expressions_and_statements() {
    let rows = [
        ("m := red", "ambiguous-name: red"),
        ("m := signal.red; c := red; l := c = red", ""),
        ("n := SIZEOF([1, 'a'])", "type-mismatch: 'a'"),
        ("s := [b, 1]", "type-mismatch: 1"),
        ("n := SIZEOF([1, 2.5, ?]) + SIZEOF([b, p])", ""),
        ("p.count := 1", "not-assignable: p.count"),
        ("p.orders := []", "not-assignable: p.orders"),
        ("p.sizes := []", ""),
        ("p := part([]) || part([1])", "type-mismatch: part([1])"),
        ("b := part([]) || nut()", "type-mismatch: part([]) || nut()"),
        ("b := part([]) || bolt()", ""),
        ("l := VALUE_IN(s, 1)", "argument-type: 1"),
        ("l := same(1, 'a')", "type-label: 'a'"),
        ("l := same(1, 2.5) AND same(b, p)", ""),
        ("l := {p < p < p}", "type-mismatch: p"),
    ];
    expect(&rows, |text| schema(&format!("{SHOP} {}", function(text))));
}

#[test]
fn what_constants_decide() {
    let rows = [
        ("x := a[two + 1]", "out-of-range: two + 1"),
        ("p := q[0]", "out-of-range: 0"),
        ("x := a[two]", ""),
        ("w := 'abc'", "out-of-range: 'abc'"),
        ("a := [1, 2, 3]", "out-of-range: [1, 2, 3]"),
        ("a := [1:two]; w := 'ab'", ""),
        ("n := 2.5", "out-of-range: 2.5"),
        ("t := UNKNOWN", "out-of-range: UNKNOWN"),
        ("x := SQRT(-1)", "out-of-range: -1"),
        ("x := x / none", "division-by-zero: none"),
        ("n := n MOD 0", "division-by-zero: 0"),
        ("REPEAT i := 1 TO 2 BY none; n := i; END_REPEAT", "out-of-range: none"),
        ("q := [p : -1]", "out-of-range: -1"),
        ("CASE n OF 2 : n := 1; two : n := 3; END_CASE", "repeated-label: two"),
    ];
    expect(&rows, |text| schema(&format!("{SHOP} {}", function(text))));
}

#[test]
fn what_published_schemas_do_anyway_needs_strict() {
    let statements = [
        ("n := x", "loose-type: x"),
        ("n := n / 2", "loose-type: n / 2"),
        ("t := l", "loose-type: l"),
        ("s := q", "loose-type: q"),
        ("s := USEDIN(p, '')", "loose-type: USEDIN(p, '')"),
        ("n := SIZEOF(s * q)", "loose-type: q"),
        ("c := red", "loose-name: red"),
        ("t := n > 1; x := n; l := t; s := s + p - [b]", ""),
    ];
    let declarations = [
        (
            "FUNCTION g(a : LIST OF GENERIC) : LIST OF GENERIC; RETURN (a); END_FUNCTION;",
            "type-label: GENERIC",
        ),
        (
            "FUNCTION g(n : INTEGER) : REAL; CASE n OF 1 : RETURN (1); END_CASE; END_FUNCTION;",
            "missing-return: g",
        ),
        (
            "ENTITY screw SUBTYPE OF (bolt); END_ENTITY; SUBTYPE_CONSTRAINT k FOR part; ONEOF (Screw, nut); END_SUBTYPE_CONSTRAINT;",
            "loose-name: Screw",
        ),
        (
            "TYPE i = EXTENSIBLE SELECT (nut); END_TYPE; TYPE j = SELECT BASED_ON i WITH (Nut); END_TYPE;",
            "repeated-member: Nut",
        ),
    ];
    let functions: Vec<_> = statements.iter().map(|row| (function(row.0), row.1)).collect();
    let rows: Vec<_> =
        functions.iter().map(|row| (row.0.as_str(), row.1)).chain(declarations).collect();
    let quiet: Vec<_> = rows.iter().map(|row| (row.0, "")).collect();
    for (is_strict, rows) in [(true, rows), (false, quiet)] {
        expect(&rows, |text| {
            let source = Source::new("s.exp", format!("SCHEMA s; {SHOP} {text} END_SCHEMA;"));
            Loader::new().strict(is_strict).provide(source).load(["s.exp"]).unwrap()
        });
    }
}

#[test]
fn one_slip_gets_one_finding() {
    for (text, expected) in [
        (
            "USE FROM gone; ENTITY e; a : thing; WHERE a.size > 0; a.state = ripe; END_ENTITY;",
            "missing-schema: gone",
        ),
        ("ENTITY a; END_ENTITY; ENTITY b ABSTRACT; SUBTYPE OF (a); END_ENTITY;", "syntax: SUBTYPE"),
        (
            "FUNCTION f : REAL; RETURN (g);\nFUNCTION g : REAL; RETURN (1); END_FUNCTION;\nENTITY e; a : REAL; WHERE a > g; END_ENTITY;",
            "syntax: FUNCTION",
        ),
        ("(* a\0b *) ENTITY e; END_ENTITY;", ""),
    ] {
        assert_eq!(findings(&schema(text)).join(", "), expected, "{text}");
    }
}

#[test]
fn an_attribute_behind_a_test_of_typeof_is_only_a_warning() {
    let is_error = |statement: &str| {
        let library = schema(&format!("{SHOP} {}", function(statement)));
        library.diagnostics().iter().any(|it| it.is_error())
    };
    assert!(!is_error("IF 'S.PURSE' IN TYPEOF(m) THEN n := m.coins; END_IF"));
    assert!(is_error("n := m.coins"));
}

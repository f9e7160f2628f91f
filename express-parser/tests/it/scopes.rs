//! Names that share a scope, and what the standard forbids of literals and calls.

use express_parser::{Loader, Source};

const LIBRARY: &str = "SCHEMA lib; ENTITY bolt; END_ENTITY; ENTITY nut; END_ENTITY; END_SCHEMA;
                       SCHEMA lib2; ENTITY bolt; END_ENTITY; END_SCHEMA;";

/// The severity and the code of each finding under `--strict`.
fn findings(body: &str) -> Vec<String> {
    let mut loader = Loader::new();
    loader
        .strict(true)
        .provide(Source::new("s.exp", format!("SCHEMA s; {body} END_SCHEMA; {LIBRARY}")));
    let library = loader.load(["s.exp"]).unwrap();
    let says = |it: &express_parser::Diagnostic| {
        format!("{} {} {}", it.severity, it.code, it.help.as_deref().unwrap_or_default())
    };
    library.diagnostics().iter().map(says).collect()
}

#[test]
fn each_fault_has_one_finding() {
    let function = |inner: &str, value: &str| {
        format!("FUNCTION f(p, q : INTEGER) : LOGICAL; {inner} RETURN ({value}); END_FUNCTION;")
    };
    let one = "FUNCTION one : INTEGER; RETURN (1); END_FUNCTION;";
    for (body, expected) in [
        ("USE FROM lib; ENTITY nut; END_ENTITY;".into(), "warning duplicate-name"),
        ("REFERENCE FROM lib; ENTITY nut; b : bolt; END_ENTITY;".into(), "warning duplicate-name"),
        ("USE FROM lib (bolt); USE FROM lib2 (bolt);".into(), "error duplicate-name"),
        ("USE FROM lib (bolt AS x, nut AS x);".into(), "error duplicate-name"),
        (function("TYPE p = REAL; END_TYPE;", "TRUE"), "error duplicate-name"),
        (function(&one.replace("one", "q"), "TRUE"), "error duplicate-name"),
        (function("", "p <= P"), "warning self-comparison"),
        (function("", "f(p, p)"), "warning self-comparison"),
        (function(one, "one() > p"), "warning loose-syntax"),
        (function("PROCEDURE go; ; END_PROCEDURE; go();", "TRUE"), "warning loose-syntax"),
        ("CONSTANT k : STRING := 'é'; END_CONSTANT;".into(), "warning loose-syntax"),
        ("CONSTANT k : STRING := \"\"; END_CONSTANT;".into(), "warning loose-syntax"),
        (
            function("TYPE t = EXTENSIBLE ENUMERATION OF (a, b); END_TYPE;", "t.a < t.b"),
            "warning loose-type",
        ),
        (function("// why\n", "TRUE"), "error syntax a remark starts with `--`"),
    ] {
        let found = findings(&body);
        assert!(matches!(&found[..], [only] if only.starts_with(expected)), "{body}: {found:?}");
    }
}

#[test]
fn items_and_the_variables_of_statements_can_be_tagged() {
    let body = "TYPE side = ENUMERATION OF (port); END_TYPE; (*\"port\" Left. *)
        FUNCTION f(l : LIST OF INTEGER) : INTEGER;
          REPEAT i := 1 TO 2; (*\"i\" One. *) ALIAS m FOR l; (*\"m\" Two. *) ; END_ALIAS; END_REPEAT;
          RETURN (SIZEOF(QUERY(q <* l | (*\"q\" Three. *) q > 0))); (*\"z\" None. *)
        END_FUNCTION;";
    assert!(matches!(&findings(body)[..], [only] if only.starts_with("warning remark-tag")));
}

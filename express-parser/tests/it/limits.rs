//! Long input is ordinary, and deep input is refused, on the smallest stack a caller might have.

use crate::{clean, findings, schema};

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(512 << 10).spawn(test).unwrap().join().unwrap();
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn ten_thousand_in_a_row_is_ordinary() {
    on_small_stack(|| {
        let subtypes =
            joined(10_000, " ", |n| format!("ENTITY e{n} SUBTYPE OF (base); END_ENTITY;"));
        for (open, separator) in [("ONEOF (", ", "), ("(", " ANDOR ")] {
            let members = joined(10_000, separator, |n| format!("e{n}"));
            let library = clean(schema(&format!(
                "ENTITY base SUPERTYPE OF ({open}{members})); END_ENTITY; {subtypes}"
            )));
            assert_eq!(library.choose_root(None).unwrap().entities().count(), 10_001);
        }
        let (sum, path) = (joined(10_000, " + ", |n| n.to_string()), ".next".repeat(10_000));
        clean(schema(&format!(
            "ENTITY e; next : e; WHERE {sum} > SIZEOF([SELF]); EXISTS(SELF{path}); END_ENTITY;"
        )));
        let chain = joined(10_000, " ", |n| {
            format!(
                "ENTITY e{} SUBTYPE OF (e{n}); END_ENTITY; TYPE t{} = t{n}; END_TYPE;",
                n + 1,
                n + 1
            )
        });
        clean(schema(&format!("ENTITY e0; END_ENTITY; TYPE t0 = REAL; END_TYPE; {chain}")));
    });
}

#[test]
fn nesting_is_accepted_just_below_the_limit_and_refused_far_above() {
    on_small_stack(|| {
        for (before, open, inner, close, after) in [
            ("CONSTANT c : REAL :=", "(1 + 2 * ", "1", ")", "; END_CONSTANT;"),
            ("CONSTANT c : LOGICAL :=", " NOT ", "TRUE", "", "; END_CONSTANT;"),
            ("TYPE t =", " LIST OF ", "REAL", "", "; END_TYPE;"),
            (
                "ENTITY b SUBTYPE OF (a); END_ENTITY; ENTITY a SUPERTYPE OF (",
                "ONEOF (",
                "b",
                ")",
                "); END_ENTITY;",
            ),
            ("PROCEDURE p;", "IF TRUE THEN ", ";", " END_IF;", "END_PROCEDURE;"),
            ("", "PROCEDURE p; ", "", "END_PROCEDURE; ", ""),
        ] {
            let nested = |depth: usize| {
                schema(&[before, &open.repeat(depth), inner, &close.repeat(depth), after].concat())
            };
            clean(nested(498));
            let refused = nested(50_000);
            assert!(
                matches!(&findings(&refused)[..], [only] if only.starts_with("limit-exceeded")),
                "{open}: {:?}",
                findings(&refused)
            );
            assert!(refused.diagnostics()[0].to_string().contains("limit of 500"));
        }
    });
}

#[test]
fn a_flood_of_syntax_errors_is_cut_short() {
    let library = schema(&"ENTITY ; ; END_ENTITY; TYPE t = ; END_TYPE;\n".repeat(5_000));
    assert_eq!(library.diagnostics().iter().filter(|each| each.code == "syntax").count(), 200);
    assert!(library.diagnostics().iter().any(|each| each.code == "limit-exceeded"));
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let file = tempfile::Builder::new().suffix(".exp").tempfile().unwrap();
    file.as_file().set_len((256 << 20) + 1).unwrap();
    assert_eq!(
        findings(&express_parser::Loader::new().load([file.path()]).unwrap()),
        ["limit-exceeded: "]
    );
}

/// Large files are parsed in pieces, cut where a declaration seems to end.
#[test]
fn where_a_large_file_is_cut_changes_nothing() {
    let entities =
        |prefix: &str| joined(3_000, "", |n| format!("ENTITY {prefix}{n}; -- tail\nEND_ENTITY;\n"));
    let (a, b) = (entities("a"), entities("b"));
    for (body, declarations, expected) in [
        (format!("{a}{b}"), 6_000, &[][..]),
        (format!("{a}(* {b} *)"), 3_000, &[]),
        (format!("CONSTANT c : STRING := '{a}'; END_CONSTANT;{b}"), 3_001, &[]),
        (format!("{a}FUNCTION f : REAL; {b} RETURN (1); END_FUNCTION;"), 6_001, &[]),
        (format!("{a}END_SCHEMA;\nSCHEMA t;\n{a}"), 6_000, &[]),
        (format!("{a}{b}USE FROM s;"), 6_000, &["syntax: USE", "self-import: s"]),
        (format!("{a}{b}ENTITY a7; END_ENTITY;"), 6_001, &["duplicate-name: a7"]),
    ] {
        let library = schema(&body);
        assert!(
            library.declarations().len() == declarations && findings(&library) == expected,
            "{:?}",
            findings(&library)
        );
    }
    assert_eq!(findings(&crate::load(&format!("SCHEMA s;\n{a}{b}"))), ["syntax: ;"]);
}

//! Types are compared to their very end, however deep or recursive they are.

use crate::{clean, findings, schema};

/// `NAME0` is `element`, and each further type a list of the one before.
fn tower(name: &str, element: &str, height: usize) -> String {
    let floors =
        (1..=height).map(|n| format!("TYPE {name}{n} = LIST OF {name}{}; END_TYPE;", n - 1));
    format!("TYPE {name}0 = {element}; END_TYPE; {}", floors.collect::<String>())
}

fn returning(from: &str, to: &str) -> String {
    format!("FUNCTION f(x : {from}) : {to}; RETURN (x); END_FUNCTION;")
}

fn redeclaring(from: &str, to: &str) -> String {
    format!(
        "ENTITY e; x : {from}; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\\e.x : {to}; END_ENTITY;"
    )
}

#[test]
fn a_mismatch_is_found_at_any_depth() {
    for depth in [5, 11, 33, 400] {
        let [strings, reals, integers] =
            ["STRING", "REAL", "INTEGER"].map(|it| "LIST OF ".repeat(depth) + it);
        assert_eq!(findings(&schema(&returning(&strings, &reals))), ["type-mismatch: x"]);
        clean(schema(&returning(&integers, &reals)));
        let widened = findings(&schema(&redeclaring(&integers, &reals)));
        assert_eq!(widened, [format!("redeclaration-widens: {reals}")]);
        clean(schema(&redeclaring(&reals, &integers)));
    }
}

#[test]
fn a_long_chain_of_named_aggregates_is_followed_to_its_end() {
    let towers = tower("a", "LIST OF STRING", 20_000) + &tower("b", "LIST OF REAL", 20_000);
    let body = [towers, returning("a20000", "b20000"), redeclaring("a20000", "b20000")].concat();
    let found = findings(&schema(&body.replace("ENTITY f", "ENTITY g")));
    assert_eq!(found, ["type-mismatch: x", "redeclaration-widens: b20000"]);
}

#[test]
fn recursive_types_agree_unless_a_member_differs() {
    let tree = |name: &str, leaf: &str| {
        format!(
            "TYPE {name} = SELECT ({leaf}, {name}s); END_TYPE; TYPE {name}s = LIST OF {name}; END_TYPE;"
        )
    };
    let types = "TYPE size = REAL; END_TYPE; TYPE width = size; END_TYPE;".to_owned()
        + &tree("wide", "size")
        + &tree("slim", "width");
    clean(schema(&(types.clone() + &returning("wides", "slims"))));
    clean(schema(&(types.clone() + &redeclaring("wides", "slims"))));
    let widened = findings(&schema(&(types + &redeclaring("slims", "wides"))));
    assert_eq!(widened, ["redeclaration-widens: wides"]);
}

#[cfg(feature = "diff")]
#[test]
fn a_change_far_down_breaks_files() {
    let version = |element: &str| {
        schema(&format!("ENTITY e; x : {}{element}; END_ENTITY;", "LIST OF ".repeat(40)))
    };
    let breaks_files = |old: &str, new: &str| {
        let (old, new) = (version(old), version(new));
        let roots = (old.choose_root(None).unwrap(), new.choose_root(None).unwrap());
        express_parser::diff::diff(&roots.0, &roots.1)[0].breaks.files
    };
    assert!(breaks_files("STRING", "REAL") && !breaks_files("REAL", "NUMBER"));
}

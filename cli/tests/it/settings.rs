//! `expressc.toml` and EXPRESSC_SCHEMAS.

use crate::data::{fleet, step};
use crate::folder::Folder;

const RULED: &str = "SCHEMA s; USE FROM base; TYPE t = SELECT (e, e); END_TYPE; ENTITY e; WHERE never : FALSE; END_ENTITY; END_SCHEMA;";

fn project(settings: &str) -> Folder {
    Folder::with(&[
        ("expressc.toml", settings),
        ("schemas/s.exp", RULED),
        ("lib/base.exp", "SCHEMA base; END_SCHEMA;"),
        ("other/base.exp", "SCHEMA base; TYPE u = gone; END_TYPE; END_SCHEMA;"),
        ("deep/er/a.stp", &step("S", "#1=E();")),
    ])
}

#[test]
fn settings_are_found_from_below_and_flags_win() {
    let folder = project(
        "\u{feff}version = 1\r\nschemas = ['schemas']\ninclude = ['lib']\nskip = ['e.never', 'of_another']\ndeny = ['warnings']",
    );
    let below = |arguments| {
        folder.run_with(arguments, b"", &|it| _ = it.current_dir(folder.0.path().join("deep/er")))
    };
    assert_eq!(below("validate a.stp").status, 0);
    assert_eq!(below("validate a.stp --only e.never").status, 1);
    assert!(below("validate a.stp --no-config").stderr.contains("no schema is given"));
    assert_eq!(folder.run("check schemas", "").status, 1);
    assert_eq!(folder.run("check schemas -A repeated-member", "").status, 0);
    assert_eq!(folder.run("check schemas -I deep -A warnings", "").status, 0);
    assert!(folder.run("check schemas -I other", "").stderr.contains("other/base.exp"));
    assert_eq!(folder.run("convert deep/er/a.stp --to step -o expressc.toml", "").status, 2);
}

#[test]
fn the_width_serves_the_formatter() {
    let (folder, text) = (
        project("width = 30"),
        "SCHEMA s; TYPE t = ENUMERATION OF (one, two, three); END_TYPE; END_SCHEMA;",
    );
    let widest = |arguments| folder.run(arguments, text).stdout.lines().map(str::len).max();
    assert!(widest("fmt -") <= Some(30) && widest("fmt - --width 80") > Some(30));
}

#[test]
fn a_fault_in_the_settings_has_its_place() {
    for (settings, words) in [
        ("\nshemas = []", "expressc.toml:2:1: unknown field `shemas`"),
        (
            "allow = ['unused-imprt']",
            "expressc.toml:1:10: there is no code `unused-imprt`; did you mean",
        ),
        ("width = 3", "expressc.toml:1:9: the width"),
        ("include = 'lib'", "expressc.toml:1:11:"),
        ("version = 2\nnew = 1", "reads up to version 1"),
    ] {
        let run = project(settings).run("check lib", "");
        assert!(run.status == 2 && run.stderr.contains(words), "{}", run.stderr);
    }
}

#[test]
fn a_variable_names_the_user_s_own_schemas() {
    let (own, data) = (fleet(), step("FLEET_V2", "#1=BOAT('a',1.);"));
    let run = project("schemas = ['schemas']").run_with("validate -", data.as_bytes(), &|it| {
        _ = it.env("EXPRESSC_SCHEMAS", own.0.path())
    });
    assert_eq!(
        run.stderr,
        "validated 1 instance in 1 file: 0 errors, 0 warnings; schema `fleet_v2`\n"
    );
}

#[test]
fn the_first_version_is_read() {
    let folder = fleet();
    folder.write("expressc.toml", include_str!("../../../tests/stored/v1/settings.toml"));
    folder.write("baseline.json", include_str!("../../../tests/stored/v1/baseline.json"));
    assert_eq!(folder.run("validate -", step("FLEET_V2", "#1=BOAT('a',1.);")).status, 0);
}

#[test]
fn the_settings_and_the_baseline_of_the_second_release_still_excuse_its_findings() {
    let folder = Folder::with(&[
        ("expressc.toml", include_str!("../../../tests/stored/v2/expressc.toml")),
        ("baseline.json", include_str!("../../../tests/stored/v2/baseline.json")),
        ("depot.exp", include_str!("../../../tests/stored/v2/depot.exp")),
        ("data/depot.stp", include_str!("../../../tests/stored/v2/data/depot.stp")),
        ("data/faulty.stp", include_str!("../../../tests/stored/v2/data/faulty.stp")),
    ]);
    let run = folder.run("validate data/depot.stp data/faulty.stp", "");
    assert_eq!(run.status, 0, "{}", run.stderr);
    assert!(run.stderr.contains("12 findings in the baseline"), "{}", run.stderr);
    assert!(!run.stderr.contains("stale-baseline"), "{}", run.stderr);
}

//! Baselines: known findings pass, and one more fails.

use crate::data::step;
use crate::folder::Folder;

const SCHEMA: &str = "SCHEMA s;
ENTITY boat; name : STRING; draught : REAL; WHERE floats : draught > 0; END_ENTITY;
RULE named FOR (boat); WHERE all : SIZEOF(QUERY(b <* boat | b.name = '')) = 0; END_RULE;
END_SCHEMA;";

const KNOWN: &str = "#1=BOAT('a',-1.);\n#2=BOAT('',-2.);";

fn recorded() -> Folder {
    let folder = Folder::with(&[("s.exp", SCHEMA), ("data/a.stp", &step("S", KNOWN))]);
    let run = folder.run("validate data/a.stp -s s.exp --write-baseline known.json", "");
    assert!(run.status == 0 && run.stderr.contains("3 findings recorded"), "{}", run.stderr);
    folder
}

fn against(folder: &Folder, records: &str) -> crate::folder::Run {
    folder.write("data/a.stp", step("S", records));
    folder.run("validate data/a.stp -s s.exp --baseline known.json --format json", "")
}

#[test]
fn the_first_version_is_written_and_read() {
    let (folder, stored) = (recorded(), include_str!("../../../tests/stored/v1/baseline.json"));
    assert_eq!(folder.read("known.json"), stored);
    folder.write("known.json", stored.replace('\n', "\r\n"));
    assert_eq!(against(&folder, KNOWN).stdout, "");
}

#[test]
fn moved_and_renumbered_instances_match_and_the_new_one_is_named() {
    let folder = recorded();
    let run = against(&folder, "\n\n#70=BOAT('',-2.);#80=BOAT('a',-1.5);");
    assert_eq!((run.status, &*run.stdout), (0, ""));
    let run = against(&folder, &format!("#9=BOAT('c',-3.);{KNOWN}"));
    assert_eq!(
        (run.status, run.codes(), &run.findings()[0]["instance"]),
        (1, vec!["where-rule".into()], &9.into())
    );
    assert_eq!(against(&folder, &format!("{KNOWN}#9=BOAT('',3.);")).codes(), ["global-rule"]);
}

#[test]
fn entries_that_are_needed_no_longer_are_noted() {
    let folder = recorded();
    let run = against(&folder, "#1=BOAT('a',-1.);");
    assert_eq!((run.status, run.codes()), (0, vec!["stale-baseline".into()]));
    assert_eq!(run.findings()[0]["notes"][1], "data/a.stp: 1 × where-rule boat.floats boat");
    folder.write("b.stp", step("S", KNOWN));
    folder.write("copy/a.stp", step("S", KNOWN));
    let other = |file| {
        folder.run(&format!("validate {file} -s s.exp --baseline known.json --format json"), "")
    };
    assert_eq!(
        (other("b.stp").codes().len(), other("copy/a.stp").codes()),
        (3, vec!["moved-baseline".into()])
    );
}

#[test]
fn one_file_serves_several_commands() {
    let (folder, faulty) = (recorded(), "SCHEMA t; ENTITY a; x : gone; END_ENTITY; END_SCHEMA;");
    folder.write("t.exp", faulty);
    assert_eq!(folder.run("check t.exp --write-baseline known.json", "").status, 0);
    folder.write("expressc.toml", "baseline = 'known.json'");
    assert_eq!(folder.run("fmt t.exp", "").status, 0);
    let status = |arguments| folder.run(arguments, "").status;
    assert_eq!(
        [
            status("check t.exp"),
            status("validate data/a.stp -s s.exp"),
            status("check t.exp --no-baseline")
        ],
        [0, 0, 1]
    );
    folder.write("t.exp", faulty.replace("x : gone;", "x : gone; y : gone;"));
    assert_eq!(folder.run("check t.exp --format json", "").codes(), ["undefined-name"]);
}

#[test]
fn no_baseline_excuses_a_file_that_was_not_checked_or_replaces_another_file() {
    let folder = recorded();
    let before = folder.read("known.json");
    folder.write("data/a.stp", "nonsense");
    assert_eq!(
        folder.run("validate data/a.stp -s s.exp --write-baseline known.json", "").status,
        1
    );
    assert_eq!(folder.read("known.json"), before);
    assert_eq!(folder.run("check s.exp --write-baseline s.exp", "").status, 2);
    assert_eq!(folder.run("check s.exp --baseline none.json", "").status, 2);
    folder.write("later.json", r#"{"version":2}"#);
    assert!(folder.run("check s.exp --baseline later.json", "").stderr.contains("up to version 1"));
}

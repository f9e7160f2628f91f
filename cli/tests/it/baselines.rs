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
    // Only a file that is gone can have moved.
    assert_eq!([other("b.stp").codes().len(), other("copy/a.stp").codes().len()], [3, 3]);
    std::fs::remove_file(folder.0.path().join("data/a.stp")).unwrap();
    assert_eq!(other("b.stp").status, 1);
    assert_eq!(other("copy/a.stp").codes(), ["moved-baseline"]);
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

#[test]
fn a_verdict_that_an_excused_value_withholds_is_no_pass() {
    let folder = Folder::with(&[("s.exp", SCHEMA), ("data/a.stp", &step("S", "#1=BOAT(7,1.);"))]);
    assert_eq!(
        folder.run("validate data/a.stp -s s.exp --write-baseline known.json", "").status,
        0
    );
    let run = against(&folder, "#1=BOAT(7,1.);#2=BOAT('',1.);");
    assert_eq!(run.codes(), ["not-evaluated"]);
    assert_eq!(run.findings()[0]["constraint"], "named.all");
    // Recording that warning does not excuse it either.
    let denied = |flag: &str| {
        folder.run(&format!("validate data/a.stp -s s.exp -D warnings {flag} known.json"), "")
    };
    assert_eq!([denied("--write-baseline").status, denied("--baseline").status], [1, 1]);
}

#[test]
fn a_partial_run_leaves_the_entries_of_what_it_did_not_check() {
    let folder = recorded();
    let before = folder.read("known.json");
    let run = |flags: String| {
        folder.run(&format!("validate data/a.stp -s s.exp --format json {flags}"), "")
    };
    for partial in ["--only structure", "--skip named", "--only where-rule"] {
        assert_eq!(run(format!("{partial} --baseline known.json")).codes(), ["not-checked"]);
        run(format!("{partial} --write-baseline known.json"));
        assert_eq!(folder.read("known.json"), before);
    }
    // What it did check, it can still find mended.
    folder.write("data/a.stp", step("S", "#1=BOAT('a',1.);"));
    assert_eq!(
        run("--only where-rule --baseline known.json".into()).codes(),
        ["not-checked", "stale-baseline"]
    );
    run("--only where-rule --write-baseline known.json".into());
    let after = folder.read("known.json");
    assert!(after.contains("global-rule") && !after.contains("where-rule"), "{after}");
}

#[test]
fn processes_that_write_one_baseline_all_keep_their_entries() {
    let folder = &recorded();
    std::thread::scope(|scope| {
        for number in 0..8 {
            folder.write(&format!("{number}.stp"), step("S", KNOWN));
            let arguments = format!("validate {number}.stp -s s.exp --write-baseline known.json");
            scope.spawn(move || assert_eq!(folder.run(&arguments, "").status, 0));
        }
    });
    assert_eq!(folder.read("known.json").matches("where-rule").count(), 9);
}

/// Each is a kind of fault, or a value that keeps a rule from its verdict.
const FAULTS: [&str; 6] = ["'a',-1.", "'',1.", "7,1.", "'a','deep'", "$,1.", "'a',1.,2."];

#[test]
fn more_faults_of_some_kind_than_any_baseline_holds_are_never_a_clean_pass() {
    let mut random = fastrand::Rng::with_seed(24);
    let folder = Folder::with(&[("s.exp", SCHEMA)]);
    let write = |counts: &[usize], random: &mut fastrand::Rng| {
        let mut values: Vec<_> =
            FAULTS.iter().zip(counts).flat_map(|(it, &n)| vec![it; n]).collect();
        random.shuffle(&mut values);
        let records = values.iter().zip(1..).map(|(it, id)| format!("#{id}=BOAT({it});\n"));
        folder.write("a.stp", step("S", &records.collect::<String>()));
    };
    for _ in 0..60 {
        let known = FAULTS.map(|_| random.usize(..3));
        write(&known, &mut random);
        folder.run("validate a.stp -s s.exp --write-baseline known.json", "");
        // Other kinds may be mended at the same time.
        let mut now = known.map(|count| random.usize(..=count));
        let grown = random.usize(..FAULTS.len());
        now[grown] = known[grown] + 1;
        write(&now, &mut random);
        let run = folder.run("validate a.stp -s s.exp --baseline known.json -D warnings", "");
        assert_eq!(run.status, 1, "{known:?} became {now:?}: {}", run.stderr);
    }
}

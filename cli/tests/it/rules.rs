//! The constraints of `expressc validate`: how they show, and the flags that pick and limit them.

use std::process::Command;

use crate::folder::Folder;

const SCHEMA: &str = "SCHEMA fleet;
FUNCTION spin(n : REAL) : LOGICAL; REPEAT WHILE n > 8; ; END_REPEAT; RETURN (TRUE); END_FUNCTION;
ENTITY boat; name : STRING; draught : REAL;
UNIQUE named : name;
WHERE floats : draught > 0; ends : spin(draught);
END_ENTITY;
RULE small FOR (boat); WHERE two : SIZEOF(boat) <= 2; END_RULE;
END_SCHEMA;";

fn fleet(records: &str) -> Folder {
    let data = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('FLEET'));ENDSEC;DATA;\n{records}\nENDSEC;END-ISO-10303-21;\n"
    );
    Folder::with(&[("a.exp", SCHEMA), ("a.stp", &data)])
}

#[test]
fn a_violation_shows_its_rule_and_values() {
    let run = fleet("#1=BOAT('a',-1.);\n#2=BOAT('b',0.);").run("validate a.stp -s a.exp", "");
    assert_eq!(run.status, 1);
    insta::assert_snapshot!(run.stderr, @r"
    error[where-rule]: `boat.floats` does not hold for #1 (boat) ['a']
      --> a.stp:2
       = in: #1=BOAT('a',-1.);
       = cause: #1 (boat): `draught` is -1.0, and must be above 0
       = rule: draught > 0
       = from: a.exp:5
       = 1 more: #2 (line 3)

    a.stp:
           2  error[where-rule]  boat.floats

    for more about a code, run `expressc explain where-rule`
    validated 2 instances in 1 file: 2 errors, 0 warnings; schema `fleet`
    ");
}

#[test]
fn flags_pick_and_limit_constraints() {
    let folder = fleet("#1=BOAT('a',-1.);#2=BOAT('a',1.);#3=BOAT('c',9.);");
    let run = |flags: &str| {
        folder.run(&format!("validate a.stp -s a.exp --format json --max-steps 99{flags}"), "")
    };
    assert_eq!(run("").codes(), ["where-rule", "unique-rule", "not-evaluated", "global-rule"]);
    assert_eq!(run(" --only boat --skip where-rule").codes(), ["unique-rule", "not-checked"]);
    assert_eq!(
        run(" --only Boat.Floats,sm*").codes(),
        ["where-rule", "global-rule", "not-checked"]
    );

    let endless = run(" --only *.ends");
    assert_eq!((endless.status, &endless.findings()[0]["instance"]), (0, &3.into()));
    assert!(endless.stdout.contains("budget of 99 steps"), "{}", endless.stdout);
    assert_eq!(run(" --only *.ends -D not-evaluated").status, 1);
    assert_eq!(run(" --only *.ends --max-depth 0").codes().len(), 4);

    let slip = run(" --skip boat.flots");
    assert_eq!((slip.status, &*slip.stdout), (2, ""));
    assert!(slip.stderr.contains("`boat.flots` picks no constraint"), "{}", slip.stderr);
}

#[test]
fn findings_do_not_depend_on_the_number_of_threads() {
    let boat = |n: i32| format!("#{n}=BOAT('{}',{}.);\n", n % 8_990, n % 500 - 490);
    let folder = fleet(&(1..9_000).map(boat).collect::<String>());
    let [one, four] = ["1", "4"].map(|threads| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_expressc"));
        command.args("validate a.stp -s a.exp --format json --max-steps 50000".split(' '));
        command
            .current_dir(folder.0.path())
            .env("EXPRESSC_THREADS", threads)
            .output()
            .unwrap()
            .stdout
    });
    assert!(one == four && one.len() > 1 << 20);
}

#[test]
fn timings_go_to_standard_error_and_change_no_finding() {
    let folder = Folder::with(&[(
        "s.exp",
        "SCHEMA s; ENTITY e; n : INTEGER; WHERE small : n < 9; END_ENTITY; END_SCHEMA;",
    )]);
    let data = folder.run("sample s.exp", "").stdout;
    let [usual, timed] = ["", " --timings"]
        .map(|flag| folder.run(&format!("validate - -s s.exp --format json{flag}"), &data));
    assert_eq!((usual.status, &usual.stdout), (timed.status, &timed.stdout));
    assert!(
        timed.stderr.contains("100.0%          1  e.small\n") && !usual.stderr.contains('%'),
        "{}",
        timed.stderr
    );
}

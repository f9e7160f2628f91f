//! `expressc fmt`, `longform` and `diff`.

use std::fs;

use serde_json::json;

use crate::folder::Folder;

const UNTIDY: &str = "schema s; entity e; x:real; end_entity; -- é\r\nend_schema;";
const TIDY: &str =
    "SCHEMA s;\r\n\r\nENTITY e;\r\n  x : REAL;\r\nEND_ENTITY;  -- é\r\n\r\nEND_SCHEMA;\r\n";

#[test]
fn fmt_rewrites_in_the_files_own_encoding_and_leaves_a_broken_file_alone() {
    let folder = Folder::with(&[("broken.exp", "schema s; entity;")]);
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.chars().map(|c| c as u8).collect(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    let path = |nth: usize| folder.0.path().join(format!("{nth}.exp"));
    encodings
        .iter()
        .enumerate()
        .for_each(|(nth, encode)| fs::write(path(nth), encode(UNTIDY)).unwrap());
    let run = folder.run("fmt .", "");
    assert!(
        run.status == 1
            && run.stderr.ends_with("changed 3 of 4 files; 1 file with errors left alone\n"),
        "{}",
        run.stderr
    );
    encodings
        .iter()
        .enumerate()
        .for_each(|(nth, encode)| assert_eq!(fs::read(path(nth)).unwrap(), encode(TIDY)));
    assert_eq!(folder.read("broken.exp"), "schema s; entity;");
}

#[test]
fn fmt_checks_with_a_diff_and_filters_standard_input() {
    let folder = Folder::with(&[("a.exp", UNTIDY), ("b.exp", TIDY)]);
    let run = folder.run("fmt --check a.exp", "");
    assert!(
        run.status == 1
            && run.stdout.starts_with("--- a.exp\n+++ a.exp\n")
            && run.stdout.contains("+  x : REAL;")
    );
    assert_eq!(
        (folder.read("a.exp").as_str(), folder.run("fmt --check b.exp", "").status),
        (UNTIDY, 0)
    );
    assert_eq!([UNTIDY, TIDY].map(|text| folder.run("fmt -", text).stdout), [TIDY; 2]);
}

fn editions() -> Folder {
    Folder::with(&[
        ("top.exp", "SCHEMA top; USE FROM base; END_SCHEMA;"),
        ("v1/base.exp", "SCHEMA base; ENTITY e; x : REAL; END_ENTITY; END_SCHEMA;"),
        ("v2/base.exp", "SCHEMA base;\nENTITY e; x : OPTIONAL REAL; END_ENTITY; END_SCHEMA;"),
    ])
}

#[test]
fn longform_writes_only_on_success_and_never_over_its_input() {
    let folder = editions();
    assert_eq!(folder.run("longform top.exp -I v1 --name whole -o lf.exp", "").status, 0);
    let written = folder.read("lf.exp");
    assert!(written.contains("SCHEMA whole;\n\nENTITY e;\n  x : REAL;"));
    let failures = [
        "longform top.exp -o lf.exp",
        "longform top.exp -I v1 --name 9 -o lf.exp",
        "longform top.exp -I v1 -o v1/base.exp",
    ];
    assert_eq!(failures.map(|line| folder.run(line, "").status), [1, 2, 2]);
    assert_eq!(folder.read("lf.exp"), written);
}

#[test]
fn diff_takes_folders_for_each_side_and_fails_only_on_request() {
    let (folder, line) = (editions(), "diff top.exp top.exp --old-include v1 --new-include v2");
    let run = folder.run(line, "");
    assert_eq!(
        run.stdout,
        "changed  `e.x` is now OPTIONAL  [breaks Rust]\n1 change: 0 breaking Part 21 files, 1 breaking generated Rust\n"
    );
    let status = |flag: &str| folder.run(&format!("{line}{flag}"), "").status;
    assert_eq!(
        ["", " --deny-breaking", " --deny-breaking=files", " --deny-breaking=rust"].map(status),
        [0, 1, 0, 1]
    );
    let finding = &folder.run(&format!("{line} --format json"), "").findings()[0];
    let fields = ["code", "subject", "line", "breaks_files", "breaks_rust"]
        .map(|field| finding[field].clone());
    assert_eq!(json!(fields), json!(["changed", "e.x", 2, false, true]));
}

#[test]
fn the_summary_of_two_libraries_counts_whole_schemas_apart() {
    let folder = Folder::with(&[
        ("old/all.exp", "SCHEMA kept; END_SCHEMA; SCHEMA gone; END_SCHEMA;"),
        (
            "new/all.exp",
            "SCHEMA kept; ENTITY kept; END_ENTITY; END_SCHEMA; SCHEMA a; END_SCHEMA; SCHEMA b; END_SCHEMA;",
        ),
    ]);
    let run = folder.run("diff old new", "");
    assert!(run.stdout.contains("\n1 schema changed, 2 added, 1 removed\n"), "{}", run.stdout);
}

#[test]
fn fmt_checks_as_json() {
    let untidy = TIDY.replace("x : REAL", "x:REAL");
    let folder = Folder::with(&[("a.exp", &untidy), ("b.exp", TIDY)]);
    let run = folder.run("fmt --check a.exp b.exp --format json", "");
    let [finding] = &run.findings()[..] else { panic!("{}", run.stdout) };
    assert_eq!(
        (run.status, &finding["code"], &finding["file"]),
        (1, &"not-formatted".into(), &"a.exp".into())
    );
    assert_eq!(finding["line"], 1 + TIDY.lines().position(|line| line.contains("REAL")).unwrap());
    assert_eq!(finding["notes"][0], folder.run("fmt --check a.exp", "").stdout);
}

#[test]
fn a_diff_has_a_hunk_for_each_distant_change() {
    let attributes: String = (1..=9).map(|n| format!("  a{n} : REAL;\n")).collect();
    let text = format!("schema s;\n\nENTITY e;\n{attributes}END_ENTITY;\n\nEND_SCHEMA;");
    assert_eq!(
        Folder::with(&[("a.exp", &text)]).run("fmt --check a.exp", "").stdout,
        "--- a.exp\n+++ a.exp\n@@ -1,4 +1,4 @@\n-schema s;\n+SCHEMA s;\n \n ENTITY e;\n   a1 : REAL;\n\
         @@ -12,4 +12,4 @@\n   a9 : REAL;\n END_ENTITY;\n \n-END_SCHEMA;\n\\ No newline at end of file\n+END_SCHEMA;\n"
    );
}

#[test]
fn fmt_keeps_a_stray_byte_and_the_mark() {
    let folder = Folder::with(&[]);
    let path = folder.0.path().join("a.exp");
    std::fs::write(&path, b"\xEF\xBB\xBF-- \xC5ngstr\xC3\xB6m\nschema s; end_schema;").unwrap();
    assert_eq!(folder.run("fmt a.exp", "").status, 0);
    assert!(
        std::fs::read(&path).unwrap().starts_with(b"\xEF\xBB\xBF-- \xC5ngstr\xC3\xB6m\nSCHEMA s;")
    );
}

#[test]
fn a_rule_that_only_follows_a_rename_is_no_change() {
    let old = "SCHEMA s;
        ENTITY tool; weight : REAL; size : REAL; UNIQUE weight; WHERE weight > 0; END_ENTITY;
        ENTITY job; tool : tool; WHERE light : tool.weight < 25; END_ENTITY;
        END_SCHEMA;";
    let renamed = old.replace("weight", "mass");
    let other = renamed.replace("tool.mass", "tool.size");
    let folder =
        Folder::with(&[("old.exp", old), ("renamed.exp", &renamed), ("other.exp", &other)]);
    let subjects = |new: &str| -> Vec<_> {
        let changes = folder.run(&format!("diff old.exp {new} --format json"), "").findings();
        changes.iter().map(|change| change["subject"].clone()).collect()
    };
    assert_eq!(subjects("renamed.exp"), ["tool.mass"]);
    assert_eq!(subjects("other.exp"), ["job.light", "tool.mass"]);
}

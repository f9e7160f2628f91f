//! Two versions of a library: what `diff` says of them, and data that moves between them.

use crate::data::step;
use crate::folder::Folder;

const BASE: &str = "SCHEMA base; TYPE item = EXTENSIBLE SELECT; END_TYPE;
ENTITY e; a : REAL; END_ENTITY; ENTITY spare; END_ENTITY; END_SCHEMA;";
const MID: &str = "SCHEMA mid; USE FROM base; ENTITY m SUBTYPE OF (e); END_ENTITY;
TYPE more = SELECT BASED_ON item WITH (m); END_TYPE; END_SCHEMA;";
const TOP: &str = "SCHEMA top; USE FROM mid; ENTITY t; END_ENTITY; END_SCHEMA;";

/// An old and a new library, of which the new has one edit.
fn edited(from: &str, to: &str) -> Folder {
    let folder = Folder::with(&[]);
    for (name, text) in [("base", BASE), ("mid", MID), ("top", TOP)] {
        folder.write(&format!("old/{name}/{name}.exp"), text);
        folder.write(&format!("new/{name}/{name}.exp"), text.replace(from, to));
    }
    folder
}

#[test]
fn a_change_is_given_once_with_the_roots_that_it_reaches() {
    for (from, to, message, roots) in [
        ("a : REAL;", "a, b : REAL;", "`e.b` was added", 3),
        ("WITH (m)", "WITH (spare)", "`more` loses members: `m`", 2),
        ("USE FROM base;", "USE FROM base (e, item);", "`mid` no longer holds `spare`", 2),
        (
            "ENTITY t;",
            "SUBTYPE_CONSTRAINT c FOR e; ABSTRACT SUPERTYPE; END_SUBTYPE_CONSTRAINT; ENTITY t;",
            "`c` was added",
            1,
        ),
        ("SCHEMA top;", "SCHEMA peak;", "schema `top` was removed", 1),
    ] {
        let run = edited(from, to).run("diff old new --deny-breaking=files --format json", "");
        let mut findings = run.findings();
        findings.retain(|finding| finding["breaks_files"] == true);
        let [finding] = &findings[..] else { panic!("{to}: {}", run.stdout) };
        assert!(finding["message"].as_str().unwrap().contains(message), "{finding}");
        assert_eq!(
            (run.status, finding["roots"].as_array().unwrap().len()),
            (1, roots),
            "{finding}"
        );
    }
}

#[test]
fn the_text_is_a_summary_and_layout_is_no_change() {
    let run = edited("a : REAL;", "a, b : REAL;").run("diff old new", "");
    assert!(run.stdout.starts_with("1 change: 1 breaking"), "{}", run.stdout);
    assert!(run.stdout.ends_with("[breaks files and Rust of 3 schemas, among them top and mid]\n"));
    let run = edited("; ", ";\n  ").run("diff old new --deny-breaking", "");
    assert_eq!((run.status, run.stdout.lines().count()), (0, 1), "{}", run.stdout);
    let run = edited("a : REAL;", "a : missing;").run("diff old new --deny-breaking", "");
    assert!(run.status == 1 && run.stdout.contains("1 schema with errors"), "{}", run.stdout);
}

#[test]
fn an_old_root_may_not_take_its_imports_from_the_new_tree() {
    let folder = edited("a : REAL;", "a, b : REAL;");
    let run = folder.run("diff old/top/top.exp new/top/top.exp -I new --deny-breaking", "");
    assert!(run.status == 2 && run.stderr.contains("--old-include"), "{}", run.stderr);
    let run = folder
        .run("diff old/top/top.exp new/top/top.exp -I new --old-include old --deny-breaking", "");
    assert_eq!(run.status, 1);
}

#[test]
fn a_migration_that_loses_a_value_writes_nothing_unless_it_may() {
    let folder = edited("a : REAL;", "b, c : REAL;");
    folder.write("a.stp", step("BASE", "#1=E(1.);\n#2=E(2.);"));
    let line = "convert a.stp -s old/base/base.exp --to-schema new/base/base.exp";
    let run = folder.run(line, "");
    assert_eq!((run.status, &*run.stdout), (1, ""));
    assert!(
        run.stderr.contains("`e.a` is not copied whole") && run.stderr.contains("(2 instances)")
    );

    let run = folder.run(&format!("{line} --lossy"), "");
    assert!(run.status == 0 && run.stdout.contains("#2=E($,$);"), "{}", run.stderr);
    let run = folder.run(&format!("{line} --rename e.a=c"), "");
    assert!(run.stdout.contains("#2=E($,2.);") && run.stderr.contains("warning[missing-value]"));
    assert_eq!(folder.run(&format!("{line} --rename e.z=c"), "").status, 2);
}

#[test]
fn a_long_form_and_bindings_keep_each_notice_once() {
    let notice = "(* Copyright Nobody. Permission is granted. *)\n\n";
    let folder = Folder::with(&[
        ("base.exp", &format!("{notice}{BASE}")),
        ("mid.exp", &format!("(* draft 7 *)\n\n{notice}{}", MID.replace("mid;", "mid '{ 1 2 }';"))),
    ]);
    let long = folder.run("longform mid.exp", "").stdout;
    assert!(long.contains("draft 7") && long.contains("{ 1 2 }"), "{long}");
    for text in [long, folder.run("generate mid.exp", "").stdout] {
        assert_eq!(text.matches("Copyright Nobody.").count(), 1);
    }
}

#[test]
fn a_long_form_takes_what_its_short_form_takes() {
    let schema = "SCHEMA s; USE FROM lib (nut); ENTITY head; END_ENTITY;
        TYPE pair = LIST [2:2] OF REAL; END_TYPE;
        ENTITY open ABSTRACT; x : AGGREGATE OF GENERIC; END_ENTITY;
        ENTITY closed SUBTYPE OF (open); SELF\\open.x : pair; END_ENTITY;
        ENTITY l; at : hub; END_ENTITY; ENTITY r; at : hub; END_ENTITY; ENTITY both SUBTYPE OF (l, r); END_ENTITY;
        ENTITY hub; INVERSE lefts : SET OF both FOR l.at; END_ENTITY; END_SCHEMA;
        SCHEMA lib; ENTITY head; END_ENTITY; ENTITY nut; h : head; END_ENTITY; END_SCHEMA;";
    let data = step("S_LF", "#1=NUT(#2);\n#2=LIB__HEAD();\n#3=CLOSED((1.,2.));");
    let folder = Folder::with(&[("s.exp", schema), ("a.stp", &data)]);
    assert_eq!(folder.run("longform s.exp -o lf.exp", "").status, 0);
    let long = folder.read("lf.exp");
    assert!(long.contains("x : LIST [0:?] OF REAL;") && long.contains("FOR l.at;"), "{long}");
    assert_eq!(folder.run("validate a.stp -s lf.exp", "").status, 0);
}

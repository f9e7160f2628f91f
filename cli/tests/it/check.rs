//! `expressc check`: exit status, JSON, levels and roots.

use serde_json::json;

use crate::folder::Folder;

const WARNS: &str =
    "SCHEMA s; ENTITY e; length : REAL; WHERE 'S.F' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;";

#[test]
fn json_gives_one_object_a_line_with_the_related_place() {
    let folder = Folder::with(&[
        (
            "my lib/methods.exp",
            "SCHEMA methods;\nENTITY method;\n  purpose : STRING;\nEND_ENTITY;\nEND_SCHEMA;",
        ),
        (
            "tasks.exp",
            "SCHEMA tasks; USE FROM methods;\nENTITY step SUBTYPE OF (method); (* é *) SELF\\method.purpose : OPTIONAL STRING; END_ENTITY; END_SCHEMA;",
        ),
    ]);
    let run = folder.run("check tasks.exp -I . --format json", "");
    let [finding] = &run.findings()[..] else { panic!("{}", run.stdout) };
    assert_eq!((run.status, run.stderr.as_str()), (1, ""));
    let fields = ["severity", "code", "file", "line", "column"].map(|field| finding[field].clone());
    assert_eq!(
        fields,
        [json!("error"), json!("redeclaration-widens"), json!("tasks.exp"), json!(2), json!(64)]
    );
    assert_eq!(finding["related"][0]["line"], 3);
    assert!(
        folder
            .run("check .", "")
            .stderr
            .ends_with("checked 2 schemas in 2 files: 1 error, 0 warnings\n")
    );
}

#[test]
fn allow_and_deny_take_a_code_or_all_warnings() {
    let folder = Folder::with(&[("s.exp", WARNS)]);
    for (flags, status, severities) in [
        ("", 0, &["warning", "warning"][..]),
        (" --allow warnings", 0, &[]),
        (" --deny warnings", 1, &["error", "error"]),
        (" --deny reserved-word", 1, &["error", "warning"]),
        (" --deny warnings --allow reserved-word,unknown-type-string", 0, &[]),
        (" --allow warnings --deny unknown-type-string", 1, &["error"]),
        (" --allow syntax", 2, &[]),
        (" --deny nonsense", 2, &[]),
    ] {
        let run = folder.run(&format!("check s.exp --format json{flags}"), "");
        let found: Vec<_> =
            run.findings().iter().map(|finding| finding["severity"].clone()).collect();
        assert!(run.status == status && found == severities, "{flags}: {} {found:?}", run.status);
    }
}

#[test]
fn a_named_root_is_taken_as_final() {
    let folder = Folder::with(&[(
        "s.exp",
        "SCHEMA s; TYPE t = EXTENSIBLE SELECT; END_TYPE; ENTITY e; x : t; END_ENTITY; END_SCHEMA;",
    )]);
    assert_eq!(folder.run("check s.exp --format json", "").stdout, "");
    assert_eq!(folder.run("check s.exp --format json --root S", "").codes(), ["empty-select"]);
    assert_eq!(folder.run("check s.exp --root other", "").status, 2);
}

#[test]
fn what_cannot_be_opened_gives_status_2_and_standard_input_can_be_checked() {
    let folder = Folder::with(&[("s.exp", WARNS), ("empty.exp", "")]);
    assert_eq!(
        ["check gone.exp", "check s.exp -I gone", "check empty.exp"]
            .map(|line| folder.run(line, "").status),
        [2, 2, 1]
    );
    assert_eq!(folder.run("check - --format json", WARNS).findings()[0]["file"], "<stdin>");
}

#[test]
fn a_pipe_gets_no_colour() {
    let folder = Folder::with(&[("s.exp", WARNS)]);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_expressc"));
    let output = command
        .args(["check", "s.exp"])
        .current_dir(folder.0.path())
        .env_remove("NO_COLOR")
        .env_remove("CLICOLOR_FORCE");
    let stderr = output.output().unwrap().stderr;
    assert!(stderr.starts_with(b"warning[") && !stderr.contains(&0x1b));
}

#[test]
fn a_schema_page_gives_the_same_findings_as_text_and_as_html() {
    let text = "4 Information requirements\n*)\nSCHEMA shop;\n(*\nA crate isn't a box.\n*)\nENTITY crate;\n  lid : cover;\n\
                WHERE\n  WR1: 1 < 'a';\nEND_ENTITY;\nEND_SCHEMA;\n(*\nThe end.\n";
    let lines = text
        .replace('<', "&lt;")
        .replace("  ", "&nbsp;&nbsp;")
        .replace("cover", "<a href=x.htm>cover</a>")
        .replace('\n', "<br>\n");
    let html = format!("<!DOCTYPE html>\n<title>ENTITY</title><code>{lines}");
    let folder = Folder::with(&[("page.txt", text), ("page.htm", &html)]);
    let found = |file: &str, before: u64| -> Vec<_> {
        let all = folder.run(&format!("check {file} --format json"), "").findings().into_iter();
        all.map(|it| (it["line"].as_u64().unwrap() - before, it["message"].clone())).collect()
    };
    assert_eq!(found("page.txt", 0).iter().map(|it| it.0).collect::<Vec<_>>(), [8, 10]);
    assert_eq!(found("page.htm", 1), found("page.txt", 0));
    for command in ["fmt page.htm", "check page.htm --fix"] {
        assert_eq!((folder.run(command, "").status, folder.read("page.htm")), (2, html.clone()));
    }
}

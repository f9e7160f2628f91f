//! A pass says what it covered, in every format.

use serde_json::{Value, json};

use crate::data::step;
use crate::folder::Folder;

const SCHEMA: &str = "SCHEMA s;
ENTITY boat; name : STRING; draught : REAL; WHERE floats : draught > 0; END_ENTITY;
RULE few FOR (boat); WHERE two : SIZEOF(boat) <= 2; END_RULE;
END_SCHEMA;";

fn harbour() -> Folder {
    Folder::with(&[
        ("s.exp", SCHEMA),
        ("good.stp", &step("S", "#1=BOAT('a',1.);")),
        ("bad.stp", &step("S", "#1=BOAT('{a}',-1.);")),
    ])
}

fn sarif(folder: &Folder, arguments: &str) -> Value {
    let run = folder.run(&format!("validate {arguments} -s s.exp --format sarif"), "");
    serde_json::from_str::<Value>(&run.stdout).unwrap()["runs"][0].take()
}

#[test]
fn every_format_says_what_was_left_out_and_why() {
    let folder = harbour();
    for format in ["text", "json", "sarif", "html"] {
        let run = folder
            .run(&format!("validate bad.stp -s s.exp --only structure --format {format}"), "");
        let output = run.stdout + &run.stderr;
        assert_eq!(run.status, 0);
        assert!(
            output.contains("not-checked") && output.contains("--only `structure`"),
            "{output}"
        );
    }
    let run = folder.run("validate bad.stp -s s.exp --skip boat.floats", "");
    assert!(run.stderr.ends_with("0 errors, 0 warnings; 1 constraint not checked; schema `s`\n"));
}

#[test]
fn a_skip_in_a_parent_folder_is_named_unless_it_picks_nothing() {
    let folder = harbour();
    folder.write("below/bad.stp", folder.read("bad.stp"));
    let from_below = || {
        folder.run_with("validate bad.stp -s ../s.exp --format json", b"", &|command| {
            command.current_dir(folder.0.path().join("below"));
        })
    };
    folder.write("expressc.toml", "skip = ['where-rule']");
    let message = from_below().findings()[0]["message"].to_string();
    assert!(message.contains("expressc.toml`, which skips `where-rule`"), "{message}");
    folder.write("expressc.toml", "skip = ['of_another_schema']");
    assert_eq!(from_below().codes(), ["where-rule"]);
}

#[test]
fn every_format_can_tell_the_schema_and_the_result_of_each_file() {
    let folder = harbour();
    folder.write("junk.stp", "junk");
    let run = |flags: &str| {
        folder.run(&format!("validate good.stp bad.stp junk.stp -s s.exp {flags}"), "")
    };
    let text = run("--format text").stderr;
    for words in ["passed under `s`: 0 errors", "failed under `s`: 1 error,", "not validated"] {
        assert!(text.contains(words), "{words}: {text}");
    }
    let page = run("--format html").stdout;
    for row in [
        r#">passed</td><td data-title="Schema">s</td><td>0 errors,"#,
        r#">failed</td><td data-title="Schema">s</td><td>1 error,"#,
        r#">not validated</td><td data-title="Schema"></td>"#,
    ] {
        assert!(page.contains(row), "{row}");
    }
    let expected = json!([["passed", "s"], ["failed", "s"], ["not-validated", null]]);
    let brief = |result: &Value| json!([result["verdict"], result["schema"]]);
    let findings = run("--format json --summary").findings();
    assert_eq!(findings[2..].iter().map(|it| brief(&it["result"])).collect::<Value>(), expected);
    let log = sarif(&folder, "good.stp bad.stp junk.stp");
    let artifacts = log["artifacts"].as_array().unwrap().iter();
    assert_eq!(artifacts.map(|it| brief(&it["properties"])).collect::<Value>(), expected);
}

#[test]
fn a_name_with_an_exclamation_mark_is_no_archive() {
    let folder = harbour();
    folder.write("a", "");
    folder.write("a!b.stp", folder.read("bad.stp"));
    let log = sarif(&folder, "./a!b.stp");
    assert_eq!(
        log["results"][0]["locations"][0]["physicalLocation"],
        json!({
            "artifactLocation": { "uri": "a%21b.stp" },
            "region": { "startLine": 8, "startColumn": 1, "endLine": 8, "endColumn": 3 },
        })
    );
}

#[test]
fn sarif_follows_the_rules_of_code_scanning() {
    let folder = harbour();
    folder.write("a.stp", step("S", "#1=BOAT('a','{x}');\n#2=BOAT('a','{x}');"));
    let log = sarif(&folder, "a.stp");
    let text = log["results"][0]["message"]["text"].as_str().unwrap();
    assert!(text.contains("'{{x}}'"), "{text}");
    assert!(log["tool"]["driver"]["rules"][0]["fullDescription"]["text"].is_string());

    let fingerprints =
        |log: &Value| [0, 1].map(|at| log["results"][at]["partialFingerprints"].clone());
    let [first, second] = fingerprints(&log);
    assert_ne!(first, second);
    folder.write("a.stp", step("S", "\n\n#70=BOAT('a','{x}');\n#80=BOAT('a','{x}');"));
    assert_eq!(fingerprints(&sarif(&folder, "a.stp")), [first, second]);

    assert_eq!(folder.run("convert bad.stp -s s.exp --to step -o bad.stpZ", "").status, 0);
    let packed = sarif(&folder, "bad.stpZ");
    let place = &packed["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(*place, json!({ "artifactLocation": { "uri": "bad.stpZ" } }));
}

#[test]
fn a_log_with_too_many_results_keeps_the_errors_and_says_what_it_lacks() {
    let folder = harbour();
    // Each of these has one warning, and comes before the one error.
    let paths: String = (1..=25_010).map(|id| format!("#{id}=BOAT('D:\\N\\x',1.);\n")).collect();
    folder.write("a.stp", step("S", &(paths + "#30000=BOAT('a',-1.);")));
    let log = sarif(&folder, "a.stp --skip few");
    let results = log["results"].as_array().unwrap();
    assert_eq!(results.len(), 25_000);
    assert_eq!([&results[0]["ruleId"], &results[1]["ruleId"]], ["not-checked", "where-rule"]);
    let notice =
        log["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"].to_string();
    assert!(notice.contains("lacks 12 of the findings"), "{notice}");
}

#[test]
fn like_faults_in_one_attribute_are_one_finding_with_a_count() {
    let schema = "SCHEMA s; TYPE index = INTEGER; WHERE positive : SELF > 0; END_TYPE;
        ENTITY mesh; faces : LIST OF LIST OF index; tags : SET OF STRING; END_ENTITY; END_SCHEMA;";
    let mesh = |faces: &str| step("S", &format!("#1=MESH(({faces}),('a','b','a','b','a'));"));
    let folder = Folder::with(&[("s.exp", schema), ("a.stp", &mesh("(0,1),(2,0),('x',0)"))]);
    let counts = |flags: &str| {
        let run = folder.run(&format!("validate a.stp -s s.exp --format json {flags}"), "");
        run.findings().iter().map(|it| json!([it["code"], it["count"]])).collect::<Value>()
    };
    assert_eq!(
        counts("--no-baseline"),
        json!([["where-rule", 3], ["attribute-type", 1], ["duplicate-element", 2]])
    );
    // A baseline goes by the faults, not by the findings.
    assert_eq!(counts("--write-baseline known.json"), json!([]));
    folder.write("a.stp", mesh("(0,1),(2,0),('x',0),(0)"));
    assert_eq!(counts("--baseline known.json"), json!([["where-rule", 4]]));
}

//! `expressc validate` and `expressc convert`.

use serde_json::{Value, json};

use crate::folder::Folder;

const SCHEMA: &str = "SCHEMA fleet_v2;
ENTITY boat; name : STRING; draught : REAL; END_ENTITY;
ENTITY convoy; members : SET [2:?] OF boat; END_ENTITY;
END_SCHEMA;";

const BOAT: &str = "#1=BOAT('a',1.);";

/// A file whose first record is on line 8.
pub fn step(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub fn fleet() -> Folder {
    Folder::with(&[("a.exp", SCHEMA)])
}

#[test]
fn repeats_are_grouped_and_counted() {
    let data = step("FLEET_V2", "#1=BOAT($,1.);\n#2=BOAT($,2.);\n#3=CONVOY((#1));");
    let run = fleet().run("validate - --schema a.exp", &data);
    assert_eq!((run.status, &*run.stdout), (1, ""));
    insta::assert_snapshot!(run.stderr, @r"
    error[missing-value]: `boat.name` is not OPTIONAL, but is unset
      --> <stdin>:8
       = in: #1=BOAT($,1.);
       = rule: name : STRING
       = 1 more: #2 (line 9)

    error[aggregate-size]: `convoy.members` has 1 element, but must have at least 2
      --> <stdin>:10
       = in: #3=CONVOY((#1));
       = rule: members : SET [2:?] OF boat

    <stdin>:
           2  error[missing-value]  boat.name
           1  error[aggregate-size]  convoy.members

    for more about a code, run `expressc explain missing-value`
    validated 3 instances in 1 file: 3 errors, 0 warnings; schema `fleet_v2`
    ");
    let all = fleet().run("validate - --schema a.exp --all", &data);
    assert!(all.stderr.contains("in: #2=BOAT($,2.);"), "{}", all.stderr);
}

#[test]
fn json_findings_have_the_contract_s_fields() {
    let run = fleet().run("validate - -s a.exp --format json", step("FLEET_V2", "#7=BOAT(5,1.);"));
    let expected = json!({
        "severity": "error", "code": "attribute-type",
        "message": "`boat.name` must be `STRING`, but is the integer 5",
        "file": "<stdin>", "line": 8, "column": 1, "instance": 7, "attribute": "name",
        "constraint": "boat.name", "rule": "name : STRING", "notes": [],
        "end_line": null, "end_column": null, "label": null, "help": null, "remark": null, "at_fault": [],
        "members": [], "schema": "fleet_v2", "count": 1, "withheld": [], "result": null,
        "causes": [], "object": null, "erratum": null,
        "related": [{
            "file": "a.exp", "line": 2, "column": 14, "end_line": 2, "end_column": 18, "label": "stated here",
        }],
    });
    assert_eq!((run.status, run.findings(), &*run.stderr), (1, vec![expected], ""));
}

#[test]
fn warnings_can_be_allowed_and_denied() {
    let status = |flags: &str| {
        let run =
            fleet().run(&format!("validate - -s a.exp --format json{flags}"), step("NAVY", BOAT));
        (run.status, run.codes().len())
    };
    assert_eq!(
        [status(""), status(" -A schema-mismatch"), status(" -D warnings")],
        [(0, 1), (0, 0), (1, 1)]
    );
}

#[test]
fn file_schema_picks_from_a_folder() {
    let folder = fleet();
    folder.write("b.exp", "SCHEMA navy; ENTITY boat; END_ENTITY; END_SCHEMA;");
    folder.write("broken.exp", "SCHEMA broken; ENTITY");
    let run = |schema, records| folder.run("validate - -s . --format json", step(schema, records));
    assert_eq!((run("FLEET_V2 { 1 2 }", BOAT).status, run("NAVY", "#1=BOAT();").status), (0, 0));
    assert_eq!(run("NAVY", BOAT).codes(), ["attribute-count"]);
    assert_eq!(run("FLEET", BOAT).codes(), ["schema-mismatch"]);
    assert_eq!(run("BROKEN", BOAT).status, 1);
    let missing = run("ARMY", BOAT);
    assert!(missing.status == 2 && missing.stderr.contains("`ARMY`"), "{}", missing.stderr);

    folder.write("c.exp", SCHEMA);
    assert_eq!(run("FLEET_V2", BOAT).codes(), ["ambiguous-schema"]);
    folder.write("fleet_v2.exp", SCHEMA);
    assert_eq!(run("FLEET_V2", BOAT).stdout, "");
}

#[test]
fn a_missing_file_does_not_stop_the_others() {
    let run =
        fleet().run("validate gone.stp - -s a.exp --format json", step("FLEET_V2", "#1=X();"));
    assert_eq!((run.status, run.codes()), (2, vec!["unknown-entity".into()]));
    assert!(run.stderr.contains("cannot read `gone.stp`"), "{}", run.stderr);
}

#[test]
fn convert_mends_what_is_plain_and_keeps_the_rest() {
    let convert = |records| fleet().run("convert - -s a.exp --to step", step("FLEET_V2", records));
    let mended = convert("#1 = boat( 'a', 3E-09 ) ; #2=CONVOY((#9));");
    assert_eq!(
        (mended.status, mended.stdout),
        (0, step("FLEET_V2", "#1=BOAT('a',3.E-9);\n#2=CONVOY((#9));"))
    );
    assert!(mended.stderr.contains("warning[dangling-reference]"), "{}", mended.stderr);
    let kept = convert("#1=PLANE(1);\n#2=BOAT(,);");
    assert_eq!((kept.status, kept.stdout), (1, step("FLEET_V2", "#1=PLANE(1);\n#2=BOAT(,);")));
}

#[test]
fn convert_writes_json() {
    let run = fleet().run("convert - -s a.exp --to json", step("FLEET_V2", BOAT));
    let document: Value = serde_json::from_str(&run.stdout).unwrap();
    let boat = json!({ "id": 1, "type": "boat", "attributes": { "name": "a", "draught": 1.0 } });
    assert_eq!((run.status, &document["instances"]), (0, &json!([boat])));
}

#[test]
fn a_file_can_be_converted_in_place_but_a_truncated_one_leaves_the_output() {
    let (folder, data) = (fleet(), step("FLEET_V2", BOAT));
    folder.write("data.stp", data.replace(',', " , "));
    assert_eq!(folder.run("convert data.stp -s a.exp --to step -o data.stp", "").status, 0);
    let run = folder
        .run("convert - -s a.exp --to json -o data.stp --format json", &data[..data.len() - 9]);
    assert_eq!(
        (run.status, run.codes(), folder.read("data.stp")),
        (1, vec!["syntax".into()], data)
    );
}

#[test]
fn one_stream_cannot_serve_twice() {
    for arguments in ["validate - -s -", "convert - -s a.exp --to step --format json"] {
        assert_eq!(fleet().run(arguments, "").status, 2, "{arguments}");
    }
}

#[test]
fn a_common_slip_is_called_by_its_name() {
    let good = step("FLEET_V2", BOAT);
    for (old, new, words) in [
        ("HEADER;", "HEADER;HEADER;", "`HEADER;` is written twice"),
        ("#1=", "// the first boat\n#1=", "a comment stands between `/*` and `*/`"),
        ("'a'", r"'\X2\00FCa'", r"`\X0\` is missing"),
    ] {
        let run = fleet().run("validate - -s a.exp", good.replace(old, new));
        assert!(run.stderr.contains(words) && run.stderr.contains(": 1 error,"), "{}", run.stderr);
    }
}

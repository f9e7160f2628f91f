//! What a report says of a schema and a rule, and its format for code scanning.

use serde_json::{Value, json};

use crate::data::step;
use crate::folder::Folder;

const SCHEMA: &str = "SCHEMA s;
ENTITY boat; name : STRING; draught : REAL;
WHERE floats : draught > 0; END_ENTITY;
ENTITY odd; WHERE a : 1 + 'x' = 2; b : 2; END_ENTITY;
RULE named FOR (boat);
WHERE
  all : sizeof(query(b <* boat|(b.name = '') or (b.name = 'no name') or (b.name = 'without any name') or (b.name = 'unnamed')))=0; -- Each has a name.
END_RULE;
END_SCHEMA;";

pub fn harbour(records: &str) -> Folder {
    Folder::with(&[("s.exp", SCHEMA), ("a.stp", &step("S", records))])
}

#[test]
fn a_global_rule_leads_with_the_instances_at_fault() {
    let run = harbour("#1=BOAT('a',1.);\n#2=BOAT('',1.);\n#3=BOAT('',2.);")
        .run("validate a.stp -s s.exp", "");
    insta::assert_snapshot!(run.stderr);
}

#[test]
fn a_schema_s_faults_are_one_line_that_the_flags_govern() {
    let folder = harbour("");
    let run =
        |flags: &str| folder.run(&format!("validate a.stp -s s.exp --format json{flags}"), "");
    assert_eq!(run("").codes(), ["schema-faults"]);
    assert_eq!((run(" -A warnings").codes().len(), run(" -D warnings").status), (0, 1));
    assert_eq!(run(" --schema-faults -A not-logical").codes(), ["type-mismatch"]);
    assert_eq!(run(" -D not-logical").codes(), ["not-logical", "schema-faults"]);
    let fields = |finding: &Value| finding.as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    assert_eq!(fields(&run("").findings()[0]), fields(&run(" --schema-faults").findings()[0]));
}

#[test]
fn sarif_is_one_log_with_places() {
    let folder = harbour("#1=BOAT('a',1.);\n#2=BOAT('',1.);");
    let run = folder.run("validate a.stp gone.stp -s s.exp -A schema-faults --format sarif", "");
    let log: Value = serde_json::from_str(&run.stdout).unwrap();
    let (first, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!((run.status, &first["invocations"][0]["executionSuccessful"]), (2, &json!(false)));
    assert_eq!(
        (&result["ruleId"], &first["tool"]["driver"]["rules"][0]["id"]),
        (&json!("global-rule"), &json!("global-rule"))
    );
    assert_eq!(
        result["locations"][0]["physicalLocation"],
        json!({ "artifactLocation": { "uri": "a.stp" }, "region": { "startLine": 9, "startColumn": 1, "endLine": 9, "endColumn": 3 } })
    );
    assert_eq!(result["relatedLocations"][1]["physicalLocation"]["region"]["startLine"], 7);

    // A schema that cannot be used is in the log too.
    let run = folder.run("validate a.stp -s - --format sarif", "SCHEMA s; ENTITY; END_SCHEMA;");
    assert_eq!(
        serde_json::from_str::<Value>(&run.stdout).unwrap()["runs"][0]["results"][0]["ruleId"],
        "syntax"
    );
    assert_eq!(folder.run("convert a.stp -s s.exp --to step --format sarif", "").status, 2);
}

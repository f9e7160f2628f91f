//! Known faults of a published schema, told from a file's own.

use serde_json::{Value, json};

use crate::data::step;
use crate::folder::{Folder, Run};

/// This remark makes a schema of that name pass for the published one.
const IDENTIFIER: &str = "-- { iso standard 10303 part(214) version(3) }\n";

const SCHEMA: &str = "SCHEMA automotive_design;
ENTITY founded_item; END_ENTITY;
ENTITY point_style SUBTYPE OF (founded_item); END_ENTITY;
RULE subtype_mandatory_founded_item FOR (founded_item); WHERE wr1 : SIZEOF(QUERY(it <* founded_item | TRUE)) = 0;
END_RULE;
END_SCHEMA;";

const STYLE: &str = "#1=POINT_STYLE();";

fn published() -> Folder {
    Folder::with(&[("s.exp", &format!("{IDENTIFIER}{SCHEMA}"))])
}

fn validate(folder: &Folder, records: &str, flags: &str) -> Run {
    folder.run(&format!("validate - -s s.exp{flags}"), step("AUTOMOTIVE_DESIGN", records))
}

fn only_finding(run: &Run) -> Value {
    let mut findings = run.findings();
    assert_eq!(findings.len(), 1, "{}", run.stdout);
    findings.remove(0)
}

#[test]
fn a_known_fault_says_so_and_fails_all_the_same() {
    let run = validate(&published(), STYLE, " --format json");
    let finding = only_finding(&run);
    assert_eq!((run.status, &finding["severity"]), (1, &json!("error")));
    assert_eq!(finding["erratum"]["kind"], "schema-fault");
    assert!(validate(&published(), STYLE, "").stderr.contains("--errata"));
}

#[test]
fn the_flag_or_the_setting_makes_it_a_note_that_the_summary_counts() {
    let folder = published();
    let run = validate(&folder, STYLE, " --errata");
    assert_eq!(run.status, 0);
    assert!(run.stderr.contains("note[global-rule]") && run.stderr.contains("1 known fault"));
    let summary = validate(&folder, STYLE, " --errata --summary --format json").findings();
    assert_eq!(summary[1]["result"]["verdict"], "passed-with-errata");

    folder.write("expressc.toml", "errata = true");
    assert_eq!(validate(&folder, STYLE, "").status, 0);
    assert_eq!(validate(&folder, STYLE, " --no-errata").status, 1);
}

#[test]
fn another_fault_under_the_same_rule_is_the_file_s_own() {
    let records = format!("{STYLE}#2=FOUNDED_ITEM();");
    let run = validate(&published(), &records, " --errata --format json");
    let finding = only_finding(&run);
    assert_eq!((run.status, &finding["erratum"]), (1, &Value::Null));
    let at_fault = finding["at_fault"].as_array().unwrap();
    assert_eq!((at_fault.len(), &at_fault[0]["instance"]), (1, &json!(2)));
}

#[test]
fn a_schema_that_only_shares_the_name_has_no_errata() {
    let run = validate(&Folder::with(&[("s.exp", SCHEMA)]), STYLE, " --errata --format json");
    assert_eq!((run.status, &only_finding(&run)["erratum"]), (1, &Value::Null));
}

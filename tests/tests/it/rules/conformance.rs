//! Runs the tables in `tests/conformance/`, one for each clause of ISO 10303-11, in both modes.
//!
//! A table is any declarations and an empty line, and then rows of `expression => value`. The value
//! `!text` stands for a stop whose cause has `text`. A row that starts with `--` is a remark.

use std::fs;

use express_runtime::ValidationOptions;
use express_tests::workspace;

use super::{model, schema};

/// What the expressions of a table can name. They are evaluated with `#9` as `SELF`.
const WORLD: &str = "
CONSTANT origin : point := item('o') || point([0.0, 0.0]); prefix : STRING := 'S.'; END_CONSTANT;
TYPE distance = REAL; END_TYPE;
TYPE radius = distance; END_TYPE;
TYPE angle = REAL; END_TYPE;
TYPE size = ENUMERATION OF (small, medium, large); END_TYPE;
TYPE measure = SELECT (distance, angle); END_TYPE;
TYPE anything = SELECT (measure, point); END_TYPE;
ENTITY item; name : STRING; END_ENTITY;
ENTITY point SUBTYPE OF (item); at : LIST [2:3] OF REAL;
DERIVE dim : INTEGER := SIZEOF(at);
INVERSE lines : SET OF line FOR ends; stops : BAG OF line FOR ends;
END_ENTITY;
ENTITY marked SUBTYPE OF (item); mark : OPTIONAL INTEGER; END_ENTITY;
ENTITY line; ends : LIST OF point; END_ENTITY;
ENTITY ring; next : ring; END_ENTITY;
FUNCTION id(x : GENERIC : t) : GENERIC : t; RETURN (x); END_FUNCTION;
FUNCTION s_of(x : SET OF GENERIC : t) : SET OF GENERIC : t; RETURN (x); END_FUNCTION;
FUNCTION b_of(x : BAG OF GENERIC : t) : BAG OF GENERIC : t; RETURN (x); END_FUNCTION;
FUNCTION l_of(x : LIST OF GENERIC : t) : LIST OF GENERIC : t; RETURN (x); END_FUNCTION;
ENTITY table;
  p, twin, q : point; m : marked; r1, r2 : ring;
  none : OPTIONAL INTEGER; nothing : OPTIONAL SET OF INTEGER; no_text : OPTIONAL STRING;
  r : radius; chosen : measure; both : SET OF measure; fit : size;
  arr : ARRAY [-1:1] OF OPTIONAL INTEGER; lst : LIST [1:5] OF INTEGER; grid : LIST OF LIST OF INTEGER;
  n : INTEGER; window : ARRAY [n:n + 1] OF INTEGER; some : LIST [0:n] OF INTEGER;
  rings : ARRAY [0:1] OF ring;
WHERE";

const RECORDS: &str = "#1=POINT('p',(1.,2.));#2=POINT('p',(1.,2.));#3=POINT('q',(1.,2.,3.));
#4=MARKED('m',$);#5=RING(#5);#6=RING(#7);#7=RING(#6);#8=LINE((#1,#3,#1));
#9=TABLE(#1,#2,#3,#4,#5,#6,$,$,$,2.5,ANGLE(1.),(DISTANCE(0.),ANGLE(0.)),.MEDIUM.,
(7,$,9),(3,1,3),((1,2),(3)),4,(40,50),(),(#6,#7));";

/// What is wrong with a table's rows. An expression that does not parse or check is a panic.
fn faults(table: &str) -> Vec<String> {
    let table = table.replace("\r\n", "\n");
    let (declarations, rows) = table.split_once("\n\n").unwrap_or(("", &table));
    let rows: Vec<(&str, &str)> = (rows.lines().filter(|row| !row.starts_with("--")))
        .map(|row| row.split_once(" => ").unwrap_or_else(|| panic!("`{row}` is no row")))
        .collect();
    assert!(!rows.is_empty());
    // Each rule is FALSE, so that its finding shows the value.
    let rule =
        |(at, row): (usize, &(&str, &str))| format!("w{at} : NOT EXISTS([id({})]);\n", row.0);
    let rules: String = rows.iter().enumerate().map(rule).collect();
    let model = model(&schema(&format!("{WORLD} {rules} END_ENTITY; {declarations}")), RECORDS);
    let mut faults = Vec::new();
    for plain in [false, true] {
        let report = model.validate_with(&ValidationOptions::new().plain(plain));
        assert_eq!(report.len(), rows.len(), "{report}");
        for (&(expression, expected), finding) in rows.iter().zip(&report) {
            let whole = finding.notes.iter().rfind(|note| note.starts_with("id("));
            let shown = whole.and_then(|note| note.rsplit_once(" = ")).map(|note| note.1);
            let is_right = match expected.strip_prefix('!') {
                Some(cause) => finding.code == "not-evaluated" && finding.message.contains(cause),
                None => shown == Some(expected),
            };
            if !is_right {
                let found = shown.unwrap_or(&finding.message);
                faults.push(format!("{expression} gives {found}, not {expected} (plain: {plain})"));
            }
        }
    }
    faults
}

#[test]
fn every_row_of_every_table_holds() {
    let (mut tables, mut all) = (0, Vec::new());
    for entry in fs::read_dir(workspace().join("tests/conformance")).unwrap() {
        let path = entry.unwrap().path();
        println!("{}", path.display());
        all.extend(faults(&fs::read_to_string(&path).unwrap()));
        tables += 1;
    }
    assert!(tables > 50 && all.is_empty(), "{}", all.join("\n"));
}

#[test]
fn a_wrong_value_fails_its_table() {
    assert_eq!(faults("1 + 1 => 3\n1 + 1 => 2").len(), 2);
}

#[test]
#[should_panic = "is no row"]
fn a_row_without_its_arrow_fails_its_table() {
    faults("1 + 1 => 2\n1 + 1 = 2");
}

#[test]
#[should_panic = "syntax"]
fn a_row_that_does_not_parse_fails_its_table() {
    faults("1 + => 2");
}

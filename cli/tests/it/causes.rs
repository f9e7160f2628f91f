//! A false rule is followed down to the instance and the value to change.

use serde_json::{Value, json};

use crate::data::step;
use crate::folder::Folder;

fn findings(declarations: &str, records: &str) -> Vec<Value> {
    let folder = Folder::with(&[("s.exp", &format!("SCHEMA s; {declarations} END_SCHEMA;"))]);
    folder.run("validate - -s s.exp --format json", step("S", records)).findings()
}

/// The only finding.
#[track_caller]
fn finding(declarations: &str, records: &str) -> Value {
    let mut findings = findings(declarations, records);
    assert_eq!(findings.len(), 1, "{findings:?}");
    findings.remove(0)
}

fn causes(finding: &Value) -> Vec<&str> {
    let all = finding["causes"].as_array().unwrap();
    all.iter().map(|cause| cause["message"].as_str().unwrap()).collect()
}

#[test]
fn nested_queries_end_in_the_innermost_instance() {
    let found = finding(
        "ENTITY plank; length : REAL; END_ENTITY;
         ENTITY deck; planks : SET OF plank; END_ENTITY;
         ENTITY boat; decks : SET OF deck;
         WHERE SIZEOF(QUERY(d <* decks | SIZEOF(QUERY(p <* d.planks | NOT (p.length > 0.3))) > 0)) = 0;
         END_ENTITY;",
        "#1=BOAT((#2));#2=DECK((#46,#47));#46=PLANK(1.);#47=PLANK(0.125);",
    );
    let message = "#47 (plank): `length` is 0.125, and must be above 0.3";
    assert_eq!(found["causes"], json!([{ "message": message, "instance": 47 }]));
}

#[test]
fn only_the_false_side_of_an_and_is_blamed_also_within_a_function() {
    let found = finding(
        "ENTITY boat; length : REAL; beam : REAL; WHERE is_seaworthy(SELF); END_ENTITY;
         FUNCTION is_seaworthy(it : boat) : LOGICAL;
           IF (it.length > 2.0) AND (it.beam > 1.0) THEN RETURN (TRUE); END_IF;
           RETURN (FALSE);
         END_FUNCTION;",
        "#1=BOAT(5.,0.5);",
    );
    assert_eq!(causes(&found), ["#1 (boat): `beam` is 0.5, and must be above 1.0"]);
}

#[test]
fn a_repeat_that_a_set_absorbed_is_named_with_those_who_gave_it() {
    let found = finding(
        "ENTITY sailor; name : STRING; END_ENTITY;
         ENTITY crew; members : LIST OF sailor; WHERE names_differ(members); END_ENTITY;
         FUNCTION names_differ(members : LIST OF sailor) : LOGICAL;
           LOCAL names : SET OF STRING := []; END_LOCAL;
           REPEAT i := 1 TO HIINDEX(members); names := names + members[i].name; END_REPEAT;
           RETURN (SIZEOF(names) = SIZEOF(members));
         END_FUNCTION;",
        "#3=CREW((#4,#5,#6));#4=SAILOR('Kim');#5=SAILOR('Lee');#6=SAILOR('Kim');",
    );
    assert_eq!(
        causes(&found),
        ["#4 (sailor) and #6 (sailor) both have `name` 'Kim', and must differ"]
    );
}

#[test]
fn where_something_must_exist_the_nearest_miss_is_shown() {
    let rule = "ENTITY flag; country : STRING; END_ENTITY;
        RULE flagged FOR (flag); WHERE SIZEOF(QUERY(f <* flag | f.country = 'NORWAY')) > 0; END_RULE;";
    assert_eq!(
        causes(&finding(rule, "#7=FLAG('Sweden');#8=FLAG('Norway');")),
        ["#8 (flag): `country` is 'Norway', and must be 'NORWAY' (this or another one must)"]
    );
    assert_eq!(causes(&finding(rule, "")), ["the file has no `flag`, and needs one"]);
}

#[test]
fn an_instance_that_only_meets_the_condition_is_not_at_fault() {
    let found = finding(
        "ENTITY harbour; kind : STRING; END_ENTITY; ENTITY buoy; lit : BOOLEAN; END_ENTITY;
         RULE lights FOR (harbour, buoy);
         WHERE (SIZEOF(QUERY(h <* harbour | h.kind = 'night')) = 0) OR (SIZEOF(QUERY(b <* buoy | NOT b.lit)) = 0);
         END_RULE;",
        "#9=HARBOUR('night');#10=BUOY(.T.);#11=BUOY(.F.);",
    );
    assert_eq!(causes(&found), ["#11 (buoy): `lit` is FALSE, and must be TRUE"]);
    assert_eq!(found["at_fault"].as_array().unwrap().len(), 1);
}

#[test]
fn a_test_of_types_names_the_attribute_to_change() {
    let found = finding(
        "ENTITY line; END_ENTITY; ENTITY rope SUBTYPE OF (line); END_ENTITY;
         ENTITY mooring; lines : SET OF line;
         WHERE SIZEOF(QUERY(l <* lines | NOT ('S.ROPE' IN TYPEOF(l)))) = 0; END_ENTITY;",
        "#1=MOORING((#2,#3));#2=ROPE();#3=LINE();",
    );
    assert_eq!(
        causes(&found),
        ["#1 (mooring): `lines` holds #3 (line), which must be of the type `rope`"]
    );
}

#[test]
fn an_intersection_that_must_be_empty_names_where_each_side_starts() {
    let found = finding(
        "ENTITY port; END_ENTITY; ENTITY ferry; calls_at : SET OF port; END_ENTITY;
         ENTITY new_route; from_port : port; to_port : port;
         WHERE SIZEOF(USEDIN(from_port, 'S.FERRY.CALLS_AT') * USEDIN(to_port, 'S.FERRY.CALLS_AT')) = 0;
         END_ENTITY;",
        "#1=PORT();#2=PORT();#3=FERRY((#1,#2));#4=NEW_ROUTE(#1,#2);",
    );
    let cause = "#4 (new_route): `from_port` leads to #3 (ferry), and so does `to_port` of #4; \
                 they must lead to different ones";
    assert_eq!(causes(&found), [cause]);
}

#[test]
fn a_bare_instance_is_known_by_the_nearest_named_one_that_uses_it() {
    let found = finding(
        "ENTITY rivet; size : REAL; WHERE size > 0; END_ENTITY;
         ENTITY seam; rivets : SET OF rivet; END_ENTITY;
         ENTITY hull; id : STRING; name : STRING; seams : SET OF seam; END_ENTITY;",
        "#12=RIVET(0.);#13=SEAM((#12));#14=HULL('H-7','Tern',(#13));",
    );
    assert_eq!(found["object"], json!({ "instance": 14, "name": "Tern", "id": "H-7" }));
}

#[test]
fn following_a_rule_ends_where_the_data_has_a_cycle() {
    let found = findings(
        "ENTITY link; next : link; WHERE ends(SELF, []); END_ENTITY;
         FUNCTION ends(it : link; seen : SET OF link) : LOGICAL;
           IF it IN seen THEN RETURN (FALSE); END_IF;
           RETURN (ends(it.next, seen + it));
         END_FUNCTION;",
        "#1=LINK(#2);#2=LINK(#1);",
    );
    assert_eq!(found.iter().map(|finding| causes(finding).len()).collect::<Vec<_>>(), [1, 1]);
}

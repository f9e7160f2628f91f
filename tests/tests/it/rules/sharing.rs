//! Work that the engine does once for many instances. A small budget shows that it was shared, and the
//! plain mode that the result is right.

use express_runtime::{Model, ValidationOptions};
use express_tests::modes;

use super::{model, schema, verdicts};

fn records(count: usize, record: impl Fn(usize) -> String) -> String {
    (1..=count).map(|name| format!("#{name}={};\n", record(name))).collect()
}

#[track_caller]
fn assert_shared(model: &Model, steps: u64, expected: &[&str]) {
    let tight = ValidationOptions::new().max_steps(steps);
    assert_eq!(verdicts(&model.validate_with(&tight)), expected);
    assert!(!model.validate_with(&tight.plain(true)).is_complete());
    assert_agreed(model);
}

#[track_caller]
fn assert_agreed(model: &Model) {
    let comparison = modes::compare(model, &ValidationOptions::new());
    assert_eq!((comparison.differences, comparison.unfinished), (vec![], 0));
}

const WALKS: &str = "
    ENTITY part; below : SET OF part; END_ENTITY;
    ENTITY crate; name : STRING; parts : SET OF part; END_ENTITY;
    ENTITY ship; crates : SET OF crate; END_ENTITY;
    FUNCTION above(p : part; seen : SET OF part) : SET OF part;
      LOCAL found : SET OF part := []; seen_too : SET OF part := seen + p;
        up : BAG OF part := USEDIN(p, 'S.PART.BELOW'); END_LOCAL;
      REPEAT i := 1 TO SIZEOF(up);
        IF NOT (up[i] IN seen_too) THEN found := found + up[i] + above(up[i], seen_too); END_IF;
      END_REPEAT;
      RETURN (found);
    END_FUNCTION;
    FUNCTION crates_of(p : part) : SET OF crate;
      LOCAL all : SET OF crate := []; up : SET OF part := above(p, []); END_LOCAL;
      all := all + USEDIN(p, 'S.CRATE.PARTS');
      REPEAT i := 1 TO HIINDEX(up); all := all + USEDIN(up[i], 'S.CRATE.PARTS'); END_REPEAT;
      RETURN (all);
    END_FUNCTION;
    FUNCTION is_aboard(p : part; s : ship) : LOGICAL;
      LOCAL up : BAG OF part := QUERY(u <* USEDIN(p, '') | 'S.PART' IN TYPEOF(u)); END_LOCAL;
      IF SIZEOF(s.crates * USEDIN(p, 'S.CRATE.PARTS')) >= 1 THEN RETURN (TRUE); END_IF;
      REPEAT i := 1 TO HIINDEX(up); IF is_aboard(up[i], s) THEN RETURN (TRUE); END_IF; END_REPEAT;
      RETURN (FALSE);
    END_FUNCTION;";

#[test]
fn a_walk_up_through_users_is_made_once() {
    let rules = "RULE r FOR (part, ship); WHERE
        nearest : SIZEOF(QUERY(p <* part | crates_of(p)[1].name <> 'inner')) = 1;
        aboard : SIZEOF(QUERY(p <* part | is_aboard(p, ship[1]))) = 59; END_RULE;";
    let chain =
        records(
            100,
            |name| if name == 1 { "PART(())".into() } else { format!("PART((#{}))", name - 1) },
        );
    let rest = "#201=CRATE('outer',(#60));#202=CRATE('inner',(#59));#203=SHIP((#202));";
    assert_shared(&model(&schema(&(WALKS.to_owned() + rules)), &(chain + rest)), 5_000, &[]);
}

#[test]
fn a_walk_heeds_a_cycle_and_a_malformed_user() {
    let rule =
        "ENTITY seen SUBTYPE OF (part); WHERE w : NOT EXISTS([crates_of(SELF)]); END_ENTITY;";
    let dictionary = schema(&(WALKS.to_owned() + rule));
    let ring = model(
        &dictionary,
        "#1=SEEN((#2));#2=SEEN((#1,#3));#3=SEEN(());#4=CRATE('',(#1));#5=CRATE('',(#2));",
    );
    assert_eq!(ring.validate().len(), 3);
    assert_agreed(&ring);
    let hidden = model(&dictionary, "#1=SEEN(());#2=PART((#1));#3=BOX((#2));");
    assert_eq!(verdicts(&hidden.validate()), ["unknown-entity - #3"]);
}

#[test]
fn unknown_records_do_not_stop_the_sharing() {
    let walks = WALKS
        .replace("crates : SET OF crate;", "INVERSE crates : SET OF crate FOR on;")
        .replace("name : STRING;", "on : ship;");
    let data = records(600, |name| match name % 4 {
        1 => "PART(())".into(),
        2 => "SHIP()".into(),
        3 => format!("CRATE(#{},(#{}))", name - 1, name - 2),
        _ => format!("LABEL(#{},#{})", name - 2, name - 3),
    });
    // A rule that reads a label's doubt is withheld if it fails, or if it uses up its budget.
    let is_withheld = |ashore: usize, is_plain: bool| {
        let rule = format!(
            "RULE r FOR (part, ship); WHERE w :
             SIZEOF(QUERY(p <* part | SIZEOF(QUERY(s <* ship | is_aboard(p, s))) = 0)) = {ashore}; END_RULE;"
        );
        let model = model(&schema(&(walks.clone() + &rule)), &data);
        let report =
            model.validate_with(&ValidationOptions::new().max_steps(60_000).plain(is_plain));
        report.iter().any(|finding| format!("{finding:#}").contains("because of this: r.w"))
    };
    assert!(!is_withheld(0, false));
    assert!(is_withheld(0, true));
    assert!(is_withheld(1, false));
}

/// Takes over 1,000 steps.
const EXPENSIVE: &str =
    "FUNCTION costly(x : GENERIC; n : INTEGER) : GENERIC; REPEAT i := 1 TO 500; ; END_REPEAT;";

#[test]
fn a_condition_that_sees_only_types_is_run_once_for_each_combination() {
    let dictionary = schema(&format!(
        "ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); n : INTEGER; END_ENTITY; ENTITY note; on : a; END_ENTITY;
         {EXPENSIVE} RETURN (TYPEOF(x)); END_FUNCTION;
         RULE r FOR (a); WHERE SIZEOF(QUERY(x <* a | (SIZEOF(USEDIN(x, 'S.NOTE.ON')) = 0)
           AND (NOT ('S.B' IN costly(x, -1)) OR (x\\b.n = 50)))) = 99; END_RULE;"
    ));
    let data =
        records(100, |name| if name % 50 == 0 { format!("B({name})") } else { "A()".into() });
    assert_shared(&model(&dictionary, &data), 8_000, &[]);
    assert_eq!(
        verdicts(&model(&dictionary, &(data + "#101=NOTE(#7);")).validate()),
        ["global-rule r.1"]
    );
}

#[test]
fn a_dear_call_serves_for_instances_that_store_the_same() {
    let with = |result: &str, rule: &str| {
        let dictionary = schema(&format!(
            "ENTITY a; v : LIST OF REAL; INVERSE notes : SET OF note FOR on; END_ENTITY; ENTITY note; on : a; END_ENTITY;
             {EXPENSIVE} RETURN ({result}); END_FUNCTION;
             RULE r FOR (a); WHERE w : SIZEOF(QUERY(x <* a | {rule})) = 1; END_RULE;"
        ));
        let data = records(100, |name| format!("A((0.,{}.))", u8::from(name == 70)));
        model(&dictionary, &(data + "#101=NOTE(#90);"))
    };
    assert_shared(&with("x.v[2]", "costly(x, 0) = 1"), 12_000, &[]);
    // Each of these can tell which instance it has.
    for (result, rule) in [
        ("x", "costly(x, 0) :=: a[80]"),
        ("[x]", "a[80] IN costly(x, 0)"),
        ("SIZEOF(x.notes)", "costly(x, 0) = 1"),
        ("SIZEOF(USEDIN(x, ''))", "costly(x, 0) = 1"),
        ("SIZEOF(ROLESOF(x))", "costly(x, 0) = 1"),
    ] {
        assert!(with(result, rule).validate().is_empty(), "{result}");
    }
}

#[test]
fn timings_name_each_constraint_that_ran() {
    let dictionary = schema(
        "TYPE size = INTEGER; WHERE some : SELF > 0; END_TYPE;
         ENTITY e; n : size; DERIVE twice : size := 2 * n; UNIQUE one : n; WHERE small : n < 9; END_ENTITY;
         RULE r FOR (e); WHERE few : SIZEOF(e) < 9; END_RULE;",
    );
    let model = model(&dictionary, "#1=E(1);#2=E(2);#3=E(3);");
    assert!(model.validate().timings().is_empty());
    let report = model.validate_with(&ValidationOptions::new().timings(true));
    assert!(report.timings().is_sorted_by(|a, b| a.time >= b.time));
    let mut runs: Vec<_> = report.timings().iter().map(|it| (&*it.constraint, it.runs)).collect();
    runs.sort();
    assert_eq!(
        runs,
        [("e.one", 1), ("e.small", 3), ("e.twice", 3), ("r", 1), ("r.few", 1), ("size.some", 6)]
    );
}

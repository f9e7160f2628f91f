//! Derived values are checked against their types, and `:=:` decides what is unique.

use express_runtime::ValidationOptions;

use super::{model, schema, verdicts};

#[test]
fn a_derived_value_must_be_of_its_type() {
    let dictionary = schema(
        "TYPE code = STRING(2); END_TYPE; TYPE coded = SELECT (code); END_TYPE;
         ENTITY sized; n : INTEGER; DERIVE all : LIST [1:2] OF INTEGER := [0 : n]; END_ENTITY;
         ENTITY bounded; n : INTEGER; DERIVE all : LIST [0:n] OF INTEGER := [0, 0]; END_ENTITY;
         ENTITY wide; t : STRING; DERIVE all : LIST OF code := ['a', t]; END_ENTITY;
         ENTITY masked; b : BINARY; DERIVE both : BINARY(8) FIXED := b + b; END_ENTITY;
         ENTITY distinct; n : INTEGER; DERIVE all : LIST OF UNIQUE INTEGER := [1, n]; END_ENTITY;
         ENTITY whole; r : NUMBER; DERIVE all : LIST [1:1] OF INTEGER := [r]; END_ENTITY;
         ENTITY named; name : STRING; note : OPTIONAL STRING; END_ENTITY;
         ENTITY copied SUBTYPE OF (named); given : OPTIONAL STRING;
         DERIVE SELF\\named.name : STRING := given; SELF\\named.note : STRING := ?; END_ENTITY;",
    );
    for (good, bad, expected) in [
        ("SIZED(2)", "SIZED(0)", "aggregate-size sized.all"),
        ("SIZED(1)", "SIZED(3)", "aggregate-size sized.all"),
        ("BOUNDED(2)", "BOUNDED(1)", "aggregate-size bounded.all"),
        ("WIDE('ab')", "WIDE('abc')", "width wide.all"),
        ("MASKED(\"0F\")", "MASKED(\"0FF\")", "width masked.both"),
        ("DISTINCT(2)", "DISTINCT(1)", "duplicate-element distinct.all"),
        ("WHOLE(2.)", "WHOLE(2.5)", "attribute-type whole.all"),
        ("COPIED(*,*,'a')", "COPIED(*,*,$)", "missing-value copied.name"),
    ] {
        let model = model(&dictionary, &format!("#1={good};#2={bad};"));
        assert_eq!(verdicts(&model.validate()), [format!("{expected} #2")]);
        let (_, attribute) = expected.split_once(' ').unwrap();
        assert!(model.validate_with(&ValidationOptions::new().skip(attribute)).is_empty());
    }
}

#[test]
fn unique_sets_and_instance_comparison_agree_on_the_members_of_a_select() {
    let dictionary = schema(
        "TYPE text = STRING; END_TYPE; TYPE title = text; END_TYPE; TYPE motto = text; END_TYPE;
         TYPE words = SELECT (text, title, motto); END_TYPE;
         ENTITY one; v : words; UNIQUE u : v; END_ENTITY;
         ENTITY row; v : LIST OF words; UNIQUE u : v; END_ENTITY;
         ENTITY heap; v : SET OF words; END_ENTITY;
         ENTITY heaps; v : SET OF LIST OF words; END_ENTITY;
         ENTITY pair; a, b : words; WHERE w : a :<>: b; END_ENTITY;",
    );
    for (a, b, findings) in [
        ("TITLE('x')", "TITLE('x')", 5),
        ("TEXT('x')", "TITLE('x')", 5),
        ("MOTTO('x')", "TEXT('x')", 5),
        ("MOTTO('x')", "TITLE('x')", 0),
        ("TEXT('x')", "TITLE('y')", 0),
    ] {
        let records = format!(
            "#1=ONE({a});#2=ONE({b});#3=ROW(({a}));#4=ROW(({b}));#5=HEAP(({a},{b}));
             #6=HEAPS((({a}),({b})));#7=PAIR({a},{b});"
        );
        let report = model(&dictionary, &records).validate();
        assert_eq!(report.errors().count(), findings, "{a} {b}\n{report}");
    }
}

#[test]
fn a_pattern_that_picks_nothing_shows_in_the_report() {
    let dictionary = schema("ENTITY e; n : INTEGER; WHERE w : n > 0; END_ENTITY;");
    let model = model(&dictionary, "#1=E(0);");
    let misspelt = ValidationOptions::new().only("where-rules");
    let id = model.by_name(1).unwrap().id();
    for report in [model.validate_with(&misspelt), model.validate_instance_with(id, &misspelt)] {
        assert_eq!(verdicts(&report), ["unmatched-pattern -"]);
        assert!(!report.is_complete() && report.to_string().contains("`where-rules`"));
    }
    let report = model.validate_with(&ValidationOptions::new().only("where-rule").skip("e.x"));
    assert_eq!(verdicts(&report), ["where-rule e.w #1", "unmatched-pattern -"]);
}

//! The engine finds the same with its optimisations as without.

use express_runtime::ValidationOptions;
use express_tests::programs::compare_all;

use super::{model, schema, verdicts};

const PAIRS: u64 = 300;

#[test]
fn both_modes_agree_on_random_schemas_and_every_optimisation_fires() {
    let totals = compare_all(0..PAIRS).unwrap_or_else(|difference| panic!("{difference}"));
    // Most rules must come to their end, or little would have been compared.
    assert!(totals.agreed > 15 * PAIRS as usize, "{totals:?}");
    assert!(totals.fired.iter().all(|&(_, pairs)| pairs > 0), "{totals:?}");
}

/// The verdicts, which must be the same in both modes.
fn verdicts_of_both(declarations: &str, records: &str) -> Vec<String> {
    let model = model(&schema(declarations), records);
    let optimised = verdicts(&model.validate());
    assert_eq!(optimised, verdicts(&model.validate_with(&ValidationOptions::new().plain(true))));
    optimised
}

#[test]
fn a_loop_over_a_set_does_not_reach_the_end_of_the_bag_that_it_was_made_from() {
    let declarations = "ENTITY joint; left, right : OPTIONAL joint; END_ENTITY;
         ENTITY tip SUBTYPE OF (joint); rig : rig; WHERE hung : hangs(SELF, rig); END_ENTITY;
         ENTITY hook; joints : SET OF joint; END_ENTITY;
         ENTITY rig; hooks : SET OF hook; END_ENTITY;
         FUNCTION hangs(x : joint; r : rig) : BOOLEAN;
         LOCAL ups : BAG OF joint := USEDIN(x, ''); once : SET OF joint := ups; END_LOCAL;
           IF SIZEOF(USEDIN(x, 'S.HOOK.JOINTS') * r.hooks) > 0 THEN RETURN (TRUE); END_IF;
           REPEAT i := 1 TO HIINDEX(once); IF hangs(ups[i], r) THEN RETURN (TRUE); END_IF; END_REPEAT;
           RETURN (FALSE);
         END_FUNCTION;";
    // The bag is #2, #2, #3, and the set has two elements. Only #3 is on a hook.
    let records = "#1=TIP($,$,#5);#2=JOINT(#1,#1);#3=JOINT(#1,$);#4=HOOK((#3));#5=RIG((#4));";
    assert_eq!(verdicts_of_both(declarations, records), ["where-rule tip.hung #1"]);
}

#[test]
fn a_comparison_with_nothing_still_stops_where_an_element_does() {
    let declarations =
        "ENTITY cake; guests : INTEGER; DERIVE slice : INTEGER := 12 DIV guests; END_ENTITY;
         ENTITY shop; cakes : SET OF cake; END_ENTITY;
         ENTITY wish; shop : shop; slice : OPTIONAL INTEGER;
         WHERE met : SIZEOF(QUERY(c <* shop.cakes | c.slice = slice)) > 0; END_ENTITY;";
    let mut records: String = (1..=70).map(|name| format!("#{name}=CAKE({});", name - 1)).collect();
    let cakes: Vec<String> = (1..=70).map(|name| format!("#{name}")).collect();
    records += &format!("#80=SHOP(({}));", cakes.join(","));
    records.extend((81..=84).map(|name| format!("#{name}=WISH(#80,$);")));
    let mut found = verdicts_of_both(declarations, &records);
    found.retain(|verdict| verdict.contains("wish"));
    assert_eq!(
        found,
        Vec::from_iter((81..=84).map(|name| format!("not-evaluated wish.met #{name}")))
    );
}

#[test]
fn a_large_integer_is_compared_exactly_with_a_real() {
    let declarations = "ENTITY pair; whole : INTEGER; fraction : REAL;
         WHERE same : whole = fraction; within : whole <= fraction; member : whole IN [fraction];
         END_ENTITY;";
    let records =
        "#1=PAIR(9007199254740992,9007199254740992.);#2=PAIR(9007199254740993,9007199254740992.);";
    let broken = ["same", "within", "member"].map(|rule| format!("where-rule pair.{rule} #2"));
    assert_eq!(verdicts_of_both(declarations, records), broken);
}

#[test]
fn the_parts_of_a_large_global_rule_are_reported_in_their_order() {
    let declarations = "ENTITY e; END_ENTITY;
         RULE few FOR (e); WHERE a : SIZEOF(e) < 9; b : SIZEOF(e) > 9; c : SIZEOF(e) = 9; END_RULE;";
    let records: String = (1..=3000).map(|name| format!("#{name}=E();")).collect();
    let found = verdicts_of_both(declarations, &records);
    assert!(
        matches!(&found[..], [a, c] if a.contains("few.a") && c.contains("few.c")),
        "{found:?}"
    );
}

#[test]
fn the_plain_mode_remembers_no_call() {
    let dictionary = schema(
        "ENTITY e; WHERE w : fib(80) = 23416728348467685; END_ENTITY;
         FUNCTION fib(x : INTEGER) : INTEGER;
           IF x < 2 THEN RETURN (x); END_IF; RETURN (fib(x - 1) + fib(x - 2));
         END_FUNCTION;",
    );
    let (model, options) =
        (model(&dictionary, "#1=E();"), ValidationOptions::new().max_steps(9_000));
    assert!(model.validate_with(&options).is_empty());
    assert_eq!(verdicts(&model.validate_with(&options.plain(true))), ["not-evaluated e.w #1"]);
}

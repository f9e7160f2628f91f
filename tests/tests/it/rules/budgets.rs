//! Rules that never end, grow without bound or go very deep. Tests run on threads of 2 MiB.

use express_dictionary::Tables;
use express_runtime::ValidationOptions;

use super::{model, schema, verdicts};

/// The cause for which a function with this body is not evaluated.
fn cause(body: &str, options: &ValidationOptions) -> String {
    let dictionary = schema(&format!(
        "ENTITY link; next : OPTIONAL link; END_ENTITY;
         ENTITY e; WHERE w : f(0); END_ENTITY;
         FUNCTION f(n : INTEGER) : LOGICAL;
           LOCAL s : STRING := 'ab'; l : LIST OF GENERIC := [1]; k : link; END_LOCAL; {body}
         END_FUNCTION;"
    ));
    let report = model(&dictionary, "#1=E();").validate_with(options);
    assert_eq!(verdicts(&report), ["not-evaluated e.w #1"], "{body}");
    report.into_iter().next().unwrap().message
}

#[test]
fn each_budget_ends_its_rule() {
    let usual = ValidationOptions::new();
    for (body, expected) in [
        ("REPEAT WHILE TRUE; n := 1; END_REPEAT;", "budget of 10000000 steps"),
        ("RETURN (f(n + 1));", "budget of 100000 nested calls"),
        ("REPEAT; s := s + s; END_REPEAT;", "size budget"),
        ("REPEAT; l := l + l; END_REPEAT;", "size budget"),
        ("REPEAT; l := [l, l]; END_REPEAT;", "size budget"),
        ("l := [0 : 9223372036854775807];", "size budget"),
        ("l[9223372036854775807] := 1;", "size budget"),
        ("REPEAT; l := [l]; END_REPEAT;", "nested more than 100 deep"),
        ("REPEAT; k := link(k); END_REPEAT;", "nested more than 100 deep"),
    ] {
        let cause = cause(body, &usual);
        assert!(cause.contains(expected), "{body}: {cause}");
    }
    let hoards = "REPEAT i := 1 TO n; l := l + i; END_REPEAT; RETURN (f(n + 1));";
    assert!(cause(hoards, &usual.clone().max_size(1_000)).contains("size budget"));
    assert!(cause("REPEAT; ; END_REPEAT;", &usual.clone().max_steps(50)).contains("of 50 steps"));
    assert!(cause("RETURN (f(n + 1));", &usual.clone().max_depth(9)).contains("of 9 nested"));
    assert!(cause("l := [1, 2, 3];", &usual.max_size(2)).contains("size budget of 2"));
}

#[test]
fn an_endless_rule_does_not_take_its_whole_budget_on_each_instance() {
    let dictionary = schema(
        "FUNCTION f(x : INTEGER) : LOGICAL; REPEAT WHILE x > 0; ; END_REPEAT; RETURN (FALSE); END_FUNCTION;
         ENTITY e; x : INTEGER; WHERE w : f(x); END_ENTITY;",
    );
    let records: String = (1..=50).map(|name| format!("#{name}=E({});", 50 - name)).collect();
    let report =
        model(&dictionary, &records).validate_with(&ValidationOptions::new().max_steps(1 << 20));
    let findings: Vec<_> = report.iter().collect();
    assert!(findings[48].message.contains("budget of 10000 steps"), "{}", findings[48]);
    assert_eq!((findings.len(), findings[49].code), (50, "where-rule"));
}

const CHAIN: &str = "
ENTITY link; next : OPTIONAL link; DERIVE height : INTEGER := NVL(next.height, 0) + 1; END_ENTITY;
ENTITY bundle; others : SET OF bundle; END_ENTITY;
ENTITY pair; a, b : link; WHERE low : a.height < 30000; differ : a <> b; END_ENTITY;
ENTITY bundles; a, b : bundle; WHERE differ : a <> b; END_ENTITY;
ENTITY knot; row : ARRAY [row[1]:2] OF INTEGER; END_ENTITY;";

#[test]
fn long_chains_are_evaluated_to_their_end() {
    let link = |name: u32| {
        if name > 60_000 - 2 {
            format!("#{name}=LINK($);")
        } else {
            format!("#{name}=LINK(#{});", name + 2)
        }
    };
    let records: String = (1..=60_000).map(link).collect();
    let report = model(&schema(CHAIN), &format!("{records}#70000=PAIR(#1,#2);")).validate();
    // The chains end in two unset values, so whether they differ is unknown.
    assert_eq!(verdicts(&report), ["where-rule pair.low #70000"]);
}

#[test]
fn cycles_end() {
    let dictionary = schema(CHAIN);
    let records = "#1=LINK(#1);#2=LINK(#3);#3=LINK(#2);#4=PAIR(#1,#2);
                   #5=BUNDLE((#5));#6=BUNDLE((#6));#7=BUNDLES(#5,#6);#8=KNOT((1,2));";
    assert_eq!(
        verdicts(&model(&dictionary, records).validate()),
        [
            "not-evaluated pair.low #4",
            "where-rule pair.differ #4",
            "where-rule bundles.differ #7",
            "not-evaluated knot.row #8"
        ]
    );
    let nested: String =
        (1..=600).map(|name| format!("#{name}=BUNDLE((#{}));", name % 600 + 1)).collect();
    let report = model(&dictionary, &format!("{nested}#700=BUNDLES(#1,#2);")).validate();
    assert_eq!(verdicts(&report), ["not-evaluated bundles.differ #700"]);
}

#[test]
fn the_deepest_expression_that_parses_is_evaluated() {
    let deep = format!("{}x{}", "ABS(".repeat(240), ")".repeat(240));
    let long = vec!["x"; 20_000].join(" + ");
    let dictionary = schema(&format!(
        "ENTITY e; x : INTEGER; WHERE a : {deep} < 0; b : {long} < 0; END_ENTITY;"
    ));
    assert_eq!(
        verdicts(&model(&dictionary, "#1=E(1);").validate()),
        ["where-rule e.a #1", "where-rule e.b #1"]
    );
}

#[test]
fn damaged_code_is_never_a_panic() {
    let dictionary = schema(CHAIN);
    let options = ValidationOptions::new().max_steps(2_000);
    let code = &dictionary.defs().rules;
    for (at, digit) in
        (0..code.len()).flat_map(|at| ["#", "$", "7", "R", "~"].map(|digit| (at, digit)))
    {
        let mut defs = dictionary.defs().clone();
        defs.rules.to_mut().replace_range(at..=at, digit);
        let damaged = defs.into_dictionary().unwrap();
        let report =
            model(&damaged, "#1=LINK(#1);#2=PAIR(#1,#1);#3=KNOT((1,2));").validate_with(&options);
        assert!(at > 0 || !report.is_complete());
    }
}

#[test]
fn code_that_lacks_an_operand_passes_no_rule() {
    use express_dictionary::code::{Op, Operator, Rules};

    let dictionary = schema("ENTITY e; WHERE w : FALSE; END_ENTITY;");
    let and = Op::Operate(Operator::And);
    for ops in [
        vec![Op::Return],
        vec![Op::Not, Op::Return],
        vec![and, Op::Return],
        vec![Op::Aggregate(2), Op::Return],
    ] {
        let (mut defs, mut rules) =
            (dictionary.defs().clone(), Rules::decode(dictionary.defs()).unwrap());
        rules.units[defs.entities[0].where_rules[0].code.0 as usize].ops = ops.into();
        defs.rules = rules.encode().into();
        let report = model(&defs.into_dictionary().unwrap(), "#1=E();").validate();
        assert_eq!(verdicts(&report), ["not-evaluated e.w #1"]);
        assert!(report.to_string().contains("its code is damaged"));
    }
}

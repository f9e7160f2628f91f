//! What USE, REFERENCE and AS mean to data and to the names in rules.

use super::{model, schemas, verdicts};

#[test]
fn a_name_matches_under_each_schema_that_has_it() {
    let dictionary = schemas(
        "SCHEMA base; ENTITY part; END_ENTITY; ENTITY bin; held : part; END_ENTITY; END_SCHEMA;
         SCHEMA middle; USE FROM base (part AS piece, bin); END_SCHEMA;
         SCHEMA top; USE FROM middle;
         FUNCTION id(x : STRING) : STRING; RETURN (x); END_FUNCTION;
         ENTITY check; x : piece; WHERE
           w1 : NOT ('BASE.PART' IN TYPEOF(x));
           w2 : NOT ('MIDDLE.PIECE' IN TYPEOF(x));
           w3 : NOT ('TOP.PIECE' IN TYPEOF(x));
           w4 : SIZEOF([id('BASE.PART'), id('top.piece')] - TYPEOF(x)) = 2;
           w5 : NOT (id('BASE.PART') IN TYPEOF(x)) OR NOT (id('Middle.Piece') IN TYPEOF(x));
           w6 : SIZEOF(QUERY(t <* TYPEOF(x) | t LIKE 'BASE.PART')) = 0;
           w7 : SIZEOF(USEDIN(x, 'TOP.BIN.HELD') * USEDIN(x, id('BASE.BIN.HELD'))) = 0;
           w8 : NOT ('BASE.PIECE' IN TYPEOF(x));
         END_ENTITY; END_SCHEMA;",
    );
    let report = model(&dictionary, "#1=PIECE();#2=BIN(#1);#3=CHECK(#1);").validate();
    let expected: Vec<_> = (1..=7).map(|at| format!("where-rule check.w{at} #3")).collect();
    assert_eq!(verdicts(&report), expected);
}

#[test]
fn typeof_lists_each_name_that_as_gives() {
    let dictionary = schemas(
        "SCHEMA base; ENTITY part; END_ENTITY; END_SCHEMA;
         SCHEMA top; USE FROM base (part AS piece);
         ENTITY check; x : piece; WHERE
           w1 : TYPEOF(x) = ['BASE.PART', 'TOP.PIECE'];
           w2 : QUERY(t <* TYPEOF(x) | t LIKE 'TOP.*') = ['TOP.PIECE'];
           w3 : SIZEOF(['BASE.PART', 'TOP.PIECE'] * TYPEOF(x)) = 2;
           w4 : 'TOP.PIECE' IN TYPEOF(SELF);
         END_ENTITY; END_SCHEMA;",
    );
    let report = model(&dictionary, "#1=PIECE();#2=CHECK(#1);").validate();
    assert_eq!(verdicts(&report), ["where-rule check.w4 #2"]);
}

#[test]
fn an_entity_that_is_not_used_has_instances_only_as_values() {
    let dictionary = schemas(
        "SCHEMA base; ENTITY engine; oil : OPTIONAL fluid; END_ENTITY; ENTITY fluid; END_ENTITY;
           ENTITY loop; next : loop; END_ENTITY; ENTITY wheel; END_ENTITY; END_SCHEMA;
         SCHEMA middle; USE FROM base (wheel); END_SCHEMA;
         SCHEMA top; USE FROM middle (wheel AS rim); REFERENCE FROM base (engine, loop);
           ENTITY car; drive : engine; END_ENTITY; END_SCHEMA;",
    );
    let records =
        "#1=CAR(#2);#2=ENGINE(#3);#3=FLUID();#4=ENGINE($);#5=FLUID();#6=LOOP(#6);#7=RIM();";
    let report = model(&dictionary, records).validate();
    let expected = ["engine #4", "fluid #5", "loop #6"].map(|at| format!("unused-instance {at}"));
    assert_eq!((verdicts(&report), report.is_valid()), (expected.into(), true));
}

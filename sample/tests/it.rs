//! Samples of small schemas, each with one thing that is hard to meet.
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use express_parser::Library;
use express_sample::{Options, Sample, sample};

fn of(declarations: &str, options: &Options) -> Sample {
    let library = Library::from_text("s.exp", format!("SCHEMA s; {declarations} END_SCHEMA;"));
    assert!(!library.diagnostics().iter().any(|it| it.is_error()), "{}", library.diagnostics()[0]);
    sample(&express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap(), options)
        .unwrap()
}

fn text(sample: &Sample) -> String {
    let mut bytes = Vec::new();
    sample.model.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[track_caller]
fn assert_met(schemas: &[&str]) {
    for (declarations, seed) in schemas.iter().flat_map(|it| (0..3).map(move |seed| (it, seed))) {
        let made = of(declarations, &Options::new().seed(seed));
        assert!(
            made.is_complete() && made.unmet.is_empty(),
            "{declarations}\n{}{:?}{}",
            made.report,
            made.impossible,
            text(&made)
        );
        assert!(made.model.len() < 40, "{}", text(&made));
    }
}

#[test]
fn structure_is_met_by_construction() {
    assert_met(&[
        "TYPE hue = ENUMERATION OF (a, b, c); END_TYPE; ENTITY e; all : SET [3:?] OF hue; grid : ARRAY [-1:1] OF UNIQUE LIST [2:2] OF INTEGER;
         code : STRING(30) FIXED; tag : STRING(1); bits : BINARY(3) FIXED; END_ENTITY;",
        "CONSTANT n : INTEGER := 17; END_CONSTANT; ENTITY e; size : INTEGER; own : LIST [size:size] OF REAL; many : ARRAY [1:n] OF BOOLEAN; END_ENTITY;",
        "ENTITY top ABSTRACT SUPERTYPE OF (ONEOF (a, b) AND ONEOF (c, d)); END_ENTITY; ENTITY a SUBTYPE OF (top); END_ENTITY;
         ENTITY b SUBTYPE OF (top); END_ENTITY; ENTITY c SUBTYPE OF (top); END_ENTITY; ENTITY d SUBTYPE OF (top); END_ENTITY;",
        "ENTITY top; END_ENTITY; ENTITY a SUBTYPE OF (top); END_ENTITY; SUBTYPE_CONSTRAINT k FOR top; TOTAL_OVER (a); END_SUBTYPE_CONSTRAINT;",
        "ENTITY a; other : b; END_ENTITY; ENTITY b; others : SET [2:2] OF a; END_ENTITY;",
        "ENTITY link; next : OPTIONAL link; INVERSE before : link FOR next; END_ENTITY;",
        "ENTITY wheel; INVERSE of_car : car FOR wheels; END_ENTITY; ENTITY car; wheels : SET [4:4] OF wheel; INVERSE drivers : SET [2:3] OF driver FOR own; END_ENTITY;
         ENTITY driver; own : car; END_ENTITY;",
        "TYPE hue = ENUMERATION OF (x, y, z); END_TYPE; ENTITY top; id : STRING(2); tint : hue; UNIQUE id; tint; END_ENTITY;
         ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY b SUBTYPE OF (top); END_ENTITY;",
        r"TYPE mass = REAL; END_TYPE; TYPE light = mass; END_TYPE; TYPE more = LIST [1:?] OF amount; END_TYPE; TYPE amount = SELECT (mass, more); END_TYPE;
         ENTITY e; a : amount; b : more; c : NUMBER; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : light; DERIVE SELF\e.c : INTEGER := 1; END_ENTITY;",
        r"ENTITY p; END_ENTITY; TYPE ps = SET OF p; END_TYPE; TYPE two = SET [2:2] OF p; END_TYPE; TYPE wide = SELECT (ps); END_TYPE; TYPE narrow = SELECT (two); END_TYPE;
         ENTITY e; a : wide; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : narrow; END_ENTITY;",
    ]);
}

#[test]
fn rules_are_met_by_a_search() {
    assert_met(&[
        "TYPE ratio = REAL; WHERE {0.25 < SELF < 0.5}; END_TYPE; ENTITY e; r : ratio; low, high : INTEGER; WHERE low > 40; high > low; END_ENTITY;",
        "ENTITY e; name : STRING; code : OPTIONAL STRING; WHERE name IN ['left', 'right']; EXISTS(code) AND (code LIKE '^^-##*'); END_ENTITY;",
        "ENTITY item; name : STRING; END_ENTITY; ENTITY bolt SUBTYPE OF (item); END_ENTITY; ENTITY kit; items : SET OF item;
         WHERE SIZEOF(QUERY(i <* items | ('S.BOLT' IN TYPEOF(i)) AND (i.name = 'main'))) = 1; SIZEOF(items) = 3; END_ENTITY;",
        "ENTITY part; WHERE SIZEOF(QUERY(u <* USEDIN(SELF, 'S.LABEL.OF_PART') | u.text = 'id')) = 1; END_ENTITY; ENTITY label; of_part : part; text : STRING; END_ENTITY;",
        "ENTITY e; a, b : LIST [1:?] OF REAL; n : INTEGER; WHERE SIZEOF(a) = SIZEOF(b); n = SIZEOF(a); n > 1; END_ENTITY;",
        "ENTITY e; END_ENTITY; ENTITY setup; END_ENTITY; RULE some FOR (setup); WHERE SIZEOF(setup) = 2; END_RULE;",
    ]);
}

#[test]
fn an_entity_that_cannot_exist_has_its_reason() {
    let made = of(
        "TYPE none = EXTENSIBLE SELECT; END_TYPE; ENTITY void; content : none; END_ENTITY; ENTITY box; held : void; spare : OPTIONAL void; END_ENTITY;
         ENTITY top SUPERTYPE OF (ONEOF (a, b)); END_ENTITY; ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY b SUBTYPE OF (top); END_ENTITY;
         ENTITY both SUBTYPE OF (a, b); END_ENTITY; ENTITY user ABSTRACT; used : lonely; END_ENTITY; ENTITY lonely; INVERSE by_one : user FOR used; END_ENTITY;
         ENTITY huge; all : ARRAY [1:1000000000] OF REAL; END_ENTITY;",
        &Options::new(),
    );
    assert_eq!(
        made.impossible.iter().map(|it| it.message.as_str()).collect::<Vec<_>>(),
        [
            "`void` cannot exist: its attribute `content` is mandatory, and no value can be `none`",
            "`box` cannot exist: its attribute `held` is mandatory, and no value can be `void`",
            "`both` cannot exist: an instance of `top` cannot be both `a` and `b`",
            "`lonely` cannot exist: its inverse `by_one` needs an instance of `user`, and none can refer to it",
            "`huge` may be unable to exist. No instance was found that meets its bounds and inverses",
        ]
    );
    assert!(made.report.is_empty() && made.entities.len() == 3 && !made.is_complete());
}

#[test]
fn a_seed_decides_the_bytes() {
    let schema = "ENTITY e; a : LIST [9:9] OF REAL; WHERE a[1] > 7; END_ENTITY;";
    let [a, b, c] = [1, 1, 2].map(|seed| text(&of(schema, &Options::new().seed(seed))));
    assert!(a == b && a != c);
}

#[test]
fn the_extension_of_the_task_module_has_a_valid_instance_of_every_entity() {
    use express_schemas::maintenance::{Model, Tool};

    let dictionary = Model::new().dictionary().clone();
    let made = sample(&dictionary, &Options::new()).unwrap();
    assert!(made.is_complete() && made.report.is_empty(), "{}{:?}", made.report, made.impossible);
    for entity in dictionary.entities().filter(|it| !it.is_abstract()) {
        let is_own =
            |it: express_runtime::Instance<'_>| it.entities().any(|own| own.id() == entity.id());
        assert!(made.model.instances().any(is_own), "{}", entity.name());
    }
    assert!(Model::try_from(made.model).unwrap().iter::<Tool>().count() > 0);
}

#[test]
fn many_facets_a_local_entity_and_a_bound_that_a_rule_limits_are_met() {
    let facet = |nth| {
        format!(
            "ENTITY a{nth} SUBTYPE OF (e); END_ENTITY; ENTITY b{nth} SUBTYPE OF (e); END_ENTITY;
             SUBTYPE_CONSTRAINT c{nth} FOR e; TOTAL_OVER (a{nth}, b{nth}); END_SUBTYPE_CONSTRAINT;"
        )
    };
    let facets = format!("ENTITY e; END_ENTITY; {}", (0..8).map(facet).collect::<String>());
    assert!(of(&facets, &Options::new().entity("e")).is_complete());
    let local = "ENTITY e; END_ENTITY; FUNCTION f : INTEGER; ENTITY inner; END_ENTITY; RETURN (1); END_FUNCTION;";
    assert!(!text(&of(local, &Options::new())).contains("INNER"));
    assert_met(&[
        local,
        "ENTITY e; m : INTEGER; b : LIST [m : m * m] OF REAL; WHERE {0 < m <= 3}; END_ENTITY;",
    ]);
}

#[test]
fn a_failed_search_is_not_called_a_proof() {
    // Only an instance of b0 and b1 can exist, and each entity's least combination has an a.
    let facet = |nth| {
        format!(
            "ENTITY a{nth} SUBTYPE OF (e); x{nth} : nothing; END_ENTITY; ENTITY b{nth} SUBTYPE OF (e); END_ENTITY;
             SUBTYPE_CONSTRAINT c{nth} FOR e; TOTAL_OVER (a{nth}, b{nth}); END_SUBTYPE_CONSTRAINT;"
        )
    };
    let schema = format!(
        "TYPE nothing = EXTENSIBLE SELECT; END_TYPE; ENTITY e; END_ENTITY; {}{}",
        facet(0),
        facet(1)
    );
    let made = of(&schema, &Options::new().entity("e"));
    assert!(made.impossible[0].message.contains("may be unable to exist"), "{:?}", made.impossible);
}

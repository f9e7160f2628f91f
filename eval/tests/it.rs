//! Expressions on a small model.
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use express_eval::{Error, Options, evaluate};
use express_parser::Library;
use express_runtime::{Model, ValidationOptions};

const SHOP: &str = "
SCHEMA base;
TYPE finish = ENUMERATION OF (raw, zinc); END_TYPE;
ENTITY part; mass : REAL; coat : OPTIONAL finish;
DERIVE grams : REAL := mass * 1000; INVERSE kits : SET OF kit FOR parts; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); END_ENTITY;
ENTITY spare SUBTYPE OF (part); shelf : STRING; END_ENTITY;
ENTITY kit; parts : LIST OF part; END_ENTITY;
FUNCTION unused(n : INTEGER) : INTEGER; IF n < 1 THEN RETURN (0); END_IF; RETURN (n + unused(n - 1)); END_FUNCTION;
END_SCHEMA;
SCHEMA shop; USE FROM base (part, bolt AS screw, spare, kit, finish); REFERENCE FROM base (unused); END_SCHEMA;";

fn answer(expression: &str, options: &Options) -> String {
    let mut library = Library::from_text("shop.exp", SHOP);
    let dictionary = express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap();
    let file = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('BASE'));ENDSEC;
        DATA;#1=SCREW(0.5,.ZINC.);#2=(PART(2.,$)SCREW()SPARE('it''s'));#12=KIT((#1,#2));#13=KIT((#99));ENDSEC;END-ISO-10303-21;";
    let model = Model::read(&dictionary, file.as_bytes()).unwrap();
    assert!(
        model.validate().iter().all(|it| it.code != "schema-mismatch"),
        "`shop` imports the file's schema"
    );
    let outcome = evaluate(&mut library, &model, expression, options);
    assert_eq!((library.schemas().len(), library.files().len()), (2, 1));
    let placed = |all: &[express_parser::Diagnostic]| {
        all.iter()
            .map(|it| format!("{}: {}", it.code, it.primary.source.slice(it.primary.span)))
            .collect::<String>()
    };
    match outcome {
        Ok(done) => placed(&done.warnings) + &done.value.to_string(),
        Err(Error::Expression(all)) => placed(&all),
        Err(other) => other.to_string(),
    }
}

#[test]
fn names_are_the_schemas_populations_and_instances() {
    for (expression, expected) in [
        ("1 + 2 * 3;", "7"),
        ("[1 / 4, 1.E30, ?]", "[0.25, 1.0E30, ?]"),
        ("unused(4)", "10"),
        ("QUERY(p <* screw | NOT EXISTS(p.coat))", "[#2]"),
        ("#12.parts[1].coat", "ZINC"),
        ("#1.coat = zinc", "TRUE"),
        ("#2.shelf + '#1'", "'it''s#1'"),
        ("[#1, #1.kits[1].parts[2]]", "[#1, #2]"),
        ("part(1, raw) || screw()", "part(1.0, RAW) || screw()"),
        ("\"0000000A\"", "\"0000000A\""),
    ] {
        assert_eq!(answer(expression, &Options::new()), expected, "{expression}");
    }
}

#[test]
fn a_subject_has_its_attributes_of_all_kinds_in_scope() {
    for (subject, expression, expected) in [
        (1, "[mass, grams]", "[0.5, 500.0]"),
        (1, "kits", "[#12]"),
        (2, "shelf + FORMAT(SELF.mass, '3.1F')", "'it''s2.0'"),
        (1, "SIZEOF(QUERY(p <* part | p.mass > mass))", "1"),
        (1, "shelf", "undefined-name: shelf"),
        (5, "1", "the data has no instance #5"),
    ] {
        assert_eq!(answer(expression, &Options::new().subject(subject)), expected, "{expression}");
    }
}

#[test]
fn faults_are_the_checkers_and_the_engines() {
    for (expression, expected) in [
        ("#1.mas", "unknown-attribute: mas"),
        ("#7", "undefined-name: #7"),
        ("SELF", "misplaced: SELF"),
        ("1 + 'a'", "type-mismatch: 'a'"),
        ("1 2", "syntax: 2"),
        ("'SHOP.NUT' IN TYPEOF(#1)", "unknown-type-string: 'SHOP.NUT'FALSE"),
        (
            "#13.parts[1].mass",
            "the expression was not evaluated: it needs an instance that the data lacks",
        ),
    ] {
        assert_eq!(answer(expression, &Options::new()), expected, "{expression}");
    }
    let brief = Options::new().engine(ValidationOptions::new().max_steps(100));
    assert!(answer("unused(99)", &brief).contains("budget of 100 steps"));
    assert!(answer("", &Options::new()).starts_with("syntax"));
}

use express_codegen::{Config, Error};

use crate::{accessors, generate, names_after};

const SHOP: &str = "
CONSTANT most : INTEGER := 9; END_CONSTANT;
TYPE label = STRING(8); WHERE filled : SELF <> ''; END_TYPE;
TYPE grade = ENUMERATION OF (good, poor); END_TYPE;
TYPE thing = SELECT (label, part); END_TYPE;
-- Anything that is *sold*.
ENTITY part ABSTRACT SUPERTYPE;
  -- As in the [catalogue].
  name : OPTIONAL label;
INVERSE
  kits : SET OF kit FOR contents;
UNIQUE
  name;
END_ENTITY;
ENTITY kit SUBTYPE OF (part);
  SELF\\part.name RENAMED title : label;
  contents : LIST [1:?] OF thing;
DERIVE
  size : INTEGER := SIZEOF(contents);
END_ENTITY;
RULE few FOR (kit); WHERE SIZEOF(kit) <= most; END_RULE;";

#[test]
fn the_code_for_one_of_each_declaration() {
    let code = generate(&Config::new(), SHOP).unwrap();
    insta::assert_snapshot!(code.split("    static DICTIONARY").next().unwrap());
}

#[test]
fn line_ends_do_not_change_the_code() {
    let code = |text: &str| generate(&Config::new(), text).unwrap();
    assert_eq!(code(SHOP), code(&SHOP.replace('\n', "\r\n")));
}

#[test]
fn names_that_collide_are_spelled_by_the_documented_rules() {
    let text = "ENTITY option; match, match_, crate, handle, SerialNo : REAL; END_ENTITY;
        ENTITY box_2d; END_ENTITY; ENTITY box2d; END_ENTITY; ENTITY box2d_accessors; END_ENTITY;";
    let code = generate(&Config::new(), text).unwrap();
    let types = names_after(&code, "pub struct ");
    let types: Vec<_> = types.chunks(2).map(|pair| pair.join(" ")).collect();
    let expected = [
        "Option_ OptionAccessors",
        "Box2d Box2dAccessors_",
        "Box2d_ Box2dAccessors__",
        "Box2dAccessors Box2dAccessorsAccessors",
    ];
    assert_eq!(types, expected);
    assert_eq!(accessors(&code), ["r#match", "match_", "crate_", "handle_", "serial_no"]);
}

#[test]
fn of_two_schemas_the_one_that_the_root_can_name_keeps_the_name() {
    let text = "SCHEMA z; USE FROM a (holder AS box_); USE FROM b (part); END_SCHEMA;
        SCHEMA a; ENTITY part; END_ENTITY; ENTITY holder; held : part; END_ENTITY; END_SCHEMA;
        SCHEMA b; ENTITY part; END_ENTITY; END_SCHEMA;";
    let code = Config::new().generate_text("z.exp", text).unwrap().code;
    assert_eq!(names_after(&code, "impl rt::Entity for "), ["APart", "Box_", "Part"]);
}

#[test]
fn a_faulty_declaration_stops_generation_and_a_faulty_rule_does_not() {
    let error = generate(&Config::new(), "ENTITY a SUBTYPE OF (nowhere); END_ENTITY;").unwrap_err();
    assert!(matches!(error, Error::Schema(_)));
    assert!(
        format!("{error:?}").contains("s.exp:2:22\n  |\n2 | ENTITY a SUBTYPE OF (nowhere);"),
        "{error}"
    );

    let text = "SCHEMA s; ENTITY a; WHERE w : nowhere; END_ENTITY; END_SCHEMA;";
    let warnings = Config::new().generate_text("s.exp", text).unwrap().warnings;
    assert_eq!(warnings.iter().map(|it| it.code).collect::<Vec<_>>(), ["undefined-name"]);
}

#[test]
fn a_small_schema_that_stands_for_gigabytes_is_refused() {
    let extension = |n: u32| {
        format!("TYPE t{n} = EXTENSIBLE ENUMERATION BASED_ON t{} WITH (i{n}); END_TYPE;", n - 1)
    };
    let chain = "TYPE t0 = EXTENSIBLE ENUMERATION; END_TYPE;".to_owned()
        + &(1..200).map(extension).collect::<String>();
    let error = generate(&Config::new(), &chain).unwrap_err();
    assert!(
        matches!(&error, Error::Schema(faults) if faults[0].code == "limit-exceeded"),
        "{error}"
    );
    assert!(generate(Config::new().only("t199"), &chain).is_ok());
}

#[test]
fn aggregates_nest_only_as_deep_as_rustc_follows() {
    let nested = |depth| {
        generate(&Config::new(), &format!("TYPE t = {}REAL; END_TYPE;", "LIST OF ".repeat(depth)))
    };
    assert!(nested(32).is_ok());
    assert!(nested(33).unwrap_err().to_string().contains("nested at most 32 deep"));
}

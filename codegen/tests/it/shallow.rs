use express_codegen::Config;

use crate::{generate, names_after};

const SHOP: &str = "
TYPE owner = SELECT (person, firm); END_TYPE;
TYPE holder = owner; END_TYPE;
ENTITY person; home : town; END_ENTITY;
ENTITY firm; END_ENTITY;
ENTITY town; END_ENTITY;
ENTITY part; kept_by : owner; made_by : person; END_ENTITY;
ENTITY screw SUBTYPE OF (part); END_ENTITY;
ENTITY wood_screw SUBTYPE OF (screw); END_ENTITY;
ENTITY nail SUBTYPE OF (part); END_ENTITY;";

#[test]
fn what_is_only_referred_to_is_not_followed() {
    let code = generate(Config::new().only("screw").shallow(), SHOP).unwrap();
    assert_eq!(names_after(&code, "impl rt::Entity for "), ["Person", "Part", "Screw"]);
    assert_eq!(names_after(&code, "impl rt::Concrete for "), ["Part", "Screw"]);
    assert!(code.contains("pub struct Owner(pub rt::Value);"));
}

#[test]
fn a_named_select_has_a_marker_for_each_entity() {
    for name in ["owner", "holder"] {
        let code = generate(Config::new().only(name).shallow(), SHOP).unwrap();
        assert_eq!(names_after(&code, "impl rt::Entity for "), ["Person", "Firm"]);
        assert!(code.contains("pub enum Owner {") && code.contains("pub enum Person {}"));
    }
}

#[test]
fn with_subtypes_is_only_for_all_below() {
    assert_eq!(
        generate(Config::new().with_subtypes("Screw"), SHOP).unwrap(),
        generate(Config::new().only("screw").only("wood_screw"), SHOP).unwrap()
    );
}

#[test]
fn names_are_those_of_the_whole_bindings() {
    let alike =
        "ENTITY a_1; END_ENTITY; ENTITY a1; END_ENTITY; ENTITY user; used : a1; END_ENTITY;";
    let whole = generate(&Config::new(), alike).unwrap();
    assert_eq!(names_after(&whole, "impl rt::Entity for "), ["A1", "A1_", "User"]);
    let code = generate(Config::new().only("user").shallow(), alike).unwrap();
    assert_eq!(names_after(&code, "impl rt::Entity for "), ["A1_", "User"]);
}

#[test]
fn an_option_that_does_not_apply_says_why() {
    let why = |config: &Config| generate(config, SHOP).unwrap_err().to_string();
    let mut shallow = Config::new();
    shallow.shallow();
    assert!(why(&shallow).contains("name what is to have a full type"));
    assert!(why(Config::new().with_subtypes("owner")).ends_with("name an entity"));
    assert!(why(Config::new().with_subtypes("scerw")).ends_with("did you mean `screw`?"));
    shallow.only("part");
    assert!(why(shallow.clone().rename("town", "City")).ends_with("no code is generated for it"));
    assert!(why(shallow.clone().rename("person.home", "at")).contains("only a marker type"));
    assert!(why(shallow.clone().derive("person", "Default")).contains("only a marker type"));
}

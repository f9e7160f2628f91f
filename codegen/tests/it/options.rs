use express_codegen::Config;

use crate::{accessors, generate, names_after};

const SHOP: &str = "
TYPE grade = ENUMERATION OF (good, poor); END_TYPE;
TYPE owner = SELECT (person); END_TYPE;
ENTITY person; END_ENTITY;
ENTITY part; name : STRING; kept_by : owner; INVERSE orders : SET OF order FOR item; END_ENTITY;
ENTITY screw SUBTYPE OF (part); END_ENTITY;
ENTITY wood_screw SUBTYPE OF (screw); END_ENTITY;
ENTITY order; item : part; quality : grade; END_ENTITY;";

#[test]
fn only_brings_what_is_needed_and_keeps_the_dictionary_whole() {
    let code = generate(Config::new().only("S.Screw"), SHOP).unwrap();
    assert_eq!(names_after(&code, "impl rt::Entity for "), ["Person", "Part", "Screw"]);
    assert_eq!(accessors(&code), ["name", "kept_by"]);
    let dictionary = |code: &str| code.split("static DICTIONARY").nth(1).unwrap().to_owned();
    assert_eq!(dictionary(&code), dictionary(&generate(&Config::new(), SHOP).unwrap()));
}

#[test]
fn an_attribute_for_a_field_reaches_subtypes_and_not_supertypes() {
    let code =
        generate(Config::new().attribute("screw.name", "#[doc(alias = \"x\")]"), SHOP).unwrap();
    assert_eq!(code.matches("#[doc(alias = \"x\")]\n        pub name").count(), 2);
}

#[test]
fn an_option_that_does_not_apply_is_an_error() {
    let new = Config::new;
    let configs = [
        new().only("scerw").clone(),
        new().only("part.name").clone(),
        new().only("screw").rename("order", "Sale").clone(),
        new().rename("part.nme", "title").clone(),
        new().rename("grade.fair", "Fair").clone(),
        new().rename("part", "not a name").clone(),
        new().rename("part", "Option").clone(),
        new().rename("part", "A").rename("order", "A").clone(),
        new().rename("part", "A").rename("part", "B").clone(),
        new().derive("part.name", "Eq").clone(),
        new().derive("part", "Eq, Hash").clone(),
        new().attribute("part", "must_use").clone(),
        new().attribute("part.orders", "#[must_use]").clone(),
        new().attribute("part", "#[1]").clone(),
        new().runtime_path("express-runtime").clone(),
        new().root("t").clone(),
    ];
    let messages = configs.map(|config| generate(&config, SHOP).unwrap_err().to_string());
    insta::assert_snapshot!(messages.join("\n"));
}

#[cfg(feature = "format")]
#[test]
fn an_attribute_over_several_lines_is_kept_as_it_is() {
    let text = "first;\n}\n#[inline]\n}\nlast {";
    let plain = generate(&Config::new(), SHOP).unwrap();
    for attribute in ["#[deprecated = \"TEXT\"]", "#[doc = \"TEXT\"]", "#[serde(a = r#\"TEXT\"#)]"]
    {
        for target in ["part", "part.name", "grade.good"] {
            let attribute = attribute.replace("TEXT", text);
            let code = generate(Config::new().attribute(target, &attribute), SHOP).unwrap();
            assert!(code.contains(text), "{attribute} on {target}");
            assert_eq!(names_after(&code, "impl "), names_after(&plain, "impl "));
        }
    }
}

#[test]
fn a_constructor_keeps_the_names_of_its_parameters_under_a_rename() {
    let schema = "SCHEMA shop; TYPE label = STRING; END_TYPE;
        ENTITY tool; name : label; maker : STRING; END_ENTITY; END_SCHEMA;";
    let code = |target, name| {
        Config::new().rename(target, name).generate_text("shop.exp", schema).unwrap().code
    };
    assert!(code("shop", "m").contains("pub fn new(name: Label, maker: String)"));
    // A parameter cannot be spelled like a newtype.
    assert!(code("tool.name", "Label").contains("pub fn new(Label_: Label, maker: String)"));
}

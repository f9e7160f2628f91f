use express_dictionary::defs::*;
use express_dictionary::{Tables, attribute_id, entity_id};

use crate::fleet;

#[test]
fn an_image_survives_decoding_and_encoding() {
    let mut defs = Definitions::decode(fleet::IMAGE).unwrap();
    assert_eq!(defs.encode(), fleet::IMAGE);

    let rule = WhereDef { label: "wr 1".into(), text: "a \"%\"\n\\ é".into(), code: Code(3) };
    defs.entities[0].where_rules.push(rule.clone());
    defs.types[0].where_rules.push(rule.clone());
    let attributes = vec![attribute_id(entity_id(0), 1)];
    defs.entities[0].unique_rules.push(UniqueDef { label: "ur1".into(), attributes });
    defs.global_rules.push(GlobalRuleDef {
        name: "all".into(),
        entities: vec![entity_id(1)],
        code: Code::NONE,
        where_rules: vec![rule],
    });
    defs.rules = "any\nlines\n".into();
    let image = defs.encode();
    assert!(image.is_ascii() && !image.contains('"'));
    assert_eq!(Definitions::decode(image.leak()).unwrap(), defs);
}

#[test]
fn a_damaged_or_later_image_is_an_error() {
    let error = |from, to| {
        Definitions::decode(fleet::IMAGE.replace(from, to).leak())
            .and_then(Definitions::into_dictionary)
            .unwrap_err()
            .to_string()
    };
    assert!(error("dictionary 2", "dictionary 9").contains("update express-runtime"));
    assert!(error("a rate - R", "a rate - Q").contains("line 12"));
    assert!(error("3,2", "3,99").contains("`hire_car`"));
    assert!(error("rules\n", "").contains("damaged"));
    let cycle =
        Definitions::decode("express-dictionary 1\nS s\nT a 0 - = t1\nT b 0 - = t0\nrules\n");
    assert_eq!(
        cycle.unwrap().into_dictionary().unwrap_err().to_string(),
        "`a` is defined by itself"
    );
}

#[test]
fn attributes_come_in_part_21_order_under_their_last_name() {
    let dictionary = fleet::dictionary();
    let hire_car = dictionary.entity("HIRE_car").unwrap();
    let attributes: Vec<_> = hire_car.attributes().map(|a| (a.name(), a.is_derived())).collect();
    assert_eq!(attributes, [("plate", false), ("seats", true), ("rate", false)]);
    let grid = dictionary.entity("note").unwrap().attribute("grid").unwrap();
    assert_eq!(grid.type_text(), "LIST [0:?] OF ARRAY [1:2] OF OPTIONAL REAL");
}

#[test]
fn a_shared_name_goes_to_the_entity_that_the_root_can_name() {
    let dictionary = fleet::dictionary();
    assert_eq!(dictionary.entity("note").unwrap().schema(), "fleet");
    assert_eq!(dictionary.entity("fleet.note").unwrap().schema(), "fleet");
    let other = dictionary.entity("other.note").unwrap();
    assert_eq!(dictionary.entity_keyword(other.id()), "OTHER__NOTE");
}

#[test]
fn deep_inheritance_needs_no_stack() {
    let entity = |index: u32| EntityDef {
        name: format!("e{index}").into(),
        supertypes: index.checked_sub(1).map(entity_id).into_iter().collect(),
        ..EntityDef::default()
    };
    let entities = (0..50_000).map(entity).collect();
    let defs = Definitions { schemas: vec!["deep".into()], entities, ..Definitions::default() };
    let dictionary = defs.into_dictionary().unwrap();
    assert!(dictionary.entity("e49999").unwrap().is(entity_id(0)));
}

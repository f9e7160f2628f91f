use express_runtime as renamed_runtime;

express_derive::schema!(
    "SCHEMA shop;
     USE FROM zoo_units;
     TYPE grade = ENUMERATION OF (a, b); END_TYPE;
     ENTITY part; code : STRING; quality : grade; END_ENTITY;
     ENTITY screw SUBTYPE OF (part); SELF\\part.code : STRING(2); END_ENTITY;
     ENTITY nail SUBTYPE OF (part); WHERE never : FALSE; END_ENTITY;
     END_SCHEMA;",
    import_folder("tests/schemas"),
    root("shop"),
    only("screw", "metric_unit"),
    rename("shop", "store"),
    rename("screw", "Bolt"),
    rename("part.code", "type"),
    rename("grade.a", "Best"),
    derive("*", "Default"),
    derive("screw", "PartialEq"),
    attribute("grade.b", "#[default]"),
    runtime_path("crate::options::renamed_runtime"),
);

use store::*;

#[test]
fn renames_and_derives_change_only_the_rust() {
    assert_eq!(Bolt::default(), Bolt { r#type: String::new(), quality: Grade::B });
    let mut model = Model::new();
    let bolt = model.insert(Bolt { r#type: "M8".into(), quality: Grade::Best });
    let view = model.get(bolt).unwrap();
    assert_eq!(view.r#type(), "M8");
    assert_eq!(view.as_instance().unwrap().to_string(), "#1=SCREW('M8',.A.);");
}

#[test]
fn an_entity_without_a_type_is_still_held_and_validated() {
    let mut model = Model::new();
    let values = [("code", "N".into()), ("quality", express_runtime::Value::item("a"))];
    model.create(&["nail"], values).unwrap();
    let nail = model.iter::<Part>().next().unwrap();
    assert!(matches!(nail.subtype(), PartSubtype::Itself(part) if part.r#type() == "N"));
    let constraints: Vec<_> = model.validate().into_iter().filter_map(|it| it.constraint).collect();
    assert_eq!(constraints, ["nail.never"]);
}

express_derive::schema!(
    "SCHEMA site;
     TYPE side = ENUMERATION OF (left, right); END_TYPE; TYPE size = REAL; END_TYPE;
     TYPE nothing = EXTENSIBLE SELECT; END_TYPE; TYPE still_nothing = nothing; END_TYPE;
     TYPE amount = SELECT (size, side); END_TYPE; TYPE holder = SELECT (size, wall); END_TYPE;
     ENTITY element ABSTRACT SUPERTYPE; END_ENTITY;
     ENTITY wall SUBTYPE OF (element); faces : side; by_far : amount; on_top : holder; all : SET OF nothing; END_ENTITY;
     ENTITY door SUBTYPE OF (element); END_ENTITY;
     ENTITY void; part : still_nothing; END_ENTITY;
     END_SCHEMA;",
    only("wall", "void"),
    derive("*", "Default"),
);

#[test]
fn everything_that_has_values_gets_a_default() {
    let mut model = site::Model::new();
    let wall = model.insert(site::Wall::default());
    assert_eq!(
        model.get(wall).unwrap().as_instance().unwrap().to_string(),
        "#1=WALL($,SIZE(0.),$,());"
    );
}

#[test]
fn a_subtype_without_a_type_is_not_its_abstract_supertype_itself() {
    let mut model = site::Model::new();
    model.create(&["door"], []).unwrap();
    let site::ElementSubtype::Several(parts) =
        model.iter::<site::Element>().next().unwrap().subtype()
    else {
        panic!()
    };
    assert_eq!(
        (parts.omitted().map(|it| it.name()).collect(), parts.view().exists()),
        (vec!["door"], true)
    );
    assert_eq!(parts.count(), 0);
}

mod defaults {
    express_derive::include_schema!("../schemas/task_element_arm.exp", derive("*", "Default"));

    #[test]
    fn the_task_module_takes_a_default_for_all() {
        assert!(task_element_arm::TaskElementAssignment::default().items.is_empty());
    }
}

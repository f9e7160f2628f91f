//! The options `shallow` and `with_subtypes`, through the code that they give.

use express_runtime::Value;

express_derive::include_schema!(
    "tests/schemas/works.exp",
    only("part"),
    shallow,
    rename("person", "Worker"),
    derive("*", "Default"),
    derive("*", "PartialEq"),
    attribute("*", "#[must_use]"),
);

express_derive::include_schema!(
    "tests/schemas/works.exp",
    rename("works", "wider"),
    with_subtypes("part"),
    only("party", "rush_order"),
    shallow(),
);

use works::*;

const RECORDS: &str = "#1=PERSON(-1);
#2=TOWN();
#3=FIRM(#2);
#4=DRILL('drill');
#5=PART('plate',2.,$,COUNT(7),(#1,#3),#1,#4,#3);
#6=WOOD_SCREW('screw',1.,.GOOD.,SIZE(3.),(),#1,#4,$);
#7=ORDER(#5);
";

fn file() -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('WORKS'));ENDSEC;DATA;{RECORDS}ENDSEC;END-ISO-10303-21;"
    )
}

fn model() -> Model {
    Model::read(file().as_bytes()).unwrap()
}

fn record(model: &express_runtime::Model, name: u64) -> String {
    model.by_name(name).unwrap().to_string()
}

#[test]
fn a_file_is_validated_and_written_whole() {
    let model = model();
    let broken: Vec<_> = model.validate().into_iter().map(|it| it.constraint).collect();
    assert_eq!(broken, [Some("person.born".into())]);
    let mut written = Vec::new();
    model.write(&mut written).unwrap();
    assert!(String::from_utf8(written).unwrap().contains(RECORDS));
}

#[test]
fn a_marker_entity_is_found_and_reads_what_its_full_supertype_has() {
    let model = model();
    let plate = model.find::<Part>(5).unwrap();
    assert_eq!(plate.made_with().name(), "drill");
    assert_eq!(plate.made_with().upcast::<Item>(), model.find(4).unwrap());
    assert_eq!(model.iter::<Worker>().collect::<Vec<_>>(), [plate.made_by()]);
    assert_eq!(plate.made_by().as_instance().unwrap().to_string(), "#1=PERSON(-1);");
    assert_eq!(plate.orders().collect::<Vec<_>>(), [model.find::<Order>(7).unwrap()]);
}

#[test]
fn a_marker_select_reads_any_member() {
    let model = model();
    let plate = model.find::<Part>(5).unwrap();
    assert_eq!(plate.stock().value().as_integer(), Some(7));
    let keepers = plate.try_get(Part::KEPT_BY).unwrap();
    let workers: Vec<_> = keepers.iter().map(|keeper| keeper.downcast::<Worker>()).collect();
    assert_eq!(workers, [Some(plate.made_by()), None]);
    assert_eq!(plate.note().unwrap().as_instance().unwrap().name(), 3);
}

#[test]
fn members_without_a_type_survive_an_edit_and_a_copy() {
    let mut model = model();
    let plate = model.find::<Part>(5).unwrap();
    let (handle, worker) = (plate.handle(), plate.made_by().handle());
    model.edit(handle, |plate| plate.kept_by.0.push(worker.into())).unwrap();
    assert_eq!(record(&model, 5), "#5=PART('plate',2.,$,COUNT(7),(#1,#3,#1),#1,#4,#3);");
    let copy = model.get(handle).unwrap().to_struct().unwrap();
    assert_eq!(copy.clone(), copy);
    model.insert(copy);
    assert_eq!(record(&model, 8), "#8=PART('plate',2.,$,COUNT(7),(#1,#3,#1),#1,#4,#3);");
}

#[test]
fn a_marker_select_converts_from_members_and_narrower_selects() {
    let mut model = model();
    let stored = model.find::<Part>(6).unwrap().stock().to_select();
    assert_eq!(stored, Some(Size(3.0).into()));
    assert_eq!(Amount::from(Grade::Unreadable), Amount(Value::Unset));
    let note = Some(Amount::from(Size(4.0)).into());
    model.insert(Part { stock: Grade::Poor.into(), note, ..Part::default() });
    assert_eq!(record(&model, 8), "#8=PART('',0.,$,GRADE(.POOR.),(),$,$,SIZE(4.));");
}

#[test]
fn a_marker_select_without_a_value_does_not_stop_an_edit() {
    let mut model = Model::new();
    let part = model.insert(Part::default());
    model.edit(part, |part| part.name = "new".into()).unwrap();
    assert_eq!(record(&model, 1), "#1=PART('new',0.,$,$,(),$,$,$);");
}

#[test]
fn a_subtype_without_a_variant_is_not_its_supertype_itself() {
    let mut model = model();
    let ItemSubtype::Several(drill) = model.find::<Item>(4).unwrap().subtype() else { panic!() };
    assert_eq!(drill.omitted().map(|it| it.name()).collect::<Vec<_>>(), ["tool"]);
    assert!(matches!(model.find::<Item>(6).unwrap().subtype(), ItemSubtype::Part(_)));
    let plain = model.insert(Item::default());
    assert!(matches!(model.get(plain).unwrap().subtype(), ItemSubtype::Itself(_)));
}

#[test]
fn a_named_select_keeps_its_enum_and_subtypes_are_full() {
    let mut model = wider::Model::read(file().as_bytes()).unwrap();
    let screw = model.find::<wider::WoodScrew>(6).unwrap().handle();
    let firm = wider::Party::Firm(model.find::<wider::Firm>(3).unwrap().handle());
    model.edit(screw, |screw| screw.note = Some(firm.into())).unwrap();
    assert_eq!(record(&model, 6), "#6=WOOD_SCREW('screw',1.,.GOOD.,SIZE(3.),(),#1,#4,#3);");
}

use express_runtime::typed::{AccessErrorKind, Enumeration};
use express_runtime::{Bits, Logical, ModelError};

use crate::zoo::*;

fn record<E: express_runtime::typed::Entity<Schema = Schema>>(
    model: &Model,
    handle: Handle<E>,
) -> String {
    model.get(handle).unwrap().as_instance().unwrap().to_string()
}

fn sample(next: Option<Handle<Sample>>) -> Sample {
    Sample {
        text: "a".into(),
        size: 2.5.into(),
        count: 7,
        flag: true,
        maybe: Logical::Unknown,
        bits: Bits::from_bytes(&[0xA5]),
        paint: Shade::T.into(),
        grid: vec![None, Some(vec![1.0])],
        branches: Tree(vec![Tree(Vec::new())]),
        content: Anything::Things(Things(vec![Simple::Colour(Colour::DarkRed).into()])),
        next,
    }
}

#[test]
fn every_kind_of_value_is_written_and_read_back() {
    let mut model = Model::new();
    let handle = model.insert(sample(None));
    let written =
        r#"#1=SAMPLE('a',2.5,7,.T.,.U.,"0A5",.T.,($,(1.)),(()),THINGS((COLOUR(.DARK_RED.))),$);"#;
    assert_eq!(record(&model, handle), written);
    assert_eq!(model.validate().to_string(), "");

    let model = crate::read(written);
    let view = model.find::<Sample>(1).unwrap();
    assert_eq!((view.text(), view.size(), view.count()), ("a", PositiveExtent(Extent(2.5)), 7));
    assert_eq!((view.flag(), view.maybe(), view.paint()), (true, Logical::Unknown, Colour::T));
    assert_eq!(view.bits().to_bytes(), [0xA5]);
    assert_eq!(view.grid().to_vec(), Some(sample(None).grid));
    assert!(view.branches().get(0).unwrap().is_empty());
    assert_eq!(view.content().to_select(), Some(sample(None).content));
    let AnythingMember::Things(things) = view.content().member() else { panic!("no list") };
    assert!(matches!(things.get(0).unwrap().member(), AnythingMember::Colour(Colour::DarkRed)));
    assert!(view.try_get(Sample::GRID).is_ok() && view.try_get(Sample::CONTENT).is_ok());
    assert_eq!(view.try_get(Sample::NEXT), Ok(None));
}

#[test]
fn an_enumeration_knows_its_items_as_the_root_sees_them() {
    let names: Vec<_> = Colour::ITEMS.iter().map(|item| item.1).collect();
    assert_eq!(names, ["red", "t", "dark_red"]);
    assert_eq!((Colour::from_name("RED"), Colour::Unreadable.name()), (Some(Colour::Red), None));
}

#[test]
fn a_value_of_a_member_s_subtype_is_that_member() {
    let model =
        crate::read("#1=HOLDER(POSITIVE_EXTENT(2.));#2=HOLDER(#3);#3=BOTTOM(1,'l','r','h');");
    let content = |name| model.find::<Holder>(name).unwrap().content();
    assert_eq!(content(1).to_select(), Some(Anything::Extent(Extent(2.0))));
    assert!(matches!(content(2).member(), AnythingMember::Left(left) if left.name() == "l"));
    assert_eq!(content(2).downcast::<Right>().map(|right| right.name()), Some("r"));
}

#[test]
fn a_select_narrowed_to_a_type_reads_both_ways() {
    let mut model = Model::new();
    let handle = model.insert(TextHolder { content: "x".into() });
    assert_eq!(record(&model, handle), "#1=TEXT_HOLDER(LABEL('x'));");
    let view = model.get(handle).unwrap();
    assert_eq!(view.content(), "x");
    assert!(matches!(view.upcast::<Holder>().content().member(), AnythingMember::Label("x")));
}

#[test]
fn a_diamond_has_each_attribute_once() {
    let mut model = Model::new();
    let bottom = Bottom { id: 1, name: "l".into(), right_name: "r".into(), handle_: "h".into() };
    let handle = model.insert(bottom);
    let view = model.get(handle).unwrap();
    assert_eq!((view.id(), view.name(), view.right_name(), view.handle_()), (1, "l", "r", "h"));
    assert_eq!(view.upcast::<Right>().name(), "r");
    assert!(
        matches!(view.upcast::<Top>().subtype(), TopSubtype::Several(all) if all.clone().count() == 2)
    );
    let plain = model.insert(Top { id: 2 });
    assert!(matches!(model.get(plain).unwrap().subtype(), TopSubtype::Itself(_)));
}

#[test]
fn an_attribute_that_one_part_derives_is_derived_for_all() {
    let mut model = Model::new();
    let parts = (LengthUnit { dimensions: Handle::NONE }, MetricUnit { name: "m".into() });
    let metre = model.insert_complex(parts).unwrap();
    assert_eq!(record(&model, metre), "#1=(LENGTH_UNIT()METRIC_UNIT('m')UNIT(*));");
    let view = model.get(metre).unwrap();
    assert_eq!(view.dimensions().of_length(), 1);
    assert_eq!(view.downcast::<MetricUnit>().unwrap().dimensions().unwrap().of_length(), 1);
    let refused = model.set(metre, Unit::DIMENSIONS, Handle::NONE);
    assert_eq!(refused, Err(ModelError::NoSuchAttribute("dimensions".into())));
}

#[test]
fn an_instance_becomes_complex_under_its_own_name() {
    let mut model = Model::new();
    let parts = || (LengthUnit { dimensions: Handle::NONE }, MetricUnit { name: "m".into() });
    let unit = model.insert(LengthUnit { dimensions: Handle::NONE });
    let reserved = model.reserve::<LengthUnit>();
    model.replace_complex(unit, parts()).unwrap();
    model.replace_complex(reserved, parts()).unwrap();
    assert_eq!(record(&model, unit), "#1=(LENGTH_UNIT()METRIC_UNIT('m')UNIT(*));");
    assert_eq!(record(&model, reserved), "#2=(LENGTH_UNIT()METRIC_UNIT('m')UNIT(*));");
    assert_eq!(model.iter::<MetricUnit>().count(), 2);

    model.remove(unit).unwrap();
    assert_eq!(model.replace_complex(unit, parts()), Err(ModelError::NoSuchInstance));
}

#[test]
fn a_model_keeps_its_instances_and_handles_without_its_bindings() {
    let mut model = Model::new();
    let top = model.insert(Top { id: 2 });
    let untyped: express_runtime::Model = model.into_untyped();
    assert_eq!(untyped.get(top.id()).unwrap().to_string(), "#1=TOP(2);");
    let model: Model = untyped.into_schema().unwrap();
    assert_eq!(model.get(top).unwrap().id(), 2);
}

#[test]
fn a_derivation_without_a_value_is_an_error() {
    let mut model = Model::new();
    let last = model.insert(sample(None));
    let first = model.insert(sample(Some(last)));
    let (first, last) = (model.get(first).unwrap(), model.get(last).unwrap());
    assert_eq!(first.next_count(), Ok(7));
    assert_eq!(last.next_count().unwrap_err().kind, AccessErrorKind::Indeterminate);
    assert_eq!(last.previous().collect::<Vec<_>>(), [first]);
}

#[test]
fn constants_have_their_types() {
    let model = Model::new();
    assert_eq!(constants::limit(&model), Ok(Extent(42.0)));
    assert_eq!(constants::no_powers(&model).map(|powers| powers.of_length()), Ok(0));
}

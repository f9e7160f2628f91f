//! Changing data through generated types, and between two schemas.

use express_runtime::typed::Entity;
use express_runtime::{AttributeError, ModelError, ReadError, Value};

express_derive::schema!(
    "SCHEMA old;
     TYPE length = REAL; END_TYPE; TYPE loudness = REAL; END_TYPE; TYPE cubits = REAL; END_TYPE;
     TYPE amount = SELECT (length, loudness, cubits); END_TYPE;
     TYPE finish = ENUMERATION OF (matt, flock); END_TYPE;
     TYPE fitting = SELECT (wall, hatch); END_TYPE; TYPE anything = SELECT (fitting, note); END_TYPE;
     ENTITY wall; name : STRING; size : OPTIONAL amount; depth : OPTIONAL length; surface : OPTIONAL finish;
       remark : OPTIONAL note; fittings : OPTIONAL LIST [1:?] OF fitting;
     DERIVE letters : INTEGER := LENGTH(name); INVERSE hatches : SET OF hatch FOR host; END_ENTITY;
     ENTITY curved SUBTYPE OF (wall); radius : REAL; END_ENTITY;
     ENTITY party SUBTYPE OF (wall); owner : STRING; DERIVE SELF\\wall.depth : length := 3.0; END_ENTITY;
     ENTITY hatch; host : wall; END_ENTITY;
     ENTITY frame; corners : ARRAY [1:2] OF wall; spares : ARRAY [1:2] OF OPTIONAL wall; END_ENTITY;
     ENTITY note; to_struct, used_in, references, new : INTEGER; END_ENTITY;
     END_SCHEMA;"
);

express_derive::schema!(
    "SCHEMA young;
     TYPE loudness = REAL; END_TYPE; TYPE length = REAL; END_TYPE;
     TYPE amount = SELECT (length, loudness); END_TYPE; TYPE finish = ENUMERATION OF (matt); END_TYPE;
     ENTITY note; END_ENTITY;
     ENTITY wall; fittings : OPTIONAL LIST OF wall; surface : OPTIONAL finish; depth : OPTIONAL amount;
       size : OPTIONAL amount; name : STRING; END_ENTITY;
     END_SCHEMA;"
);

use old::*;

fn record(model: &express_runtime::Model, id: impl Into<express_runtime::InstanceId>) -> String {
    model.get(id.into()).unwrap().to_string()
}

#[test]
fn an_edit_keeps_the_entities_and_the_other_values() {
    let mut model = Model::new();
    let parts = (Curved::new("a".into(), 2.0), Party::new("a".into(), "Ann".into()));
    let wall = model.insert_complex(parts).unwrap().upcast::<Wall>();
    let depth = model.edit(wall, |wall| {
        wall.name = "b".into();
        wall.depth
    });
    assert_eq!(depth, Ok(Some(Length(3.0))));
    assert_eq!(record(&model, wall), "#1=(CURVED(2.)PARTY('Ann')WALL('b',$,*,$,$,$));");

    let refused = model.edit(wall, |wall| (wall.name, wall.depth) = ("c".into(), None));
    assert_eq!(refused, Err(ModelError::NoSuchAttribute("depth".into())));
    assert_eq!(model.get(wall).unwrap().to_struct().unwrap().name, "b");
}

#[test]
fn a_faulty_value_is_named_and_an_unset_reference_can_be_mended() {
    let mut model = Model::new();
    let (wall, hatch) =
        (model.insert(Wall::new("a".into())), model.insert(Hatch::new(Handle::NONE)));
    model.edit(hatch, |hatch| hatch.host = wall).unwrap();
    assert!(model.validate().into_result().is_ok());
    (*model).set(wall.id(), "surface", 7).unwrap();
    assert_eq!(model.edit(wall, |_| ()), Err(ModelError::Unreadable("surface".into())));
    assert!(model.validate().into_result().unwrap_err().to_string().contains("attribute-type"));
}

#[test]
fn no_new_method_hides_an_accessor() {
    let mut model = Model::new();
    let note = model.insert(Note::new(1, 2, 3, 4));
    let wall = model.insert(Wall { remark: Some(note), ..Wall::new("a".into()) });
    model.edit(note, |note| note.new += 1).unwrap();
    let view = model.get(note).unwrap();
    assert_eq!([view.to_struct(), view.used_in(), view.references(), view.new()], [1, 2, 3, 5]);
    let view = model.get(wall).unwrap();
    assert_eq!(
        (view.references().next().map(|it| it.id()), view.used_in().count()),
        (Some(note.id()), 0)
    );
}

#[test]
fn selects_convert_compare_and_print() {
    let mut model = Model::new();
    let wall = model.insert(Wall::new("a".into()));
    let fitting: Fitting = wall.into();
    assert_eq!(
        (Anything::from(fitting), wall.into()),
        (Anything::Wall(wall), Anything::Wall(wall))
    );
    assert_eq!(Anything::from(Fitting::Hatch(Handle::NONE)), Anything::Hatch(Handle::NONE));
    assert_ne!(Fitting::Hatch(Handle::NONE), Fitting::Wall(Handle::NONE));
    assert_ne!(Amount::Length(1.0.into()), Amount::Length(2.0.into()));
    assert_eq!(
        format!("{:?} {fitting:?}", Amount::Cubits(1.0.into())),
        "Cubits(Cubits(1.0)) Wall(Handle(0))"
    );

    model.push(wall, Wall::FITTINGS, fitting).unwrap();
    let view = model.get(wall).unwrap();
    let member = view.fittings().unwrap().get(0).unwrap().member();
    assert!(format!("{member:?}").starts_with("Wall(#1=wall {"));
    assert!(format!("{:?}", view.subtype()).starts_with("Itself(#1=wall {"));
}

#[test]
fn each_subtype_of_a_complex_instance_prints_its_own_variant() {
    let mut model = Model::new();
    let parts = (Curved::new("a".into(), 2.0), Party::new("a".into(), "Ann".into()));
    let wall = model.insert_complex(parts).unwrap().upcast::<Wall>();
    let WallSubtype::Several(all) = model.get(wall).unwrap().subtype() else { panic!() };
    let printed: Vec<_> = all.map(|subtype| format!("{subtype:?}")).collect();
    assert!(printed[0].starts_with("Curved(#1=") && printed[1].starts_with("Party(#1="));
}

#[test]
fn a_clone_keeps_what_no_model_could_hold() {
    let wall = Wall {
        depth: Some(Length(f64::NAN)),
        surface: Some(Finish::Unreadable),
        remark: Some(Handle::NONE),
        fittings: Some(Vec::new()),
        ..Wall::new("a".into())
    };
    assert_eq!(format!("{:?}", wall.clone()), format!("{wall:?}"));
}

#[test]
fn a_mandatory_holder_refuses_a_deletion() {
    let mut model = Model::new();
    let [a, b, c] = ["a", "b", "c"].map(|name| model.insert(Wall::new(name.into())));
    model.push(a, Wall::FITTINGS, c.into()).unwrap();
    model.push(a, Wall::FITTINGS, b.into()).unwrap();
    let hatch = model.insert(Hatch::new(b));
    let frame = model.insert(Frame::new(vec![a, a], vec![Some(b), Some(c)]));
    let before = model.clone();
    assert_eq!(model.delete(b), Err(ModelError::Required { user: 4, attribute: "host".into() }));
    model.delete(hatch).unwrap();
    assert_eq!(model.delete(a), Err(ModelError::Required { user: 5, attribute: "corners".into() }));
    assert_eq!(record(&model, a), record(&before, a));
    model.delete(b).unwrap();
    model.delete(c).unwrap();
    assert_eq!(
        record(&model, a) + &record(&model, frame),
        "#1=WALL('a',$,$,$,$,$);#5=FRAME((#1,#1),($,$));"
    );
}

#[test]
fn an_id_of_another_schema_is_never_taken_for_something_else() {
    let (mut old, mut young) = (Model::new(), young::Model::new());
    let source =
        old.insert(Wall { size: Some(Amount::Length(0.0.into())), ..Wall::new("a".into()) });
    let (note, wall) =
        (young.insert(young::Note::new()).id(), young.insert(young::Wall::new("b".into())).id());
    let size = old.get(source).unwrap().size().unwrap().value().to_value();
    assert_eq!((*young).set(wall, "size", size.clone()), Err(ModelError::OtherSchema));
    assert_eq!((*young).push(wall, "fittings", size.clone()), Err(ModelError::OtherSchema));
    assert_eq!(young.create(&["wall"], [("size", size)]), Err(ModelError::OtherSchema));
    assert_eq!(young.set_value(wall, Wall::NAME.id(), Value::Unset), Err(ModelError::OtherSchema));

    // `old::Wall` and `young::Note` are both the first entity of their schemas.
    assert_eq!(Wall::ID.index(), young::Note::ID.index());
    assert!(Wall::ID != young::Note::ID && !young.by_name(1).unwrap().is(Wall::ID));
    assert!((*young).replace(note, &[Wall::ID], []).is_err());
    assert_eq!(young.instances_of(Wall::ID).len(), 0);
    let foreign = young.dictionary().entity("wall").unwrap().attribute("name").unwrap().id();
    let instance = old.by_name(1).unwrap();
    assert!(instance.value(foreign).is_none() && instance.evaluate(foreign).is_err());
    assert_eq!(young.len(), 2);
}

#[test]
fn an_import_from_another_schema_goes_by_name_and_says_what_is_lost() {
    let (mut old, mut young) = (Model::new(), young::Model::new());
    let note = old.insert(Note::new(1, 2, 3, 4));
    let (size, depth) = (Some(Amount::Length(1.0.into())), Some(2.0.into()));
    let kept =
        old.insert(Wall { size, depth, surface: Some(Finish::Matt), ..Wall::new("a".into()) });
    let hatch = old.insert(Hatch::new(kept));
    let lossy = old.insert(Wall {
        size: Some(Amount::Cubits(1.0.into())),
        surface: Some(Finish::Flock),
        remark: Some(note),
        fittings: Some(vec![hatch.into(), kept.into()]),
        ..Wall::new("b".into())
    });
    let imported = young.import(&old, [lossy.id(), hatch.id()]).unwrap();
    let records: Vec<_> = young.instances().map(|instance| instance.to_string()).collect();
    assert_eq!(
        records,
        ["#2=WALL($,.MATT.,LENGTH(2.),LENGTH(1.),'a');", "#4=WALL((#2),$,$,$,'b');"]
    );
    let losses: Vec<_> = imported.losses().iter().map(|loss| &*loss.message).collect();
    assert_eq!(
        losses,
        [
            "`young` has no `hatch`",
            "`wall.size` is not copied whole: `young` has no type `cubits`",
            "`wall.surface` is not copied whole: `young` has no item `FLOCK` there",
            "`wall.remark` is not copied whole: `young` has no such explicit attribute",
            "`wall.fittings` is not copied whole: `young` has no counterpart of #3",
        ]
    );
    assert!(young.validate().is_empty());
}

#[test]
fn one_getter_reads_each_kind_of_attribute_and_tells_a_typo() {
    let mut model = Model::new();
    let wall = model.insert(Curved::new("abc".into(), 1.0));
    model.insert(Hatch::new(wall.upcast()));
    let wall = model.instances_named("WALL").unwrap().next().unwrap();
    let values = ["name", "size", "Letters", "wall.hatches"]
        .map(|name| wall.attribute(name).unwrap().to_string());
    assert_eq!(values, ["'abc'", "$", "3", "(#2)"]);
    let typo = wall.attribute("nmae").unwrap_err();
    assert!(matches!(typo, AttributeError::NoSuchAttribute { .. }));
    assert_eq!(typo.to_string(), "`curved` has no attribute `nmae`");
    assert_eq!(model.instances_named("wal").unwrap_err(), ModelError::NoSuchEntity("wal".into()));
}

#[test]
fn a_file_of_another_schema_can_be_refused() {
    let mut file = Vec::new();
    young::Model::new().write(&mut file).unwrap();
    assert!(young::Model::read(file.as_slice()).unwrap().require_schema().is_ok());
    let error = Model::read(file.as_slice()).unwrap().require_schema().unwrap_err();
    assert!(matches!(error, ReadError::OtherSchema { .. }));
    assert_eq!(error.to_string(), "the file is written for `YOUNG`, and not for `old`");
}

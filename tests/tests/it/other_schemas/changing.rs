//! Changing through `into_schema`.

use express_runtime::ModelError;

use super::yard::*;
use super::{LIBRARY, dictionary, marina, port, ports, read, record};

fn models() -> [Model; 3] {
    ports().map(|port| port.into_schema().unwrap())
}

#[test]
fn an_edit_keeps_the_entities_and_the_values_that_the_module_does_not_know() {
    for mut model in models() {
        let tanker = model.find::<Lorry>(5).unwrap().handle();
        model.edit(tanker, |lorry| lorry.plate = "T-2".into()).unwrap();
        assert_eq!(record(&model, 5), "#5=TANKER('T-2',#1,.IMPOUNDED.,(#4,#2,#4,#3),900.);");

        let shown = model.edit(tanker, |lorry| (lorry.load.len(), lorry.load.pop())).unwrap();
        assert!(matches!(shown, (2, Some(Cargo::Crate(_)))));
        assert_eq!(record(&model, 5), "#5=TANKER('T-2',#1,.IMPOUNDED.,(#4,#2,#4),900.);");
        model.update(tanker, Lorry::LOAD, Vec::clear).unwrap();
        model.update(tanker, Vehicle::STATUS, |_| ()).unwrap();
        assert_eq!(record(&model, 5), "#5=TANKER('T-2',#1,.IMPOUNDED.,(#4,#4),900.);");

        let seal = model.find::<Seal>(7).unwrap().handle();
        model.edit(seal, |seal| seal.mark = "blue".into()).unwrap();
        assert_eq!(record(&model, 7), "#7=SEAL(#4,'blue');");
        model.validate().into_result().unwrap();
    }
}

#[test]
fn instances_are_inserted_pushed_and_deleted_under_the_models_own_schema() {
    for mut model in models() {
        let quay = model.insert(Place::new("pier".into()));
        let new = model.insert(Crate::new(Amount::Pieces(Pieces(3))));
        let lorry = Lorry::new("L-1".into(), quay, vec![]);
        let both = model.insert_complex((lorry, Hired::new(Handle::NONE, 2))).unwrap();
        model.push(both, Lorry::LOAD, new.into()).unwrap();
        model.set(both, Vehicle::STATUS, Some(State::Loaded)).unwrap();
        assert_eq!(record(&model, 10), "#10=PLACE('pier');");
        assert_eq!(record(&model, 11), "#11=CRATE(PIECES(3));");
        assert_eq!(record(&model, 12), "#12=(HIRED(2)LORRY((#11))VEHICLE('L-1',#10,.LOADED.));");

        model.replace(new, Crate::new(Amount::Mass(Mass(1.0)))).unwrap();
        assert_eq!(record(&model, 11), "#11=CRATE(MASS(1.));");
        model.delete(new).unwrap();
        assert!(model.get(both).unwrap().load().is_empty());
        model.validate().into_result().unwrap();

        // The rule is one of `port`.
        let tanker = model.find::<Lorry>(5).unwrap().handle();
        model.set(tanker, Lorry::PLATE, String::new()).unwrap();
        let report = model.validate();
        assert_eq!(report.errors().next().unwrap().constraint.as_deref(), Some("tanker.plated"));
    }
}

#[test]
fn inserting_a_pruned_entity_is_reported_and_loses_nothing() {
    for mut model in models() {
        let gate = model.insert(Gate::new(3.5));
        assert_eq!(model.get(gate), None);
        assert_eq!(record(&model, 10), "#10=GATE(3.5);");
        assert_eq!(
            model.validate().errors().map(|it| it.code).collect::<Vec<_>>(),
            ["unknown-entity"]
        );
        let refused = model.replace(gate, Gate::new(1.0));
        assert_eq!(refused, Err(ModelError::NoSuchEntity("gate".into())));
    }
}

#[test]
fn values_go_by_name_where_the_model_has_more_attributes_in_another_order() {
    let other = LIBRARY.replace(
        "on_item : cargo;\n  mark : STRING;",
        "mark : STRING; sealer : OPTIONAL STRING; on_item : cargo;",
    );
    let other = other.replace("(mass, pieces)", "(mass)").replace("TYPE pieces", "TYPE count");
    let mut model: Model = read(&dictionary(&other, "yard"), "").into_schema().unwrap();
    let sealed = model.insert(Crate::new(Amount::Pieces(Pieces(2))));
    model.insert(Seal::new(sealed.into(), "red".into()));
    assert_eq!(record(&model, 2), "#2=SEAL('red',$,#1);");

    // A type that the model's schema lacks keeps its keyword, and is reported.
    assert_eq!(record(&model, 1), "#1=CRATE(PIECES(2));");
    assert_eq!(model.validate().errors().map(|it| it.instance).collect::<Vec<_>>(), [Some(1)]);
}

#[test]
fn a_model_goes_from_one_module_to_another_and_back() {
    let [port, ..] = ports();
    let port = port::Model::try_from(port).unwrap();
    let tanker = port.find::<port::Tanker>(5).unwrap().handle();
    let mut model = port.into_schema::<Schema>().unwrap();
    let lorry = model.downcast::<Lorry>(tanker).unwrap();
    model.set(lorry, Lorry::PLATE, "T-9".into()).unwrap();
    let port = model.into_schema::<port::Schema>().unwrap();
    assert_eq!(port.get(tanker).map(|it| (it.plate(), it.litres())), Some(("T-9", 900.0)));
}

#[test]
fn import_finds_the_same_counterparts() {
    let marina = marina();
    let mut model = Model::new();
    let imported = model.import(&marina, marina.by_name(1)).unwrap();
    assert_eq!(imported.losses(), []);
    assert_eq!(record(&model, 1), "#1=PLACE('quay');");
    assert_eq!(model.import(&marina, marina.by_name(2)).unwrap().losses().len(), 1);
}

//! Reading through `as_schema`.

use express_runtime::ModelError;
use express_runtime::typed::AccessErrorKind;

use super::yard::*;
use super::{LIBRARY, dictionary, marina, ports, read};

#[test]
fn an_unknown_subtype_is_seen_through_the_supertypes_that_are_known() {
    for port in ports() {
        let model = port.as_schema::<Schema>().unwrap();
        assert_eq!((model.iter::<Vehicle>().len(), model.iter::<Lorry>().len()), (2, 1));
        let tanker = model.find::<Lorry>(5).unwrap();
        assert_eq!((tanker.plate(), tanker.kept_at().name()), ("T-1", "quay"));
        assert_eq!(tanker.upcast::<Vehicle>().label(), Some("T-1"));
        assert_eq!(model.get(tanker.handle()), Some(tanker));
        assert_eq!(model.downcast::<Hired>(tanker), None);

        let [tanker, crane] = [5, 6].map(|name| model.find::<Vehicle>(name).unwrap());
        assert!(matches!(tanker.subtype(), VehicleSubtype::Lorry(it) if it.plate() == "T-1"));
        assert!(matches!(crane.subtype(), VehicleSubtype::Itself(_)));
    }
}

#[test]
fn an_entity_is_found_under_its_new_name_and_is_not_taken_for_a_namesake() {
    let marina = marina();
    let model = marina.as_schema::<Schema>().unwrap();
    assert_eq!(model.iter::<Place>().map(|it| it.name()).collect::<Vec<_>>(), ["quay"]);
    assert_eq!(model.iter::<Gate>().len(), 0);
}

#[test]
fn what_the_module_does_not_know_is_read_by_name() {
    for port in ports() {
        let model = port.as_schema::<Schema>().unwrap();
        let size = |name| model.find::<Crate>(name).unwrap().size();
        assert!(matches!(size(2).member(), AmountMember::Mass(Mass(2.5))));
        assert!(matches!(size(9).member(), AmountMember::Mass(Mass(4.0))));
        assert!(
            matches!(size(3).member(), AmountMember::Unreadable(it) if it.as_real() == Some(7.0))
        );

        let tanker = model.find::<Lorry>(5).unwrap();
        let load = tanker.try_get(Lorry::LOAD).unwrap();
        let known: Vec<_> =
            load.iter().map(|it| matches!(it.member(), CargoMember::Crate(_))).collect();
        assert_eq!(known, [false, true, false, true]);
        assert_eq!(load.get(0).unwrap().as_instance().unwrap().name(), 4);

        // An unknown item is a value, so it must not read as `None`.
        assert_eq!(tanker.status(), Some(State::Unreadable));
        assert_eq!(tanker.try_get(Vehicle::STATUS).unwrap_err().kind, AccessErrorKind::UnknownItem);
        let by_name = tanker.as_instance().unwrap().get("status").unwrap();
        assert_eq!(by_name.as_item(), Some("IMPOUNDED"));
        assert_eq!(model.find::<Vehicle>(6).unwrap().status(), Some(State::Empty));
        assert_eq!(tanker.to_struct().unwrap_err(), ModelError::UnknownToBindings("status".into()));
    }
}

#[test]
fn derived_and_inverse_attributes_and_constants_work() {
    for port in ports() {
        let model = port.as_schema::<Schema>().unwrap();
        assert_eq!(model.find::<Lorry>(5).unwrap().count(), Ok(4));
        let quay = model.find::<Place>(1).unwrap();
        assert_eq!(quay.parked().count(), 2);
        assert!(quay.used_in_by(Vehicle::KEPT_AT).eq(quay.parked()));
        assert_eq!(constants::most_load(&model), Ok(40.0));
        assert_eq!(constants::home(&model).unwrap().name(), "home");
    }
}

#[test]
fn the_models_constant_wins_and_what_it_lacks_is_said_or_worked_out() {
    let other = LIBRARY
        .replace("40.0", "55.0")
        .replace("DERIVE\n  count : INTEGER := SIZEOF(load);", "")
        .replace("INVERSE\n  parked : SET OF vehicle FOR kept_at;", "");
    let other = read(&dictionary(&other, "yard"), "#1=PLACE('a'); #2=LORRY('L',#1,$,());");
    let model = other.as_schema::<Schema>().unwrap();
    assert_eq!(constants::most_load(&model), Ok(55.0));
    let count = model.find::<Lorry>(2).unwrap().count();
    assert_eq!(count.unwrap_err().kind, AccessErrorKind::NoCounterpart);
    assert_eq!(model.find::<Place>(1).unwrap().parked().count(), 1);
}

#[test]
fn a_back_reference_counts_each_user_once_and_only_in_its_attribute() {
    let records = "#1=PLACE('a'); #2=CRATE(PIECES(1)); #3=LORRY('L',#1,$,(#2,#2)); #4=SEAL(#2,'');";
    let model: Model = read(&dictionary(LIBRARY, "yard"), records).into_schema().unwrap();
    let loaded = model.find::<Crate>(2).unwrap();
    assert!(loaded.used_in_by(Lorry::LOAD).eq(model.find::<Lorry>(3)));
    assert!(loaded.used_in_by(Seal::ON_ITEM).eq(model.find::<Seal>(4)));
    assert_eq!(loaded.used_in_by(Vehicle::KEPT_AT).count(), 0);
}

#[test]
fn a_constant_takes_any_pointer_to_a_model() {
    let shared = std::rc::Rc::new(Model::new());
    assert_eq!(constants::most_load(&shared), Ok(40.0));
    assert_eq!(constants::most_load(&&*shared), Ok(40.0));
    let as_function: fn(&Model) -> _ = constants::most_load;
    assert_eq!(as_function(&shared), Ok(40.0));
}

#[test]
fn a_miscounted_record_is_not_read_shifted() {
    let records = "#1=PLACE('a'); #2=SEAL('red'); #3=LORRY('L',#1,$); #4=HIRED($,#1,$,2,3);
                   #5=(HIRED(2)LORRY()VEHICLE('L',#1,$));";
    let mut model: Model = read(&dictionary(LIBRARY, "yard"), records).into_schema().unwrap();
    let short = model.find::<Lorry>(3).unwrap();
    assert_eq!(short.try_get(Lorry::PLATE).unwrap_err().kind, AccessErrorKind::Malformed);
    assert_eq!((short.plate(), short.kept_at().exists()), ("", false));
    assert_eq!(short.count().unwrap_err().kind, AccessErrorKind::Malformed);
    assert_eq!(short.to_struct().unwrap_err(), ModelError::Malformed(3));
    assert!(model.find::<Hired>(4).unwrap().try_get(Hired::DAYS).is_err());
    assert!(model.find::<Seal>(2).unwrap().on_item().value().is_unset());

    // Each part of a complex instance is counted by itself.
    let complex = model.find::<Lorry>(5).unwrap();
    assert_eq!(complex.try_get(Lorry::PLATE), Ok("L"));
    assert!(complex.try_get(Lorry::LOAD).is_err());
    assert!(model.find::<Place>(1).unwrap().parked().eq([complex.upcast()]));

    let short = short.handle();
    assert_eq!(model.edit(short, |_| ()), Err(ModelError::Malformed(3)));
}

#[test]
fn views_of_different_lifetimes_compare() {
    fn same(a: View<'_, Place>, b: View<'_, Place>) -> bool {
        a == b
    }
    let mut model = Model::new();
    let [a, b] = ["a", "b"].map(|name| model.insert(Place::new(name.into())));
    let [a, b] = [a, b].map(|place| model.get(place).unwrap());
    assert!(same(a, a) && !same(a, b));
}

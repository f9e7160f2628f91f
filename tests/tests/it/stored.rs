//! What users stored with an earlier release still works, unchanged.
//!
//! Commit 951e683 wrote the files in `stored/v1` from `depot.exp`, and 23271aa those in `stored/v2`.
//! `stored/v3` has bindings of format 3. They are never written again.

use std::fs;
use std::path::Path;

use express_parser::Library;

include!("../../stored/v1/depot.rs");

mod second {
    include!("../../stored/v2/depot.rs");
}

mod third {
    include!("../../stored/v3/depot.rs");
}

const SCHEMA: &str = include_str!("../../stored/v1/depot.exp");
const DATA: &str = include_str!("../../stored/v1/depot.stp");

fn model() -> depot::Model {
    depot::Model::read(DATA.as_bytes()).unwrap()
}

#[test]
fn bindings_read_change_and_evaluate() {
    let mut model = model();
    let full = model.iter::<depot::Crate>().next().unwrap();
    assert_eq!(full.weight(), Ok(42.5));
    assert_eq!((full.kept_at().name(), full.kept_at().stock().count()), ("Köln", 3));
    assert_eq!(depot::constants::home(&model).unwrap().name(), "home");
    let glass = model.iter::<depot::Fragile>().next().unwrap().downcast::<depot::Parcel>().unwrap();
    assert_eq!((glass.address(), glass.status()), ("Dock 4", depot::State::Sent));
    assert!(matches!(glass.size().member(), depot::AmountMember::Mass(depot::Mass(12.0))));

    let (full, glass) = (full.handle(), glass.handle());
    model.set(glass, depot::Parcel::SIZE, depot::Amount::Pieces(depot::Pieces(2))).unwrap();
    assert_eq!(model.get(full).unwrap().weight(), Ok(30.5));
    model.insert(depot::Place { name: depot::Label("Yard".into()), position: vec![1.0, 1.0] });
    assert!(model.validate().iter().any(|found| found.code == "unique-rule"));
}

#[test]
fn the_rules_in_old_bindings_give_the_verdicts_of_new_ones() {
    let library = Library::from_text("depot.exp", SCHEMA);
    let new = express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap();
    let new = express_runtime::Model::read(&new, DATA.as_bytes()).unwrap();
    for report in [model().validate(), new.validate()] {
        let broken: Vec<_> =
            report.iter().map(|found| found.constraint.as_deref().unwrap()).collect();
        assert_eq!(broken, ["crate.light", "parcel.addressed", "nothing_lost.none"]);
    }
}

#[test]
fn part_21_and_json_are_written_as_they_were() {
    let (mut part21, mut json) = (Vec::new(), Vec::new());
    model().write(&mut part21).unwrap();
    model().write_json(&mut json).unwrap();
    assert_eq!(String::from_utf8(part21).unwrap(), DATA);
    assert_eq!(String::from_utf8(json).unwrap(), include_str!("../../stored/v1/depot.json"));
}

#[test]
fn an_old_site_is_replaced() {
    let (stored, folder) = (Path::new("stored/v1/site"), tempfile::tempdir().unwrap());
    fs::create_dir(folder.path().join("shelf")).unwrap();
    for file in [".expressc-site", "index.html", "shelf/index.html"] {
        fs::copy(stored.join(file), folder.path().join(file)).unwrap();
    }
    let library = Library::from_text("new.exp", "SCHEMA renewed; END_SCHEMA;");
    express_site::write(&library.choose_root(None).unwrap(), folder.path()).unwrap();
    assert!(fs::read_to_string(folder.path().join("index.html")).unwrap().contains("renewed"));
    assert!(!folder.path().join("shelf").exists());
}

#[test]
fn old_json_is_read() {
    assert_eq!(
        depot::Model::read_json(&include_bytes!("../../stored/v1/depot.json")[..]).unwrap(),
        model()
    );
}

#[test]
fn the_stamp_that_generated_code_holds_never_changes() {
    let library = Library::from_text("depot.exp", SCHEMA);
    let dictionary = express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap();
    assert_eq!(express_dictionary::Tables::stamp(&dictionary).0, 3_832_368_338);
}

#[test]
fn bindings_of_format_2_read_edit_and_validate() {
    use second::depot::*;

    let mut model = Model::read(DATA.as_bytes()).unwrap();
    let report = model.validate();
    let broken: Vec<_> = report.iter().map(|found| found.constraint.as_deref().unwrap()).collect();
    assert_eq!(broken, ["crate.light", "parcel.addressed", "nothing_lost.none"]);
    assert_eq!(constants::most_weight(&model), Ok(40.0));

    let full = model.find::<Crate>(4).unwrap().handle();
    let parcel = model.find::<Parcel>(2).unwrap().handle();
    model.edit(parcel, |parcel| parcel.size = Amount::Mass(Mass(1.0))).unwrap();
    assert_eq!(model.get(full).unwrap().weight(), Ok(13.0));
    let shed = model.insert(Place::new("Shed".into(), vec![1.0, 1.0]));
    assert_eq!(Owner::from(shed), Owner::Place(shed));
}

#[test]
fn format_2_works_on_another_schema_and_format_1_says_that_it_cannot() {
    let extended = SCHEMA.replacen("ENTITY ", "ENTITY added; END_ENTITY;\nENTITY ", 1);
    let library = Library::from_text("depot.exp", &extended);
    let dictionary = express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap();
    let model = express_runtime::Model::read(&dictionary, DATA.as_bytes()).unwrap();

    let refusal = model.as_schema::<depot::Schema>().unwrap_err().to_string();
    assert!(refusal.contains("format 1") && refusal.ends_with("generate it again"), "{refusal}");
    assert!(self::model().as_schema::<depot::Schema>().is_ok());

    let model: second::depot::Model = model.into_schema().unwrap();
    assert_eq!(model.find::<second::depot::Crate>(4).unwrap().weight(), Ok(42.5));
    assert_eq!(second::depot::constants::most_weight(&model), Ok(40.0));
}

#[test]
fn bindings_of_format_3_read_validate_and_serve_another_formats_model() {
    let model = third::depot::Model::read(DATA.as_bytes()).unwrap();
    assert_eq!(model.validate().len(), 3);
    let older = second::depot::Model::read(DATA.as_bytes()).unwrap();
    let seen = older.as_schema::<third::depot::Schema>().unwrap();
    assert_eq!(seen.find::<third::depot::Crate>(4).unwrap().weight(), Ok(42.5));
}

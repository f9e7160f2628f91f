//! Data moves to another version of its schema.

use express_parser::{Library, Loader, Source};
use express_runtime::{Dictionary, Migrated, Migration, Model};

fn dictionary(declarations: &str) -> Dictionary {
    let library = Library::from_text("s.exp", format!("SCHEMA s; {declarations} END_SCHEMA;"));
    express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap()
}

fn migrate(old: &str, records: &str, new: &str, migration: &Migration) -> Migrated {
    let file = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION(('kept'),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('OLD'));ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;"
    );
    let model = Model::read(&dictionary(old), file.as_bytes()).unwrap();
    model.migrate(&dictionary(new), migration).unwrap()
}

fn records(migrated: &Migrated) -> String {
    migrated.model.instances().map(|instance| instance.to_string()).collect()
}

#[test]
fn values_go_by_name_and_a_rename_in_place_keeps_its_value() {
    let old = "ENTITY p; a : STRING; END_ENTITY; ENTITY c SUBTYPE OF (p); tally : INTEGER; x, y : p; END_ENTITY;";
    let new = "ENTITY top; t : OPTIONAL REAL; END_ENTITY; ENTITY p SUBTYPE OF (top); a, b : STRING; END_ENTITY;
               ENTITY c SUBTYPE OF (p); total : REAL; y, x : p; END_ENTITY;";
    let migrated = migrate(old, "#9=C('c',3,#9,#2);#2=P('p');", new, &Migration::new());
    assert_eq!(records(&migrated), "#9=C($,'c',$,3.,#2,#9);#2=P($,'p',$);");
    assert_eq!(migrated.losses, []);
    let header = migrated.model.header();
    assert_eq!((header.description(), header.schema_names()), (vec!["kept"], vec!["S"]));
    let report = migrated.model.validate();
    assert_eq!(report.iter().filter(|it| it.code == "missing-value").count(), 2);
}

#[test]
fn renames_settle_the_rest() {
    let old = "TYPE g = ENUMERATION OF (good); END_TYPE; TYPE m = REAL; END_TYPE; TYPE v = SELECT (m); END_TYPE;
               ENTITY tool; a, b : STRING; q : g; w : v; END_ENTITY;";
    let new = "TYPE g = ENUMERATION OF (fine); END_TYPE; TYPE kg = REAL; END_TYPE; TYPE v = SELECT (kg); END_TYPE;
               ENTITY gadget; a, b : STRING; q : g; w : v; END_ENTITY;";
    let migration = Migration::new().rename("tool.a", "b").rename("tool.b", "gadget.a");
    let migration = migration.rename("tool", "gadget").rename("g.good", "fine").rename("m", "kg");
    let migrated = migrate(old, "#1=TOOL('a','b',.GOOD.,M(2.));", new, &migration);
    assert_eq!(records(&migrated), "#1=GADGET('b','a',.FINE.,KG(2.));");

    let wrong = Migration::new().rename("tool", "nothing");
    let error = Model::new(&dictionary(old)).migrate(&dictionary(new), &wrong).unwrap_err();
    assert_eq!(
        error.to_string(),
        "cannot rename `tool` to `nothing`: the new schema has no such entity"
    );
}

#[test]
fn what_has_no_place_is_counted_by_attribute() {
    let old = "ENTITY gone; END_ENTITY; ENTITY e; n : STRING; next : OPTIONAL gone; extra : OPTIONAL REAL; END_ENTITY;";
    let new = "ENTITY e; n : OPTIONAL INTEGER; next : OPTIONAL e; END_ENTITY;";
    let data = "#1=GONE();#2=E('a',#1,$);#3=E('b',$,1.);#4=E('too few');";
    let migrated = migrate(old, data, new, &Migration::new());
    assert_eq!(records(&migrated), "#2=E($,$);#3=E($,$);");
    let losses = migrated.losses.iter().map(|loss| (loss.constraint.as_deref(), loss.count));
    let expected =
        [(None, 1), (Some("e.n"), 2), (Some("e.next"), 1), (Some("e.extra"), 1), (None, 1)];
    assert_eq!(Vec::from_iter(losses), expected);
}

#[test]
fn samples_of_the_task_module_survive_an_added_and_a_renamed_attribute_and_come_back() {
    let folder = express_tests::workspace().join("schemas");
    let load = |loader: &mut Loader| loader.load([folder.join("task_element_arm.exp")]).unwrap();
    let old = load(&mut Loader::new());
    let root = old.choose_root(None).unwrap();
    let method = root.find("Activity_method").unwrap().as_entity().unwrap();
    let purpose = old[old.find_attribute(method, "purpose").unwrap()].name.place();
    let first = old[old[method].attributes[0]].name.place();
    let mut text = old[purpose.file].text().to_owned();
    text.replace_range(purpose.span.range(), "aim");
    text.insert_str(first.span.range().start, "revision : OPTIONAL STRING; ");
    let mut loader = Loader::new();
    loader.provide(Source::new(old[purpose.file].path(), text));
    let new = load(&mut loader);
    let [old, new] =
        [root, new.choose_root(None).unwrap()].map(|it| express_codegen::dictionary(&it).unwrap());

    for seed in 0..3 {
        let sample =
            express_sample::sample(&old, &express_sample::Options::new().seed(seed)).unwrap();
        let there = sample.model.migrate(&new, &Migration::new()).unwrap();
        assert!(there.losses.is_empty() && there.model.validate().is_valid());
        assert_ne!(there.model, sample.model);
        let back = there.model.migrate(&old, &Migration::new()).unwrap();
        assert_eq!((back.losses, back.model), (vec![], sample.model));
    }
}

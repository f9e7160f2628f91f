//! The bindings of one module, on the models of other schemas.

mod changing;
mod fitting;
mod reading;

use express_parser::Library;
use express_parser::longform::long_form;
use express_runtime::{Dictionary, Model};
use express_tests::example::check_planner;
use express_tests::workspace;

express_derive::include_schema!("tests/it/other_schemas/library.exp", root("yard"));
express_derive::include_schema!("tests/it/other_schemas/library.exp", root("port"));

const LIBRARY: &str = include_str!("library.exp");

const RECORDS: &str = "
    #1=PLACE('quay');
    #2=CRATE(MASS(2.5));
    #3=CRATE(VOLUME(7.));
    #4=BARREL();
    #5=TANKER('T-1',#1,.IMPOUNDED.,(#4,#2,#4,#3),900.);
    #6=CRANE($,#1,.EMPTY.);
    #7=SEAL(#4,'red');
    #8=BARREL();
    #9=CRATE(TONNAGE(4.));";

fn dictionary(text: &str, root: &str) -> Dictionary {
    let library = Library::from_text("library.exp", text);
    express_codegen::dictionary(&library.choose_root(Some(root)).unwrap()).unwrap()
}

fn read(dictionary: &Dictionary, records: &str) -> Model {
    let name = dictionary.name();
    let text = format!(
        "ISO-10303-21; HEADER; FILE_DESCRIPTION((''),'2;1'); FILE_NAME('','',(''),(''),'','','');
         FILE_SCHEMA(('{name}')); ENDSEC; DATA; {records} ENDSEC; END-ISO-10303-21;"
    );
    Model::read(dictionary, text.as_bytes()).unwrap()
}

/// One population of `port`: under generated bindings, and under its short and its long form as
/// they are loaded at run time.
fn ports() -> [Model; 3] {
    let library = Library::from_text("library.exp", LIBRARY);
    let long = long_form(&library.choose_root(Some("port")).unwrap(), &Default::default()).unwrap();
    let generated = <port::Schema as express_runtime::typed::Schema>::dictionary();
    [generated, &dictionary(LIBRARY, "port"), &dictionary(&long.text, "port_lf")].map(
        |dictionary| {
            let model = read(dictionary, RECORDS);
            model.validate().into_result().unwrap();
            model
        },
    )
}

fn marina() -> Model {
    read(&dictionary(LIBRARY, "marina"), "#1=BERTH('quay'); #2=PLACE(3);")
}

/// The record of `#name`, as Part 21 writes it.
fn record(model: &Model, name: u64) -> String {
    model.by_name(name).unwrap().to_string()
}

#[test]
fn the_example_hands_one_model_to_two_libraries() {
    let schema = workspace().join("examples/modules/workshop.exp");
    check_planner(env!("CARGO_TARGET_TMPDIR"), &schema, &workspace().join("schemas"), "WORKSHOP");
}

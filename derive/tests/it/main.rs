//! The macros, and through them the generated API for each construct of EXPRESS.

#![allow(clippy::unwrap_used)]

mod faulty;
mod options;
mod shallow;
mod types;

express_derive::include_schema!("tests/schemas/zoo.exp");

/// A model of `zoo` with these records.
fn read(records: &str) -> zoo::Model {
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('ZOO'));ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;"
    );
    zoo::Model::read(text.as_bytes()).unwrap()
}

#[test]
fn what_the_types_rule_out_does_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/refused/*.rs");
}

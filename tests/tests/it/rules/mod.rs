//! The rule engine, from schema text to findings.

mod budgets;
mod computed;
mod conformance;
mod constraints;
mod derived;
mod engine_page;
mod exchange;
mod interfaces;
mod modes;
mod scaling;
mod sharing;

use express_dictionary::Tables;
use express_dictionary::defs::Definitions;
use express_parser::{Library, Loader};
use express_runtime::{Dictionary, Finding, Model, Report};

/// By way of the image, as generated code has it.
fn dictionary_of(library: &Library) -> Dictionary {
    let built = express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap();
    Definitions::decode(built.defs().encode().leak())
        .and_then(Definitions::into_dictionary)
        .unwrap()
}

/// The schema `s` with these declarations, which must have no error.
fn schema(declarations: &str) -> Dictionary {
    let library = Library::from_text("s.exp", format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;"));
    // The engine runs these as they are written, which lets a test give it a value of any type.
    let loose = ["type-label", "missing-return", "generalized-type"];
    let errors: Vec<_> = library
        .diagnostics()
        .iter()
        .filter(|found| found.is_error() && !loose.contains(&found.code))
        .map(ToString::to_string)
        .collect();
    assert!(errors.is_empty(), "{}", errors.join("\n"));
    dictionary_of(&library)
}

fn schemas(text: &str) -> Dictionary {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("all.exp"), text).unwrap();
    dictionary_of(&Loader::new().load([folder.path().join("all.exp")]).unwrap())
}

/// The first record is on line 2.
fn model(dictionary: &Dictionary, records: &str) -> Model {
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{}'));ENDSEC;DATA;\n{records}\nENDSEC;END-ISO-10303-21;",
        dictionary.name()
    );
    Model::read(dictionary, text.as_bytes()).unwrap()
}

/// Each finding as `code constraint #instance`.
fn verdicts(report: &Report) -> Vec<String> {
    let verdict = |finding: &Finding| {
        let instance = finding.instance.map(|name| format!(" #{name}")).unwrap_or_default();
        format!("{} {}{instance}", finding.code, finding.constraint.as_deref().unwrap_or("-"))
    };
    report.iter().map(verdict).collect()
}

//! Reading, writing and the structural checks, on published and exported files.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use express_parser::Loader;
use express_runtime::{Dictionary, Finding, Header, Model, Severity};
use express_tests::{shared, shared_files};

pub fn dictionary(schema: PathBuf) -> Dictionary {
    static COMPILED: Mutex<BTreeMap<PathBuf, Dictionary>> = Mutex::new(BTreeMap::new());
    let compile = |path: &PathBuf| {
        let library = Loader::new().warnings(false).load([path]).unwrap();
        express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap()
    };
    COMPILED.lock().unwrap().entry(schema).or_insert_with_key(compile).clone()
}

/// Reads a file under the long form that its header names.
pub fn read(path: &Path) -> Model {
    let header = Header::read(fs::File::open(path).unwrap()).unwrap();
    let name = header.schema_names()[0].to_ascii_lowercase();
    let stem = match name.split('_').next().unwrap() {
        "config" => "ap203",
        "ap203" => "ap203e2",
        "automotive" => "ap214e3",
        "ap242" => "ap242",
        _ => &name,
    };
    Model::read_file(&dictionary(shared(&format!("corpus/long-forms/{stem}.exp"))), path).unwrap()
}

fn written(model: &Model) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    bytes
}

pub fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

pub fn error_codes<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Vec<&'static str> {
    let errors = findings.into_iter().filter(|finding| finding.severity == Severity::Error);
    errors.map(|finding| finding.code).collect::<BTreeSet<_>>().into_iter().collect()
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn every_export_loads_whole_and_round_trips() {
    for path in
        [shared_files("corpus/step", &["stp"]), shared_files("corpus/ifc", &["ifc"])].concat()
    {
        let (model, original) = (read(&path), fs::read(&path).unwrap());
        // Counted without the reader: in these files, each record starts a line.
        let starts_record = |line: &&[u8]| {
            let rest = line.strip_prefix(b"#").unwrap_or_default();
            rest.iter().find(|byte| !byte.is_ascii_digit() && **byte != b' ') == Some(&b'=')
        };
        assert_eq!(
            model.len(),
            original.split(|&b| b == b'\n').filter(starts_record).count(),
            "{path:?}"
        );
        assert!(model.instances().all(|instance| instance.is_well_formed()), "{path:?}");

        let first = written(&model);
        let again = Model::read(model.dictionary(), first.as_slice()).unwrap();
        assert!(again == model && again.header() == model.header(), "{path:?}");
        assert!(written(&again) == first, "{path:?}");

        let mut json = Vec::new();
        model.write_json(&mut json).unwrap();
        let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
        assert_eq!(json["instances"].as_array().unwrap().len(), model.len(), "{path:?}");
    }
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn faulty_files_round_trip_too() {
    for folder in ["corpus/p21-syntax", "corpus/ifc-structure", "corpus/ifc-rules"] {
        for path in shared_files(folder, &["ifc"]) {
            let model = read(&path);
            let again = Model::read(model.dictionary(), written(&model).as_slice()).unwrap();
            assert!(again == model && written(&again) == written(&model), "{path:?}");
        }
    }
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn the_syntax_files_get_their_verdicts() {
    const OF_THE_TEXT: [&str; 3] = ["syntax", "header", "duplicate-name"];
    for path in shared_files("corpus/p21-syntax", &["ifc"]) {
        let report = read(&path).validate_structure();
        let errors =
            error_codes(report.iter().filter(|finding| OF_THE_TEXT.contains(&finding.code)));
        let faulty = stem(&path).starts_with("fail_") && stem(&path) != "fail_utf8_with_bom";
        assert_eq!(!errors.is_empty(), faulty, "{path:?}\n{report}");
    }
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn the_structure_files_get_their_verdicts() {
    const FAULTS: [(&str, &[&str]); 9] = [
        ("pass-", &[]),
        ("fail-attr-", &["attribute-count"]),
        ("-derived", &["derived-value"]),
        ("fail-header-", &["header"]),
        ("fail-invalid-entity", &["unknown-entity"]),
        ("fail-invalid-selected-enumeration", &["enumeration-item"]),
        ("fail-invalid-selected-simple-type", &["attribute-type"]),
        // These break a UNIQUE rule or an INVERSE attribute, and nothing else.
        ("fail-duplicated-guids", &[]),
        ("fail-group-", &[]),
    ];
    for path in shared_files("corpus/ifc-structure", &["ifc"]) {
        let (_, expected) = FAULTS.iter().find(|(part, _)| stem(&path).contains(part)).unwrap();
        let report = read(&path).validate_structure();
        assert_eq!(error_codes(&report), *expected, "{path:?}\n{report}");
    }
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn the_cases_get_their_verdicts() {
    for path in shared_files("cases", &["stp"]) {
        let (verdict, case) = stem(&path).split_once('-').unwrap();
        let expected: &[&str] = match (verdict, case) {
            ("ok", _) | (_, "rule-indeterminate" | "string-escapes") => &[],
            (_, "complex-instance") => &["oneof"],
            (_, "dangling-reference") => &["dangling-reference"],
            (_, "diamond") => &["attribute-count"],
            (_, "empty-list") => &["aggregate-size"],
            (_, "real-format") => &["syntax"],
            (_, "redeclared-explicit") => &["attribute-type"],
            _ => panic!("no verdict for {path:?}"),
        };
        let model =
            Model::read_file(&dictionary(shared(&format!("cases/{case}.exp"))), &path).unwrap();
        let report = model.validate_structure();
        assert_eq!(
            report.iter().map(|finding| finding.code).collect::<Vec<_>>(),
            expected,
            "{path:?}"
        );
    }
}

#[test]
#[ignore = "needs EXPRESSC_SHARED"]
fn every_data_file_survives_json_and_import() {
    for (model, path) in crate::modes::every_model() {
        let mut json = Vec::new();
        model.write_json(&mut json).unwrap();
        let read = Model::read_json(model.dictionary(), json.as_slice());
        let read = read.unwrap_or_else(|error| panic!("{path:?}: {error}"));
        let again = Model::read(model.dictionary(), written(&read).as_slice()).unwrap();
        assert!(read == model && again == model, "{path:?}");

        let mut copy = Model::new(model.dictionary());
        if model.validate_structure().is_valid() {
            assert!(copy.import(&model, model.instances()).unwrap().losses().is_empty());
            assert!(copy == model, "{path:?}");
        }
    }
}

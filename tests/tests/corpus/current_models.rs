//! ISO's current models, unedited: the domain models of PLCS and AP242, and version 12 of the library.

use std::collections::BTreeMap;
use std::path::PathBuf;

use express_codegen::Config;
use express_parser::{Diagnostic, Loader};
use express_runtime::{Model, Report};
use express_sample::{Options, sample};
use express_tests::scratch::Scratch;
use express_tests::shared;

use crate::generating::seed;
use crate::part21::dictionary;

const DOMAIN_MODELS: [&str; 2] = ["plcs", "ap242"];

/// The schemas of version 12 that cannot be used, each with the first supertype that it lacks.
const UNUSABLE: [(&str, &str); 13] = [
    ("ap210_printed_part_functional_and_physical_characterization_arm", "Item_shape"),
    ("extended_geometric_tolerance_arm", "Datum_defined_by_derived_shape"),
    ("functional_data_and_schematic_representation_mim", "product_as_individual_version"),
    ("functional_data_mim", "product_as_individual_version"),
    ("individual_product_structure_mim", "product_as_individual_version"),
    ("involvement_of_individual_product_in_connection_mim", "product_as_individual_version"),
    ("part_template_2d_shape_arm", "Inter_stratum_feature_template"),
    ("part_template_2d_shape_mim", "single_stratum_template"),
    ("part_template_extension_arm", "Inter_stratum_feature_template"),
    ("part_template_extension_mim", "single_stratum_template"),
    ("physical_layout_template_arm", "Item_shape"),
    ("product_and_manufacturing_information_view_context_arm", "Part_view_definition_context"),
    ("product_structure_and_classification_mim", "product_as_individual_version"),
];

fn domain_model(name: &str) -> PathBuf {
    shared(&format!("library/domain-models/{name}.exp"))
}

#[test]
#[ignore = "needs the corpus"]
fn the_domain_models_compile_although_check_finds_errors() {
    let mut scratch = Scratch::new(env!("CARGO_TARGET_TMPDIR"), "domain-models");
    for name in DOMAIN_MODELS {
        let library = Loader::new().load([domain_model(name)]).unwrap();
        let mut errors = library.diagnostics().iter().filter(|it| it.is_error());
        assert!(errors.any(|it| it.code == "redeclaration-widens"), "{name}");
        let bindings = Config::new().generate_root(&library.choose_root(None).unwrap()).unwrap();
        scratch.add(name, &bindings.code);
    }
    scratch.cargo(&["check"]);
}

/// Without their places, which only a model that was read has.
fn findings(report: &Report) -> Vec<(&str, &str)> {
    report.iter().map(|it| (it.code, it.message.as_str())).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn a_sample_of_each_domain_model_round_trips() {
    for name in DOMAIN_MODELS {
        let dictionary = dictionary(domain_model(name));
        let made = sample(&dictionary, &Options::new()).unwrap();
        for redeclaring in ["ComposedGeometricModel", "TransformedGeometricModel"] {
            let entity = dictionary.entity(redeclaring).unwrap().id();
            assert!(made.entities.contains(&entity), "{name}: {redeclaring}");
        }
        let mut file = Vec::new();
        made.model.write(&mut file).unwrap();
        let read = Model::read(&dictionary, &file[..]).unwrap();
        assert!(read == made.model, "{name}");
        assert_eq!(findings(&read.validate()), findings(&made.report), "{name}");
    }
}

/// Every schema is weighed. All are generated if `EXPRESSC_EXHAUSTIVE` is set, and else one in fifty.
#[test]
#[ignore = "needs the corpus"]
fn only_an_undefined_supertype_keeps_a_schema_of_version_12_from_use() {
    let library = Loader::new().warnings(false).load([shared("library/smrl-v12")]).unwrap();
    assert_eq!(library.schemas().len(), 1318);
    let step = if std::env::var_os("EXPRESSC_EXHAUSTIVE").is_some() { 1 } else { 50 };
    let mut unusable = BTreeMap::new();
    for (index, schema) in library.schemas().enumerate() {
        let (root, name) = (library.root(schema), library[schema].name.to_ascii_lowercase());
        let mut stops = root.faults().into_iter().filter(Diagnostic::is_error).peekable();
        if stops.peek().is_some() {
            let undefined = stops.find(|it| it.code == "undefined-name").expect(&name).primary;
            unusable.insert(name, undefined.source.slice(undefined.span).to_owned());
        } else if index % step == seed() % step {
            Config::new().generate_root(&root).unwrap_or_else(|error| panic!("{name}: {error}"));
        }
    }
    let expected = UNUSABLE.map(|(schema, supertype)| (schema.to_owned(), supertype.to_owned()));
    assert_eq!(unusable, BTreeMap::from(expected));
}

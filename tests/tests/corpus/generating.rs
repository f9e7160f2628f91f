//! The Rust for published schemas compiles without a warning, and reads real files.

use std::path::Path;

use express_codegen::Config;
use express_parser::model::{AttributeKind, Declaration, SchemaId, Underlying};
use express_parser::{Loader, Root};
use express_runtime::Model;
use express_tests::scratch::Scratch;
use express_tests::{shared, shared_files, smrl, workspace};

fn scratch(name: &str) -> Scratch {
    Scratch::new(env!("CARGO_TARGET_TMPDIR"), name)
}

/// Picks the sample of the library and the long form that Clippy sees. Set `EXPRESSC_SEED` to vary.
pub fn seed() -> usize {
    std::env::var("EXPRESSC_SEED").map_or(1, |seed| seed.parse().expect("a number"))
}

fn code(file: &Path, config: &Config) -> String {
    config.generate(file).unwrap_or_else(|error| panic!("{}: {error}", file.display())).code
}

fn stem(file: &Path) -> &str {
    file.file_stem().unwrap().to_str().unwrap()
}

#[test]
#[ignore = "needs the corpus"]
fn the_cases_and_the_task_module_pass_clippy() {
    let mut scratch = scratch("cases");
    let task = shared("corpus/smrl/modules/task_element/arm.exp");
    scratch.add("task", &code(&task, Config::new().import_folder(shared("corpus/smrl"))));
    for file in shared_files("cases", &["exp"]).iter().filter(|it| !stem(it).starts_with("bad-")) {
        scratch.add(stem(file), &code(file, &Config::new()));
    }
    scratch.cargo(&["clippy"]);
}

#[test]
#[ignore = "needs the corpus"]
fn the_long_forms_compile() {
    let (mut checked, mut linted) = (scratch("long-forms"), scratch("long-form"));
    let files = shared_files("corpus/long-forms", &["exp"]);
    assert_eq!(files.len(), 13);
    for (index, file) in files.iter().enumerate() {
        let scratch = if index == seed() % files.len() { &mut linted } else { &mut checked };
        scratch.add(stem(file), &code(file, &Config::new()));
    }
    checked.cargo(&["check"]);
    linted.cargo(&["clippy"]);
}

#[test]
#[ignore = "needs the corpus"]
fn a_sample_of_the_library_compiles() {
    const ALWAYS: [&str; 4] = [
        "Ap239_product_life_cycle_support_arm",
        "Ap239_product_life_cycle_support_mim",
        "Ap242_managed_model_based_3d_engineering_arm",
        "Ap242_managed_model_based_3d_engineering_mim",
    ];
    let library = smrl();
    let all: Vec<SchemaId> = library.schemas().collect();
    let mut sample: Vec<_> = ALWAYS.map(|name| library.find_schema(name).expect(name)).into();
    // A prime stride visits every schema once.
    for schema in (0..all.len()).map(|step| all[(seed() * 40 + step) * 1_009 % all.len()]) {
        let is_usable = || library.root(schema).faults().iter().all(|fault| !fault.is_error());
        if sample.len() < 40 && !sample.contains(&schema) && is_usable() {
            sample.push(schema);
        }
    }
    let mut scratch = scratch("library");
    for schema in sample {
        let bindings = Config::new().generate_root(&library.root(schema)).unwrap();
        scratch.add(&bindings.module, &bindings.code);
    }
    scratch.cargo(&["check"]);
}

/// Runs a program of `tests/programs` on a file, with types for only the entities that it names.
fn run(program: &str, schema: &str, entities: &[&str], data: &str) -> String {
    let mut config = Config::new();
    entities.iter().for_each(|entity| _ = config.only(*entity));
    let bindings = code(&shared(&format!("corpus/long-forms/{schema}.exp")), &config);
    let main = std::fs::read_to_string(workspace().join(format!("tests/programs/{program}.rs")));
    let mut scratch = scratch(program);
    scratch.package(program, 2024, &[("main.rs", &main.unwrap()), ("bindings.rs", &bindings)]);
    scratch.cargo(&["run", "--", shared(data).to_str().unwrap()])
}

#[test]
#[ignore = "needs the corpus"]
fn generated_types_walk_an_assembly_and_a_complex_unit() {
    let entities = ["product_definition", "length_unit", "si_unit", "plane_angle_unit"];
    insta::assert_snapshot!(run("products", "ap214e3", &entities, "corpus/step/as1-oc-214.stp"));
}

#[test]
#[ignore = "needs the corpus"]
fn generated_types_list_the_storeys_and_walls_of_a_house() {
    let entities = ["IfcBuildingStorey", "IfcWall", "IfcRelContainedInSpatialStructure"];
    insta::assert_snapshot!(run("storeys", "ifc4", &entities, "corpus/ifc/SampleHouse4.ifc"));
}

/// A line for each declaration, with all that it says but for remarks and layout.
fn declarations(root: &Root<'_>) -> Vec<String> {
    let library = root.library();
    let name = |declaration: Declaration| library[declaration].name.as_str();
    let describe = |&declaration: &Declaration| {
        let header = &library[declaration];
        let mut line = format!("{}.{}", library[header.scope.schema].name, header.name);
        if let Some(entity) = declaration.as_entity().map(|id| &library[id]) {
            let above: Vec<_> = entity.supertypes.iter().map(|&id| name(id.into())).collect();
            let below = entity.supertype_of.as_ref().map(|it| library.supertype_text(it));
            line += &format!(
                " {} {above:?} {below:?} {}",
                entity.is_abstract,
                entity.unique_rules.len()
            );
            for attribute in entity.attributes.iter().map(|&id| &library[id]) {
                assert!(matches!(attribute.kind, AttributeKind::Explicit { .. }));
                let redeclared = attribute.redeclares.map(|id| library[id].name.as_str());
                let (ty, optional) = (library.type_text(&attribute.ty), attribute.is_optional());
                line += &format!(" | {} {redeclared:?} {optional} {ty}", attribute.name);
            }
            for rule in &entity.where_rules {
                line.extend(library[header.name.place().file].slice(rule.span).split_whitespace());
            }
        } else if let Some(id) = declaration.as_type() {
            let Underlying::Select(select) = &library[id].underlying else { panic!("{line}") };
            let members: Vec<_> = select.members.iter().map(|&member| name(member)).collect();
            let base = select.based_on.map(|base| name(base.into()));
            line +=
                &format!(" {} {} {base:?} {members:?}", select.extensible, select.generic_entity);
        }
        line
    };
    let mut lines: Vec<_> = root.declarations().iter().map(describe).collect();
    lines.sort();
    lines
}

#[test]
#[ignore = "needs the corpus"]
fn our_task_schemas_declare_what_the_library_does() {
    let ours = Loader::new().load([workspace().join("schemas/task_element_arm.exp")]).unwrap();
    let ours = declarations(&ours.choose_root(None).unwrap());
    let mut theirs = declarations(&smrl().root(smrl().find_schema("Task_element_arm").unwrap()));
    theirs.retain(|line| !line.starts_with("Task_element_arm.Start_task "));
    assert_eq!(ours, theirs);
    assert_eq!(ours.iter().filter(|line| line.starts_with("Task_element_arm.")).count(), 15);
}

/// All of them if `EXPRESSC_EXHAUSTIVE` is set, and else one in fifty.
#[test]
#[ignore = "needs the corpus"]
fn every_usable_library_schema_generates() {
    let step = if std::env::var_os("EXPRESSC_EXHAUSTIVE").is_some() { 1 } else { 50 };
    for root in smrl().schemas().skip(seed() % step).step_by(step).map(|schema| smrl().root(schema))
    {
        let is_usable = root.faults().iter().all(|fault| !fault.is_error());
        let generated = Config::new().generate_root(&root).map(drop);
        assert_eq!(generated.is_ok(), is_usable, "{}: {generated:?}", smrl()[root.schema()].name);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_recipes_for_ifc_work() {
    let page = include_str!("../../../docs/editing.md").replace("\r\n", "\n");
    let blocks =
        page.split("```rust,ignore\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let main =
        include_str!("../../programs/recipes.rs").replace("// recipes", &String::from_iter(blocks));
    let mut bindings = String::new();
    for (schema, entities) in [
        (
            "ifc4",
            &["IfcProject", "IfcBuildingStorey", "IfcRelContainedInSpatialStructure", "IfcWall"][..],
        ),
        ("ifc2x3", &["IfcWall"]),
    ] {
        let mut config = Config::new();
        entities.iter().for_each(|entity| _ = config.only(*entity));
        bindings += &code(&shared(&format!("corpus/long-forms/{schema}.exp")), &config);
    }
    let mut scratch = scratch("recipes");
    scratch.package("recipes", 2024, &[("main.rs", &main), ("bindings.rs", &bindings)]);
    let house = shared("corpus/ifc/SampleHouse4.ifc");
    insta::assert_snapshot!(scratch.cargo(&["run", "--", house.to_str().unwrap()]));
}

#[test]
#[ignore = "needs the corpus"]
fn short_forms_with_undefined_types_compile_and_read_exports() {
    let (library, mut scratch) = (smrl(), scratch("short-forms"));
    for (name, export) in [
        (
            "Ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim",
            Some("as1-oc-214"),
        ),
        ("automotive_design", Some("as1-oc-214")),
        ("Ap233_systems_engineering_arm", None),
    ] {
        let root = library.root(library.find_schema(name).expect(name));
        assert!(!root.faults().is_empty());
        let bindings = Config::new().generate_root(&root).unwrap();
        scratch.add(&bindings.module, &bindings.code);
        let Some(export) = export else { continue };
        let dictionary = express_codegen::dictionary(&root).unwrap();
        let model =
            Model::read_file(&dictionary, shared(&format!("corpus/step/{export}.stp"))).unwrap();
        assert!(model.instances_named("advanced_face").unwrap().count() > 0);
        assert!(model.validate().iter().all(|it| it.code != "unknown-entity"), "{name}");
    }
    scratch.cargo(&["check"]);
}

#[test]
#[ignore = "needs the corpus"]
fn the_remarks_of_annotated_schemas_pass_clippy_and_rustdoc() {
    let mut scratch = scratch("annotated");
    for file in [
        shared("corpus/annotated/action_schema.exp"),
        shared("corpus/annotated/activity_arm.exp"),
        shared("faults/schemas/ok-annotated.exp"),
    ] {
        scratch.add(
            &stem(&file).replace('-', "_"),
            &code(&file, Config::new().import_folder(shared("corpus/smrl"))),
        );
    }
    scratch.cargo(&["clippy"]);
    scratch.cargo(&["doc", "--no-deps"]);
}

//! The bindings of ISO's modules, on the models of the protocol that holds them.

use std::cell::Cell;
use std::fmt::Write;

use express_codegen::Config;
use express_parser::longform::long_form;
use express_parser::model::SchemaId;
use express_parser::{Library, Root};
use express_runtime::typed::Schema;
use express_runtime::{Dictionary, Model};
use express_sample::{Options, sample};
use express_tests::example::check_planner;
use express_tests::scratch::Scratch;
use express_tests::{shared, smrl};

use crate::generating::seed;
use crate::part21::dictionary;

const AP239: &str = "Ap239_product_life_cycle_support_arm";

fn ap239() -> Root<'static> {
    smrl().root(smrl().find_schema(AP239).unwrap())
}

/// The schemas that give AP239 an entity or a type.
fn modules() -> Vec<SchemaId> {
    let root = ap239();
    let mut modules: Vec<_> =
        root.declarations().iter().map(|&it| smrl()[it].scope.schema).collect();
    modules.sort();
    modules.dedup();
    assert!(modules.len() > 100, "{}", modules.len());
    modules
}

/// AP239's short form, the long form that is made of it, and the published long form.
fn forms() -> [Dictionary; 3] {
    let long = long_form(&ap239(), &Default::default()).unwrap();
    let long = Library::from_text("long.exp", &long.text);
    [
        express_codegen::dictionary(&ap239()).unwrap(),
        express_codegen::dictionary(&long.choose_root(None).unwrap()).unwrap(),
        dictionary(shared("corpus/long-forms/ap239_arm.exp")),
    ]
}

#[test]
#[ignore = "needs the corpus"]
fn the_example_runs_on_the_short_and_the_long_forms_of_ap239() {
    let imports = shared("corpus/smrl");
    for file in [
        "corpus/smrl/modules/ap239_product_life_cycle_support/arm.exp",
        "corpus/long-forms/ap239_arm.exp",
    ] {
        let library = express_parser::Loader::new().import_folder(&imports).load([shared(file)]);
        let library = library.unwrap();
        let name = &library[library.choose_root(None).unwrap().schema()].name;
        check_planner(env!("CARGO_TARGET_TMPDIR"), &shared(file), &imports, &name.to_uppercase());
    }
}

/// Stands for the bindings of each module in turn, since compiling them all would take an hour.
enum AnyModule {}

thread_local!(static MODULE: Cell<Option<&'static Dictionary>> = const { Cell::new(None) });

impl Schema for AnyModule {
    // Any but that of format 1. The ids here come from the dictionary, with its true stamp.
    const STAMP: u32 = 1;

    fn dictionary() -> &'static Dictionary {
        MODULE.get().unwrap()
    }
}

/// Reads every explicit attribute by the module's ids, as an accessor does, and by its name.
fn compare_values(module: &Dictionary, model: &Model) -> usize {
    let mut compared = 0;
    for entity in module.entities() {
        let by_name = model.instances_named(entity.name()).into_iter().flatten();
        assert!(model.instances_of(entity.id()).eq(by_name), "{entity:?}");
        for instance in model.instances_of(entity.id()) {
            for attribute in entity.attributes() {
                let by_name = instance.attribute(&format!("{attribute:?}"));
                assert_eq!(instance.evaluate(attribute.id()).ok(), by_name.ok(), "{attribute:?}");
                compared += 1;
            }
        }
    }
    compared
}

#[test]
#[ignore = "needs the corpus"]
fn every_module_of_ap239_fits_each_of_its_forms_and_reads_the_same_values() {
    let models = forms().map(|form| sample(&form, &Options::new()).unwrap().model);
    let mut refused = String::new();
    let mut compared = 0;
    for module in modules() {
        let bindings = express_codegen::dictionary(&smrl().root(module)).unwrap();
        let bindings: &Dictionary = Box::leak(Box::new(bindings));
        MODULE.set(Some(bindings));
        for model in &models {
            match model.as_schema::<AnyModule>() {
                Ok(_) => compared += compare_values(bindings, model),
                Err(mismatch) => writeln!(refused, "{mismatch}").unwrap(),
            }
        }
    }
    assert_eq!(refused, "");
    assert!(compared > 100_000, "{compared}");
}

#[test]
#[ignore = "needs the corpus"]
fn the_compiled_bindings_of_a_sample_of_modules_read_and_edit_every_instance() {
    const SAMPLED: usize = 3;
    let all = modules();
    let mut bindings = String::new();
    let mut calls = String::new();
    // A prime stride visits every module once.
    for module in (0..SAMPLED).map(|step| all[(seed() * SAMPLED + step) * 1_009 % all.len()]) {
        let generated = Config::new().generate_root(&smrl().root(module)).unwrap();
        let concrete = generated.code.split("impl rt::Editable for ").skip(1);
        for entity in concrete.filter_map(|rest| rest.split_whitespace().next()) {
            let module = &generated.module;
            writeln!(calls, "let model = compare::<{module}::{entity}>(model, &mut count);")
                .unwrap();
        }
        bindings += &generated.code;
    }
    let ap239 = shared("corpus/long-forms/ap239_arm.exp");
    bindings += &Config::new()
        .only("Task_step")
        .shallow()
        .rename(dictionary(ap239.clone()).name(), "ap239")
        .generate(&ap239)
        .unwrap()
        .code;
    let main = include_str!("../../programs/modules.rs").replace("// Each entity.", &calls);
    let mut scratch = Scratch::new(env!("CARGO_TARGET_TMPDIR"), "modules");
    scratch.package("modules", 2024, &[("main.rs", &main), ("bindings.rs", &bindings)]);
    let data = scratch.folder().join("sample.stp");
    sample(&dictionary(ap239), &Options::new()).unwrap().model.write_file(&data).unwrap();
    let count: usize =
        scratch.cargo(&["run", "--", data.to_str().unwrap()]).trim().parse().unwrap();
    assert!(count > 100, "{count}");
}

#[test]
#[ignore = "needs the corpus"]
fn the_task_module_fits_the_first_edition_in_which_a_renamed_attribute_is_only_derived() {
    use express_schemas::task_element_arm::{Model as Tasks, TaskStep};

    let first = Model::new(&dictionary(shared("corpus/long-forms/ap239e1_arm.exp")));
    let mut model: Tasks = first.into_schema().unwrap();
    let step = model.insert(TaskStep::new("10".into(), "Loosen".into(), "Why".into()));
    let step = model.get(step).unwrap();
    assert_eq!(step.step_text(), "Loosen");
    // That edition has one more attribute, `notes`.
    assert_eq!(step.as_instance().unwrap().to_string(), "#1=TASK_STEP('10','Loosen',$,'Why',$);");
}

#[test]
#[ignore = "needs the corpus"]
fn bindings_for_the_walls_of_ifc4_say_why_they_do_not_fit_ifc4x3() {
    let code = |file: &str, module: &str, root: &str| {
        let mut config = Config::new();
        config.only("IfcWall").rename(root, module);
        config.generate(shared(&format!("corpus/long-forms/{file}.exp"))).unwrap().code
    };
    let bindings = code("ifc4", "old", "IFC4") + &code("ifc4x3_add2", "new", "IFC4X3_ADD2");
    let main = "//! Tries one schema's walls on another.
        include!(\"bindings.rs\");
        fn main() {
            let mismatch = new::Model::new().as_schema::<old::Schema>().unwrap_err();
            mismatch.mismatches().for_each(|it| println!(\"{it}\"));
        }";
    let mut scratch = Scratch::new(env!("CARGO_TARGET_TMPDIR"), "walls");
    scratch.package("walls", 2024, &[("main.rs", main), ("bindings.rs", &bindings)]);
    insta::assert_snapshot!(scratch.cargo(&["run"]));
}

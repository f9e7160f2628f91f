//! `expressc generate`.

use std::process::Command;

use express_schemas::task_element_arm::*;

use crate::folder::Folder;

const SCHEMA: &str =
    "SCHEMA shop; ENTITY part; name : STRING; END_ENTITY; ENTITY order; END_ENTITY; END_SCHEMA;";

fn shop() -> Folder {
    Folder::with(&[("shop.exp", SCHEMA)])
}

#[test]
fn the_command_gives_the_code_that_a_build_script_does() {
    let options = "--only part --rename part=Item --derive *=Default --attribute part=#[must_use] --runtime-path crate::rt";
    let run = shop().run(&format!("generate - {options}"), SCHEMA);
    let mut config = express_codegen::Config::new();
    config.only("part").rename("part", "Item").derive("*", "Default");
    config.attribute("part", "#[must_use]").runtime_path("crate::rt");
    assert_eq!((run.status, run.stdout), (0, config.generate_text("x.exp", SCHEMA).unwrap().code));
}

#[test]
fn the_flags_for_small_bindings_are_the_options() {
    let schema = "SCHEMA s; ENTITY a; x : e; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;
        ENTITY c; END_ENTITY; ENTITY d; END_ENTITY; ENTITY e; END_ENTITY; END_SCHEMA;";
    let run = shop().run("generate - --with-subtypes a,c --with-subtypes d --shallow", schema);
    let mut config = express_codegen::Config::new();
    config.only("a").only("b").only("c").only("d").shallow();
    assert_eq!((run.status, run.stdout), (0, config.generate_text("x.exp", schema).unwrap().code));
    assert_eq!(shop().run("generate shop.exp --shallow", "").status, 2);
}

#[test]
fn check_fails_on_a_stale_file_and_writes_nothing() {
    let folder = shop();
    let check = || folder.run("generate shop.exp -o shop.rs --check", "");
    assert!(check().stderr.contains("`shop.rs` is missing"));
    assert_eq!(folder.run("generate shop.exp -o shop.rs", "").status, 0);
    let code = folder.read("shop.rs").replace('\n', "\r\n");
    folder.write("shop.rs", &code);
    assert_eq!(check().status, 0);

    folder.write("shop.exp", SCHEMA.replace("name", "code"));
    assert_eq!((check().status, folder.read("shop.rs")), (1, code));
}

#[test]
fn a_failure_leaves_files_as_they_were() {
    let folder = Folder::with(&[
        ("shop.exp", SCHEMA),
        ("bad.exp", "SCHEMA bad; USE FROM x; END_SCHEMA;"),
        ("o.rs", "old"),
    ]);
    let bad = folder.run("generate bad.exp -o o.rs --format json", "");
    assert_eq!((bad.status, bad.codes()), (1, vec!["missing-schema".into()]));
    let option = folder.run("generate shop.exp -o o.rs --only prat", "");
    assert!(
        option.status == 2 && option.stderr.contains("did you mean `part`"),
        "{}",
        option.stderr
    );
    assert_eq!(folder.run("generate shop.exp -o shop.exp", "").status, 2);
    assert_eq!((folder.read("o.rs"), folder.read("shop.exp")), ("old".into(), SCHEMA.into()));
}

#[test]
fn a_crate_takes_several_schemas_keeps_edits_and_builds() {
    // The crate is made inside a workspace, whose one member depends on it.
    let folder = shop();
    let manifest = "[workspace]\n[package]\nname = 'user'\nedition = '2024'\n\
                    [lib]\npath = 'user.rs'\n[dependencies]\nmy-shop = { path = 'my-shop' }\n";
    folder.write("Cargo.toml", manifest);
    folder.write("user.rs", "pub use my_shop::depot::Part;");
    assert_eq!(folder.run("generate shop.exp --crate my-shop", "").status, 0);
    let library =
        folder.read("my-shop/src/lib.rs") + "pub fn both(_: shop::Part, _: depot::Part) {}\n";
    folder.write("my-shop/src/lib.rs", &library);
    assert_eq!(folder.run("generate shop.exp --crate my-shop --check", "").status, 0);
    assert_eq!(folder.run("generate shop.exp --crate my-shop --rename shop=depot", "").status, 0);
    assert_eq!(
        folder.read("my-shop/src/lib.rs"),
        library + "\ninclude!(\"generated/depot.rs\");\n"
    );

    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["check", "--offline"]).current_dir(folder.0.path());
    let target = concat!(env!("CARGO_TARGET_TMPDIR"), "/scratch-target");
    let output = cargo.env("CARGO_TARGET_DIR", target).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn generated_code_and_the_command_find_the_same() {
    let mut model = Model::new();
    let class = model.insert(Class { id: "c".into(), name: "n".into(), description: None });
    let assignment =
        ClassificationAssignment { assigned_class: class, items: Vec::new(), role: None };
    let empty = model.insert(assignment.clone());
    let condition = model.insert(Condition { name: "n".into(), description: None });
    let items = vec![ClassificationItem::Condition(condition)];
    let sound = model.insert(ClassificationAssignment { items, ..assignment });
    for (related, relating) in [(sound, sound), (sound, empty)] {
        let (description, id, relation_type) = (None, None, "t".into());
        model.insert(ClassificationAssignmentRelationship {
            description,
            id,
            related,
            relating,
            relation_type,
        });
    }
    let folder = Folder::with(&[]);
    let data = folder.0.path().join("data.stp");
    model.write_file(&data).unwrap();

    let schemas = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../schemas");
    for file in schemas.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if file.extension().is_some_and(|extension| extension == "exp") {
            std::fs::copy(&file, folder.0.path().join(file.file_name().unwrap())).unwrap();
        }
    }
    let run = folder.run("validate data.stp --schema task_element_arm.exp --format json", "");
    let keys = ["code", "message", "constraint", "instance", "line"];
    let commanded: Vec<_> =
        run.findings().iter().map(|it| serde_json::json!(keys.map(|key| &it[key]))).collect();
    let report = Model::read_file(&data).unwrap().validate();
    let generated = report
        .iter()
        .map(|it| serde_json::json!([it.code, it.message, it.constraint, it.instance, it.line]));
    assert_eq!(commanded, generated.collect::<Vec<_>>());
    assert_eq!(run.codes(), ["aggregate-size", "where-rule"]);
}

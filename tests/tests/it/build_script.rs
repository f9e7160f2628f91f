//! What a dependent's build script tells Cargo to watch.

use std::process::Command;
use std::{env, fs};

use express_codegen::Config;

/// Set where this test runs as the build script of the one below.
const AS_SCRIPT: &str = "EXPRESSC_TEST_SCHEMA";

/// The directives of a build script that compiles `schema` with the import folder `lib`.
fn directives(files: &[(&str, &str)], schema: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("lib/none.txt", ""), ("target/none.txt", "")].iter().chain(files) {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut script = Command::new(env::current_exe().unwrap());
    script.args(["--nocapture", "a_new_file_that_would_win"]).current_dir(folder.path());
    let output = script.env(AS_SCRIPT, schema).env("OUT_DIR", "target").output().unwrap();
    let output = String::from_utf8(output.stdout).unwrap().replace('\\', "/");
    output.lines().filter_map(|line| Some(line.split_once("cargo:")?.1.to_owned())).collect()
}

#[test]
fn a_new_file_that_would_win_an_import_runs_the_script_again() {
    if let Some(schema) = env::var_os(AS_SCRIPT) {
        Config::new().import_folder("lib").compile(schema).unwrap();
        return;
    }
    let (top, base) = ("SCHEMA top; USE FROM base; END_SCHEMA;", "SCHEMA base; END_SCHEMA;");
    let watched = |paths: &[&str]| -> Vec<_> {
        paths.iter().map(|path| format!("rerun-if-changed={path}")).collect()
    };
    // A `base.exp` beside the importer would win, and a second one in `lib` would tie.
    let found = directives(&[("own/top.exp", top), ("lib/base.exp", base)], "own/top.exp");
    assert_eq!(found, watched(&["own/top.exp", "lib/base.exp", "lib", "own"]));

    // Nothing beats a file that is named for the import and lies beside the importer.
    let found = directives(&[("top.exp", top), ("base.exp", base)], "top.exp");
    assert_eq!(found, watched(&["top.exp", "base.exp"]));

    // Watching the folder that the build writes to would make every build start afresh.
    let found = directives(&[("top.exp", top), ("lib/base.exp", base)], "top.exp");
    assert!(found[2].starts_with("warning=`.` holds the build's output"), "{found:?}");
    assert_eq!(found[3..], watched(&["lib"]));
}

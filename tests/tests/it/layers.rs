//! Arrows run one way between a crate's top-level modules, as `docs/architecture.md` draws them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use express_tests::workspace;

/// Each module with those that it names.
type Uses = BTreeMap<String, BTreeSet<String>>;

/// The Rust at or below `path`, without comments and unit tests.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
    lines
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|line| [line, "\n"])
        .collect()
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The first name of each path in `name::…` or `{name::…, name, …}`.
fn first_names(paths: &str) -> Vec<&str> {
    let list = paths
        .strip_prefix('{')
        .map_or(paths.split([',', ' ', ';']).next(), |rest| rest.split('}').next());
    let starts = list.unwrap().split(',').map(str::trim_start);
    starts.filter_map(|path| path.split(|c| !is_name_part(c)).next()).collect()
}

fn uses(package: &str) -> Uses {
    let mut modules = BTreeMap::<String, String>::new();
    for entry in workspace().join(package).join("src").read_dir().unwrap() {
        let path = entry.unwrap().path();
        *modules.entry(path.file_stem().unwrap().to_str().unwrap().into()).or_default() +=
            &code(&path);
    }
    let root = modules.remove("lib").or_else(|| modules.remove("main")).unwrap();
    // What the root exports stands for the module that it comes from.
    let mut homes: BTreeMap<&str, &str> = modules.keys().map(|name| (&**name, &**name)).collect();
    for (module, names) in root.split("use ").skip(1).filter_map(|rest| rest.split_once("::")) {
        let names = names.split(';').next().unwrap().split(|c| !is_name_part(c));
        let exported = names.filter(|name| !name.is_empty() && !modules.contains_key(*name));
        homes.extend(exported.filter(|_| modules.contains_key(module)).map(|name| (name, module)));
    }
    let named_by = |(module, code): (&String, &String)| {
        let names = code.split("crate::").skip(1).flat_map(first_names);
        let others = names.filter_map(|name| homes.get(name)).filter(|&home| home != module);
        (module.clone(), others.map(|&home| home.to_owned()).collect())
    };
    modules.iter().map(named_by).collect()
}

/// What is left when modules that use no other, and that no other uses, are taken away in turn.
fn cycles(mut uses: Uses) -> Uses {
    loop {
        let before = uses.clone();
        uses.retain(|module, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && before.values().any(|used| used.contains(module))
        });
        if uses == before {
            return uses;
        }
    }
}

#[test]
fn no_crate_has_a_cycle_of_modules() {
    let packages = "cli codegen derive diagram dictionary eval express-parser host lsp mapping project runtime sample site template";
    let found = packages.split(' ').map(|package| (package, cycles(uses(package))));
    let found: Vec<_> = found.filter(|(_, cycles)| !cycles.is_empty()).collect();
    assert!(found.is_empty(), "{found:?}");
}

#[test]
fn the_store_knows_neither_the_engine_nor_part_21() {
    let uses = uses("runtime");
    assert_eq!(Vec::from_iter(&uses["model"]), ["bits", "instance_id", "report"]);
    assert!(uses["validate"].contains("rules") && uses["part21"].contains("model"));
}

/// The engine's folders. Each may name only those before it.
const ENGINE: [&str; 4] = ["values", "machine", "operations", "optimisations"];

fn engine(folder: &str) -> String {
    code(&workspace().join("runtime/src/rules").join(folder))
}

#[test]
fn the_folders_of_the_engine_have_no_cycle() {
    for (at, folder) in ENGINE.iter().enumerate() {
        let code = engine(folder);
        for later in &ENGINE[at + 1..] {
            assert!(!code.contains(&format!("{later}::")), "{folder} names {later}");
        }
        // What the engine's root exports would hide where a name comes from.
        for path in code.split("crate::rules::").skip(1).flat_map(first_names) {
            assert!(ENGINE.contains(&path), "{folder} names rules::{path}");
        }
    }
}

#[test]
fn no_optimisation_names_a_field_of_the_machine() {
    let code = engine("optimisations");
    assert!(!code.contains("impl<'m> Machine") && !code.contains("impl Machine"));
    let mut calls = 0;
    for rest in code.split("machine").skip(1).filter_map(|it| it.trim_start().strip_prefix('.')) {
        let after_name = rest.trim_start_matches(is_name_part);
        assert!(after_name.starts_with(['(', ':']), "machine.{}", rest.lines().next().unwrap());
        calls += 1;
    }
    assert!(calls > 0);
}

#[test]
fn a_build_script_compiles_no_runtime() {
    for package in ["codegen", "express-parser", "dictionary", "host"] {
        let manifest = fs::read_to_string(workspace().join(package).join("Cargo.toml")).unwrap();
        let needed = manifest.split("[dev-dependencies]").next().unwrap();
        assert!(!needed.contains("\nexpress-runtime"), "{package}");
    }
}

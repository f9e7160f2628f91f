//! A Cargo workspace outside the project, in which generated code is compiled as a dependent would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::workspace;

/// The lints that rustc allows by default, and that a careful crate turns on.
const CAREFUL: &str = "absolute_paths_not_starting_with_crate, ambiguous_negative_literals, \
    deprecated_in_future, elided_lifetimes_in_paths, explicit_outlives_requirements, \
    future_incompatible, impl_trait_redundant_captures, keyword_idents, let_underscore_drop, \
    macro_use_extern_crate, meta_variable_misuse, missing_copy_implementations, \
    missing_debug_implementations, non_ascii_idents, nonstandard_style, redundant_imports, \
    redundant_lifetimes, rust_2018_idioms, rust_2021_compatibility, rust_2024_compatibility, \
    single_use_lifetimes, trivial_casts, trivial_numeric_casts, unit_bindings, unnameable_types, \
    unreachable_pub, unused, unused_crate_dependencies, unused_import_braces, unused_lifetimes, \
    unused_macro_rules, unused_qualifications, unused_results, variant_size_differences";

/// Its packages depend on `express-runtime`, and deny all warnings.
pub struct Scratch {
    folder: PathBuf,
    target: PathBuf,
    packages: usize,
}

impl Scratch {
    /// An empty workspace in `CARGO_TARGET_TMPDIR`. It stays there, to be looked at after a failure.
    pub fn new(temporary: &str, name: &str) -> Self {
        let folder = Path::new(temporary).join(name);
        let _ = fs::remove_dir_all(&folder);
        let scratch =
            Self { folder, target: Path::new(temporary).join("scratch-target"), packages: 0 };
        let manifest = "[workspace]\nresolver = \"3\"\nmembers = [\"packages/*\"]\n\n\
            [profile.dev]\ndebug = false\nincremental = false\n";
        scratch.write("Cargo.toml", manifest);
        fs::copy(workspace().join("Cargo.lock"), scratch.folder.join("Cargo.lock"))
            .expect("a lock file");
        scratch
    }

    /// A copy of a workspace of the checkout, which then builds with the checkout's lock file. Its
    /// relative paths to the checkout, which is two folders above it, are made absolute.
    pub fn copy_of(temporary: &str, name: &str, original: &Path) -> Self {
        let scratch = Self::new(temporary, name);
        let checkout = format!("\"{}/", workspace().display()).replace('\\', "/");
        let mut pending = vec![original.to_owned()];
        while let Some(path) = pending.pop() {
            if path.ends_with("target") || path.ends_with("Cargo.lock") {
                continue;
            }
            if let Ok(entries) = path.read_dir() {
                pending.extend(entries.map(|entry| entry.expect("an entry").path()));
                continue;
            }
            let text = fs::read_to_string(&path).expect("a text file");
            let text = text.replace("\"../../../", &checkout).replace("\"../../", &checkout);
            let relative = path.strip_prefix(original).expect("a path below the original");
            scratch.write(relative.to_str().expect("UTF-8"), &text);
        }
        scratch
    }

    /// Where it is.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Adds a package of generated code, under strict lints. Packages take turns at being a library or a program that
    /// uses none of it, at editions 2021 and 2024, and at `include!` or `mod`.
    pub fn add(&mut self, name: &str, code: &str) {
        let turn = self.packages;
        let edition = if turn & 1 == 0 { 2024 } else { 2021 };
        let (file, root) = match (turn & 2 == 0, turn.is_multiple_of(3)) {
            (true, true) => ("lib.rs", "include!(\"bindings.rs\");"),
            (true, false) => ("lib.rs", "/// Bindings.\npub mod bindings;"),
            (false, true) => ("main.rs", "include!(\"bindings.rs\");\nfn main() {}"),
            (false, false) => ("main.rs", "mod bindings;\nfn main() {}"),
        };
        self.package(
            name,
            edition,
            &[
                (file, &format!("//! Generated.\n#![deny({CAREFUL})]\n{root}\n")),
                ("bindings.rs", code),
            ],
        );
    }

    /// Adds a package with these files in `src/`.
    pub fn package(&mut self, name: &str, edition: u32, files: &[(&str, &str)]) {
        let manifest = format!(
            "[package]\nname = \"{name}\"\nedition = \"{edition}\"\n\n\
             [dependencies]\nexpress-runtime = {{ path = {:?} }}\n\n\
             [lints.rust]\nwarnings = \"deny\"\nmissing_docs = \"deny\"\nunsafe_code = \"forbid\"\n",
            workspace().join("runtime"),
        );
        self.write(&format!("packages/{name}/Cargo.toml"), &manifest);
        files
            .iter()
            .for_each(|(file, text)| self.write(&format!("packages/{name}/src/{file}"), text));
        self.packages += 1;
    }

    /// Adds a program with a build script, which has `express-codegen`.
    pub fn package_with_script(&mut self, name: &str, script: &str, main: &str) {
        let manifest = format!(
            "[package]\nname = \"{name}\"\nedition = \"2024\"\n\n\
             [dependencies]\nexpress-runtime = {{ path = {:?} }}\n\n\
             [build-dependencies]\nexpress-codegen = {{ path = {:?} }}\n",
            workspace().join("runtime"),
            workspace().join("codegen"),
        );
        for (file, text) in
            [("Cargo.toml", &*manifest), ("build.rs", script), ("src/main.rs", main)]
        {
            self.write(&format!("packages/{name}/{file}"), text);
        }
        self.packages += 1;
    }

    fn write(&self, file: &str, text: &str) {
        let path = self.folder.join(file);
        fs::create_dir_all(path.parent().expect("a folder")).expect("a writable folder");
        fs::write(path, text).expect("a writable file");
    }

    /// Runs Cargo, which must succeed, and gives its standard output.
    pub fn cargo(&self, arguments: &[&str]) -> String {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments).current_dir(&self.folder);
        cargo.env("CARGO_TARGET_DIR", &self.target).env("CARGO_NET_OFFLINE", "true");
        let output = cargo.output().expect("Cargo runs");
        let (out, errors) =
            (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let errors: Vec<_> =
            errors.lines().filter(|line| !line.trim().starts_with("Checking")).take(150).collect();
        assert!(
            output.status.success(),
            "in {}:\n{}\n{out}",
            self.folder.display(),
            errors.join("\n")
        );
        out.into_owned()
    }

    /// `clippy`, or `check` where Clippy is not installed.
    pub fn strictest_check() -> &'static str {
        let clippy = Command::new(env!("CARGO")).args(["clippy", "--version"]).output();
        if clippy.is_ok_and(|output| output.status.success()) { "clippy" } else { "check" }
    }
}

//! `--crate`: the files of a crate that holds bindings.
//!
//! Only `src/generated/` belongs to the generator. The manifest is written once and `lib.rs` is
//! only added to, so that a user can edit both, and can put further schemas in the same crate.

use std::path::{Path, PathBuf};

use clap::Args;
use express_codegen::Bindings;
use express_host::files::is_device;

use super::read_if_present;
use crate::status::Failure;

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Args)]
#[group(skip)]
pub struct Package {
    /// Write a crate of bindings to this folder, or add to the one that is there
    #[arg(id = "package", long = "crate", value_name = "DIR")]
    pub folder: Option<PathBuf>,

    /// Have a new crate take express-runtime from this git repository
    #[arg(long, value_name = "URL", requires = "package")]
    runtime_git: Option<String>,

    /// Have a new crate take express-runtime from this folder [default: the source that expressc
    /// was built from, or the registry that it came from]
    #[arg(long, value_name = "DIR", requires = "package", conflicts_with = "runtime_git")]
    runtime_dir: Option<PathBuf>,
}

impl Package {
    /// Each file that has to be there, with its text.
    pub fn files(
        &self,
        folder: &Path,
        bindings: Bindings,
    ) -> Result<Vec<(PathBuf, String)>, Failure> {
        let (manifest, library) = (folder.join("Cargo.toml"), folder.join("src/lib.rs"));
        let text = read_if_present(&library)?;
        let text = text.unwrap_or_else(|| {
            "//! Bindings of EXPRESS schemas.\n\npub use express_runtime;\n".into()
        });
        let module = module_file(&bindings.module, &text);
        let mut files = vec![(folder.join("src").join(&module), bindings.code)];
        if !text.contains(&format!("\"{module}\"")) {
            files.push((library, format!("{text}\ninclude!(\"{module}\");\n")));
        }
        if read_if_present(&manifest)?.is_none() {
            files.push((manifest, self.manifest(&std::path::absolute(folder)?, &bindings.module)?));
        }
        Ok(files)
    }

    fn manifest(&self, folder: &Path, module: &str) -> Result<String, Failure> {
        Ok(format!(
            "[package]\nname = \"{}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
             [dependencies]\nexpress-runtime = {{ version = \"{VERSION}\"{} }}\n",
            package_name(folder, module),
            self.runtime_source()?,
        ))
    }

    /// The key that says where `express-runtime` is, after a comma; nothing for the registry.
    fn runtime_source(&self) -> Result<String, Failure> {
        // A string of JSON is one of TOML.
        let key = |key, value: &str| format!(", {key} = {}", serde_json::Value::from(value));
        if let Some(url) = &self.runtime_git {
            return Ok(key("git", url));
        }
        let source = Path::new(env!("CARGO_MANIFEST_DIR"));
        let folder = match &self.runtime_dir {
            Some(folder) if is_crate(folder) => folder.clone(),
            Some(folder) => {
                return Err(format!("there is no crate in `{}`", folder.display()).into());
            }
            None => match runtime_beside(source)? {
                Some(folder) => folder,
                None => return Ok(String::new()),
            },
        };
        Ok(key("path", &std::path::absolute(folder)?.to_string_lossy()))
    }
}

fn is_crate(folder: &Path) -> bool {
    folder.join("Cargo.toml").is_file()
}

/// The runtime that belongs to the command built in `source`. `None` if a registry has it.
fn runtime_beside(source: &Path) -> Result<Option<PathBuf>, Failure> {
    // Cargo unpacks a release from a registry into a folder of this name, and the crates are
    // released together. A build from anywhere else may be of a version that no registry has.
    if source.ends_with(format!("{}-{VERSION}", env!("CARGO_PKG_NAME"))) {
        return Ok(None);
    }
    let beside = source.with_file_name("runtime");
    if !is_crate(&beside) {
        return Err("the source that expressc was built from is gone: say where express-runtime \
                    is, with --runtime-git URL or --runtime-dir DIR"
            .into());
    }
    Ok(Some(beside))
}

/// The file of a module, below `src/`. Windows forbids `aux.rs`, so that is `aux_.rs`, unless the
/// crate's `library` already includes it under the plain name.
fn module_file(module: &str, library: &str) -> String {
    let plain = format!("generated/{module}.rs");
    if is_device(&module.to_ascii_lowercase()) && !library.contains(&format!("\"{plain}\"")) {
        return format!("generated/{module}_.rs");
    }
    plain
}

/// The folder's name where Cargo takes it, else one made from the module's.
fn package_name(folder: &Path, module: &str) -> String {
    let is_name = |name: &&str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|next| next.is_ascii_alphanumeric() || "-_".contains(next))
            && name.replace('_', "-") != "express-runtime"
    };
    let name = folder.file_name().and_then(|name| name.to_str()).filter(is_name);
    name.map_or_else(|| format!("{}-bindings", module.replace('_', "-")), str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_build_from_a_registry_names_a_release_there() {
        let nowhere = Path::new("no-such-folder");
        let unpacked = nowhere.join(format!("expressc-{VERSION}"));
        assert!(matches!(runtime_beside(&unpacked), Ok(None)));
        assert!(runtime_beside(&nowhere.join("cli")).is_err());
    }

    #[test]
    fn no_new_file_has_the_name_of_a_device() {
        assert_eq!(module_file("aux", ""), "generated/aux_.rs");
        assert_eq!(module_file("COM1", ""), "generated/COM1_.rs");
        assert_eq!(module_file("auxiliary", ""), "generated/auxiliary.rs");
        assert_eq!(module_file("aux", "include!(\"generated/aux.rs\");"), "generated/aux.rs");
    }
}

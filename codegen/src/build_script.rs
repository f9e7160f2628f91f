//! The front for `build.rs`: writes to `OUT_DIR` and talks to Cargo.

use std::path::{Path, PathBuf};
use std::{env, fs};

use express_host::files;

use crate::{Config, Error};

impl Config {
    /// Generates code for the schema in a file and writes it to `OUT_DIR`, as the module's name
    /// with `.rs`. Returns the path of that file, which is left alone if it is up to date.
    ///
    /// Cargo is told to run the build script again when a file that was read changes, or a folder
    /// in which a new file could win an import. It shows the schema's warnings.
    ///
    /// # Errors
    /// Those of [`generate`](Self::generate), and if the file cannot be written.
    pub fn compile(&self, schema: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let folder = self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let folder = folder.ok_or_else(|| {
            Error::Option("OUT_DIR is not set: outside a build script, call `out_dir`".into())
        })?;
        let bindings = self.generate(schema)?;
        for file in &bindings.files {
            watch(file);
        }
        for folder in &bindings.folders {
            watch_folder(folder);
        }
        for warning in &bindings.warnings {
            for line in warning.to_string().lines() {
                println!("cargo:warning={line}");
            }
        }
        let path = folder.join(format!("{}.rs", bindings.module));
        match fs::create_dir_all(&folder)
            .and_then(|()| files::update(&path, bindings.code.as_bytes()))
        {
            Ok(()) => Ok(path),
            Err(cause) => Err(Error::Write(path, cause)),
        }
    }
}

fn watch(path: &Path) {
    println!("cargo:rerun-if-changed={}", path.display().to_string().replace('\n', " "));
}

/// Cargo watches a folder with all that is below it. One that holds the build's own output would
/// have changed after every build, and so cannot be watched.
fn watch_folder(folder: &Path) {
    let output = env::var_os("OUT_DIR").and_then(|output| fs::canonicalize(output).ok());
    let both = output.zip(fs::canonicalize(folder).ok());
    if both.is_some_and(|(output, folder)| output.starts_with(folder)) {
        println!(
            "cargo:warning=`{}` holds the build's output, so a new schema there will not be \
             noticed: keep the schemas in a folder of their own",
            folder.display()
        );
    } else {
        watch(folder);
    }
}

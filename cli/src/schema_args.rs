//! The flags that say where schemas are, and loading by them.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use express_parser::{Diagnostic, Library, Loader, Root, Source};

use crate::output::{STDIN, is_standard};
use crate::report::{Format, Reporter};
use crate::status::Failure;

#[derive(Args, Clone, Default)]
pub struct SchemaArgs {
    /// Search this folder, and all below it, for imported schemas
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    pub import_folders: Vec<PathBuf>,

    /// The root schema, where a file holds several
    #[arg(long, value_name = "NAME")]
    pub root: Option<String>,
}

impl SchemaArgs {
    pub fn loader(&self) -> Loader {
        let mut loader = Loader::new();
        for folder in &self.import_folders {
            loader.import_folder(folder);
        }
        loader
    }

    /// Loads one file, or standard input for `-`, without looking for warnings.
    pub fn load(&self, file: &Path) -> Result<Library, Failure> {
        load(self.loader().warnings(false), &[file])
    }

    /// As [`usable_root`](Self::usable_root), for a command whose result takes standard output:
    /// warnings go to standard error in either format.
    pub fn root_beside_output<'a>(
        &self,
        library: &'a Library,
        format: Format,
    ) -> Result<Option<Root<'a>>, Failure> {
        self.root_or_faults(library, format, Format::Text)
    }

    /// The root of `library`, once its faults are shown; `None` if one of them forbids going on.
    pub fn usable_root<'a>(
        &self,
        library: &'a Library,
        format: Format,
    ) -> Result<Option<Root<'a>>, Failure> {
        self.root_or_faults(library, format, format)
    }

    fn root_or_faults<'a>(
        &self,
        library: &'a Library,
        if_unusable: Format,
        if_usable: Format,
    ) -> Result<Option<Root<'a>>, Failure> {
        let (root, faults) = match library.choose_root(self.root.as_deref()) {
            Ok(root) => {
                let faults = root.faults();
                (Some(root), faults)
            }
            Err(_) if library.has_unread_text() => (None, library.diagnostics().to_vec()),
            Err(error) if self.root.is_none() => {
                return Err(format!("{error}, with `--root NAME`").into());
            }
            Err(error) => return Err(error.into()),
        };
        if faults.iter().any(Diagnostic::is_error) {
            Reporter::new(if_unusable).conclude_with(faults, "the schema cannot be used")?;
            return Ok(None);
        }
        Reporter::new(if_usable).diagnostics(faults)?;
        Ok(root)
    }
}

/// The files that a library was read from.
pub fn files_of(library: &Library) -> Vec<&Path> {
    library.files().map(|file| library[file].path()).collect()
}

/// Loads files and folders, with `-` for standard input.
pub fn load(loader: &mut Loader, paths: &[impl AsRef<Path>]) -> Result<Library, Failure> {
    if paths.iter().any(|path| is_standard(path.as_ref())) {
        loader.provide(
            Source::from_reader(STDIN, io::stdin().lock())
                .map_err(|error| format!("cannot read standard input: {error}"))?,
        );
    }
    Ok(loader.load(
        paths
            .iter()
            .map(|path| if is_standard(path.as_ref()) { Path::new(STDIN) } else { path.as_ref() }),
    )?)
}

/// Reads a text file that is no schema, or standard input for `-`.
pub fn read_source(path: &Path) -> Result<Source, Failure> {
    let (read, name) = match is_standard(path) {
        true => (Source::from_reader(STDIN, io::stdin().lock()), "standard input".to_owned()),
        false => (Source::read(path), format!("`{}`", path.display())),
    };
    Ok(read.map_err(|error| format!("cannot read {name}: {error}"))?)
}

//! The flags that say where schemas are, and loading by them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use express_parser::{Decoding, Diagnostic, Encoding, Library, Loader, Root, Source};

use crate::cache::Cache;
use crate::output::{STDIN, is_standard};
use crate::report::{Format, Reporter};
use crate::settings;
use crate::status::Failure;

#[derive(Args, Clone, Copy, Default)]
pub struct EncodingArgs {
    /// The encoding of the input, such as gbk, shift_jis or windows-1251 [default: UTF-8, or a guess]
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<Encoding>,
}

impl EncodingArgs {
    /// For the files that the command is about.
    pub fn of_input(self) -> Decoding {
        self.encoding.map_or(Decoding::Detect, Decoding::As)
    }

    /// For those that it only needs, such as the schema of a data file.
    pub fn of_others(self) -> Decoding {
        self.encoding.map_or(Decoding::Detect, Decoding::Prefer)
    }
}

#[derive(Args, Clone, Default)]
pub struct SchemaArgs {
    /// Search this folder, and all below it, for imported schemas
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    pub import_folders: Vec<PathBuf>,

    /// Last of all, search the copy of ISO's library that `expressc fetch` has got
    #[arg(long)]
    pub include_cache: bool,

    /// The root schema, where a file holds several
    #[arg(long, value_name = "NAME")]
    pub root: Option<String>,

    #[command(flatten)]
    pub text: EncodingArgs,
}

impl SchemaArgs {
    /// For one of two versions of a schema, whose own flags take the place of those for both.
    pub fn for_version(&self, import_folders: &[PathBuf], root: &Option<String>) -> SchemaArgs {
        let folders = if import_folders.is_empty() { &self.import_folders } else { import_folders };
        let root = root.clone().or_else(|| self.root.clone());
        SchemaArgs { import_folders: folders.to_vec(), root, ..self.clone() }
    }

    /// For schemas that the command is about. The folders of the settings give way to those of `-I`.
    pub fn loader(&self) -> Result<Loader, Failure> {
        let mut loader = Loader::new();
        loader.decoding(self.text.of_input());
        for folder in &self.import_folders {
            loader.import_folder(folder);
        }
        for folder in &settings::current().include {
            match self.import_folders.is_empty() {
                true => loader.import_folder(folder),
                false => loader.fallback_folder(folder),
            };
        }
        if self.include_cache {
            loader.fallback_folder(Cache::find()?.library()?);
        }
        Ok(loader)
    }

    /// Loads one file, or standard input for `-`, without looking for warnings.
    pub fn load(&self, file: &Path) -> Result<Library, Failure> {
        load(self.loader()?.warnings(false), &[file], self.text.of_input())
    }

    /// The same for a schema that serves other input, which `--encoding` is about.
    pub fn load_beside_input(&self, file: &Path) -> Result<Library, Failure> {
        let decoding = self.text.of_others();
        load(self.loader()?.warnings(false).decoding(decoding), &[file], decoding)
    }

    /// As [`usable_root`](Self::usable_root), for a command whose result takes standard output:
    /// warnings go to standard error in either format.
    pub fn root_beside_output<'a>(
        &self,
        library: &'a Library,
        format: Format,
    ) -> Result<Option<Root<'a>>, Failure> {
        self.root_or_faults(library, Reporter::new(format).beside_output())
    }

    /// The root of `library`, once its faults are shown; `None` if one of them forbids going on.
    pub fn usable_root<'a>(
        &self,
        library: &'a Library,
        format: Format,
    ) -> Result<Option<Root<'a>>, Failure> {
        self.root_or_faults(library, Reporter::new(format))
    }

    fn root_or_faults<'a>(
        &self,
        library: &'a Library,
        mut reporter: Reporter,
    ) -> Result<Option<Root<'a>>, Failure> {
        let (root, faults) = self.root_and_faults(library)?;
        match root {
            Some(_) => reporter.diagnostics(faults)?,
            None => _ = reporter.conclude_with(faults, UNUSABLE)?,
        }
        Ok(root)
    }

    /// The root of `library`, unless one of the faults forbids going on.
    pub fn root_and_faults<'a>(
        &self,
        library: &'a Library,
    ) -> Result<(Option<Root<'a>>, Vec<Diagnostic>), Failure> {
        match library.choose_root(self.root.as_deref()) {
            Ok(root) => {
                let faults = root.faults();
                Ok(((!faults.iter().any(Diagnostic::is_error)).then_some(root), faults))
            }
            Err(_) if library.has_unread_text() => Ok((None, library.diagnostics().to_vec())),
            Err(error) if self.root.is_none() => Err(format!("{error}, with `--root NAME`").into()),
            Err(error) => Err(error.into()),
        }
    }
}

/// How a command concludes whose schema has errors.
pub const UNUSABLE: &str = "the schema cannot be used";

/// The files that a library was read from.
pub fn files_of(library: &Library) -> Vec<&Path> {
    library.files().map(|file| library[file].path()).collect()
}

/// Loads files and folders, with `-` for standard input.
pub fn load(
    loader: &mut Loader,
    paths: &[impl AsRef<Path>],
    decoding: Decoding,
) -> Result<Library, Failure> {
    if paths.iter().any(|path| is_standard(path.as_ref())) {
        loader.provide(read_source(Path::new("-"), decoding)?.laid_out());
    }
    for path in paths.iter().map(AsRef::as_ref).filter(|path| is_web_page(path)) {
        loader.provide(read_source(path, decoding)?.laid_out());
    }
    Ok(loader.load(
        paths
            .iter()
            .map(|path| if is_standard(path.as_ref()) { Path::new(STDIN) } else { path.as_ref() }),
    )?)
}

/// Whether a file starts as a web page does. A pipe is not looked into, since that would drain it.
pub fn is_web_page(path: &Path) -> bool {
    /// Room for the comments that a browser puts first.
    const HEAD_BYTES: u64 = 2048;
    let mut head = Vec::new();
    let is_read = path.is_file()
        && File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_ok();
    // Without its zeros, the ASCII of UTF-16 is ASCII.
    head.retain(|byte| (1..0x80).contains(byte));
    is_read && Source::new(path, String::from_utf8_lossy(&head)).is_html()
}

/// Reads a text file, or standard input for `-`.
pub fn read_source(path: &Path, decoding: Decoding) -> Result<Source, Failure> {
    let (read, name) = match is_standard(path) {
        true => (
            Source::from_reader_with(STDIN, io::stdin().lock(), decoding),
            "standard input".to_owned(),
        ),
        false => (Source::read_with(path, decoding), format!("`{}`", path.display())),
    };
    Ok(read.map_err(|error| format!("cannot read {name}: {error}"))?)
}

//! From paths to a [`Library`]: finds and parses the files, then runs the later phases on them.

mod files;
mod folders;
mod gather;
mod search;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs, io};

use express_host::text::Decoding;
use express_host::{order, threads};
use files::Files;
use gather::Gatherer;
use rustc_hash::FxHashSet;
use search::{Search, Shelf};

use crate::model::{FileId, Library};
use crate::resolve::Inputs;
use crate::source::Source;
use crate::{check, diagnostic, lint, resolve};

/// Loads schemas and what they import.
///
/// An import is looked for in the importing file, then in that file's folder, then below the
/// [import folders](Self::import_folder) and among the files asked for. A file named for the schema
/// (`NAME.exp`, `MODULE/arm.exp`, `MODULE/mim.exp`) wins over others that declare it.
///
/// A loader keeps what it has parsed and listed, so a second [`load`](Self::load) reads only what
/// it was [told](Self::forget) has changed.
#[derive(Debug, Default)]
pub struct Loader {
    import_folders: Vec<PathBuf>,
    fallback_folders: Vec<PathBuf>,
    threads: Option<usize>,
    without_warnings: bool,
    is_strict: bool,
    files: Files,
    search: Search,
    /// The files below each folder that has been walked.
    listings: Vec<(PathBuf, Vec<PathBuf>)>,
    /// The files that `search.library` was built from.
    shelved: Vec<PathBuf>,
    /// The provided files that no folder lists.
    unsaved: Vec<PathBuf>,
}

/// A path that was given to a [`Loader`] cannot be opened.
#[derive(Debug)]
#[non_exhaustive]
pub struct LoadError {
    /// The file or folder.
    pub path: PathBuf,
    /// Why not.
    pub cause: io::Error,
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot read `{}`: {}", self.path.display(), self.cause)
    }
}

impl std::error::Error for LoadError {}

impl Loader {
    /// A loader with no import folders.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a folder that is searched for imports, with all the folders below it.
    pub fn import_folder(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.import_folders.push(folder.into());
        self
    }

    /// Adds a folder that is searched like an [import folder](Self::import_folder), but only for a
    /// schema that is found nowhere else.
    pub fn fallback_folder(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.fallback_folders.push(folder.into());
        self
    }

    /// Says what is known of the encoding of the files that are read from now on. [`Decoding::As`]
    /// holds for those that are asked for, and is [`Decoding::Prefer`] for their imports.
    pub fn decoding(&mut self, decoding: Decoding) -> &mut Self {
        self.files.decoding = decoding;
        self
    }

    /// Sets how many threads work at once. The default is `EXPRESSC_THREADS`, or else the number of
    /// cores. Results do not depend on it.
    pub fn threads(&mut self, count: usize) -> &mut Self {
        self.threads = Some(count.max(1));
        self
    }

    /// Sets whether to look for warnings, as it does by default. Some of them read every file in
    /// the import folders, which a tool that shows only errors can spare itself.
    pub fn warnings(&mut self, wanted: bool) -> &mut Self {
        self.without_warnings = !wanted;
        self
    }

    /// Sets whether to warn also of what the standard forbids and published schemas do all the same,
    /// such as a `REAL` for an `INTEGER`. By default it does not.
    pub fn strict(&mut self, strict: bool) -> &mut Self {
        self.is_strict = strict;
        self
    }

    /// Uses `source` in place of the file at its path. If there is no such file, any schema can
    /// import from it, as if it lay in an import folder.
    pub fn provide(&mut self, source: Source) -> &mut Self {
        let path = source.path().to_owned();
        let identity = self.files.identity(&path);
        let before = self.files.is_known(&identity).then(|| self.files.scan(&identity, &path));
        self.files.give(source);
        // Most edits rename no schema, and finding out what a library declares reads all of it.
        if before != Some(self.files.scan(&identity, &path)) {
            self.search.folders.values_mut().for_each(Shelf::invalidate);
            self.search.library.invalidate();
        }
        if !self.unsaved.contains(&path) && !path.exists() {
            self.unsaved.push(path);
        }
        self
    }

    /// Drops what is known of a file that has changed, appeared or gone, and any text provided for it.
    pub fn forget(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.files.forget(path.as_ref());
        self.unsaved.retain(|unsaved| unsaved != path.as_ref());
        self.search = Search::default();
        self.listings.clear();
        self.shelved.clear();
        self
    }

    /// The `.exp` files that `paths` stand for: each file itself, and for a folder, all below it.
    ///
    /// # Errors
    /// If a path cannot be opened, or is a folder with no such file.
    pub fn expand(
        &mut self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Vec<PathBuf>, LoadError> {
        let mut files = Vec::new();
        for path in paths {
            let path = path.as_ref();
            let failed = |cause| LoadError { path: path.to_owned(), cause };
            if self.files.is_given(path) {
                files.push(path.to_owned());
            } else if fs::metadata(path).map_err(failed)?.is_dir() {
                let below = self.listing(path, true)?;
                if below.is_empty() {
                    return Err(failed(io::Error::new(
                        io::ErrorKind::NotFound,
                        "there is no .exp file below it",
                    )));
                }
                files.extend_from_slice(below);
            } else {
                if path.is_file() {
                    fs::File::open(path).map_err(failed)?;
                }
                files.push(path.to_owned());
            }
        }
        Ok(files)
    }

    /// Each schema that is declared below `folder`, in lower case, with its file. Where files that
    /// are named for a schema declare it, others that do are left out. No file is parsed.
    ///
    /// # Errors
    /// If `folder` cannot be opened, or has no `.exp` file below it.
    pub fn schemas_below(
        &mut self,
        folder: impl AsRef<Path>,
    ) -> Result<Vec<(String, PathBuf)>, LoadError> {
        let mut shelf = Shelf::new(self.expand([folder])?);
        let threads = self.threads.unwrap_or_else(threads::count);
        let mut found = Vec::new();
        for (name, mut paths) in shelf.declared(&mut self.files, threads).clone() {
            let is_named = |path: &PathBuf| shelf.named_for(&name).contains(path);
            if paths.iter().any(is_named) {
                paths.retain(is_named);
            }
            found.extend(paths.into_iter().map(|path| (name.clone(), path)));
        }
        order::sort(&mut found);
        found.dedup();
        Ok(found)
    }

    /// The files that any schema can import from: those below the import folders, as far as they
    /// can be listed, and provided ones that are not on disk.
    ///
    /// # Errors
    /// If an import folder cannot be opened.
    pub fn importable(&mut self) -> Result<Vec<PathBuf>, LoadError> {
        let mut files = self.unsaved.clone();
        for folder in self.import_folders.clone() {
            files.extend_from_slice(self.listing(&folder, false)?);
        }
        Ok(files)
    }

    /// The files below `folder`. An unreadable subfolder is an error only if all of it is `needed`.
    fn listing(&mut self, folder: &Path, needed: bool) -> Result<&[PathBuf], LoadError> {
        let known = self.listings.iter().position(|(listed, _)| listed == folder);
        if known.is_none() {
            let mut unreadable = Vec::new();
            let files = folders::below(folder, &mut unreadable)
                .map_err(|cause| LoadError { path: folder.to_owned(), cause })?;
            if let Some((path, cause)) = unreadable.pop().filter(|_| needed) {
                return Err(LoadError { path, cause });
            }
            self.listings.push((folder.to_owned(), files));
        }
        Ok(&self.listings[known.unwrap_or(self.listings.len() - 1)].1)
    }

    /// Parses, resolves and checks files, or every `.exp` below a folder, with all that they import.
    /// Faults in the text are in [`Library::diagnostics`]. The work runs on a thread of its own, so
    /// no input can overflow the caller's stack.
    ///
    /// # Errors
    /// If one of `paths` or an import folder cannot be opened.
    pub fn load(
        &mut self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Library, LoadError> {
        let mut named: Vec<PathBuf> =
            paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        let requested = self.expand(&named)?;
        named.retain(|path| !path.is_dir());
        let mut shelved = self.importable()?;
        shelved.extend_from_slice(&requested);
        order::sort_by(&mut shelved, |a, b| a.as_os_str().cmp(b.as_os_str()));
        shelved.dedup_by(|a, b| a.as_os_str() == b.as_os_str());
        if shelved != self.shelved {
            self.search.library = Shelf::new(shelved.clone());
            self.shelved = shelved;
        }
        let mut fallback = Vec::new();
        for folder in self.fallback_folders.clone() {
            fallback.extend_from_slice(self.listing(&folder, false)?);
        }
        self.search.fallback = Shelf::new(fallback);
        if self.files.decoding != Decoding::Detect {
            for path in &requested {
                let identity = self.files.identity(path);
                self.files.requested.insert(identity);
            }
        }
        Ok(threads::on_large_stack(|| self.compile(&requested, &named)))
    }

    fn compile(&mut self, requested: &[PathBuf], named: &[PathBuf]) -> Library {
        let threads = self.threads.unwrap_or_else(threads::count);
        let import_folders = [&self.import_folders[..], &self.fallback_folders].concat();
        let gatherer = Gatherer {
            inputs: Inputs { symbols: Arc::clone(&self.files.symbols), ..Inputs::default() },
            files: &mut self.files,
            search: &mut self.search,
            import_folders: &import_folders,
            threads,
            added: Default::default(),
            schema_count: 0,
            named,
            searched: Default::default(),
        };
        let inputs = resolve::Inputs { is_strict: self.is_strict, ..gatherer.gather(requested) };
        let files = inputs.files.clone();
        let (mut library, syntax) = resolve::resolve(inputs, &files);

        let strings = check::check(&mut library, &syntax, threads);
        let wanted = if self.without_warnings { 0 } else { library.requested_files };
        let wanted: FxHashSet<_> =
            files[..wanted].iter().map(|file| Arc::as_ptr(&file.source)).collect();
        library
            .diagnostics
            .retain(|each| each.is_error() || wanted.contains(&Arc::as_ptr(&each.primary.source)));
        if !self.without_warnings {
            let mut is_findable = |library: &Library, file: FileId, schema: &str| {
                let (folder, name) =
                    (gather::folder_of(&library.files[file.index()]), schema.to_ascii_lowercase());
                !self.search.likely(&name, folder).is_empty()
                    || self.search.library.declared(&mut self.files, threads).contains_key(&name)
                    || self.search.fallback.declared(&mut self.files, threads).contains_key(&name)
            };
            let warnings = lint::lint(&library, strings, &mut is_findable, threads);
            library.diagnostics.extend(warnings);
        }
        diagnostic::sort(&mut library.diagnostics);
        library
    }
}

impl Library {
    /// Loads schemas from text, as if from a file `path`; imports are looked for beside that path.
    pub fn from_text(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        let (mut loader, path) = (Loader::new(), path.into());
        loader.provide(Source::new(&path, text));
        threads::on_large_stack(|| loader.compile(std::slice::from_ref(&path), &[]))
    }
}

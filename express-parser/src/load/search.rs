//! Finding the file that declares an imported schema.
//!
//! Files named for the schema are tried first, so a well-laid-out library is never read whole.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use express_host::threads;
use rustc_hash::FxHashMap;

use super::files::Files;
use super::folders;

/// Files by the lower-case name of a schema.
type ByName = FxHashMap<String, Vec<PathBuf>>;

/// Scanning fewer files takes less time than to start a thread.
const FILES_PER_THREAD: usize = 4;

/// A set of files to search.
#[derive(Debug, Default)]
pub(super) struct Shelf {
    files: Vec<PathBuf>,
    /// The files whose name suggests a schema.
    named: ByName,
    /// What the files do declare; read when the names do not settle it.
    declared: Option<ByName>,
}

/// The names of the schemas that a file at `path` would be named for.
fn suggested_names(path: &Path) -> Vec<String> {
    let lower = |part: Option<&std::ffi::OsStr>| {
        part.map(|part| part.to_string_lossy().to_ascii_lowercase())
    };
    let Some(stem) = lower(path.file_stem()) else { return Vec::new() };
    if stem != "arm" && stem != "mim" {
        return vec![stem];
    }
    let folder = folders::openable(path.parent().unwrap_or(path));
    let module =
        lower(folder.file_name()).or_else(|| lower(folder.canonicalize().ok()?.file_name()));
    module.map(|module| format!("{module}_{stem}")).into_iter().chain([stem]).collect()
}

impl Shelf {
    pub(super) fn new(files: Vec<PathBuf>) -> Self {
        let mut named = ByName::default();
        for path in &files {
            for name in suggested_names(path) {
                named.entry(name).or_default().push(path.clone());
            }
        }
        Self { files, named, declared: None }
    }

    /// Drops what is known of the files' content.
    pub(super) fn invalidate(&mut self) {
        self.declared = None;
    }

    pub(super) fn named_for(&self, name: &str) -> &[PathBuf] {
        self.named.get(name).map_or(&[], Vec::as_slice)
    }

    pub(super) fn declared(&mut self, files: &mut Files, threads: usize) -> &ByName {
        self.declared.get_or_insert_with(|| {
            let identified: Vec<_> =
                self.files.iter().map(|path| (files.identity(path), path)).collect();
            // A library has hundreds of small folders, and a thread for each would be most of the work.
            let unread = identified.iter().filter(|file| !files.is_known(&file.0)).count();
            let names = threads::map(
                threads.min(1 + unread / FILES_PER_THREAD),
                identified.iter(),
                || (),
                |(), (identity, path)| files.scan(identity, path),
            );
            let mut declared = ByName::default();
            for (path, names) in self.files.iter().zip(names) {
                for name in names {
                    declared.entry(name).or_default().push(path.clone());
                }
            }
            declared
        })
    }
}

/// Where imports are looked for.
#[derive(Debug, Default)]
pub(super) struct Search {
    /// Everything below the import folders, and the files that were asked for.
    pub(super) library: Shelf,
    /// Everything below the fallback folders.
    pub(super) fallback: Shelf,
    pub(super) folders: FxHashMap<OsString, Shelf>,
}

impl Search {
    fn own_folder(&mut self, folder: &Path) -> &mut Shelf {
        self.folders.entry(folder.into()).or_insert_with(|| Shelf::new(folders::beside(folder)))
    }

    /// Lists the folders of importers side by side, ahead of their need.
    pub(super) fn list(&mut self, mut folders: Vec<&Path>, threads: usize) {
        folders.dedup();
        folders.retain(|folder| !self.folders.contains_key(folder.as_os_str()));
        let threads = threads.min(1 + folders.len() / FILES_PER_THREAD);
        let shelves = threads::map(
            threads,
            folders.iter(),
            || (),
            |(), folder| Shelf::new(folders::beside(folder)),
        );
        self.folders.extend(folders.into_iter().map(OsString::from).zip(shelves));
    }

    /// The files that are worth parsing ahead of [`find`](Self::find).
    pub(super) fn likely(&mut self, name: &str, folder: &Path) -> Vec<PathBuf> {
        let own = self.own_folder(folder).named_for(name).to_vec();
        if own.is_empty() { self.library.named_for(name).to_vec() } else { own }
    }

    /// The best files that declare `name`, for an importer in `folder`. Several are a tie.
    ///
    /// The importer's folder comes first, but a file there that holds several schemas, as a
    /// concatenation of a library does, yields to any file that is named for the schema.
    pub(super) fn find(
        &mut self,
        files: &mut Files,
        name: &str,
        folder: &Path,
        threads: usize,
    ) -> Vec<PathBuf> {
        let declaring = |files: &mut Files, paths: &[PathBuf]| {
            let mut found: Vec<(PathBuf, Arc<_>)> = Vec::new();
            for path in paths {
                let parsed = files.get(path);
                let declares = parsed
                    .schemas
                    .iter()
                    .any(|schema| parsed.source.slice(schema.name.span).eq_ignore_ascii_case(name));
                if declares && !found.iter().any(|(_, other)| Arc::ptr_eq(other, &parsed)) {
                    found.push((path.clone(), parsed));
                }
            }
            Some(found.into_iter().map(|(path, _)| path).collect::<Vec<_>>())
                .filter(|found| !found.is_empty())
        };
        let own = self.own_folder(folder);
        if let Some(found) = declaring(files, own.named_for(name)) {
            return found;
        }
        let beside = own.declared(files, threads).get(name).cloned().unwrap_or_default();
        let alone = |path: &&PathBuf| {
            own.declared
                .iter()
                .flat_map(ByName::values)
                .flatten()
                .filter(|other| other == path)
                .count()
                == 1
        };
        let alone: Vec<_> = beside.iter().filter(alone).cloned().collect();
        declaring(files, &alone)
            .or_else(|| declaring(files, self.library.named_for(name)))
            .or_else(|| declaring(files, &beside))
            .or_else(|| {
                let anywhere = self.library.declared(files, threads).get(name).cloned()?;
                declaring(files, &anywhere)
            })
            .or_else(|| declaring(files, self.fallback.named_for(name)))
            .or_else(|| {
                let anywhere = self.fallback.declared(files, threads).get(name).cloned()?;
                declaring(files, &anywhere)
            })
            .unwrap_or_default()
    }

    /// Whether what [`find`](Self::find) has `found` is of the first rank, which no new file beats.
    pub(super) fn is_settled(&mut self, name: &str, folder: &Path, found: &[PathBuf]) -> bool {
        found.first().is_some_and(|path| self.own_folder(folder).named_for(name).contains(path))
    }

    /// The names of all schemas that an importer in `folder` could find.
    pub(super) fn known_names(
        &mut self,
        files: &mut Files,
        folder: &Path,
        threads: usize,
    ) -> Vec<String> {
        let mut names: Vec<_> =
            self.own_folder(folder).declared(files, threads).keys().cloned().collect();
        names.extend(self.library.declared(files, threads).keys().cloned());
        names
    }
}

//! Reading and parsing files, each once.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use express_host::text::Decoding;
use express_host::{order, threads};
use rustc_hash::{FxHashMap, FxHashSet};

use super::folders::openable;
use crate::diagnostic::{Diagnostic, code};
use crate::source::{Source, Span, check_size};
use crate::syntax::symbols::Symbols;
use crate::syntax::{self, ParsedFile};

/// A file's canonical path, as bytes, which hash faster than a path's components.
type Identity = Arc<OsStr>;

/// The files that a loader has read, by their identity.
#[derive(Debug, Default)]
pub(super) struct Files {
    pub(super) symbols: Arc<Symbols>,
    /// How to read the files that were asked for, which are those in `requested`, and the others.
    pub(super) decoding: Decoding,
    pub(super) requested: FxHashSet<Identity>,
    /// Text that stands in for what is on disk.
    given: FxHashMap<Identity, Arc<Source>>,
    parsed: FxHashMap<Identity, Arc<ParsedFile>>,
    identities: FxHashMap<OsString, Identity>,
    /// The canonical form of each folder, so that a file costs one look at its own entry.
    folders: FxHashMap<OsString, PathBuf>,
}

impl Files {
    /// One path for a file, however it was reached.
    pub(super) fn identity(&mut self, path: &Path) -> Identity {
        if let Some(known) = self.identities.get(path.as_os_str()) {
            return Arc::clone(known);
        }
        let canonical = match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) if !path.is_symlink() => {
                let canonical =
                    || openable(folder).canonicalize().unwrap_or_else(|_| folder.to_owned());
                self.folders.entry(folder.into()).or_insert_with(canonical).join(name)
            }
            _ => path.canonicalize().unwrap_or_else(|_| path.to_owned()),
        };
        let identity = Identity::from(canonical.into_os_string());
        self.identities.insert(path.into(), Arc::clone(&identity));
        identity
    }

    pub(super) fn give(&mut self, source: Source) {
        let identity = self.forget(source.path());
        self.given.insert(identity, Arc::new(source));
    }

    pub(super) fn forget(&mut self, path: &Path) -> Identity {
        let identity = self.identity(path);
        self.given.remove(&identity);
        self.parsed.remove(&identity);
        identity
    }

    /// Whether the file's text is in memory.
    pub(super) fn is_known(&self, identity: &OsStr) -> bool {
        self.parsed.contains_key(identity) || self.given.contains_key(identity)
    }

    pub(super) fn is_given(&mut self, path: &Path) -> bool {
        !self.given.is_empty() && {
            let identity = self.identity(path);
            self.given.contains_key(&identity)
        }
    }

    /// Parses those of `paths` that are new, in parallel.
    pub(super) fn prefetch(&mut self, paths: &[PathBuf], threads: usize) {
        let mut new: Vec<_> = paths.iter().map(|path| (self.identity(path), path)).collect();
        new.retain(|(identity, _)| !self.parsed.contains_key(identity));
        order::sort_by(&mut new, |a, b| a.0.cmp(&b.0));
        new.dedup_by(|a, b| a.0 == b.0);
        let inner = if new.len() == 1 { threads } else { 1 };
        let parsed = threads::map(
            threads,
            new.iter(),
            || (),
            |(), (identity, path)| self.parse(identity, path, inner),
        );
        self.parsed.extend(new.into_iter().map(|(identity, _)| identity).zip(parsed));
    }

    pub(super) fn get(&mut self, path: &Path) -> Arc<ParsedFile> {
        let identity = self.identity(path);
        let parsed =
            self.parsed.get(&identity).cloned().unwrap_or_else(|| self.parse(&identity, path, 1));
        self.parsed.insert(identity, Arc::clone(&parsed));
        parsed
    }

    /// The names of the schemas that a file declares, in lower case, without parsing it.
    pub(super) fn scan(&self, identity: &OsStr, path: &Path) -> Vec<String> {
        match self.parsed.get(identity) {
            Some(parsed) => parsed
                .schemas
                .iter()
                .map(|schema| parsed.source.slice(schema.name.span).to_ascii_lowercase())
                .collect(),
            None => self
                .read(identity, path)
                .map(|source| syntax::schema_names(source.text(), &self.symbols))
                .unwrap_or_default(),
        }
    }

    fn read(&self, identity: &OsStr, path: &Path) -> io::Result<Arc<Source>> {
        match self.given.get(identity) {
            Some(source) => check_size(source.text().len() as u64).map(|()| Arc::clone(source)),
            None => {
                let decoding = match self.decoding {
                    Decoding::As(it) if !self.requested.contains(identity) => Decoding::Prefer(it),
                    same => same,
                };
                Source::read_with(path, decoding).map(Arc::new)
            }
        }
    }

    fn parse(&self, identity: &OsStr, path: &Path, threads: usize) -> Arc<ParsedFile> {
        Arc::new(match self.read(identity, path) {
            Ok(source) => syntax::parse(&source, &self.symbols, threads),
            Err(error) => ParsedFile::refused(unreadable(path, &error)),
        })
    }
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let code =
        if error.kind() == io::ErrorKind::FileTooLarge { code::LIMIT } else { code::UNREADABLE };
    let message = format!("cannot read `{}`: {error}", path.display());
    Diagnostic::error(code, &Arc::new(Source::new(path, "")), Span::default(), message)
}

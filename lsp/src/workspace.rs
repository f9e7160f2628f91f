//! The open documents, the folders around them, and the libraries that are loaded from both.
//!
//! An edit only notes its text. The loader hears of it when a library is next needed, and parses
//! that file alone again.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use express_parser::model::{FileId, Place};
use express_parser::{Library, Loader, Source, Span};
use express_project::uri;
use lsp_server::{ErrorCode, Message, Notification};
use serde_json::{Value, json};

use crate::disk::Disk;
use crate::project::Project;
use crate::protocol::{Answer, AtPosition, Change, Client, Identifier, Range, error, refusal};

pub(crate) struct Document {
    /// As the client spells it.
    uri: String,
    pub(crate) version: Option<i64>,
    source: Source,
}

#[derive(Default)]
pub(crate) struct Workspace {
    pub(crate) client: Client,
    pub(crate) project: Project,
    /// The width that the client has asked for.
    pub(crate) format_width: Option<usize>,
    /// What is to be sent to the client.
    pub(crate) outbox: Vec<Message>,
    /// Something other than an edit may have changed what any open document means.
    pub(crate) is_unsettled: bool,
    pub(crate) documents: BTreeMap<PathBuf, Document>,
    folders: Vec<PathBuf>,
    loader: Loader,
    /// The documents whose text the loader lacks.
    unprovided: BTreeSet<PathBuf>,
    /// The files that the loader is to read again.
    stale: Vec<PathBuf>,
    disk: Disk,
    must_look: bool,
    /// Counts the changes that the loader has heard of. A kept library holds for one count.
    revision: u64,
    latest: Option<(u64, Vec<PathBuf>, Arc<Library>)>,
    whole: Option<(u64, Arc<Library>)>,
}

/// An offset in one of a library's files.
pub(crate) struct Cursor {
    pub(crate) library: Arc<Library>,
    pub(crate) file: FileId,
    pub(crate) offset: u32,
}

pub(crate) fn find_file(library: &Library, path: &Path) -> Option<FileId> {
    library.files().find(|&file| library[file].path() == path)
}

impl Workspace {
    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.outbox.push(Notification { method: method.to_owned(), params }.into());
    }

    pub(crate) fn warn(&mut self, message: String) {
        self.notify("window/showMessage", json!({ "type": 2, "message": message }));
    }

    pub(crate) fn change_folders(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        for folder in removed {
            // An import folder that is also a workspace folder is listed twice, and stays.
            if let Some(at) = self.folders.iter().rposition(|each| each == folder) {
                self.folders.remove(at);
            }
        }
        for folder in added {
            if let Err(why) = folder.read_dir() {
                self.warn(format!("cannot search `{}` for schemas: {why}", folder.display()));
            }
            self.folders.push(std::path::absolute(&folder).unwrap_or(folder));
        }
        self.start_over();
        self.is_unsettled = true;
    }

    pub(crate) fn read_settings(&mut self) {
        let before = self.project.settings.include.clone();
        if let Some(fault) = self.project.read_again() {
            self.warn(fault);
        }
        if self.project.settings.include != before {
            self.change_folders(self.project.settings.include.clone(), &before);
        }
    }

    /// Forgets all that was parsed.
    pub(crate) fn start_over(&mut self) {
        self.loader = Loader::new();
        for folder in self.folders.iter().filter(|folder| folder.read_dir().is_ok()) {
            self.loader.import_folder(folder);
        }
        self.unprovided = self.documents.keys().cloned().collect();
        self.must_look = true;
        self.revision += 1;
    }

    pub(crate) fn open(
        &mut self,
        Identifier { uri, version }: Identifier,
        text: String,
    ) -> PathBuf {
        let path = uri::to_path(&uri);
        let source = Source::new(&path, text);
        self.documents.insert(path.clone(), Document { uri, version, source });
        self.unprovided.insert(path.clone());
        self.must_look = true;
        path
    }

    pub(crate) fn edit(&mut self, id: &Identifier, changes: Vec<Change>) -> Answer<PathBuf> {
        let path = uri::to_path(&id.uri);
        let Some(document) = self.documents.get_mut(&path) else {
            return Err(error(ErrorCode::InvalidParams, format!("`{}` is not open", id.uri)));
        };
        for Change { range, mut text } in changes {
            if let Some(range) = range {
                let (span, old) =
                    (self.client.columns.span(&document.source, range), document.source.text());
                text = [&old[..span.range().start], &text, &old[span.range().end..]].concat();
            }
            document.source = Source::new(&path, text);
        }
        document.version = id.version;
        self.unprovided.insert(path.clone());
        Ok(path)
    }

    pub(crate) fn close(&mut self, id: &Identifier) {
        let path = uri::to_path(&id.uri);
        self.documents.remove(&path);
        self.changed_on_disk(&[path]);
    }

    /// Notes that `paths`, and perhaps other files, are not what they were.
    pub(crate) fn changed_on_disk(&mut self, paths: &[PathBuf]) {
        self.read_settings();
        self.stale.extend_from_slice(paths);
        (self.must_look, self.is_unsettled) = (true, true);
    }

    fn forget_stale(&mut self) {
        if self.stale.is_empty() {
            return;
        }
        for path in &self.stale {
            self.loader.forget(path);
        }
        // By a link, a stale file may be an open document under another name.
        let real = |path: &PathBuf| path.canonicalize().unwrap_or_else(|_| path.clone());
        let forgotten: BTreeSet<_> = take(&mut self.stale).iter().map(real).collect();
        let open = self.documents.keys().filter(|path| forgotten.contains(&real(path)));
        self.unprovided.extend(open.cloned());
        self.revision += 1;
    }

    /// Whether a folder that is searched for imports holds `path`.
    pub(crate) fn is_in_folder(&self, path: &Path) -> bool {
        self.folders.iter().any(|folder| path.starts_with(folder))
    }

    /// Brings the loader up to date.
    fn settle(&mut self) {
        if take(&mut self.must_look) {
            let beside = self.documents.keys().filter_map(|path| path.parent()).collect();
            let changed = self.disk.look(&self.folders, &beside);
            self.is_unsettled |= !changed.is_empty();
            self.stale.extend(changed);
        }
        self.forget_stale();
        for path in take(&mut self.unprovided) {
            if let Some(document) = self.documents.get(&path) {
                self.loader.provide(Source::new(path, document.source.text()));
                self.revision += 1;
            }
        }
    }

    fn load(&mut self, paths: &[PathBuf], warnings: bool) -> Answer<Library> {
        let loaded = self.loader.warnings(warnings).load(paths).or_else(|failure| {
            if !self.folders.contains(&failure.path) {
                return Err(failure);
            }
            // An import folder has gone.
            self.start_over();
            self.settle();
            self.loader.warnings(warnings).load(paths)
        });
        loaded.map_err(|failure| refusal(failure.to_string()))
    }

    /// The files at `paths` and what they import, with warnings.
    pub(crate) fn library_of(&mut self, paths: Vec<PathBuf>) -> Answer<Arc<Library>> {
        self.settle();
        if let Some((revision, loaded, library)) = &self.latest
            && (*revision, loaded) == (self.revision, &paths)
        {
            return Ok(Arc::clone(library));
        }
        let library = Arc::new(self.load(&paths, true)?);
        if paths.len() == 1 {
            self.latest = Some((self.revision, paths, Arc::clone(&library)));
        }
        Ok(library)
    }

    fn all_files(&self) -> Vec<PathBuf> {
        self.documents.keys().chain(self.disk.files()).cloned().collect()
    }

    /// Every open document, every file beside one, and every file below a folder.
    pub(crate) fn whole(&mut self) -> Answer<Arc<Library>> {
        self.settle();
        if let Some((_, library)) = self.whole.as_ref().filter(|kept| kept.0 == self.revision) {
            return Ok(Arc::clone(library));
        }
        let library = Arc::new(self.load(&self.all_files(), false)?);
        self.whole = Some((self.revision, Arc::clone(&library)));
        Ok(library)
    }

    /// The [whole](Self::whole) as it would be with other texts in some files.
    pub(crate) fn whole_with(&mut self, sources: Vec<Source>) -> Answer<Library> {
        let paths: Vec<_> = sources.iter().map(|source| source.path().to_owned()).collect();
        for source in sources {
            self.loader.provide(source);
        }
        let library = self.load(&self.all_files(), false);
        self.stale.extend(paths);
        library
    }

    /// A document with what it imports. It need not be open.
    pub(crate) fn document(&mut self, id: &Identifier) -> Answer<(Arc<Library>, FileId)> {
        let (path, unknown) =
            (uri::to_path(&id.uri), || refusal(format!("`{}` is no file", id.uri)));
        if !self.documents.contains_key(&path) && !path.is_file() {
            return Err(unknown());
        }
        let library = self.library_of(vec![path])?;
        let file = library.files().next().ok_or_else(unknown)?;
        Ok((library, file))
    }

    pub(crate) fn cursor(&mut self, at: &AtPosition) -> Answer<Cursor> {
        let (library, file) = self.document(&at.text_document)?;
        let offset = self.client.columns.offset(&library[file], at.position);
        Ok(Cursor { library, file, offset })
    }

    /// A position in the [whole](Self::whole), as the disk has it now.
    pub(crate) fn cursor_in_whole(&mut self, at: &AtPosition) -> Answer<Cursor> {
        self.must_look = true;
        let (near, library) = (self.cursor(at)?, self.whole()?);
        let file = find_file(&library, near.library[near.file].path());
        Ok(file.map(|file| Cursor { library, file, offset: near.offset }).unwrap_or(near))
    }

    pub(crate) fn uri(&self, path: &Path) -> String {
        self.documents.get(path).map_or_else(|| uri::from_path(path), |open| open.uri.clone())
    }

    /// The protocol's edit of a workspace, given each file's edits.
    pub(crate) fn changes<'a>(&self, files: impl IntoIterator<Item = (&'a Path, Value)>) -> Value {
        let files = files.into_iter();
        if !self.client.versioned_edits {
            let changes = files.map(|(path, edits)| (self.uri(path), edits));
            return json!({ "changes": Value::from_iter(changes) });
        }
        let changes = files.map(|(path, edits)| {
            let version = self.documents.get(path).and_then(|open| open.version);
            json!({ "textDocument": { "uri": self.uri(path), "version": version }, "edits": edits })
        });
        json!({ "documentChanges": Value::from_iter(changes) })
    }

    pub(crate) fn range(&self, library: &Library, place: Place) -> Range {
        self.client.columns.range(&library[place.file], place.span)
    }

    pub(crate) fn location(&self, source: &Source, span: Span) -> Value {
        json!({ "uri": self.uri(source.path()), "range": self.client.columns.range(source, span) })
    }
}

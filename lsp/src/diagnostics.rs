//! Keeping the client's diagnostics current.
//!
//! An edited document is checked at once, with only what it imports. The open documents that import
//! it follow when typing pauses. As with `expressc check`, a file that is imported but not open
//! shows its errors and no warnings.

use std::collections::BTreeSet;
use std::mem::take;
use std::path::{Path, PathBuf};
use std::time::Duration;

use express_host::codes::schema as code;
use express_parser::model::SchemaId;
use express_parser::{Diagnostic, Library, Severity};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use crate::protocol::Answer;
use crate::workspace::Workspace;

/// How long the client must be quiet before documents that it did not edit are checked.
const PAUSE: Duration = Duration::from_millis(150);

/// A file as it was last checked.
#[derive(Default)]
struct File {
    schemas: Vec<String>,
    imports: Vec<usize>,
    /// What the client shows for it, and under which URI.
    shown: Vec<Value>,
    uri: String,
}

#[derive(Default)]
pub(crate) struct Diagnostics {
    files: Vec<File>,
    /// Positions in `files`, by each path that leads to the file.
    numbers: FxHashMap<PathBuf, usize>,
    edited: BTreeSet<PathBuf>,
    /// The documents that a change elsewhere may have affected.
    doubted: BTreeSet<PathBuf>,
}

impl Diagnostics {
    pub(crate) fn edited(&mut self, path: PathBuf) {
        self.edited.insert(path);
    }

    pub(crate) fn doubt_all(&mut self, workspace: &Workspace) {
        self.doubted.extend(workspace.documents.keys().cloned());
    }

    /// How long to wait for a message before the next [`check`](Self::check); `None` if none is due.
    pub(crate) fn patience(&self) -> Option<Duration> {
        match self.edited.is_empty() {
            true => (!self.doubted.is_empty()).then_some(PAUSE),
            false => Some(Duration::ZERO),
        }
    }

    /// Checks the edited documents, or if there are none, the doubted ones.
    pub(crate) fn check(&mut self, workspace: &mut Workspace) -> Answer<()> {
        let is_edit = !self.edited.is_empty();
        let mut due = take(if is_edit { &mut self.edited } else { &mut self.doubted });
        due.retain(|path| workspace.documents.contains_key(path));
        let numbers: Vec<_> = due.iter().map(|path| self.number(path)).collect();
        let declared = |this: &Self| -> Vec<_> {
            numbers.iter().map(|&number| this.files[number].schemas.clone()).collect()
        };
        let before = declared(self);
        // Files that are loaded together can import each other, which only those in a folder may.
        let (together, apart): (Vec<_>, Vec<_>) =
            due.iter().cloned().partition(|path| workspace.is_in_folder(path));
        let batches = apart.into_iter().map(|path| vec![path]).chain([together]);
        for batch in batches.filter(|batch| !batch.is_empty()) {
            let library = workspace.library_of(batch)?;
            self.publish(workspace, &library, is_edit);
        }
        if take(&mut workspace.is_unsettled) || is_edit && declared(self) != before {
            self.doubt_all(workspace);
        } else if is_edit {
            self.doubt_importers(workspace, numbers);
        }
        self.doubted.retain(|path| !due.contains(path));
        self.sweep(workspace);
        Ok(())
    }

    fn number(&mut self, path: &Path) -> usize {
        if let Some(&known) = self.numbers.get(path) {
            return known;
        }
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let number = *self.numbers.entry(real).or_insert_with(|| {
            self.files.push(File::default());
            self.files.len() - 1
        });
        self.numbers.insert(path.to_owned(), number);
        number
    }

    /// Notes who imports whom, and sends what has changed. An edit always gets an answer.
    fn publish(&mut self, workspace: &mut Workspace, library: &Library, is_edit: bool) {
        let numbers: Vec<_> = library.files().map(|id| self.number(library[id].path())).collect();
        for &number in &numbers {
            self.files[number].schemas.clear();
            self.files[number].imports.clear();
        }
        let number_of = |schema: SchemaId| numbers[library[schema].name.place().file.index()];
        for schema in library.schemas() {
            let file = &mut self.files[number_of(schema)];
            file.schemas.push(library[schema].name.to_ascii_lowercase());
            let imported = library[schema].interfaces.iter().filter_map(|each| each.schema);
            file.imports.extend(imported.map(number_of));
        }
        let found = workspace.project.shown(library);
        for (id, number) in library.files().zip(numbers) {
            let (path, is_requested) = (library[id].path(), library.is_requested(id));
            let open = workspace.documents.get(path).map(|document| document.version);
            if open.is_some() && !is_requested {
                continue;
            }
            let found = found.get(path).into_iter().flatten();
            let shown: Vec<_> = found.map(|each| to_protocol(workspace, each)).collect();
            let file = &mut self.files[number];
            if shown != file.shown || is_edit && is_requested {
                let uri = workspace.uri(path);
                if uri != file.uri {
                    file.clear(workspace);
                }
                (file.shown, file.uri) = (shown, uri);
                file.send(workspace, open.flatten());
            }
        }
    }

    fn doubt_importers(&mut self, workspace: &Workspace, edited: Vec<usize>) {
        let mut importers = vec![Vec::new(); self.files.len()];
        for (number, file) in self.files.iter().enumerate() {
            for &imported in &file.imports {
                importers[imported].push(number);
            }
        }
        let reached = reached(edited, |number| &importers[number]);
        let is_reached =
            |path: &&PathBuf| self.numbers.get(*path).is_some_and(|n| reached.contains(n));
        self.doubted.extend(workspace.documents.keys().filter(is_reached).cloned());
    }

    /// Clears the diagnostics of files that are neither open nor imported by one that is.
    pub(crate) fn sweep(&mut self, workspace: &mut Workspace) {
        let open = workspace.documents.keys().filter_map(|path| self.numbers.get(path).copied());
        let wanted = reached(open.collect(), |number| &self.files[number].imports);
        let unwanted = self.files.iter_mut().enumerate().filter(|each| !wanted.contains(&each.0));
        for (_, file) in unwanted {
            file.clear(workspace);
        }
    }
}

impl File {
    fn send(&self, workspace: &mut Workspace, version: Option<i64>) {
        let mut params = json!({ "uri": self.uri, "diagnostics": self.shown });
        if let Some(version) = version {
            params["version"] = version.into();
        }
        workspace.notify("textDocument/publishDiagnostics", params);
    }

    fn clear(&mut self, workspace: &mut Workspace) {
        if !take(&mut self.shown).is_empty() {
            self.send(workspace, None);
        }
    }
}

fn reached<'a>(mut pending: Vec<usize>, next: impl Fn(usize) -> &'a [usize]) -> FxHashSet<usize> {
    let mut seen = FxHashSet::default();
    while let Some(number) = pending.pop() {
        if seen.insert(number) {
            pending.extend(next(number));
        }
    }
    seen
}

pub(crate) fn to_protocol(workspace: &Workspace, diagnostic: &Diagnostic) -> Value {
    let Diagnostic { primary, related, notes, help, .. } = diagnostic;
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(Some(primary.text.clone()).filter(|label| !label.is_empty()));
    lines.extend(notes.iter().map(|note| format!("note: {note}")));
    lines.extend(help.iter().map(|help| format!("help: {help}")));
    let related = related.iter().map(|label| {
        json!({ "location": workspace.location(&label.source, label.span), "message": label.text })
    });
    let mut shown = json!({
        "range": workspace.client.columns.range(&primary.source, primary.span),
        "severity": match diagnostic.severity {
            Severity::Error => 1,
            Severity::Warning => 2,
            Severity::Note => 3,
        },
        "code": diagnostic.code,
        "source": "expressc",
        "message": lines.join("\n"),
    });
    if workspace.client.related_information {
        shown["relatedInformation"] = related.collect();
    }
    if workspace.client.fades_unnecessary && diagnostic.code == code::UNUSED_IMPORT {
        shown["tags"] = json!([crate::protocol::UNNECESSARY]);
    }
    shown
}

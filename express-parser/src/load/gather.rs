//! Following interfaces from file to file until every import is found or reported.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use express_host::order;
use rustc_hash::{FxHashMap, FxHashSet};

use super::files::Files;
use super::folders::openable;
use super::search::Search;
use crate::diagnostic::{Diagnostic, code};
use crate::model::SchemaId;
use crate::resolve::Inputs;
use crate::syntax::ParsedFile;
use crate::syntax::ast::Ident;
use crate::syntax::symbols::Symbol;

pub(super) struct Gatherer<'a> {
    pub(super) files: &'a mut Files,
    pub(super) search: &'a mut Search,
    pub(super) import_folders: &'a [PathBuf],
    pub(super) threads: usize,
    pub(super) inputs: Inputs,
    /// The schemas of each file that is in `inputs`, by the address of its parse.
    pub(super) added: FxHashMap<*const ParsedFile, FxHashMap<Symbol, SchemaId>>,
    pub(super) schema_count: usize,
    /// The files that were named one by one, and not by a folder.
    pub(super) named: &'a [PathBuf],
    /// The folders of the importers whose search went further than the files named for the import.
    pub(super) searched: FxHashSet<PathBuf>,
}

pub(super) fn folder_of(file: &ParsedFile) -> &Path {
    file.source.path().parent().unwrap_or(Path::new(""))
}

impl Gatherer<'_> {
    pub(super) fn gather(mut self, requested: &[PathBuf]) -> Inputs {
        self.files.prefetch(requested, self.threads);
        for path in requested {
            self.add(path);
        }
        self.inputs.requested_files = self.inputs.files.len();
        let mut done = 0;
        while done < self.inputs.files.len() {
            let wave = self.inputs.files[done..].to_vec();
            done = self.inputs.files.len();
            self.prefetch(&wave);
            for file in &wave {
                for schema in &file.schemas {
                    let targets = schema
                        .interfaces
                        .iter()
                        .map(|interface| self.import(file, interface.schema))
                        .collect();
                    self.inputs.imports.push(targets);
                }
            }
        }
        if !self.searched.is_empty() {
            self.searched.extend(self.import_folders.iter().cloned());
        }
        self.inputs.searched_folders.extend(self.searched);
        order::sort(&mut self.inputs.searched_folders);
        self.inputs
    }

    fn prefetch(&mut self, wave: &[Arc<ParsedFile>]) {
        let imports = |file: &&Arc<ParsedFile>| {
            file.schemas.iter().any(|schema| !schema.interfaces.is_empty())
        };
        self.search
            .list(wave.iter().filter(imports).map(|file| folder_of(file)).collect(), self.threads);
        let mut likely = Vec::new();
        for file in wave {
            for interface in file.schemas.iter().flat_map(|schema| &schema.interfaces) {
                if !self.added[&Arc::as_ptr(file)].contains_key(&interface.schema.symbol) {
                    let name = file.source.slice(interface.schema.span).to_ascii_lowercase();
                    likely.extend(self.search.likely(&name, folder_of(file)));
                }
            }
        }
        self.files.prefetch(&likely, self.threads);
    }

    /// Adds a file unless it is there, and gives its schemas.
    fn add(&mut self, path: &Path) -> &FxHashMap<Symbol, SchemaId> {
        let parsed = self.files.get(path);
        self.added.entry(Arc::as_ptr(&parsed)).or_insert_with(|| {
            let numbered = parsed.schemas.iter().enumerate().rev();
            let schemas = numbered
                .map(|(nth, schema)| (schema.name.symbol, SchemaId::new(self.schema_count + nth)))
                .collect();
            self.schema_count += parsed.schemas.len();
            self.inputs.files.push(parsed);
            schemas
        })
    }

    fn import(&mut self, file: &Arc<ParsedFile>, schema: Ident) -> Option<SchemaId> {
        if let Some(&in_same_file) = self.added[&Arc::as_ptr(file)].get(&schema.symbol) {
            return Some(in_same_file);
        }
        if let Some(named) = self.named_file_with(schema.symbol, file) {
            return Some(named);
        }
        let written = file.source.slice(schema.span);
        let name = written.to_ascii_lowercase();
        let folder = folder_of(file);
        let found = self.search.find(self.files, &name, folder, self.threads);
        if !self.search.is_settled(&name, folder, &found) {
            self.searched.insert(openable(folder).to_owned());
        }
        let diagnostic = match &found[..] {
            [only] => return self.add(only).get(&schema.symbol).copied(),
            [] => self.missing(file, schema),
            tie => {
                let message = format!("{} files declare the schema `{written}`", tie.len());
                let mut error =
                    Diagnostic::error(code::AMBIGUOUS_SCHEMA, &file.source, schema.span, message);
                for other in tie.iter().take(5).map(|path| self.files.get(path)) {
                    for twin in other
                        .schemas
                        .iter()
                        .filter(|twin| twin.name.symbol == schema.symbol)
                        .take(1)
                    {
                        error = error.with_related(&other.source, twin.name.span, "declared here");
                    }
                }
                let paths: Vec<_> =
                    tie.iter().take(5).map(|path| format!("`{}`", path.display())).collect();
                error.message = format!("{}: {}", error.message, paths.join(" and "));
                error.with_help(format!("search fewer folders, or put the one you mean in a file `{name}.exp` beside this one"))
            }
        };
        self.inputs.diagnostics.push(diagnostic);
        None
    }

    /// The schema of that name in the one file that was named and has it. So a library that imports
    /// back what imports it gets the copy that is being worked on, and not its own.
    fn named_file_with(&mut self, schema: Symbol, importer: &Arc<ParsedFile>) -> Option<SchemaId> {
        if self.named.is_empty()
            || self.inputs.files[..self.inputs.requested_files]
                .iter()
                .any(|it| Arc::ptr_eq(it, importer))
        {
            return None;
        }
        let mut found = None;
        for path in self.named {
            match (self.add(path).get(&schema), found) {
                (Some(&id), None) => found = Some(id),
                (Some(&id), Some(other)) if id != other => return None,
                _ => {}
            }
        }
        found
    }

    fn missing(&mut self, file: &ParsedFile, schema: Ident) -> Diagnostic {
        let (written, folder) = (file.source.slice(schema.span), folder_of(file));
        let mut searched = format!("searched `{}`", openable(folder).display());
        for other in self.import_folders {
            searched += &format!(", and everything below `{}`", other.display());
        }
        let mut error = Diagnostic::error(
            code::MISSING_SCHEMA,
            &file.source,
            schema.span,
            format!("cannot find the schema `{written}`"),
        )
        .with_label("no file declares it")
        .with_note(searched);
        for path in self.search.likely(&written.to_ascii_lowercase(), folder) {
            let why = self.files.get(&path).diagnostics.first().map(|first| first.message.clone());
            let why = why.unwrap_or_else(|| "it declares another schema".to_owned());
            error = error.with_note(format!("`{}` is named for it, but: {why}", path.display()));
        }
        let mut known = self.search.known_names(self.files, folder, self.threads);
        known
            .extend(file.schemas.iter().map(|other| file.source.slice(other.name.span).to_owned()));
        error
            .with_help(
                "add the folder that holds it to the import folders (`-I DIR` on the command line)",
            )
            .with_suggestion(written, known.iter().map(String::as_str))
    }
}

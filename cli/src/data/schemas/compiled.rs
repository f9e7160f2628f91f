//! A schema, compiled for use on data.

use std::cell::{Cell, OnceCell};
use std::path::{Path, PathBuf};

use express_eval::causes::Causes;
use express_parser::identifier::Identifier;
use express_parser::{Diagnostic, Library, Source};
use express_project::FileName;
use express_runtime::{Dictionary, Model};

use crate::catalogue::{self, Entry};
use crate::report::{Data, Reporter, Statements};
use crate::schema_args::{SchemaArgs, files_of};
use crate::status::Failure;

pub struct Compiled {
    pub file: PathBuf,
    imports: SchemaArgs,
    /// It lives as long as the process: freeing a large library would take a good part of a short run.
    library: &'static Library,
    /// `None` if it has errors.
    pub usable: Option<(Dictionary, Statements)>,
    pub(super) identifier: Option<Identifier>,
    entry: OnceCell<Option<&'static Entry>>,
    /// Until they are shown.
    faults: Cell<Vec<Diagnostic>>,
}

impl Compiled {
    pub fn new(file: &Path, imports: &SchemaArgs) -> Result<Self, Failure> {
        let library: &'static Library = Box::leak(Box::new(imports.load_beside_input(file)?));
        let (root, faults) = imports.root_and_faults(library)?;
        let (mut usable, mut identifier) = (None, None);
        if let Some(root) = root {
            identifier = Identifier::of_schema(library, root.schema());
            let (causes, dictionary) = Causes::with_dictionary(root)?;
            usable = Some((dictionary, Statements::new(causes)));
        }
        Ok(Self {
            file: file.to_owned(),
            imports: imports.clone(),
            library,
            usable,
            identifier,
            entry: OnceCell::new(),
            faults: Cell::new(faults),
        })
    }

    /// The catalogue's entry that it is a copy of.
    pub fn entry(&self) -> Option<&'static Entry> {
        let (dictionary, _) = self.usable.as_ref()?;
        *self.entry.get_or_init(|| catalogue::recognise(dictionary.name(), &self.file))
    }

    /// The library once more, for one who needs to own it.
    pub fn reloaded(&self) -> Result<Library, Failure> {
        let (mut loader, files) = (self.imports.loader()?, self.files());
        // Standard input cannot be read again, and a file may have changed.
        for source in self.library.files().map(|file| &self.library[file]) {
            loader.provide(Source::new(source.path(), source.text()));
        }
        Ok(loader.warnings(false).load(files.first())?)
    }

    pub fn files(&self) -> Vec<&'static Path> {
        files_of(self.library)
    }

    /// A model of this schema, as the findings on it are reported.
    pub fn data<'a>(&'a self, file: FileName, model: &'a Model) -> Data<'a> {
        let data = Data::new(file, model, self.usable.as_ref().map(|(_, statements)| statements));
        // To recognise a schema may take a look at all its text.
        let has_errata = catalogue::errata::are_known_in(model.dictionary().name());
        data.of_published(if has_errata { self.entry() } else { None })
    }

    /// Shows its faults, the first time that it is used.
    pub fn show_faults(&self, reporter: &mut Reporter, in_full: bool) -> Result<(), Failure> {
        match self.usable {
            Some(_) => reporter.schema_faults(&self.file, self.faults.take(), in_full),
            None => reporter.unusable_schema(self.faults.take()),
        }
    }
}

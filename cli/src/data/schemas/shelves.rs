//! Lists the schemas that a data file may get: those in the user's folders, and those in the cache.

use std::env;
use std::path::{Path, PathBuf};

use express_parser::Source;

use super::likeness;
use crate::cache::Cache;
use crate::catalogue::{self, Entry, LIBRARY, Request};
use crate::schema_args::SchemaArgs;
use crate::settings;
use crate::status::Failure;

/// Names folders of schemas, as PATH names those of programs.
const VARIABLE: &str = "EXPRESSC_SCHEMAS";

/// The most schemas of other names that are tried on a file, and that a message lists.
pub(super) const NEAREST: usize = 6;

/// A file of this size is a long form, whose name stands within so many bytes of its start.
const LARGE_BYTES: u64 = 128 << 10;
const START_BYTES: u64 = 8 << 10;

/// Where a schema was found. An earlier place is preferred.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// `--schema`, or else the settings.
    Project,
    Variable,
    Cache,
}

#[derive(Clone)]
pub(super) struct Declared {
    /// In lower case.
    pub(super) name: String,
    pub(super) file: PathBuf,
    /// The folder or the file that it was found by.
    pub(super) home: PathBuf,
    pub(super) rank: Rank,
}

impl Declared {
    /// The catalogue's entry that it is a copy of.
    pub(super) fn entry(&self) -> Option<&'static Entry> {
        catalogue::recognise(&self.name, &self.file)
    }
}

#[derive(Default)]
pub(super) struct Shelves {
    homes: Vec<PathBuf>,
    /// In the order of their ranks.
    pub(super) declared: Vec<Declared>,
    /// Where the cache has ISO's library, if it has been fetched.
    library: Option<PathBuf>,
}

impl Shelves {
    /// `folder` is that of `--schema`.
    pub(super) fn new(folder: Option<&Path>, imports: &SchemaArgs) -> Result<Shelves, Failure> {
        let mut shelves = Shelves::default();
        if let Some(folder) = folder {
            shelves.add(folder, Rank::Project, imports)?;
        } else {
            for home in &settings::current().schemas {
                shelves.add(home, Rank::Project, imports)?;
            }
            let listed = env::var_os(VARIABLE).unwrap_or_default();
            for home in env::split_paths(&listed).filter(|path| !path.as_os_str().is_empty()) {
                shelves.add(&home, Rank::Variable, imports)?;
            }
        }
        if let Ok(cache) = Cache::find() {
            shelves.add_cache(&cache);
        }
        Ok(shelves)
    }

    fn add(&mut self, home: &Path, rank: Rank, imports: &SchemaArgs) -> Result<(), Failure> {
        let mut loader = imports.loader()?;
        loader.decoding(imports.text.of_others());
        for start in loader.expand([home])?.iter().filter_map(|file| published_start(file)) {
            loader.provide(start);
        }
        for (name, file) in loader.schemas_below(home)? {
            self.declared.push(Declared { name, file, home: home.to_owned(), rank });
        }
        self.homes.push(home.to_owned());
        Ok(())
    }

    /// The catalogue says what each file declares, so none is read.
    fn add_cache(&mut self, cache: &Cache) {
        for entry in catalogue::SCHEMAS {
            let file = cache.path(entry);
            if file.is_file() {
                let name = entry.schema.to_ascii_lowercase();
                self.declared.push(Declared { name, home: file.clone(), file, rank: Rank::Cache });
            }
        }
        self.library = Some(cache.path(&LIBRARY)).filter(|folder| folder.is_dir());
    }

    /// The schemas that fit the first of the names that any does, in the order of their ranks.
    pub(super) fn matching(&self, names: &[String], fits: fn(&str, &str) -> bool) -> Vec<Declared> {
        for name in names.iter().map(|name| name.to_ascii_lowercase()) {
            let found = self.declared.iter().filter(|declared| fits(&declared.name, &name));
            let found: Vec<_> = found.cloned().collect();
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }

    /// The same for the schemas of exactly that name, which may be a module of the fetched library.
    pub(super) fn named(&self, names: &[String]) -> Vec<Declared> {
        let found = self.matching(names, |name, wanted| name == wanted);
        if !found.is_empty() {
            return found;
        }
        let in_library = |name: &String| {
            let home = self.library.clone()?;
            let file = home.join(catalogue::place_in_library(name)?);
            let name = name.to_ascii_lowercase();
            file.is_file().then_some(Declared { name, file, home, rank: Rank::Cache })
        };
        names.iter().find_map(in_library).into_iter().collect()
    }

    /// The error for the file `data`, whose schema is not there.
    pub(super) fn not_found(&self, request: &Request, data: &str) -> String {
        let Some(wanted) = request.names.first() else {
            return format!(
                "`{data}` names no schema in FILE_SCHEMA: give --schema a file, or add --root"
            );
        };
        let homes: Vec<_> = self.homes.iter().map(|home| home.display().to_string()).collect();
        let mut message = match homes.join("` or `") {
            _ if homes.is_empty() => {
                format!("no schema is given for `{data}`, which needs `{wanted}`")
            }
            homes => {
                format!("no file below `{homes}` declares `{wanted}`, the schema for `{data}`")
            }
        };
        let lower = wanted.to_ascii_lowercase();
        let nearness = |declared: &&Declared| likeness::nearness(&declared.name, &lower);
        let mut near: Vec<_> = self.declared.iter().filter(|it| nearness(it).is_some()).collect();
        near.sort_by_key(|declared| std::cmp::Reverse(nearness(declared)));
        for Declared { name, file, .. } in near.iter().take(NEAREST) {
            let (name, file) = (name.to_ascii_uppercase(), file.display());
            message += &format!("\n  near to it: `{name}`, with --schema {file}");
        }
        if let Some(advice) = request.advice() {
            message += &format!("\n  {advice}");
        }
        format!(
            "{message}\n  a schema of your own is named by --schema, in expressc.toml or in \
             {VARIABLE}; see the manual's page docs/schemas.md"
        )
    }
}

/// The start of a large file that opens a schema of the catalogue. A published long form declares no
/// other, and to read all of a dozen would take as long as to validate a small file.
fn published_start(file: &Path) -> Option<Source> {
    if file.metadata().ok()?.len() < LARGE_BYTES {
        return None;
    }
    let start = catalogue::head(file, START_BYTES);
    let mut words = start.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let is_published =
        |name: &str| catalogue::SCHEMAS.iter().any(|it| it.schema.eq_ignore_ascii_case(name));
    while let Some(word) = words.next() {
        if word == "SCHEMA" && words.next().is_some_and(is_published) {
            let whole_lines = &start[..start.rfind('\n')?];
            return Some(Source::new(file, whole_lines));
        }
    }
    None
}

/// Keeps those of the best rank.
pub(super) fn preferred(mut found: Vec<Declared>) -> Vec<Declared> {
    let best = found.iter().map(|declared| declared.rank).min();
    found.retain(|declared| Some(declared.rank) == best);
    found
}

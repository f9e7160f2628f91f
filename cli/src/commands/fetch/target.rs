//! What a name, or the header of a data file, asks to be fetched.

use std::path::PathBuf;

use express_parser::{Loader, closest};

use crate::cache::Cache;
use crate::catalogue::{self, Entry, LIBRARY, Request};

#[derive(PartialEq)]
pub struct Target {
    pub entry: &'static Entry,
    /// For one schema of the library.
    pub module: Option<Module>,
}

#[derive(PartialEq)]
pub struct Module {
    pub name: String,
    /// Its file within the library.
    pub place: String,
}

impl Target {
    pub fn whole(entry: &'static Entry) -> Target {
        Target { entry, module: None }
    }

    /// By the catalogue's name for it, or by a schema's own.
    pub fn named(name: &str) -> Result<Target, String> {
        let request = Request { names: vec![name.to_owned()], identifier: None };
        let by_schema = || request.wanted().filter(|it| it.is_exact).map(|wanted| wanted.entry);
        if let Some(entry) = catalogue::named(name).or_else(by_schema) {
            return Ok(Target::whole(entry));
        }
        Target::in_library(name).ok_or_else(|| {
            let near = did_you_mean(name, catalogue::all().map(|entry| entry.name));
            format!(
                "the catalogue has no `{name}`{near}\n  `expressc fetch --list` shows it; a module \
                 of ISO's library is named as its schema is, such as `task_element_arm`"
            )
        })
    }

    pub fn in_library(name: &str) -> Option<Target> {
        let module = Module { name: name.to_owned(), place: catalogue::place_in_library(name)? };
        Some(Target { entry: &LIBRARY, module: Some(module) })
    }

    /// Its file in the cache, or the library's folder.
    pub fn path(&self, cache: &Cache) -> PathBuf {
        let stored = cache.path(self.entry);
        self.module.as_ref().map_or(stored.clone(), |module| stored.join(&module.place))
    }

    /// Whether the library has a module is known only once it is there.
    pub fn check(&self, cache: &Cache) -> Result<(), String> {
        let Some(Module { name, .. }) = &self.module else { return Ok(()) };
        if self.path(cache).is_file() {
            return Ok(());
        }
        let schemas = Loader::new().schemas_below(cache.path(self.entry));
        let schemas = schemas.map_err(|error| error.to_string())?;
        let near = did_you_mean(name, schemas.iter().map(|(name, _)| name.as_str()));
        Err(format!("ISO's library has no schema `{name}`{near}"))
    }
}

fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    closest(name, known).map_or(String::new(), |near| format!("; did you mean `{near}`?"))
}

//! `expressc fetch`

mod download;
mod list;
mod obtain;
mod target;
mod unpack;
mod vendor;

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgGroup, Args};
use download::Source;
use express_host::wording::counted;
use target::Target;

use crate::cache::Cache;
use crate::cache::library::Files;
use crate::catalogue::{self, Entry, Request};
use crate::data;
use crate::output::{Output, is_standard};
use crate::report::{Format, say};
use crate::schema_args::EncodingArgs;
use crate::status::{Failure, Outcome, Status};

/// Get a published schema, or a module of ISO's library, into the cache
#[derive(Args)]
#[command(group(ArgGroup::new("what").required(true).multiple(true)), after_help = "\
The commands on data find a fetched schema by themselves. This prints where each one is.
EXPRESSC_CACHE names the cache's folder, and EXPRESSC_MIRROR a server in place of GitHub.

Examples:
  expressc fetch ifc4
  expressc fetch --for part.stp
  expressc fetch task_element_arm -o vendor")]
pub struct Fetch {
    /// A name from --list, or a schema of ISO's library
    #[arg(value_name = "NAME", group = "what")]
    names: Vec<String>,

    /// Get what the headers of these files ask for
    #[arg(long = "for", value_name = "DATA", num_args = 1.., group = "what")]
    data: Vec<PathBuf>,

    /// Show the catalogue, and what the cache holds of it
    #[arg(long, group = "what", conflicts_with_all = ["names", "data", "output"])]
    list: bool,

    /// Also copy each schema into this folder, with all that it imports
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,

    /// Give up when the server has been silent for so long
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,

    /// How to show the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    text: EncodingArgs,
}

impl Fetch {
    pub fn run(self) -> Outcome {
        let cache = Cache::find()?;
        let source = Source::from_environment(Duration::from_secs(self.timeout.into()));
        if self.list {
            Output::STANDARD.write_with(&mut |out| match self.format {
                Format::Json => list::json(out, &cache, &source),
                _ => list::text(out, &cache),
            })?;
            return Ok(Status::Clean);
        }
        if self.output.as_deref().is_some_and(is_standard) {
            return Err("-o takes a folder, which standard output is not".into());
        }
        let targets = self.targets()?;
        let mut present = Vec::new();
        for target in &targets {
            if !present.contains(&target.entry) {
                provide(target.entry, &source, &cache)?;
                present.push(target.entry);
            }
            target.check(&cache)?;
        }
        if let Some(folder) = &self.output {
            copy(&targets, &cache, folder)?;
        }
        for target in &targets {
            self.print_place(target, &cache, &source)?;
        }
        Ok(Status::Clean)
    }

    /// All are worked out first, so that a slip in one name costs no download.
    fn targets(&self) -> Result<Vec<Target>, Failure> {
        let mut asked = Vec::new();
        for name in &self.names {
            asked.push(Target::named(name)?);
        }
        for path in &self.data {
            for (file, header) in data::headers(path, self.text)? {
                asked.extend(for_header(&Request::of(&header), &file.to_string())?);
            }
        }
        let mut targets = Vec::new();
        for target in asked {
            if !targets.contains(&target) {
                targets.push(target);
            }
        }
        Ok(targets)
    }

    fn print_place(&self, target: &Target, cache: &Cache, source: &Source) -> Result<(), Failure> {
        let place = match (&self.output, &target.module) {
            (None, _) => target.path(cache),
            (Some(folder), Some(module)) => folder.join(&module.place),
            (Some(folder), None) if target.entry.is_library() => folder.clone(),
            (Some(folder), None) => folder.join(target.path(cache).file_name().unwrap_or_default()),
        };
        let mut object = list::object(target.entry, cache, source);
        object["path"] = place.to_string_lossy().into();
        Output::STANDARD.write_with(&mut |out| match self.format {
            Format::Json => writeln!(out, "{object}"),
            _ => writeln!(out, "{}", place.display()),
        })
    }
}

fn for_header(request: &Request, file: &str) -> Result<Vec<Target>, Failure> {
    let Some(first) = request.names.first() else {
        return Err(format!("`{file}` names no schema in FILE_SCHEMA").into());
    };
    let Some(wanted) = request.wanted() else {
        let module = request.names.iter().find_map(|name| Target::in_library(name));
        let lacking = || format!("the catalogue has no `{first}`, the schema for `{file}`");
        return Ok(vec![module.ok_or_else(lacking)?]);
    };
    if !wanted.is_exact {
        let (named, nearest) = (wanted.edition.unwrap_or(first), wanted.entry.edition);
        say(&format!(
            "`{file}` is written for {named}; the nearest in the catalogue is {nearest}\n"
        ))?;
    }
    // Only the file's records tell whether it needs the later edition too.
    let entries = [wanted.entry].into_iter().chain(catalogue::extension_of(wanted.entry));
    Ok(entries.map(Target::whole).collect())
}

fn provide(entry: &Entry, source: &Source, cache: &Cache) -> Result<(), Failure> {
    let Entry { name, edition, publisher, .. } = entry;
    if cache.is_intact(entry) {
        return say(&format!("`{name}` is in the cache already\n"));
    }
    obtain::obtain(entry, source, cache)?;
    say(&format!(
        "fetched `{name}`: {edition}\n  publisher: {}\n  terms: {}\n",
        publisher.name, publisher.terms
    ))
}

fn copy(targets: &[Target], cache: &Cache, folder: &Path) -> Result<(), Failure> {
    let mut all = Files(Default::default());
    for target in targets {
        all.0.extend(vendor::files(target, cache)?.0);
    }
    vendor::write(&all, folder)?;
    say(&format!("copied {} to `{}`\n", counted(all.0.len(), "file"), folder.display()))?;
    if let Some(module) = targets.iter().find_map(|target| target.module.as_ref()) {
        let file = folder.join(&module.place);
        say(&format!(
            "  in build.rs: Config::new().import_folder({folder:?}).compile({file:?})\n"
        ))?;
    }
    Ok(())
}

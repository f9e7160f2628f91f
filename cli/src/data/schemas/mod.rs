//! Finds the schema for a data file, and compiles each only once.

mod compiled;
mod fit;
mod likeness;

use std::collections::BTreeMap;
use std::env;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use compiled::Compiled;
use express_parser::identifier::Identifier;
use express_runtime::{Finding, Header};

use super::DataArgs;
use super::input::Input;
use crate::schema_args::SchemaArgs;
use crate::settings;
use crate::status::Failure;

/// Names folders of schemas, as PATH names those of programs.
const VARIABLE: &str = "EXPRESSC_SCHEMAS";

const WHERE_FROM: &str =
    "the manual's page docs/schemas.md says who publishes which schema, and where to put it";

/// The most schemas of other names that are tried on a file, and that a message lists.
const NEAREST: usize = 6;

/// So much of a schema's file says which part of a standard it is.
const HEAD_BYTES: u64 = 2048;

struct Declared {
    /// In lower case.
    name: String,
    file: PathBuf,
    /// The folder or the file that it was found by.
    home: PathBuf,
    /// Whether the settings name that. They come before the user's own.
    is_preferred: bool,
}

pub struct Schemas<'a> {
    args: &'a DataArgs,
    /// The schema, if `--schema` is a file.
    only: Option<Rc<Compiled>>,
    homes: Vec<PathBuf>,
    declared: Vec<Declared>,
    /// By position in `declared`.
    compiled: BTreeMap<usize, Rc<Compiled>>,
}

impl<'a> Schemas<'a> {
    pub fn new(args: &'a DataArgs) -> Result<Self, Failure> {
        let mut schemas = Self {
            args,
            only: None,
            homes: Vec::new(),
            declared: Vec::new(),
            compiled: BTreeMap::new(),
        };
        let own = env::var_os(VARIABLE).unwrap_or_default();
        let own: Vec<_> =
            env::split_paths(&own).filter(|path| !path.as_os_str().is_empty()).collect();
        let preferred = &settings::current().schemas;
        match &args.schema {
            Some(folder) if folder.is_dir() => schemas.add(folder, true)?,
            Some(file) => schemas.only = Some(Rc::new(Compiled::new(file, &args.imports)?)),
            None if preferred.is_empty() && own.is_empty() => {
                return Err(format!(
                    "no schema is given: pass --schema, or name a folder of schemas in expressc.toml or in {VARIABLE}; {WHERE_FROM}"
                )
                .into());
            }
            None => {
                for (homes, is_preferred) in [(preferred, true), (&own, false)] {
                    homes.iter().try_for_each(|home| schemas.add(home, is_preferred))?;
                }
            }
        }
        Ok(schemas)
    }

    fn add(&mut self, home: &Path, is_preferred: bool) -> Result<(), Failure> {
        let mut loader = self.args.imports.loader();
        for (name, file) in
            loader.decoding(self.args.imports.text.of_others()).schemas_below(home)?
        {
            self.declared.push(Declared { name, file, home: home.to_owned(), is_preferred });
        }
        self.homes.push(home.to_owned());
        Ok(())
    }

    /// The files that were compiled, or searched for a schema to pick.
    pub fn files(&self) -> Vec<&Path> {
        let compiled = self.compiled.values().chain(&self.only).flat_map(|each| each.files());
        self.declared
            .iter()
            .map(|each| &*each.file)
            .chain(compiled.map(|file| file as &Path))
            .collect()
    }

    /// The schema for a data file, and a word on the choice if there was one to make.
    pub fn pick(
        &mut self,
        input: Option<&Input>,
    ) -> Result<(Rc<Compiled>, Option<Finding>), Failure> {
        if let Some(only) = &self.only {
            return Ok((Rc::clone(only), None));
        }
        let (header, root) =
            (input.map(Input::header).transpose()?, self.args.imports.root.as_deref());
        let names = root.map_or_else(
            || header.as_ref().map(Header::schema_names).unwrap_or_default(),
            |root| vec![root],
        );
        let wanted: Vec<_> = names.iter().map(|name| name.to_ascii_lowercase()).collect();
        let identifier =
            header.iter().flat_map(Header::schema_identifiers).find_map(Identifier::within);

        let mut found = self.matching(&wanted, |name, wanted| name == wanted);
        if found.is_empty() && root.is_none() {
            found = self.matching(&wanted, likeness::differs_by_suffix);
        }
        let is_named = !found.is_empty();
        if !is_named && root.is_none() {
            found = self.near(&wanted, identifier);
        }
        let candidates =
            found.into_iter().map(|at| self.compile(at)).collect::<Result<Vec<_>, _>>()?;
        let choice = match (
            &candidates[..],
            identifier.and_then(|it| fit::by_identifier(&candidates, it)),
        ) {
            ([only], _) if is_named => return Ok((Rc::clone(only), None)),
            (_, Some(choice)) => Some(choice),
            (_, None) => fit::by_structure(&candidates, input)?,
        };
        match choice {
            Some(choice) if is_named || choice.is_plausible => Ok((choice.schema, choice.reason)),
            // Its errors are what there is to say.
            None if is_named => Ok((Rc::clone(&candidates[0]), None)),
            _ => Err(self
                .not_found(
                    names.first().copied(),
                    &input.map_or("the result".into(), |it| it.name.to_string()),
                )
                .into()),
        }
    }

    /// The positions of the schemas that fit the first of the names that any does.
    fn matching(&self, wanted: &[String], fits: fn(&str, &str) -> bool) -> Vec<usize> {
        for wanted in wanted {
            let mut found: Vec<_> = (0..self.declared.len())
                .filter(|&at| fits(&self.declared[at].name, wanted))
                .collect();
            if let Some(&first) = found.first() {
                found.retain(|&at| {
                    self.declared[at].is_preferred == self.declared[first].is_preferred
                });
                return found;
            }
        }
        Vec::new()
    }

    /// The schemas of another name that may be editions of the wanted one, by name or by part number.
    fn near(&self, wanted: &[String], identifier: Option<Identifier>) -> Vec<usize> {
        let mut found = self.matching(wanted, likeness::may_be_edition);
        if let Some(identifier) = identifier {
            let of_part = (0..self.declared.len())
                .filter(|&at| identifier.is_part_of(&head(&self.declared[at].file)));
            found =
                Some(of_part.collect::<Vec<_>>()).filter(|all| !all.is_empty()).unwrap_or(found);
        }
        let nearness = |at: &usize| {
            wanted.iter().map(|it| likeness::nearness(&self.declared[*at].name, it)).max()
        };
        found.sort_by_key(|at| std::cmp::Reverse(nearness(at)));
        found.truncate(NEAREST);
        found
    }

    fn compile(&mut self, at: usize) -> Result<Rc<Compiled>, Failure> {
        if !self.compiled.contains_key(&at) {
            let Declared { name, file, home, .. } = &self.declared[at];
            let mut imports = SchemaArgs { root: Some(name.clone()), ..self.args.imports.clone() };
            imports.import_folders.extend(Some(home.clone()).filter(|home| home.is_dir()));
            self.compiled.insert(at, Rc::new(Compiled::new(file, &imports)?));
        }
        Ok(Rc::clone(&self.compiled[&at]))
    }

    fn not_found(&self, wanted: Option<&str>, data: &str) -> String {
        let Some(wanted) = wanted else {
            return format!(
                "`{data}` names no schema in FILE_SCHEMA: give --schema a file, or add --root"
            );
        };
        let (homes, lower) =
            (self.homes.iter().map(|home| home.display().to_string()), wanted.to_ascii_lowercase());
        let homes = homes.collect::<Vec<_>>().join("` or `");
        let mut message =
            format!("no file below `{homes}` declares `{wanted}`, the schema for `{data}`");
        let mut near: Vec<_> = self
            .declared
            .iter()
            .filter_map(|it| Some((likeness::nearness(&it.name, &lower)?, it)))
            .collect();
        near.sort_by_key(|&(nearness, _)| std::cmp::Reverse(nearness));
        for (_, Declared { name, file, .. }) in near.iter().take(NEAREST) {
            message += &format!(
                "\n  near to it: `{}`, with --schema {}",
                name.to_ascii_uppercase(),
                file.display()
            );
        }
        format!("{message}\n  {WHERE_FROM}")
    }
}

/// The start of a file, or nothing if it cannot be read.
fn head(file: &Path) -> String {
    let mut bytes = Vec::new();
    let _ = File::open(file).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}

//! Finds the schema for a data file, and compiles each only once.

mod choice;
mod compiled;
mod editions;
mod fit;
mod likeness;
mod shelves;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use choice::Choice;
pub use compiled::Compiled;
use express_runtime::{Finding, Model};
use shelves::{Declared, NEAREST, Shelves, preferred};

use super::DataArgs;
use super::input::Input;
use super::origin::Pass;
use crate::catalogue::{self, Entry, HEAD_BYTES, Request};
use crate::schema_args::SchemaArgs;
use crate::status::Failure;

pub struct Schemas<'a> {
    args: &'a DataArgs,
    /// The schema, if `--schema` is a file.
    only: Option<Rc<Compiled>>,
    shelves: Shelves,
    /// By file and name.
    compiled: BTreeMap<(PathBuf, String), Rc<Compiled>>,
    /// The messages of the notes on editions so far. Each is given once, however many files it fits.
    remarked: HashSet<String>,
}

impl<'a> Schemas<'a> {
    pub fn new(args: &'a DataArgs) -> Result<Self, Failure> {
        let (only, shelves) = match args.schema.as_deref() {
            Some(file) if !file.is_dir() => {
                (Some(Rc::new(Compiled::new(file, &args.imports)?)), Shelves::default())
            }
            folder => (None, Shelves::new(folder, &args.imports)?),
        };
        Ok(Self { args, only, shelves, compiled: BTreeMap::new(), remarked: HashSet::new() })
    }

    /// The files that were compiled, or searched for a schema to pick.
    pub fn files(&self) -> Vec<&Path> {
        let mut files: Vec<&Path> = self.shelves.declared.iter().map(|each| &*each.file).collect();
        for compiled in self.compiled.values().chain(&self.only) {
            files.extend(compiled.files());
        }
        files
    }

    /// The schema for a data file. `is_partial` is as for [`Input::read`].
    pub fn pick(&mut self, input: Option<&Input>, is_partial: bool) -> Result<Choice, Failure> {
        if let Some(only) = &self.only {
            return Ok(Choice::plain(Rc::clone(only)));
        }
        let header = input.map(Input::header).transpose()?;
        let mut request = header.as_ref().map(Request::of).unwrap_or_default();
        let choice = if let Some(root) = &self.args.imports.root {
            request.names = vec![root.clone()];
            self.among_namesakes(&self.shelves.named(&request.names), &request, input)?
        } else {
            self.by_header(&request, input, is_partial)?
        };
        let data = || input.map_or("the result".into(), |input| input.name.to_string());
        Ok(choice.ok_or_else(|| self.shelves.not_found(&request, &data()))?)
    }

    /// What there is to say of the edition that `model` was read under, unless it has been said.
    pub fn remarks(&mut self, schema: &Compiled, model: &Model) -> Vec<Finding> {
        let Some(wanted) = Request::of(model.header()).wanted() else { return Vec::new() };
        let mut remarks = Vec::new();
        if wanted.edition.is_some() {
            remarks.extend(schema.entry().and_then(|used| editions::other_edition(wanted, used)));
        }
        if let Some(later) = catalogue::extension_of(wanted.entry)
            && model.dictionary().name().eq_ignore_ascii_case(wanted.entry.schema)
            && self.copy_of(later).is_none()
        {
            remarks.extend(editions::may_be_extended(model, later));
        }
        remarks.retain(|remark| self.remarked.insert(remark.message.clone()));
        remarks
    }

    /// Tries the kinds of candidates from the surest to the least sure.
    fn by_header(
        &mut self,
        request: &Request,
        input: Option<&Input>,
        is_partial: bool,
    ) -> Result<Option<Choice>, Failure> {
        let wanted = request.wanted();
        let namesakes = self.shelves.named(&request.names);
        let later = wanted.and_then(|wanted| catalogue::extension_of(wanted.entry));
        if let Some((later, copy)) = later.and_then(|later| Some((later, self.copy_of(later)?))) {
            if namesakes.is_empty() || request.declares_extension() {
                let schema = self.compile(&copy)?;
                return Ok(Some(Choice::extension(schema, later, None)));
            }
            if let Some(input) = input
                && let Some(own) = self.among_namesakes(&namesakes, request, Some(input))?
            {
                return self.own_or_later(own, (later, &copy), input, is_partial).map(Some);
            }
        }
        if !namesakes.is_empty() {
            return self.among_namesakes(&namesakes, request, input);
        }
        if let Some(wanted) = wanted.filter(|wanted| wanted.is_exact)
            && let Some(copy) = self.copy_of(wanted.entry)
        {
            return Ok(Some(Choice::alias(self.compile(&copy)?, wanted.entry)));
        }
        let with_suffix = self.shelves.matching(&request.names, likeness::differs_by_suffix);
        if !with_suffix.is_empty() {
            return self.among_namesakes(&with_suffix, request, input);
        }
        let candidates = self.compile_all(&self.near(request))?;
        let choice = match request.identifier.and_then(|it| fit::by_identifier(&candidates, it)) {
            Some(choice) => Some(choice),
            None => fit::by_structure(&candidates, input)?,
        };
        match choice.filter(|choice| choice.is_plausible) {
            Some(choice) => Ok(Some(choice)),
            None => self.other_release(request, input),
        }
    }

    /// Chooses among schemas that all have the wanted name, or that with a suffix.
    fn among_namesakes(
        &mut self,
        namesakes: &[Declared],
        request: &Request,
        input: Option<&Input>,
    ) -> Result<Option<Choice>, Failure> {
        if namesakes.len() > 1
            && let Some(wanted) = request.wanted()
            && let Some(edition) = wanted.edition
            && let Some(copy) = editions::by_header(namesakes, wanted.entry)
        {
            return Ok(Some(Choice::by_edition(self.compile(copy)?, edition)));
        }
        let candidates = self.compile_all(&preferred(namesakes.to_vec()))?;
        let Some(first) = candidates.first() else { return Ok(None) };
        let choice = match request.identifier.and_then(|it| fit::by_identifier(&candidates, it)) {
            _ if candidates.len() == 1 => None,
            Some(choice) => Some(choice),
            None => fit::by_structure(&candidates, input)?,
        };
        // If none can be used, the errors of the first are what there is to say.
        Ok(Some(choice.unwrap_or_else(|| Choice::plain(Rc::clone(first)))))
    }

    /// Reads the file under its `own` schema, and keeps to that unless a later edition has entities
    /// that the file uses and its own lacks.
    fn own_or_later(
        &mut self,
        own: Choice,
        (later, copy): (&Entry, &Declared),
        input: &Input,
        is_partial: bool,
    ) -> Result<Choice, Failure> {
        let Some((dictionary, _)) = &own.schema.usable else { return Ok(own) };
        let model = input.read(dictionary, Pass::Early, is_partial)?;
        if model.unknown_keywords().next().is_some() {
            let schema = self.compile(copy)?;
            if let Some((extended, _)) = &schema.usable
                && let Some(keyword) =
                    model.unknown_keywords().find(|it| extended.entity(it).is_some())
            {
                return Ok(Choice::extension(Rc::clone(&schema), later, Some(keyword)));
            }
        }
        Ok(Choice { model: Some(model), ..own })
    }

    /// The release of the same standard that the file fits best.
    fn other_release(
        &mut self,
        request: &Request,
        input: Option<&Input>,
    ) -> Result<Option<Choice>, Failure> {
        let mut releases = self.shelves.matching(&request.names, catalogue::is_of_family);
        let Some(wanted) = request.names.first() else { return Ok(None) };
        releases.sort_by_key(|release| catalogue::nearest_first(&release.name, wanted));
        releases.dedup_by(|later, first| later.name == first.name);
        releases.truncate(NEAREST);
        let choice = fit::by_release(&self.compile_all(&releases)?, input)?;
        Ok(choice.filter(|choice| choice.is_plausible))
    }

    /// The schemas of another name that may be editions of the wanted one, by name or by part number.
    fn near(&self, request: &Request) -> Vec<Declared> {
        let is_of_part = |declared: &&Declared| {
            request
                .identifier
                .is_some_and(|it| it.is_part_of(&catalogue::head(&declared.file, HEAD_BYTES)))
        };
        let mut found: Vec<_> = self.shelves.declared.iter().filter(is_of_part).cloned().collect();
        if found.is_empty() {
            found = self.shelves.matching(&request.names, likeness::may_be_edition);
        }
        let nearness = |declared: &Declared| {
            let names = request.names.iter().map(|name| name.to_ascii_lowercase());
            names.map(|name| likeness::nearness(&declared.name, &name)).max()
        };
        let mut found = preferred(found);
        found.sort_by_key(|declared| std::cmp::Reverse(nearness(declared)));
        found.truncate(NEAREST);
        found
    }

    /// The first schema that has the name of an entry's.
    fn copy_of(&self, entry: &Entry) -> Option<Declared> {
        self.shelves.named(&[entry.schema.to_owned()]).into_iter().next()
    }

    fn compile_all(&mut self, all: &[Declared]) -> Result<Vec<Rc<Compiled>>, Failure> {
        all.iter().map(|declared| self.compile(declared)).collect()
    }

    fn compile(&mut self, declared: &Declared) -> Result<Rc<Compiled>, Failure> {
        let Declared { name, file, home, .. } = declared;
        let key = (file.clone(), name.clone());
        if let Some(known) = self.compiled.get(&key) {
            return Ok(Rc::clone(known));
        }
        let mut imports = SchemaArgs { root: Some(name.clone()), ..self.args.imports.clone() };
        if home.is_dir() {
            imports.import_folders.push(home.clone());
        }
        let compiled = Rc::new(Compiled::new(file, &imports)?);
        self.compiled.insert(key, Rc::clone(&compiled));
        Ok(compiled)
    }
}

//! `expressc mapping`

mod layout;
mod tally;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::output::is_standard;
use clap::{Args, Subcommand};
use express_host::threads;
use express_host::wording::counted;
use express_parser::Library;
use layout::Module;
use tally::{Checked, Tally};

use crate::report::{BaselineArgs, Format, LevelArgs, Reporter};
use crate::schema_args::{self, EncodingArgs, SchemaArgs, UNUSABLE};
use crate::status::{Failure, Outcome};

/// Work with the mapping from a module's ARM to its MIM
#[derive(Args)]
pub struct Mapping {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    Check(Check),
}

/// Check a mapping specification against its ARM and its MIM
#[derive(Args)]
#[command(
    mut_arg("format", Format::with_sarif),
    mut_arg("allow", LevelArgs::beside_schema),
    after_help = "\
Examples:
  expressc mapping check 5_mapping.htm --arm activity/arm.exp --mim activity/mim.exp -I smrl
  expressc mapping check stepmod/data"
)]
struct Check {
    /// Clause 5.1 as HTML or text, a module.xml, a mapping.yaml, `-` for standard input, or a folder of modules
    #[arg(value_name = "PATH")]
    file: PathBuf,

    /// The module's ARM schema [default: arm.exp beside the mapping]
    #[arg(long, value_name = "FILE")]
    arm: Option<PathBuf>,

    /// The module's MIM schema [default: mim.exp beside the mapping]
    #[arg(long, value_name = "FILE")]
    mim: Option<PathBuf>,

    /// Search this folder, and all below it, for imported schemas
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    import_folders: Vec<PathBuf>,

    /// Last of all, search the copy of ISO's library that `expressc fetch` has got
    #[arg(long)]
    include_cache: bool,

    /// The root schema, where a file holds several; give it twice to choose in both files
    #[arg(long, value_name = "NAME")]
    root: Vec<String>,

    #[command(flatten)]
    text: EncodingArgs,

    #[command(flatten)]
    levels: LevelArgs,

    /// How to show the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    baseline: BaselineArgs,
}

impl Mapping {
    pub fn run(self) -> Outcome {
        match self.action {
            Action::Check(check) => check.run(),
        }
    }
}

impl Check {
    fn run(self) -> Outcome {
        let known = self.baseline.open("mapping check")?;
        let reporter = Reporter::new(self.format).with_levels(&self.levels).with_baseline(known);
        if self.file.is_dir() { self.folder(reporter) } else { self.one(reporter) }
    }

    fn one(&self, mut reporter: Reporter) -> Outcome {
        let source = schema_args::read_source(&self.file, self.text.of_input())?;
        reporter.cover(&source.path().into());
        let mapping = express_mapping::Mapping::parse(source);
        let beside = Module::of(&self.file);
        let schema = |given: &Option<PathBuf>, found: PathBuf, flag| match given {
            Some(file) => Ok(file.clone()),
            None if found.is_file() && !is_standard(&self.file) => Ok(found),
            None => Err(format!(
                "there is no `{}` beside the mapping: name the schema with {flag}",
                found.display()
            )),
        };
        let (arm, arm_root) =
            self.load(&schema(&self.arm, beside.arm, "--arm")?, self.root.iter())?;
        let (mim, mim_root) =
            self.load(&schema(&self.mim, beside.mim, "--mim")?, self.root.iter().rev())?;
        if let Some(name) = self.root.iter().find(|name| {
            ![&arm_root.root, &mim_root.root].iter().any(|it| it.as_ref() == Some(name))
        }) {
            return Err(format!("`--root {name}` chooses neither the ARM nor the MIM").into());
        }
        let mut roots = Vec::new();
        for (library, args) in [(&arm, arm_root), (&mim, mim_root)] {
            match library.choose_root(args.root.as_deref()) {
                Ok(root) => roots.push(root),
                Err(_) => {
                    reporter.unusable_schema(args.root_and_faults(library)?.1)?;
                    return reporter.conclude(UNUSABLE);
                }
            }
        }
        let mut tally = Tally::default();
        tally.report(Checked::new(&mapping, &roots[0], &roots[1]), &mut reporter)?;
        reporter.conclude(&if tally.modules == 0 {
            UNUSABLE.into()
        } else {
            format!("checked {tally}")
        })
    }

    /// Every module below a folder, with one library for all.
    fn folder(&self, mut reporter: Reporter) -> Outcome {
        if self.arm.is_some() || self.mim.is_some() || !self.root.is_empty() {
            return Err("--arm, --mim and --root are for one mapping, and not for a folder".into());
        }
        let modules = layout::modules_below(&self.file)?;
        let Some(first) = modules.first() else {
            let names = layout::MAPPINGS.join("`, `");
            return Err(format!(
                "no folder below `{}` has an `arm.exp` and one of `{names}`",
                self.file.display()
            )
            .into());
        };
        let mut loader = self.schema_args().loader()?;
        loader.warnings(false).decoding(self.text.of_others()).import_folder(&self.file);
        let whole = layout::library_of(&first.arm)
            .filter(|it| it.canonicalize().ok() != self.file.canonicalize().ok());
        if let Some(folder) = whole {
            loader.fallback_folder(folder);
        }
        let library = loader
            .load(modules.iter().flat_map(|it| [&it.arm, &it.mim]).filter(|it| it.is_file()))?;
        // The last schema of a file imports those before it.
        let schemas: HashMap<_, _> = library
            .schemas()
            .map(|id| (library[library[id].name.place().file].path(), id))
            .collect();
        let check = |(): &mut (), module: &Module| -> Result<Checked, String> {
            let root = |file: &Path| match schemas.get(file) {
                Some(&id) => Ok(library.root(id)),
                None => Err(format!(
                    "`{}` is missing, or has no schema that can be read",
                    file.display()
                )),
            };
            let source = schema_args::read_source(&module.mapping, self.text.of_others())
                .map_err(|it| it.to_string())?;
            Ok(Checked::new(
                &express_mapping::Mapping::parse(source),
                &root(&module.arm)?,
                &root(&module.mim)?,
            ))
        };
        let (mut tally, mut failures) = (Tally::default(), 0);
        for (module, checked) in
            modules.iter().zip(threads::map(threads::count(), modules.iter(), || (), check))
        {
            reporter.cover(&module.mapping.as_path().into());
            match checked {
                Ok(checked) => tally.report(checked, &mut reporter)?,
                Err(failure) => {
                    failures += 1;
                    reporter.failed(&failure.into())?;
                }
            }
        }
        let status = reporter.conclude(&format!(
            "checked {} of {}, which have {tally}",
            tally.modules,
            counted(modules.len(), "module")
        ))?;
        // The process is about to end, so freeing a large library would only cost time.
        std::mem::forget(loader);
        match failures {
            0 => Ok(status),
            some => Err(format!("{} could not be checked", counted(some, "module")).into()),
        }
    }

    fn schema_args(&self) -> SchemaArgs {
        SchemaArgs {
            import_folders: self.import_folders.clone(),
            include_cache: self.include_cache,
            root: None,
            text: self.text,
        }
    }

    /// Loads a schema, and takes as its root the first of `roots` that the file declares.
    fn load<'a>(
        &self,
        file: &Path,
        mut roots: impl Iterator<Item = &'a String>,
    ) -> Result<(Library, SchemaArgs), Failure> {
        let (mut args, decoding) = (self.schema_args(), self.text.of_others());
        let mut loader = args.loader()?;
        if let Some(folder) = layout::library_of(file) {
            loader.fallback_folder(folder);
        }
        let library =
            schema_args::load(loader.warnings(false).decoding(decoding), &[file], decoding)?;
        args.root = roots.find(|name| library.choose_root(Some(name)).is_ok()).cloned();
        Ok((library, args))
    }
}

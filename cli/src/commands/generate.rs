//! `expressc generate`

mod package;

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::Args;
use express_codegen::{Config, Error};
use package::Package;

use crate::output::Output;
use crate::report::{self, Format, Reporter};
use crate::schema_args::{SchemaArgs, files_of};
use crate::status::{Failure, Outcome, Status};

/// Generate Rust types and validators for a schema
#[derive(Args)]
#[command(after_help = "\
The code is one module, named for the schema. It needs the crate express-runtime.

Examples:
  expressc generate task_element_arm.exp -o src/tasks.rs
  expressc generate ifc4.exp --only IfcWall,IfcBuildingStorey --crate ifc-walls")]
#[command(group = clap::ArgGroup::new("destination").args(["output", "package"]))]
pub struct Generate {
    /// The schema, or `-` for standard input
    file: PathBuf,

    #[command(flatten)]
    schema: SchemaArgs,

    /// Write to this file instead of standard output; it is left alone if it is up to date
    #[arg(short, long, value_name = "OUT.rs")]
    output: Option<PathBuf>,

    #[command(flatten)]
    package: Package,

    /// Write nothing, and fail if the output is not up to date
    #[arg(long, requires = "destination")]
    check: bool,

    /// Generate types only for these entities and types, and for what they need
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<String>,

    /// As --only, for these entities and all below them
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    with_subtypes: Vec<String>,

    /// Give full types only to what is named and its supertypes, and markers to what they refer to
    #[arg(long)]
    shallow: bool,

    /// Give the Rust name of a declaration, an entity.attribute, an enumeration.item or the module
    #[arg(long, value_name = "TARGET=NAME", value_parser = pair)]
    rename: Vec<(String, String)>,

    /// Derive a trait for an entity or a type, or for all with `*`
    #[arg(long, value_name = "TARGET=TRAIT", value_parser = pair)]
    derive: Vec<(String, String)>,

    /// Add a Rust attribute to an entity, a type, an entity.attribute, an enumeration.item or `*`
    #[arg(long, value_name = "TARGET=#[…]", value_parser = pair)]
    attribute: Vec<(String, String)>,

    /// The Rust path of express-runtime [default: ::express_runtime]
    #[arg(long, value_name = "PATH", conflicts_with = "package")]
    runtime_path: Option<String>,

    /// How to show the schema's faults; json needs -o or --crate
    #[arg(long, value_enum, default_value_t, requires_if("json", "destination"))]
    format: Format,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (target, value) = text.split_once('=').ok_or("expected TARGET=VALUE")?;
    Ok((target.trim().to_owned(), value.trim().to_owned()))
}

impl Generate {
    pub fn run(self) -> Outcome {
        // The process is about to end, which frees it faster.
        let library = ManuallyDrop::new(self.schema.load(&self.file)?);
        let Some(root) = self.schema.usable_root(&library, self.format)? else {
            return Ok(Status::Faulty);
        };
        let bindings = match self.config().generate_root(&root) {
            Err(Error::Schema(faults)) => {
                return Reporter::new(self.format).conclude_with(faults, "nothing was generated");
            }
            bindings => bindings?,
        };
        let files = match (&self.package.folder, &self.output) {
            (Some(folder), _) => self.package.files(folder, bindings)?,
            (None, Some(path)) => vec![(path.clone(), bindings.code)],
            (None, None) => vec![("-".into(), bindings.code)],
        };
        if self.check {
            return check(&files);
        }
        let inputs = files_of(&library);
        let outputs = files.iter().map(|(path, _)| Output::apart_from(Some(path), &inputs));
        for (output, (path, text)) in outputs.collect::<Result<Vec<_>, _>>()?.iter().zip(&files) {
            if let Some(folder) = path.parent().filter(|_| self.package.folder.is_some()) {
                fs::create_dir_all(folder)
                    .map_err(|error| format!("cannot create `{}`: {error}", folder.display()))?;
            }
            output.write(text.as_bytes())?;
        }
        Ok(Status::Clean)
    }

    fn config(&self) -> Config {
        let mut config = Config::new();
        for name in &self.only {
            config.only(name.trim());
        }
        for name in &self.with_subtypes {
            config.with_subtypes(name.trim());
        }
        if self.shallow {
            config.shallow();
        }
        for (target, name) in &self.rename {
            config.rename(target, name);
        }
        for (target, path) in &self.derive {
            config.derive(target, path);
        }
        for (target, text) in &self.attribute {
            config.attribute(target, text);
        }
        if let Some(path) = &self.runtime_path {
            config.runtime_path(path);
        }
        config
    }
}

/// A file's text; `None` if there is no such file.
fn read_if_present(path: &Path) -> Result<Option<String>, Failure> {
    match fs::read_to_string(path) {
        Ok(text) => Ok(Some(text)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(format!("cannot read `{}`: {error}", path.display()).into()),
    }
}

fn check(files: &[(PathBuf, String)]) -> Outcome {
    let mut status = Status::Clean;
    for (path, text) in files {
        let fault = match read_if_present(path)? {
            // A checkout may have changed the line ends.
            Some(old) if old.lines().eq(text.lines()) => continue,
            Some(_) => "is out of date",
            None => "is missing",
        };
        report::say(&format!(
            "error: `{}` {fault}: run this again without --check",
            path.display()
        ))?;
        status = Status::Faulty;
    }
    Ok(status)
}

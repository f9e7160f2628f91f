//! Finds the schema for a data file, and compiles it to a dictionary.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use express_host::codes::data::AMBIGUOUS_SCHEMA;
use express_runtime::{Dictionary, Finding, Header, Severity};

use super::DataArgs;
use crate::report::Format;
use crate::schema_args::{SchemaArgs, files_of};
use crate::status::Failure;

pub struct Schemas<'a> {
    args: &'a DataArgs,
    /// If `--schema` is a folder, each schema below it with its file.
    declared: Option<Vec<(String, PathBuf)>>,
    /// By schema name, or under "" for a file. `None` for one with errors.
    compiled: BTreeMap<String, Option<Dictionary>>,
    /// The files that were compiled, or searched for a schema to pick.
    pub(super) files: Vec<PathBuf>,
}

impl<'a> Schemas<'a> {
    pub fn new(args: &'a DataArgs) -> Result<Self, Failure> {
        let mut schemas =
            Self { args, declared: None, compiled: BTreeMap::new(), files: Vec::new() };
        if args.schema.is_dir() {
            let declared = args.imports.loader().schemas_below(&args.schema)?;
            schemas.files.extend(declared.iter().map(|(_, file)| file.clone()));
            schemas.declared = Some(declared);
        } else {
            let dictionary = compile(&args.schema, &args.imports, args.format, &mut schemas.files)?;
            schemas.compiled.insert(String::new(), dictionary);
        }
        Ok(schemas)
    }

    pub fn needs_header(&self) -> bool {
        self.declared.is_some() && self.args.imports.root.is_none()
    }

    /// The dictionary for the data file `data`, and a warning if another might have been meant.
    pub fn pick(
        &mut self,
        header: Option<&Header>,
        data: &str,
    ) -> Result<(Option<Dictionary>, Option<Finding>), Failure> {
        let Some(declared) = &self.declared else { return Ok((self.compiled[""].clone(), None)) };
        let root = self.args.imports.root.as_deref();
        let wanted = header.map_or_else(|| Vec::from_iter(root), Header::schema_names);
        let candidates = candidates(declared, &wanted, root.is_none());
        let [(name, file), others @ ..] = candidates.as_slice() else {
            let folder = self.args.schema.display();
            return Err(match wanted.first() {
                Some(name) => {
                    format!("no file below `{folder}` declares `{name}`, the schema for `{data}`")
                }
                None => format!(
                    "`{data}` names no schema in FILE_SCHEMA: give --schema a file, or add --root"
                ),
            }
            .into());
        };
        let doubt = others.first().map(|(_, other)| {
            let (file, other) = (file.display(), other.display());
            let message = format!(
                "`{file}` is taken as the schema, but `{other}` fits too: give --schema a file"
            );
            Finding::new(Severity::Warning, AMBIGUOUS_SCHEMA, message)
        });
        if !self.compiled.contains_key(name) {
            let mut imports = SchemaArgs { root: Some(name.clone()), ..self.args.imports.clone() };
            imports.import_folders.push(self.args.schema.clone());
            let dictionary = compile(file, &imports, self.args.format, &mut self.files)?;
            self.compiled.insert(name.clone(), dictionary);
        }
        Ok((self.compiled[name].clone(), doubt))
    }
}

/// The dictionary of a schema's file; `None` if it has errors, which have been shown. The files
/// that it took are added to `read`.
pub fn compile(
    file: &Path,
    imports: &SchemaArgs,
    format: Format,
    read: &mut Vec<PathBuf>,
) -> Result<Option<Dictionary>, Failure> {
    let library = imports.load(file)?;
    read.extend(files_of(&library).into_iter().map(Path::to_owned));
    let root = imports.usable_root(&library, format)?;
    let dictionary = root.map(|root| express_codegen::dictionary(&root)).transpose()?;
    // Freeing a large library would take a good part of a short run.
    std::mem::forget(library);
    Ok(dictionary)
}

/// The declarations of the first name that has any. Failing that, and with `editions`, those whose
/// name differs by a suffix, as `IFC4X3` does from `IFC4X3_ADD2`.
fn candidates<'d>(
    declared: &'d [(String, PathBuf)],
    wanted: &[&str],
    editions: bool,
) -> Vec<&'d (String, PathBuf)> {
    let extends = |long: &str, short: &str| {
        long.strip_prefix(short).is_some_and(|rest| rest.starts_with('_'))
    };
    let matching = |fits: &dyn Fn(&str, &str) -> bool| {
        let each = wanted.iter().map(|name| name.to_ascii_lowercase()).map(|wanted| {
            declared.iter().filter(|(name, _)| fits(name, &wanted)).collect::<Vec<_>>()
        });
        each.into_iter().find(|found| !found.is_empty())
    };
    matching(&|name, wanted| name == wanted)
        .or_else(|| {
            matching(&|name, wanted| editions && (extends(name, wanted) || extends(wanted, name)))
        })
        .unwrap_or_default()
}

//! What `extract` and `merge` share: copying instances from files into a new one.

use std::path::{Path, PathBuf};

use express_host::codes::data::NOT_COPIED;
use express_host::wording::counted;
use express_runtime::{Finding, InstanceId, Model, ModelError, Severity};

use super::{DataArgs, Destination, Language, Reader, structure_faults};
use crate::status::{Failure, Outcome, Status};

/// The header entities that every file has. The others may name sections, which are not copied.
const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

/// The instances to copy from one file, with what there is to say of that choice.
pub struct Picked {
    pub roots: Vec<InstanceId>,
    pub notes: Vec<Finding>,
}

/// What `extract` and `merge` do differently.
pub trait Copying {
    fn pick(&self, model: &Model) -> Result<Picked, Failure>;

    /// The findings on the result as a whole.
    fn review(&self, _inputs: &[Model], _result: &Model) -> Vec<Finding> {
        Vec::new()
    }
}

/// Writes what `command` picks in each file, and all that it refers to, under the first file's header.
/// Nothing is written if any of that would be lost, or cannot be understood.
pub fn run(args: &DataArgs, files: &[PathBuf], output: &Path, command: &dyn Copying) -> Outcome {
    args.keep_apart(Some(output))?;
    let (mut reader, mut reporter) = (Reader::new(args, files)?, args.reporter());
    let mut first = None;
    let mut models = Vec::new();
    for path in files {
        for input in reader.inputs(path, &mut reporter)? {
            let Some(loaded) = reader.read(&input, &mut reporter)? else { continue };
            let (result, _) =
                first.get_or_insert_with(|| (empty_like(&loaded.model), loaded.schema()));
            let picked = command.pick(&loaded.model)?;
            let findings = copy(&loaded.model, picked.roots, result)?;
            loaded.report(findings.into_iter().chain(picked.notes), &mut reporter)?;
            models.push(loaded.model);
        }
    }
    let mut inputs = reader.schema_files();
    inputs.extend(files.iter().map(PathBuf::as_path));
    let schema_name = first.as_ref().map_or("", |(result, _)| result.dictionary().name());
    let destination = Destination::new(Some(output), &inputs, Language::part21(schema_name))?;
    let (Some((result, schema)), Status::Clean) = (first, reporter.status()) else {
        return reporter.conclude(reader.nothing_done());
    };
    let mut findings = command.review(&models, &result);
    findings.extend(destination.warnings(&result));
    reporter.findings(&schema.data(destination.name(), &result), findings)?;
    if reporter.status() != Status::Clean {
        return reporter.conclude(reader.nothing_done());
    }
    destination.write(&result)?;
    reporter.conclude(&format!("wrote {}", counted(result.len(), "instance")))
}

/// Gives the findings on what it has copied.
fn copy(
    model: &Model,
    roots: Vec<InstanceId>,
    result: &mut Model,
) -> Result<Vec<Finding>, Failure> {
    let mut findings = Vec::from_iter(not_copied(model));
    let faults = structure_faults(model);
    match result.import(model, roots) {
        Ok(imported) => {
            findings.extend(faults.filter(|it| it.id.is_none_or(|id| imported.get(id).is_some())));
            findings.extend_from_slice(imported.losses());
        }
        // The record has a `syntax` error.
        Err(ModelError::Malformed(name)) => {
            findings.extend(faults.filter(|fault| fault.instance == Some(name)));
        }
        Err(error) => return Err(error.into()),
    }
    Ok(findings)
}

fn empty_like(model: &Model) -> Model {
    let mut empty = Model::new(model.dictionary());
    *empty.header_mut() = model.header().clone();
    empty.header_mut().entries_mut().retain(|entry| REQUIRED.contains(&&*entry.keyword));
    empty
}

fn not_copied(model: &Model) -> Option<Finding> {
    let mut parts = Vec::new();
    if model.comment_count() > 0 {
        parts.push("comments");
    }
    if model.anchors().next().is_some() {
        parts.push("anchors");
    }
    if model.sections().any(|section| section.name().is_some()) {
        parts.push("section names");
    }
    if model.header().entries().len() > REQUIRED.len() {
        parts.push("optional header entities");
    }
    let message = format!("the file's {} are not copied", parts.join(" and "));
    (!parts.is_empty()).then(|| Finding::new(Severity::Warning, NOT_COPIED, message))
}

//! What `extract` and `merge` share: copying instances from files into a new one.

use std::path::{Path, PathBuf};

use express_host::codes::data::NOT_COPIED;
use express_host::wording::counted;
use express_runtime::{Finding, InstanceId, Model, ModelError, Severity};

use super::{DataArgs, Reader, structure_faults, write_data};
use crate::output::Output;
use crate::status::{Failure, Outcome, Status};

/// The header entities that every file has. The others may name sections, which are not copied.
const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

/// Writes what `roots` picks in each file, and all that it refers to, under the first file's header.
/// Nothing is written if any of that would be lost, or cannot be understood.
pub fn run(
    args: &DataArgs,
    files: &[PathBuf],
    output: &Path,
    roots: &dyn Fn(&Model) -> Result<Vec<InstanceId>, Failure>,
) -> Outcome {
    args.keep_apart(Some(output))?;
    let (mut reader, mut reporter) = (Reader::new(args, files)?, args.reporter());
    let mut result: Option<Model> = None;
    for path in files {
        for input in reader.inputs(path, &mut reporter)? {
            let Some(loaded) = reader.read(&input, &mut reporter)? else { continue };
            let result = result.get_or_insert_with(|| empty_like(&loaded.model));
            let findings = copy(&loaded.model, roots(&loaded.model)?, result)?;
            loaded.report(findings, &mut reporter)?;
        }
    }
    let mut inputs = reader.schema_files();
    inputs.extend(files.iter().map(PathBuf::as_path));
    let output = Output::apart_from(Some(output), &inputs)?;
    let (Some(result), Status::Clean) = (result, reporter.status()) else {
        return reporter.conclude(reader.nothing_done());
    };
    write_data(output, "stp", &mut |out| result.write(out))?;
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
    let parts = [
        (model.anchors().next().is_some(), "anchors"),
        (model.sections().any(|section| section.name().is_some()), "section names"),
        (model.header().entries().len() > REQUIRED.len(), "optional header entities"),
    ];
    let parts: Vec<&str> = parts.iter().filter(|part| part.0).map(|part| part.1).collect();
    let message = format!("the file's {} are not copied", parts.join(" and "));
    (!parts.is_empty()).then(|| Finding::new(Severity::Warning, NOT_COPIED, message))
}

//! Where a command writes data, in what packing, and whether that may replace the file that it read.

use std::path::Path;

use express_host::codes::data::NOT_COPIED;
use express_host::wording::counted;
use express_project::FileName;
use express_runtime::{Finding, Model, Severity};

use super::archive::{Container, Language, ROOT_MEMBER};
use super::{Loaded, name};
use crate::output::Output;
use crate::status::Failure;

pub struct Destination<'a> {
    output: Output<'a>,
    container: Container,
    language: Language,
}

impl<'a> Destination<'a> {
    /// A file that is none of the `inputs`, packed as its name asks.
    pub fn new(
        path: Option<&'a Path>,
        inputs: &[&Path],
        language: Language,
    ) -> Result<Self, Failure> {
        let output = Output::apart_from(path, inputs)?;
        Ok(Destination { output, container: Container::named_by(output, language), language })
    }

    /// The same for a command whose job may be to rewrite the data that it has `loaded`. That file is
    /// replaced only if nothing in it is lost, except for comments where the command `is_lossy`.
    pub fn rewriting(
        path: Option<&'a Path>,
        inputs: &[&Path],
        language: Language,
        loaded: &Loaded,
        is_lossy: bool,
    ) -> Result<Self, Failure> {
        let mut destination = Destination::new(path, inputs, language)?;
        let Err(refusal) = Output::apart_from(path, &[&loaded.name.path]) else {
            if let Container::Zip(member) = &mut destination.container
                && loaded.name.members == [ROOT_MEMBER]
                && language != Language::Json
            {
                *member = ROOT_MEMBER.into();
            }
            return Ok(destination);
        };
        let (Some(container), false) = (&loaded.container, language == Language::Json) else {
            return Err(refusal);
        };
        if loaded.model.comment_count() > 0 && !is_lossy {
            let comments = counted(loaded.model.comment_count(), "comment");
            let advice = "write to another file, or give --lossy";
            return Err(format!("{refusal}, and lose its {comments}: {advice}").into());
        }
        destination.container = container.clone();
        Ok(destination)
    }

    pub fn is_standard(&self) -> bool {
        self.output.is_standard()
    }

    /// What messages call it.
    pub fn name(&self) -> FileName {
        self.output.path().map_or_else(|| Path::new("<stdout>").into(), name)
    }

    /// The warnings on writing `model` here: what is left out, and what other programs may refuse.
    pub fn warnings(&self, model: &Model) -> Vec<Finding> {
        let mut warnings = Vec::new();
        if model.comment_count() > 0 {
            let comments = counted(model.comment_count(), "comment");
            let message = format!("the file has {comments}, and comments are not written");
            warnings.push(Finding::new(Severity::Warning, NOT_COPIED, message));
        }
        if self.language != Language::Json {
            warnings.extend(model.write_warnings());
        }
        warnings
    }

    pub fn write(&self, model: &Model) -> Result<(), Failure> {
        self.container.write(self.output, &mut |out| match self.language {
            Language::Json => model.write_json(out),
            Language::Step | Language::Ifc => model.write(out),
        })
    }
}

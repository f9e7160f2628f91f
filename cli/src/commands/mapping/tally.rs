//! What checking a module gives, and the sum over several.

use std::collections::HashSet;
use std::fmt;
use std::path::PathBuf;

use express_host::codes::schema::{AMBIGUOUS_SCHEMA, LIMIT, MISSING_SCHEMA, SYNTAX, UNREADABLE};
use express_host::wording::counted;
use express_mapping::Mapping;
use express_parser::{Diagnostic, Root, Severity, Span};

use crate::report::Reporter;
use crate::status::Failure;

pub struct Checked {
    /// Those of the two schemas.
    faults: Vec<Diagnostic>,
    /// With the numbers of clauses and of paths. `None` if the schemas cannot be used.
    findings: Option<(Vec<Diagnostic>, [usize; 2])>,
}

impl Checked {
    /// A mapping needs only the names and types of a schema, so it can be checked in spite of a faulty
    /// declaration. Where text is missing, every name in that would be reported.
    pub fn new(mapping: &Mapping, arm: &Root<'_>, mim: &Root<'_>) -> Checked {
        let mut faults = [arm.faults(), mim.faults()].concat();
        // In a library of many modules, text that is missing elsewhere does no harm.
        let files: HashSet<_> = [arm, mim]
            .iter()
            .flat_map(|root| root.files().into_iter().map(|it| root.library()[it].path()))
            .collect();
        faults.retain(|fault| files.contains(fault.primary.source.path()));
        let is_missing = |fault: &Diagnostic| {
            [SYNTAX, UNREADABLE, LIMIT, MISSING_SCHEMA, AMBIGUOUS_SCHEMA].contains(&fault.code)
                && fault.is_error()
        };
        if faults.iter().any(is_missing) {
            return Checked { faults, findings: None };
        }
        for fault in faults.iter_mut().filter(|fault| fault.is_error()) {
            fault.severity = Severity::Warning;
            fault.notes.push("the mapping is checked all the same".into());
        }
        Checked {
            faults,
            findings: Some((
                mapping.check(arm, mim),
                [mapping.clause_count(), mapping.path_count()],
            )),
        }
    }
}

#[derive(Default)]
pub struct Tally {
    pub modules: usize,
    clauses: usize,
    paths: usize,
    /// The faults of schemas that have been shown, since modules share schemas.
    shown: HashSet<(PathBuf, Span, String)>,
}

impl Tally {
    pub fn report(
        &mut self,
        Checked { mut faults, findings }: Checked,
        reporter: &mut Reporter,
    ) -> Result<(), Failure> {
        faults.retain(|it| {
            self.shown.insert((
                it.primary.source.path().to_owned(),
                it.primary.span,
                it.message.clone(),
            ))
        });
        let Some((findings, [clauses, paths])) = findings else {
            return reporter.unusable_schema(faults);
        };
        (self.modules, self.clauses, self.paths) =
            (self.modules + 1, self.clauses + clauses, self.paths + paths);
        reporter.diagnostics(faults)?;
        reporter.diagnostics(findings)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} with {}",
            counted(self.clauses, "clause"),
            counted(self.paths, "reference path")
        )
    }
}

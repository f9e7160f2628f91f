//! Which of a library's errors bear on one root, and which of those stop a tool.

use super::Root;
use crate::diagnostic::{Diagnostic, Effect, Severity};

impl Root<'_> {
    /// The library's errors as they bear on generating code or validating data from this root.
    ///
    /// Those that stay errors forbid it: faults of syntax, of imports and of declarations. A fault
    /// inside an expression, and a faulty declaration whose meaning is clear all the same, become warnings.
    /// Faults in declarations outside the view are left out. A guess at an encoding is added.
    pub fn faults(&self) -> Vec<Diagnostic> {
        let library = self.library();
        let errors = library.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let relevant = errors.filter(|error| error.owner.is_none_or(|owner| self.contains(owner)));
        let mut faults: Vec<_> = relevant.map(weighed).collect();
        if !faults.iter().any(Diagnostic::is_error) {
            let follow_on = library.follow_on_errors.iter();
            faults.extend(
                follow_on
                    .filter(|error| error.owner.is_some_and(|owner| self.contains(owner)))
                    .map(weighed),
            );
        }
        for file in self.files() {
            faults.extend(library[file].encoding_warning());
        }
        faults
    }
}

/// An error, or the warning that it is to a tool that can go on.
fn weighed(error: &Diagnostic) -> Diagnostic {
    let note = match error.effect {
        Effect::Stops => return error.clone(),
        Effect::PlainReading(reading) => reading,
        Effect::NotEvaluated => "constraints that need this will be reported as not evaluated",
    };
    Diagnostic { severity: Severity::Warning, ..error.clone() }.with_note(note)
}

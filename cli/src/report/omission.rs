//! The constraints that a run leaves out of one schema, and why.

use std::sync::Arc;

use express_host::codes::rule::NOT_CHECKED;
use express_host::wording::counted;
use express_project::baseline::Unchecked;
use express_runtime::{Finding, LeftOut, Severity};

/// Some patterns, and the flag or the file that gave them.
pub struct Patterns {
    pub source: String,
    pub patterns: Vec<String>,
}

pub struct Omission {
    pub(super) count: usize,
    pub(super) unchecked: Arc<Unchecked>,
    /// The note `not-checked`.
    pub(super) note: Finding,
}

impl Omission {
    /// `None` if nothing is left out.
    pub fn new(schema: &str, left_out: &[LeftOut], causes: &[Patterns]) -> Option<Omission> {
        if left_out.is_empty() {
            return None;
        }
        let mut unchecked = Unchecked::default();
        let mut kinds: Vec<&str> = Vec::new();
        for LeftOut { kind, name, .. } in left_out {
            unchecked.add(kind, &name.declaration, &name.label);
            if !kinds.contains(kind) {
                kinds.push(kind);
            }
        }
        let given = causes.iter().filter(|cause| !cause.patterns.is_empty());
        let given: Vec<_> = given
            .map(|cause| format!("{} `{}`", cause.source, cause.patterns.join("`, `")))
            .collect();
        let message = format!(
            "{} of `{schema}` left out, because of {}",
            counted(left_out.len(), "constraint"),
            given.join(" and ")
        );
        let of_kind = |kind: &&str| {
            format!("{} {kind}", left_out.iter().filter(|each| each.kind == *kind).count())
        };
        let mut note = Finding::new(Severity::Note, NOT_CHECKED, message);
        note.notes
            .push(format!("by kind: {}", kinds.iter().map(of_kind).collect::<Vec<_>>().join(", ")));
        Some(Omission { count: left_out.len(), unchecked: Arc::new(unchecked), note })
    }
}

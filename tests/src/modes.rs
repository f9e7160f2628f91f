//! Compares what the rule engine finds with its optimisations and without them.

use std::collections::BTreeSet;

use express_runtime::{Finding, Model, Report, ValidationOptions};

/// The outcome of [`compare`].
pub struct Comparison {
    /// Each finding that only one mode has.
    pub differences: Vec<String>,
    /// How many findings both have.
    pub agreed: usize,
    /// On how many instances and global rules a mode used up a budget, so that they are left out.
    pub unfinished: usize,
}

/// Validates `model` in both modes.
pub fn compare(model: &Model, options: &ValidationOptions) -> Comparison {
    let reports = [false, true].map(|plain| model.validate_with(&options.clone().plain(plain)));
    let is_unfinished = |finding: &&Finding| {
        finding.code == "not-evaluated"
            && ["budget of", "nested more than"].iter().any(|cause| finding.message.contains(cause))
    };
    let unfinished: BTreeSet<_> =
        reports.iter().flatten().filter(is_unfinished).map(subject).collect();
    let texts = |report: &Report| -> BTreeSet<String> {
        report.iter().filter(|finding| !unfinished.contains(&subject(finding))).map(text).collect()
    };
    let [optimised, plain] = reports.each_ref().map(texts);
    let only_optimised = optimised.difference(&plain).map(|text| format!("optimised: {text}"));
    let only_plain = plain.difference(&optimised).map(|text| format!("plain: {text}"));
    Comparison {
        differences: only_optimised.chain(only_plain).collect(),
        agreed: optimised.intersection(&plain).count(),
        unfinished: unfinished.len(),
    }
}

/// The instance, or else the global rule.
fn subject(finding: &Finding) -> Result<u64, Option<&str>> {
    finding.instance.ok_or(finding.constraint.as_deref())
}

/// With the values of the rule's parts. Which function's variables are shown depends on how many
/// steps lie between its FALSE and the rule's, so those notes are left out.
fn text(finding: &Finding) -> String {
    let notes = finding.notes.iter().filter(|note| !note.starts_with("in "));
    notes.fold(finding.to_string(), |text, note| format!("{text}; {note}"))
}

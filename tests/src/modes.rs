//! Compares what the rule engine finds with its optimisations and without them.

use std::collections::{BTreeMap, BTreeSet};

use express_runtime::{Finding, Model, Optimisation, Report, ValidationOptions};

/// The outcome of [`compare`].
#[derive(Default)]
pub struct Comparison {
    /// Each finding that only one mode has.
    pub differences: Vec<String>,
    /// How many findings both have.
    pub agreed: usize,
    /// On how many instances and global rules a mode used up a budget, so that they are left out.
    pub unfinished: usize,
    /// Whether a probe showed that a rule fails whatever a faulty value is, where the plain machine
    /// reads that value and withholds its verdict.
    pub is_more_definite: bool,
    /// How often each of `Optimisation::ALL` saved work.
    pub firings: Vec<u64>,
}

/// Validates `model` in both modes.
pub fn compare(model: &Model, options: &ValidationOptions) -> Comparison {
    let (optimised, firings) = model.validate_counting(options);
    let plain = model.validate_with(&options.clone().plain(true));
    let strict = compare_reports([&optimised, &plain], &BTreeSet::new());
    let withheld: BTreeSet<String> =
        plain.iter().flat_map(|finding| &finding.withheld).map(ToString::to_string).collect();
    if strict.differences.is_empty() || withheld.is_empty() {
        return Comparison { firings, ..strict };
    }
    // Only the probes may be the cause, and only for the constraints that were withheld.
    let unprobed = model.validate_with(&options.clone().without(Optimisation::Probes));
    let mut differences = compare_reports([&unprobed, &plain], &BTreeSet::new()).differences;
    differences.extend(compare_reports([&optimised, &plain], &withheld).differences);
    Comparison { differences, firings, is_more_definite: true, ..strict }
}

/// The optimised report may have more findings of the constraints in `withheld`.
fn compare_reports(reports: [&Report; 2], withheld: &BTreeSet<String>) -> Comparison {
    let is_unfinished = |finding: &&Finding| {
        finding.code == "not-evaluated"
            && ["budget of", "nested more than"].iter().any(|cause| finding.message.contains(cause))
    };
    let unfinished: BTreeSet<_> =
        reports.into_iter().flatten().filter(is_unfinished).map(subject).collect();
    let [optimised, plain] = reports.map(|report| {
        let finished = report.iter().filter(|finding| !unfinished.contains(&subject(finding)));
        BTreeMap::from_iter(finished.map(|finding| (text(finding, withheld.is_empty()), finding)))
    });
    let mut comparison = Comparison { unfinished: unfinished.len(), ..Comparison::default() };
    for (text, finding) in &optimised {
        if plain.contains_key(text) {
            comparison.agreed += 1;
        } else if !finding.constraint.as_ref().is_some_and(|name| withheld.contains(name)) {
            comparison.differences.push(format!("optimised: {text}"));
        }
    }
    let only_plain = plain.keys().filter(|text| !optimised.contains_key(*text));
    comparison.differences.extend(only_plain.map(|text| format!("plain: {text}")));
    comparison
}

/// The instance, or else the global rule.
fn subject(finding: &Finding) -> Result<u64, Option<&str>> {
    finding.instance.ok_or(finding.constraint.as_deref())
}

/// With the values of the rule's parts. Which function's variables are shown depends on how many
/// steps lie between its FALSE and the rule's, so those notes are left out.
fn text(finding: &Finding, with_withheld: bool) -> String {
    let is_compared = |note: &&String| {
        !note.starts_with("in ") && (with_withheld || !note.starts_with("not evaluated because"))
    };
    let notes = finding.notes.iter().filter(is_compared);
    notes.fold(finding.to_string(), |text, note| format!("{text}; {note}"))
}

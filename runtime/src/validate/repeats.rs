//! Makes one finding of the like faults within one attribute.
//!
//! A mesh whose indices start at 0 has the same fault in each of a million triangles. Each is folded
//! into the first as it is found, so that neither memory nor a report grows with their number.

use crate::Finding;

/// How many of the further faults a finding spells out in its notes.
const SPELLED_OUT: usize = 3;

/// Folds each finding from `new` on into the first like it, among those from `first` on.
#[cold]
pub(super) fn fold(findings: &mut Vec<Finding>, first: usize, new: usize) {
    for later in findings.split_off(new) {
        let is_like = |earlier: &&mut Finding| {
            earlier.code == later.code && earlier.constraint == later.constraint
        };
        let Some(earlier) = findings[first..].iter_mut().find(is_like) else {
            findings.push(later);
            continue;
        };
        // A finding without a constraint is about the whole file, and is made one elsewhere.
        if later.constraint.is_none() {
            continue;
        }
        if earlier.count <= SPELLED_OUT && earlier.message != later.message {
            earlier.notes.push(format!("also: {}", later.message));
        }
        earlier.count += later.count;
    }
}

/// Puts the count into the message of each finding that stands for several faults.
pub(super) fn state_counts(findings: &mut [Finding]) {
    for finding in findings.iter_mut().filter(|finding| finding.count > 1) {
        finding.message += &format!("; the attribute has {} such faults", finding.count);
    }
}

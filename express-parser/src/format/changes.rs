//! The lines in which a text and its formatted form differ.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};

/// A run of lines that gives way to another. Lines are counted from 0, and each ends after a line
/// feed, as `str::split_inclusive` gives them. One of the two runs may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The lines that go.
    pub old: Range<usize>,
    /// The lines that come.
    pub new: Range<usize>,
}

/// What turns `old` into `new`, in order.
pub fn changes(old: &str, new: &str) -> Vec<Change> {
    // Myers's algorithm as git has it: it settles for a longer answer before it takes long.
    let diff = Diff::compute(Algorithm::Myers, &InternedInput::new(old, new));
    let lines = |range: Range<u32>| range.start as usize..range.end as usize;
    diff.hunks().map(|hunk| Change { old: lines(hunk.before), new: lines(hunk.after) }).collect()
}

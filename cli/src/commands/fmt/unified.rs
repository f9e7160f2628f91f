//! Changes as a unified diff, which `patch` and `git apply` read.

use std::ops::Range;

use express_parser::format::Change;

/// The unchanged lines that are shown on each side of a change.
const CONTEXT: usize = 3;

pub(super) fn diff(name: &str, old: &str, new: &str, changes: &[Change]) -> String {
    let old: Vec<_> = old.split_inclusive('\n').collect();
    let new: Vec<_> = new.split_inclusive('\n').collect();
    let mut text = format!("--- {name}\n+++ {name}\n");
    // Changes whose contexts touch make one hunk.
    for hunk in changes.chunk_by(|a, b| b.old.start - a.old.end <= 2 * CONTEXT) {
        let (first, last) = (&hunk[0], &hunk[hunk.len() - 1]);
        let (before, after) = (CONTEXT.min(first.old.start), CONTEXT.min(old.len() - last.old.end));
        text += &format!(
            "@@ -{} +{} @@\n",
            lines(first.old.start - before..last.old.end + after),
            lines(first.new.start - before..last.new.end + after)
        );
        let mut at = first.old.start - before;
        for change in hunk {
            push(&mut text, ' ', &old[at..change.old.start]);
            push(&mut text, '-', &old[change.old.clone()]);
            push(&mut text, '+', &new[change.new.clone()]);
            at = change.old.end;
        }
        push(&mut text, ' ', &old[at..at + after]);
    }
    text
}

/// The first line from 1, and their number. An empty run is placed at the line before it.
fn lines(range: Range<usize>) -> String {
    match range.len() {
        0 => format!("{},0", range.start),
        1 => format!("{}", range.end),
        count => format!("{},{count}", range.start + 1),
    }
}

fn push(text: &mut String, sign: char, lines: &[&str]) {
    for line in lines {
        text.push(sign);
        text.push_str(line);
        if !line.ends_with('\n') {
            text.push_str("\n\\ No newline at end of file\n");
        }
    }
}

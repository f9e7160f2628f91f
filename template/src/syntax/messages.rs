//! The messages that the publisher's tooling leaves in the middle of a parameter.

use std::borrow::Cow;
use std::ops::Range;

use super::span_within;
use super::tokens::MESSAGE;

/// The most lines that messages may spread one parameter over.
const SPREAD: usize = 40;

/// `text`, with each parameter in `range` that messages have cut up on one line again. Blanks stand for
/// what is taken out, so every offset stays.
pub(super) fn without_messages(text: &str, range: Range<usize>) -> Cow<'_, str> {
    let all: Vec<_> =
        text[range].split(['\n', '\r']).filter(|line| !line.trim().is_empty()).collect();
    let mut joined = Cow::Borrowed(text);
    let own = |line: &'_ str| line.find(MESSAGE).unwrap_or(line.len());
    let depth =
        |part: &str| part.matches('(').count() as isize - part.matches(')').count() as isize;
    let mut at = 0;
    while let Some(&first) = all.get(at) {
        let (mut kept, mut open, mut is_in_message) = (Vec::new(), 0, false);
        let is_cut =
            first.contains("Type") && all[at..].iter().take(2).any(|line| line.contains(MESSAGE));
        for &line in all[at..].iter().take(if is_cut { SPREAD } else { 0 }) {
            // A long message is wrapped, and goes on in sentences.
            let goes_on = is_in_message
                && line.contains(' ')
                && !line.contains([',', '\''])
                && !line.trim_end().ends_with(')');
            let part = if goes_on { &line[..0] } else { &line[..own(line)] };
            is_in_message = goes_on || line.contains(MESSAGE);
            open += depth(part);
            kept.push(span_within(text, part).range());
            if open <= 0 {
                break;
            }
        }
        for pair in kept.windows(2).filter(|_| open == 0) {
            let gap = pair[0].end..pair[1].start;
            joined.to_mut().replace_range(gap.clone(), &" ".repeat(gap.len()));
        }
        at += if open == 0 { kept.len().max(1) } else { 1 };
    }
    joined
}

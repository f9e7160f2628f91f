//! The prose of a page of the standard. It describes the declaration after it and, under
//! "Attribute definitions:", the attributes of the one before.

use super::Subject;
use crate::resolve::Resolver;
use crate::source::{Span, unix_lines};
use crate::syntax::characters::is_blank;

/// The last words of the headings after which lines are `name: definition`.
const LIST_HEADINGS: [&str; 2] = ["definitions", "propositions"];
/// The last word of "EXPRESS specification:", which ends such a list.
const CODE_HEADING: &str = "specification";

/// Something that the prose may describe.
struct Named {
    name: String,
    subject: Subject,
}

impl Resolver<'_> {
    pub(super) fn prose(
        &mut self,
        text: &str,
        before: &[(Span, Subject)],
        next: Option<&(Span, Subject)>,
    ) {
        let mut earlier = before.iter().rev().map(|&(_, subject)| subject);
        let last = earlier.find(|subject| matches!(subject, Subject::Declaration(_)));
        let parts: Vec<_> = last
            .into_iter()
            .flat_map(|last| self.library.parts(last))
            .map(|(name, subject)| Named { name: name.to_string(), subject })
            .collect();
        let next = match next {
            Some(&(_, subject @ Subject::Declaration(id))) => {
                Some(Named { name: self.library[id].name.to_string(), subject })
            }
            _ => None,
        };
        for (subject, paragraph) in paragraphs(&unix_lines(text), &parts, next.as_ref()) {
            self.library.document(subject, &paragraph);
        }
    }
}

/// The paragraphs of `text` that are about one of `parts` or about `next`, each on one line.
fn paragraphs(text: &str, parts: &[Named], next: Option<&Named>) -> Vec<(Subject, String)> {
    let mut found: Vec<(Subject, String)> = Vec::new();
    let mut is_in_list = false;
    // Whether the last paragraph can take more lines.
    let mut is_open = false;
    let lines = text.lines().map(|line| line.trim_matches(is_blank));
    for line in lines.filter(|line| !line.is_empty()) {
        if let Some((heading, "")) = line.split_once(':') {
            let starts_list = LIST_HEADINGS.iter().any(|word| heading.ends_with(word));
            if starts_list || heading.ends_with(CODE_HEADING) {
                is_in_list = starts_list;
                is_open = false;
                continue;
            }
        }
        let is_mid_sentence = is_open && found.last().is_some_and(|(_, it)| !it.ends_with('.'));
        if is_in_list && let Some((part, definition)) = defined(line, parts) {
            found.push((part, definition.to_owned()));
            is_open = true;
        } else if !is_mid_sentence
            && let Some(next) = next
            && introduces(line, &next.name)
        {
            found.push((next.subject, line.to_owned()));
            is_open = true;
        } else if is_mid_sentence && let Some((_, paragraph)) = found.last_mut() {
            paragraph.extend([" ", line]);
        } else {
            // A line after a full stop may be about the next declaration, whose heading is gone.
            is_open = false;
        }
    }
    found
}

/// The part that a line such as "name: the words by which …" defines, and the definition.
fn defined<'t>(line: &'t str, parts: &[Named]) -> Option<(Subject, &'t str)> {
    let (term, definition) = line.split_once(':')?;
    let term = term.trim_matches(is_blank);
    let part = parts.iter().find(|part| part.name.eq_ignore_ascii_case(term))?;
    Some((part.subject, definition.trim_matches(is_blank)))
}

/// Whether `name` is the second word, as in "A Task_step is …".
fn introduces(line: &str, name: &str) -> bool {
    line.split_whitespace().nth(1).is_some_and(|word| word.eq_ignore_ascii_case(name))
}

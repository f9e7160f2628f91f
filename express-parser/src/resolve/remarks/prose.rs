//! The prose of a page of the standard. It describes the declaration after it and, under
//! "Attribute definitions:", the attributes of the one before.

use super::Subject;
use crate::resolve::Resolver;
use crate::source::{Span, unix_lines};
use crate::syntax::characters::is_blank;

impl Resolver<'_> {
    pub(super) fn prose(
        &mut self,
        text: &str,
        before: &[(Span, Subject)],
        next: Option<&(Span, Subject)>,
    ) {
        let text = unix_lines(text);
        let last = before.iter().rev().find(|subject| matches!(subject.1, Subject::Declaration(_)));
        let parts: Vec<_> = last
            .iter()
            .flat_map(|last| self.library.parts(last.1))
            .map(|(name, part)| (name.to_string(), part))
            .collect();
        let next = next.and_then(|next| {
            if let Subject::Declaration(id) = next.1 {
                Some((self.library[id].name.to_string(), next.1))
            } else {
                None
            }
        });
        let (mut defining, mut paragraphs) = (false, Vec::<(Subject, String)>::new());
        let mut open = false;
        for line in
            text.lines().map(|line| line.trim_matches(is_blank)).filter(|line| !line.is_empty())
        {
            let (term, definition) = line.split_once(':').unwrap_or((line, ""));
            let part = parts.iter().find(|part| {
                defining
                    && part.0.eq_ignore_ascii_case(term.trim_matches(is_blank))
                    && line.contains(':')
            });
            let introduces = |(name, _): &&(String, Subject)| {
                line.split_whitespace().nth(1).is_some_and(|word| word.eq_ignore_ascii_case(name))
            };
            let complete = !open || paragraphs.last().is_none_or(|last| last.1.ends_with('.'));
            if definition.is_empty()
                && ["definitions", "propositions", "specification"]
                    .iter()
                    .any(|word| term.ends_with(word))
                && term != line
            {
                (defining, open) = (!term.ends_with("specification"), false);
            } else if let Some((_, subject)) =
                part.or(next.as_ref().filter(|next| complete && introduces(next)))
            {
                paragraphs.push((
                    *subject,
                    if part.is_some() { definition.trim_matches(is_blank) } else { line }
                        .to_owned(),
                ));
                open = true;
            } else if let Some((_, paragraph)) = paragraphs.last_mut().filter(|_| open) {
                // A line after a full stop may be about the next declaration, whose heading is gone.
                open = !complete;
                paragraph.extend(open.then_some([" ", line]).into_iter().flatten());
            }
        }
        for (subject, paragraph) in paragraphs {
            self.library.document(subject, &paragraph);
        }
    }
}

//! Changes of text that would mend what a diagnostic is about.

use super::Diagnostic;
use crate::source::Span;

/// A repair, in the file of its diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, as a command.
    pub title: String,
    /// Each stretch of the text with what replaces it, in order and apart.
    pub edits: Vec<(Span, String)>,
    /// Whether it is surely what the author meant, and no guess at a name.
    pub is_certain: bool,
}

impl Diagnostic {
    pub(crate) fn with_repair(
        mut self,
        title: impl Into<String>,
        edits: Vec<(Span, String)>,
    ) -> Self {
        self.fix = Some(Box::new(Fix { title: title.into(), edits, is_certain: true }));
        self
    }

    /// Asks whether `right` was meant where `written` stands as a word in the primary place.
    pub(crate) fn with_guess(mut self, written: &str, right: &str) -> Self {
        let (place, text) = (self.primary.span, self.primary.source.slice(self.primary.span));
        let is_part = |c: char| c.is_alphanumeric() || c == '_';
        let is_word = |&at: &usize| {
            !text[..at].ends_with(is_part) && !text[at + written.len()..].starts_with(is_part)
        };
        if let Some(at) = text.match_indices(written).map(|found| found.0).find(is_word) {
            let start = place.start as usize + at;
            // Names in strings are in upper case.
            let new =
                if text.starts_with('\'') { right.to_ascii_uppercase() } else { right.to_owned() };
            let (title, edits) = (
                format!("Change to `{new}`"),
                vec![(Span::new(start..start + written.len()), new)],
            );
            self.fix = Some(Box::new(Fix { title, edits, is_certain: false }));
        }
        self.with_help(format!("did you mean `{right}`?"))
    }
}

//! Diagnostics as text for people, in the layout of rustc's.

use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Label, Severity};
use crate::source::{Span, unix_lines};

/// A line longer than this many bytes is left out, and only its place is given.
const LONGEST_LINE: usize = 20_000;

impl Diagnostic {
    /// The message with excerpts of the source, with ANSI colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(&self.message).id(self.code));
        let as_written = |label: &Label| {
            let (source, span) = label.source.as_written(label.span);
            Label { source: Arc::clone(source), span, text: label.text.clone() }
        };
        let all: Vec<_> =
            std::iter::once(&self.primary).chain(&self.related).map(as_written).collect();
        let mut labels: Vec<_> = all.iter().map(|label| (AnnotationKind::Context, label)).collect();
        labels[0].0 = AnnotationKind::Primary;
        while let Some(&(_, first)) = labels.first() {
            let near = |(_, label): &(_, &Label)| {
                Arc::ptr_eq(&label.source, &first.source)
                    && label.span.start.abs_diff(first.span.start) < 4000
            };
            let (together, rest): (Vec<_>, Vec<_>) = labels.into_iter().partition(near);
            group = excerpt(group, first, &together);
            labels = rest;
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(note));
        let group =
            group.elements(notes).elements(self.help.iter().map(|help| Level::HELP.message(help)));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// Adds the lines that hold `labels`, which are all in the file of `first`.
fn excerpt<'a>(
    group: Group<'a>,
    first: &'a Label,
    labels: &[(AnnotationKind, &'a Label)],
) -> Group<'a> {
    let source = &first.source;
    let path = source.path().to_string_lossy();
    let start = labels.iter().map(|(_, label)| label.span.start).min().unwrap_or_default();
    let end = labels.iter().map(|(_, label)| label.span.end).max().unwrap_or_default();
    let first_line = source.position(start).line;
    let lines = source.line(first_line).zip(source.line(source.position(end).line));
    let lines = lines.map(|(first, last)| first.to(last)).unwrap_or_default();

    if source.text().is_empty() {
        return group.element(Origin::path(path));
    }
    let mut shown = (first_line..=source.position(end).line).filter_map(|line| source.line(line));
    if lines.range().is_empty() || shown.any(|line| line.range().len() > LONGEST_LINE) {
        let at = first.position();
        return group
            .element(Origin::path(path).line(at.line as usize).char_column(at.column as usize));
    }
    let text = unix_lines(source.slice(lines));
    let length = text.len();
    let offset =
        |end: u32| unix_lines(source.slice(Span { start: lines.start, end })).len().min(length);
    let annotations = labels.iter().map(|(kind, label)| {
        let text = Some(label.text.as_str()).filter(|text| !text.is_empty());
        kind.span(offset(label.span.start)..offset(label.span.end)).label(text)
    });
    group.element(
        Snippet::source(text).path(path).line_start(first_line as usize).annotations(annotations),
    )
}

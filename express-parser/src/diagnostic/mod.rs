//! Findings about source text. A diagnostic holds the sources it points into, so it can be shown
//! long after the library that raised it is gone.

mod fix;
mod render;
mod suggest;

use std::fmt;
use std::sync::Arc;

pub use express_host::codes::Severity;
pub(crate) use express_host::codes::schema as code;
use express_host::order;
pub use fix::Fix;
pub use suggest::closest;

use crate::ids::Declaration;
use crate::source::{Position, Source, Span};

/// A place that a diagnostic points at.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    /// The file.
    pub source: Arc<Source>,
    /// The text to underline.
    pub span: Span,
    /// What to say beside it; may be empty.
    pub text: String,
}

impl Label {
    /// The line and column at which the span starts.
    pub fn position(&self) -> Position {
        self.source.position(self.span.start)
    }
}

/// What a schema error means to a tool that generates code or validates data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// Nothing can be built on the declaration.
    Stops,
    /// A declaration is faulty, but what it means is clear, and the text says how it is taken.
    PlainReading(&'static str),
    /// A rule or a function cannot be evaluated.
    NotEvaluated,
}

/// An error, warning or note, with its place. `Display` gives the uncoloured [rendering](Self::render).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How grave it is.
    pub severity: Severity,
    /// A stable kebab-case name for its kind.
    pub code: &'static str,
    /// What is wrong, in one line.
    pub message: String,
    /// Where it is wrong.
    pub primary: Label,
    /// Other places that bear on it.
    pub related: Vec<Label>,
    /// Background.
    pub notes: Vec<String>,
    /// What to do.
    pub help: Option<String>,
    /// A change of the text that would mend it.
    pub fix: Option<Box<Fix>>,
    pub(crate) owner: Option<Declaration>,
    pub(crate) effect: Effect,
}

impl Diagnostic {
    /// An error at `span` of `source`.
    pub fn error(
        code: &'static str,
        source: &Arc<Source>,
        span: Span,
        message: impl Into<String>,
    ) -> Self {
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            primary: Label { source: Arc::clone(source), span, text: String::new() },
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            fix: None,
            owner: None,
            effect: Effect::Stops,
        }
    }

    /// A warning at `span` of `source`.
    pub fn warning(
        code: &'static str,
        source: &Arc<Source>,
        span: Span,
        message: impl Into<String>,
    ) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, source, span, message) }
    }

    /// Sets the text beside the primary place.
    #[must_use]
    pub fn with_label(mut self, text: impl Into<String>) -> Self {
        self.primary.text = text.into();
        self
    }

    /// Adds a related place.
    #[must_use]
    pub fn with_related(
        mut self,
        source: &Arc<Source>,
        span: Span,
        text: impl Into<String>,
    ) -> Self {
        self.related.push(Label { source: Arc::clone(source), span, text: text.into() });
        self
    }

    /// Adds a note.
    #[must_use]
    pub fn with_note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Sets the advice.
    #[must_use]
    pub fn with_help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    /// Asks "did you mean", if one of `candidates` is [close](closest) to `name`.
    #[must_use]
    pub fn with_suggestion<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        match closest(name, candidates) {
            Some(close) => self.with_guess(name, close),
            None => self,
        }
    }

    /// Whether this is an error.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// For a fault that changes nothing in how the schema is read.
    pub(crate) fn read_as_written(self) -> Self {
        self.with_plain_reading("going on with it as it is written")
    }

    pub(crate) fn with_plain_reading(mut self, reading: &'static str) -> Self {
        self.effect = Effect::PlainReading(reading);
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}

impl Source {
    /// The warning for a file that is read by a guess at its encoding, where that is in doubt or
    /// decides what a string holds.
    pub fn encoding_warning(self: &Arc<Self>) -> Option<Diagnostic> {
        let (file, _) = self.as_written(Span::default());
        let (span, message) = file.doubtful_guess()?;
        Some(Diagnostic::warning(code::ENCODING, file, span, message))
    }
}

/// Orders diagnostics by file and place, and drops exact repeats.
pub(crate) fn sort(diagnostics: &mut Vec<Diagnostic>) {
    fn key(d: &Diagnostic) -> (&std::ffi::OsStr, Span, &str, &str) {
        (d.primary.source.path().as_os_str(), d.primary.span, d.code, &d.message)
    }
    order::sort_by(diagnostics, |a, b| key(a).cmp(&key(b)));
    diagnostics.dedup_by(|a, b| key(a) == key(b));
}

//! Why a parser of statements stops, and the message for it.
//!
//! A `nom::Err::Error` says that a production does not start here, so the next one is tried. A
//! `nom::Err::Failure` is a fault in a production that has started, and ends the statement.

use nom::error::{ErrorKind, ParseError};
use nom::{IResult, Parser};

pub(super) type Parsed<'a, T> = IResult<&'a str, T, Error<'a>>;

pub(super) struct Error<'a> {
    /// The input from the fault on.
    pub(super) rest: &'a str,
    pub(super) problem: Problem,
}

pub(super) enum Problem {
    /// Nothing that was tried starts here. Within a statement, [`expect`] says what is missing.
    NoMatch,
    Expected(&'static str),
    OpenString,
}

impl<'a> ParseError<&'a str> for Error<'a> {
    fn from_error_kind(rest: &'a str, _: ErrorKind) -> Self {
        Self { rest, problem: Problem::NoMatch }
    }

    fn append(_: &'a str, _: ErrorKind, inner: Self) -> Self {
        inner
    }
}

impl<'a> Error<'a> {
    /// The error with which a parser of `input` has stopped.
    pub(super) fn of(stop: nom::Err<Self>, input: &'a str) -> Self {
        match stop {
            nom::Err::Error(error) | nom::Err::Failure(error) => error,
            // Only streaming parsers ask for more input. If one did, the statement would be refused.
            nom::Err::Incomplete(_) => Self::from_error_kind(input, ErrorKind::Complete),
        }
    }

    /// The character to underline, or the empty slice at the end of a line.
    pub(super) fn found(&self) -> &'a str {
        match self.rest.chars().next() {
            None | Some('\n' | '\r') => &self.rest[..0],
            Some(first) => &self.rest[..first.len_utf8()],
        }
    }

    pub(super) fn message(&self) -> String {
        let what = match self.problem {
            Problem::OpenString => return "this string is not closed on its line".to_owned(),
            Problem::NoMatch => "an entity, an assignment, `%^name = …%` or a call",
            Problem::Expected(what) => what,
        };
        match self.found() {
            "" => format!("expected {what}, found the end of the line"),
            // Escapes are for what cannot be seen, and a quote can.
            "'" => format!("expected {what}, found `'`"),
            found => format!("expected {what}, found `{}`", found.escape_default()),
        }
    }
}

/// Ends the statement, because `what` does not start `input`. The fault is placed past any spaces and
/// tabs, but on the same line: a line end is more likely the place of a slip than the next line.
pub(super) fn expected<'a>(what: &'static str, input: &'a str) -> nom::Err<Error<'a>> {
    let rest = input.trim_start_matches([' ', '\t']);
    nom::Err::Failure(Error { rest, problem: Problem::Expected(what) })
}

/// `part`, which the statement cannot do without. A message calls it `what`.
pub(super) fn expect<'a, T>(
    what: &'static str,
    mut part: impl Parser<&'a str, Output = T, Error = Error<'a>>,
) -> impl FnMut(&'a str) -> Parsed<'a, T> {
    move |input| match part.parse(input) {
        Err(nom::Err::Error(_)) => Err(expected(what, input)),
        outcome => outcome,
    }
}

//! Why a parser of paths stops, and the message for it.
//!
//! A `nom::Err::Error` says that a production does not start here, so the next one is tried. A
//! `nom::Err::Failure` is a fault in a production that has started, and ends the parse.

use express_parser::Span;
use nom::error::{ErrorKind, ParseError};
use nom::{IResult, Offset, Parser};

use super::{Fault, NESTING};
use crate::code;

pub(super) type Parsed<'a, T> = IResult<&'a str, T, Error<'a>>;

pub(super) struct Error<'a> {
    /// The slice of the path's text to underline.
    pub(super) at: &'a str,
    pub(super) problem: Problem,
}

#[derive(Clone, Copy)]
pub(super) enum Problem {
    /// Nothing that was tried starts with this character.
    NoMatch,
    NoAttribute,
    SecondAttribute,
    OpenString,
    BadTemplate,
    StrayStar,
    StrayCloser(char),
    WrongCloser {
        expected: char,
        found: char,
    },
    NoCloser(char),
    EmptyBrackets,
    TooDeep,
}

impl<'a> ParseError<&'a str> for Error<'a> {
    fn from_error_kind(input: &'a str, _: ErrorKind) -> Self {
        let first = input.chars().next().map_or(0, char::len_utf8);
        Self { at: &input[..first], problem: Problem::NoMatch }
    }

    fn append(_: &'a str, _: ErrorKind, inner: Self) -> Self {
        inner
    }
}

impl Error<'_> {
    /// The fault to report, given the place of [`at`](Self::at) in the file.
    pub(super) fn into_fault(self, span: Span) -> Fault {
        let message = match self.problem {
            Problem::NoMatch => {
                let escaped: String = self.at.chars().flat_map(char::escape_debug).collect();
                format!("`{escaped}` has no meaning in a reference path")
            }
            Problem::NoAttribute => "expected an attribute after the `.`".to_owned(),
            Problem::SecondAttribute => {
                "a step names one attribute; go on to the next with `->`".to_owned()
            }
            Problem::OpenString => "this string is never closed".to_owned(),
            Problem::BadTemplate => {
                "expected `/SUBTYPE(Entity)/`, `/SUPERTYPE(Entity)/` or `/MAPPING_OF(Entity)/`"
                    .to_owned()
            }
            Problem::StrayStar => "this `*` has nothing to repeat".to_owned(),
            Problem::StrayCloser(found) => format!("this `{found}` closes no bracket"),
            Problem::WrongCloser { expected, found } => {
                format!("expected `{expected}`, found `{found}`")
            }
            Problem::NoCloser(expected) => format!("this bracket is never closed by `{expected}`"),
            Problem::EmptyBrackets => "these brackets are empty".to_owned(),
            Problem::TooDeep => {
                let message = format!("brackets are nested more than {NESTING} deep");
                return Fault { code: code::LIMIT, span, message };
            }
        };
        Fault::syntax(span, message)
    }
}

/// Ends the parse with `problem`, and underlines `at`.
pub(super) fn failure(at: &str, problem: Problem) -> nom::Err<Error<'_>> {
    nom::Err::Failure(Error { at, problem })
}

/// What has been read on the way from `start` to `rest`.
pub(super) fn between<'a>(start: &'a str, rest: &str) -> &'a str {
    &start[..start.offset(rest)]
}

/// `part`, which the token at `start` cannot do without. If it is missing, the token is underlined
/// as far as it has been read.
pub(super) fn required<'a, T>(
    start: &'a str,
    problem: Problem,
    mut part: impl Parser<&'a str, Output = T, Error = Error<'a>>,
) -> impl FnMut(&'a str) -> Parsed<'a, T> {
    move |input| match part.parse(input) {
        Err(nom::Err::Error(_)) => Err(failure(between(start, input), problem)),
        outcome => outcome,
    }
}

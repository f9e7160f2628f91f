//! The statements of an instantiation path, which a file of calls shares.
//!
//! A faulty statement gives one diagnostic, and reading goes on where the next is likely to start.
//! That is always past the faulty one's first character, so the statements come to an end.

use std::ops::Range;
use std::sync::Arc;

use express_parser::{Diagnostic, Source};
use nom::Offset;

use super::error::{Error, Parsed};
use super::grammar::statement;
use super::tokens::{LINE_ENDS, rest_of_line, trivia};
use super::{Statement, span_within};
use crate::code;

/// The statements in a range of a file, each parsed or reported.
pub(crate) struct Statements<'a> {
    source: &'a Arc<Source>,
    /// What is left of the range.
    rest: &'a str,
}

impl<'a> Statements<'a> {
    pub(crate) fn new(source: &'a Arc<Source>, range: Range<usize>) -> Self {
        Self { source, rest: &source.text()[range] }
    }

    /// Where the next statement is looked for.
    pub(crate) fn offset(&self) -> usize {
        self.source.text().offset(self.rest)
    }

    fn report(&self, error: &Error<'_>) -> Box<Diagnostic> {
        let span = span_within(self.source.text(), error.found());
        Box::new(Diagnostic::error(code::SYNTAX, self.source, span, error.message()))
    }
}

impl Iterator for Statements<'_> {
    type Item = Result<Statement, Box<Diagnostic>>;

    fn next(&mut self) -> Option<Self::Item> {
        let (rest, outcome) = match entry(self.source.text(), self.rest) {
            Ok(parsed) => parsed,
            // Trivia and recovery accept any text. If they did not, there would be no way to go on.
            Err(stop) => (&self.rest[self.rest.len()..], Some(Err(Error::of(stop, self.rest)))),
        };
        self.rest = rest;
        Some(outcome?.map_err(|error| self.report(&error)))
    }
}

/// `entry = trivia ( end | statement | faulty_statement )`
fn entry<'a>(file: &'a str, input: &'a str) -> Parsed<'a, Option<Result<Statement, Error<'a>>>> {
    let (start, ()) = trivia(input)?;
    if start.is_empty() {
        return Ok((start, None));
    }
    match statement(file, start) {
        Ok((rest, statement)) => Ok((rest, Some(Ok(statement)))),
        Err(stop) => {
            let error = Error::of(stop, start);
            let (rest, ()) = faulty_statement(start, error.rest)?;
            Ok((rest, Some(Err(error))))
        }
    }
}

/// Passes over the statement at `start`, whose fault is at `fault`: to the end of that line, or after
/// a call to the next line that is not part of it.
fn faulty_statement<'a>(start: &'a str, fault: &'a str) -> Parsed<'a, ()> {
    let read_before = |rest| &start[..start.offset(rest)];
    // A statement that is cut short runs into the next, which must not be lost.
    if let Some((_, line_so_far)) = read_before(fault).rsplit_once(LINE_ENDS) {
        let line = &start[start.offset(line_so_far)..];
        if starts_call_or_binding(line) {
            return Ok((line, ()));
        }
    }
    let is_call = start.starts_with('/');
    let (mut rest, _) = rest_of_line(fault)?;
    while is_call && !read_before(rest).trim_end().ends_with('/') {
        (rest, ()) = trivia(rest)?;
        if rest.is_empty() || starts_call_or_binding(rest) {
            break;
        }
        (rest, _) = rest_of_line(rest)?;
    }
    Ok((rest, ()))
}

/// Only these are told by their first character from a line of arguments.
fn starts_call_or_binding(line: &str) -> bool {
    line.trim_start().starts_with(['/', '%'])
}

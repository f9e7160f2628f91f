//! The tokens of statements, and the trivia between them.
//!
//! Every `&str` that is returned is a slice of the input, so its address gives its place. nom's
//! `space0` breaks that at the end of the input, which is why `take_while` stands in for it.
//!
//! In a production, `[ a ]` is optional, `{ a }` repeats, and `&a` looks ahead.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_till1, take_while, take_while1};
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{eof, opt, peek, recognize, value};
use nom::multi::many0_count;
use nom::sequence::preceded;

use super::error::{Error, Parsed, Problem};
use super::is_name_part;

/// What starts a message that the publisher's tooling left in a page.
pub(super) const MESSAGE: &str = "[warning:]";

pub(super) const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// What editors leave in a file unseen: a byte order mark, a zero-width space and DOS's end of file.
const INVISIBLE: [char; 3] = ['\u{feff}', '\u{200b}', '\u{1a}'];

/// `trivia = { blank | ( "--" | "[warning:]" ) rest_of_line }`
pub(super) fn trivia(input: &str) -> Parsed<'_, ()> {
    let blanks = take_while1(|c: char| c.is_whitespace() || INVISIBLE.contains(&c));
    let comment = preceded(alt((tag("--"), tag(MESSAGE))), rest_of_line);
    value((), many0_count(alt((blanks, comment)))).parse(input)
}

/// `rest_of_line = { character }`, up to a line end.
pub(super) fn rest_of_line(input: &str) -> Parsed<'_, &str> {
    take_till(|c| LINE_ENDS.contains(&c)).parse(input)
}

/// `gap = { blank }`, up to a line end.
pub(super) fn gap(input: &str) -> Parsed<'_, &str> {
    take_while(|c: char| c.is_whitespace() && !LINE_ENDS.contains(&c)).parse(input)
}

/// `line_end = "\n" | "\r" | "--" | end`
pub(super) fn line_end(input: &str) -> Parsed<'_, &str> {
    alt((tag("\n"), tag("\r"), tag("--"), eof)).parse(input)
}

/// `symbol(text) = trivia text`
pub(super) fn symbol<'a>(text: &'static str) -> impl FnMut(&'a str) -> Parsed<'a, &'a str> {
    move |input| preceded(trivia, tag(text)).parse(input)
}

/// `word = ( letter | digit | "_" ) { letter | digit | "_" }`
pub(super) fn word(input: &str) -> Parsed<'_, &str> {
    take_while1(is_name_part).parse(input)
}

/// `entity = &letter word`
pub(super) fn entity(input: &str) -> Parsed<'_, &str> {
    preceded(peek(satisfy(|c| c.is_ascii_alphabetic())), word).parse(input)
}

/// `literal = string | unquoted`
pub(super) fn literal(input: &str) -> Parsed<'_, String> {
    alt((string, unquoted.map(str::to_owned))).parse(input)
}

/// `unquoted = ( digit | mark ) { letter | digit | "_" | mark }`, where a mark is one of `+-.#`.
///
/// This covers a number, `.ITEM.` and `#1`. Which of them it has to be depends on the type it goes to.
fn unquoted(input: &str) -> Parsed<'_, &str> {
    let is_mark = |c| matches!(c, '+' | '-' | '.' | '#');
    let first = satisfy(|c| c.is_ascii_digit() || is_mark(c));
    recognize((first, take_while(|c| is_name_part(c) || is_mark(c)))).parse(input)
}

/// `string = "'" { character | "''" } "'" | ( "‘" | "’" ) { character | "’’" } "’"`, on one line.
fn string(start: &str) -> Parsed<'_, String> {
    let (input, (quote, doubled)) =
        alt((value(("'", "''"), char('\'')), value(("’", "’’"), one_of("‘’")))).parse(start)?;
    let characters = take_till1(|c| quote.contains(c) || LINE_ENDS.contains(&c));
    let inside = recognize(many0_count(alt((characters, tag(doubled)))));
    match (inside, opt(tag(quote))).parse(input)? {
        (rest, (text, Some(_))) => Ok((rest, text.replace(doubled, quote))),
        (_, (_, None)) => {
            Err(nom::Err::Failure(Error { rest: start, problem: Problem::OpenString }))
        }
    }
}

//! A path's text to a tree of brackets, in which every item has its place in the file.
//!
//! Each parser starts at a token, and takes the trivia after what it reads. None looks further ahead
//! than two tokens before it commits, so time is linear. Productions are written as in the [lexer].
//!
//! Recursion ends at [`NESTING`] brackets. `items`, `item` and `group` call each other directly, since
//! a combinator between them would add large frames to each level in a debug build.

use express_parser::{Excerpt, Span};
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::combinator::{consumed, eof, not, opt, recognize, value, verify};
use nom::error::{ErrorKind, ParseError};
use nom::multi::many0_count;
use nom::sequence::{preceded, terminated};
use nom::{Offset, Parser};

use super::error::{Error, Parsed, Problem, between, failure};
use super::lexer::{self, Leaf, bar, closer, opener, star, trivia};
use super::{Bracket, Fault, Group, Index, Item, Link, NESTING, Template, Term, Value};
use crate::word::Word;

/// In `<(a)*>` this closes the bracket. Only there, right after a group, is it no link.
const STARRED_CLOSER: &str = "*>";

/// Where a run of items stands.
#[derive(Clone, Copy)]
struct Scope<'a> {
    excerpt: &'a Excerpt,
    /// The innermost open bracket.
    inside: Option<Bracket>,
    /// How many brackets are open.
    depth: usize,
}

/// The start of a group.
struct Opening<'a> {
    bracket: Bracket,
    /// The bracket's text.
    written: &'a str,
    /// The input from the bracket on.
    start: &'a str,
    is_starred: bool,
}

pub(super) fn parse(excerpt: &Excerpt) -> Result<Vec<Item>, Fault> {
    let text = excerpt.text();
    let stop = match path(Scope { excerpt, inside: None, depth: 0 }, text) {
        Ok((_, items)) => return Ok(items),
        // A faulty token anywhere goes first, because it may be what upsets the brackets.
        Err(stop) => lexer::tokens(text).err().unwrap_or(stop),
    };
    let error = match stop {
        nom::Err::Error(error) | nom::Err::Failure(error) => error,
        // Only streaming parsers ask for more input. If one did, the path would be refused.
        nom::Err::Incomplete(_) => Error::from_error_kind(text, ErrorKind::Complete),
    };
    let span = span_of(excerpt, error.at);
    Err(error.into_fault(span))
}

/// `path = trivia items end`
fn path<'a>(scope: Scope<'a>, input: &'a str) -> Parsed<'a, Vec<Item>> {
    let (input, ()) = trivia(input)?;
    let (input, items) = items(scope, input)?;
    if let (_, Some((written, found))) = opt(consumed(closer)).parse(input)? {
        return Err(failure(written, Problem::StrayCloser(found)));
    }
    let (rest, _) = eof(input)?;
    Ok((rest, items))
}

/// `items = { item }`
fn items<'a>(scope: Scope<'a>, mut input: &'a str) -> Parsed<'a, Vec<Item>> {
    let mut items = Vec::new();
    while let (rest, Some(item)) = item(scope, input)? {
        let may_close = matches!(item, Item::Group(_)) && scope.inside == Some(Bracket::Required);
        items.push(item);
        input = rest;
        if may_close && input.starts_with(STARRED_CLOSER) {
            break;
        }
    }
    Ok((input, items))
}

/// `item = leaf_item | group`, or `None` where the items end.
fn item<'a>(scope: Scope<'a>, input: &'a str) -> Parsed<'a, Option<Item>> {
    if let (rest, Some(leaf)) = opt(|input| leaf_item(scope, input)).parse(input)? {
        return Ok((rest, Some(leaf)));
    }
    let (input, Some(opening)) = opt(|input| opening(scope, input)).parse(input)? else {
        return Ok((input, None));
    };
    let (rest, group) = group(scope, &opening, input)?;
    Ok((rest, Some(Item::Group(group))))
}

/// `leaf_item = term { star !opener } | leaf`
///
/// A star after a term changes nothing, unless it belongs to the group that follows.
fn leaf_item<'a>(scope: Scope<'a>, input: &'a str) -> Parsed<'a, Item> {
    let (mut rest, (written, leaf)) = terminated(consumed(lexer::leaf), trivia).parse(input)?;
    if matches!(leaf, Leaf::Term { .. }) {
        (rest, _) = many0_count((star, trivia, not(opener))).parse(rest)?;
    }
    Ok((rest, place(scope.excerpt, written, leaf)))
}

/// `group = opening items closing stars`, from after its `opening`.
fn group<'a>(scope: Scope<'a>, opening: &Opening<'a>, input: &'a str) -> Parsed<'a, Group> {
    if scope.depth == NESTING {
        return Err(failure(opening.written, Problem::TooDeep));
    }
    let bracket = opening.bracket;
    let inner = Scope { inside: Some(bracket), depth: scope.depth + 1, ..scope };
    let (input, items) = items(inner, input)?;
    let (input, ()) = closing(opening, input)?;
    if items.is_empty() {
        return Err(failure(between(opening.start, input), Problem::EmptyBrackets));
    }
    let (rest, stars_after) = stars(input)?;
    Ok((rest, Group { bracket, items, is_repeated: opening.is_starred || stars_after > 0 }))
}

/// `opening = [ star ] opener | bar`, but a bar right inside bars closes them.
fn opening<'a>(scope: Scope<'a>, input: &'a str) -> Parsed<'a, Opening<'a>> {
    let (start, starred) = opt(terminated(recognize(star), trivia)).parse(input)?;
    // A term or a group takes the stars after it, so one that is left has to stand before a group.
    if let Some(written) = starred
        && opener(start).is_err()
    {
        return Err(failure(written, Problem::StrayStar));
    }
    let opening_bar = verify(bar, |_| scope.inside != Some(Bracket::Supertype));
    let bracket = alt((opener, value(Bracket::Supertype, opening_bar)));
    let (rest, (written, bracket)) = terminated(consumed(bracket), trivia).parse(start)?;
    Ok((rest, Opening { bracket, written, start, is_starred: starred.is_some() }))
}

/// `closing = closer | "*>"`, which has to fit the `opening`.
///
/// It leaves the trivia, so that its caller can underline the brackets alone.
fn closing<'a>(opening: &Opening<'a>, input: &'a str) -> Parsed<'a, ()> {
    let expected = match opening.bracket {
        Bracket::All => ']',
        Bracket::Alternative => ')',
        Bracket::Constraint | Bracket::Negation => '}',
        Bracket::Required => '>',
        Bracket::Supertype => '|',
    };
    match opt(consumed(alt((closer, value('>', tag(STARRED_CLOSER)))))).parse(input)? {
        (rest, Some((_, found))) if found == expected => Ok((rest, ())),
        (_, Some((written, found))) => {
            Err(failure(written, Problem::WrongCloser { expected, found }))
        }
        (_, None) => Err(failure(opening.written, Problem::NoCloser(expected))),
    }
}

/// `stars = { star }`, with the trivia that `closing` leaves. Gives their number.
fn stars(input: &str) -> Parsed<'_, usize> {
    preceded(trivia, many0_count((star, trivia))).parse(input)
}

/// The item for `leaf`, whose whole text is `written`.
fn place(excerpt: &Excerpt, written: &str, leaf: Leaf<'_>) -> Item {
    let span = span_of(excerpt, written);
    let word = |text: &str| Word { text: text.to_owned(), span: span_of(excerpt, text) };
    let index = |(written, member)| Index { member, span: span_of(excerpt, written) };
    match leaf {
        Leaf::Link(kind) => Item::Link(Link { kind, span }),
        Leaf::Term { name, attribute, indices } => Item::Term(Term {
            name: word(name),
            attribute: attribute.map(word),
            indices: indices.into_iter().map(index).collect(),
            span,
        }),
        Leaf::Value(kind, text) => {
            Item::Value(Value { kind, word: Word { text: text.to_owned(), span } })
        }
        Leaf::Template(kind, entity) => Item::Template(Template { kind, entity: word(entity) }),
    }
}

/// The place in the file of `part`, which is a slice of the excerpt's text.
fn span_of(excerpt: &Excerpt, part: &str) -> Span {
    let start = excerpt.text().offset(part);
    excerpt.span(start..start + part.len())
}

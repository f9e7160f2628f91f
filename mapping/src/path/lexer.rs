//! The tokens of a path, and the trivia between them.
//!
//! A token reads the same wherever it stands, and its parser takes no trivia. Every `&str` that is
//! returned is a slice of the input, so its address gives its place. nom's `digit0` and `space0`
//! break that at the end of the input, which is why `take_while` stands in for them.
//!
//! In a production, `[ a ]` is optional, `{ a }` repeats, and `&a` and `!a` look ahead.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_till1, take_while, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{consumed, eof, not, opt, peek, recognize, value};
use nom::multi::{many0, many0_count};
use nom::sequence::{delimited, preceded, terminated};

use super::error::{Parsed, Problem, between, failure, required};
use super::{Bracket, LinkKind, Member, TemplateKind, ValueKind, is_name_part};

/// An item that is no group, before its parts have their places in the file.
pub(super) enum Leaf<'a> {
    Link(LinkKind),
    Term { name: &'a str, attribute: Option<&'a str>, indices: Vec<(&'a str, Member)> },
    Value(ValueKind, &'a str),
    Template(TemplateKind, &'a str),
}

const TEMPLATES: [(&str, TemplateKind); 3] = [
    ("SUBTYPE", TemplateKind::Subtype),
    ("SUPERTYPE", TemplateKind::Supertype),
    ("MAPPING_OF", TemplateKind::MappingOf),
];

const ZERO_WIDTH_SPACE: char = '\u{200b}';

/// `tokens = trivia { ( leaf | opener | closer | star ) trivia } end`
pub(super) fn tokens(input: &str) -> Parsed<'_, ()> {
    let token = alt((recognize(leaf), recognize(opener), recognize(closer), recognize(star)));
    value((), (trivia, many0_count((token, trivia)), eof)).parse(input)
}

/// `trivia = { blank | "\" | comment | cross_reference | label }`
pub(super) fn trivia(input: &str) -> Parsed<'_, ()> {
    let blanks = take_while1(|c: char| c.is_whitespace() || matches!(c, '\\' | ZERO_WIDTH_SPACE));
    value((), many0_count(alt((blanks, comment, cross_reference, label)))).parse(input)
}

/// `comment = "--" rest_of_line`
fn comment(input: &str) -> Parsed<'_, &str> {
    preceded(tag("--"), take_till(|c| matches!(c, '\n' | '\r'))).parse(input)
}

/// `cross_reference = ( "(See " | "(see " ) text ")"`, on one line and with no bracket inside.
fn cross_reference(input: &str) -> Parsed<'_, &str> {
    let text = take_till(|c| matches!(c, '(' | ')' | '\n'));
    delimited(alt((tag("(See "), tag("(see "))), text, char(')')).parse(input)
}

/// `label = "#" alphanumerics [ ":" ]`, the number of an alternative.
fn label(input: &str) -> Parsed<'_, &str> {
    delimited(char('#'), take_while1(char::is_alphanumeric), opt(char(':'))).parse(input)
}

/// `opener = !link ( "[" | "(" | "{" | "<" | "!" white_space "{" )`
pub(super) fn opener(input: &str) -> Parsed<'_, Bracket> {
    let bracket = alt((
        value(Bracket::All, char('[')),
        value(Bracket::Alternative, char('(')),
        value(Bracket::Constraint, char('{')),
        value(Bracket::Required, char('<')),
        value(Bracket::Negation, (char('!'), white_space, char('{'))),
    ));
    preceded(not(link), bracket).parse(input)
}

/// `closer = !link ( "]" | ")" | "}" | ">" | bar )`
pub(super) fn closer(input: &str) -> Parsed<'_, char> {
    preceded(not(link), alt((one_of("])}>"), bar))).parse(input)
}

/// `bar = "|" [ "|" ]`, which both opens and closes.
pub(super) fn bar(input: &str) -> Parsed<'_, char> {
    terminated(char('|'), opt(char('|'))).parse(input)
}

/// `star = !link "*"`
pub(super) fn star(input: &str) -> Parsed<'_, char> {
    preceded(not(link), char('*')).parse(input)
}

/// `leaf = link | term | number | enumeration_item | string | template`
pub(super) fn leaf(input: &str) -> Parsed<'_, Leaf<'_>> {
    alt((link.map(Leaf::Link), term, number, enumeration_item, string, template)).parse(input)
}

/// `link = order | "<=" | "=>" | "->" | "<-" | "*>" | "<*" | "!=" | "<>" | "="`
fn link(input: &str) -> Parsed<'_, LinkKind> {
    alt((
        value(LinkKind::Compares, order),
        value(LinkKind::SubtypeOf, tag("<=")),
        value(LinkKind::SupertypeOf, tag("=>")),
        value(LinkKind::References, tag("->")),
        value(LinkKind::ReferencedBy, tag("<-")),
        value(LinkKind::ExtendedInto, tag("*>")),
        value(LinkKind::ExtensionOf, tag("<*")),
        value(LinkKind::Compares, tag("!=")),
        value(LinkKind::Compares, tag("<>")),
        value(LinkKind::Is, tag("=")),
    ))
    .parse(input)
}

/// `order = ( "<" | ">" ) [ "=" ] &( spaces integer )`
///
/// Only the number tells it from a bracket, or from the link to a supertype.
fn order(input: &str) -> Parsed<'_, &str> {
    recognize((one_of("<>"), opt(char('=')), peek((spaces, integer)))).parse(input)
}

/// `term = name [ "." spaces name ] !"." { index }`
fn term(start: &str) -> Parsed<'_, Leaf<'_>> {
    let attribute = preceded((char('.'), spaces), required(start, Problem::NoAttribute, name));
    let no_second = required(start, Problem::SecondAttribute, not(char('.')));
    let (rest, (name, attribute, (), indices)) =
        (name, opt(attribute), no_second, many0(index)).parse(start)?;
    Ok((rest, Leaf::Term { name, attribute, indices }))
}

/// `index = "[" member "]"`, on the line of its term. Any other `[` opens a group.
fn index(input: &str) -> Parsed<'_, (&str, Member)> {
    let gap = take_while(|c: char| c.is_whitespace() && c != '\n');
    let inside = take_while(|c: char| c.is_ascii_alphanumeric() || matches!(c, ' ' | '+' | '-'));
    preceded(gap, consumed(delimited(char('['), inside.map_opt(member), char(']')))).parse(input)
}

/// The member that the text between an index's brackets stands for.
fn member(inside: &str) -> Option<Member> {
    let inside = inside.trim();
    match inside.as_bytes() {
        [b'i' | b'j' | b'k' | b'I'] => Some(Member::Any),
        [b'n' | b'm' | b'N'] => Some(Member::Nth),
        // A sum, such as `n+1` or `i - 2`.
        [b'i'..=b'n', b' ' | b'+' | b'-', .., b'0'..=b'9'] => Some(Member::Nth),
        [b'0'..=b'9' | b'-', ..] => inside.parse().ok().map(Member::Number),
        _ => None,
    }
}

/// `number = integer [ "." [ digits ] ] [ ( "e" | "E" ) integer ]`
fn number(input: &str) -> Parsed<'_, Leaf<'_>> {
    let fraction = (char('.'), opt(digit1));
    let exponent = (one_of("eE"), integer);
    let (rest, (written, fraction)) =
        consumed(delimited(integer, opt(fraction), opt(exponent))).parse(input)?;
    let kind = if fraction.is_some() { ValueKind::Real } else { ValueKind::Integer };
    Ok((rest, Leaf::Value(kind, written)))
}

/// `integer = [ "+" | "-" ] digits`
fn integer(input: &str) -> Parsed<'_, &str> {
    recognize((opt(one_of("+-")), digit1)).parse(input)
}

/// `enumeration_item = "." name [ "." ]`
fn enumeration_item(input: &str) -> Parsed<'_, Leaf<'_>> {
    let (rest, item) = delimited(char('.'), name, opt(char('.'))).parse(input)?;
    Ok((rest, Leaf::Value(ValueKind::Item, item)))
}

/// `string = quote { character | "''" } quote`
fn string(input: &str) -> Parsed<'_, Leaf<'_>> {
    let (input, (opening, closers)) = consumed(opening_quote).parse(input)?;
    let piece = alt((take_till1(|c| closers.contains(c)), tag("''")));
    let (rest, (text, closing)) =
        (recognize(many0_count(piece)), opt(one_of(closers))).parse(input)?;
    // A string may be wrapped over lines, but one that takes in notation has lost its quote.
    let has_run_on = text.contains('\n') && text.contains(['=', '}']);
    if closing.is_none() || has_run_on {
        return Err(failure(opening, Problem::OpenString));
    }
    Ok((rest, Leaf::Value(ValueKind::String, text)))
}

/// `quote = "'" | "‘" | "’" | '"' | "“" | "”" | backquote`
///
/// Gives the quotes that can close it. Word processors curl quotes either way, or only one of a pair.
fn opening_quote(input: &str) -> Parsed<'_, &'static str> {
    alt((
        value("'", char('\'')),
        value("\"", char('"')),
        value("'‘’", one_of("‘’")),
        value("'’`", char('`')),
        value("\"“”", one_of("“”")),
    ))
    .parse(input)
}

/// `template = "/" ( "SUBTYPE" | "SUPERTYPE" | "MAPPING_OF" ) "(" word ")" "/"`, with any white
/// space after the keyword.
fn template(start: &str) -> Parsed<'_, Leaf<'_>> {
    let (input, keyword) = preceded(char('/'), take_while(is_name_part)).parse(start)?;
    let known = TEMPLATES.iter().find(|(known, _)| known.eq_ignore_ascii_case(keyword));
    let Some(&(_, kind)) = known else {
        return Err(failure(between(start, input), Problem::BadTemplate));
    };
    let mark = |c| required(start, Problem::BadTemplate, (white_space, char(c)));
    let entity = required(start, Problem::BadTemplate, take_while1(is_name_part));
    let (rest, entity) =
        delimited((mark('('), white_space), entity, (mark(')'), mark('/'))).parse(input)?;
    Ok((rest, Leaf::Template(kind, entity)))
}

/// `name = letter { letter | digit | "_" }`
fn name(input: &str) -> Parsed<'_, &str> {
    recognize((satisfy(char::is_alphabetic), take_while(is_name_part))).parse(input)
}

/// `spaces = { " " }`
fn spaces(input: &str) -> Parsed<'_, &str> {
    take_while(|c| c == ' ').parse(input)
}

/// `white_space = { blank }`, where a line end is a blank too.
fn white_space(input: &str) -> Parsed<'_, &str> {
    take_while(char::is_whitespace).parse(input)
}

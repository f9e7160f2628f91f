//! The grammar of one statement.
//!
//! The first character decides which statement or term stands somewhere, and all that follows is
//! expected. So only trivia is ever read again, and time is linear. `file` is the text of which the
//! input is a slice, and from whose start spans count.
//!
//! Productions are written as in [`tokens`](super::tokens). Trivia may stand only where they say so,
//! and before each `symbol`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::char;
use nom::combinator::{consumed, opt, peek};
use nom::multi::many_till;
use nom::sequence::{preceded, separated_pair, terminated};

use super::error::{Parsed, expect, expected};
use super::tokens::{entity, gap, line_end, literal, symbol, trivia, word};
use super::{Call, Name, Statement, Term, TermKind, span_within};

/// `statement = call | binding | path_step`
pub(super) fn statement<'a>(file: &'a str, input: &'a str) -> Parsed<'a, Statement> {
    alt((|input| call(file, input), |input| binding(file, input), |input| path_step(file, input)))
        .parse(input)
}

/// `call = "/" name symbol("(") { argument separator } symbol(")") { " " } "/"`
fn call<'a>(file: &'a str, input: &'a str) -> Parsed<'a, Statement> {
    let (input, template) =
        preceded(char('/'), name(file, "the name of a template")).parse(input)?;
    let (input, _) = expect("`(`", symbol("(")).parse(input)?;
    let listed = terminated(|input| argument(file, input), separator);
    let (input, (arguments, _)) = many_till(listed, symbol(")")).parse(input)?;
    let (rest, _) =
        (take_while(|c| c == ' '), expect("`/` to end the call", char('/'))).parse(input)?;
    Ok((rest, Statement::Call(Call { template, arguments })))
}

/// `argument = trivia name symbol("=") value`
fn argument<'a>(file: &'a str, input: &'a str) -> Parsed<'a, (Name, Term)> {
    let (input, parameter) =
        preceded(trivia, name(file, "the name of a parameter")).parse(input)?;
    let (input, _) = expect("`=`", symbol("=")).parse(input)?;
    let (rest, value) = value(file, input)?;
    Ok((rest, (parameter, value)))
}

/// `separator = symbol(",") | &symbol(")")`
fn separator(input: &str) -> Parsed<'_, &str> {
    expect("`,` or `)/`", alt((symbol(","), peek(symbol(")"))))).parse(input)
}

/// `binding = "%" symbol("^") name symbol("=") value symbol("%")`
fn binding<'a>(file: &'a str, input: &'a str) -> Parsed<'a, Statement> {
    let (input, _) = (char('%'), expect("`^`", symbol("^"))).parse(input)?;
    let (input, reference) = name(file, "the name of a reference").parse(input)?;
    let (input, _) = expect("`=`", symbol("=")).parse(input)?;
    let (input, value) = value(file, input)?;
    let (rest, _) = expect("`%`", symbol("%")).parse(input)?;
    Ok((rest, Statement::Bind(reference, value)))
}

/// `path_step = variable assignment | entity gap &line_end`
fn path_step<'a>(file: &'a str, input: &'a str) -> Parsed<'a, Statement> {
    let (input, target) = variable(file, input)?;
    if let (rest, Some((attribute, value))) = opt(|input| assignment(file, input)).parse(input)? {
        return Ok((rest, Statement::Assign { target, attribute, value }));
    }
    let (rest, end) = preceded(gap, opt(peek(line_end))).parse(input)?;
    match target.kind {
        TermKind::Entity(entity) if end.is_some() => Ok((rest, Statement::Create(entity))),
        _ => Err(expected("`.` and an attribute", rest)),
    }
}

/// `assignment = "." name ( symbol("->") | symbol("=") ) value`
fn assignment<'a>(file: &'a str, input: &'a str) -> Parsed<'a, (Name, Term)> {
    let (input, attribute) = preceded(char('.'), name(file, "an attribute")).parse(input)?;
    let (input, _) = expect("`=` or `->`", alt((symbol("->"), symbol("=")))).parse(input)?;
    let (rest, value) = value(file, input)?;
    Ok((rest, (attribute, value)))
}

/// `value = trivia ( literal | variable )`
fn value<'a>(file: &'a str, input: &'a str) -> Parsed<'a, Term> {
    let constant = consumed(literal).map(|(written, text)| Term {
        kind: TermKind::Literal(text),
        span: span_within(file, written),
    });
    preceded(trivia, expect("a value", alt((constant, |input| variable(file, input))))).parse(input)
}

/// `variable = "@" name | "^" name | "$" name symbol(".") name | entity`
fn variable<'a>(file: &'a str, input: &'a str) -> Parsed<'a, Term> {
    let result = separated_pair(
        name(file, "the name of a template"),
        expect("`.`", symbol(".")),
        name(file, "the name of a reference parameter"),
    );
    let kind = alt((
        preceded(char('@'), name(file, "the name of a parameter")).map(TermKind::Parameter),
        preceded(char('^'), name(file, "the name of a reference")).map(TermKind::Reference),
        preceded(char('$'), result)
            .map(|(template, reference)| TermKind::Result(template, reference)),
        entity.map(|entity| TermKind::Entity(Name::within(file, entity))),
    ));
    let (rest, (written, kind)) = consumed(kind).parse(input)?;
    Ok((rest, Term { kind, span: span_within(file, written) }))
}

/// `name = word`, which has to be there. A message calls it `what`.
fn name<'a>(file: &'a str, what: &'static str) -> impl FnMut(&'a str) -> Parsed<'a, Name> {
    move |input| expect(what, word).map(|word| Name::within(file, word)).parse(input)
}

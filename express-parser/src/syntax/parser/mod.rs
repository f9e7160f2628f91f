//! Tokens to a syntax tree, by recursive descent with at most three tokens of lookahead and no
//! backtracking. Each function stands under its production from ISO 10303-11, annex A.
//!
//! A function that fails has reported why. Its caller either passes the failure up or
//! [recovers](recovery) at the end of the attribute, rule, statement or declaration.

mod algorithm;
mod entity;
mod expression;
mod messages;
mod pasted;
mod recovery;
mod schema;
mod statement;
mod types;

use std::sync::Arc;

use super::ParsedFile;
use super::ast::Ident;
use super::lexer::Remark;
use super::symbols::Symbol;
use super::token::{Kind, Token};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::{Source, Span};

/// A syntax error that has been reported.
struct Failed;

type Parsed<T> = Result<T, Failed>;

/// Whether the tokens are a piece that was cut out of the middle of a schema.
#[derive(Clone, Copy, Default)]
pub(super) struct Ends {
    pub(super) starts_in_schema: bool,
    pub(super) ends_in_schema: bool,
}

pub(super) fn parse(
    source: &Arc<Source>,
    tokens: &[Token],
    remarks: Vec<Remark>,
    ends: Ends,
) -> ParsedFile {
    let mut parser = Parser::new(source, tokens, ends);
    let schemas = parser.schemas();
    let Parser { diagnostics, skipped, .. } = parser;
    ParsedFile { source: Arc::clone(source), schemas, remarks, diagnostics, skipped }
}

struct Parser<'a> {
    source: &'a Arc<Source>,
    /// Ends with [`Kind::Eof`], which `at` never passes.
    tokens: &'a [Token],
    ends: Ends,
    at: usize,
    depth: u32,
    /// Errors before this token are echoes of the last one, and are not reported.
    quiet_until: usize,
    diagnostics: Vec<Diagnostic>,
    skipped: Vec<Symbol>,
}

/// Parses tokens that are one expression, with or without a `;`.
#[cfg(feature = "eval")]
pub(super) fn expression(
    source: &Arc<Source>,
    tokens: &[Token],
) -> Result<super::ast::Expr, Vec<Diagnostic>> {
    let mut parser = Parser::new(source, tokens, Ends::default());
    let parsed = parser.expression().and_then(|expr| {
        parser.eat(Kind::Semicolon);
        if parser.kind() == Kind::Eof {
            Ok(expr)
        } else {
            Err(parser.expected("an operator, or the end"))
        }
    });
    parsed.map_err(|Failed| parser.diagnostics)
}

impl<'a> Parser<'a> {
    fn new(source: &'a Arc<Source>, tokens: &'a [Token], ends: Ends) -> Self {
        Parser {
            source,
            tokens,
            ends,
            at: 0,
            depth: 0,
            quiet_until: 0,
            diagnostics: Default::default(),
            skipped: Default::default(),
        }
    }

    fn token(&self) -> Token {
        self.tokens[self.at]
    }

    fn kind(&self) -> Kind {
        self.tokens[self.at].kind
    }

    fn ahead(&self, distance: usize) -> Token {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    /// From `start` to the end of the last token taken.
    fn since(&self, start: Span) -> Span {
        Span { start: start.start, end: self.previous().end.max(start.start) }
    }

    fn bump(&mut self) -> Token {
        let token = self.token();
        if token.kind != Kind::Eof {
            self.at += 1;
        }
        token
    }

    // Keep the branch: rustc 1.95 miscompiles `self.at += usize::from(found); found` when optimising.
    fn eat(&mut self, kind: Kind) -> bool {
        if self.kind() != kind {
            return false;
        }
        self.at += 1;
        true
    }

    fn at_word(&self, word: Symbol) -> bool {
        self.token().symbol == word
    }

    fn eat_word(&mut self, word: Symbol) -> bool {
        self.at_word(word) && self.eat(Kind::Name)
    }

    fn expect(&mut self, kind: Kind) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected_token(kind)) }
    }

    fn name(&mut self, what: &str) -> Parsed<Ident> {
        if self.kind() != Kind::Name {
            return Err(self.expected_name(what));
        }
        let token = self.bump();
        Ok(Ident { symbol: token.symbol, span: token.span })
    }

    /// `item { ',' item }`
    fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(Kind::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `'(' item { ',' item } ')'`
    fn parenthesized<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let open = self.token().span;
        self.expect(Kind::Open)?;
        let items = self.separated(item)?;
        self.close(Kind::Close, open, "`,` or `)`")?;
        Ok(items)
    }

    fn close(&mut self, kind: Kind, open: Span, expected: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.unclosed(open, expected)) }
    }

    /// Runs `inner` one level deeper.
    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= limits::NESTING {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }
}

//! Source text to syntax trees. A file is parsed on its own, whatever imports it.

pub(crate) mod ast;
pub(crate) mod characters;
pub(crate) mod lexer;
mod page;
mod parser;
mod pieces;
pub(crate) mod symbols;
pub(crate) mod token;

use std::sync::Arc;

use express_host::text::{conflict_marker, foreign_kind};
use lexer::{Remark, Strings};
use symbols::{Symbol, Symbols};
use token::Kind;

use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// A file's schemas, as far as they could be read.
pub(crate) struct ParsedFile {
    pub(crate) source: Arc<Source>,
    pub(crate) schemas: Vec<ast::Schema>,
    pub(crate) remarks: Vec<Remark>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Words in text that recovery skipped. Each may be a declaration, so none is called undefined.
    pub(crate) skipped: Vec<Symbol>,
}

/// Without the tree, which is private and may be deeper than the caller's stack.
impl std::fmt::Debug for ParsedFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.source.fmt(f)
    }
}

impl ParsedFile {
    /// A file that could not be read, for the reason in `diagnostic`.
    pub(crate) fn refused(diagnostic: Diagnostic) -> Self {
        let source = Arc::clone(&diagnostic.primary.source);
        Self {
            source,
            schemas: Vec::new(),
            remarks: Vec::new(),
            diagnostics: vec![diagnostic],
            skipped: Vec::new(),
        }
    }
}

/// Parses a file. It recurses, so the caller gives it a large stack.
pub(crate) fn parse(source: &Arc<Source>, symbols: &Symbols, threads: usize) -> ParsedFile {
    let mut parsed =
        pieces::parse(source, symbols, threads).unwrap_or_else(|| parse_whole(source, symbols));
    for (nth, error) in parsed.diagnostics.iter_mut().enumerate() {
        let line = source.line_at(error.primary.span.start);
        let whole = foreign_kind(source.text()).filter(|_| nth == 0 && parsed.schemas.is_empty());
        if let Some(cause) = conflict_marker(source.slice(line)).or(whole) {
            error.help = Some(format!("the file is not plain EXPRESS: {cause}"));
        }
    }
    parsed
}

/// Parses a text that is one expression, in which `#12` is a name. Also gives each such name.
#[cfg(feature = "eval")]
pub(crate) fn parse_expression(
    source: &Arc<Source>,
    symbols: &Symbols,
) -> Result<(ast::Expr, Vec<ast::Ident>), Vec<Diagnostic>> {
    let (mut tokens, mut instances) = (Vec::<token::Token>::new(), Vec::new());
    for token in lexer::lex(source.text(), symbols, Strings::MultiLine).tokens {
        let is_sign = |last: &&mut token::Token| {
            source.slice(last.span) == "#" && last.span.end == token.span.start
        };
        // In `#12.name`, the lexer takes `12.` for a real.
        let digits = source.slice(token.span).bytes().take_while(u8::is_ascii_digit).count() as u32;
        let Some(sign) = tokens.last_mut().filter(is_sign).filter(|_| digits > 0) else {
            tokens.push(token);
            continue;
        };
        sign.span.end += digits;
        (sign.kind, sign.symbol) = (Kind::Name, symbols.intern(source.slice(sign.span)));
        instances.push(ast::Ident { symbol: sign.symbol, span: sign.span });
        let (start, rest) =
            (sign.span.end, source.slice(crate::Span { start: sign.span.end, ..token.span }));
        for mut more in lexer::lex(rest, symbols, Strings::MultiLine)
            .tokens
            .into_iter()
            .filter(|it| it.kind != Kind::Eof)
        {
            more.span = crate::Span { start: start + more.span.start, end: start + more.span.end };
            tokens.push(more);
        }
    }
    Ok((parser::expression(source, &tokens)?, instances))
}

fn parse_whole(source: &Arc<Source>, symbols: &Symbols) -> ParsedFile {
    let lexed = lexer::lex(source.text(), symbols, Strings::MultiLine);
    let parsed = parser::parse(source, &lexed.tokens, lexed.remarks, parser::Ends::default());
    let first_error = parsed.diagnostics.first().map(|diagnostic| diagnostic.primary.span.end);
    // A quote that is not closed turns the rest of the file inside out. If the error that comes
    // first follows a string of several lines, see whether ending strings with their line does better.
    let suspect = first_error.is_some_and(|error| {
        let before = lexed.tokens.iter().take_while(|token| token.span.start <= error);
        let string = before.filter(|token| token.kind == Kind::StringLiteral).last();
        string.is_some_and(|token| source.slice(token.span).contains(['\n', '\r']))
    });
    if suspect {
        let lexed = lexer::lex(source.text(), symbols, Strings::SingleLine);
        let again = parser::parse(source, &lexed.tokens, lexed.remarks, parser::Ends::default());
        if (1..=parsed.diagnostics.len()).contains(&again.diagnostics.len()) {
            return again;
        }
    }
    parsed
}

/// The lower-case names of the schemas that `text` declares. It reads words only as far as
/// the last `SCHEMA`, which in most files is at the head.
pub(crate) fn schema_names(text: &str, symbols: &Symbols) -> Vec<String> {
    let bytes = text.as_bytes();
    let is_keyword = |&start: &usize| {
        bytes.get(start..start + 6).is_some_and(|word| word.eq_ignore_ascii_case(b"SCHEMA"))
            && !bytes[..start].last().is_some_and(|&before| characters::is_word_byte(before))
            && !bytes.get(start + 6).is_some_and(|&after| characters::is_word_byte(after))
    };
    // `H` is the keyword's rarest letter.
    let mut keywords = memchr::memchr2_iter(b'H', b'h', bytes)
        .filter_map(|at| at.checked_sub(2))
        .filter(is_keyword);
    let Some(first) = keywords.next() else { return Vec::new() };
    let last = keywords.next_back().unwrap_or(first);
    let (mut names, mut after_keyword) = (Vec::new(), false);
    lexer::for_each_word(text, symbols, |at, word| {
        if after_keyword {
            names.push(word.to_ascii_lowercase());
        }
        after_keyword = word.eq_ignore_ascii_case("SCHEMA");
        at <= last
    });
    names.dedup();
    names
}

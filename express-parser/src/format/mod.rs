//! The formatter: one layout for EXPRESS, close to ISO's own.
//!
//! It works on tokens, so it cannot change what a schema means: only white space and the case of
//! reserved words differ. Every remark stays between the same two tokens, with its text untouched.
//!
//! ```
//! use express_parser::Source;
//! use express_parser::format::{Options, format};
//!
//! let source = Source::new("s.exp", "schema s; entity e; x:real; end_entity; end_schema;");
//! let text = format(source, &Options::default()).map_err(|errors| errors[0].to_string())?;
//! assert_eq!(text, "SCHEMA s;\n\nENTITY e;\n  x : REAL;\nEND_ENTITY;\n\nEND_SCHEMA;\n");
//! # Ok::<(), String>(())
//! ```

mod changes;
mod layout;
mod lines;
mod printer;
mod words;

use std::sync::Arc;

pub use changes::{Change, changes};
use express_host::threads;

use crate::diagnostic::{Diagnostic, code};
use crate::source::Source;
use crate::syntax;
use crate::syntax::lexer::{self, Lexed, Strings};
use crate::syntax::symbols::Symbols;

/// How to format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The width that lines keep within, where their remarks, strings and names allow. 100 by default.
    pub width: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { width: 100 }
    }
}

/// The formatted text of `source`, with the line ends that its first line has. Formatting that text
/// again changes nothing. [`Source::encode`] turns it back into the file's encoding.
///
/// # Errors
/// The syntax errors of `source`, at least one. Imports and names are not looked at.
pub fn format(
    source: impl Into<Arc<Source>>,
    options: &Options,
) -> Result<String, Vec<Diagnostic>> {
    let source = source.into();
    threads::on_large_stack(|| {
        let symbols = Symbols::default();
        let parsed = syntax::parse(&source, &symbols, 1);
        if !parsed.diagnostics.is_empty() {
            return Err(parsed.diagnostics);
        }
        let before = lexer::lex(source.text(), &symbols, Strings::MultiLine);
        let text = laid_out(source.text(), &before, options.width);
        match first_difference(
            (source.text(), &before),
            (&text, &lexer::lex(&text, &symbols, Strings::MultiLine)),
        ) {
            Some(span) => Err(vec![Diagnostic::error(
                code::SYNTAX,
                &source,
                span,
                "this cannot be laid out without changing how it reads",
            )]),
            None => Ok(text),
        }
    })
}

/// An expression of a schema that parses, laid out as [`format()`] would.
#[doc(hidden)]
pub fn expression(text: &str, options: &Options) -> String {
    threads::on_large_stack(|| {
        let words = words::words(text, &lexer::lex(text, &Symbols::default(), Strings::MultiLine));
        let line = lines::Line {
            words: 0..words.len() - 1,
            depth: 0,
            style: lines::Style::Code,
            stands_apart: false,
        };
        match line.words.is_empty() {
            true => String::new(),
            false => printer::print(&words, &[line], options.width, "\n").trim_end().to_owned(),
        }
    })
}

/// Lays out text that is known to parse. It recurses, so the caller gives it a large stack.
pub(crate) fn laid_out(text: &str, lexed: &Lexed, width: usize) -> String {
    let line_end = match text.find(['\n', '\r']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    };
    let mut words = words::words(text, lexed);
    let lines = lines::lines(&mut words);
    printer::print(&words, &lines, width, line_end)
}

/// Where the new text first reads differently from the old. It can on a page of the standard,
/// whose remarks end by their place on the line.
fn first_difference(
    (old, before): (&str, &Lexed),
    (new, after): (&str, &Lexed),
) -> Option<crate::Span> {
    let tokens = before
        .tokens
        .iter()
        .zip(&after.tokens)
        .filter(|(a, b)| a.kind != b.kind || a.symbol != b.symbol);
    let remarks = before.remarks.iter().enumerate().filter(|(nth, a)| {
        after
            .remarks
            .get(*nth)
            .is_none_or(|b| old[a.span.range()].trim_end() != new[b.span.range()].trim_end())
    });
    tokens.map(|(token, _)| token.span).chain(remarks.map(|(_, remark)| remark.span)).next()
}

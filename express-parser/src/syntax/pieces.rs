//! Parsing a large file in pieces, side by side, with token buffers that stay in the cache.
//!
//! The cuts are guesses: places that look like the end of a declaration. A cut inside a remark, a
//! string or a function makes some piece fail, and then, as after any syntax error, the caller
//! parses the file whole. So the result never depends on the cuts.

use std::ops::Range;
use std::sync::Arc;

use express_host::threads;

use super::ast::DeclarationKind;
use super::lexer::Lexer;
use super::parser::{self, Ends};
use super::symbols::Symbols;
use super::{ParsedFile, page};
use crate::source::Source;

const PIECE_BYTES: usize = 48 << 10;

/// The first offset from `from` on that follows the line of an `END_ENTITY;` or the like.
fn cut_after(text: &str, from: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    memchr::memchr_iter(b'\n', bytes.get(from..)?).map(|at| from + at).find(|&end| {
        let line = bytes[..end].trim_ascii_end();
        ["END_ENTITY;", "END_TYPE;", "END_RULE;", "END_FUNCTION;"].iter().any(|closing| {
            line.len().checked_sub(closing.len()).is_some_and(|at| {
                // An indented function may well be local to another.
                let is_nested = closing.starts_with("END_F") && line[..at].ends_with(b"   ");
                line[at..].eq_ignore_ascii_case(closing.as_bytes()) && !is_nested
            })
        })
    })
}

fn ranges(text: &str) -> Vec<Range<usize>> {
    let (mut ranges, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let end = cut_after(text, start + PIECE_BYTES).unwrap_or(text.len());
        ranges.push(start..end);
        start = end;
    }
    ranges
}

/// `None` if the file is small, or if anything is amiss in it.
pub(super) fn parse(source: &Arc<Source>, symbols: &Symbols, threads: usize) -> Option<ParsedFile> {
    let text = source.text();
    if text.len() < 3 * PIECE_BYTES || page::first_express(text).is_some() {
        return None;
    }
    let pieces = threads::map(
        threads,
        ranges(text).iter(),
        || Lexer::for_pieces(text, symbols),
        |lexer, range| {
            let ends =
                Ends { starts_in_schema: range.start > 0, ends_in_schema: range.end < text.len() };
            let (tokens, remarks) = lexer.piece(range.clone());
            parser::parse(source, tokens, remarks, ends)
        },
    );
    let total: usize =
        pieces.iter().flat_map(|piece| &piece.schemas).map(|it| it.declarations.len()).sum();
    let mut pieces = pieces.into_iter();
    let mut whole = pieces.next().filter(|first| first.diagnostics.is_empty())?;
    if let [only] = &mut whole.schemas[..] {
        only.declarations.reserve_exact(total - only.declarations.len());
    }
    for piece in pieces {
        let mut schemas = piece.schemas.into_iter();
        let (rest, open) = (schemas.next()?, whole.schemas.last_mut()?);
        let has_constant =
            rest.declarations.iter().any(|each| matches!(each.kind, DeclarationKind::Constant(_)));
        if !piece.diagnostics.is_empty() || !rest.interfaces.is_empty() || has_constant {
            return None;
        }
        open.declarations.extend(rest.declarations);
        open.span.end = rest.span.end;
        whole.schemas.extend(schemas);
        whole.remarks.extend(piece.remarks);
    }
    Some(whole)
}

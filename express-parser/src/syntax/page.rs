//! Pages of the standard: prose, with the EXPRESS between `*)` and `(*`.
//!
//! A page starts inside a remark and may end inside one. Its prose is not EXPRESS, so a stray `(*`
//! or `*)` in the middle of one of its lines means nothing.

use memchr::memmem;

use super::characters::{is_blank, is_word_byte};
use super::symbols::Symbols;

/// If `text` is a page, the offset after its first `*)`.
pub(crate) fn first_express(text: &str) -> Option<usize> {
    let opening = text.trim_start_matches(is_blank);
    if opening.starts_with("(*") || opening.starts_with("--") || starts_schema(opening) {
        return None;
    }
    let mut closes = memmem::find_iter(text.as_bytes(), "*)").map(|at| at + 2);
    let end = closes.find(|&end| starts_schema(text[end..].trim_start_matches(is_blank)))?;
    // A whole remark ahead of the schema belongs to a plain file with stray text at its head.
    let before = &text[..end];
    (before.matches("(*").count() < before.matches("*)").count()).then_some(end)
}

fn first_word(text: &str) -> &str {
    &text[..text.bytes().position(|byte| !is_word_byte(byte)).unwrap_or(text.len())]
}

/// Whether `text` starts with `SCHEMA name;`, and not with a sentence about a schema.
fn starts_schema(text: &str) -> bool {
    let keyword = first_word(text);
    let rest = text[keyword.len()..].trim_start_matches(is_blank);
    let after_name = rest[first_word(rest).len()..].trim_start_matches(is_blank);
    keyword.eq_ignore_ascii_case("SCHEMA") && after_name.starts_with([';', '\'', '"', '(', '-'])
}

fn is_gap(c: char) -> bool {
    is_blank(c) && c != '\n' && c != '\r'
}

/// Whether the `(*` at `start` leads back into prose, and is not a remark of the schema's own.
pub(crate) fn opens_prose(text: &str, start: usize) -> bool {
    let rest = &text[start + 2..];
    let line = &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())];
    !line.contains("*)") && !line.starts_with('"')
}

/// The offset after the `*)` that ends the prose at `from`: the first to start or end its line.
pub(crate) fn prose_end(text: &str, from: usize) -> usize {
    let delimits = |&at: &usize| {
        text[..at].trim_end_matches(is_gap).ends_with(['\n', '\r'])
            || text[at + 2..].trim_start_matches(is_gap).starts_with(['\n', '\r'])
    };
    let mut closes = memmem::find_iter(&text.as_bytes()[from..], "*)").map(|at| from + at);
    closes.find(delimits).map_or(text.len(), |at| at + 2)
}

/// After a bare `--`: the length of `rest` up to the end of the next line, if that line is the
/// remark's text, which saving the page pushed down. Zero if the line is EXPRESS.
pub(crate) fn pushed_remark_text(rest: &str, symbols: &Symbols) -> usize {
    let next = rest.trim_start_matches(is_blank);
    let line = &next[..next.find(['\n', '\r']).unwrap_or(next.len())];
    let word = first_word(line);
    let is_keyword =
        symbols.get(word).token_kind().is_keyword() && !word.contains(char::is_lowercase);
    let is_express =
        word.is_empty() || is_keyword || line.trim_end_matches(is_blank).ends_with([';', ':', ',']);
    if is_express { 0 } else { rest.len() - next.len() + line.len() }
}

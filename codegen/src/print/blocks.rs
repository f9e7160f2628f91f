//! Cuts the content of a pair of braces into entries, and gives each its lines.
//!
//! An entry is an attribute, or else an item, a field, a variant, an arm or an expression. Only white
//! space, the commas that end lists, and the spelling of doc comments are the layout's own.

use proc_macro2::{Delimiter, Literal, TokenStream, TokenTree};

use super::line::{Line, entry_length, is_punct, trees};

pub(crate) fn head(head: TokenStream, code: &mut String) {
    block(&trees(head), 0, code);
    code.pop();
    code.push_str(" {\n");
}

pub(crate) fn items(tokens: TokenStream, code: &mut String) {
    block(&trees(tokens), 1, code);
    code.push('\n');
}

/// How an entry ends, which decides whether a blank line follows it.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// An attribute, a field, a variant or an arm: the next entry follows at once.
    Open,
    /// An item without a body. A run of those stays together.
    Short,
    /// An item with a body.
    Long,
}

fn block(mut rest: &[TokenTree], depth: usize, code: &mut String) {
    let mut previous = Ending::Open;
    while !rest.is_empty() {
        let is_attribute = is_punct(&rest[0], '#');
        let length = if is_attribute { rest.len().min(2) } else { entry_length(rest) };
        let (entry, after) = rest.split_at(length);
        rest = after;
        let body = match &entry[length - 1] {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                Some(trees(group.stream()))
            }
            _ => None,
        };
        let has_lines = body.as_ref().is_some_and(|body| !body.is_empty());
        if previous == Ending::Long || previous == Ending::Short && (is_attribute || has_lines) {
            code.push('\n');
        }
        let mut line = Line::new(code, depth);
        previous = match body {
            _ if is_attribute => {
                attribute(entry, &mut line);
                Ending::Open
            }
            Some(body) if has_lines => {
                line.fitted(&entry[..length - 1], " {\n");
                block(&body, depth + 1, code);
                Line::new(code, depth).push("}\n");
                Ending::Long
            }
            _ => {
                let last = &entry[length - 1];
                let is_arm =
                    entry.windows(2).any(|two| is_punct(&two[0], '=') && is_punct(&two[1], '>'));
                line.fitted(entry, if is_arm && !is_punct(last, ',') { ",\n" } else { "\n" });
                if body.is_some() || is_punct(last, ';') { Ending::Short } else { Ending::Open }
            }
        };
    }
}

fn attribute(entry: &[TokenTree], line: &mut Line<'_>) {
    if let [_, TokenTree::Group(group)] = entry
        && let [TokenTree::Ident(name), _, TokenTree::Literal(text)] = &trees(group.stream())[..]
        && name == "doc"
        && let Some(comment) = comment(text)
    {
        line.push(&comment);
    } else {
        line.fitted(entry, "\n");
    }
}

/// The line of a doc comment that says what this string literal does, if one line can.
fn comment(literal: &Literal) -> Option<String> {
    let literal = literal.to_string();
    let is_raw = literal.starts_with('r');
    let mut rest = literal.trim_start_matches('r').strip_prefix('"')?.strip_suffix('"')?;
    let mut comment = String::from("///");
    while let Some((plain, escape)) = rest.split_once('\\').filter(|_| !is_raw) {
        comment.push_str(plain);
        if let Some(braced) = escape.strip_prefix("u{") {
            let (digits, after) = braced.split_once('}')?;
            comment.push(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?);
            rest = after;
        } else {
            comment.push(escape.chars().next().filter(|next| "\\\"'".contains(*next))?);
            rest = &escape[1..];
        }
    }
    comment.push_str(rest);
    // A fourth slash would make it a plain comment.
    (!comment.starts_with("////") && !comment.contains(['\n', '\r'])).then(|| comment + "\n")
}

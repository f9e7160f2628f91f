//! Cuts the content of a pair of braces into entries, and gives each its lines.
//!
//! An entry is an attribute, or else an item, a field, a variant, an arm or an expression. Only white
//! space, the commas that end lists, and the spelling of doc comments are the layout's own.

use proc_macro2::{Delimiter, TokenStream};

use super::line::{Line, entry_length};
use super::tree::{Tree, is_punct, trees};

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

fn block(mut rest: &[Tree], depth: usize, code: &mut String) {
    let mut previous = Ending::Open;
    while !rest.is_empty() {
        let is_attribute = is_punct(&rest[0], '#');
        let length = if is_attribute { rest.len().min(2) } else { entry_length(rest) };
        let (entry, after) = rest.split_at(length);
        rest = after;
        let body = match &entry[length - 1] {
            Tree::Group(group) if group.delimiter == Delimiter::Brace => Some(&group.inside),
            _ => None,
        };
        let has_lines = body.is_some_and(|body| !body.is_empty());
        if previous == Ending::Long || previous == Ending::Short && (is_attribute || has_lines) {
            code.push('\n');
        }
        previous = match body {
            _ if is_attribute => {
                attribute(entry, depth, code);
                Ending::Open
            }
            Some(body) if has_lines => {
                Line::new(code, depth).fitted(&entry[..length - 1], " {\n");
                block(body, depth + 1, code);
                Line::new(code, depth).push("}\n");
                Ending::Long
            }
            _ => {
                let last = &entry[length - 1];
                let is_arm =
                    entry.windows(2).any(|two| is_punct(&two[0], '=') && is_punct(&two[1], '>'));
                Line::new(code, depth)
                    .fitted(entry, if is_arm && !is_punct(last, ',') { ",\n" } else { "\n" });
                if body.is_some() || is_punct(last, ';') { Ending::Short } else { Ending::Open }
            }
        };
    }
}

/// A `doc` attribute with a raw string is written as the comment that says the same, if one can.
fn attribute(entry: &[Tree], depth: usize, code: &mut String) {
    if let [_, Tree::Group(group)] = entry
        && let [Tree::Ident(name), _, Tree::Literal(literal)] = &group.inside[..]
        && name == "doc"
        && let Some(quoted) = literal.to_string().strip_prefix('r').map(|it| it.trim_matches('#'))
        && let Some(text) = quoted.strip_prefix('"').and_then(|it| it.strip_suffix('"'))
        // A fourth slash would make it a plain comment.
        && !(text.starts_with('/') || text.contains("\n/") || text.contains('\r'))
    {
        for line in text.split('\n') {
            Line::new(code, depth);
            code.extend(["///", line, "\n"]);
        }
    } else {
        Line::new(code, depth).fitted(entry, "\n");
    }
}

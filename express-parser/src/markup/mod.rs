//! The text of remarks, read as the part of AsciiDoc that annotated EXPRESS uses.
//!
//! Reading never fails, and what is not understood stays as text. The site, generated Rust and the
//! language server all show remarks from here. It serves only those, and is no stable interface.

mod blocks;
mod inline;
mod markdown;

pub(crate) use blocks::starts_with_paragraph;
pub use blocks::{Block, blocks};
pub use inline::{Inline, Style, inlines};
pub use markdown::{Markdown, code};

/// A remark without its markup, with a blank line between its blocks.
pub fn plain(remark: &str) -> String {
    let mut out = String::new();
    for block in blocks(remark) {
        let (start, lines) = match block {
            Block::Paragraph(text) | Block::Title(text) => ("", vec![words(&text)]),
            Block::List { items, .. } => ("- ", items.iter().map(|item| words(item)).collect()),
            Block::Table(rows) => ("", rows.iter().map(|row| words(&row.join(" | "))).collect()),
            Block::Literal(text) | Block::Aside(text) => ("", vec![text]),
        };
        for line in lines {
            out.extend([start, &line, "\n"]);
        }
        out.push('\n');
    }
    out.trim_end().to_owned()
}

fn words(text: &str) -> String {
    let mut out = String::new();
    for inline in inlines(text) {
        match inline {
            Inline::Text(text) | Inline::Code(text) => out += text,
            Inline::Reference { label, .. } => out += label,
            Inline::Address { address, label } => out.extend([label, " (", address, ")"]),
            Inline::Start(Style::Above) => out.push('^'),
            Inline::Start(_) | Inline::End(_) => {}
        }
    }
    out
}

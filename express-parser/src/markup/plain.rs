//! A remark as text without markup.

use super::blocks::blocks;
use super::inline::{Destination, Inline, Style, inlines};
use super::tree::{Block, Cell};

/// A remark without its markup, with a blank line between its blocks.
pub fn plain(remark: &str) -> String {
    joined(&blocks(remark), "\n\n")
}

fn joined(blocks: &[Block], gap: &str) -> String {
    let texts: Vec<_> = blocks.iter().map(text).filter(|text| !text.is_empty()).collect();
    texts.join(gap)
}

fn text(block: &Block) -> String {
    match block {
        Block::Paragraph(text) | Block::Title(text) => words(&inlines(text)),
        Block::List { items, .. } => {
            let mut lines = Vec::new();
            for item in items {
                lines.push(format!("- {}", words(&inlines(&item.text))));
                lines.extend(joined(&item.blocks, "\n").lines().map(|line| format!("  {line}")));
            }
            lines.join("\n")
        }
        Block::Table(table) => {
            let row = |cells: &Vec<Option<Cell>>| {
                let texts = cells.iter().flatten().map(|cell| joined(&cell.blocks, " "));
                texts.collect::<Vec<_>>().join(" | ")
            };
            table.rows.iter().map(row).collect::<Vec<_>>().join("\n")
        }
        Block::Literal(text) => text.clone(),
        Block::Inset(inside) => joined(inside, "\n\n"),
        Block::Anchor(_) => String::new(),
    }
}

/// The pieces of a line without their markup.
pub(super) fn words(pieces: &[Inline<'_>]) -> String {
    let mut out = String::new();
    for piece in pieces {
        match piece {
            Inline::Text(text) | Inline::Entity(text) => out += text,
            Inline::Code(text) | Inline::Picture(text) => out += text,
            Inline::Character(character) => out.push(*character),
            Inline::Link { to, label } => {
                let label = words(label);
                match *to {
                    Destination::Anchor(id) if label.is_empty() => out.extend(["[", id, "]"]),
                    Destination::Address(address) if label != address => {
                        out.extend([&label, " (", address, ")"]);
                    }
                    _ => out += &label,
                }
            }
            Inline::Start(Style::Above) => out.push('^'),
            Inline::Start(_) | Inline::End(_) => {}
        }
    }
    out
}

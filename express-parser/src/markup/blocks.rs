//! A remark's lines as paragraphs, lists, tables and literal text.
//!
//! Editors' comments and click maps are left out. No other words are.

use super::lines::{self, Attributes, Fence, Marker};
use super::table;
use super::tree::{Block, Item};

/// How deep blocks nest, so that reading and showing them takes little stack. Deeper ones are literal.
const DEEPEST: usize = 12;

/// The blocks of a remark.
pub fn blocks(remark: &str) -> Vec<Block> {
    nested(remark, 0)
}

/// The blocks of a text that stands inside `depth` others.
fn nested(text: &str, depth: usize) -> Vec<Block> {
    if depth > DEEPEST {
        return vec![Block::Literal(text.into())];
    }
    let lines: Vec<_> = text.lines().map(str::trim_end).collect();
    let mut reader = Reader { rest: &lines, depth, markers: Vec::new() };
    let mut blocks = Vec::new();
    while !reader.rest.is_empty() {
        reader.block(&mut blocks);
    }
    blocks
}

/// Whether a remark starts with running text, which a label can stand before.
pub(crate) fn starts_with_paragraph(remark: &str) -> bool {
    let lines: Vec<_> = remark.lines().take(2).map(str::trim_end).collect();
    let Some(&first) = lines.first() else { return false };
    first.contains(char::is_alphanumeric)
        && !lines::is_comment(first)
        && !lines::starts_block(&lines)
        && Marker::of(first, false).is_none()
        && lines::with_label(first) == first
}

struct Reader<'a> {
    rest: &'a [&'a str],
    depth: usize,
    /// The markers of the lists that are being read, outermost first.
    markers: Vec<Marker<'a>>,
}

impl<'a> Reader<'a> {
    fn skip(&mut self, count: usize) {
        self.rest = &self.rest[count..];
    }

    /// Takes the lines before the first one that `ends` them.
    fn take_until(&mut self, ends: impl Fn(&str) -> bool) -> &'a [&'a str] {
        let count = self.rest.iter().take_while(|line| !ends(line)).count();
        let (taken, rest) = self.rest.split_at(count);
        self.rest = rest;
        taken
    }

    /// Reads one block, with the anchor, the caption and the attributes above it.
    fn block(&mut self, blocks: &mut Vec<Block>) {
        let mut attributes = Attributes::default();
        while let Some(&line) = self.rest.first() {
            if let Some(id) = lines::anchor(line) {
                blocks.push(Block::Anchor(id.into()));
            } else if let Some(title) = lines::title(self.rest) {
                add_title(blocks, title);
            } else if lines::is_attribute_list(self.rest) {
                attributes.read(line);
                blocks.extend(attributes.id.take().map(|id| Block::Anchor(id.into())));
                if let Some(title) = attributes.title.take() {
                    add_title(blocks, title);
                }
            } else if !line.is_empty() && !lines::is_comment(line) {
                return self.content(line, &attributes, blocks);
            }
            self.skip(1);
        }
    }

    fn content(&mut self, line: &'a str, attributes: &Attributes<'_>, blocks: &mut Vec<Block>) {
        let block = if let Some(fence) = Fence::of(line) {
            self.fenced(fence, line, attributes)
        } else if lines::is_break(line) {
            self.skip(1);
            None
        } else if attributes.is_literal() {
            Some(Block::Literal(self.take_until(str::is_empty).join("\n")))
        } else if let Some((marker, text)) = Marker::of(line, !self.markers.is_empty()) {
            // After a `+`, the item of an open list is left for that list to read.
            if self.markers.contains(&marker) { None } else { Some(self.list(marker, text)) }
        } else if line.starts_with([' ', '\t']) && !lines::is_picture(line) {
            Some(Block::Literal(self.take_until(str::is_empty).join("\n")))
        } else if lines::is_picture(line) {
            self.skip(1);
            Some(Block::Paragraph(line.trim_start().into()))
        } else {
            Some(Block::Paragraph(self.running_text(lines::with_label(line))))
        };
        let Some(block) = block else { return };
        if attributes.is_click_map && matches!(block, Block::Inset(_)) {
            // The label and the anchor would be left with nothing to stand for.
            blocks.truncate(label_above(blocks).unwrap_or(blocks.len()));
        } else if attributes.style != "comment" {
            blocks.push(attributes.applied_to(block));
        }
    }

    /// What stands between `line` and its like. A delimiter that has no partner is dropped.
    fn fenced(&mut self, fence: Fence, line: &str, attributes: &Attributes<'_>) -> Option<Block> {
        self.skip(1);
        let closing = if line.trim_start().starts_with("```") { "```" } else { line.trim_start() };
        let length = self.rest.iter().position(|other| other.trim_start() == closing)?;
        let inside = self.rest[..length].join("\n");
        self.skip(length + 1);
        match fence {
            Fence::Comment => None,
            Fence::Table => {
                Some(table::read(&inside, attributes, &|cell| nested(cell, self.depth + 1)))
            }
            Fence::Compound if !attributes.is_literal() => {
                Some(Block::Inset(nested(&inside, self.depth + 1)))
            }
            Fence::Compound | Fence::Literal => Some(Block::Literal(inside)),
        }
    }

    /// `text`, which stands for the present line, with the lines that continue it.
    fn running_text(&mut self, mut text: String) -> String {
        self.skip(1);
        while let Some(&line) = self.rest.first() {
            let is_item = Marker::of(line, !self.markers.is_empty()).is_some();
            if line.is_empty() || is_item || lines::starts_block(self.rest) {
                break;
            }
            if !lines::is_comment(line) {
                join(&mut text, line.trim_start());
            }
            self.skip(1);
        }
        text
    }

    /// A marker that no open list has starts a list within the last item. There are only so many
    /// markers, which bounds the recursion.
    fn list(&mut self, marker: Marker<'a>, first: String) -> Block {
        self.markers.push(marker);
        let mut items = Vec::new();
        let mut next = Some((marker, first));
        while let Some((_, text)) = next {
            let mut item = Item { text: self.running_text(text), blocks: Vec::new() };
            loop {
                if self.rest.first().is_some_and(|line| line.trim_start() == "+") {
                    self.skip(1);
                    self.block(&mut item.blocks);
                } else if let Some((inner, text)) = self.next_item()
                    && !self.markers.contains(&inner)
                {
                    item.blocks.push(self.list(inner, text));
                } else {
                    break;
                }
            }
            items.push(item);
            next = self.next_item().filter(|(other, _)| *other == marker);
        }
        self.markers.pop();
        Block::List { is_numbered: marker.is_numbered(), items }
    }

    /// Moves past blank lines, and gives the marker and the text of the item there, if there is one.
    fn next_item(&mut self) -> Option<(Marker<'a>, String)> {
        self.take_until(|line| !line.is_empty());
        Marker::of(self.rest.first()?, true)
    }
}

/// The position of a paragraph such as `*Figure:*`, if only anchors follow it. The tag of a remark
/// gives such a label.
fn label_above(blocks: &[Block]) -> Option<usize> {
    let last = blocks.iter().rposition(|block| !matches!(block, Block::Anchor(_)))?;
    let Block::Paragraph(text) = &blocks[last] else { return None };
    matches!(lines::labelled(text), Some((_, ""))).then_some(last)
}

/// A label above a caption joins it: "Figure: A pump".
fn add_title(blocks: &mut Vec<Block>, title: &str) {
    let title = match label_above(blocks).map(|position| blocks.remove(position)) {
        Some(Block::Paragraph(label)) => format!("{} {title}", label.trim_matches('*')),
        _ => title.into(),
    };
    blocks.push(Block::Title(title));
}

/// Plain remarks number their points and draw their tables by hand, and those lines stay apart.
fn join(text: &mut String, line: &str) {
    let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let stands_alone = line.starts_with(['-', '|'])
        || after_number != line && after_number.starts_with(['.', ')']);
    let is_broken = text.ends_with(" +");
    if is_broken {
        text.truncate(text.len() - 2);
    }
    text.extend([if stands_alone || is_broken { "\n" } else { " " }, line]);
}

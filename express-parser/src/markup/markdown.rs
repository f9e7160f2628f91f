//! Markdown for rustdoc and for editors. Whatever comes from a schema is escaped or fenced, so that it
//! stays text, and never becomes a doctest or HTML.

use super::blocks::blocks;
use super::inline::{Destination, Inline, Style, inlines};
use super::plain::words;
use super::tree::{Block, Item, Table};

/// The column at which lines are broken, where they have a space to break at.
const WIDTH: usize = 88;

/// Markdown under construction.
#[derive(Default)]
pub struct Markdown {
    /// Whole lines, each with its end.
    text: String,
}

/// The destination of a link for the path of a reference, if it has one.
type Links<'a> = &'a dyn Fn(&str) -> Option<String>;

impl Markdown {
    /// Starts with a remark.
    pub fn remark(remark: &str, links: Links<'_>) -> Self {
        let mut out = Self::default();
        out.blocks(&blocks(remark), links);
        out
    }

    /// Adds text that has no markup.
    pub fn plain(self, text: &str) -> Self {
        self.text(&escaped(text))
    }

    /// Adds a paragraph of Markdown.
    pub fn text(mut self, markdown: &str) -> Self {
        self.end_paragraph();
        self.wrap(markdown, "");
        self
    }

    /// Adds a section that lists pieces of EXPRESS, unless there are none.
    pub fn listing(mut self, heading: &str, entries: &[String]) -> Self {
        if !entries.is_empty() {
            self = self.text(&format!("# {heading}"));
            self.end_paragraph();
            self.line("```text");
            // A line can close the fence only if it is not indented; those start with a name.
            for entry in entries {
                self.wrap(entry, "    ");
            }
            self.line("```");
        }
        self
    }

    /// Adds lines as they are, in a fence that none of them can close.
    pub fn fenced(&mut self, language: &str, text: &str) {
        let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(2) + 1);
        self.line(&format!("{fence}{language}"));
        for line in text.lines() {
            self.line(&line.replace(is_blank, " "));
        }
        self.line(&fence);
    }

    /// The text, without the end of its last line.
    pub fn finished(&self) -> String {
        self.text.strip_suffix('\n').unwrap_or_default().replace(KEPT_SPACE, " ")
    }

    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    fn blocks(&mut self, blocks: &[Block], links: Links<'_>) {
        for block in blocks {
            if !matches!(block, Block::Anchor(_) | Block::Inset(_)) {
                self.end_paragraph();
            }
            match block {
                Block::Paragraph(text) => self.wrap(&marked(text, links), ""),
                Block::Title(text) => self.wrap(&format!("**{}**", marked(text, links).trim()), ""),
                Block::List { is_numbered, items } => self.list(*is_numbered, items, links),
                Block::Table(table) => self.table(table, links),
                Block::Literal(text) => self.fenced("text", text),
                Block::Inset(inside) => self.blocks(inside, links),
                Block::Anchor(_) => {}
            }
        }
    }

    fn list(&mut self, is_numbered: bool, items: &[Item], links: Links<'_>) {
        let (marker, indent) = if is_numbered { ("1.", "   ") } else { ("-", "  ") };
        for item in items {
            let text = marked(&item.text, links);
            self.wrap(&format!("{marker}{KEPT_SPACE}{}", text.trim_start()), indent);
            let mut inner = Self::default();
            inner.blocks(&item.blocks, links);
            if !matches!(item.blocks.first(), None | Some(Block::List { .. })) {
                self.line("");
            }
            for line in inner.text.lines() {
                self.text += if line.is_empty() { "" } else { indent };
                self.line(line);
            }
        }
    }

    /// Markdown has no spans and no blocks in a cell, and its tables all have headings.
    fn table(&mut self, table: &Table, links: Links<'_>) {
        let width = table.rows.iter().map(Vec::len).max().unwrap_or(0);
        let blank = (!table.has_header).then(Vec::new);
        for (nth, row) in blank.iter().chain(&table.rows).enumerate() {
            let mut cells = Vec::new();
            for cell in row {
                let blocks = cell.as_ref().map_or(&[][..], |cell| &cell.blocks);
                // A `|` ends a cell even in code, where it has not been escaped yet.
                cells.push(on_one_line(blocks, links).replace("\\|", "|").replace('|', "\\|"));
            }
            cells.resize(width, String::new());
            self.line(&format!("| {} |", cells.join(" | ")));
            if nth == 0 {
                self.line(&("|---".repeat(width) + "|"));
            }
        }
    }

    fn end_paragraph(&mut self) {
        if !self.text.is_empty() {
            self.line("");
        }
    }

    fn wrap(&mut self, text: &str, indent: &str) {
        self.text.reserve(text.len() + 1);
        let mut start = self.text.len();
        for word in text.split(is_blank).filter(|word| !word.is_empty()) {
            let column = self.text.len() - start;
            if column > 0 && column + word.len() >= WIDTH {
                self.line("");
                start = self.text.len();
                self.text.push_str(indent);
            } else if column > 0 {
                self.text.push(' ');
            }
            self.text.push_str(word);
        }
        self.line("");
    }
}

fn on_one_line(blocks: &[Block], links: Links<'_>) -> String {
    let mut parts = Vec::new();
    for block in blocks {
        match block {
            Block::Paragraph(text) | Block::Title(text) => parts.push(marked(text, links)),
            Block::List { items, .. } => {
                for item in items {
                    parts.push(format!("• {}", marked(&item.text, links)));
                    parts.push(on_one_line(&item.blocks, links));
                }
            }
            Block::Table(table) => {
                let cells = table.rows.iter().flatten().flatten();
                parts.extend(cells.map(|cell| on_one_line(&cell.blocks, links)));
            }
            Block::Literal(text) if !text.is_empty() => parts.push(code(text)),
            Block::Inset(inside) => parts.push(on_one_line(inside, links)),
            Block::Literal(_) | Block::Anchor(_) => {}
        }
    }
    parts.retain(|part| !part.is_empty());
    parts.join(" ")
}

fn marked(text: &str, links: Links<'_>) -> String {
    written(&inlines(text), links)
}

fn written(pieces: &[Inline<'_>], links: Links<'_>) -> String {
    let mut out = String::new();
    for piece in pieces {
        match piece {
            Inline::Text(text) => out += &escaped(text),
            Inline::Picture(text) => out += &escaped(text),
            Inline::Character(character) => out += &escaped(&character.to_string()),
            Inline::Entity(entity) => out += entity,
            Inline::Code(text) => {
                // Two pieces of code in a row would make one fence of their ticks.
                out.extend([if out.ends_with('`') { " " } else { "" }, &code(text)]);
            }
            Inline::Start(Style::Bold) | Inline::End(Style::Bold) => out += "**",
            Inline::Start(Style::Italic) | Inline::End(Style::Italic) => out += "*",
            Inline::Start(Style::Above) => out += "<sup>",
            Inline::End(Style::Above) => out += "</sup>",
            Inline::Start(Style::Below) => out += "<sub>",
            Inline::End(Style::Below) => out += "</sub>",
            Inline::Link { to, label } => link(*to, label, links, &mut out),
        }
    }
    out
}

fn link(to: Destination<'_>, label: &[Inline<'_>], links: Links<'_>, out: &mut String) {
    let destination = match to {
        Destination::Express(path) => links(path),
        Destination::Address(address) => Some(address.to_owned()),
        Destination::Anchor(id) if label.is_empty() => return *out += &escaped(&format!("[{id}]")),
        Destination::Anchor(_) => None,
    };
    let Some(destination) = destination else { return *out += &written(label, links) };
    // After a `!` it would be a picture, which is fetched.
    let gap = if out.ends_with('!') { " " } else { "" };
    if words(label) != destination {
        out.extend([gap, "[", &written(label, links), "](", &destination, ")"]);
    } else if matches!(to, Destination::Address(_)) {
        out.extend(["<", &destination, ">"]);
    } else {
        // rustdoc warns of a destination that the label gives.
        out.extend([gap, "[", &destination, "][]"]);
    }
}

fn escaped(text: &str) -> String {
    let mut out = String::new();
    for (nth, word) in text.split(is_blank).enumerate() {
        out += if nth > 0 { " " } else { "" };
        escape(word, &mut out);
    }
    out
}

/// Inline EXPRESS. Its spaces are kept from being line breaks, after which `- 1` would be a list.
pub fn code(express: &str) -> String {
    let spelled = |character| match character {
        '`' => '\'',
        _ if is_blank(character) => KEPT_SPACE,
        _ => character,
    };
    format!("`{}`", express.chars().map(spelled).collect::<String>())
}

/// Stands for a space at which no line is broken.
const KEPT_SPACE: char = '\u{e000}';

/// White space, and the invisible characters that rustc or clippy refuse in a comment.
fn is_blank(character: char) -> bool {
    if character.is_ascii_graphic() {
        return false;
    }
    character.is_whitespace()
        || character.is_control()
        || matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// Escapes what Markdown could take for markup, wherever in a line the word comes to stand.
fn escape(word: &str, markdown: &mut String) {
    let digits = word.len() - word.trim_start_matches(|it: char| it.is_ascii_digit()).len();
    for (at, character) in word.char_indices() {
        let (before, after) = (&word[..at], &word[at + character.len_utf8()..]);
        let is_markup = match character {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '&' | '~' | '|' | '$' => true,
            '_' => {
                !(before.ends_with(char::is_alphanumeric)
                    && after.starts_with(char::is_alphanumeric))
            }
            '#' | '+' | '-' | '=' | '!' | '/' => at == 0,
            '.' | ')' => at > 0 && at == digits && after.is_empty(),
            ':' => at == 0 || after.starts_with("//"),
            _ => false,
        };
        if is_markup {
            markdown.push('\\');
        }
        markdown.push(character);
    }
}

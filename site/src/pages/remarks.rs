//! Remarks. Their markup becomes a fixed set of elements, and all else of them is text.

use express_parser::markup::{self, Block, Cell, Destination, Inline, Item, Style, Table};

use super::Page;
use crate::addresses::anchor;
use crate::html::Html;

/// The most characters of a summary.
const SUMMARY_LIMIT: usize = 200;

fn tags(style: Style) -> [&'static str; 2] {
    match style {
        Style::Bold => ["<b>", "</b>"],
        Style::Italic => ["<i>", "</i>"],
        Style::Above => ["<sup>", "</sup>"],
        Style::Below => ["<sub>", "</sub>"],
    }
}

impl Page<'_> {
    pub(super) fn remarks(&mut self, remark: Option<&str>) {
        self.blocks(&markup::blocks(remark.unwrap_or_default()));
    }

    pub(super) fn blocks(&mut self, blocks: &[Block]) {
        for block in blocks {
            match block {
                Block::Paragraph(text) => self.element("<p class=\"remark\">", text, "</p>"),
                Block::Title(text) => self.element("<p class=\"remark\"><b>", text, "</b></p>"),
                Block::Literal(text) => {
                    self.html.markup("<pre>").text(text).markup("</pre>");
                }
                Block::List { is_numbered, items } => self.remark_list(*is_numbered, items),
                Block::Table(table) => self.remark_table(table),
                Block::Inset(inside) => {
                    self.html.markup("<div class=\"inset\">");
                    self.blocks(inside);
                    self.html.markup("</div>");
                }
                Block::Anchor(id) => self.anchor(anchor("remark", id)),
            }
        }
    }

    fn remark_list(&mut self, is_numbered: bool, items: &[Item]) {
        let (start, end) = match is_numbered {
            true => ("<ol class=\"remark\">", "</ol>"),
            false => ("<ul class=\"remark\">", "</ul>"),
        };
        self.html.markup(start);
        for item in items {
            self.element("<li>", &item.text, "");
            self.blocks(&item.blocks);
            self.html.markup("</li>");
        }
        self.html.markup(end);
    }

    fn remark_table(&mut self, table: &Table) {
        self.html.markup("<div class=\"wide\"><table>");
        for (nth, row) in table.rows.iter().enumerate() {
            self.html.markup("<tr>");
            for cell in row.iter().flatten() {
                self.cell(if nth == 0 && table.has_header { "<th" } else { "<td" }, cell);
            }
        }
        self.html.markup("</table></div>");
    }

    fn cell(&mut self, start: &'static str, cell: &Cell) {
        self.html.markup(start);
        for (name, span) in [(" colspan=\"", cell.columns), (" rowspan=\"", cell.rows)] {
            if span > 1 {
                self.html.markup(name).text(&span.to_string()).markup("\"");
            }
        }
        self.html.markup(">");
        match &cell.blocks[..] {
            [Block::Paragraph(text)] => self.element("", text, ""),
            blocks => self.blocks(blocks),
        }
    }

    /// A remark's first sentence.
    pub(super) fn summary(&mut self, remark: Option<&str>) {
        let paragraph = |block| if let Block::Paragraph(text) = block { Some(text) } else { None };
        let Some(first) =
            markup::blocks(remark.unwrap_or_default()).into_iter().find_map(paragraph)
        else {
            return;
        };
        // Only plain text outside any style is cut, so no markup is left half open.
        let mut open_styles = 0;
        let mut length = 0;
        for piece in markup::inlines(&first) {
            match &piece {
                Inline::Text(text) if open_styles == 0 => {
                    if let Some((last, sign)) = end_of_summary(text, length) {
                        self.html.text(last).markup(sign);
                        return;
                    }
                }
                Inline::Start(_) => open_styles += 1,
                Inline::End(_) => open_styles -= 1,
                _ => {}
            }
            length += shown_length(&piece);
            self.inline(&piece);
        }
    }

    fn element(&mut self, start: &'static str, text: &str, end: &'static str) {
        self.html.markup(start);
        for piece in &markup::inlines(text) {
            self.inline(piece);
        }
        self.html.markup(end);
    }

    fn inline(&mut self, piece: &Inline<'_>) {
        match piece {
            Inline::Text(text) => self.html.text(text),
            Inline::Character(character) => self.html.text(&character.to_string()),
            Inline::Entity(entity) => self.html.markup("&").text(entity.trim_start_matches('&')),
            Inline::Code(text) => self.html.code(text),
            Inline::Start(style) => self.html.markup(tags(*style)[0]),
            Inline::End(style) => self.html.markup(tags(*style)[1]),
            Inline::Picture(text) => {
                self.html.markup("<span class=\"note\">").text(text).markup("</span>")
            }
            Inline::Link { to, label } => self.remark_link(*to, label),
        };
    }

    fn remark_link(&mut self, to: Destination<'_>, label: &[Inline<'_>]) -> &mut Html {
        let site = self.site;
        let mut caption = None;
        let address = match to {
            Destination::Address(address) => Some(address.to_owned()),
            Destination::Express(path) => {
                self.library.linked(self.schema, path).and_then(|target| self.address(target))
            }
            Destination::Anchor(id) => {
                let found = site.anchors.find(self.schema, id);
                let known = found.and_then(|found| found.caption.clone());
                caption = Some(known.unwrap_or_else(|| format!("[{id}]")));
                let page = found.and_then(|found| self.address(found.page));
                page.map(|page| format!("{page}#{}", anchor("remark", id)))
            }
        };
        if let Some(address) = &address {
            self.html.markup("<a href=\"").text(address).markup("\">");
        }
        if label.is_empty() {
            self.html.text(&caption.unwrap_or_default());
        }
        for piece in label {
            self.inline(piece);
        }
        self.html.markup(if address.is_some() { "</a>" } else { "" })
    }
}

/// If a summary that has `length` so far ends within `text`: its last words, and the sign after them.
fn end_of_summary(text: &str, length: usize) -> Option<(&str, &'static str)> {
    text.match_indices(' ').find_map(|(at, _)| match &text[..at] {
        before if before.ends_with('.') => Some((before, "")),
        before if length + at > SUMMARY_LIMIT => Some((before, "…")),
        _ => None,
    })
}

fn shown_length(piece: &Inline<'_>) -> usize {
    match piece {
        Inline::Text(text) => text.len(),
        Inline::Code(text) | Inline::Picture(text) => text.len(),
        Inline::Link { label, .. } => label.iter().map(shown_length).sum(),
        Inline::Character(_) | Inline::Entity(_) => 1,
        Inline::Start(_) | Inline::End(_) => 0,
    }
}

//! Remarks. Their markup becomes a fixed set of elements, and all else of them is text.

use express_parser::markup::{self, Block, Inline, Style};

use super::Page;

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
        for block in markup::blocks(remark.unwrap_or_default()) {
            match block {
                Block::Paragraph(text) => self.element("<p class=\"remark\">", &text, "</p>"),
                Block::Title(text) => self.element("<p class=\"remark\"><b>", &text, "</b></p>"),
                Block::Aside(text) => {
                    self.html.markup("<p class=\"remark note\">").text(&text).markup("</p>");
                }
                Block::Literal(text) => {
                    self.html.markup("<pre>").text(&text).markup("</pre>");
                }
                Block::List { is_numbered, items } => {
                    self.html.markup(if is_numbered {
                        "<ol class=\"remark\">"
                    } else {
                        "<ul class=\"remark\">"
                    });
                    for item in items {
                        self.element("<li>", &item, "</li>");
                    }
                    self.html.markup(if is_numbered { "</ol>" } else { "</ul>" });
                }
                Block::Table(rows) => {
                    self.html.markup("<div class=\"wide\"><table>");
                    for (nth, row) in rows.iter().enumerate() {
                        self.html.markup("<tr>");
                        for cell in row {
                            self.element(if nth == 0 { "<th>" } else { "<td>" }, cell, "");
                        }
                    }
                    self.html.markup("</table></div>");
                }
            }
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
        let sentence = first.split_inclusive(". ").next().unwrap_or_default().trim_end();
        let is_in_link = |at: usize| sentence[..at].rfind("<<") > sentence[..at].rfind(">>");
        let mut words = sentence.match_indices(' ').map(|(at, _)| at);
        match words.find(|&at| at > SUMMARY_LIMIT && !is_in_link(at)) {
            Some(cut) => self.element("", &sentence[..cut], "…"),
            None => self.element("", sentence, ""),
        }
    }

    fn element(&mut self, start: &'static str, text: &str, end: &'static str) {
        self.html.markup(start);
        for inline in markup::inlines(text) {
            match inline {
                Inline::Text(text) => self.html.text(text),
                Inline::Code(text) => self.html.code(text),
                Inline::Start(style) => self.html.markup(tags(style)[0]),
                Inline::End(style) => self.html.markup(tags(style)[1]),
                Inline::Address { address, label } => self.html.link(Some(address), label),
                Inline::Reference { path, label } => {
                    let target = self.library.linked(self.schema, path);
                    let address = target.and_then(|target| self.address(target));
                    self.html.link(address.as_deref(), label)
                }
            };
        }
        self.html.markup(end);
    }
}

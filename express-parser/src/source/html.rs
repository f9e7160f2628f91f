//! Web pages, as a browser shows them. Nothing in one is run or fetched.
//!
//! The tokenizer is that of HTML5, which is defined for any bytes and reads HTML 4 too. No tree is
//! built: what matters here is only where lines end, so time and memory are linear.

use std::ops::Range;
use std::sync::Arc;

use html5gum::Tokenizer;
use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};

use super::{Excerpt, Page, Source};

const STARTS: [&str; 5] = ["<!doctype html", "<html", "<head", "<body", "<meta"];
const HIDDEN: [&str; 6] = ["script", "style", "title", "iframe", "noframes", "textarea"];
const PARAGRAPHS: [&str; 13] =
    ["p", "h1", "h2", "h3", "h4", "h5", "h6", "table", "pre", "blockquote", "hr", "ul", "ol"];
const LINES: [&str; 11] =
    ["div", "tr", "li", "dl", "dt", "dd", "caption", "center", "address", "section", "form"];

/// What the pages of the standard and of DEXlib show for the picture before a message of their tools.
const WARNING: &str = "[warning:]";

impl Source {
    /// Whether it is a web page that has not been [laid out](Self::laid_out).
    pub fn is_html(&self) -> bool {
        let mut rest = self.text.trim_start_matches('\u{feff}').trim_start();
        let extension = self.path.extension().unwrap_or_default();
        let is_named_so =
            ["htm", "html", "xhtml"].iter().any(|it| extension.eq_ignore_ascii_case(it));
        while let Some((open, close)) =
            [("<?", ">"), ("<!--", "-->")].into_iter().find(|it| rest.starts_with(it.0))
        {
            rest = rest[open.len()..].split_once(close).map_or("", |parts| parts.1).trim_start();
        }
        let starts_so = STARTS
            .iter()
            .any(|start| rest.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start)));
        self.page.is_none() && (starts_so || is_named_so && rest.starts_with('<'))
    }

    /// If it is a web page, the text that a browser would show; and else itself. Findings on that text
    /// have the lines and columns of the file.
    #[must_use]
    pub fn laid_out(self) -> Self {
        if !self.is_html() {
            return self;
        }
        let mut layout = Layout { html: &self.text, ..Layout::default() };
        tokenize(&self.text, &mut |event, range| layout.event(event, range));
        let shown = layout.shown;
        let text = Self::new(&self.path, shown.text());
        Self { page: Some(Page { file: Arc::new(self), shown }), ..text }
    }
}

#[derive(Default)]
struct Layout<'a> {
    html: &'a str,
    shown: Excerpt,
    /// Where the last piece ended in the file.
    end: usize,
    /// What stands for any white space since: a tab if a cell has begun, as in copied text.
    gap: Option<&'static str>,
    is_hidden: bool,
    is_preformatted: bool,
    is_in_image: bool,
    /// Whether the attribute being read is the `alt` of a picture.
    is_in_alt: bool,
}

impl Layout<'_> {
    fn event(&mut self, event: &CallbackEvent<'_>, range: Range<usize>) {
        match *event {
            CallbackEvent::OpenStartTag { name } => self.tag(&String::from_utf8_lossy(name), true),
            CallbackEvent::EndTag { name } => self.tag(&String::from_utf8_lossy(name), false),
            CallbackEvent::AttributeName { name } => {
                self.is_in_alt = self.is_in_image && name == b"alt"
            }
            CallbackEvent::AttributeValue { value: b"[warning:]" | b"warning:" }
                if self.is_in_alt =>
            {
                self.word(WARNING, self.end..self.end);
            }
            CallbackEvent::String { .. } if !self.is_hidden => self.characters(range),
            _ => {}
        }
    }

    fn tag(&mut self, name: &str, opens: bool) {
        self.is_in_image = name == "img";
        if name == "pre" {
            self.is_preformatted = opens;
        }
        match name {
            _ if HIDDEN.contains(&name) => self.is_hidden = opens,
            "br" => self.end_line(),
            "td" | "th" => self.gap = Some("\t"),
            _ if PARAGRAPHS.contains(&name) => self.end_lines("\n\n"),
            _ if LINES.contains(&name) => self.end_lines("\n"),
            _ => {}
        }
    }

    fn end_line(&mut self) {
        self.gap = None;
        self.push("\n", self.end..self.end);
    }

    /// The start of the page is as good as any number of line ends.
    fn is_after(&self, ends: &str) -> bool {
        self.shown.text().is_empty() || self.shown.text().ends_with(ends)
    }

    fn end_lines(&mut self, ends: &str) {
        while !self.is_after(ends) {
            self.end_line();
        }
    }

    /// Goes by the file's own characters, since each needs its place.
    fn characters(&mut self, range: Range<usize>) {
        let (html, mut at) = (self.html, range.start);
        let is_blank = |c: char| c.is_ascii_whitespace();
        while let Some(rest) = html.get(at..range.end).filter(|rest| !rest.is_empty()) {
            let mut length = 1;
            if self.is_preformatted && rest.starts_with(['\n', '\r']) {
                length += usize::from(rest.starts_with("\r\n"));
                self.end_line();
            } else if rest.starts_with(is_blank) {
                self.gap.get_or_insert(" ");
            } else if let Some(name) = rest.strip_prefix('&') {
                length += name
                    .find(|c: char| !c.is_ascii_alphanumeric() && c != '#')
                    .unwrap_or(name.len());
                length += usize::from(rest[length..].starts_with(';'));
                self.word(&decoded(&rest[..length]).replace('\u{a0}', " "), at..at + length);
            } else {
                length = rest.find(|c| is_blank(c) || c == '&').unwrap_or(rest.len());
                self.word(&rest[..length], at..at + length);
            }
            at += length;
        }
    }

    fn word(&mut self, word: &str, origin: Range<usize>) {
        if let Some(gap) = self.gap.take().filter(|_| !self.is_after("\n")) {
            self.push(gap, self.end..self.end);
        }
        self.push(word, origin);
    }

    fn push(&mut self, text: &str, origin: Range<usize>) {
        self.end = origin.end;
        self.shown.push(text, origin);
    }
}

/// What a character reference stands for. One that HTML does not know stands for itself.
fn decoded(reference: &str) -> String {
    let mut text = String::new();
    tokenize(reference, &mut |event, _| {
        if let CallbackEvent::String { value } = event {
            text += &String::from_utf8_lossy(value);
        }
    });
    text
}

fn tokenize(html: &str, visit: &mut dyn FnMut(&CallbackEvent<'_>, Range<usize>)) {
    let mut emitter =
        CallbackEmitter::new(|event: CallbackEvent<'_>, span: html5gum::Span<usize>| {
            visit(&event, span.start..span.end);
            None::<()>
        });
    emitter.naively_switch_states(true);
    Tokenizer::new_with_emitter(html, emitter).for_each(drop);
}

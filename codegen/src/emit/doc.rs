//! Builds doc comments. Whatever comes from a schema is escaped or fenced, so that it stays text.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// The column at which lines are broken, where they have a space to break at.
const WIDTH: usize = 88;

#[derive(Default)]
pub(super) struct Doc {
    lines: Vec<String>,
}

impl Doc {
    /// Starts with a schema's remark, if there is one.
    pub(super) fn remark(remark: Option<&str>) -> Self {
        let (mut doc, mut paragraph) = (Self::default(), String::new());
        for line in remark.unwrap_or_default().lines().chain([""]) {
            let blank = line.chars().all(is_blank);
            for word in line.split(is_blank).filter(|word| !word.is_empty()) {
                escape(word, &mut paragraph);
                paragraph.push(' ');
            }
            if blank && !paragraph.is_empty() {
                doc = doc.text(&std::mem::take(&mut paragraph));
            }
        }
        doc
    }

    /// Adds a paragraph of Markdown.
    pub(super) fn text(mut self, markdown: &str) -> Self {
        self.end_paragraph();
        self.wrap(markdown, "");
        self
    }

    /// Adds a section that lists pieces of EXPRESS, unless there are none.
    pub(super) fn listing(mut self, heading: &str, entries: &[String]) -> Self {
        if !entries.is_empty() {
            self = self.text(&format!("# {heading}"));
            self.end_paragraph();
            self.lines.push("```text".to_owned());
            // A line can close the fence only if it is not indented; those start with a name.
            for entry in entries {
                self.wrap(entry, "    ");
            }
            self.lines.push("```".to_owned());
        }
        self
    }

    fn end_paragraph(&mut self) {
        if !self.lines.is_empty() {
            self.lines.push(String::new());
        }
    }

    fn wrap(&mut self, text: &str, indent: &str) {
        let mut line = String::new();
        for word in text.split(is_blank).filter(|word| !word.is_empty()) {
            if line.len() + word.len() >= WIDTH && !line.is_empty() {
                self.lines.push(std::mem::replace(&mut line, indent.to_owned()));
            } else if !line.is_empty() {
                line.push(' ');
            }
            line.push_str(word);
        }
        self.lines.push(line);
    }
}

impl ToTokens for Doc {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        for line in &self.lines {
            let line = if line.is_empty() {
                String::new()
            } else {
                format!(" {line}").replace(KEPT_SPACE, " ")
            };
            tokens.extend(quote!(#[doc = #line]));
        }
    }
}

/// Inline EXPRESS. Its spaces are kept from being line breaks, after which `- 1` would be a list.
pub(super) fn code(express: &str) -> String {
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

//! What a line of a remark is, by its looks.
//!
//! Most remarks were not written as AsciiDoc. So where Asciidoctor would drop a line such as
//! `[deprecated]`, or take `.TRUE.` for a caption, the line is text here.

use super::tree::Block;

/// The styles whose blocks are shown as they are.
const LITERAL_STYLES: [&str; 7] =
    ["source", "listing", "literal", "stem", "asciimath", "latexmath", "pass"];

/// The other styles that show no label.
const OTHER_STYLES: [&str; 12] = [
    "comment",
    "quote",
    "verse",
    "sidebar",
    "discrete",
    "horizontal",
    "arabic",
    "loweralpha",
    "upperalpha",
    "lowerroman",
    "upperroman",
    "bibliography",
];

/// As many levels of one kind of list as AsciiDoc has.
const LONGEST_MARKER: usize = 5;

/// What a delimiter such as `====` encloses.
#[derive(Clone, Copy)]
pub(super) enum Fence {
    Comment,
    Compound,
    Literal,
    Table,
}

impl Fence {
    pub(super) fn of(line: &str) -> Option<Self> {
        let line = line.trim_start();
        let is_language = |word: &str| word.chars().all(char::is_alphanumeric);
        if line.strip_prefix("```").is_some_and(is_language) {
            return Some(Self::Literal);
        }
        match line.as_bytes() {
            b"--" => Some(Self::Compound),
            [_, _, _] | [_, _] => None,
            [b'|', signs @ ..] if line.len() > 1 && is_all(signs, b'=') => Some(Self::Table),
            [sign, signs @ ..] if line.len() > 1 && is_all(signs, *sign) => match sign {
                b'/' => Some(Self::Comment),
                b'=' | b'*' | b'_' => Some(Self::Compound),
                b'-' | b'.' | b'+' => Some(Self::Literal),
                _ => None,
            },
            _ => None,
        }
    }
}

fn is_all(bytes: &[u8], sign: u8) -> bool {
    bytes.iter().all(|&byte| byte == sign)
}

/// What starts an item of a list, or in a list of terms follows the term.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Marker<'a>(&'a str);

impl<'a> Marker<'a> {
    /// The marker of `line`, and the text of its item. Outside a list, `...` is an ellipsis.
    pub(super) fn of(line: &'a str, is_in_list: bool) -> Option<(Self, String)> {
        let line = line.trim_start();
        let (marker, item) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let longest = if is_in_list { LONGEST_MARKER } else { 2 };
        let is_repeated = |sign| marker.len() <= longest && is_all(marker.as_bytes(), sign);
        let is_marker = is_repeated(b'*') || is_repeated(b'.') || ["-", "•"].contains(&marker);
        if is_marker && !item.is_empty() {
            return Some((Self(marker), item.trim_start().into()));
        }
        let (term, meaning) = line.split_once("::")?;
        let is_term = !term.is_empty() && !term.ends_with(' ') && !is_comment(line);
        if !is_term || !meaning.is_empty() && !meaning.starts_with(' ') {
            return None;
        }
        let bold = if term.contains('*') { "" } else { "*" };
        Some((Self("::"), format!("{bold}{term}:{bold}{meaning}")))
    }

    pub(super) fn is_numbered(self) -> bool {
        self.0.starts_with('.')
    }
}

/// What the lines such as `[source,c]` above a block say of it.
#[derive(Default)]
pub(super) struct Attributes<'a> {
    pub(super) style: &'a str,
    pub(super) id: Option<&'a str>,
    pub(super) title: Option<&'a str>,
    /// The value of `cols`.
    pub(super) columns: Option<&'a str>,
    pub(super) has_header: Option<bool>,
    /// Metanorma's `[.svgmap]`: a picture, and a list of where a click on each part of it leads.
    pub(super) is_click_map: bool,
    /// The entries without a name, after the style. For a quotation they are its source.
    others: Vec<&'a str>,
}

impl<'a> Attributes<'a> {
    pub(super) fn read(&mut self, line: &'a str) {
        let list = bracketed(line).unwrap_or_default();
        for (nth, (name, value)) in entries(list).enumerate() {
            match name {
                "" if nth == 0 => self.read_shorthand(value),
                "" => self.others.push(value),
                "id" => self.id = Some(value),
                "title" => self.title = Some(value),
                "cols" => self.columns = Some(value),
                "role" => self.is_click_map |= value == "svgmap",
                "options" | "opts" => value.split(',').for_each(|it| self.read_option(it.trim())),
                _ => {}
            }
        }
    }

    /// `style#id.role%option`, with any of these left out.
    fn read_shorthand(&mut self, text: &'a str) {
        let mut words = text.split(['#', '.', '%']);
        if let Some(style) = words.next().filter(|style| !style.is_empty()) {
            self.style = style;
        }
        for (sign, word) in text.matches(['#', '.', '%']).zip(words) {
            match sign {
                "#" => self.id = Some(word),
                "." => self.is_click_map |= word == "svgmap",
                _ => self.read_option(word),
            }
        }
    }

    fn read_option(&mut self, option: &str) {
        if let "header" | "noheader" = option {
            self.has_header = Some(option == "header");
        }
    }

    pub(super) fn is_literal(&self) -> bool {
        LITERAL_STYLES.contains(&self.style)
    }

    /// `block` under the label of its style, or above the source that it quotes.
    pub(super) fn applied_to(&self, block: Block) -> Block {
        let label = label(self.style);
        if label.is_none() && !matches!(self.style, "quote" | "verse") {
            return block;
        }
        let mut inside = match block {
            Block::Inset(inside) => inside,
            other => vec![other],
        };
        if let Some(label) = label {
            inside.insert(0, Block::Title(label.into()));
        } else if !self.others.is_empty() {
            inside.push(Block::Paragraph(format!("— {}", self.others.join(", "))));
        }
        Block::Inset(inside)
    }
}

/// The name, which may be empty, and the value of each entry of a list such as `a,b="c,d"`.
pub(super) fn entries(list: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut is_quoted = false;
    let ends_entry = move |c: char| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    };
    list.split(ends_entry).map(|entry| {
        let named = entry.split_once('=').filter(|(name, _)| is_id(name.trim()));
        let (name, value) = named.unwrap_or(("", entry));
        (name.trim(), value.trim().trim_matches('"'))
    })
}

pub(super) fn is_id(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && word.chars().all(|c| c.is_alphanumeric() || "_-.:".contains(c))
}

fn bracketed(text: &str) -> Option<&str> {
    text.trim_start().strip_prefix('[')?.strip_suffix(']')
}

/// Whether the first of `lines` ends the paragraph before it.
pub(super) fn starts_block(lines: &[&str]) -> bool {
    let Some(&line) = lines.first() else { return false };
    Fence::of(line).is_some()
        || is_break(line)
        || is_picture(line)
        || anchor(line).is_some()
        || title(lines).is_some()
        || is_attribute_list(lines)
}

pub(super) fn is_comment(line: &str) -> bool {
    line.starts_with("//") && !line.starts_with("///")
}

/// A rule, a page break, or a `+` that has no item to continue.
pub(super) fn is_break(line: &str) -> bool {
    ["+", "'''", "<<<"].contains(&line.trim_start())
}

pub(super) fn is_picture(line: &str) -> bool {
    line.trim_start().starts_with("image::") && line.ends_with(']')
}

/// The id of `[[id]]` or `[[id,text]]`.
pub(super) fn anchor(line: &str) -> Option<&str> {
    let inside = bracketed(bracketed(line)?)?;
    inside.split(',').next().filter(|id| is_id(id) && !inside.contains(']'))
}

/// The heading or the caption on the first of `lines`.
pub(super) fn title<'a>(lines: &[&'a str]) -> Option<&'a str> {
    let line = lines.first()?.trim_start();
    if line.starts_with("==") {
        return line.trim_start_matches('=').strip_prefix(' ');
    }
    let caption = line.strip_prefix('.')?;
    let is_above_block =
        lines.get(1).is_some_and(|next| Fence::of(next).is_some() || is_picture(next));
    let looks_like_one = caption.starts_with(char::is_alphanumeric) && !caption.ends_with('.');
    let is_possible = caption.starts_with(|c: char| c != '.' && !c.is_whitespace());
    (looks_like_one || is_above_block && is_possible).then_some(caption)
}

/// Whether the first of `lines` gives attributes to a block below it.
pub(super) fn is_attribute_list(lines: &[&str]) -> bool {
    let [line, _, ..] = lines else { return false };
    let Some(list) = bracketed(line).filter(|list| !list.contains(']')) else { return false };
    let Some((name, first)) = entries(list).next() else { return false };
    let style = first.split(['#', '.', '%']).next().unwrap_or_default();
    let is_known = LITERAL_STYLES.contains(&style) || OTHER_STYLES.contains(&style);
    let is_shorthand = style.is_empty() && first.get(1..2).is_some_and(is_id);
    !name.is_empty() || is_known || is_shorthand || label(style).is_some()
}

fn label(word: &str) -> Option<&'static str> {
    ["Note", "Example", "Tip", "Important", "Caution", "Warning"]
        .into_iter()
        .find(|label| label.eq_ignore_ascii_case(word))
}

/// `NOTE: text` as `*Note:* text`.
pub(super) fn with_label(line: &str) -> String {
    let labelled = line.split_once(": ").filter(|(word, _)| !word.contains(char::is_lowercase));
    match labelled.and_then(|(word, rest)| Some((label(word)?, rest))) {
        Some((label, rest)) => format!("*{label}:* {rest}"),
        None => line.into(),
    }
}

/// The label of a paragraph such as `*Note:* Dry.`, and its text. A remark gets such a label from
/// the part of its tag that goes on past what is declared.
pub fn labelled(paragraph: &str) -> Option<(&str, &str)> {
    let (label, text) = paragraph.strip_prefix('*')?.split_once(":*")?;
    let is_label = label.starts_with(char::is_alphanumeric) && !label.contains(['*', '\n']);
    is_label.then(|| (label, text.trim_start()))
}

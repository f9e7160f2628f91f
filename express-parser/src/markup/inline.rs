//! Markup within a line: bold, italic, code, formulas and links.

use super::lines::{entries, is_id};

/// The first letters of the names of macros, such as `stem:[…]`.
const MACRO_INITIALS: &str = "afhilpsx";

/// The named characters that plain text needs most. HTML and Markdown know all the others.
const CHARACTERS: [(&str, char); 12] = [
    ("amp", '&'),
    ("lt", '<'),
    ("gt", '>'),
    ("quot", '"'),
    ("apos", '\''),
    ("nbsp", '\u{a0}'),
    ("le", '≤'),
    ("ge", '≥'),
    ("ne", '≠'),
    ("deg", '°'),
    ("times", '×'),
    ("plusmn", '±'),
];

/// How far the end of a piece of markup is looked for, in bytes. It keeps reading linear.
const REACH: usize = 1000;

/// How a stretch of text is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// `*bold*`
    Bold,
    /// `_italic_`
    Italic,
    /// `^superscript^`
    Above,
    /// `~subscript~`
    Below,
}

/// A piece of a line. Each `Start` has its `End`, and they nest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inline<'a> {
    /// Text.
    Text(&'a str),
    /// A character that was given by its number or its name.
    Character(char),
    /// Another of HTML's named characters, such as `&alpha;`. Its name has only letters and digits.
    Entity(&'a str),
    /// Code, or a formula.
    Code(String),
    /// A style begins.
    Start(Style),
    /// A style ends.
    End(Style),
    /// A link.
    Link {
        /// Where it leads.
        to: Destination<'a>,
        /// The text to show, which has no link of its own. It is empty only for an anchor.
        label: Vec<Inline<'a>>,
    },
    /// The words that stand for a picture, since a schema holds only the name of its file.
    Picture(String),
}

/// Where a link leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination<'a> {
    /// The path in `<<express:path,label>>`, for [`Library::linked`](crate::Library::linked).
    Express(&'a str),
    /// The id in `<<id,label>>`: of a [`Block::Anchor`](super::Block::Anchor), or of another document.
    Anchor(&'a str),
    /// It starts with `http`, and has no character that could end a link in HTML or Markdown.
    Address(&'a str),
}

/// The pieces of a block's text.
pub fn inlines(text: &str) -> Vec<Inline<'_>> {
    let mut pieces = Vec::new();
    read(text, &mut pieces);
    pieces
}

/// This recurses once for each sign at most: a style ends at the first sign that can end it.
fn read<'a>(text: &'a str, pieces: &mut Vec<Inline<'a>>) {
    let (mut plain_from, mut at) = (0, 0);
    let can_start = |c: char| "*_^~`+<[&\\".contains(c) || MACRO_INITIALS.contains(c);
    while let Some(found) = text[at..].find(can_start) {
        at += found;
        let end = (at + REACH..text.len()).find(|&end| text.is_char_boundary(end));
        let ahead = &text[at..end.unwrap_or(text.len())];
        let is_in_word = text[..at].ends_with(|c: char| c.is_alphanumeric() || "_*+\\".contains(c));
        let mut marked = Vec::new();
        let Some(length) = markup(ahead, is_in_word, &mut marked) else {
            at += 1;
            continue;
        };
        if plain_from < at {
            pieces.push(Inline::Text(&text[plain_from..at]));
        }
        pieces.append(&mut marked);
        at += length;
        plain_from = at;
    }
    if plain_from < text.len() {
        pieces.push(Inline::Text(&text[plain_from..]));
    }
}

/// What stands between `open`, at the start of `text`, and `close`; and the length of all three.
fn between<'a>(text: &'a str, open: &str, close: &str) -> Option<(&'a str, usize)> {
    let (inside, _) = text.strip_prefix(open)?.split_once(close)?;
    (!inside.trim().is_empty()).then_some((inside, open.len() + inside.len() + close.len()))
}

/// Reads the markup that starts `text`, if any does, and gives its length.
fn markup<'a>(text: &'a str, is_in_word: bool, pieces: &mut Vec<Inline<'a>>) -> Option<usize> {
    match text.as_bytes().first()? {
        b'`' => {
            let forms = [("`+", "+`"), ("``", "``"), ("`", "`")];
            let (code, length) =
                forms.iter().find_map(|(open, close)| between(text, open, close))?;
            pieces.push(Inline::Code(code.into()));
            Some(length)
        }
        b'<' => {
            let (inside, length) = between(text, "<<", ">>")?;
            let (target, label) = inside.split_once(',').unwrap_or((inside, ""));
            cross_reference(target.trim_end(), label.trim(), pieces)?;
            Some(length)
        }
        b'&' => entity(text, pieces),
        b'*' | b'_' | b'^' | b'~' => {
            let (style, inside, sign) = styled(text, is_in_word)?;
            pieces.push(Inline::Start(style));
            read(inside, pieces);
            pieces.push(Inline::End(style));
            Some(inside.len() + 2 * sign.len())
        }
        // `a[[i]]`, `a+b+c` and `SELF\part` have none.
        b'[' | b'+' | b'\\' if is_in_word => None,
        b'[' => anchor_or_role(text, pieces),
        b'+' => {
            let (inside, length) =
                between(text, "+++", "+++").or_else(|| between(text, "+", "+"))?;
            let is_sum =
                inside.trim() != inside || text[length..].starts_with(char::is_alphanumeric);
            if is_sum || inside.starts_with('+') {
                return None;
            }
            pieces.push(Inline::Text(inside));
            Some(length)
        }
        b'\\' => {
            let escaped = text.get(1..).filter(|rest| !rest.starts_with('\\'))?;
            let length = markup(escaped, false, &mut Vec::new())?;
            pieces.push(Inline::Text(&escaped[..length]));
            Some(length + 1)
        }
        // Of the macros, only these are written without a space before them.
        _ if is_in_word && !text.starts_with("footnote:") && !text.starts_with("stem:[") => None,
        _ => inline_macro(text, pieces),
    }
}

/// `[[id]]`, which shows nothing, or `[.role]#text#`, which shows its text.
fn anchor_or_role<'a>(text: &'a str, pieces: &mut Vec<Inline<'a>>) -> Option<usize> {
    if let Some((id, length)) = between(text, "[[", "]]") {
        return is_id(id).then_some(length);
    }
    let (role, start) = between(text, "[", "]")?;
    let (inside, length) = between(&text[start..], "#", "#")?;
    if !is_id(role.trim_start_matches('.')) {
        return None;
    }
    read(inside, pieces);
    Some(start + length)
}

/// `&#955;`, `&#x3bb;` or `&lambda;`.
fn entity<'a>(text: &'a str, pieces: &mut Vec<Inline<'a>>) -> Option<usize> {
    let (name, length) = between(text, "&", ";")?;
    let is_name = name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let piece = if let Some(number) = name.strip_prefix('#') {
        let code = match number.strip_prefix(['x', 'X']) {
            Some(digits) => u32::from_str_radix(digits, 16),
            None => number.parse(),
        };
        Inline::Character(char::from_u32(code.ok()?).filter(|c| !c.is_control())?)
    } else if let Some(&(_, character)) = CHARACTERS.iter().find(|(known, _)| *known == name) {
        Inline::Character(character)
    } else if is_name {
        Inline::Entity(&text[..length])
    } else {
        return None;
    };
    pieces.push(piece);
    Some(length)
}

fn cross_reference<'a>(
    target: &'a str,
    label: &'a str,
    pieces: &mut Vec<Inline<'a>>,
) -> Option<()> {
    if let Some(path) = target.strip_prefix("express:").map(str::trim) {
        let label = if label.is_empty() { vec![Inline::Text(path)] } else { link_label(label) };
        pieces.push(Inline::Link { to: Destination::Express(path), label });
        return Some(());
    }
    if !target.starts_with(|c: char| c.is_alphanumeric() || c == '_') {
        return None;
    }
    let to = Destination::Anchor(target);
    // Metanorma cites a part of a document as `<<id,clause=4>>`, which says little without the id.
    if let Some((part, number)) = label.split_once('=').filter(|(part, _)| is_id(part)) {
        pieces.push(Inline::Link { to, label: Vec::new() });
        pieces.extend([", ", part, " ", number].map(Inline::Text));
    } else {
        pieces.push(Inline::Link { to, label: link_label(label) });
    }
    Some(())
}

fn link_label(text: &str) -> Vec<Inline<'_>> {
    let pieces = inlines(text);
    let has_link = pieces.iter().any(|piece| matches!(piece, Inline::Link { .. }));
    if has_link { vec![Inline::Text(text)] } else { pieces }
}

/// `name:target[content]`
fn inline_macro<'a>(text: &'a str, pieces: &mut Vec<Inline<'a>>) -> Option<usize> {
    let name = &text[..text.find(|c: char| !c.is_ascii_lowercase())?];
    let rest = text[name.len()..].strip_prefix(':')?;
    let may_have_spaces = text.starts_with("image::");
    let target = &rest[..rest.find(|c: char| c == '[' || c.is_whitespace() && !may_have_spaces)?];
    let head = &text[..name.len() + 1 + target.len()];
    let after = text[head.len()..].strip_prefix('[')?;
    let is_formula = matches!(name, "stem" | "asciimath" | "latexmath") && target.is_empty();
    let end = if is_formula { formula_end(after, head) } else { after.find(']') };
    let content = &after[..end?];
    match name {
        _ if is_formula && !content.is_empty() => {
            pieces.push(Inline::Code(content.replace("\\]", "]")));
        }
        "pass" => pieces.push(Inline::Text(content)),
        "xref" => cross_reference(target, content, pieces)?,
        "image" => pieces.push(picture(target.trim_start_matches(':'), content)),
        "footnote" if !content.is_empty() => {
            pieces.push(Inline::Text(" ("));
            read(content, pieces);
            pieces.push(Inline::Text(")"));
        }
        "http" | "https" | "link" => {
            let address = if name == "link" { target } else { head };
            let is_safe = |c: char| c.is_ascii_alphanumeric() || ":/.-_~?=&%#+".contains(c);
            let is_web = address.starts_with("http://") || address.starts_with("https://");
            if !is_web || !address.chars().all(is_safe) {
                return None;
            }
            let label =
                if content.is_empty() { vec![Inline::Text(address)] } else { link_label(content) };
            pieces.push(Inline::Link { to: Destination::Address(address), label });
        }
        _ => return None,
    }
    Some(head.len() + content.len() + "[]".len())
}

/// Where the `]` of a formula is. AsciiDoc wants an inner one written `\]`, but authors also write
/// `stem:[a[1]]`. If the brackets do not pair before the `next` formula, as in `stem:[[0,1)]`, the
/// first plain `]` ends it.
fn formula_end(text: &str, next: &str) -> Option<usize> {
    let own = text.split_once(next).map_or(text, |(own, _)| own);
    let mut open = 0_usize;
    let mut first_plain = None;
    for (at, bracket) in own.match_indices(['[', ']']) {
        if bracket == "[" {
            open += 1;
            continue;
        }
        if !own[..at].ends_with('\\') {
            if open == 0 {
                return Some(at);
            }
            first_plain.get_or_insert(at);
        }
        open = open.saturating_sub(1);
    }
    first_plain
}

fn picture<'a>(file: &str, attributes: &str) -> Inline<'a> {
    let mut text = format!("Image: {file}");
    for (nth, (name, value)) in entries(attributes).enumerate() {
        let describes = matches!(name, "alt" | "title") || nth == 0 && name.is_empty();
        if describes && !value.is_empty() {
            text += &format!(" ({value})");
        }
    }
    Inline::Picture(text)
}

/// The style, its text and its sign. In `a * b * c`, `x*y*z` and `some_long_name` there is none.
fn styled(text: &str, is_in_word: bool) -> Option<(Style, &str, &'static str)> {
    let signs = [
        ("**", Style::Bold),
        ("*", Style::Bold),
        ("__", Style::Italic),
        ("_", Style::Italic),
        ("^", Style::Above),
        ("~", Style::Below),
    ];
    let (sign, style) = signs.into_iter().find(|(sign, _)| text.starts_with(sign))?;
    let rest = &text[sign.len()..];
    let is_shift = matches!(style, Style::Above | Style::Below);
    if is_in_word && !is_shift
        || rest.starts_with(char::is_whitespace)
        || rest.starts_with(&sign[..1])
    {
        return None;
    }
    // ISO's editors write plurals as `*item*s`, so only `_` must end a word.
    let can_end = |&end: &usize| {
        style != Style::Italic || !rest[end + sign.len()..].starts_with(char::is_alphanumeric)
    };
    let inside = &rest[..rest.match_indices(sign).map(|found| found.0).find(can_end)?];
    let is_spaced = if is_shift {
        inside.contains(|c: char| !c.is_alphanumeric() && c != '-')
    } else {
        inside.ends_with(char::is_whitespace)
    };
    (!is_spaced).then_some((style, inside, sign))
}

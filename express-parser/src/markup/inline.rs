//! Markup within a line: bold, italic, code, formulas and links.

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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inline<'a> {
    /// Text.
    Text(&'a str),
    /// Code, or a formula.
    Code(&'a str),
    /// A style begins.
    Start(Style),
    /// A style ends.
    End(Style),
    /// `<<express:path,label>>`
    Reference {
        /// For [`Library::linked`](crate::Library::linked).
        path: &'a str,
        /// The text to show.
        label: &'a str,
    },
    /// `https://address[label]`
    Address {
        /// It starts with `http`, and has no character that could end a link in HTML or Markdown.
        address: &'a str,
        /// The text to show.
        label: &'a str,
    },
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
    while let Some(found) = text[at..].find(['*', '_', '^', '~', '`', '<', 's', 'h']) {
        at += found;
        let end = (at + REACH..text.len()).find(|&end| text.is_char_boundary(end));
        let ahead = &text[at..end.unwrap_or(text.len())];
        let is_in_word = text[..at].ends_with(|c: char| c.is_alphanumeric() || "_*\\".contains(c));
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

/// Reads the markup that starts `text`, if any does, and gives its length.
fn markup<'a>(text: &'a str, is_in_word: bool, pieces: &mut Vec<Inline<'a>>) -> Option<usize> {
    let between = |open: &str, close: &str| {
        let (inside, _) = text.strip_prefix(open)?.split_once(close)?;
        (!inside.trim().is_empty()).then_some((inside, open.len() + inside.len() + close.len()))
    };
    if let Some((inside, length)) = between("`", "`").or_else(|| between("stem:[", "]")) {
        pieces.push(Inline::Code(inside));
        return Some(length);
    }
    if let Some((inside, length)) = between("<<express:", ">>") {
        let (path, label) = inside.split_once(',').unwrap_or((inside, inside));
        pieces.push(Inline::Reference { path: path.trim(), label: label.trim() });
        return Some(length);
    }
    if let Some((inside, length)) =
        between("<<", ">>").filter(|it| it.0.starts_with(char::is_alphanumeric))
    {
        // A figure or another document, of which the schema holds only the name.
        pieces.extend([Inline::Text("["), Inline::Text(inside), Inline::Text("]")]);
        return Some(length);
    }
    if text.starts_with("http://") || text.starts_with("https://") {
        let is_safe = |c: char| c.is_ascii_alphanumeric() || ":/.-_~?=&%#+".contains(c);
        let address = &text[..text.find(|c| !is_safe(c))?];
        let (label, length) = between(&format!("{address}["), "]")?;
        pieces.push(Inline::Address { address, label });
        return Some(length);
    }
    let (style, inside, sign) = styled(text, is_in_word)?;
    pieces.push(Inline::Start(style));
    read(inside, pieces);
    pieces.push(Inline::End(style));
    Some(inside.len() + 2 * sign.len())
}

/// The style, its text and its sign. In `a * b * c`, `x*y*z` and `some_long_name` there is none.
fn styled(text: &str, is_in_word: bool) -> Option<(Style, &str, &'static str)> {
    let signs = [
        ("**", Style::Bold),
        ("*", Style::Bold),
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
        style != Style::Italic || !rest[end + 1..].starts_with(char::is_alphanumeric)
    };
    let inside = &rest[..rest.match_indices(sign).map(|found| found.0).find(can_end)?];
    let is_spaced = if is_shift {
        inside.contains(|c: char| !c.is_alphanumeric() && c != '-')
    } else {
        inside.ends_with(char::is_whitespace)
    };
    (!is_spaced).then_some((style, inside, sign))
}

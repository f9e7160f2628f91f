//! Undoes what a web page or a word processor does to EXPRESS.

use crate::source::Span;
use crate::syntax::lexer::is_curly_quote;

const ESCAPES: [(char, &[&str]); 6] = [
    ('<', &["&lt;", "&#60;", "&#x3c;"]),
    ('>', &["&gt;", "&#62;", "&#x3e;"]),
    ('\'', &["&apos;", "&#39;", "&#039;", "&#x27;"]),
    ('"', &["&quot;", "&#34;", "&#x22;"]),
    (' ', &["&nbsp;", "&#160;", "&#xa0;"]),
    ('&', &["&amp;", "&#38;", "&#x26;"]),
];

pub(super) fn unescaped(escape: &str) -> Option<char> {
    ESCAPES
        .iter()
        .find(|each| each.1.iter().any(|it| it.eq_ignore_ascii_case(escape)))
        .map(|each| each.0)
}

/// What belongs in the place of the text at `span`, which is no token. A quote is mended with its
/// whole string, since half of one would turn the text after it inside out.
pub(super) fn repair(text: &str, span: Span) -> Option<(Span, String)> {
    let (written, start) = (&text[span.range()], span.start as usize);
    if let Some(rest) = written.strip_prefix(is_curly_quote) {
        let inside = rest.strip_suffix(|c| is_curly_quote(c) || c == '\'')?;
        let is_encoded = written.starts_with('“')
            && !inside.is_empty()
            && inside.len() % 8 == 0
            && inside.bytes().all(|it| it.is_ascii_hexdigit());
        return Some((
            span,
            if is_encoded { format!("\"{inside}\"") } else { format!("'{inside}'") },
        ));
    }
    let sign = unescaped(written).filter(|&sign| sign != '&')?;
    if !matches!(sign, '\'' | '"') {
        return Some((span, sign.to_string()));
    }
    let line = text[start..].split(['\n', '\r']).next()?;
    let (mut string, mut at) = (sign.to_string(), written.len());
    loop {
        let rest = &line[at..];
        let escape =
            rest.get(..rest.bytes().take(8).position(|it| it == b';').map_or(0, |end| end + 1));
        let (next, length) = match escape.and_then(|it| Some((unescaped(it)?, it.len()))) {
            Some(found) => found,
            None => rest.chars().next().map(|it| (it, it.len_utf8()))?,
        };
        string.push(next);
        at += length;
        // Two quotes in a row are one within the string.
        if next == sign && string.matches(sign).count() % 2 == 0 && !line[at..].starts_with(written)
        {
            return Some((Span::new(start..start + at), string));
        }
    }
}

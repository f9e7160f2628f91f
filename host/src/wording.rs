//! Turns of phrase that messages share.

/// Such as "1 value" or "3 values".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first `characters` of `text`, with `…` if there are more.
pub fn shortened(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

/// `text` for the content of an HTML element, or for an attribute in double quotes.
pub fn escaped(text: &str) -> String {
    let (mut html, mut chars) = (String::with_capacity(text.len()), text.chars().peekable());
    while let Some(c) = chars.next() {
        match c {
            '&' => html += "&amp;",
            '<' => html += "&lt;",
            '>' => html += "&gt;",
            '"' => html += "&quot;",
            '\r' if chars.peek() == Some(&'\n') => {}
            '\r' | '\n' => html.push('\n'),
            _ if c.is_control() && c != '\t' => html.push(' '),
            _ => html.push(c),
        }
    }
    html
}

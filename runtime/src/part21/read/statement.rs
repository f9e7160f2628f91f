//! Finds where a statement ends without parsing it, and takes its line breaks out.
//!
//! Part 21 lets a line break fall anywhere, even within a token. The scanner takes breaks only
//! between tokens and in strings, and what it cannot parse is tried again on one line.

/// How many lines that look like records a string may hold and still be taken for one string.
pub(super) const TOLERANCE: usize = 16;

/// The end of the statement at `start`: after its `;`, or before a line that starts another
/// statement. Up to `tolerance` such lines are passed over within strings. `None` if the text ends
/// first. With `uris`, nothing between `<` and `>` counts.
pub(super) fn end(text: &str, start: usize, mut tolerance: usize, uris: bool) -> Option<usize> {
    let bytes = text.as_bytes();
    let (mut at, mut closer) = (start, None);
    loop {
        let byte = *bytes.get(at)?;
        at += 1;
        match (byte, closer) {
            (b'\n' | b'\r', _) if starts_statement(&bytes[at..]) => {
                if closer.is_none() || tolerance == 0 {
                    return Some(start + text[start..at].trim_ascii_end().len());
                }
                tolerance -= 1;
            }
            (b';', None) => return Some(at),
            (b'\'', None) => closer = Some(b'\''),
            (b'<', None) if uris => closer = Some(b'>'),
            (b'/', None) => {
                if let Some(inside) = after(bytes, at, b"*") {
                    at = comment_end(bytes, inside)?;
                }
            }
            (b'\\', Some(b'\'')) => at = after_backslash(bytes, at),
            _ if Some(byte) == closer => closer = None,
            _ => {}
        }
    }
}

/// How many comments a whole statement holds. `uris` is as for [`end`].
pub(super) fn comments(statement: &str, uris: bool) -> usize {
    let bytes = statement.as_bytes();
    let mut count = 0;
    let mut at = 0;
    let mut closer = None;
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match (byte, closer) {
            (b'\'', None) => closer = Some(b'\''),
            (b'<', None) if uris => closer = Some(b'>'),
            (b'/', None) => {
                if let Some(inside) = after(bytes, at, b"*") {
                    count += 1;
                    at = comment_end(bytes, inside).unwrap_or(bytes.len());
                }
            }
            (b'\\', Some(b'\'')) => at = after_backslash(bytes, at),
            _ if Some(byte) == closer => closer = None,
            _ => {}
        }
    }
    count
}

/// Passes over what a backslash in a string starts, as far as it could hide an apostrophe or end
/// in a backslash itself.
fn after_backslash(bytes: &[u8], at: usize) -> usize {
    let alphabet = || (b'A'..=b'I').find_map(|part| after(bytes, at, &[b'P', part, b'\\']));
    let closed: [&[u8]; 6] = [b"\\", b"S\\'", b"S\\\\", b"X0\\", b"N\\", b"F\\"];
    closed.iter().find_map(|rest| after(bytes, at, rest)).or_else(alphabet).unwrap_or(at)
}

/// The offset after `expected`, if that comes next but for line breaks.
pub(super) fn after(bytes: &[u8], mut at: usize, expected: &[u8]) -> Option<usize> {
    for wanted in expected {
        at += bytes[at..].iter().position(|byte| !matches!(byte, b'\r' | b'\n'))? + 1;
        (bytes[at - 1] == *wanted).then_some(())?;
    }
    Some(at)
}

/// The offset after the `*/` that closes a comment whose content starts at `inside`.
pub(super) fn comment_end(bytes: &[u8], inside: usize) -> Option<usize> {
    memchr::memchr_iter(b'*', &bytes[inside..]).find_map(|at| after(bytes, inside + at + 1, b"/"))
}

/// Whether the bytes start with `#12=`.
pub(super) fn starts_record(bytes: &[u8]) -> bool {
    let [b'#', b'0'..=b'9', rest @ ..] = bytes else { return false };
    rest.iter().skip_while(|byte| byte.is_ascii_digit()).find(|&&byte| byte != b' ') == Some(&b'=')
}

fn starts_statement(line: &[u8]) -> bool {
    const STARTS: [&[u8]; 8] = [
        b"ENDSEC;",
        b"END-ISO-10303-21;",
        b"HEADER;",
        b"DATA;",
        b"FILE_DESCRIPTION(",
        b"FILE_NAME(",
        b"FILE_SCHEMA(",
        b"REFERENCE;",
    ];
    let line = &line[line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..];
    starts_record(line) || STARTS.iter().any(|start| line.starts_with(start))
}

/// The statement on one line.
pub(super) fn flatten(statement: &str) -> String {
    statement.replace(['\r', '\n'], "")
}

/// The offset in a statement of an offset in its flattened form.
pub(super) fn unflatten(statement: &str, offset: usize) -> usize {
    let kept = statement.bytes().enumerate().filter(|(_, byte)| !matches!(byte, b'\r' | b'\n'));
    kept.map(|(at, _)| at).nth(offset).unwrap_or(statement.len())
}

/// The word that a statement starts with, in upper case: a keyword, or one such as `ISO-10303-21`.
pub(super) fn title(statement: &str) -> String {
    let word = statement.bytes().take_while(|b| b.is_ascii_alphanumeric() || b"_-!".contains(b));
    word.map(|byte| char::from(byte.to_ascii_uppercase())).collect()
}

//! An editor's text may hold half of a surrogate pair, which no Rust string can. If the message were
//! refused, the two would disagree on the document from then on.
//!
//! So each becomes U+FFFD on the way in, which has as many bytes and as many UTF-16 code units.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

pub(crate) struct Mended<R> {
    input: BufReader<R>,
    ready: VecDeque<u8>,
}

impl<R: Read> Mended<R> {
    pub(crate) fn new(input: R) -> Self {
        Self { input: BufReader::new(input), ready: VecDeque::new() }
    }

    /// Takes the next byte if it is of a kind. Within a JSON string there always is one to look at.
    fn take_if(&mut self, is_wanted: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
        let next = self.input.fill_buf()?.first().copied().filter(|&byte| is_wanted(byte));
        self.input.consume(usize::from(next.is_some()));
        Ok(next)
    }

    /// The escape that comes next, and the code unit that it spells, if it is a `\u`.
    fn escape(&mut self) -> io::Result<(Vec<u8>, Option<u16>)> {
        let mut text = Vec::from_iter(self.take_if(|byte| byte == b'\\')?);
        if !text.is_empty() {
            text.extend(self.take_if(|_| true)?);
        }
        while text.starts_with(b"\\u")
            && text.len() < 6
            && let Some(digit) = self.take_if(|byte| byte.is_ascii_hexdigit())?
        {
            text.push(digit);
        }
        let digits = text.get(2..6).and_then(|it| std::str::from_utf8(it).ok());
        let unit = digits.and_then(|it| u16::from_str_radix(it, 16).ok());
        Ok((text, unit))
    }

    fn escapes(&mut self) -> io::Result<()> {
        let mut own = self.escape()?;
        while let (text, Some(0xD800..=0xDBFF)) = own {
            own = self.escape()?;
            if let (low, Some(0xDC00..=0xDFFF)) = &own {
                self.ready.extend(text.iter().chain(low));
                return Ok(());
            }
            self.ready.extend(b"\\ufffd");
        }
        self.ready.extend(if let Some(0xDC00..=0xDFFF) = own.1 { b"\\ufffd" } else { &own.0[..] });
        Ok(())
    }

    /// Editors that keep bytes send a surrogate as if it were a character of UTF-8.
    fn unescaped(&mut self) -> io::Result<()> {
        self.input.consume(1);
        match self.take_if(|byte| (0xA0..=0xBF).contains(&byte))? {
            Some(_) => {
                let third = self.take_if(|byte| (0x80..=0xBF).contains(&byte))?;
                self.ready.extend(if third.is_some() { "\u{fffd}" } else { "??" }.as_bytes());
            }
            None => self.ready.push_back(0xED),
        }
        Ok(())
    }
}

impl<R: Read> Read for Mended<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.is_empty() {
            let bytes = self.input.fill_buf()?;
            match bytes.iter().position(|byte| matches!(byte, b'\\' | 0xED)) {
                Some(0) if bytes[0] == b'\\' => self.escapes()?,
                Some(0) => self.unescaped()?,
                plain => {
                    let length = plain.unwrap_or(bytes.len());
                    self.ready.extend(&bytes[..length]);
                    self.input.consume(length);
                }
            }
        }
        self.ready.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_lone_half_is_replaced() -> io::Result<()> {
        let mut out = String::new();
        let sent = [
            r#""\ud83d\ude00 \ud800\n\udc00 \\ud800 \ud800\ud83d\ude00 한"#.as_bytes(),
            b"\xED\xA0\x80\\uD800\"",
        ]
        .concat();
        Mended::new(&sent[..]).read_to_string(&mut out)?;
        assert_eq!(out, r#""\ud83d\ude00 \ufffd\n\ufffd \\ud800 \ufffd\ud83d\ude00 한�\ufffd""#);
        Ok(())
    }
}

//! Scans strings, and decodes their directives.

use express_host::text::characters;

use super::fault::Repair;
use super::pages;
use super::scanner::Scanner;
use crate::model::cell::{Cell, Tag};

/// The most bytes of a string as written, with its apostrophes and without line breaks.
const LONGEST: usize = 32_769;

impl Scanner<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn string(&mut self) -> Option<Cell> {
        let start = self.at + 1;
        let rest = &self.text.as_bytes()[start..];
        let plain = plain_length(rest);
        if rest.get(plain) != Some(&b'\'')
            || rest.get(plain + 1) == Some(&b'\'')
            || plain + 2 > LONGEST
        {
            return self.escaped_string();
        }
        self.at = start + plain + 1;
        if plain == 0 {
            return Some(Cell::new(Tag::String, 0));
        }
        Some(self.out.chunk.text(Tag::String, &self.text[start..start + plain]))
    }

    #[inline(never)]
    fn escaped_string(&mut self) -> Option<Cell> {
        let (bytes, first) = (self.text.as_bytes(), self.out.chunk.text.len());
        let (mut at, mut alphabet) = (self.at + 1, b'A');
        loop {
            let plain = plain_length(&bytes[at..]);
            self.out.chunk.text.push_str(&self.text[at..at + plain]);
            at += plain + 1;
            match bytes.get(at - 1) {
                None => {
                    self.at = bytes.len();
                    return self.fail("`'` at the end of a string");
                }
                Some(b'\'') if bytes.get(at) != Some(&b'\'') => break,
                Some(b'\'') => {
                    self.out.chunk.text.push('\'');
                    at += 1;
                }
                Some(b'\\') => at = self.directive(at, &mut alphabet),
                Some(b'\r' | b'\n') => {}
                Some(&control) => {
                    self.repair(Repair::ControlCharacter, at - 1);
                    self.out.chunk.text.push(control.into());
                }
            }
        }
        let written = &bytes[self.at..at];
        if written.len() > LONGEST
            && written.iter().filter(|byte| !matches!(byte, b'\r' | b'\n')).count() > LONGEST
        {
            self.repair(Repair::LongString, self.at);
        }
        self.jump(at);
        let length = self.out.chunk.text.len() - first;
        Some(self.out.chunk.span(Tag::String, first, length))
    }

    /// Decodes what follows a backslash at `at`, and gives the offset after it.
    fn directive(&mut self, at: usize, alphabet: &mut u8) -> usize {
        let mut directive =
            Directive { bytes: self.text.as_bytes(), at, lower_case: false, is_empty: false };
        if directive.decode(alphabet, &mut self.out.chunk.text).is_none() {
            self.repair(Repair::LoneBackslash, at - 1);
            self.out.chunk.text.push('\\');
            return at;
        }
        if directive.lower_case {
            self.repair(Repair::LowerCase, at - 1);
        }
        if directive.is_empty {
            self.repair(Repair::EmptyDirective, at - 1);
        }
        directive.at
    }
}

/// The number of bytes at the start that stand for themselves.
#[cfg_attr(not(debug_assertions), inline(always))]
fn plain_length(bytes: &[u8]) -> usize {
    bytes
        .iter()
        .position(|&byte| byte.is_ascii_control() || byte == b'\'' || byte == b'\\')
        .unwrap_or(bytes.len())
}

/// A reader of one directive that passes over line breaks.
struct Directive<'a> {
    bytes: &'a [u8],
    at: usize,
    lower_case: bool,
    is_empty: bool,
}

impl Directive<'_> {
    /// Appends what the directive stands for, or nothing if it is malformed.
    fn decode(&mut self, alphabet: &mut u8, out: &mut String) -> Option<()> {
        match self.next()? {
            b'\\' => out.push('\\'),
            b'N' | b'F' => self.expect(b"\\")?,
            b'S' => {
                self.expect(b"\\")?;
                out.push(pages::shifted(*alphabet, self.next()?)?);
            }
            b'P' => {
                let part = self.next().filter(|part| (b'A'..=b'I').contains(part))?;
                self.expect(b"\\")?;
                *alphabet = part;
            }
            b'X' => match self.next()? {
                b'\\' => out.push(char::from_u32(self.hex(2)?)?),
                b'2' => out.push_str(&self.extended(4)?),
                b'4' => out.push_str(&self.extended(8)?),
                _ => return None,
            },
            _ => return None,
        }
        Some(())
    }

    /// The rest of `\X2\…\X0\` or `\X4\…\X0\`.
    fn extended(&mut self, digits: usize) -> Option<String> {
        self.expect(b"\\")?;
        let mut units = Vec::new();
        loop {
            let at = self.at;
            if self.expect(b"\\X0\\").is_some() {
                self.is_empty = units.is_empty();
                return characters(&units).collect();
            }
            self.at = at;
            units.push(self.hex(digits)?);
        }
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        (0..digits).try_fold(0, |value, _| {
            let digit = self.next()?;
            self.lower_case |= digit.is_ascii_lowercase();
            Some(value << 4 | char::from(digit).to_digit(16)?)
        })
    }

    fn expect(&mut self, expected: &[u8]) -> Option<()> {
        expected.iter().all(|&byte| self.next() == Some(byte)).then_some(())
    }

    fn next(&mut self) -> Option<u8> {
        self.at +=
            self.bytes[self.at..].iter().position(|byte| !matches!(byte, b'\r' | b'\n'))? + 1;
        Some(self.bytes[self.at - 1])
    }
}

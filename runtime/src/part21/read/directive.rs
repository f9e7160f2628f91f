//! Decodes one directive of a string, passing over line breaks. A faulty one damages only itself.

use express_host::text::{HIGH_SURROGATES, LOW_SURROGATES, characters};

use super::fault::Repair;
use super::pages;
use super::statement::after;

/// What a string's backslashes are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Backslashes {
    /// Each starts a directive, as Part 21 says.
    Directives,
    /// They are those of a path. Only what could hardly be a folder's name is still a directive:
    /// `\X2\…\X0\`, `\X4\…\X0\`, and `\X\` with a code from A0 on.
    Plain,
}

pub(super) struct Directive<'a> {
    bytes: &'a [u8],
    pub(super) at: usize,
    /// What was wrong with its digits, and what with its characters.
    pub(super) repairs: [Option<Repair>; 2],
}

impl<'a> Directive<'a> {
    /// For the directive whose backslash is before `at`.
    pub(super) fn new(bytes: &'a [u8], at: usize) -> Self {
        Directive { bytes, at, repairs: [None; 2] }
    }

    /// Appends what the directive stands for, or nothing if it is malformed.
    pub(super) fn decode(
        &mut self,
        alphabet: &mut u8,
        backslashes: Backslashes,
        out: &mut String,
    ) -> Option<()> {
        let is_plain = backslashes == Backslashes::Plain;
        match self.next()? {
            b'X' => match self.next()? {
                b'\\' => out
                    .push(char::from_u32(self.hex(2).filter(|&code| !is_plain || code >= 0xA0)?)?),
                b'2' => self.extended(4, out)?,
                b'4' => self.extended(8, out)?,
                _ => return None,
            },
            _ if is_plain => return None,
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
            _ => return None,
        }
        Some(())
    }

    /// The rest of `\X2\…\X0\` or `\X4\…\X0\`.
    fn extended(&mut self, digits: usize, out: &mut String) -> Option<()> {
        self.expect(b"\\")?;
        let mut units = Vec::new();
        loop {
            // A writer that gives each unit a directive of its own splits a surrogate pair.
            let is_split = units.last().is_some_and(|unit| HIGH_SURROGATES.contains(unit));
            if is_split
                && digits == 4
                && let Some(low) = self.low_half()
            {
                units.push(low);
            } else if self.expect(b"\\X0\\").is_some() {
                break;
            } else {
                units.push(self.hex(digits)?);
            }
        }
        if units.is_empty() {
            self.repairs[1] = Some(Repair::EmptyDirective);
        }
        for character in characters(&units) {
            out.push(character.unwrap_or_else(|code| {
                self.repairs[1].get_or_insert(Repair::NoCharacter(code));
                char::REPLACEMENT_CHARACTER
            }));
        }
        Some(())
    }

    /// Appends the whole groups of digits after `\X2\` or `\X4\`, if there is one.
    pub(super) fn decode_unclosed(&mut self, out: &mut String) -> Option<()> {
        let digits = match self.expect(b"X2\\") {
            Some(()) => 4,
            None => self.expect(b"X4\\").map(|()| 8)?,
        };
        let mut units = vec![self.hex(digits)?];
        let mut end = self.at;
        while let Some(unit) = self.hex(digits) {
            units.push(unit);
            end = self.at;
        }
        self.at = end;
        out.extend(characters(&units).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)));
        Some(())
    }

    /// The second half of a surrogate pair, if a new directive starts with one.
    fn low_half(&mut self) -> Option<u32> {
        let mut ahead = Directive::new(self.bytes, self.at);
        ahead.expect(b"\\X0\\\\X2\\")?;
        let low = ahead.hex(4).filter(|unit| LOW_SURROGATES.contains(unit))?;
        self.at = ahead.at;
        Some(low)
    }

    /// Where a `\X2\` or a `\X4\` ends that has its `\X0\`, but something wrong before that.
    pub(super) fn end_of_malformed(mut self) -> Option<usize> {
        self.expect(b"X2\\").or_else(|| self.expect(b"X4\\"))?;
        while self.expect(b"\\X0\\").is_none() {
            self.next().filter(u8::is_ascii_alphanumeric)?;
        }
        Some(self.at)
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        let mut value = 0;
        for _ in 0..digits {
            let digit = self.next()?;
            if digit.is_ascii_lowercase() {
                self.repairs[0] = Some(Repair::LowerCase);
            }
            value = value << 4 | char::from(digit).to_digit(16)?;
        }
        Some(value)
    }

    /// Passes `expected` if that comes next, and nothing if not.
    fn expect(&mut self, expected: &[u8]) -> Option<()> {
        self.at = after(self.bytes, self.at, expected)?;
        Some(())
    }

    fn next(&mut self) -> Option<u8> {
        self.at +=
            self.bytes[self.at..].iter().position(|byte| !matches!(byte, b'\r' | b'\n'))? + 1;
        Some(self.bytes[self.at - 1])
    }
}

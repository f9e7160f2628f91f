//! Scans strings.

use express_host::text::Transcoder;

use super::directive::{Backslashes, Directive};
use super::fault::Repair;
use super::scanner::Scanner;
use super::statement::flatten;
use crate::model::cell::{Cell, Tag};
use crate::part21::literal::LONGEST_STRING;

impl Scanner<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn string(&mut self) -> Option<Cell> {
        let start = self.at + 1;
        let rest = &self.text.as_bytes()[start..];
        let plain = plain_length(rest);
        if rest.get(plain) != Some(&b'\'')
            || rest.get(plain + 1) == Some(&b'\'')
            || plain + 2 > LONGEST_STRING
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
        let (first, repairs) = (self.out.chunk.text.len(), self.out.repairs.len());
        let content = &self.text.as_bytes()[self.at + 1..];
        if let [drive, b':', b'\\', b'N' | b'F' | b'S', b'\\', ..] = content
            && drive.is_ascii_alphabetic()
        {
            self.repair(Repair::DrivePath, self.at + 3);
            return self.decoded_string(Backslashes::Plain).ok()?;
        }
        self.decoded_string(Backslashes::Directives).unwrap_or_else(|lone| {
            // Its writer does not double backslashes, so those before it were plain too.
            self.out.chunk.text.truncate(first);
            self.out.repairs.truncate(repairs);
            self.repair(Repair::LoneBackslash, lone);
            self.decoded_string(Backslashes::Plain).ok()?
        })
    }

    /// `Err` has the offset of a backslash that starts no directive, where it has to.
    fn decoded_string(&mut self, backslashes: Backslashes) -> Result<Option<Cell>, usize> {
        let (bytes, first) = (self.text.as_bytes(), self.out.chunk.text.len());
        let (mut at, mut alphabet) = (self.at + 1, b'A');
        loop {
            let plain = plain_length(&bytes[at..]);
            self.out.chunk.text.push_str(&self.text[at..at + plain]);
            at += plain + 1;
            match bytes.get(at - 1) {
                None => {
                    self.at = bytes.len();
                    return Ok(self.fail("`'` at the end of a string"));
                }
                Some(b'\'') if bytes.get(at) != Some(&b'\'') => break,
                Some(b'\'') => {
                    self.out.chunk.text.push('\'');
                    at += 1;
                }
                Some(b'\\') => at = self.directive(at, &mut alphabet, backslashes)?,
                Some(b'\r' | b'\n') => {}
                Some(&control) => {
                    self.repair(Repair::ControlCharacter, at - 1);
                    self.out.chunk.text.push(control.into());
                }
            }
        }
        let written = &bytes[self.at..at];
        if written.len() > LONGEST_STRING
            && written.iter().filter(|byte| !matches!(byte, b'\r' | b'\n')).count() > LONGEST_STRING
        {
            self.repair(Repair::LongString, self.at);
        }
        if !self.out.chunk.text[first..].is_ascii() {
            self.reread_as_code_page(first, &self.text[self.at..at]);
        }
        self.jump(at);
        let length = self.out.chunk.text.len() - first;
        Ok(Some(self.out.chunk.span(Tag::String, first, length)))
    }

    /// Some exporters write each byte of their system's code page as a directive for ISO 8859-1. The
    /// string at hand was `written` so, and its characters start at `first`.
    fn reread_as_code_page(&mut self, first: usize, written: &str) {
        // Whoever writes these knows how to say which characters are meant.
        if !written.is_ascii() || ["\\X2\\", "\\X4\\", "\\P"].iter().any(|it| written.contains(it))
        {
            return;
        }
        let text = &self.out.chunk.text[first..];
        let Some(encoding) = self.out.code_page else {
            // No text has the control characters of ISO 8859-1, and most code pages have letters there.
            if text.chars().any(|character| ('\u{80}'..='\u{9F}').contains(&character)) {
                self.repair(Repair::UnknownBytes, self.at);
            }
            return;
        };
        let bytes: Vec<u8> = text.chars().map(|character| character as u8).collect();
        let mut decoded = Vec::new();
        Transcoder::new(encoding).to_utf8(&bytes, true, &mut decoded);
        // If they are no text in that encoding, they are what Part 21 says.
        if let Ok(decoded) = String::from_utf8(decoded)
            && decoded != text
        {
            self.out.chunk.text.replace_range(first.., &decoded);
            self.repair(Repair::CodePageBytes, self.at);
        }
    }

    /// Decodes what follows a backslash at `at`, and gives the offset after it.
    fn directive(
        &mut self,
        at: usize,
        alphabet: &mut u8,
        backslashes: Backslashes,
    ) -> Result<usize, usize> {
        let mut directive = Directive::new(self.text.as_bytes(), at);
        if directive.decode(alphabet, backslashes, &mut self.out.chunk.text).is_some() {
            for repair in directive.repairs.into_iter().flatten() {
                self.repair(repair, at - 1);
            }
            return Ok(directive.at);
        }
        let end = match Directive::new(self.text.as_bytes(), at).end_of_malformed() {
            Some(end) => {
                self.repair(Repair::BadDirective, at - 1);
                end
            }
            None if backslashes == Backslashes::Plain => at,
            None => return self.unclosed_directive(at).ok_or(at - 1),
        };
        self.out.chunk.text.push_str(&flatten(&self.text[at - 1..end]));
        Ok(end)
    }

    /// Decodes the characters of a `\X2\` or a `\X4\` that lacks its `\X0\`, if that is what
    /// follows the backslash at `at`, and gives the offset after them.
    fn unclosed_directive(&mut self, at: usize) -> Option<usize> {
        let mut directive = Directive::new(self.text.as_bytes(), at);
        directive.decode_unclosed(&mut self.out.chunk.text)?;
        self.repair(Repair::UnclosedDirective, at - 1);
        Some(directive.at)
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

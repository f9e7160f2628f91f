//! Parses parameters straight into cells, with no tokens in between.
//!
//! A method that fails gives `None`, and leaves the position at the fault with what was expected.

use std::mem::discriminant;

use express_dictionary::{Tables, type_id};
use express_host::text::conflict_marker;

use express_host::text::Encoding;

use super::fault::{Repair, line_breaks};
use super::statement::comment_end;
use crate::model::cell::{Cell, Chunk, Tag};
use crate::{Dictionary, Logical};

/// How deep lists and typed parameters may nest.
const MAX_DEPTH: u32 = 128;

/// The most characters of a word that a message quotes.
const QUOTED: usize = 40;

/// What a scanner fills, kept from one text to the next to save allocations.
#[derive(Default)]
pub(super) struct Scratch {
    pub(super) chunk: Chunk,
    /// The values of the lists that are still open, outermost first.
    pub(super) stack: Vec<Cell>,
    /// The first repair of each kind in the statement at hand, with its offset and parameter.
    pub(super) repairs: Vec<(Repair, usize, usize)>,
    /// The encoding that the user has named, which also holds for bytes that are written as directives.
    pub(super) code_page: Option<Encoding>,
}

pub(super) struct Scanner<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    /// The line breaks passed so far.
    pub(super) lines: u32,
    pub(super) out: &'a mut Scratch,
    /// `None` outside DATA sections, where names and keywords stay text.
    dictionary: Option<&'a Dictionary>,
    /// How many of the statement's parameters are complete.
    pub(super) parameter: usize,
    pub(super) saw_integer: bool,
    pub(super) saw_logical: bool,
    /// An integer such as `05`, which is most often what follows a decimal comma.
    pub(super) saw_leading_zero: bool,
    /// The comments passed so far.
    pub(super) comments: usize,
    /// What was expected where scanning failed.
    expected: &'static str,
}

/// For each byte: 1 if a keyword may hold it, 3 if it is also lower case.
const WORD: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < 128 {
        table[byte] = match byte as u8 {
            b'A'..=b'Z' | b'0'..=b'9' | b'_' => 1,
            b'a'..=b'z' => 3,
            _ => 0,
        };
        byte += 1;
    }
    table
};

impl<'a> Scanner<'a> {
    pub(super) fn new(
        text: &'a str,
        out: &'a mut Scratch,
        dictionary: Option<&'a Dictionary>,
    ) -> Self {
        Scanner {
            text,
            at: 0,
            lines: 0,
            out,
            dictionary,
            parameter: 0,
            saw_integer: false,
            saw_logical: false,
            saw_leading_zero: false,
            comments: 0,
            expected: "",
        }
    }

    #[inline]
    pub(super) fn start_statement(&mut self) {
        self.out.stack.clear();
        self.out.repairs.clear();
        self.parameter = 0;
        self.saw_integer = false;
        self.saw_logical = false;
        self.saw_leading_zero = false;
    }

    /// The byte at the position, or 0 at the end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    /// Moves to the next token and gives its first byte. Stops at a comment that does not end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn token(&mut self) -> u8 {
        match self.peek() {
            0..=b' ' | b'/' | b'\\' => self.skip_space(),
            byte => byte,
        }
    }

    #[inline]
    fn skip_space(&mut self) -> u8 {
        let bytes = self.text.as_bytes();
        loop {
            match bytes.get(self.at).copied() {
                None => return 0,
                Some(b'\n') => self.lines += 1,
                Some(b'\r') => self.lines += u32::from(bytes.get(self.at + 1) != Some(&b'\n')),
                Some(0..=b' ') => {}
                Some(b'/' | b'\\') if self.skip_comment() => continue,
                Some(byte) => return byte,
            }
            self.at += 1;
        }
    }

    /// Passes a comment or a print control directive.
    #[cold]
    fn skip_comment(&mut self) -> bool {
        let bytes = self.text.as_bytes();
        let end = match bytes[self.at..] {
            [b'/', b'*', ..] => comment_end(bytes, self.at + 2),
            [b'\\', b'N' | b'F', b'\\', ..] => Some(self.at + 3),
            _ => None,
        };
        let Some(end) = end else { return false };
        self.comments += usize::from(bytes[self.at] == b'/');
        self.jump(end);
        true
    }

    /// Moves forward over text that may hold line breaks.
    pub(super) fn jump(&mut self, to: usize) {
        self.lines += line_breaks(self.text.as_bytes(), self.at..to);
        self.at = to;
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.at >= self.text.len()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn expect(&mut self, byte: u8, expected: &'static str) -> Option<()> {
        if self.token() != byte {
            return self.fail(expected);
        }
        self.at += 1;
        Some(())
    }

    /// The `;` of a text that is one statement. It may be missing.
    pub(super) fn end_of_statement(&mut self) -> Option<()> {
        if self.token() == 0 {
            self.repair(Repair::NoSemicolon, self.at);
            return Some(());
        }
        self.expect(b';', "`;`")?;
        if self.token() == 0 { Some(()) } else { self.fail("nothing more") }
    }

    #[cold]
    pub(super) fn fail<T>(&mut self, expected: &'static str) -> Option<T> {
        self.expected = expected;
        None
    }

    /// Says what was expected where scanning failed, and what is there.
    pub(super) fn failure(&self) -> String {
        let rest = self.text.get(self.at..).unwrap_or_default();
        if let Some(cause) = conflict_marker(rest) {
            return format!("the file is not plain Part 21: {cause}");
        }
        if rest.starts_with("//") {
            return "`//` starts no comment: a comment stands between `/*` and `*/`".to_owned();
        }
        let is_number =
            rest.trim_start_matches(['+', '-']).starts_with(|c: char| c.is_ascii_digit());
        let is_in_word =
            |&byte: &u8| WORD[usize::from(byte)] != 0 || is_number && b"+-.".contains(&byte);
        let word = rest.bytes().take(QUOTED).take_while(is_in_word).count();
        match rest.chars().next() {
            None => format!("expected {}, but the record ends", self.expected),
            Some(c @ ('\'' | '"' | '\\')) => format!("expected {}, but found `{c}`", self.expected),
            Some(c) if word == 0 => {
                format!("expected {}, but found `{}`", self.expected, c.escape_debug())
            }
            Some(_) => format!("expected {}, but found `{}`", self.expected, &rest[..word]),
        }
    }

    #[cold]
    pub(super) fn repair(&mut self, repair: Repair, at: usize) {
        if self.out.repairs.iter().all(|earlier| discriminant(&earlier.0) != discriminant(&repair))
        {
            self.out.repairs.push((repair, at, self.parameter));
        }
    }

    /// Passes letters, digits and underscores, and says whether any is in lower case.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn word(&mut self) -> bool {
        let (start, mut classes) = (self.at, 0);
        let rest = &self.text.as_bytes()[start..];
        let end = rest.iter().position(|&byte| {
            classes |= WORD[usize::from(byte)];
            WORD[usize::from(byte)] == 0
        });
        self.at += end.unwrap_or(rest.len());
        if classes > 1 {
            self.repair(Repair::LowerCase, start);
        }
        classes > 1
    }

    /// A standard or user-defined keyword, in upper case.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn keyword(&mut self, expected: &'static str) -> Option<std::borrow::Cow<'a, str>> {
        let start = self.at;
        if self.peek() == b'!' {
            self.at += 1;
        }
        if !matches!(self.peek(), b'A'..=b'Z' | b'a'..=b'z' | b'_') {
            return self.fail(expected);
        }
        let lower = self.word();
        let keyword = &self.text[start..self.at];
        Some(if lower { keyword.to_ascii_uppercase().into() } else { keyword.into() })
    }

    /// Passes `keyword` if it stands here with a `(` just after it, and says whether it did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn skip_keyword(&mut self, keyword: &str) -> bool {
        let (bytes, end) = (self.text.as_bytes(), self.at + keyword.len());
        let is_here = bytes.get(end) == Some(&b'(') && bytes[self.at..end] == *keyword.as_bytes();
        if is_here {
            self.at = end;
        }
        is_here
    }

    /// `( parameter, … )`, leaving the values on the stack.
    #[inline]
    pub(super) fn parameters(&mut self) -> Option<()> {
        self.expect(b'(', "`(`")?;
        self.elements::<true>(0)
    }

    /// One parameter, whose value is not kept.
    pub(super) fn single(&mut self) -> Option<()> {
        self.value(0).map(drop)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn elements<const OUTERMOST: bool>(&mut self, depth: u32) -> Option<()> {
        if self.token() == b')' {
            self.at += 1;
            return Some(());
        }
        loop {
            let value = self.value(depth)?;
            self.out.stack.push(value);
            let next = self.token();
            if next != b',' && next != b')' {
                return self.fail("`,` or `)`");
            }
            self.at += 1;
            self.parameter += usize::from(OUTERMOST);
            if next == b')' {
                return Some(());
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self, depth: u32) -> Option<Cell> {
        match self.token() {
            b'#' => self.reference(),
            b'0'..=b'9' | b'-' | b'+' => self.number(),
            b'\'' => self.string(),
            b'$' => {
                self.at += 1;
                Some(Cell::UNSET)
            }
            b'*' => {
                self.at += 1;
                Some(Cell::DERIVED)
            }
            b'(' => self.list(depth + 1),
            b'.' => self.enumeration(),
            b'"' => self.binary(),
            b'@' | b'<' => self.external(),
            _ => self.typed(depth + 1),
        }
    }

    #[inline(never)]
    fn list(&mut self, depth: u32) -> Option<Cell> {
        self.within_limit(depth)?;
        let base = self.out.stack.len();
        self.at += 1;
        self.elements::<false>(depth)?;
        let list = self.out.chunk.list(&self.out.stack[base..]);
        self.out.stack.truncate(base);
        Some(list)
    }

    #[inline(never)]
    fn typed(&mut self, depth: u32) -> Option<Cell> {
        self.within_limit(depth)?;
        let keyword = self.keyword("a value")?;
        self.expect(b'(', "`(` after the name of a type")?;
        let value = self.value(depth)?;
        self.expect(b')', "`)` after the one value of a typed parameter")?;
        Some(match self.dictionary.and_then(|d| d.type_names().exact(keyword.as_bytes())) {
            Some(ty) => self.out.chunk.typed(type_id(ty), value),
            None => self.out.chunk.tagged(&keyword, value),
        })
    }

    pub(super) fn within_limit(&mut self, depth: u32) -> Option<()> {
        if depth > MAX_DEPTH { self.fail("no more than 128 levels of nesting") } else { Some(()) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reference(&mut self) -> Option<Cell> {
        let numbered = self.text.as_bytes().get(self.at + 1).is_some_and(u8::is_ascii_digit);
        if !numbered || self.dictionary.is_none() {
            return self.external();
        }
        let name = self.instance_name()?;
        Some(self.out.chunk.name(name))
    }

    /// Edition 3's `@12`, `@NAME`, `#NAME` and `<uri>`.
    #[cold]
    fn external(&mut self) -> Option<Cell> {
        let (start, is_uri) = (self.at, self.peek() == b'<');
        self.at += 1;
        if is_uri {
            let rest = self.text[self.at..].bytes();
            self.at += rest.take_while(|&byte| byte > b' ' && byte != b'<' && byte != b'>').count();
            if self.peek() != b'>' {
                return self.fail("`>`");
            }
            self.at += 1;
            return Some(self.out.chunk.text(Tag::External, &self.text[start..self.at]));
        }
        self.word();
        if self.at == start + 1 {
            return self.fail("an instance name");
        }
        Some(self.out.chunk.text(Tag::External, &self.text[start..self.at].to_ascii_uppercase()))
    }

    #[inline(never)]
    fn enumeration(&mut self) -> Option<Cell> {
        if self.text.as_bytes().get(self.at + 1).is_some_and(u8::is_ascii_digit) {
            return self.number();
        }
        self.at += 1;
        let start = self.at;
        let lower = self.word();
        if self.at == start {
            return self.fail("an enumeration item");
        } else if self.peek() != b'.' {
            return self.fail("`.` at the end of an enumeration item");
        }
        let item = &self.text[start..self.at];
        self.at += 1;
        let logical = match item.as_bytes() {
            [b'T' | b't'] => Logical::True,
            [b'F' | b'f'] => Logical::False,
            [b'U' | b'u'] => Logical::Unknown,
            _ if lower => {
                return Some(self.out.chunk.text(Tag::Enumeration, &item.to_ascii_uppercase()));
            }
            _ => return Some(self.out.chunk.text(Tag::Enumeration, item)),
        };
        self.saw_logical = true;
        Some(Cell::logical(logical))
    }

    #[cold]
    fn binary(&mut self) -> Option<Cell> {
        self.at += 1;
        let (start, mut digits) = (self.at, String::new());
        loop {
            let piece = self.at;
            self.word();
            digits += &self.text[piece..self.at].to_ascii_uppercase();
            // A print control directive may stand among the digits.
            if self.peek() != b'\\' || !self.skip_comment() {
                break;
            }
        }
        let padding = match digits.as_bytes() {
            [b'0'] => 0,
            [padding @ b'0'..=b'3', _, ..] if digits.bytes().all(|b| b.is_ascii_hexdigit()) => {
                padding - b'0'
            }
            _ => {
                self.at = start;
                return self.fail("a binary: a digit from 0 to 3, then hexadecimal digits");
            }
        };
        if self.peek() != b'"' {
            return self.fail("`\"` at the end of a binary");
        }
        self.at += 1;
        let first = digits.chars().nth(1).and_then(|digit| digit.to_digit(16)).unwrap_or(0);
        if first > 15 >> padding {
            self.repair(Repair::BinaryPadding, start);
            digits.replace_range(1..2, &(first & 15 >> padding).to_string());
        }
        Some(self.out.chunk.text(Tag::Binary, &digits))
    }
}

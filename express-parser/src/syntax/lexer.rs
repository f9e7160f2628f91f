//! Text to tokens and remarks. The lexer never fails: what is no token becomes [`Kind::Invalid`].

use memchr::{memchr, memchr2, memchr3};
use rustc_hash::FxHashMap;

use super::characters::{is_blank, is_word_byte};
use super::page;
use super::symbols::{Symbol, Symbols};
use super::token::{Kind, Token};
use crate::source::Span;

/// A remark, with its delimiters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Remark {
    pub(crate) kind: RemarkKind,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RemarkKind {
    /// `(* … *)`
    Embedded,
    /// `-- …`, without the line end.
    Tail,
    /// The prose of a page of the standard.
    Prose,
}

pub(crate) struct Lexed {
    /// Ends with [`Kind::Eof`].
    pub(crate) tokens: Vec<Token>,
    pub(crate) remarks: Vec<Remark>,
}

/// Whether a string literal may run over a line end, as the standard allows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strings {
    MultiLine,
    SingleLine,
}

pub(crate) fn lex(text: &str, symbols: &Symbols, strings: Strings) -> Lexed {
    let (mut lexer, start) = Lexer::new(text, symbols, strings);
    lexer.spellings.reserve((text.len() / 64).min(1 << 13));
    lexer.out.tokens.reserve(text.len() / 6 + 1);
    lexer.run(start);
    lexer.out
}

/// Gives `visit` each word outside remarks and strings, with its offset, for as long as it asks for more.
pub(crate) fn for_each_word(
    text: &str,
    symbols: &Symbols,
    mut visit: impl FnMut(usize, &str) -> bool,
) {
    let (mut lexer, mut at) = Lexer::new(text, symbols, Strings::MultiLine);
    while at < text.len() {
        at = match lexer.bytes[at..] {
            [b'a'..=b'z' | b'A'..=b'Z', ..] => {
                let end = lexer.skip(at, is_word_byte);
                if !visit(at, &text[at..end]) {
                    return;
                }
                end
            }
            [b'\'', ..] => lexer.string(at),
            [b'(', b'*', ..] => lexer.embedded_remark(at),
            [b'-', b'-', ..] => lexer.tail_remark(at),
            _ => at + 1,
        };
    }
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    /// The text as far as it is to be read.
    bytes: &'a [u8],
    symbols: &'a Symbols,
    /// Spares a repeated word both case folding and the shared table's lock.
    spellings: FxHashMap<&'a [u8], Symbol>,
    strings: Strings,
    is_page: bool,
    out: Lexed,
}

/// Whether a string is written as `TYPEOF` gives names: words in upper case, with dots between.
#[cfg(any(feature = "longform", feature = "diff"))]
pub(crate) fn is_shaped_as_name(value: &str) -> bool {
    value.bytes().all(|byte| byte == b'.' || is_word_byte(byte) && !byte.is_ascii_lowercase())
}

impl<'a> Lexer<'a> {
    /// A lexer, and the offset at which the EXPRESS starts.
    fn new(text: &'a str, symbols: &'a Symbols, strings: Strings) -> (Self, usize) {
        let page_start = page::first_express(text);
        let out = Lexed { tokens: Vec::new(), remarks: Vec::new() };
        let (spellings, is_page) = (FxHashMap::default(), page_start.is_some());
        let mut lexer =
            Self { text, bytes: text.as_bytes(), symbols, spellings, strings, is_page, out };
        let start = page_start.map_or(0, |end| lexer.remark(RemarkKind::Prose, 0, end));
        (lexer, start)
    }

    pub(super) fn for_pieces(text: &'a str, symbols: &'a Symbols) -> Self {
        let mut lexer = Self::new(text, symbols, Strings::MultiLine).0;
        lexer.spellings.reserve((text.len() / 256).min(1 << 13));
        lexer
    }

    /// The tokens and remarks of a range that ends with a line.
    pub(super) fn piece(&mut self, range: std::ops::Range<usize>) -> (&[Token], Vec<Remark>) {
        self.bytes = &self.text.as_bytes()[..range.end];
        self.out.tokens.clear();
        self.run(range.start);
        (&self.out.tokens, std::mem::take(&mut self.out.remarks))
    }

    fn run(&mut self, mut at: usize) {
        while let Some(&byte) = self.bytes.get(at) {
            let next = self.bytes.get(at + 1).copied().unwrap_or(0);
            at = match byte {
                b' ' | b'\t'..=b'\r' => self.skip(at + 1, |byte| byte == b' '),
                b'a'..=b'z' | b'A'..=b'Z' => self.word(at),
                b'0'..=b'9' => self.number(at),
                b'\'' => self.string(at),
                b'(' if next == b'*' => self.embedded_remark(at),
                b'-' if next == b'-' => self.tail_remark(at),
                b'"' => self.encoded_string(at),
                b'%' => self.binary(at),
                _ => match sign(&self.bytes[at..]) {
                    Some((kind, length)) => self.token(kind, at, at + length),
                    None => self.stray(at),
                },
            };
        }
        let end = self.out.tokens.last().map_or(0, |last| last.span.end as usize);
        self.token(Kind::Eof, end, end);
    }

    fn skip(&self, from: usize, wanted: impl Fn(u8) -> bool) -> usize {
        self.bytes[from..]
            .iter()
            .position(|&byte| !wanted(byte))
            .map_or(self.bytes.len(), |length| from + length)
    }

    fn line_end(&self, from: usize) -> usize {
        memchr2(b'\n', b'\r', &self.bytes[from..]).map_or(self.bytes.len(), |length| from + length)
    }

    fn token(&mut self, kind: Kind, start: usize, end: usize) -> usize {
        self.out.tokens.push(Token {
            kind,
            symbol: Symbol::NONE,
            span: Span { start: start as u32, end: end as u32 },
        });
        end
    }

    fn remark(&mut self, kind: RemarkKind, start: usize, end: usize) -> usize {
        self.out.remarks.push(Remark { kind, span: Span::new(start..end) });
        end
    }

    fn word(&mut self, start: usize) -> usize {
        let end = self.skip(start + 1, is_word_byte);
        if self.bytes.get(end).is_some_and(|byte| !byte.is_ascii())
            && self.text[end..].starts_with(char::is_alphabetic)
        {
            return self.stray(start);
        }
        let spelling = self.spellings.entry(&self.bytes[start..end]);
        let symbol = *spelling.or_insert_with(|| self.symbols.intern(&self.text[start..end]));
        let span = Span { start: start as u32, end: end as u32 };
        self.out.tokens.push(Token { kind: symbol.token_kind(), symbol, span });
        end
    }

    fn number(&mut self, start: usize) -> usize {
        let digits = |from| self.skip(from, |byte| byte.is_ascii_digit());
        let whole = digits(start);
        let (kind, end) = if self.bytes.get(whole) == Some(&b'.') {
            let fraction = digits(whole + 1);
            match self.bytes[fraction..] {
                [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
                    (Kind::RealLiteral, digits(fraction + 2))
                }
                [b'e' | b'E', b'0'..=b'9', ..] => (Kind::RealLiteral, digits(fraction + 1)),
                _ => (Kind::RealLiteral, fraction),
            }
        } else {
            (Kind::IntegerLiteral, whole)
        };
        let word_end = self.skip(end, is_word_byte);
        let glued = word_end > end
            && !self.symbols.get(&self.text[end..word_end]).token_kind().is_keyword();
        if glued {
            self.token(Kind::Invalid, start, word_end)
        } else {
            self.token(kind, start, end)
        }
    }

    fn string(&mut self, start: usize) -> usize {
        let mut at = start + 1;
        loop {
            let found = match self.strings {
                Strings::MultiLine => memchr(b'\'', &self.bytes[at..]),
                Strings::SingleLine => memchr3(b'\'', b'\n', b'\r', &self.bytes[at..]),
            };
            match found.map(|length| (at + length, &self.bytes[at + length..])) {
                Some((quote, [b'\'', b'\'', ..])) => at = quote + 2,
                Some((quote, [b'\'', ..])) => {
                    return self.token(Kind::StringLiteral, start, quote + 1);
                }
                _ => return self.unclosed(start),
            }
        }
    }

    /// Gives up the rest of the line, but for a closing `;` at which the parser can go on.
    fn unclosed(&mut self, start: usize) -> usize {
        let line = self.text[start..self.line_end(start)].trim_end();
        self.token(Kind::Invalid, start, start + line.strip_suffix(';').unwrap_or(line).len())
    }

    fn encoded_string(&mut self, start: usize) -> usize {
        match memchr3(b'"', b'\n', b'\r', &self.bytes[start + 1..]).map(|length| start + 1 + length)
        {
            Some(quote) if self.bytes[quote] == b'"' => {
                let valid = decode_encoded(&self.text[start..=quote]).is_some();
                self.token(
                    if valid { Kind::EncodedLiteral } else { Kind::Invalid },
                    start,
                    quote + 1,
                )
            }
            _ => self.unclosed(start),
        }
    }

    fn binary(&mut self, start: usize) -> usize {
        let end = self.skip(start + 1, is_word_byte);
        let valid = end > start + 1
            && self.bytes[start + 1..end].iter().all(|byte| matches!(byte, b'0' | b'1'));
        self.token(if valid { Kind::BinaryLiteral } else { Kind::Invalid }, start, end)
    }

    fn tail_remark(&mut self, start: usize) -> usize {
        let end = self.line_end(start);
        let pushed = self.is_page && self.text[start + 2..end].chars().all(is_blank);
        let end = if pushed {
            end + page::pushed_remark_text(&self.text[end..], self.symbols)
        } else {
            end
        };
        self.remark(RemarkKind::Tail, start, end)
    }

    fn embedded_remark(&mut self, start: usize) -> usize {
        if self.is_page && page::opens_prose(self.text, start) {
            let end = page::prose_end(self.text, start + 2);
            return self.remark(RemarkKind::Prose, start, end);
        }
        let (mut depth, mut at) = (1, start + 2);
        while let Some(star) = memchr(b'*', &self.bytes[at..]).map(|length| at + length) {
            if star > at && self.bytes[star - 1] == b'(' {
                (depth, at) = (depth + 1, star + 1);
            } else if self.bytes.get(star + 1) == Some(&b')') {
                (depth, at) = (depth - 1, star + 2);
                if depth == 0 {
                    return self.remark(RemarkKind::Embedded, start, at);
                }
            } else {
                at = star + 1;
            }
        }
        self.token(Kind::Invalid, start, start + 2);
        self.bytes.len()
    }

    /// Text that starts no token: skipped if blank, else one invalid token for the whole slip.
    fn stray(&mut self, start: usize) -> usize {
        let rest = &self.text[start..];
        let Some(first) = rest.chars().next() else { return self.bytes.len() };
        if is_blank(first) {
            return start + first.len_utf8();
        }
        let length = if first.is_alphabetic() || first == '_' {
            rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len())
        } else if first == '&' {
            let name = self.skip(start + 1, |byte| is_word_byte(byte) || byte == b'#') - start;
            if name > 1 && rest[name..].starts_with(';') { name + 1 } else { 1 }
        } else if is_curly_quote(first) {
            let after = rest.char_indices().skip(1).take(1000);
            let close = after
                .take_while(|&(_, c)| c != '\n' && c != '\r')
                .find(|&(_, c)| is_curly_quote(c) || c == '\'');
            close.map_or(first.len_utf8(), |(at, c)| at + c.len_utf8())
        } else {
            first.len_utf8()
        };
        self.token(Kind::Invalid, start, start + length)
    }
}

pub(crate) fn is_curly_quote(c: char) -> bool {
    matches!(c, '‘' | '’' | '‚' | '“' | '”' | '„' | '′' | '´' | '`')
}

fn sign(bytes: &[u8]) -> Option<(Kind, usize)> {
    Some(match bytes {
        [b'(', ..] => (Kind::Open, 1),
        [b')', ..] => (Kind::Close, 1),
        [b'[', ..] => (Kind::OpenBracket, 1),
        [b']', ..] => (Kind::CloseBracket, 1),
        [b'{', ..] => (Kind::OpenBrace, 1),
        [b'}', ..] => (Kind::CloseBrace, 1),
        [b',', ..] => (Kind::Comma, 1),
        [b';', ..] => (Kind::Semicolon, 1),
        [b':', b'=', b':', ..] => (Kind::Same, 3),
        [b':', b'<', b'>', b':', ..] => (Kind::NotSame, 4),
        [b':', b'=', ..] => (Kind::Assign, 2),
        [b':', ..] => (Kind::Colon, 1),
        [b'.', ..] => (Kind::Dot, 1),
        [b'\\', ..] => (Kind::Backslash, 1),
        [b'?', ..] => (Kind::Question, 1),
        [b'+', ..] => (Kind::Plus, 1),
        [b'-', ..] => (Kind::Minus, 1),
        [b'*', b'*', ..] => (Kind::Power, 2),
        [b'*', b')', ..] => (Kind::Invalid, 2),
        [b'*', ..] => (Kind::Star, 1),
        [b'/', ..] => (Kind::Slash, 1),
        [b'|', b'|', ..] => (Kind::Combine, 2),
        [b'|', ..] => (Kind::Bar, 1),
        [b'=', ..] => (Kind::Equal, 1),
        [b'<', b'>', ..] => (Kind::NotEqual, 2),
        [b'<', b'=', ..] => (Kind::LessEqual, 2),
        [b'<', b'*', ..] => (Kind::Draw, 2),
        [b'<', ..] => (Kind::Less, 1),
        [b'>', b'=', ..] => (Kind::GreaterEqual, 2),
        [b'>', ..] => (Kind::Greater, 1),
        _ => return None,
    })
}

/// The value of an encoded string literal, given with its quotes; `None` if it is malformed.
pub(crate) fn decode_encoded(literal: &str) -> Option<String> {
    let (groups, rest) = literal.get(1..literal.len().checked_sub(1)?)?.as_bytes().as_chunks::<8>();
    let character = |group: &[u8; 8]| {
        char::from_u32(
            group
                .iter()
                .try_fold(0, |code, &digit| Some(code << 4 | char::from(digit).to_digit(16)?))?,
        )
    };
    if rest.is_empty() { groups.iter().map(character).collect() } else { None }
}

/// The value of a simple string literal, given with its quotes.
pub(crate) fn decode_simple(literal: &str) -> String {
    let text = literal.get(1..literal.len().saturating_sub(1)).unwrap_or_default();
    if memchr2(b'\'', b'\r', text.as_bytes()).is_none() {
        return text.to_owned();
    }
    crate::source::unix_lines(&text.replace("''", "'"))
}

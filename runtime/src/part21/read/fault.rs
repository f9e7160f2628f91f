//! Faults in a file's text, and how an offset becomes a line and a column.

use express_host::codes::data as code;

use crate::Finding;

/// A departure from Part 21 that the reader goes on past, with the meaning that is most likely.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repair {
    LowerCase,
    ControlCharacter,
    PartOrder,
    ExternalMapping,
    LongString,
    EmptyDirective,
    IntegerForNumber,
    /// `\X\` and `\S\` give bytes of the encoding that the user has named.
    CodePageBytes,
    /// They seem to give those of some encoding, and none is named.
    UnknownBytes,
    NoPoint,
    NoLeadingDigit,
    LoneBackslash,
    /// A string that starts as a Windows path, and would lose a folder to a directive.
    DrivePath,
    BadDirective,
    UnclosedDirective,
    /// A code in `\X2\` or `\X4\` that is no character.
    NoCharacter(u32),
    BinaryPadding,
    NoSemicolon,
    ZeroName,
}

impl Repair {
    /// Whether it is a habit of the whole file, to report at its first occurrence only.
    pub(super) fn is_habit(self) -> bool {
        use Repair::*;
        matches!(
            self,
            LowerCase
                | ControlCharacter
                | PartOrder
                | ExternalMapping
                | LongString
                | EmptyDirective
                | IntegerForNumber
                | CodePageBytes
                | UnknownBytes
        )
    }

    /// Whether what is loaded may not be what was meant.
    pub(super) fn is_guess(self) -> bool {
        matches!(self, Repair::BadDirective | Repair::UnclosedDirective | Repair::NoCharacter(_))
    }

    /// Whether it concerns one attribute.
    pub(super) fn is_in_value(self) -> bool {
        matches!(
            self,
            Repair::NoPoint
                | Repair::NoLeadingDigit
                | Repair::LoneBackslash
                | Repair::DrivePath
                | Repair::BadDirective
                | Repair::UnclosedDirective
                | Repair::NoCharacter(_)
                | Repair::BinaryPadding
        )
    }

    pub(super) fn finding(self) -> Finding {
        let (make, message): (fn(_, _) -> _, &str) = match self {
            Repair::LowerCase => (
                Finding::warning,
                "Part 21 asks for upper case; this and any later lower case is read as such",
            ),
            Repair::ControlCharacter => (
                Finding::warning,
                "a string holds a control character; this and any later one is kept",
            ),
            Repair::PartOrder => (
                Finding::warning,
                "the parts of a complex instance must be in alphabetical order; here and later, any order is read",
            ),
            Repair::ExternalMapping => (
                Finding::warning,
                "an instance of one entity and its supertypes must be written as that entity alone, with all its values; this and any later one is read as such",
            ),
            Repair::LongString => (
                Finding::warning,
                "a string may be 32,769 bytes long as written; this and any later longer one is kept",
            ),
            Repair::EmptyDirective => (
                Finding::warning,
                "`\\X2\\` and `\\X4\\` need a character before `\\X0\\`; this and any later empty one is passed over",
            ),
            Repair::IntegerForNumber => (
                Finding::warning,
                "a NUMBER is written as a real, as in `1.`; this and any later integer for one is kept",
            ),
            Repair::CodePageBytes => (
                Finding::warning,
                "`\\X\\` and `\\S\\` stand for ISO 8859-1; here and later they are read as bytes of the named encoding",
            ),
            Repair::UnknownBytes => (
                Finding::warning,
                "this string has control characters, so its `\\X\\` directives seem to give the bytes of a code page; it and any later one is garbled until you name that with `--encoding`, such as `--encoding shift_jis`",
            ),
            Repair::NoPoint => {
                (Finding::error, "a real needs a decimal point before its exponent, as in `3.E-09`")
            }
            Repair::NoLeadingDigit => {
                (Finding::error, "a real needs a digit before its decimal point, as in `0.5`")
            }
            Repair::LoneBackslash => (
                Finding::error,
                "this backslash starts no valid directive: a plain one is written `\\\\`; the string's backslashes are kept as written",
            ),
            Repair::DrivePath => (
                Finding::warning,
                "this is taken for a Windows path and not for a directive, so the string's backslashes are kept as written; a plain one is written `\\\\`",
            ),
            Repair::BadDirective => (
                Finding::error,
                "this directive is kept as text: it needs groups of 4 or 8 hexadecimal digits, and then `\\X0\\`",
            ),
            Repair::UnclosedDirective => (
                Finding::error,
                "`\\X0\\` is missing at the end of this directive, which is read as far as its digits go",
            ),
            Repair::NoCharacter(code) => {
                let why =
                    if code < 0x1_0000 { "half of a surrogate pair" } else { "beyond Unicode" };
                let message = format!("`{code:04X}` is {why}, and is read as U+FFFD");
                return Finding::error(code::SYNTAX, message);
            }
            Repair::BinaryPadding => (Finding::error, "the padding bits of a binary must be zero"),
            Repair::ZeroName => (Finding::error, "instance names start at #1"),
            Repair::NoSemicolon => (Finding::error, "`;` is missing at the end of the record"),
        };
        let code = match self {
            Repair::IntegerForNumber => code::INTEGER_FOR_NUMBER,
            Repair::CodePageBytes | Repair::UnknownBytes => code::ENCODING,
            _ => code::SYNTAX,
        };
        make(code, message)
    }
}

/// A finding whose place is still an offset into some text.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) offset: usize,
    /// The record that it is in, counted from the start of its batch.
    pub(super) record: Option<usize>,
    pub(super) repair: Option<Repair>,
    pub(super) finding: Finding,
}

/// A place in the file, with its offset in the text at hand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) offset: usize,
    pub(super) line: u32,
    pub(super) column: u32,
}

impl Place {
    pub(super) const START: Place = Place { offset: 0, line: 1, column: 1 };

    /// Moves forward to `offset`.
    pub(super) fn advance(&mut self, text: &str, offset: usize) {
        let offset = offset.max(self.offset);
        self.advance_by_lines(text, offset, line_breaks(text.as_bytes(), self.offset..offset));
    }

    /// The same, where the number of line breaks on the way is known.
    pub(super) fn advance_by_lines(&mut self, text: &str, offset: usize, lines: u32) {
        let mut passed = &text.as_bytes()[self.offset..offset];
        if let Some(end) = memchr::memrchr2(b'\n', b'\r', passed) {
            (passed, self.column) = (&passed[end + 1..], 1);
        }
        let characters = passed.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        self.column = self.column.saturating_add(characters as u32);
        self.line = self.line.saturating_add(lines);
        self.offset = offset;
    }

    pub(super) fn mark(self, finding: Finding) -> Finding {
        Finding { line: Some(self.line), column: Some(self.column), ..finding }
    }
}

/// The number of lines that end within `range`, by LF, CR LF or CR alone.
pub(super) fn line_breaks(bytes: &[u8], range: std::ops::Range<usize>) -> u32 {
    let start = range.start;
    let breaks = memchr::memchr2_iter(b'\n', b'\r', &bytes[range]).map(|at| start + at);
    breaks.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n')).count() as u32
}

//! Turns bytes into text, however an editor or an exporter saved them.
//!
//! A file has one [`Encoding`]: the one that its first bytes show ([`Form`]), else the one that the
//! user names, else the one that [`Evidence`] points to. A [`Transcoder`] turns that into UTF-8, in
//! which [`mend`] finds what did not fit. [`decode`] does it all for a file that is held whole.

#[cfg(feature = "encodings")]
mod code_pages;
mod encoding;
mod evidence;
mod foreign;
mod hash;
mod whole;

use std::ops::Range;

pub use encoding::{Encoding, Transcoder, UnknownEncoding};
pub use evidence::{Evidence, Guess};
pub use foreign::{conflict_marker, foreign_kind};
pub use hash::{fnv1a_32, fnv1a_64};
pub use whole::{Decoding, Storage, decode};

/// The first halves of surrogate pairs.
pub const HIGH_SURROGATES: Range<u32> = 0xD800..0xDC00;
/// The second halves.
pub const LOW_SURROGATES: Range<u32> = 0xDC00..0xE000;

/// Takes the place of a code unit that is no character. It is no UTF-8, so it cannot pass unseen.
const NOT_UTF8: u8 = 0x81;

/// The characters of Windows-1252 from 0x80 to 0x9F, where Latin-1 has control codes. The five
/// unassigned bytes stand for themselves.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// How the first four bytes of a file say that it is encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    /// `None` for UTF-8 and for eight-bit code pages.
    pub wide: Option<Wide>,
    /// The length of the byte-order mark, or 0.
    pub mark: usize,
}

/// UTF-16 or UTF-32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wide {
    /// The bytes in a code unit.
    pub unit: usize,
    /// Whether a unit's most significant byte comes first.
    pub big_endian: bool,
}

impl Form {
    /// Every kind of file here starts with an ASCII character, so zero bytes give a wide encoding
    /// away even without a mark.
    pub fn detect(start: &[u8]) -> Form {
        let wide = |unit, big_endian, mark| Form { wide: Some(Wide { unit, big_endian }), mark };
        match start {
            [0xEF, 0xBB, 0xBF, ..] => Form { wide: None, mark: 3 },
            [0xFF, 0xFE, 0, 0, ..] => wide(4, false, 4),
            [0, 0, 0xFE, 0xFF, ..] => wide(4, true, 4),
            [0xFF, 0xFE, ..] => wide(2, false, 2),
            [0xFE, 0xFF, ..] => wide(2, true, 2),
            [1..=255, 0, 0, 0, ..] => wide(4, false, 0),
            [0, 0, 0, 1..=255, ..] => wide(4, true, 0),
            [1..=255, 0, _, 0, ..] => wide(2, false, 0),
            [0, 1..=255, 0, ..] => wide(2, true, 0),
            _ => Form { wide: None, mark: 0 },
        }
    }
}

impl Wide {
    /// Appends the whole units of `bytes` as UTF-8, and gives the number of bytes that it took.
    /// Unless these are the `last`, it leaves the first half of a surrogate pair for the next call.
    /// A unit that is no character becomes a byte that is no UTF-8.
    fn to_utf8(self, bytes: &[u8], last: bool, out: &mut Vec<u8>) -> usize {
        let number = |unit: &[u8]| {
            let push = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
            if self.big_endian {
                unit.iter().fold(0, push)
            } else {
                unit.iter().rev().fold(0, push)
            }
        };
        let mut units: Vec<u32> = bytes.chunks_exact(self.unit).map(number).collect();
        units.pop_if(|unit| !last && HIGH_SURROGATES.contains(unit));
        for decoded in characters(&units) {
            match decoded {
                Ok(c) => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(_) => out.push(NOT_UTF8),
            }
        }
        units.len() * self.unit
    }
}

/// Code points as characters, with surrogate pairs joined. `Err` for one that is no character.
pub fn characters(units: &[u32]) -> impl Iterator<Item = Result<char, u32>> {
    let mut units = units.iter().copied().peekable();
    std::iter::from_fn(move || {
        let unit = units.next()?;
        let is_pair = |low: &u32| HIGH_SURROGATES.contains(&unit) && LOW_SURROGATES.contains(low);
        let code = match units.next_if(is_pair) {
            // Each half holds ten bits of the distance from the end of the first plane.
            Some(low) => 0x1_0000 + ((unit & 0x3FF) << 10 | low & 0x3FF),
            None => unit,
        };
        Some(char::from_u32(code).ok_or(code))
    })
}

/// Whether a byte stands for itself, between two words, in every encoding that is not wide. The
/// later bytes of a character are digits in GB18030, and from 0x40 on elsewhere. A line break is
/// none, since a writer that wraps by bytes puts it within a character.
fn is_boundary(byte: &u8) -> bool {
    matches!(byte, 0x20..=0x2F | 0x3A..=0x3F)
}

/// How many of the bytes are whole words.
pub fn whole_words(bytes: &[u8]) -> usize {
    bytes.iter().rposition(is_boundary).map_or(0, |at| at + 1)
}

fn is_line_break(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

/// The first `length` bytes that are no line breaks, then the breaks among them. That is a character
/// as it was before a writer wrapped its lines by bytes.
pub fn unwrapped(bytes: &[u8], length: usize) -> Option<(Vec<u8>, String)> {
    /// The bytes of a character, with room for line breaks among them.
    const WRAPPED_BYTES: usize = 8;
    let (mut own, mut breaks) = (Vec::new(), String::new());
    for byte in &bytes[..bytes.len().min(WRAPPED_BYTES)] {
        match is_line_break(byte) {
            true => breaks.push(char::from(*byte)),
            false => own.push(*byte),
        }
        if own.len() == length {
            return Some((own, breaks));
        }
    }
    None
}

/// The word around an offset, as a message quotes it.
pub fn word_at(text: &str, offset: usize) -> String {
    /// The most characters before the offset, and from it on.
    const REACH: usize = 20;
    let is_in_word = |c: &char| !c.is_ascii() || c.is_ascii_alphanumeric();
    let before: usize = text[..offset].chars().rev().take(REACH).take_while(is_in_word).count();
    let after: usize =
        text[offset..].chars().take(REACH).take_while(is_in_word).map(char::len_utf8).sum();
    let start = text[..offset].char_indices().rev().take(before).last().map_or(offset, |it| it.0);
    text[start..offset + after].replace(char::is_control, "\u{fffd}")
}

/// Gets the text so far, and the bytes from a fault on. It may append what those mean and say how
/// many it took.
pub type Rescue = fn(&mut String, &[u8]) -> Option<usize>;

/// Reads UTF-8 in which each stray byte is Windows-1252, unless `rescue` knows better. Gives the
/// text, and the offset in it of each stray.
pub fn mend(bytes: Vec<u8>, rescue: Rescue) -> (String, Vec<usize>) {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return (text, Vec::new()),
        Err(error) => error.into_bytes(),
    };
    let (mut text, mut strays) = (String::with_capacity(bytes.len()), Vec::new());
    let mut rest = bytes.as_slice();
    while let Some(chunk) = rest.utf8_chunks().next() {
        text.push_str(chunk.valid());
        rest = &rest[chunk.valid().len()..];
        let Some(&byte) = rest.first() else { break };
        if let Some(taken) = rescue(&mut text, rest) {
            rest = &rest[taken..];
        } else {
            strays.push(text.len());
            text.push(from_windows_1252(byte));
            rest = &rest[1..];
        }
    }
    (text, strays)
}

fn from_windows_1252(byte: u8) -> char {
    match byte {
        0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    }
}

fn to_windows_1252(character: char) -> Option<u8> {
    match WINDOWS_1252.iter().position(|&special| special == character) {
        Some(at) => Some(0x80 + at as u8),
        None => u8::try_from(character).ok().filter(|&byte| from_windows_1252(byte) == character),
    }
}

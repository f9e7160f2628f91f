//! Decodes a file that is held whole. Encoding what was decoded gives the same bytes.

use super::{Form, Wide, from_windows_1252, mend, to_windows_1252};

const MARK: &str = "\u{feff}";

/// What DOS ended a file with. It is one byte even after UTF-16.
const END_OF_FILE: u8 = 0x1A;

/// A pasted line leaves about this many strays, however little else in the file is beyond ASCII.
const FEW_STRAYS: usize = 8;

/// How a file's text was stored. The default is UTF-8 without a mark.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    kind: Kind,
    mark: bool,
    /// Which of the characters beyond ASCII were stray bytes in UTF-8, counted from 0. Laying the
    /// text out anew moves those characters, but keeps their order.
    strays: Vec<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    /// Latin-1 text reads the same.
    Windows1252,
}

/// The text of `bytes` without its byte-order mark, or why they are not text.
pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Encoding), &'static str> {
    let form = Form::detect(&bytes);
    bytes.drain(..form.mark);
    let mark = form.mark > 0;
    match form.wide {
        Some(wide @ Wide { unit: 2, big_endian }) => {
            let mut utf8 = Vec::with_capacity(bytes.len() / 2);
            let taken = wide.to_utf8(&bytes, true, &mut utf8);
            match (String::from_utf8(utf8), &bytes[taken..]) {
                (Ok(text), [] | [END_OF_FILE]) => {
                    Ok((text, Encoding { kind: Kind::Utf16 { big_endian }, mark, strays: vec![] }))
                }
                _ => Err("it starts as UTF-16 but is damaged or cut short"),
            }
        }
        Some(_) => Err("it is UTF-32; save it as UTF-8"),
        None if memchr::memchr(0, &bytes).is_some() => {
            Err("it holds NUL bytes, so it is not a text file")
        }
        None => Ok(narrow(bytes, mark)),
    }
}

fn narrow(bytes: Vec<u8>, mark: bool) -> (String, Encoding) {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return (text, Encoding { mark, ..Encoding::default() }),
        Err(error) => error.into_bytes(),
    };
    if !mark && !is_mostly_utf8(&bytes) {
        let text = bytes.into_iter().map(from_windows_1252).collect();
        return (text, Encoding { kind: Kind::Windows1252, ..Encoding::default() });
    }
    let (text, offsets) = mend(bytes, |_, _| None);
    let mut strays = Vec::new();
    for (nth, (offset, _)) in text.char_indices().filter(|(_, c)| !c.is_ascii()).enumerate() {
        if offsets.get(strays.len()) == Some(&offset) {
            strays.push(nth);
        }
    }
    (text, Encoding { kind: Kind::Utf8, mark, strays })
}

/// Whether bytes that are not all UTF-8 are UTF-8 with a few strays, and not a code page throughout.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut signs, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        signs += chunk.valid().chars().filter(|&c| !c.is_ascii() && !may_be_chance(c)).count();
        strays += chunk.invalid().len();
    }
    signs > 0 && strays <= signs.max(FEW_STRAYS)
}

/// Whether Windows-1252 text could well have these bytes: a word that ends in a letter such as `ß`
/// or `É`, and then punctuation. No word ends in `Â` or `Ã`, the first bytes of Latin-1 in UTF-8.
fn may_be_chance(character: char) -> bool {
    match *character.encode_utf8(&mut [0; 4]).as_bytes() {
        [0xC4..=0xDF, second] => "‘’“”–—…«»™®°\u{a0}".contains(from_windows_1252(second)),
        _ => false,
    }
}

impl Encoding {
    /// `text` as bytes, byte-order mark included; `None` if the encoding lacks one of its characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let marked = [if self.mark { MARK } else { "" }, text].concat();
        match self.kind {
            Kind::Utf8 => Some(self.with_strays(text).unwrap_or(marked.into_bytes())),
            Kind::Utf16 { big_endian } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Some(marked.encode_utf16().flat_map(bytes).collect())
            }
            Kind::Windows1252 => text.chars().map(to_windows_1252).collect(),
        }
    }

    /// UTF-8 with the stray bytes put back, if there were any and that reads as `text`.
    fn with_strays(&self, text: &str) -> Option<Vec<u8>> {
        self.strays.first()?;
        let mut bytes = Vec::from(if self.mark { MARK } else { "" });
        let mut beyond_ascii = 0;
        for character in text.chars() {
            if character.is_ascii() || self.strays.binary_search(&beyond_ascii).is_err() {
                bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            } else {
                bytes.push(to_windows_1252(character)?);
            }
            if !character.is_ascii() {
                beyond_ascii += 1;
            }
        }
        decode(bytes.clone()).is_ok_and(|(again, _)| again == text).then_some(bytes)
    }
}

//! Decodes a file that is held whole. Encoding what was decoded gives the same bytes.

use super::encoding::Kind;
use super::{Encoding, Evidence, Form, Guess, Transcoder, Wide, mend, to_windows_1252};

const MARK: &str = "\u{feff}";

/// What DOS ended a file with. It is one byte even after UTF-16.
const END_OF_FILE: u8 = 0x1A;

/// Text may have a stray NUL. In a binary file, even a packed one, they are more common than this.
const BYTES_PER_NUL: usize = 1000;

/// What the user has said of a file's encoding. A byte-order mark outranks it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decoding {
    /// Nothing, so a file that is not UTF-8 gets a guess.
    #[default]
    Detect,
    /// The file has this encoding.
    As(Encoding),
    /// A file that is not UTF-8 has this encoding, if its bytes fit. This suits a file that the user
    /// has not named, such as an import.
    Prefer(Encoding),
}

/// How a file's text was stored. The default is UTF-8 without a mark.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Storage {
    encoding: Encoding,
    mark: bool,
    /// Which of the characters beyond ASCII were stray bytes in UTF-8, counted from 0. Laying the
    /// text out anew moves those characters, but keeps their order.
    strays: Vec<usize>,
    /// If the encoding is a guess, the offsets in the text of the characters that rest on it.
    pub guessed: Option<Box<(Guess, Vec<usize>)>>,
}

/// The text of `bytes` without its byte-order mark, or why they are not text.
pub fn decode(mut bytes: Vec<u8>, decoding: Decoding) -> Result<(String, Storage), String> {
    let form = Form::detect(&bytes);
    bytes.drain(..form.mark);
    let mark = form.mark > 0;
    let stored = |encoding| Storage { encoding, mark, ..Storage::default() };
    let named = match (form.wide, decoding) {
        (Some(Wide { unit: 4, .. }), _) => return Err("it is UTF-32; save it as UTF-8".into()),
        (Some(wide), _) => Some(wide.into()),
        (None, Decoding::As(encoding)) if !mark => Some(encoding),
        _ => None,
    };
    if let Some(encoding @ Encoding(Kind::Wide(_))) = named {
        if bytes.len() % 2 == 1 {
            bytes.pop_if(|byte| *byte == END_OF_FILE);
        }
        let text = Transcoder::strictly(encoding, &bytes);
        return Ok((
            text.ok_or("it starts as UTF-16 but is damaged or cut short")?,
            stored(encoding),
        ));
    } else if memchr::memchr_iter(0, &bytes).count() > 1 + bytes.len() / BYTES_PER_NUL {
        return Err("it holds NUL bytes, so it is not a text file".into());
    } else if let Some(encoding) = named.filter(|&named| named != Encoding::default()) {
        return Ok((as_named(encoding, &bytes)?, stored(encoding)));
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, stored(Encoding::default()))),
        Err(error) => error.into_bytes(),
    };
    let mut evidence = Evidence::default();
    evidence.add(&bytes);
    let mut guess = evidence.guess().unwrap_or(Guess::of_strays(true));
    if mark || named.is_some() {
        guess = Guess::of_strays(guess.is_western);
    }
    if guess.encoding == Encoding::default() {
        return Ok(mended(bytes, mark, guess));
    } else if let Decoding::Prefer(encoding) = decoding
        && !matches!(encoding.0, Kind::Wide(_))
        && let Some(text) = Transcoder::strictly(encoding, &bytes)
    {
        return Ok((text, stored(encoding)));
    }
    // The guess rests on a sample. Windows-1252 fits any bytes.
    let text = Transcoder::strictly(guess.encoding, &bytes).map_or_else(
        || {
            guess.encoding = Encoding::WINDOWS_1252;
            as_named(guess.encoding, &bytes)
        },
        Ok,
    )?;
    let (encoding, offsets) = (guess.encoding, beyond_ascii(&text));
    Ok((text, Storage { guessed: Some(Box::new((guess, offsets))), ..stored(encoding) }))
}

fn as_named(encoding: Encoding, bytes: &[u8]) -> Result<String, String> {
    let mut utf8 = Vec::with_capacity(bytes.len());
    Transcoder::new(encoding).to_utf8(bytes, true, &mut utf8);
    String::from_utf8(utf8).map_err(|error| {
        let before = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        format!("line {line} has bytes that are not {encoding}")
    })
}

/// The offsets of the characters beyond ASCII.
fn beyond_ascii(text: &str) -> Vec<usize> {
    let mut offsets = Vec::new();
    for (offset, character) in text.char_indices() {
        if !character.is_ascii() {
            offsets.push(offset);
        }
    }
    offsets
}

fn mended(bytes: Vec<u8>, mark: bool, guess: Guess) -> (String, Storage) {
    let (text, offsets) = mend(bytes, |_, _| None);
    let mut strays = Vec::new();
    for (nth, offset) in beyond_ascii(&text).iter().enumerate() {
        if offsets.get(strays.len()) == Some(offset) {
            strays.push(nth);
        }
    }
    let guessed = Some(Box::new((guess, offsets)));
    (text, Storage { encoding: Encoding::default(), mark, strays, guessed })
}

impl Storage {
    /// `text` as bytes, byte-order mark included; `None` if the encoding lacks one of its characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let marked = || [if self.mark { MARK } else { "" }, text].concat();
        self.with_strays(text).or_else(|| self.encoding.encode(&marked()))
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
        decode(bytes.clone(), Decoding::Detect)
            .is_ok_and(|(again, _)| again == text)
            .then_some(bytes)
    }
}

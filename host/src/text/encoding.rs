//! The encodings that a file can have, and turning each into UTF-8.

use std::fmt;
use std::str::FromStr;

#[cfg(feature = "encodings")]
use super::code_pages;
use super::{Wide, from_windows_1252, to_windows_1252};

/// How a file stores its characters. It is parsed from a label of the WHATWG's Encoding Standard,
/// such as `"gbk".parse()`.
///
/// Without the feature `encodings`, the labels are `utf-8`, `utf-16le`, `utf-16be` and `windows-1252`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding(pub(super) Kind);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Utf8,
    Wide(Wide),
    /// Latin-1 text reads the same.
    Windows1252,
    #[cfg(feature = "encodings")]
    Other(&'static encoding_rs::Encoding),
}

/// A label names no [`Encoding`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownEncoding(String);

impl fmt::Display for UnknownEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "there is no encoding `{}`", self.0)?;
        f.write_str(match cfg!(feature = "encodings") {
            true => ": give a WHATWG label, such as gbk, shift_jis, big5, euc-kr or windows-1251",
            false => " without the feature `encodings`",
        })
    }
}

impl std::error::Error for UnknownEncoding {}

impl Encoding {
    pub(super) const WINDOWS_1252: Encoding = Encoding(Kind::Windows1252);

    pub(super) fn built_in(name: &str) -> Option<Encoding> {
        Some(Encoding(match &*name.to_ascii_lowercase() {
            "utf-8" => Kind::Utf8,
            "utf-16le" => Kind::Wide(Wide { unit: 2, big_endian: false }),
            "utf-16be" => Kind::Wide(Wide { unit: 2, big_endian: true }),
            "windows-1252" => Kind::Windows1252,
            _ => return None,
        }))
    }

    /// A code page that is built in has only that form, so that equal encodings compare equal.
    #[cfg(feature = "encodings")]
    pub(super) fn of_page(page: code_pages::Page) -> Encoding {
        Encoding::built_in(page.name()).unwrap_or(Encoding(Kind::Other(page)))
    }

    /// `None` if the encoding lacks one of the characters.
    pub(super) fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self.0 {
            Kind::Utf8 => Some(text.into()),
            Kind::Wide(Wide { big_endian, .. }) => {
                let mut bytes = Vec::new();
                for unit in text.encode_utf16() {
                    bytes.extend(if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() });
                }
                Some(bytes)
            }
            Kind::Windows1252 => text.chars().map(to_windows_1252).collect(),
            #[cfg(feature = "encodings")]
            Kind::Other(page) => code_pages::encode(page, text),
        }
    }
}

impl From<Wide> for Encoding {
    fn from(wide: Wide) -> Self {
        Encoding(Kind::Wide(wide))
    }
}

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(label: &str) -> Result<Self, UnknownEncoding> {
        let found = Encoding::built_in(label);
        #[cfg(feature = "encodings")]
        let found = found.or_else(|| code_pages::for_label(label).map(Encoding::of_page));
        found.ok_or_else(|| UnknownEncoding(label.into()))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            Kind::Utf8 => "UTF-8",
            Kind::Wide(Wide { unit: 2, .. }) => "UTF-16",
            Kind::Wide(_) => "UTF-32",
            Kind::Windows1252 => "Windows-1252",
            #[cfg(feature = "encodings")]
            Kind::Other(page) => page.name(),
        })
    }
}

/// Turns one file into UTF-8, a piece at a time. Bytes that mean nothing in its encoding come out
/// as bytes that are no UTF-8, so they cannot pass unseen.
pub struct Transcoder {
    encoding: Encoding,
    /// ISO-2022-JP has a state that lasts from one piece to the next.
    #[cfg(feature = "encodings")]
    decoder: Option<encoding_rs::Decoder>,
}

impl Transcoder {
    /// For a file whose byte-order mark is taken off.
    pub fn new(encoding: Encoding) -> Self {
        Self {
            encoding,
            #[cfg(feature = "encodings")]
            decoder: None,
        }
    }

    /// Appends what it can of `bytes`, and gives the number that it took. Unless these are the
    /// `last`, the next call starts with the rest.
    pub fn to_utf8(&mut self, bytes: &[u8], last: bool, out: &mut Vec<u8>) -> usize {
        match self.encoding.0 {
            Kind::Wide(wide) => return wide.to_utf8(bytes, last, out),
            Kind::Utf8 => out.extend_from_slice(bytes),
            Kind::Windows1252 => {
                for &byte in bytes {
                    match byte.is_ascii() {
                        true => out.push(byte),
                        false => {
                            out.extend(from_windows_1252(byte).encode_utf8(&mut [0; 4]).as_bytes())
                        }
                    }
                }
            }
            #[cfg(feature = "encodings")]
            Kind::Other(page) => {
                let decoder =
                    self.decoder.get_or_insert_with(|| page.new_decoder_without_bom_handling());
                return code_pages::to_utf8(decoder, bytes, last, out);
            }
        }
        bytes.len()
    }

    /// All of `bytes` as text; `None` if some mean nothing in the encoding.
    pub(super) fn strictly(encoding: Encoding, bytes: &[u8]) -> Option<String> {
        let mut utf8 = Vec::with_capacity(bytes.len());
        let taken = Transcoder::new(encoding).to_utf8(bytes, true, &mut utf8);
        String::from_utf8(utf8).ok().filter(|_| taken == bytes.len())
    }
}

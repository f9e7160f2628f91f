//! The encodings that need tables, which `encoding_rs` has and `chardetng` tells apart.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, DecoderResult};

use super::{NOT_UTF8, unwrapped, whole_words};

pub(super) type Page = &'static encoding_rs::Encoding;

/// The bytes of the longest character, which is one of GB18030.
const LONGEST: usize = 4;

pub(super) fn for_label(label: &str) -> Option<Page> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
}

/// The likeliest code page of some words.
pub(super) fn detect(words: &[u8]) -> Page {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(words, true);
    detector.guess(None, Utf8Detection::Deny)
}

pub(super) fn encode(page: Page, text: &str) -> Option<Vec<u8>> {
    let (bytes, _, has_lost) = page.encode(text);
    // Shift JIS writes `¥` as a backslash, and says nothing.
    (!has_lost && page.decode_without_bom_handling(&bytes).0 == text).then(|| bytes.into_owned())
}

/// It takes whole words only, so that the bytes of a faulty character are all at hand.
pub(super) fn to_utf8(decoder: &mut Decoder, bytes: &[u8], last: bool, out: &mut Vec<u8>) -> usize {
    let bytes = if last { bytes } else { &bytes[..whole_words(bytes)] };
    let (mut at, mut buffer) = (0, [0; 4096]);
    loop {
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(&bytes[at..], &mut buffer, last);
        out.extend_from_slice(&buffer[..written]);
        at += read;
        match result {
            DecoderResult::InputEmpty => return bytes.len(),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(faulty, after) => {
                let end = at.saturating_sub(after.into());
                let start = end.saturating_sub(faulty.into());
                if let Some((text, taken)) = wrapped(decoder.encoding(), &bytes[start..]) {
                    out.extend_from_slice(text.as_bytes());
                    at = start + taken;
                    *decoder = decoder.encoding().new_decoder_without_bom_handling();
                } else if std::str::from_utf8(&bytes[start..end]).is_err() {
                    out.extend_from_slice(&bytes[start..end]);
                } else {
                    out.push(NOT_UTF8);
                }
            }
        }
    }
}

/// The character at the start if a line break splits it, followed by the break, and their bytes.
fn wrapped(page: Page, bytes: &[u8]) -> Option<(String, usize)> {
    (2..=LONGEST).find_map(|length| {
        let (own, breaks) = unwrapped(bytes, length).filter(|found| !found.1.is_empty())?;
        let character = page.decode_without_bom_handling_and_without_replacement(&own)?;
        page.is_ascii_compatible()
            .then(|| (character.into_owned() + &breaks, length + breaks.len()))
    })
}

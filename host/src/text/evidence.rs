//! Tells UTF-8 from a code page, and guesses which page.

use super::{Encoding, Transcoder, from_windows_1252, is_boundary, is_line_break, word_at};

/// A pasted line leaves about this many strays, however little else in the file is beyond ASCII.
const FEW_STRAYS: usize = 8;

/// A stray beside another byte beyond ASCII counts as this many. It is rare in Western text, and
/// the rule in a code page for another script.
const CROWDED: usize = 4;

/// So many signs of UTF-8, or so many strays, are not overturned by the rest of a file.
const ENOUGH_SIGNS: usize = 64;
const ENOUGH_STRAYS: usize = 8192;

/// The most bytes of different words that the detector gets.
const SAMPLE_BYTES: usize = 4096;

/// The detector is believed once different words have so many bytes beyond ASCII in UTF-8: eight
/// letters, or six ideographs.
const STRONG: usize = 16;

/// What the bytes beyond ASCII have shown so far.
#[derive(Default)]
pub struct Evidence {
    /// The characters that are UTF-8, and hardly by chance.
    signs: usize,
    /// The bytes that are not, by their weight.
    strays: usize,
    /// Whether a word with a stray does not look Western.
    is_foreign: bool,
    /// Different words with bytes beyond ASCII, each followed by a space.
    sample: Vec<u8>,
}

/// The encoding of a file that is not all UTF-8, and that nothing names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guess {
    /// UTF-8 stands for UTF-8 with a few stray bytes.
    pub encoding: Encoding,
    /// Whether it all looks like a Western language.
    pub is_western: bool,
    /// An encoding that fits better on too little evidence, with the first word as it reads there.
    rival: Option<(Encoding, String)>,
}

impl Evidence {
    /// Takes in some [whole words](super::whole_words).
    pub fn add(&mut self, mut bytes: &[u8]) {
        while let Some(at) = first_beyond_ascii(bytes) {
            let start = super::whole_words(&bytes[..at]);
            let end =
                bytes[at..].iter().position(is_boundary).map_or(bytes.len(), |more| at + more);
            let mut word = bytes[start..end].to_vec();
            word.retain(|byte| !is_line_break(byte));
            self.weigh(&word);
            word.push(b' ');
            let is_known =
                || self.sample.split_inclusive(|&byte| byte == b' ').any(|old| old == word);
            if self.sample.len() < SAMPLE_BYTES && !is_known() {
                self.sample.append(&mut word);
            }
            bytes = &bytes[end..];
        }
    }

    fn weigh(&mut self, word: &[u8]) {
        let is_high = |at: usize| word.get(at).is_some_and(|byte| !byte.is_ascii());
        let mut at = 0_usize;
        for chunk in word.utf8_chunks() {
            let (valid, invalid) = (chunk.valid(), chunk.invalid());
            for (offset, character) in valid.char_indices() {
                // Two bytes of a code page are often UTF-8, but seldom are those beside them too.
                let touches_stray = offset == 0 && at > 0
                    || offset + character.len_utf8() == valid.len() && !invalid.is_empty();
                if !character.is_ascii() && !touches_stray && !may_be_chance(character) {
                    self.signs += 1;
                }
            }
            at += valid.len();
            for _ in invalid {
                let is_crowded = is_high(at.wrapping_sub(1)) || is_high(at + 1);
                self.strays += if is_crowded { CROWDED } else { 1 };
                at += 1;
            }
        }
        self.is_foreign |= std::str::from_utf8(word).is_err() && !looks_western(word);
    }

    /// Whether more of the file would hardly change the guess.
    pub fn is_enough(&self) -> bool {
        match self.is_mostly_utf8() {
            true => self.signs >= ENOUGH_SIGNS,
            false => self.strays >= ENOUGH_STRAYS,
        }
    }

    fn is_mostly_utf8(&self) -> bool {
        self.signs > 0 && self.strays <= self.signs.max(FEW_STRAYS)
    }

    /// `None` if all is UTF-8.
    pub fn guess(&self) -> Option<Guess> {
        if self.strays == 0 {
            return None;
        } else if self.is_mostly_utf8() {
            return Some(Guess::of_strays(!self.is_foreign));
        }
        #[cfg(feature = "encodings")]
        let likeliest = Encoding::of_page(super::code_pages::detect(&self.sample));
        #[cfg(not(feature = "encodings"))]
        let likeliest = Encoding::WINDOWS_1252;
        let mut guess =
            Guess { encoding: Encoding::WINDOWS_1252, is_western: !self.is_foreign, rival: None };
        if likeliest != guess.encoding
            && let Some(text) = Transcoder::strictly(likeliest, &self.sample)
            && Transcoder::strictly(guess.encoding, &self.sample).as_ref() != Some(&text)
        {
            guess.is_western = false;
            if text.bytes().filter(|byte| !byte.is_ascii()).count() >= STRONG {
                guess.encoding = likeliest;
            } else {
                guess.rival =
                    first_beyond_ascii(text.as_bytes()).map(|at| (likeliest, word_at(&text, at)));
            }
        }
        Some(guess)
    }
}

impl Guess {
    /// For UTF-8 with bytes that are not.
    pub fn of_strays(is_western: bool) -> Guess {
        Guess { encoding: Encoding::default(), is_western, rival: None }
    }

    /// What to tell the user, who sees `word` where the guess first mattered.
    pub fn message(&self, word: &str) -> String {
        let reading = match self.encoding == Encoding::default() {
            true => "this byte is not UTF-8, so it and any later such byte is read as Windows-1252"
                .into(),
            false => format!("the file is not UTF-8, so it is read as {}", self.encoding),
        };
        let rival =
            self.rival.as_ref().map(|(encoding, word)| format!(" (in {encoding}, `{word}`)"));
        format!(
            "{reading}, which is a guess and gives `{word}`{}; if that is wrong, name the encoding with `--encoding`",
            rival.unwrap_or_default()
        )
    }
}

/// Whether in Windows-1252 a word has only common signs, and few letters beyond ASCII among its others.
fn looks_western(word: &[u8]) -> bool {
    const SIGNS: &str = "–—‘’‚“”„…•€£©®™°±²³µ×§«»\u{a0}";
    let (mut plain, mut accented) = (0, 0);
    for character in word.iter().map(|&byte| from_windows_1252(byte)) {
        match character {
            _ if character.is_ascii() => plain += 1,
            _ if SIGNS.contains(character) => {}
            'À'..='ÿ' | 'œ' | 'Œ' => accented += 1,
            _ => return false,
        }
    }
    accented <= plain + 1
}

fn first_beyond_ascii(bytes: &[u8]) -> Option<usize> {
    /// `is_ascii` takes many bytes at a time.
    const STRIDE: usize = 256;
    let start = bytes.chunks(STRIDE).position(|chunk| !chunk.is_ascii())? * STRIDE;
    Some(start + bytes[start..].iter().position(|byte| !byte.is_ascii())?)
}

/// Whether Windows-1252 text could well have these bytes: a word that ends in a letter such as `ß`
/// or `É`, and then punctuation. No word ends in `Â` or `Ã`, the first bytes of Latin-1 in UTF-8.
fn may_be_chance(character: char) -> bool {
    match *character.encode_utf8(&mut [0; 4]).as_bytes() {
        [0xC4..=0xDF, second] => "‘’“”–—…«»™®°\u{a0}".contains(from_windows_1252(second)),
        _ => false,
    }
}

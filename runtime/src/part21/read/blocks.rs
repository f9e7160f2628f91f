//! Cuts the input into blocks, where possible just before a record.

use std::io::{self, Read};

use express_host::text::{Encoding, whole_words};

use super::encoding::{self, Basis, Source};
use super::fault::Place;
use super::sections::Assembler;
use super::statement::starts_record;

pub(super) struct Blocks<'a> {
    source: Source<'a>,
    size: usize,
    /// What followed the last cut. `None` once the last block is out.
    rest: Option<Vec<u8>>,
}

pub(super) struct RawBlock {
    bytes: Vec<u8>,
    basis: Option<Basis>,
    pub(super) last: bool,
}

pub(super) struct Block {
    pub(super) text: String,
    /// Where the first byte that is not UTF-8 stood.
    pub(super) stray: Option<usize>,
    /// `None` if the file is ASCII up to the block's end.
    pub(super) basis: Option<Basis>,
    pub(super) last: bool,
}

impl RawBlock {
    pub(super) fn decode(self) -> Block {
        let (text, stray) = encoding::decode(self.bytes);
        Block { text, stray, basis: self.basis, last: self.last }
    }
}

impl<'a> Blocks<'a> {
    /// Tells `assembler` of an encoding that Part 21 does not have.
    pub(super) fn new(
        input: &'a mut dyn Read,
        encoding: Option<Encoding>,
        size: usize,
        assembler: &mut Assembler,
    ) -> io::Result<Self> {
        let (source, warning) = Source::new(input, encoding)?;
        if let Some(warning) = warning {
            assembler.report(Place::START, warning);
        }
        Ok(Blocks { source, size, rest: Some(Vec::new()) })
    }

    pub(super) fn next(&mut self) -> io::Result<Option<RawBlock>> {
        let Some(mut bytes) = self.rest.take() else { return Ok(None) };
        loop {
            let count = self.size.max(bytes.len());
            if self.source.append(&mut bytes, count)? {
                return Ok(Some(RawBlock { bytes, basis: self.source.basis(), last: true }));
            }
            if let Some(cut) = before_record(&bytes).or_else(|| between_words(&bytes)) {
                self.rest = Some(bytes.split_off(cut));
                return Ok(Some(RawBlock { bytes, basis: self.source.basis(), last: false }));
            }
        }
    }
}

fn before_record(bytes: &[u8]) -> Option<usize> {
    memchr::memrchr_iter(b'#', bytes).find(|&at| at > 0 && starts_record(&bytes[at..]))
}

/// A place that splits no word, which a message may quote. In a very long word, one that splits
/// neither a character nor a line break.
fn between_words(bytes: &[u8]) -> Option<usize> {
    const LONG_WORD: usize = 1 << 16;
    let starts_character = |&byte: &u8| !matches!(byte, b'\r' | b'\n' | 0x80..0xC0);
    let cut = match whole_words(bytes) {
        0 if bytes.len() > LONG_WORD => bytes.iter().rposition(starts_character)?,
        cut => cut,
    };
    (cut > 0).then_some(cut)
}

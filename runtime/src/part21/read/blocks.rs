//! Cuts the input into blocks, where possible just before a record.

use std::io::{self, Read};

use express_host::text::{Form, Wide};

use super::encoding::{self, Source};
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
    pub(super) last: bool,
}

pub(super) struct Block {
    pub(super) text: String,
    /// Where the first byte that is not UTF-8 stood.
    pub(super) latin1: Option<usize>,
    pub(super) last: bool,
}

impl RawBlock {
    pub(super) fn decode(self) -> Block {
        let (text, latin1) = encoding::decode(self.bytes);
        Block { text, latin1, last: self.last }
    }
}

impl<'a> Blocks<'a> {
    /// Tells `assembler` of an encoding that Part 21 does not have.
    pub(super) fn new(
        input: &'a mut dyn Read,
        size: usize,
        assembler: &mut Assembler,
    ) -> io::Result<Self> {
        let mut pending = Vec::new();
        input.take(4).read_to_end(&mut pending)?;
        let Form { wide, mark } = Form::detect(&pending);
        pending.drain(..mark);
        if let Some(Wide { unit, .. }) = wide {
            let bits = unit * 8;
            assembler.encoding(format!("the file is UTF-{bits}, where Part 21 asks for UTF-8"));
        } else if mark > 0 {
            assembler.encoding("the file starts with a byte-order mark".into());
        }
        Ok(Blocks { source: Source { input, wide, pending }, size, rest: Some(Vec::new()) })
    }

    pub(super) fn next(&mut self) -> io::Result<Option<RawBlock>> {
        let Some(mut bytes) = self.rest.take() else { return Ok(None) };
        loop {
            let count = self.size.max(bytes.len());
            if self.source.append(&mut bytes, count)? {
                return Ok(Some(RawBlock { bytes, last: true }));
            }
            if let Some(cut) = before_record(&bytes).or_else(|| between_characters(&bytes)) {
                self.rest = Some(bytes.split_off(cut));
                return Ok(Some(RawBlock { bytes, last: false }));
            }
        }
    }
}

fn before_record(bytes: &[u8]) -> Option<usize> {
    memchr::memrchr_iter(b'#', bytes).find(|&at| at > 0 && starts_record(&bytes[at..]))
}

/// A place that splits neither a character nor a line break.
fn between_characters(bytes: &[u8]) -> Option<usize> {
    let starts_character = |byte: u8| !matches!(byte, b'\r' | b'\n' | 0x80..0xC0);
    bytes.iter().rposition(|&byte| starts_character(byte)).filter(|&at| at > 0)
}

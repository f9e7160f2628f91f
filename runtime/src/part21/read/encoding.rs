//! Turns a stream of bytes into UTF-8, a block at a time.

use std::io::{self, Read};

use express_host::text::{self, Wide};

/// The bytes of a character, with room for line breaks among them.
const WRAPPED_BYTES: usize = 8;

/// A source of bytes that are UTF-8 if the file's encoding is a wide one.
pub(super) struct Source<'a> {
    pub(super) input: &'a mut dyn Read,
    pub(super) wide: Option<Wide>,
    /// Bytes of the file that were read and not yet passed on.
    pub(super) pending: Vec<u8>,
}

impl Source<'_> {
    /// Appends about `count` bytes. Says whether the input has ended.
    pub(super) fn append(&mut self, out: &mut Vec<u8>, count: usize) -> io::Result<bool> {
        let Some(wide) = self.wide else {
            out.append(&mut self.pending);
            out.reserve_exact(count);
            return Ok(self.input.take(count as u64).read_to_end(out)? < count);
        };
        let ended = self.input.take(count as u64).read_to_end(&mut self.pending)? < count;
        let taken = wide.to_utf8(&self.pending, ended, out);
        self.pending.drain(..taken);
        Ok(ended)
    }
}

/// The text, and where in it the first byte that is not UTF-8 was read as Latin-1.
pub(super) fn decode(bytes: Vec<u8>) -> (String, Option<usize>) {
    let (text, strays) = text::mend(bytes, push_wrapped);
    (text, strays.first().copied())
}

/// Takes a UTF-8 character with a line break among its bytes, as a writer that wraps lines by
/// bytes leaves it, and gives the number of bytes taken.
fn push_wrapped(text: &mut String, bytes: &[u8]) -> Option<usize> {
    let is_break = |byte: &u8| matches!(byte, b'\r' | b'\n');
    let length = bytes[0].leading_ones() as usize;
    let own = bytes
        .iter()
        .enumerate()
        .take(WRAPPED_BYTES)
        .filter(|(_, byte)| !is_break(byte))
        .take(length);
    let (places, own): (Vec<usize>, Vec<u8>) = own.unzip();
    let taken = places.last()? + 1;
    text.push_str(std::str::from_utf8(&own).ok()?);
    text.extend(bytes[..taken].iter().filter(|byte| is_break(byte)).map(|&byte| char::from(byte)));
    Some(taken)
}

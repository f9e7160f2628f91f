//! Unpacks gzip as the program of that name does: all members in a row, and zeros after them.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

type Packed = BufReader<Box<dyn Read>>;

/// Tapes and some exporters fill the last block with zeros, which flate2 takes for a damaged member.
pub(super) struct Members {
    /// `None` at the end.
    current: Option<GzDecoder<Packed>>,
}

impl Members {
    pub(super) fn new(packed: Box<dyn Read>) -> Members {
        Members { current: Some(GzDecoder::new(BufReader::new(packed))) }
    }
}

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.current {
            let count = decoder.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(decoder.get_mut())?;
            let finished = self.current.take();
            if has_more {
                self.current = finished.map(|decoder| GzDecoder::new(decoder.into_inner()));
            }
        }
        Ok(0)
    }
}

/// Says whether anything follows them.
fn skip_zeros(packed: &mut Packed) -> io::Result<bool> {
    loop {
        let bytes = packed.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        packed.consume(zeros);
    }
}

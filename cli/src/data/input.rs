//! A data file or standard input, whose header can be looked at before the whole is read.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use express_runtime::{Header, ReadError};

use crate::output::is_standard;

/// How many bytes are looked at to tell the format.
const SNIFFED: u64 = 1024;

pub struct Input {
    source: Box<dyn Read>,
    /// What looking at the start took from `source`, which may be a pipe.
    taken: Vec<u8>,
    pub size: Option<u64>,
    /// Whether it starts as JSON does. All of it is then in `taken`.
    pub is_json: bool,
}

impl Input {
    pub fn open(path: &Path) -> io::Result<Self> {
        let (mut source, size): (Box<dyn Read>, _) = if is_standard(path) {
            (Box::new(io::stdin().lock()), None)
        } else {
            let file = File::open(path)?;
            let size =
                file.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
            (Box::new(file), size)
        };
        let mut taken = Vec::new();
        source.by_ref().take(SNIFFED).read_to_end(&mut taken)?;
        let start = taken.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&taken);
        let is_json = start.trim_ascii_start().starts_with(b"{");
        if is_json {
            source.read_to_end(&mut taken)?;
        }
        Ok(Self { source, taken, size, is_json })
    }

    pub fn peek_header(&mut self) -> Result<Header, ReadError> {
        if self.is_json {
            return Header::read_json(&self.taken);
        }
        Header::read(io::Cursor::new(self.taken.clone()).chain(Recording(self)))
    }

    pub fn into_reader(self) -> impl Read {
        io::Cursor::new(self.taken).chain(self.source)
    }
}

struct Recording<'a>(&'a mut Input);

impl Read for Recording<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.source.read(buffer)?;
        self.0.taken.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}

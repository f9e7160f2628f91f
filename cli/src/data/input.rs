//! A data file or standard input, whose header can be looked at before the whole is read.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use express_runtime::{Header, ReadError};

use crate::output::is_standard;

pub struct Input {
    source: Box<dyn Read>,
    /// What looking at the header took from `source`, which may be a pipe.
    taken: Vec<u8>,
    pub size: Option<u64>,
}

impl Input {
    pub fn open(path: &Path) -> io::Result<Self> {
        if is_standard(path) {
            return Ok(Self {
                source: Box::new(io::stdin().lock()),
                taken: Vec::new(),
                size: None,
            });
        }
        let file = File::open(path)?;
        let size = file.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
        Ok(Self { source: Box::new(file), taken: Vec::new(), size })
    }

    pub fn peek_header(&mut self) -> Result<Header, ReadError> {
        Header::read(Recording(self))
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

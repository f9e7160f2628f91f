//! The bytes of a file or of a pipe, which can be read more than once.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::output::is_standard;

#[derive(Clone)]
pub enum Origin {
    /// With its size.
    File(PathBuf, u64),
    Stream(Rc<RefCell<Stream>>),
}

pub struct Stream {
    source: Box<dyn Read>,
    /// What readings before the last have taken from `source`.
    kept: Vec<u8>,
}

/// Whether another reading follows. A pipe is held in memory only as far as such a one goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    Early,
    Last,
}

pub trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

impl Origin {
    pub fn new(path: &Path) -> io::Result<Self> {
        let source: Box<dyn Read> = if is_standard(path) {
            Box::new(io::stdin())
        } else {
            let file = File::open(path)?;
            if let Some(found) = file.metadata().ok().filter(|found| found.is_file()) {
                return Ok(Self::File(path.to_owned(), found.len()));
            }
            Box::new(file)
        };
        Ok(Self::stream(source))
    }

    pub fn stream(source: Box<dyn Read>) -> Self {
        Self::Stream(Rc::new(RefCell::new(Stream { source, kept: Vec::new() })))
    }

    /// A pipe is taken into memory to find out.
    pub fn length(&self) -> io::Result<u64> {
        self.open(Pass::Early)?.seek(SeekFrom::End(0))
    }

    pub fn size(&self) -> Option<u64> {
        if let Self::File(_, size) = self { Some(*size) } else { None }
    }

    pub fn open(&self, pass: Pass) -> io::Result<Box<dyn Seekable>> {
        Ok(match self {
            Self::File(path, _) => Box::new(File::open(path)?),
            Self::Stream(stream) => Box::new(Replay { stream: Rc::clone(stream), at: 0, pass }),
        })
    }
}

struct Replay {
    stream: Rc<RefCell<Stream>>,
    at: usize,
    pass: Pass,
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Stream { source, kept } = &mut *self.stream.borrow_mut();
        let count = match kept.get(self.at..).unwrap_or_default().read(buffer)? {
            0 => {
                let count = source.read(buffer)?;
                if self.pass == Pass::Early {
                    kept.extend_from_slice(&buffer[..count]);
                }
                count
            }
            count => count,
        };
        self.at += count;
        Ok(count)
    }
}

/// Seeking takes the whole stream into memory. Only a ZIP archive needs it.
impl Seek for Replay {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let Stream { source, kept } = &mut *self.stream.borrow_mut();
        source.read_to_end(kept)?;
        let mut cursor = io::Cursor::new(&kept[..]);
        cursor.set_position(self.at as u64);
        let at = cursor.seek(to)?;
        self.at = usize::try_from(at).map_err(io::Error::other)?;
        Ok(at)
    }
}

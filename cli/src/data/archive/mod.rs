//! ZIP and gzip, which are told by their content and unpacked as they are read, never to disk.

mod gzip;
mod limits;
mod write;
pub mod zip;

use std::fmt;
use std::io::{self, Read};
use std::path::Path;

use express_host::codes::data::ARCHIVE;
use express_runtime::{Finding, Severity};
pub use limits::Limits;
pub use write::{Container, Language};

use super::origin::{Origin, Pass};

/// The file in a ZIP archive that edition 3 of Part 21 starts from.
pub const ROOT_MEMBER: &str = "ISO-10303.p21";

/// A file in an archive with one of these endings is Part 21, however it starts.
pub const PART21_ENDINGS: [&str; 5] = ["ifc", "p21", "step", "stp", "stpnc"];

/// In lower case.
pub fn ending_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// How a data file lies in the bytes of its [`Origin`].
#[derive(Clone)]
pub enum Packing {
    Plain,
    Gzip,
    Zip(zip::Member),
}

impl Packing {
    pub fn open(&self, origin: &Origin, limits: Limits, pass: Pass) -> io::Result<Box<dyn Read>> {
        Ok(match self {
            Self::Plain => origin.open(pass)?,
            Self::Gzip => {
                let unpack = |packed| Box::new(gzip::Members::new(packed)) as Box<dyn Read>;
                Box::new(Blaming(limits.guard(origin.open(pass)?, unpack)))
            }
            Self::Zip(member) => Box::new(Blaming(member.open(origin, limits)?)),
        })
    }
}

/// A fault of an archive. It passes through readers as an I/O error, and ends as a finding.
#[derive(Debug)]
pub struct Refusal(pub Finding);

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Refusal {}

pub fn refusal(code: &'static str, message: String) -> io::Error {
    io::Error::other(Refusal(Finding::new(Severity::Error, code, message)))
}

fn damaged(cause: impl fmt::Display) -> io::Error {
    refusal(ARCHIVE, format!("the archive is damaged or cut short: {cause}"))
}

/// Lays a decoder's errors at the archive's door.
struct Blaming<R>(R);

impl<R: Read> Read for Blaming<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        self.0.read(buffer).map_err(|error| match error.kind() {
            InvalidData | InvalidInput | UnexpectedEof => damaged(error),
            _ => error,
        })
    }
}

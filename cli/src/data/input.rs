//! One data file, and reading it as Part 21 or as JSON.

use std::io::{self, Read};

use express_host::text::{self, Encoding, Form, Transcoder};
use express_project::FileName;
use express_runtime::{Dictionary, Header, Model, ReadError, ReadOptions};

use super::archive::{Limits, Packing};
use super::origin::{Origin, Pass};
use super::progress::Progress;
use crate::schema_args::EncodingArgs;

/// How many bytes are looked at to tell Part 21 from JSON.
const SNIFFED: u64 = 1024;

/// So much of an archive is unpacked to nowhere first. A small one is thus refused, if it is to be,
/// before its content takes any memory.
const REHEARSED: u64 = 256 << 20;

#[derive(Clone)]
pub struct Input {
    pub name: FileName,
    pub(super) origin: Origin,
    pub(super) packing: Packing,
    pub(super) limits: Limits,
    pub(super) text: EncodingArgs,
    /// Whether the file on disk holds more than this: other files, or another archive around it.
    pub(super) has_company: bool,
}

impl Input {
    pub(super) fn open(&self, pass: Pass) -> io::Result<Box<dyn Read>> {
        self.packing.open(&self.origin, self.limits, pass)
    }

    /// The characters of its first bytes after white space, well enough to tell its format.
    pub(super) fn start(&self, length: u64) -> io::Result<String> {
        let (mut bytes, mut utf8) = (Vec::new(), Vec::new());
        self.open(Pass::Early)?.take(length).read_to_end(&mut bytes)?;
        let Form { wide, mark } = Form::detect(&bytes);
        Transcoder::new(wide.map(Encoding::from).unwrap_or_default()).to_utf8(
            &bytes[mark..],
            true,
            &mut utf8,
        );
        Ok(String::from_utf8_lossy(utf8.trim_ascii_start()).into_owned())
    }

    pub fn is_json(&self) -> io::Result<bool> {
        Ok(self.start(SNIFFED)?.starts_with('{'))
    }

    /// Finds out cheaply whether an archive is damaged or past the limits.
    pub fn rehearse(&self) -> io::Result<()> {
        if !matches!(self.packing, Packing::Plain) {
            io::copy(&mut self.open(Pass::Early)?.take(REHEARSED), &mut io::sink())?;
        }
        Ok(())
    }

    fn options(&self) -> ReadOptions {
        self.text.encoding.into_iter().fold(ReadOptions::new(), ReadOptions::encoding)
    }

    /// JSON is UTF-8 unless a mark or the flag says otherwise. Its reader says where it is not.
    fn json(&self, mut reader: impl Read) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        if Form::detect(&bytes).wide.is_none() && self.text.encoding.is_none() {
            return Ok(bytes);
        }
        Ok(text::decode(bytes, self.text.of_input()).map_err(io::Error::other)?.0.into_bytes())
    }

    pub fn header(&self) -> Result<Header, ReadError> {
        match self.is_json()? {
            true => Header::read_json(&self.json(self.open(Pass::Early)?)?),
            false => Header::read_with(self.open(Pass::Early)?, &self.options()),
        }
    }

    /// With `is_partial`, it takes a Part 21 file whose end is missing.
    pub fn read(
        &self,
        dictionary: &Dictionary,
        pass: Pass,
        is_partial: bool,
    ) -> Result<Model, ReadError> {
        let size = match &self.packing {
            Packing::Plain => self.origin.size(),
            Packing::Gzip => None,
            Packing::Zip(member) => Some(member.size),
        };
        let (is_json, progress) =
            (self.is_json()?, Progress::start(format!("reading {}", self.name), size));
        let reader = progress.counting(self.open(pass)?);
        match is_json {
            true => Model::read_json(dictionary, &self.json(reader)?[..]),
            false => Model::read_with(dictionary, reader, &self.options().partial(is_partial)),
        }
    }
}

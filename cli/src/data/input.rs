//! The data files that a path stands for, and reading one as Part 21 or as JSON.

use std::io::{self, Read};
use std::path::Path;

use express_host::codes::data::ARCHIVE;
use express_host::text::{self, Encoding, Form, Transcoder};
use express_runtime::{Dictionary, Header, Model, ReadError, ReadOptions};

use super::archive::{Limits, Packing, refusal, zip};
use super::origin::{Origin, Pass};
use super::progress::Progress;
use crate::output::INSIDE;
use crate::schema_args::EncodingArgs;

/// How many bytes are looked at to tell the format.
const SNIFFED: u64 = 1024;

/// So much of an archive is unpacked to nowhere first. A small one is thus refused, if it is to be,
/// before its content takes any memory.
const REHEARSED: u64 = 256 << 20;

/// A file in an archive is a data file if it has one of these endings, or starts as one.
const EXTENSIONS: [&str; 5] = ["ifc", "p21", "step", "stp", "stpnc"];

pub struct Input {
    /// What messages call it.
    pub name: String,
    origin: Origin,
    packing: Packing,
    limits: Limits,
    text: EncodingArgs,
    /// Whether its archive holds other files too.
    pub has_company: bool,
}

impl Input {
    /// The file itself, or each data file in it if it is a ZIP archive: at least one.
    pub fn all_in(path: &Path, limits: Limits, text: EncodingArgs) -> io::Result<Vec<Self>> {
        let (name, origin) = (super::name(path), Origin::new(path)?);
        let input = |name, packing, has_company| Self {
            name,
            origin: origin.clone(),
            packing,
            limits,
            text,
            has_company,
        };
        let mut magic = Vec::new();
        origin.open(Pass::Early)?.take(4).read_to_end(&mut magic)?;
        let members = match magic[..] {
            [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6] => zip::members(&origin)?,
            [0x1F, 0x8B, ..] => return Ok(vec![input(name, Packing::Gzip, false)]),
            _ => return Ok(vec![input(name, Packing::Plain, false)]),
        };
        let (mut inputs, mut taken) = (Vec::new(), Vec::new());
        for member in &members {
            let inner = input(
                format!("{name}{INSIDE}{}", member.name),
                Packing::Zip(member.clone()),
                members.len() > 1,
            );
            let extension = Path::new(&member.name).extension().unwrap_or_default();
            if EXTENSIONS.iter().any(|each| extension.eq_ignore_ascii_case(each))
                || inner.start().is_ok_and(|start| {
                    start.starts_with("ISO-10303-21")
                        || start.starts_with(r#"{"version":"#) && start.contains(r#""schema":"#)
                })
            {
                inputs.push(inner);
                taken.push(member);
            }
        }
        if inputs.is_empty() {
            let first =
                members.first().map(|first| format!("; its first file is `{}`", first.name));
            return Err(refusal(
                ARCHIVE,
                format!("the archive holds no Part 21 file{}", first.unwrap_or_default()),
            ));
        }
        zip::admit(&origin, &taken, limits)?;
        Ok(inputs)
    }

    fn open(&self, pass: Pass) -> io::Result<Box<dyn Read>> {
        self.packing.open(&self.origin, self.limits, pass)
    }

    /// Its first characters after white space, well enough to tell its format.
    fn start(&self) -> io::Result<String> {
        let (mut bytes, mut utf8) = (Vec::new(), Vec::new());
        self.open(Pass::Early)?.take(SNIFFED).read_to_end(&mut bytes)?;
        let Form { wide, mark } = Form::detect(&bytes);
        Transcoder::new(wide.map(Encoding::from).unwrap_or_default()).to_utf8(
            &bytes[mark..],
            true,
            &mut utf8,
        );
        Ok(String::from_utf8_lossy(utf8.trim_ascii_start()).into_owned())
    }

    pub fn is_json(&self) -> io::Result<bool> {
        Ok(self.start()?.starts_with('{'))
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

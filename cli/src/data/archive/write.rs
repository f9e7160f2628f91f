//! Packs what is written.

use std::io::{self, Write};
use std::path::Path;

use express_host::files::{self, Content};
use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use super::{PART21_ENDINGS, ending_of};
use crate::output::Output;
use crate::status::Failure;

/// The start of 1980, the earliest time that ZIP has. Output does not depend on the clock.
const ZIP_EPOCH: i64 = 315_532_800;

/// What the data is written in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Step,
    Ifc,
    Json,
}

impl Language {
    /// Part 21 for a schema, whose files have an ending of their own if it is IFC.
    pub fn part21(schema: &str) -> Language {
        let is_ifc = schema.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("ifc"));
        if is_ifc { Language::Ifc } else { Language::Step }
    }

    fn ending(self) -> &'static str {
        match self {
            Language::Step => "stp",
            Language::Ifc => "ifc",
            Language::Json => "json",
        }
    }
}

/// How data is packed.
#[derive(Clone)]
pub enum Container {
    Plain,
    Gzip,
    /// With the name of its one file.
    Zip(String),
}

impl Container {
    /// What the name of `output` asks for.
    pub fn named_by(output: Output<'_>, language: Language) -> Container {
        let path = output.path().unwrap_or(Path::new(""));
        let stem = Path::new(path.file_stem().unwrap_or_default());
        let language = match ending_of(path).as_str() {
            "gz" | "stpz" | "stepz" => return Container::Gzip,
            "ifczip" if language == Language::Step => Language::Ifc,
            "zip" | "ifczip" => language,
            _ => return Container::Plain,
        };
        // `part.step.zip` holds `part.step`, but `part.v2.zip` holds `part.v2.stp`.
        let ending = ending_of(stem);
        let says_part21 = PART21_ENDINGS.contains(&ending.as_str());
        let says_json = ending == "json";
        Container::Zip(match language {
            Language::Json if says_json => stem.display().to_string(),
            Language::Step | Language::Ifc if says_part21 => stem.display().to_string(),
            _ if says_json || says_part21 => {
                stem.with_extension(language.ending()).display().to_string()
            }
            _ => format!("{}.{}", stem.display(), language.ending()),
        })
    }

    pub fn write(&self, output: Output<'_>, content: Content<'_>) -> Result<(), Failure> {
        match self {
            Container::Plain => output.write_with(content),
            Container::Gzip => output.write_with(&mut |out| gzip(out, content)),
            Container::Zip(member) => output.write_with(&mut |out| zip(out, member, content)),
        }
    }
}

fn gzip(out: &mut dyn Write, content: Content<'_>) -> io::Result<()> {
    let mut encoder = GzEncoder::new(out, Compression::default());
    files::write_buffered(&mut encoder, content)?;
    encoder.finish().map(drop)
}

fn zip(out: &mut dyn Write, member: &str, content: Content<'_>) -> io::Result<()> {
    let mut archive = ZipArchiveWriter::new(out);
    let started = archive
        .new_file(member)
        .last_modified(UtcDateTime::from_unix(ZIP_EPOCH))
        .compression_method(CompressionMethod::DEFLATE)
        .start();
    let (mut entry, config) = started.map_err(io::Error::other)?;
    let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::default()));
    files::write_buffered(&mut writer, content)?;
    let (encoder, descriptor) = writer.finish().map_err(io::Error::other)?;
    encoder.finish()?;
    entry.finish(descriptor).map_err(io::Error::other)?;
    archive.finish().map(drop).map_err(io::Error::other)
}

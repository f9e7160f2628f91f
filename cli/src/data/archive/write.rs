//! Packs what is written, if the output's name asks for that.

use std::io::{self, Write};
use std::path::Path;

use express_host::files::{self, Content};
use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use crate::output::Output;
use crate::status::Failure;

/// The start of 1980, the earliest time that ZIP has. Output does not depend on the clock.
const ZIP_EPOCH: i64 = 315_532_800;

/// Writes data to `output`. In a `.zip` that does not say more, its file gets `extension`.
pub fn write_data(
    output: Output<'_>,
    extension: &str,
    content: Content<'_>,
) -> Result<(), Failure> {
    let path = output.path().unwrap_or(Path::new(""));
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let member = match &*path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
    {
        "gz" | "stpz" | "stepz" => return output.write_with(&mut |out| gzip(out, content)),
        "ifczip" if extension == "stp" => format!("{stem}.ifc"),
        "zip" if stem.contains('.') => stem.into_owned(),
        "zip" | "ifczip" => format!("{stem}.{extension}"),
        _ => return output.write_with(content),
    };
    output.write_with(&mut |out| zip(out, &member, content))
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

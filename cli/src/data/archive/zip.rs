//! The files in a ZIP archive.

use std::io::{self, Read, Seek, SeekFrom};

use express_host::codes::data::ARCHIVE;
use flate2::Crc;
use flate2::read::DeflateDecoder;
use rawzip::extra_fields::ExtraFieldId;
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive};

use super::{Limits, damaged, refusal};
use crate::data::origin::{Origin, Pass};

#[derive(Clone)]
pub struct Member {
    pub name: String,
    /// Where its packed bytes are.
    range: (u64, u64),
    /// `None` if it is encrypted.
    method: Option<CompressionMethod>,
    pub size: u64,
    crc: u32,
}

/// In the archive's order, without folders and without the forks that macOS adds.
pub fn members(origin: &Origin) -> io::Result<Vec<Member>> {
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    let archive =
        ZipArchive::from_seekable(origin.open(Pass::Early)?, &mut buffer).map_err(damaged)?;
    let (mut entries, mut members) = (archive.entries(&mut buffer), Vec::new());
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        let mut extra = entry.extra_fields();
        let unicode = extra.find(|(id, _)| *id == ExtraFieldId::INFO_ZIP_UNICODE_PATH);
        let name = decoded_name(entry.file_path().as_bytes(), unicode.map(|(_, field)| field));
        if entry.is_dir() || name.rsplit('/').next().is_some_and(|last| last.starts_with("._")) {
            continue;
        }
        members.push(Member {
            name,
            range: archive.get_entry(entry.wayfinder()).map_err(damaged)?.compressed_data_range(),
            method: (!entry.flags().is_encrypted()).then(|| entry.compression_method()),
            size: entry.uncompressed_size_hint(),
            crc: entry.crc32(),
        });
    }
    Ok(members)
}

/// Code page 437, from 0x80 on.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                     └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";

/// A name is in code page 437, unless it is flagged as UTF-8 or Info-ZIP's extra field gives it so.
/// The flag is not asked: macOS leaves it out, and no name in that code page is likely to be UTF-8 too.
fn decoded_name(written: &[u8], unicode_field: Option<&[u8]>) -> String {
    let mut crc = Crc::new();
    crc.update(written);
    // The field has version 1, and the checksum of the name that it was made for: a program that
    // does not know the field may have renamed the file since.
    if let Some([1, a, b, c, d, name @ ..]) = unicode_field
        && u32::from_le_bytes([*a, *b, *c, *d]) == crc.sum()
        && let Ok(name) = str::from_utf8(name)
        && !name.is_empty()
    {
        return name.into();
    }
    if let Ok(name) = str::from_utf8(written) {
        return name.into();
    }
    let upper_half: Vec<char> = CP437.chars().collect();
    let character = |&byte: &u8| match byte.checked_sub(0x80) {
        Some(at) => upper_half[usize::from(at)],
        None => char::from(byte),
    };
    written.iter().map(character).collect()
}

impl Member {
    pub fn open(&self, origin: &Origin, limits: Limits) -> io::Result<impl Read + use<>> {
        let unpack: fn(Box<dyn Read>) -> Box<dyn Read> = match self.method {
            Some(CompressionMethod::STORE) => |packed| packed,
            Some(CompressionMethod::DEFLATE) => |packed| Box::new(DeflateDecoder::new(packed)),
            Some(other) => {
                let message = format!(
                    "the file is packed by method {}, and only Deflate is read: unpack it first",
                    other.as_u16()
                );
                return Err(refusal(ARCHIVE, message));
            }
            None => return Err(refusal(ARCHIVE, "the file is encrypted: unpack it first".into())),
        };
        let mut packed = origin.open(Pass::Early)?;
        packed.seek(SeekFrom::Start(self.range.0))?;
        let unpacked = limits.guard(Box::new(packed.take(self.range.1 - self.range.0)), unpack);
        Ok(Verified { unpacked, left: self.size, wanted: self.crc, crc: Crc::new() })
    }
}

struct Verified<R> {
    unpacked: R,
    left: u64,
    wanted: u32,
    crc: Crc,
}

impl<R: Read> Read for Verified<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.unpacked.read(buffer)?;
        self.crc.update(&buffer[..count]);
        self.left = self
            .left
            .checked_sub(count as u64)
            .ok_or_else(|| damaged("the file is larger than it says"))?;
        if count == 0 && !buffer.is_empty() && (self.left, self.crc.sum()) != (0, self.wanted) {
            return Err(damaged("the file's checksum is wrong"));
        }
        Ok(count)
    }
}

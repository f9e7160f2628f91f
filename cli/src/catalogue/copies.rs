//! Tells which of the catalogue's schemas a user's own file is a copy of.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use express_parser::identifier::Identifier;
use ring::digest;

use super::{Entry, Request, SCHEMAS};

/// So much of a schema's file says which document it is.
pub const HEAD_BYTES: u64 = 2048;

/// `schema` is the name that `file` declares. A copy is known by what its opening remark calls it,
/// which outlasts a new layout, and else by its content.
pub fn recognise(schema: &str, file: &Path) -> Option<&'static Entry> {
    let mut namesakes = SCHEMAS.iter().filter(|it| it.schema.eq_ignore_ascii_case(schema));
    // To look into a pipe would drain it.
    if namesakes.clone().next().is_none() || !file.is_file() {
        return None;
    }
    let head = head(file, HEAD_BYTES);
    if let Some(document) = document_number(&head) {
        return namesakes.find(|entry| entry.document == Some(document));
    }
    if let Some(identifier) = Identifier::within(&head) {
        let request = Request { names: vec![schema.to_owned()], identifier: Some(identifier) };
        if let Some(wanted) = request.wanted().filter(|wanted| wanted.edition.is_some()) {
            return wanted.is_exact.then_some(wanted.entry);
        }
    }
    // Git and editors change line breaks, in either direction.
    let content = fs::read(file).ok()?;
    let unix: Vec<u8> = content.iter().copied().filter(|&byte| byte != b'\r').collect();
    let windows = unix.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]);
    namesakes.find(|entry| [&content, &unix, &windows].iter().any(|form| entry.is_content(form)))
}

impl Entry {
    /// Whether these are the very bytes of its file.
    pub fn is_content(&self, bytes: &[u8]) -> bool {
        bytes.len() as u64 == self.bytes && sha256(bytes) == self.sha256
    }
}

/// In hexadecimal, as `sha256sum` prints it.
pub fn sha256(bytes: &[u8]) -> String {
    let digest = digest::digest(&digest::SHA256, bytes);
    digest.as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The start of a file, or nothing if it cannot be read.
pub fn head(file: &Path, length: u64) -> String {
    let mut bytes = Vec::new();
    let _ = File::open(file).and_then(|file| file.take(length).read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The `N8324` of `ISO TC184/SC4/WG12 N8324`. Only the first counts: a second is the document that
/// this one supersedes.
fn document_number(head: &str) -> Option<&str> {
    let (_, from_group) = head.split_once("/WG")?;
    let words = from_group.split(|it: char| !it.is_ascii_alphanumeric());
    let number = words.skip(1).find(|word| !word.is_empty())?;
    let digits = number.strip_prefix('N')?;
    digits.bytes().all(|byte| byte.is_ascii_digit()).then_some(number)
}

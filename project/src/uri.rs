//! Between the URIs of the protocol and paths.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const IN_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const IN_PATH: &AsciiSet = &IN_NAME.remove(b'/').remove(b':');

/// The path of a `file:` URI. Any other, such as that of an untitled buffer, gets a bare file name
/// of its own.
pub(crate) fn to_path(uri: &str) -> PathBuf {
    let Some((_, rest)) = uri.split_once(':').filter(|parts| parts.0.eq_ignore_ascii_case("file"))
    else {
        return percent_encode(uri.as_bytes(), IN_NAME).to_string().into();
    };
    let local = ["//localhost", "//"]
        .into_iter()
        .find_map(|host| rest.strip_prefix(host).filter(|path| path.starts_with('/')));
    native(percent_decode_str(local.unwrap_or(rest)).collect())
}

#[cfg(unix)]
fn native(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn native(bytes: Vec<u8>) -> PathBuf {
    let has_drive = matches!(bytes[..], [b'/', _, b':', ..]);
    let path = String::from_utf8_lossy(&bytes[usize::from(has_drive)..]);
    path.replace('/', std::path::MAIN_SEPARATOR_STR).into()
}

pub(crate) fn from_path(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut bytes = path.into_os_string().into_encoded_bytes();
    if cfg!(windows) {
        for byte in bytes.iter_mut().filter(|byte| **byte == b'\\') {
            *byte = b'/';
        }
    }
    let head = match bytes[..] {
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    format!("{head}{}", percent_encode(&bytes, IN_PATH))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_file_gives_its_path() {
        let path = Path::new("/a b/é#%.exp");
        assert_eq!(from_path(path), "file:///a%20b/%C3%A9%23%25.exp");
        for head in ["file://", "file:", "FILE://localhost"] {
            assert_eq!(to_path(&format!("{head}/a%20b/%c3%a9%23%25.exp")), path);
        }
        assert_eq!(to_path("file:///a b/é.exp"), Path::new("/a b/é.exp"));
        assert_eq!(to_path("untitled:a/b"), Path::new("untitled%3Aa%2Fb"));
    }
}

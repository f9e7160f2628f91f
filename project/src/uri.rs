//! Between URIs and paths. The rules for Windows are plain functions, so any system tests them.

use std::path::{Component, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const IN_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const IN_RELATIVE: &AsciiSet = &IN_NAME.remove(b'/');
const IN_PATH: &AsciiSet = &IN_RELATIVE.remove(b':');

/// The path of a `file:` URI. Any other, such as that of an untitled buffer, gets a bare file name
/// of its own.
pub fn to_path(uri: &str) -> PathBuf {
    let Some(bytes) = decoded(uri) else {
        return percent_encode(uri.as_bytes(), IN_NAME).to_string().into();
    };
    #[cfg(unix)]
    if !cfg!(windows) {
        return <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into();
    }
    windows_path(&bytes).into()
}

/// What follows the scheme and a local host: `/a/b`, `/c:/a` or `//server/share/a`.
fn decoded(uri: &str) -> Option<Vec<u8>> {
    let (_, rest) = uri.split_once(':').filter(|parts| parts.0.eq_ignore_ascii_case("file"))?;
    let local = ["//localhost", "//"]
        .into_iter()
        .find_map(|host| rest.strip_prefix(host).filter(|path| path.starts_with('/')));
    Some(percent_decode_str(local.unwrap_or(rest)).collect())
}

/// Editors differ in the case of a drive's letter, and the file system gives it in upper case.
fn windows_path(decoded: &[u8]) -> String {
    let text = String::from_utf8_lossy(decoded).replace('/', "\\");
    let bare = text.trim_start_matches('\\');
    match bare.as_bytes() {
        [drive, b':' | b'|', ..] if drive.is_ascii_alphabetic() => {
            format!("{}:{}", char::from(drive.to_ascii_uppercase()), &bare[2..])
        }
        _ => text,
    }
}

/// The `file:` URI of a path.
pub fn from_path(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match cfg!(windows) {
        true => from_windows_path(&path.to_string_lossy()),
        false => from_slashed(path.as_os_str().as_encoded_bytes()),
    }
}

/// A canonical path starts with `\\?\`, which no URI has.
fn from_windows_path(path: &str) -> String {
    let path = match path.strip_prefix(r"\\?\") {
        Some(rest) => {
            rest.strip_prefix("UNC").map_or(rest.to_owned(), |share| format!(r"\{share}"))
        }
        None => path.to_owned(),
    };
    from_slashed(path.replace('\\', "/").as_bytes())
}

fn from_slashed(path: &[u8]) -> String {
    let head = match path {
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    format!("{head}{}", percent_encode(path, IN_PATH))
}

/// A relative reference for a file below the working folder, and a `file:` URI for any other.
pub fn reference(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let whole = without_dots(&here.join(path));
    let Ok(below) = whole.strip_prefix(&here) else { return from_path(&whole) };
    let path = below.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    percent_encode(path.as_bytes(), IN_RELATIVE).to_string()
}

/// The reference of a file within an archive, which starts with a slash.
pub fn of_member(name: &str) -> String {
    format!("/{}", percent_encode(name.trim_start_matches('/').as_bytes(), IN_RELATIVE))
}

/// Takes out `.` and `..` as a URI's reader would, so that one file has one reference.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => _ = plain.pop(),
            _ => plain.push(part),
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(unix)]
    fn every_spelling_of_a_file_gives_its_path() {
        let path = Path::new("/a b/é#%.exp");
        assert_eq!(from_path(path), "file:///a%20b/%C3%A9%23%25.exp");
        for head in ["file://", "file:", "FILE://localhost"] {
            assert_eq!(to_path(&format!("{head}/a%20b/%c3%a9%23%25.exp")), path);
        }
        assert_eq!(to_path("file:///a b/é.exp"), Path::new("/a b/é.exp"));
        assert_eq!(to_path("untitled:a/b"), Path::new("untitled%3Aa%2Fb"));
        assert_eq!(reference(Path::new("./a b/c:d.stp")), "a%20b/c%3Ad.stp");
        assert_eq!(reference(Path::new("a/.././b//c.stp")), "b/c.stp");
        let outside = reference(Path::new("../c.stp"));
        assert!(outside.starts_with("file:///") && !outside.contains(".."), "{outside}");
    }

    #[test]
    fn drives_and_shares_of_windows_go_there_and_back() {
        let path = |uri| windows_path(&decoded(uri).unwrap());
        for uri in [
            "file:///c%3A/a%20b/x.exp",
            "file:///C:/a b/x.exp",
            "file://c:/a b/x.exp",
            "file:///C|/a b/x.exp",
        ] {
            assert_eq!(path(uri), r"C:\a b\x.exp", "{uri}");
        }
        for uri in ["file://server/share/x.exp", "file:////server/share/x.exp"] {
            assert_eq!(path(uri), r"\\server\share\x.exp", "{uri}");
        }
        for written in [r"C:\a b\x.exp", r"\\?\C:\a b\x.exp"] {
            assert_eq!(from_windows_path(written), "file:///C:/a%20b/x.exp");
        }
        for written in [r"\\server\share\x.exp", r"\\?\UNC\server\share\x.exp"] {
            assert_eq!(from_windows_path(written), "file://server/share/x.exp");
        }
    }
}

//! Names what a file is, where it is not what its name says.

/// How some kinds of file start, as [`decode`](super::decode) reads them, in lower case.
const KINDS: [(&str, &str); 10] = [
    (
        "version https://git-lfs",
        "it is a Git LFS pointer, which `git lfs pull` replaces with the file itself",
    ),
    (
        "/annex/objects/",
        "it is a git-annex pointer, which `git annex get` replaces with the file itself",
    ),
    ("pk\u{3}\u{4}", "it is a ZIP archive"),
    ("\u{1f}‹", "it is compressed with gzip"),
    ("7z¼¯", "it is a 7-Zip archive, to unpack first"),
    ("rar!", "it is a RAR archive, to unpack first"),
    ("%pdf-", "it is a PDF"),
    ("<!doctype html", "it is a web page, such as a download gives in the file's place"),
    ("<html", "it is a web page, such as a download gives in the file's place"),
    ("<", "it looks like XML"),
];

/// What a file that starts with this text is, if it is of a kind that is often mistaken for input.
pub fn foreign_kind(start: &str) -> Option<&'static str> {
    let is_kind =
        |kind: &str| start.get(..kind.len()).is_some_and(|it| it.eq_ignore_ascii_case(kind));
    conflict_marker(start).or_else(|| Some(KINDS.iter().find(|kind| is_kind(kind.0))?.1))
}

/// What to say of a line that starts with one of Git's markers.
pub fn conflict_marker(line: &str) -> Option<&'static str> {
    let is_marked =
        ["<<<<<<<", "=======", ">>>>>>>", "|||||||"].iter().any(|it| line.starts_with(it));
    is_marked.then_some("it has the marker of a merge conflict, which is still to be resolved")
}

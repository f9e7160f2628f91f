//! Source text and places in it. Text is decoded once and never rewritten, so a span is always a
//! place in the file as its author sees it. Only a web page has a text apart from its file.

mod excerpt;
#[cfg(feature = "html")]
mod html;

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub use excerpt::Excerpt;
use express_host::text::{self, Decoding, Storage};

use crate::limits;

/// A range of bytes in a [`Source`]'s text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

impl Span {
    /// The span of a byte range. Offsets beyond 32 bits, which no source has, saturate.
    pub fn new(range: Range<usize>) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { start: narrow(range.start), end: narrow(range.end) }
    }

    /// The byte range.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    /// Whether `other` lies within this span.
    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

/// A decoded text file.
pub struct Source {
    path: PathBuf,
    text: String,
    storage: Storage,
    line_starts: OnceLock<Vec<u32>>,
    is_ascii: OnceLock<bool>,
    page: Option<Page>,
}

/// The file that a text was laid out from.
struct Page {
    file: Arc<Source>,
    shown: Excerpt,
}

impl Source {
    /// Text that is already decoded. `path` is the name that messages show.
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            text: text.into(),
            storage: Storage::default(),
            line_starts: OnceLock::new(),
            is_ascii: OnceLock::new(),
            page: None,
        }
    }

    /// Reads a file in UTF-8 or UTF-16. A stray byte in UTF-8 is read as Windows-1252, and changes
    /// nothing around it. Any other file is read by a guess: see [`Source::encoding_warning`].
    ///
    /// # Errors
    /// Those of the file system, and those of [`Source::from_reader`].
    pub fn read(path: impl Into<PathBuf>) -> io::Result<Self> {
        Self::read_with(path, Decoding::Detect)
    }

    /// Reads a file of whose encoding something is known.
    ///
    /// # Errors
    /// Those of [`Source::read`].
    pub fn read_with(path: impl Into<PathBuf>, decoding: Decoding) -> io::Result<Self> {
        let path = path.into();
        let mut file = File::open(&path)?;
        let size = file.metadata()?.len();
        Self::decode(path, &mut file, size, decoding)
    }

    /// Reads a stream to its end, and decodes it as [`Source::read`] does.
    ///
    /// # Errors
    /// [`io::ErrorKind::FileTooLarge`] above 256 MiB, and [`io::ErrorKind::InvalidData`] for bytes
    /// that are not text.
    pub fn from_reader(path: impl Into<PathBuf>, reader: impl Read) -> io::Result<Self> {
        Self::from_reader_with(path, reader, Decoding::Detect)
    }

    /// The same for a stream of whose encoding something is known.
    ///
    /// # Errors
    /// Those of [`Source::from_reader`].
    pub fn from_reader_with(
        path: impl Into<PathBuf>,
        mut reader: impl Read,
        decoding: Decoding,
    ) -> io::Result<Self> {
        Self::decode(path.into(), &mut reader, 0, decoding)
    }

    fn decode(
        path: PathBuf,
        reader: &mut dyn Read,
        size: u64,
        decoding: Decoding,
    ) -> io::Result<Self> {
        check_size(size)?;
        let mut bytes = Vec::with_capacity(size as usize);
        check_size(reader.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)? as u64)?;
        let (text, storage) = text::decode(bytes, decoding)
            .map_err(|why| io::Error::new(io::ErrorKind::InvalidData, why))?;
        Ok(Self { storage, ..Self::new(path, text) })
    }

    /// The file's path, as it was given or found.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The whole text, without a byte-order mark and with its line ends as they were.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text of `span`; empty if the span is not from this source.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// `text` as bytes in this file's encoding, byte-order mark included; `None` if the encoding
    /// lacks one of its characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        self.storage.encode(text)
    }

    /// Where a guess at the encoding first matters, and what to say. Western text that stands in
    /// no string, such as a name in a remark, is no cause for doubt.
    pub(crate) fn doubtful_guess(&self) -> Option<(Span, String)> {
        let (guess, offsets) = self.storage.guessed.as_deref()?;
        let (mut scanned, mut is_in_string) = (0, false);
        for &offset in offsets {
            for byte in &self.text.as_bytes()[scanned..offset] {
                is_in_string = (is_in_string != (*byte == b'\'')) && !matches!(byte, b'\r' | b'\n');
            }
            scanned = offset;
            if is_in_string || !guess.is_western {
                let length = self.text[offset..].chars().next()?.len_utf8();
                let word = text::word_at(&self.text, offset);
                return Some((Span::new(offset..offset + length), guess.message(&word)));
            }
        }
        None
    }

    /// The line and column of a byte offset. LF, CRLF and CR each end a line. For a web page, they are
    /// those of the file.
    pub fn position(&self, offset: u32) -> Position {
        if let Some(page) = &self.page {
            return page.file.position(page.shown.span(offset as usize..offset as usize).start);
        }
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let before = self.slice(Span { start: starts[line - 1], end: offset });
        // Counting is quadratic over the diagnostics of a file that is one long line.
        let is_ascii = before.len() > 1000 && *self.is_ascii.get_or_init(|| self.text.is_ascii());
        Position {
            line: line as u32,
            column: if is_ascii { before.len() } else { before.chars().count() } as u32 + 1,
        }
    }

    /// The file that a span stands in, and its place there. Only for a web page do they differ.
    pub(crate) fn as_written(self: &Arc<Self>, span: Span) -> (&Arc<Self>, Span) {
        match &self.page {
            Some(page) => (&page.file, page.shown.span(span.range())),
            None => (self, span),
        }
    }

    /// The line of the text that holds an offset, without its line end.
    pub fn line_at(&self, offset: u32) -> Span {
        self.line(self.line_starts().partition_point(|&start| start <= offset) as u32)
            .unwrap_or_default()
    }

    /// The span of a line of the text, counted from 1, without its line end.
    pub fn line(&self, line: u32) -> Option<Span> {
        let starts = self.line_starts();
        let start = *starts.get((line as usize).checked_sub(1)?)? as usize;
        let end = starts.get(line as usize).map_or(self.text.len(), |&next| next as usize);
        Some(Span::new(start..start + self.text[start..end].trim_end_matches(['\r', '\n']).len()))
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
            std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect()
        })
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.path).finish()
    }
}

pub(crate) fn check_size(bytes: u64) -> io::Result<()> {
    if bytes > limits::FILE_BYTES {
        let message = format!("it is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(())
}

/// `text` with every line end as LF.
pub(crate) fn unix_lines(text: &str) -> String {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

//! Text gathered from several places of a file, which remembers where each piece came from. A web
//! page has its markup left out, and the text of an XML element has its references replaced.

use std::ops::Range;

use super::Span;

/// For the project's own crates.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Excerpt {
    text: String,
    /// Where each piece starts in `text`, and the bytes of the file that it stands for.
    pieces: Vec<(usize, Range<usize>)>,
}

impl Excerpt {
    pub fn push(&mut self, text: &str, origin: Range<usize>) {
        if !text.is_empty() {
            self.pieces.push((self.text.len(), origin));
            self.text.push_str(text);
        }
    }

    /// Adds a part of another excerpt, with its places.
    pub fn push_part(&mut self, other: &Excerpt, range: Range<usize>) {
        let first = other.pieces.partition_point(|piece| piece.0 <= range.start);
        let cuts =
            other.pieces[first..].iter().map(|piece| piece.0).take_while(|&at| at < range.end);
        let mut start = range.start;
        for end in cuts.chain([range.end]) {
            self.push(&other.text[start..end], other.span(start..end).range());
            start = end;
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// The place in the file of a range of [`text`](Self::text).
    pub fn span(&self, range: Range<usize>) -> Span {
        let start = self.locate(range.start, range.start);
        let end = self.locate(range.end.saturating_sub(1).max(range.start), range.end);
        Span::new(start..end.max(start))
    }

    /// The place of all but the white space around it.
    pub fn whole(&self) -> Span {
        let end = self.text.trim_end().len();
        self.span(end - self.text.trim().len()..end)
    }

    /// Where `offset` is in the file, measured in the piece that holds the byte at `within`.
    fn locate(&self, within: usize, offset: usize) -> usize {
        let after = self.pieces.partition_point(|piece| piece.0 <= within);
        let Some((start, origin)) = self.pieces.get(after.wrapping_sub(1)) else { return 0 };
        let end = self.pieces.get(after).map_or(self.text.len(), |next| next.0);
        if offset >= end { origin.end } else { origin.end.min(origin.start + (offset - start)) }
    }
}

//! Turns a stream of bytes into UTF-8, a block at a time, and says how it did.
//!
//! ASCII is passed on as it comes, since it reads the same whatever follows. At the first byte beyond
//! it, the source looks ahead until the encoding is clear, and keeps that one to the end.

use std::io::{self, Read};

use express_host::codes::data::ENCODING;
use express_host::text::{self, Encoding, Evidence, Form, Guess, Transcoder};

use crate::Finding;

/// The most bytes that are held to learn the encoding, and how many are taken at a time.
const LOOK_AHEAD: usize = 32 << 20;
const STEP: usize = 1 << 18;

/// Why a block is in the encoding that it is.
#[derive(Clone)]
pub(super) enum Basis {
    /// The file's first bytes show it, or nothing speaks against UTF-8.
    Shown(Encoding),
    Named(Encoding),
    Guessed(Guess),
}

impl Basis {
    /// What to say of the first character beyond ASCII, which is in `word`.
    pub(super) fn beyond_ascii(&self, word: &str) -> Option<Finding> {
        let message = match self {
            Basis::Named(encoding) if *encoding != Encoding::default() => {
                format!("the file is {encoding}, where Part 21 asks for UTF-8")
            }
            Basis::Guessed(guess) if guess.encoding != Encoding::default() => guess.message(word),
            _ => return None,
        };
        Some(Finding::warning(ENCODING, message))
    }

    /// What to say of the first byte that does not fit the encoding, which is in `word`.
    pub(super) fn stray(&self, word: &str) -> Finding {
        let (Basis::Shown(encoding)
        | Basis::Named(encoding)
        | Basis::Guessed(Guess { encoding, .. })) = self;
        if *encoding == Encoding::default() {
            return Finding::warning(ENCODING, Guess::of_strays(true).message(word));
        }
        let message = format!(
            "this is not {encoding}, so `{word}` and any later such text is garbled; name the \
             right encoding with `--encoding`"
        );
        Finding::error(ENCODING, message)
    }
}

/// A source of bytes that are UTF-8, but for those that do not fit the file's encoding.
pub(super) struct Source<'a> {
    input: &'a mut dyn Read,
    has_ended: bool,
    /// Bytes of the file that were read, of which the first `passed` have been passed on.
    pending: Vec<u8>,
    passed: usize,
    /// `None` while all has been ASCII.
    transcoder: Option<Transcoder>,
    basis: Basis,
}

impl<'a> Source<'a> {
    /// With a warning if the file's first bytes show an encoding that Part 21 does not have.
    pub(super) fn new(
        input: &'a mut dyn Read,
        named: Option<Encoding>,
    ) -> io::Result<(Self, Option<Finding>)> {
        let mut pending = Vec::new();
        input.take(4).read_to_end(&mut pending)?;
        let Form { wide, mark } = Form::detect(&pending);
        let shown = wide.map(Encoding::from).or((mark > 0).then(Encoding::default));
        let warning = shown.map(|encoding| match wide {
            Some(_) => format!("the file is {encoding}, where Part 21 asks for UTF-8"),
            None => "the file starts with a byte-order mark".into(),
        });
        let basis = match (shown, named) {
            (None, Some(named)) => Basis::Named(named),
            _ => Basis::Shown(shown.unwrap_or_default()),
        };
        let transcoder = shown.or(named).map(Transcoder::new);
        let source = Source { input, has_ended: false, pending, passed: mark, transcoder, basis };
        Ok((source, warning.map(|message| Finding::warning(ENCODING, message))))
    }

    /// `None` while all has been ASCII.
    pub(super) fn basis(&self) -> Option<Basis> {
        self.transcoder.is_some().then(|| self.basis.clone())
    }

    /// Appends about `count` bytes. Says whether the input has ended.
    pub(super) fn append(&mut self, out: &mut Vec<u8>, count: usize) -> io::Result<bool> {
        if self.transcoder.is_none() {
            let start = out.len();
            out.extend_from_slice(&self.pending[self.passed..]);
            (self.pending, self.passed) = (Vec::new(), 0);
            out.reserve_exact(count);
            self.has_ended = self.input.take(count as u64).read_to_end(out)? < count;
            if out[start..].is_ascii() {
                return Ok(self.has_ended);
            }
            self.pending = out.split_off(start);
            self.look_ahead()?;
        }
        // A transcoder takes only whole characters or words, which may need more bytes.
        let mut wanted = count;
        loop {
            if self.pending.len() - self.passed < wanted {
                self.pending.drain(..std::mem::take(&mut self.passed));
                self.fill(wanted)?;
            }
            let end = self.pending.len().min(self.passed + wanted);
            let is_last = self.has_ended && end == self.pending.len();
            let transcoder = self.transcoder.as_mut().ok_or(io::ErrorKind::Other)?;
            let taken = transcoder.to_utf8(&self.pending[self.passed..end], is_last, out);
            self.passed += taken;
            if is_last || taken > 0 {
                return Ok(is_last);
            }
            wanted *= 2;
        }
    }

    fn fill(&mut self, count: usize) -> io::Result<()> {
        if !self.has_ended {
            self.has_ended = self.input.take(count as u64).read_to_end(&mut self.pending)? < count;
        }
        Ok(())
    }

    /// Settles the encoding.
    fn look_ahead(&mut self) -> io::Result<()> {
        let (mut evidence, mut weighed) = (Evidence::default(), 0);
        loop {
            let rest = &self.pending[weighed..];
            let whole = if self.has_ended { rest.len() } else { text::whole_words(rest) };
            evidence.add(&rest[..whole]);
            weighed += whole;
            if self.has_ended || evidence.is_enough() || self.pending.len() >= LOOK_AHEAD {
                break;
            }
            self.fill(STEP)?;
        }
        let guess = evidence.guess();
        self.transcoder =
            Some(Transcoder::new(guess.as_ref().map(|it| it.encoding).unwrap_or_default()));
        self.basis = guess.map_or(Basis::Shown(Encoding::default()), Basis::Guessed);
        Ok(())
    }
}

/// The text, and where in it the first byte that is not UTF-8 was read as Windows-1252.
pub(super) fn decode(bytes: Vec<u8>) -> (String, Option<usize>) {
    let (text, strays) = text::mend(bytes, push_wrapped);
    (text, strays.first().copied())
}

/// Takes a UTF-8 character with a line break among its bytes, and gives the number of bytes taken.
fn push_wrapped(text: &mut String, bytes: &[u8]) -> Option<usize> {
    let (own, breaks) = text::unwrapped(bytes, bytes[0].leading_ones() as usize)?;
    text.push_str(std::str::from_utf8(&own).ok()?);
    text.push_str(&breaks);
    Some(own.len() + breaks.len())
}

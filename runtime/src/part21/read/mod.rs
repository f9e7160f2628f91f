//! Reads Part 21 into a model.
//!
//! ```text
//! bytes ─▶ encoding ─▶ blocks ─▶ records (any thread) ─▶ sections (in order) ─▶ resolve
//! ```
//!
//! The input is never held whole. It is cut into blocks where a record seems to start, and each
//! block is parsed on the guess that one does. `sections` takes the blocks in order, and parses one
//! again where the guess proves wrong, so the result depends on neither cuts nor threads.

mod blocks;
mod definitions;
mod directive;
mod encoding;
mod ends;
mod fault;
mod numbers;
mod options;
mod outline;
mod pages;
mod pipeline;
mod records;
mod resolve;
mod scanner;
mod sections;
mod statement;
mod strings;

use std::fs::File;
use std::path::Path;
use std::{fmt, io};

use blocks::Blocks;
use express_dictionary::defs::Definitions;
use express_host::threads;
pub use options::ReadOptions;
use sections::Assembler;

use crate::{Dictionary, Finding, Header, Model};

/// Small enough that a block and what is parsed from it stay in a core's cache.
const BLOCK_BYTES: usize = 1 << 18;

/// Why a file gives no model at all. Lesser faults are findings of [`Model::validate`].
#[derive(Debug)]
#[non_exhaustive]
pub enum ReadError {
    /// The input could not be read.
    Io(io::Error),
    /// The input is not Part 21, or is cut short. Or it is not the JSON that is written here.
    Syntax(Box<Finding>),
    /// The header does not name the model's schema: see [`Model::require_schema`].
    OtherSchema {
        /// The model's schema.
        expected: String,
        /// The names in FILE_SCHEMA.
        found: Vec<String>,
    },
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::Io(error) => error.fmt(f),
            ReadError::OtherSchema { expected, found } if found.is_empty() => {
                write!(f, "the file names no schema, and `{expected}` is needed")
            }
            ReadError::OtherSchema { expected, found } => {
                write!(
                    f,
                    "the file is written for `{}`, and not for `{expected}`",
                    found.join("`, `")
                )
            }
            ReadError::Syntax(finding) => {
                write!(f, "line {}: {}", finding.line.unwrap_or(1), finding.message)
            }
        }
    }
}

impl std::error::Error for ReadError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let ReadError::Io(error) = self { error.source() } else { None }
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> ReadError {
        ReadError::Io(error)
    }
}

impl Model {
    /// Reads a Part 21 file from `input`, which needs no buffering. A `&[u8]` will do.
    ///
    /// Faults short of those in [`ReadError`] do not stop it: unknown entities, broken records and
    /// values of the wrong type are kept, and [`Model::validate`] reports them.
    pub fn read(dictionary: &Dictionary, input: impl io::Read) -> Result<Model, ReadError> {
        Model::read_with(dictionary, input, &ReadOptions::new())
    }

    /// Like [`Model::read`], for a file whose encoding is known or whose end may be missing.
    pub fn read_with(
        dictionary: &Dictionary,
        mut input: impl io::Read,
        options: &ReadOptions,
    ) -> Result<Model, ReadError> {
        read(dictionary, &mut input, options, BLOCK_BYTES, threads::count())
    }

    /// Reads the Part 21 file at `path`, as [`Model::read`] does.
    pub fn read_file(dictionary: &Dictionary, path: impl AsRef<Path>) -> Result<Model, ReadError> {
        Model::read(dictionary, File::open(path)?)
    }

    /// Refuses a file of another schema, which reading alone takes with a warning:
    /// `Model::read_file(&dictionary, path)?.require_schema()?`.
    ///
    /// # Errors
    /// If FILE_SCHEMA does not name the dictionary's schema.
    pub fn require_schema(self) -> Result<Model, ReadError> {
        let (expected, found) = (self.dictionary().name(), self.header().schema_names());
        if found.iter().any(|name| name.eq_ignore_ascii_case(expected)) {
            return Ok(self);
        }
        let found = found.into_iter().map(Into::into).collect();
        Err(ReadError::OtherSchema { expected: expected.into(), found })
    }

    /// [`Model::read`] with its tuning laid open, for tests and fuzzing.
    #[doc(hidden)]
    pub fn read_in_blocks(
        dictionary: &Dictionary,
        input: &mut dyn io::Read,
        block_bytes: usize,
        threads: usize,
    ) -> Result<Model, ReadError> {
        read(dictionary, input, &ReadOptions::new(), block_bytes.max(1), threads)
    }
}

fn read(
    dictionary: &Dictionary,
    input: &mut dyn io::Read,
    options: &ReadOptions,
    block_bytes: usize,
    threads: usize,
) -> Result<Model, ReadError> {
    let mut assembler = Assembler::new(dictionary, options.encoding);
    assembler.is_partial = options.is_partial;
    let blocks = Blocks::new(input, options.encoding, block_bytes, &mut assembler)?;
    pipeline::run(blocks, &mut assembler, threads)?;
    let mut model = assembler.finish();
    resolve::references(&mut model);
    Ok(model)
}

impl Header {
    /// Reads only the header of a Part 21 file, to learn which schema it needs. More than the
    /// header is taken from `input`: a little, or what it takes to tell the encoding.
    pub fn read(input: impl io::Read) -> Result<Header, ReadError> {
        Header::read_with(input, &ReadOptions::new())
    }

    /// The same for a file whose encoding is known.
    pub fn read_with(mut input: impl io::Read, options: &ReadOptions) -> Result<Header, ReadError> {
        let defs = Definitions { schemas: vec!["".into()], ..Definitions::default() };
        let dictionary = defs.into_dictionary().map_err(io::Error::other)?;
        let mut assembler = Assembler::new(&dictionary, options.encoding);
        assembler.header_only = true;
        let mut blocks = Blocks::new(&mut input, options.encoding, 1 << 12, &mut assembler)?;
        while !assembler.is_past_header() {
            let Some(block) = blocks.next()? else { break };
            assembler.feed(block.decode(), None)?;
        }
        Ok(assembler.finish().envelope.header)
    }
}

//! What a baseline knows a finding by: nothing that changes when lines move or instances are renumbered.

use std::collections::HashMap;
use std::path::Path;

use express_host::text::fnv1a_32;
use express_host::wording::shortened;
use express_parser::{Diagnostic, Library, Span};

/// The most characters of source text in a key.
const QUOTED: usize = 80;
/// The most characters of a source line that go into a mark.
const HASHED: usize = 320;
/// How much of a hash is kept as a mark.
const MARK_BITS: u32 = 24;

/// Findings with one key are counted together. No message is part of it, since a later release may
/// word that better.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    /// The finding's code.
    pub code: String,
    /// A constraint on data, or the `schema.declaration` that holds a fault.
    pub subject: String,
    /// The entity of an instance, or the source text at fault.
    pub on: String,
}

/// One thing at fault.
#[derive(Clone, Debug)]
pub struct Violation {
    /// What kind of fault it is.
    pub key: Key,
    /// A hash of what else is known. It only says which is the new one, where a key has too many.
    pub mark: u32,
    /// How many like faults it has.
    pub count: usize,
}

impl Violation {
    /// `content` is the record or the line at fault. Its `#` names do not count.
    pub fn new(key: Key, content: &str) -> Self {
        Self { key, mark: Self::hash(content) >> (u32::BITS - MARK_BITS), count: 1 }
    }

    /// FNV-1a of a text without its white space and its `#` names. It is the same in every release.
    pub fn hash(content: &str) -> u32 {
        let mut is_in_name = false;
        fnv1a_32(content.bytes().filter(|&byte| {
            is_in_name = byte == b'#' || is_in_name && byte.is_ascii_digit();
            !is_in_name && !byte.is_ascii_whitespace()
        }))
    }
}

/// The schemas and declarations of each file, to say which holds a diagnostic.
#[derive(Default)]
pub struct Outline<'a> {
    /// A schema comes before its declarations.
    parts: HashMap<&'a Path, Vec<Part<'a>>>,
}

/// A schema or a declaration.
struct Part<'a> {
    span: Span,
    name: &'a str,
}

impl<'a> Outline<'a> {
    /// For the files of a library.
    pub fn of(library: &'a Library) -> Self {
        let mut outline = Self::default();
        for schema in library.schemas().map(|id| &library[id]) {
            let path = library[schema.name.place().file].path();
            let parts = outline.parts.entry(path).or_default();
            parts.push(Part { span: schema.span, name: &schema.name });
            for header in schema.declarations.iter().map(|&it| &library[it]) {
                parts.push(Part { span: header.span, name: &header.name });
            }
        }
        outline
    }

    /// What a baseline knows a diagnostic by.
    pub fn violation(&self, diagnostic: &Diagnostic) -> Violation {
        let (source, span) = (&diagnostic.primary.source, diagnostic.primary.span);
        let parts = self.parts.get(source.path()).into_iter().flatten();
        let around: Vec<_> =
            parts.filter(|part| part.span.contains(span)).map(|part| part.name).collect();
        let subject = around.join(".").to_ascii_lowercase();
        // `fmt` changes white space, and the case of keywords.
        let text: String = source.slice(span).split_whitespace().collect();
        let key = Key {
            code: diagnostic.code.into(),
            subject,
            on: shortened(&text.to_lowercase(), QUOTED),
        };
        let line = source.line_at(diagnostic.primary.span.start);
        Violation::new(key, &shortened(source.slice(line), HASHED))
    }
}

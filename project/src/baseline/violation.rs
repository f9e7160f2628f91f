//! What a baseline knows a finding by: nothing that changes when lines move or instances are renumbered.

use std::collections::HashMap;
use std::path::Path;

use express_host::wording::shortened;
use express_parser::{Diagnostic, Library, Span};

/// The most characters of source text in a key.
const QUOTED: usize = 80;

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
        Self { key, mark: Self::hash(content) >> 8, count: 1 }
    }

    /// FNV-1a of a text without its white space and its `#` names. It is the same in every release.
    pub fn hash(content: &str) -> u32 {
        let (mut hash, mut is_in_name) = (0x811c_9dc5_u32, false);
        for byte in content.bytes() {
            is_in_name = byte == b'#' || is_in_name && byte.is_ascii_digit();
            if !is_in_name && !byte.is_ascii_whitespace() {
                hash = (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
            }
        }
        hash
    }
}

/// The schemas and declarations of each file, to say which holds a diagnostic.
#[derive(Default)]
pub struct Outline<'a>(HashMap<&'a Path, Vec<(Span, &'a str)>>);

impl<'a> Outline<'a> {
    /// For the files of a library.
    pub fn of(library: &'a Library) -> Self {
        let mut outline = Self::default();
        for schema in library.schemas().map(|id| &library[id]) {
            let parts = outline.0.entry(library[schema.name.place().file].path()).or_default();
            parts.push((schema.span, &schema.name));
            parts.extend(
                schema.declarations.iter().map(|&it| (library[it].span, library[it].name.as_str())),
            );
        }
        outline
    }

    /// What a baseline knows a diagnostic by.
    pub fn violation(&self, diagnostic: &Diagnostic) -> Violation {
        let (source, span) = (&diagnostic.primary.source, diagnostic.primary.span);
        let around =
            self.0.get(source.path()).into_iter().flatten().filter(|part| part.0.contains(span));
        let subject = around.map(|part| part.1).collect::<Vec<_>>().join(".").to_ascii_lowercase();
        // `fmt` changes white space, and the case of keywords.
        let text: String = source.slice(span).split_whitespace().collect();
        let key = Key {
            code: diagnostic.code.into(),
            subject,
            on: shortened(&text.to_lowercase(), QUOTED),
        };
        let line = source.line_at(diagnostic.primary.span.start);
        Violation::new(key, &shortened(source.slice(line), 4 * QUOTED))
    }
}

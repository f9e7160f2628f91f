//! Checks the mapping specification of a STEP module against its ARM and its MIM.
//!
//! A [`Mapping`] is read from clause 5.1 as HTML or as text, from STEPmod's `module.xml`, or from
//! `mapping.yaml`.
//!
//! ```
//! use express_mapping::Mapping;
//! use express_parser::Library;
//!
//! let arm = Library::from_text("arm.exp", "SCHEMA a; ENTITY Book; END_ENTITY; END_SCHEMA;");
//! let mim = Library::from_text(
//!     "mim.exp",
//!     "SCHEMA m; ENTITY item; END_ENTITY; ENTITY book SUBTYPE OF (item); END_ENTITY; END_SCHEMA;",
//! );
//! let mapping = Mapping::from_text(
//!     "mapping.txt",
//!     "5.1.1 Book\nMIM element: book\nReference path: book => item",
//! );
//!
//! let findings = mapping.check(&arm.choose_root(None)?, &mim.choose_root(None)?);
//! assert_eq!(findings[0].message, "`book` is not a supertype of `item`");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The pipeline, in order.
mod read;

mod path;

mod check;

// What the phases build, and what they share.
mod clause;
mod findings;
mod word;

use std::path::PathBuf;
use std::sync::Arc;

use clause::Specification;
use express_host::codes::mapping as code;
use express_parser::{Diagnostic, Root, Source};
use findings::Findings;

/// Every code that a diagnostic about a mapping can have.
pub const CODES: &[&str] = code::NAMES;

/// A mapping specification, parsed as far as its text allows.
#[derive(Debug)]
pub struct Mapping {
    source: Arc<Source>,
    read: Specification,
    diagnostics: Vec<Diagnostic>,
}

impl Mapping {
    /// Parses a file in any of the four forms, which its text or else its name tells apart.
    pub fn parse(source: Source) -> Self {
        let is_page = source.is_html();
        let source = Arc::new(source.laid_out());
        let mut findings = Findings::new(&source);
        if let Some(warning) = source.encoding_warning() {
            findings.push(warning);
        }
        let read = read::specification(&source, is_page, &mut findings);
        Self { diagnostics: findings.into_sorted(), source, read }
    }

    /// Parses `text` as [`parse`](Self::parse) does. `path` is the name that messages show.
    pub fn from_text(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self::parse(Source::new(path, text))
    }

    /// The faults of layout and notation, which need no schema.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// How many clauses it has: those of entities, of attributes and of subtype constraints.
    pub fn clause_count(&self) -> usize {
        self.read.clauses.iter().map(|clause| 1 + clause.attributes.len()).sum()
    }

    /// How many reference paths it has, those that could not be parsed included.
    pub fn path_count(&self) -> usize {
        let bodies = self.read.clauses.iter().flat_map(|clause| {
            std::iter::once(&clause.body).chain(clause.attributes.iter().map(|each| &each.body))
        });
        bodies.flat_map(|body| &body.alternatives).map(|each| each.paths.len()).sum()
    }

    /// Every finding, those of [`diagnostics`](Self::diagnostics) included: first those in the
    /// mapping by place, then the ARM's elements that have no mapping.
    pub fn check(&self, arm: &Root<'_>, mim: &Root<'_>) -> Vec<Diagnostic> {
        let mut findings = Findings::new(&self.source);
        for each in self.diagnostics.iter().cloned() {
            findings.push(each);
        }
        let unmapped = check::clauses(&self.read, arm, mim, &mut findings);
        let mut all = findings.into_sorted();
        if self.read.is_whole {
            all.extend(unmapped);
        }
        all
    }
}

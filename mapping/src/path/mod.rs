//! The notation of reference paths.
//!
//! A path is a flat run of terms and links, cut by brackets anywhere: a link may stand before a
//! bracket and its term inside, and line ends mean nothing. So the tree holds only the brackets.

// The pipeline, in order.
mod lexer;

mod parser;

mod order;

// What the lexer and the parser share.
mod error;

use std::fmt;

use express_parser::{Excerpt, Span};

use crate::findings::Findings;
use crate::word::Word;

/// How deep brackets may nest.
pub(crate) const NESTING: usize = 64;

#[derive(Debug)]
pub(crate) struct Path {
    /// Empty after a syntax error.
    pub(crate) items: Vec<Item>,
    /// It goes on from a path of another module, and may start with a link.
    pub(crate) is_continued: bool,
}

#[derive(Debug)]
pub(crate) enum Item {
    Term(Term),
    Link(Link),
    Value(Value),
    Template(Template),
    Group(Group),
}

/// `name`, `name.attribute`, and either with indices.
#[derive(Debug)]
pub(crate) struct Term {
    pub(crate) name: Word,
    pub(crate) attribute: Option<Word>,
    pub(crate) indices: Vec<Index>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Index {
    pub(crate) member: Member,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Member {
    /// `[i]`
    Any,
    /// `[n]`, or a sum such as `[n+1]`.
    Nth,
    /// `[2]`
    Number(i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub(crate) kind: LinkKind,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LinkKind {
    SubtypeOf,
    SupertypeOf,
    References,
    ReferencedBy,
    ExtendedInto,
    ExtensionOf,
    Is,
    /// `!=`, or an order before a number. Paths use these in constraints.
    Compares,
}

impl fmt::Display for LinkKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::SubtypeOf => "<=",
            Self::SupertypeOf => "=>",
            Self::References => "->",
            Self::ReferencedBy => "<-",
            Self::ExtendedInto => "*>",
            Self::ExtensionOf => "<*",
            Self::Is => "=",
            Self::Compares => "!=",
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub(crate) kind: ValueKind,
    /// Without its quotes or dots.
    pub(crate) word: Word,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueKind {
    String,
    Integer,
    Real,
    /// An enumeration item or a truth value.
    Item,
}

/// `/SUBTYPE(Entity)/` and its like, which stand for the mapping of an ARM entity.
#[derive(Clone, Debug)]
pub(crate) struct Template {
    pub(crate) kind: TemplateKind,
    pub(crate) entity: Word,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TemplateKind {
    Subtype,
    Supertype,
    MappingOf,
}

#[derive(Debug)]
pub(crate) struct Group {
    pub(crate) bracket: Bracket,
    pub(crate) items: Vec<Item>,
    /// Whether a `*` follows or precedes it.
    pub(crate) is_repeated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    /// `[]`
    All,
    /// `()`
    Alternative,
    /// `{}`
    Constraint,
    /// `!{}`
    Negation,
    /// `<>`
    Required,
    /// `||`
    Supertype,
}

impl Bracket {
    /// Whether the path goes on from where it was before the bracket.
    pub(crate) fn is_aside(self) -> bool {
        matches!(self, Self::Constraint | Self::Negation)
    }
}

pub(crate) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Parses a path, and reports its first fault.
pub(crate) fn parse(text: &Excerpt, is_continued: bool, findings: &mut Findings) -> Path {
    match ordered_items(text, is_continued) {
        Ok(items) => Path { items, is_continued },
        Err(fault) => {
            findings.push(findings.error(fault.code, fault.span, fault.message));
            Path { items: Vec::new(), is_continued }
        }
    }
}

fn ordered_items(text: &Excerpt, is_continued: bool) -> Result<Vec<Item>, Fault> {
    let mut items = parser::parse(text)?;
    order::complete(&mut items, true);
    order::check(&items, is_continued)?;
    Ok(items)
}

struct Fault {
    code: &'static str,
    span: Span,
    message: String,
}

impl Fault {
    fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self { code: crate::code::SYNTAX, span, message: message.into() }
    }
}

/// Calls `visit` with every item but the groups, in the order of the text.
pub(crate) fn for_each_leaf<'a>(items: &'a [Item], visit: &mut impl FnMut(&'a Item)) {
    for item in items {
        match item {
            Item::Group(group) => for_each_leaf(&group.items, visit),
            leaf => visit(leaf),
        }
    }
}

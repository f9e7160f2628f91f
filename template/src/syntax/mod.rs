//! Pages and files of calls, as written. Nothing here nests, so nothing here recurses.

// Each reads with the help of the next.
pub(crate) mod page;

pub(crate) mod statements;

mod messages;

mod grammar;

mod tokens;

mod error;

use std::fmt;
use std::sync::Arc;

use express_parser::{Diagnostic, Source, Span};

/// A name, and where it is written. Names compare without case.
#[derive(Clone, Debug, Default)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) span: Span,
}

impl Name {
    /// The name that is the slice `part` of `text`.
    pub(crate) fn within(text: &str, part: &str) -> Self {
        Self { text: part.to_owned(), span: span_within(text, part) }
    }

    pub(crate) fn key(&self) -> String {
        self.text.to_ascii_lowercase()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The place of `part`, which is a slice of `text`.
fn span_within(text: &str, part: &str) -> Span {
    let start = part.as_ptr().addr().saturating_sub(text.as_ptr().addr());
    Span::new(start..start + part.len())
}

fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

#[derive(Debug)]
pub(crate) struct Page {
    pub(crate) source: Arc<Source>,
    /// Empty if the page has no title.
    pub(crate) name: Name,
    pub(crate) inputs: Vec<Parameter>,
    pub(crate) references: Vec<Parameter>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) path: Vec<Statement>,
    /// The faults of syntax outside the examples.
    pub(crate) faults: Vec<Diagnostic>,
    pub(crate) examples: Vec<Call>,
    pub(crate) example_faults: Vec<Diagnostic>,
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub(crate) name: Name,
    /// `None` after a syntax error.
    pub(crate) ty: Option<TypeName>,
    pub(crate) default: Option<Name>,
    pub(crate) is_optional: bool,
}

/// `STRING`, or `ENTITY (Task_element)`.
#[derive(Debug)]
pub(crate) struct TypeName {
    pub(crate) keyword: Name,
    pub(crate) names: Vec<Name>,
}

/// A uniqueness constraint: `parameters` identify the `entity` that `reference` is bound to.
#[derive(Debug)]
pub(crate) struct Constraint {
    pub(crate) entity: Option<Name>,
    pub(crate) parameters: Vec<Name>,
    pub(crate) reference: Name,
}

#[derive(Debug)]
pub(crate) enum Statement {
    /// `Entity`
    Create(Name),
    /// `%^name = value%`
    Bind(Name, Term),
    /// `target.attribute = value`, or with `->`.
    Assign {
        target: Term,
        attribute: Name,
        value: Term,
    },
    Call(Call),
}

/// `/template(parameter=value, …)/`
#[derive(Debug)]
pub(crate) struct Call {
    pub(crate) template: Name,
    pub(crate) arguments: Vec<(Name, Term)>,
}

#[derive(Debug)]
pub(crate) struct Term {
    pub(crate) kind: TermKind,
    pub(crate) span: Span,
}

impl Term {
    /// The term that `text` is, where a reference or a parameter stands within the quotes at `span`.
    pub(crate) fn quoted(text: &str, span: Span) -> Option<Self> {
        let name = |text: &str| {
            text.chars().all(is_name_part).then(|| Name { text: text.to_owned(), span })
        };
        let kind = match text.split_at_checked(1)? {
            ("^", reference) => TermKind::Reference(name(reference)?),
            ("@", parameter) => TermKind::Parameter(name(parameter)?),
            ("$", result) => {
                let (template, reference) = result.split_once('.')?;
                TermKind::Result(name(template)?, name(reference)?)
            }
            _ => return None,
        };
        Some(Self { kind, span })
    }
}

#[derive(Debug)]
pub(crate) enum TermKind {
    /// A string without its quotes, or a number, `.ITEM.` or `#1` as written.
    Literal(String),
    /// `@name`
    Parameter(Name),
    /// `^name`
    Reference(Name),
    /// `$template.reference`
    Result(Name, Name),
    /// A bare name: the instance that the path last made of an entity.
    Entity(Name),
}

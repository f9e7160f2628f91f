//! A mapping specification, the same whether it came from a page, from XML or from YAML.

use express_parser::Span;

use crate::path::Path;
use crate::word::Word;

/// All that a file says.
#[derive(Debug, Default)]
pub(crate) struct Specification {
    pub(crate) clauses: Vec<Clause>,
    pub(crate) mentions: Vec<Mention>,
    /// Whether it was read to its end, so that an element without a clause has no mapping.
    pub(crate) is_whole: bool,
}

/// What XML and YAML say of a declaration besides its mapping.
#[derive(Debug)]
pub(crate) enum Mention {
    /// `<schema.name>`
    Link {
        side: Side,
        schema: Word,
        name: Word,
    },
    /// An entity of the ARM, or one of its selects.
    Entity(Word),
    Select(Word),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Side {
    Arm,
    Mim,
}

/// The mapping of an ARM entity or subtype constraint.
#[derive(Debug)]
pub(crate) struct Clause {
    pub(crate) name: Word,
    /// The module that defines the entity, where this clause only extends its mapping.
    pub(crate) extends: Option<Word>,
    pub(crate) body: Body,
    pub(crate) attributes: Vec<AttributeClause>,
}

/// The mapping of an attribute, or of one assertion of it: `entity to target (as name)`.
#[derive(Debug)]
pub(crate) struct AttributeClause {
    pub(crate) name: Word,
    /// The entity, where the title repeats it.
    pub(crate) entity: Option<Word>,
    /// The supertype, where the name is spelt out as `SELF\Supertype.attribute`.
    pub(crate) group: Option<Word>,
    pub(crate) target: Option<Word>,
    pub(crate) body: Body,
}

/// What stands under a title.
#[derive(Debug, Default)]
pub(crate) struct Body {
    pub(crate) alternatives: Vec<Alternative>,
}

/// One of the ways in which an element maps; most have only one.
#[derive(Debug, Default)]
pub(crate) struct Alternative {
    pub(crate) element: Option<Element>,
    pub(crate) paths: Vec<Path>,
    pub(crate) constraints: Vec<(Word, ConstraintKind)>,
    /// Whether words stand in the place of a constraint. They have their own warning.
    pub(crate) has_prose: bool,
    /// The parts of ISO 10303 under `Source`.
    pub(crate) sources: Vec<(u64, Span)>,
}

/// The section `MIM element`.
#[derive(Debug)]
pub(crate) enum Element {
    /// `PATH`
    Path(Span),
    /// `IDENTICAL MAPPING` or `NO MAPPING EXTENSION PROVIDED`
    Keyword,
    /// Entities, attributes and templates, in the notation of a path.
    Listed(Path),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConstraintKind {
    Rule,
    SubtypeConstraint,
    /// `rules` in XML holds both.
    Either,
}

impl Body {
    /// Starts another alternative, unless the present one is still empty.
    pub(crate) fn next_alternative(&mut self) {
        if !self.alternatives.last().is_some_and(Alternative::is_empty) {
            self.alternatives.push(Alternative::default());
        }
    }

    pub(crate) fn current(&mut self) -> &mut Alternative {
        if self.alternatives.is_empty() {
            self.next_alternative();
        }
        let last = self.alternatives.len() - 1;
        &mut self.alternatives[last]
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.alternatives.iter().all(Alternative::is_empty)
    }
}

impl Alternative {
    fn is_empty(&self) -> bool {
        self.element.is_none()
            && self.paths.is_empty()
            && self.constraints.is_empty()
            && !self.has_prose
    }
}

/// The `Supertype` of `SELF\Supertype.attribute`.
pub(crate) fn group_in(name: &str) -> Option<&str> {
    let (_, qualified) = name.split_once('\\')?;
    Some(qualified.split_once('.')?.0.trim())
}

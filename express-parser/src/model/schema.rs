//! Schemas, and what all declarations have in common.

use std::fmt;
use std::ops::Deref;

use super::{AlgorithmId, AttributeId, Declaration, InterfaceKind, Place, SchemaId, TypeId};
use crate::id_set::IdSet;
use crate::source::Span;
use crate::syntax::symbols::Symbol;

/// A name as its declaration spells it. It dereferences to that spelling.
#[derive(Clone, Debug)]
pub struct Name {
    pub(crate) text: Box<str>,
    pub(crate) symbol: Symbol,
    pub(crate) place: Place,
}

impl Name {
    /// The spelling.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Where it is written.
    pub fn place(&self) -> Place {
        self.place
    }

    /// Whether `other` is this name, as EXPRESS compares names: without case.
    pub fn is(&self, other: &str) -> bool {
        self.text.eq_ignore_ascii_case(other)
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// A `SCHEMA`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Schema {
    /// Its name.
    pub name: Name,
    /// The string after its name, which often holds an object identifier.
    pub version: Option<String>,
    /// Its `USE` and `REFERENCE` clauses, in order.
    pub interfaces: Vec<Interface>,
    /// What it declares outside any algorithm, in order.
    pub declarations: Vec<Declaration>,
    /// From `SCHEMA` to the last `;`.
    pub span: Span,
    /// The text of the remarks that describe it.
    pub doc: Option<String>,
    /// The bindings that others can import: its own and those it USEs.
    pub(crate) exported: IdSet,
    /// The bindings that can be named in it.
    pub(crate) visible: IdSet,
    /// Itself, and every schema that a chain of interfaces leads to.
    pub(crate) reachable: IdSet,
    /// The names in its interfaces.
    pub(crate) references: Vec<Reference>,
}

/// A `USE FROM` or `REFERENCE FROM` clause.
#[derive(Debug)]
#[non_exhaustive]
pub struct Interface {
    /// Which of the two it is.
    pub kind: InterfaceKind,
    /// The other schema's name, as written here.
    pub name: Name,
    /// The other schema; `None` if it was not found.
    pub schema: Option<SchemaId>,
    /// The listed items; empty if the whole schema is imported.
    pub items: Vec<InterfaceItem>,
    /// The whole clause.
    pub span: Span,
}

/// An item in the list of an [`Interface`].
#[derive(Debug)]
#[non_exhaustive]
pub struct InterfaceItem {
    /// Its name in the other schema, as written here.
    pub name: Name,
    /// The name after `AS`.
    pub alias: Option<Name>,
    /// What it names; `None` if the other schema offers no such item.
    pub declaration: Option<Declaration>,
}

/// Where a declaration stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Scope {
    /// The schema.
    pub schema: SchemaId,
    /// The function, procedure or rule that it is local to.
    pub algorithm: Option<AlgorithmId>,
}

/// What every declaration has. Each kind of declaration dereferences to its header.
#[derive(Debug)]
#[non_exhaustive]
pub struct Header {
    /// Its name.
    pub name: Name,
    /// Where it stands.
    pub scope: Scope,
    /// Its whole text, in the file of its name.
    pub span: Span,
    /// The text of the remarks that describe it.
    pub doc: Option<String>,
    /// Its position among all declarations, which is also the id of its own binding.
    pub(crate) number: u32,
    /// An error has left part of it unknown, so what seems to be missing from it is no new error.
    pub(crate) damaged: bool,
    pub(crate) references: Vec<Reference>,
}

/// A use of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// The name as written, in the file that was asked about.
    pub span: Span,
    /// What it names.
    pub target: Target,
    pub(crate) role: Role,
}

impl Reference {
    /// Whether the name stands inside a string, as in `'SCHEMA.ENTITY' IN TYPEOF(x)`.
    pub fn is_in_string(&self) -> bool {
        self.role == Role::Text
    }
}

/// What a [`Reference`] does, which decides whether importing its owner brings in its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The owner's declaration needs the target.
    Needs,
    /// A rule or another expression of the owner's needs the target.
    Evaluates,
    /// A select's member or a constraint's subtype, which is pruned unless something else imports it.
    Lists,
    /// A name inside a string.
    Text,
}

/// What a name can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// A schema.
    Schema(SchemaId),
    /// A declaration.
    Declaration(Declaration),
    /// An attribute, by its most specific declaration.
    Attribute(AttributeId),
    /// An enumeration, and the item's position among the items that it lists itself.
    EnumerationItem(TypeId, u32),
    /// A parameter or a variable, by the place of its name.
    Variable(Place),
}

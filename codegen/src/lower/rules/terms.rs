//! What a function adds to its result, without its variables and loop counters.

use express_dictionary::code::{Named, UserRole};
use express_parser::model::AlgorithmId;

/// A value, or what a statement adds. Two equal terms have the same value, element for element.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    Parameter(u32),
    /// `source[i]`, within the [`Term::Each`] that has this many others around it.
    Element {
        depth: u32,
    },
    /// `USEDIN(of, role)`
    Users {
        of: Box<Term>,
        role: UserRole,
    },
    /// `QUERY(z <* source | ('A' IN TYPEOF(z)) OR ('B' IN TYPEOF(z)))`
    OfTypes {
        source: Box<Term>,
        types: Vec<Named>,
    },
    Call {
        function: AlgorithmId,
        arguments: Vec<Term>,
    },
    /// `a + b + c`, in that order. `[]` has no parts.
    Sum(Vec<Term>),
    /// A variable of a SET type, after `variable := term`. Repeats are gone, so it may be shorter than
    /// the term, and have other elements at its indexes.
    Distinct(Box<Term>),
    /// `REPEAT i := 1 TO HIINDEX(source); adds END_REPEAT`
    Each {
        source: Box<Term>,
        adds: Vec<Term>,
    },
    /// `IF NOT (item IN among) THEN adds END_IF`
    Unless {
        item: Box<Term>,
        among: Box<Term>,
        adds: Vec<Term>,
    },
    /// `SIZEOF(term * other) > 0`, where `other` is that of the union.
    Meets(Box<Term>),
}

impl Term {
    /// How many terms a value is made of.
    pub(super) fn size(&self) -> u32 {
        1 + match self {
            Term::Users { of: inner, .. }
            | Term::OfTypes { source: inner, .. }
            | Term::Distinct(inner) => inner.size(),
            Term::Call { arguments: parts, .. } | Term::Sum(parts) => {
                parts.iter().map(Term::size).sum()
            }
            _ => 0,
        }
    }

    /// The term with every [`Term::Distinct`] taken off.
    ///
    /// This is sound once each index has been matched to its loop. A repeat then only makes a loop do
    /// again what it has done, which adds nothing to a set and decides no search.
    pub(super) fn with_repeats(self) -> Term {
        let one = |term: Box<Term>| Box::new(term.with_repeats());
        let all = |terms: Vec<Term>| terms.into_iter().map(Term::with_repeats).collect();
        match self {
            Term::Parameter(_) | Term::Element { .. } => self,
            Term::Distinct(term) => term.with_repeats(),
            Term::Users { of, role } => Term::Users { of: one(of), role },
            Term::OfTypes { source, types } => Term::OfTypes { source: one(source), types },
            Term::Call { function, arguments } => {
                Term::Call { function, arguments: all(arguments) }
            }
            Term::Sum(parts) => Term::Sum(all(parts)),
            Term::Each { source, adds } => Term::Each { source: one(source), adds: all(adds) },
            Term::Unless { item, among, adds } => {
                Term::Unless { item: one(item), among: one(among), adds: all(adds) }
            }
            Term::Meets(term) => Term::Meets(one(term)),
        }
    }
}

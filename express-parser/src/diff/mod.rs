//! What changed between two resolved schemas, and what each change breaks.
//!
//! Declarations are matched by name. Layout, order, remarks, the names of variables and the
//! schema that a declaration comes from do not count.
//!
//! ```
//! use express_parser::{Library, diff};
//!
//! let old = Library::from_text("old.exp", "SCHEMA s; ENTITY e; x : REAL; END_ENTITY; END_SCHEMA;");
//! let new = Library::from_text("new.exp", "SCHEMA S; ENTITY E; X : OPTIONAL REAL; END_ENTITY; END_SCHEMA;");
//! let changes = diff::diff(&old.choose_root(None)?, &new.choose_root(None)?);
//! assert_eq!(changes[0].message, "`E.X` is now OPTIONAL");
//! assert!(changes[0].breaks.rust && !changes[0].breaks.files);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attributes;
mod canonical;
mod entities;
mod holdings;
mod libraries;
mod rules;
mod side;
mod types;

use std::fmt;

use express_host::codes::maintenance;
use express_host::threads;
pub use libraries::{LibraryChange, LibraryDiff, diff_libraries};
use side::{Side, has_other_words};

use crate::diagnostic::Label;
use crate::model::{AlgorithmKind, Declaration, Library, Name, Root, Schema};

/// One difference.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// What happened.
    pub kind: ChangeKind,
    /// To what: `Declaration` or `Declaration.part`.
    pub subject: String,
    /// The change in a sentence.
    pub message: String,
    /// What it can break.
    pub breaks: Breaks,
    /// The subject's name in the new schema, or if it was removed, in the old.
    pub place: Label,
}

impl Change {
    /// A change whose subject is `name`.
    fn at(
        library: &Library,
        name: &Name,
        kind: ChangeKind,
        breaks: Breaks,
        message: String,
    ) -> Self {
        let source = library[name.place.file].clone();
        let place = Label { source, span: name.place.span, text: String::new() };
        Change { kind, subject: name.to_string(), message, breaks, place }
    }
}

/// What happened to the subject of a [`Change`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new schema has it.
    Added,
    /// Only the old schema has it.
    Removed,
    /// Both have it, and differ.
    Changed,
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Added => maintenance::ADDED,
            Self::Removed => maintenance::REMOVED,
            Self::Changed => maintenance::CHANGED,
        })
    }
}

/// What a [`Change`] can break. Where that cannot be decided, as for a rewritten rule, it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breaks {
    /// A Part 21 file that is valid under the old schema may be invalid, or read differently.
    pub files: bool,
    /// A program that compiles against the old bindings may not compile against the new.
    pub rust: bool,
}

const NEITHER: Breaks = Breaks { files: false, rust: false };
const FILES: Breaks = Breaks { files: true, rust: false };
const RUST: Breaks = Breaks { files: false, rust: true };
const BOTH: Breaks = Breaks { files: true, rust: true };

/// The changes from `old` to `new`, ordered by the name of the declaration.
pub fn diff(old: &Root<'_>, new: &Root<'_>) -> Vec<Change> {
    threads::on_large_stack(|| {
        let mut differ = Differ::new(Side::new(old), Side::new(new));
        differ.schemas();
        differ.changes
    })
}

struct Differ<'a> {
    old: Side<'a>,
    new: Side<'a>,
    changes: Vec<Change>,
}

impl<'a> Differ<'a> {
    fn new(old: Side<'a>, new: Side<'a>) -> Self {
        let mut differ = Differ { old, new, changes: Vec::new() };
        differ.note_renames();
        differ
    }

    /// Records a change at `name`, which is on the old side only for a removal.
    fn record(
        &mut self,
        kind: ChangeKind,
        (subject, name): (&str, &Name),
        breaks: Breaks,
        message: String,
    ) {
        let library = if kind == ChangeKind::Removed { self.old.library } else { self.new.library };
        let change = Change::at(library, name, kind, breaks, message);
        self.changes.push(Change { subject: subject.to_owned(), ..change });
    }

    fn changed(&mut self, name: &Name, breaks: Breaks, what: impl fmt::Display) {
        self.record(ChangeKind::Changed, (name, name), breaks, format!("`{name}` {what}"));
    }

    /// The schema's name is the module's in Rust, and stands in each file's FILE_SCHEMA.
    fn header(&mut self) {
        let old = &self.old.library[self.old.root.schema()];
        let new = &self.new.library[self.new.root.schema()];
        if !old.name.is(&new.name) {
            self.changed(
                &new.name,
                BOTH,
                format!("is the schema's new name; it was `{}`", old.name),
            );
        }
        let version = |schema: &Schema| match &schema.version {
            Some(text) => format!("'{}'", text.split_whitespace().collect::<Vec<_>>().join(" ")),
            None => "none".to_owned(),
        };
        let (was, is) = (version(old), version(new));
        if was != is {
            self.changed(&new.name, NEITHER, format!("has the version {is}; it had {was}"));
        }
    }

    fn schemas(&mut self) {
        self.header();
        let keys: std::collections::BTreeSet<_> =
            self.old.declarations.keys().chain(self.new.declarations.keys()).cloned().collect();
        for key in keys {
            match (
                self.old.declarations.get(&key).copied(),
                self.new.declarations.get(&key).copied(),
            ) {
                (Some(old), Some(new))
                    if self.old.library.kind_name(old) == self.new.library.kind_name(new) =>
                {
                    self.declaration(old, new)
                }
                (old, new) => {
                    if let Some(old) = old {
                        self.removed(old);
                    }
                    if let Some(new) = new {
                        self.added(new);
                    }
                }
            }
        }
    }

    fn removed(&mut self, declaration: Declaration) {
        let breaks = match declaration {
            Declaration::Entity(entity)
                if !self.old.root.is_abstract(entity)
                    || !self.old.root.subtypes(entity).is_empty() =>
            {
                BOTH
            }
            // An extension's members are also those of its base.
            Declaration::Type(ty) if self.old.extends_base(ty) => BOTH,
            Declaration::SubtypeConstraint(id) if self.old.library[id].is_abstract => RUST,
            // Files name a type only through an attribute or a select, whose change is reported.
            Declaration::Entity(_) | Declaration::Type(_) | Declaration::Constant(_) => RUST,
            _ => NEITHER,
        };
        let name = self.old.root.name(declaration);
        self.record(
            ChangeKind::Removed,
            (name, name),
            breaks,
            format!("{} `{name}` was removed", self.old.library.kind_name(declaration)),
        );
    }

    fn added(&mut self, declaration: Declaration) {
        let (library, name) = (self.new.library, self.new.root.name(declaration));
        let is_old = |&entity: &_| self.old.counterpart(&self.new, entity).is_some();
        let (breaks, detail) = match declaration {
            // A `match` over the supertype's subtypes gains a case.
            Declaration::Entity(entity) => {
                match library[entity].supertypes.iter().copied().find(is_old) {
                    Some(supertype) => {
                        (RUST, format!(", as a subtype of `{}`", self.new.root.name(supertype)))
                    }
                    None => (NEITHER, String::new()),
                }
            }
            Declaration::Algorithm(id) if library[id].kind == AlgorithmKind::Rule => {
                (FILES, String::new())
            }
            Declaration::Type(ty) if self.new.extends_base(ty) => (RUST, String::new()),
            Declaration::SubtypeConstraint(id) => (self.new_constraint(id), String::new()),
            _ => (NEITHER, String::new()),
        };
        self.record(
            ChangeKind::Added,
            (name, name),
            breaks,
            format!("{} `{name}` was added{detail}", library.kind_name(declaration)),
        );
    }

    fn declaration(&mut self, old: Declaration, new: Declaration) {
        let (before, after, name) = (self.old.library, self.new.library, self.new.root.name(new));
        let was = self.old.root.name(old);
        if old.as_algorithm().is_none() && has_other_words(was, name) {
            self.changed(name, RUST, format!("was spelt `{was}`"));
        }
        match (old, new) {
            (Declaration::SubtypeConstraint(old), Declaration::SubtypeConstraint(new)) => {
                self.subtype_constraint(old, new)
            }
            (Declaration::Entity(old), Declaration::Entity(new)) => self.entity(old, new),
            (Declaration::Type(old), Declaration::Type(new)) => self.defined_type(old, new),
            (Declaration::Constant(a), Declaration::Constant(b)) => {
                if let Some((breaks, what)) = self.retyped(&before[a].ty, &after[b].ty) {
                    self.changed(name, Breaks { files: false, ..breaks }, what);
                }
                if self.old.expression(old, &before[a].value)
                    != self.new.expression(new, &after[b].value)
                {
                    self.changed(name, FILES, "has another value");
                }
            }
            (Declaration::Algorithm(a), Declaration::Algorithm(b)) => {
                if self.old.algorithm(a) != self.new.algorithm(b) {
                    self.changed(name, FILES, "has another definition");
                }
                self.where_rules((old, &before[a].where_rules), (new, &after[b].where_rules));
            }
            _ => {}
        }
    }
}

/// `` `a`, `b` and 3 more ``
fn listed<'n>(names: impl IntoIterator<Item = &'n str>) -> String {
    let names: Vec<_> = names.into_iter().collect();
    let shown: Vec<_> = names.iter().take(12).map(|name| format!("`{name}`")).collect();
    shown.join(", ")
        + &if names.len() > shown.len() {
            format!(" and {} more", names.len() - shown.len())
        } else {
            String::new()
        }
}

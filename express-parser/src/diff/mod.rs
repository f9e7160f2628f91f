//! What changed between two resolved schemas, and what each change breaks.
//!
//! Declarations are matched by name. Layout, case, order, remarks, the names of variables and the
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
mod types;

use std::collections::BTreeMap;
use std::fmt;

use express_host::codes::maintenance;
use express_host::threads;

use crate::diagnostic::Label;
use crate::model::{AlgorithmKind, Declaration, Library, Name, Root, WhereRule};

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
        let mut differ = Differ { old: Side::new(old), new: Side::new(new), changes: Vec::new() };
        differ.schemas();
        differ.changes
    })
}

/// One of the two schemas.
struct Side<'a> {
    root: &'a Root<'a>,
    library: &'a Library,
    /// By [`key`](Self::key).
    declarations: BTreeMap<String, Declaration>,
}

impl<'a> Side<'a> {
    fn new(root: &'a Root<'a>) -> Self {
        let mut side = Self { root, library: root.library(), declarations: BTreeMap::new() };
        let compared = |each: &&Declaration| {
            side.library[**each].scope.algorithm.is_none()
                && !matches!(each, Declaration::SubtypeConstraint(_))
        };
        side.declarations = root
            .declarations()
            .iter()
            .filter(compared)
            .map(|&each| (side.key(each), each))
            .collect();
        side
    }

    /// What matches a declaration with its counterpart: its name, with its schema's if it is hidden
    /// by another of that name.
    fn key(&self, declaration: impl Into<Declaration>) -> String {
        let declaration = declaration.into();
        let (name, header) = (self.root.name(declaration), &self.library[declaration]);
        let is_hidden = header.scope.algorithm.is_none()
            && self.root.find(name).is_some_and(|found| found != declaration);
        if is_hidden {
            format!("{}_dot_{name}", self.library[header.scope.schema].name)
        } else {
            name.to_string()
        }
        .to_ascii_lowercase()
    }

    /// This side's declaration for one of `other`.
    fn counterpart(
        &self,
        other: &Side<'_>,
        declaration: impl Into<Declaration>,
    ) -> Option<Declaration> {
        self.declarations.get(&other.key(declaration)).copied()
    }
}

struct Differ<'a> {
    old: Side<'a>,
    new: Side<'a>,
    changes: Vec<Change>,
}

impl<'a> Differ<'a> {
    /// Records a change at `name`, which is on the old side only for a removal.
    fn record(
        &mut self,
        kind: ChangeKind,
        (subject, name): (&str, &Name),
        breaks: Breaks,
        message: String,
    ) {
        let library = if kind == ChangeKind::Removed { self.old.library } else { self.new.library };
        let place = Label {
            source: library[name.place.file].clone(),
            span: name.place.span,
            text: String::new(),
        };
        self.changes.push(Change { kind, subject: subject.to_owned(), message, breaks, place });
    }

    fn changed(&mut self, name: &Name, breaks: Breaks, what: impl fmt::Display) {
        self.record(ChangeKind::Changed, (name, name), breaks, format!("`{name}` {what}"));
    }

    fn schemas(&mut self) {
        let (old, new) = (
            &self.old.library[self.old.root.schema()].name,
            &self.new.library[self.new.root.schema()].name,
        );
        if !old.is(new) {
            self.changed(new, NEITHER, format!("is the schema's new name; it was `{old}`"));
        }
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
        match (old, new) {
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

    fn where_rules(
        &mut self,
        (old, before): (Declaration, &'a [WhereRule]),
        (new, after): (Declaration, &'a [WhereRule]),
    ) {
        let rules = |side: &Side<'a>, owner, rules: &'a [WhereRule]| {
            rules
                .iter()
                .map(|rule| (rule.label.as_ref(), side.expression(owner, &rule.condition)))
                .collect()
        };
        self.rules(
            "rule",
            (old, rules(&self.old, old, before)),
            (new, rules(&self.new, new, after)),
        );
    }

    /// Matches rules by what they say, and what is left by label.
    fn rules(
        &mut self,
        noun: &str,
        (old, mut before): (Declaration, Vec<Rule<'a>>),
        (new, after): (Declaration, Vec<Rule<'a>>),
    ) {
        let (old, new) = (self.old.root.name(old), self.new.root.name(new));
        let subject = |owner: &Name, label: Option<&Name>| {
            label.map_or(owner.to_string(), |label| format!("{owner}.{label}"))
        };
        let described = |owner: &Name, label: Option<&Name>| {
            label.map_or(format!("an unlabelled {noun} of `{owner}`"), |label| {
                format!("{noun} `{owner}.{label}`")
            })
        };
        let same_label = |a: Option<&Name>, b: Option<&Name>| {
            a.map(|a| a.to_ascii_lowercase()) == b.map(|b| b.to_ascii_lowercase())
        };
        let mut take = |found: &dyn Fn(&Rule<'a>) -> bool| {
            before.iter().position(found).map(|at| before.remove(at))
        };
        let mut after: Vec<_> = after
            .into_iter()
            .filter(|rule| {
                take(&|other| other.1 == rule.1 && same_label(other.0, rule.0)).is_none()
            })
            .collect();
        after.retain(|&(label, ref text)| {
            let Some((was, _)) = take(&|other| other.1 == *text) else { return true };
            let message = format!("{} was {}", described(new, label), described(old, was));
            self.record(
                ChangeKind::Changed,
                (&subject(new, label), label.unwrap_or(new)),
                NEITHER,
                message,
            );
            false
        });
        for (label, _) in after {
            let (kind, what) = match take(&|other| label.is_some() && same_label(other.0, label)) {
                Some(_) => (ChangeKind::Changed, "says something else"),
                None => (ChangeKind::Added, "was added"),
            };
            self.record(
                kind,
                (&subject(new, label), label.unwrap_or(new)),
                FILES,
                format!("{} {what}", described(new, label)),
            );
        }
        for (label, _) in before {
            self.record(
                ChangeKind::Removed,
                (&subject(old, label), label.unwrap_or(old)),
                NEITHER,
                format!("{} was removed", described(old, label)),
            );
        }
    }
}

/// A rule's label, and what it says in canonical form.
type Rule<'a> = (Option<&'a Name>, String);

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

//! The questions that a mapping asks of its ARM and of its MIM.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use express_parser::model::{AttributeId, Declaration, EntityId, Place, Type, TypeId};
use express_parser::{Diagnostic, Library, Root, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::code;
use crate::findings::Findings;
use crate::word::Word;

pub(super) struct Schema<'a> {
    pub(super) root: &'a Root<'a>,
    pub(super) library: &'a Library,
    /// `ARM` or `MIM`.
    role: &'static str,
    /// The code for a name that it lacks.
    pub(super) code: &'static str,
    /// All that was loaded, in the view or not, by its name in lower case. Few mappings need it.
    loaded: OnceCell<FxHashMap<String, Declaration>>,
    /// Those of them that are named and not imported, each with its places.
    unimported: RefCell<FxHashMap<Declaration, Vec<Span>>>,
    domains: RefCell<FxHashMap<TypeId, Rc<FxHashSet<Declaration>>>>,
}

impl<'a> Schema<'a> {
    pub(super) fn arm(root: &'a Root<'a>) -> Self {
        Self::new(root, "ARM", code::NOT_IN_ARM)
    }

    pub(super) fn mim(root: &'a Root<'a>) -> Self {
        Self::new(root, "MIM", code::NOT_IN_MIM)
    }

    fn new(root: &'a Root<'a>, role: &'static str, code: &'static str) -> Self {
        Self {
            root,
            library: root.library(),
            role,
            code,
            loaded: Default::default(),
            unimported: Default::default(),
            domains: Default::default(),
        }
    }

    pub(super) fn name(&self, declaration: impl Into<Declaration>) -> &'a str {
        self.root.name(declaration)
    }

    pub(super) fn find(&self, name: &str) -> Option<Declaration> {
        self.root
            .find(name)
            .or_else(|| self.loaded(name).filter(|&found| self.root.contains(found)))
    }

    fn loaded(&self, name: &str) -> Option<Declaration> {
        let index = || {
            let (library, mut loaded) = (self.library, FxHashMap::default());
            let files: FxHashSet<_> = self.root.files().into_iter().collect();
            for &declaration in self.root.declarations().iter().chain(library.declarations()) {
                let header = &library[declaration];
                if header.scope.algorithm.is_none() && files.contains(&header.name.place().file) {
                    loaded.entry(header.name.to_ascii_lowercase()).or_insert(declaration);
                }
            }
            loaded
        };
        self.loaded.get_or_init(index).get(&name.to_ascii_lowercase()).copied()
    }

    /// The name of the schema that declares something.
    pub(super) fn home(&self, declaration: impl Into<Declaration>) -> &'a str {
        &self.library[self.library[declaration.into()].scope.schema].name
    }

    /// Adds a place in the schema to a diagnostic.
    pub(super) fn point(&self, at: Place, text: impl Into<String>, to: Diagnostic) -> Diagnostic {
        to.with_related(&self.library[at.file], at.span, text)
    }

    /// Adds the declaration of an attribute to a diagnostic.
    pub(super) fn point_at_attribute(&self, attribute: AttributeId, to: Diagnostic) -> Diagnostic {
        self.point(self.library[attribute].name.place(), "declared here", to)
    }

    /// The declaration of that name, if it is of the `kind` that `fits`. Otherwise it is reported.
    pub(super) fn resolve(
        &self,
        name: &Word,
        kind: &str,
        fits: impl Fn(Declaration) -> bool,
        findings: &mut Findings,
    ) -> Option<Declaration> {
        let found = self.find(&name.text);
        if found.is_some_and(&fits) {
            return found;
        }
        if let Some(other) =
            found.is_none().then(|| self.loaded(&name.text)).flatten().filter(|&it| fits(it))
        {
            // What is said of it can be checked all the same.
            self.unimported.borrow_mut().entry(other).or_default().push(name.span);
            return Some(other);
        }
        let message = format!("the {} has no {kind} `{name}`", self.role);
        let error = findings.error(self.code, name.span, message);
        findings.push(match found.or_else(|| self.loaded(&name.text)) {
            Some(other) => {
                let why = format!("this {} has the name", self.library.kind_name(other));
                self.point(self.library[other].name.place(), why, error)
            }
            None => {
                let candidates = self.root.declarations().iter().filter(|&&each| fits(each));
                error.with_suggestion(
                    &name.text,
                    candidates.map(|&each| self.library[each].name.as_str()),
                )
            }
        });
        None
    }

    /// Gives one error for each declaration that is named and not imported, where it is first named.
    pub(super) fn report_unimported(&self, findings: &mut Findings) {
        for (declaration, mut places) in self.unimported.take() {
            places.sort();
            places.dedup();
            let (name, home) = (&self.library[declaration].name, self.home(declaration));
            let mut error = findings.error(
                self.code,
                places[0],
                format!("the {} does not import `{name}`", self.role),
            );
            if places.len() > 1 {
                error = error.with_note(format!("the mapping names it {} times", places.len()));
            }
            let root = &self.library[self.root.schema()].name;
            let help = match declaration {
                Declaration::Entity(_) | Declaration::Type(_) => {
                    format!("add `USE FROM {home} ({name});` to `{root}`")
                }
                _ => format!("`{root}` gets it by importing the entities that it is for"),
            };
            findings.push(self.point(name.place(), "declared here", error.with_help(help)));
        }
    }

    pub(super) fn resolve_entity(&self, name: &Word, findings: &mut Findings) -> Option<EntityId> {
        self.resolve(name, "entity", |found| found.as_entity().is_some(), findings)?.as_entity()
    }

    pub(super) fn resolve_named_type(
        &self,
        name: &Word,
        findings: &mut Findings,
    ) -> Option<Declaration> {
        let fits = |found| matches!(found, Declaration::Entity(_) | Declaration::Type(_));
        self.resolve(name, "entity or type", fits, findings)
    }

    pub(super) fn resolve_attribute(
        &self,
        entity: EntityId,
        name: &Word,
        findings: &mut Findings,
    ) -> Option<AttributeId> {
        let library = self.library;
        let found = library.find_attribute(entity, &name.text);
        if found.is_none() {
            let message =
                format!("the {} has no attribute `{}.{name}`", self.role, self.name(entity));
            let slots = library.slots(entity);
            let names = slots.iter().map(|slot| library[slot.current].name.as_str());
            let error =
                findings.error(self.code, name.span, message).with_suggestion(&name.text, names);
            findings.push(self.point(
                library[entity].name.place(),
                "the entity is declared here",
                error,
            ));
        }
        found
    }

    /// Whether a value of `ty`, or an element of one, may be declared as `target`.
    pub(super) fn admits(&self, ty: &Type, target: Declaration) -> bool {
        self.library.layers(ty).any(|layer| match *layer {
            Type::Entity(entity) => self.holds(entity.into(), target),
            Type::Defined(defined) => self.holds(defined.into(), target),
            Type::Generic | Type::GenericEntity | Type::Unresolved => true,
            _ => false,
        })
    }

    /// Whether `inner` is `outer`, a subtype or a rename of it, or one of its choices.
    pub(super) fn holds(&self, outer: Declaration, inner: Declaration) -> bool {
        let library = self.library;
        match (outer, inner) {
            (Declaration::Entity(outer), Declaration::Entity(inner)) => {
                library.is_subtype(inner, outer)
            }
            (Declaration::Type(outer), Declaration::Entity(inner)) => {
                let domain = self.domain(outer);
                library.lineage(inner).into_iter().any(|each| domain.contains(&each.into()))
            }
            (Declaration::Type(outer), Declaration::Type(inner)) => {
                let domain = self.domain(outer);
                library.renames(inner).any(|each| domain.contains(&each.into()))
            }
            _ => false,
        }
    }

    /// Whether one of the two [holds](Self::holds) the other.
    pub(super) fn are_related(&self, a: Declaration, b: Declaration) -> bool {
        self.holds(a, b) || self.holds(b, a)
    }

    /// Whether `extension` is `BASED_ON` `base`, directly or not.
    pub(super) fn extends(&self, extension: TypeId, base: TypeId) -> bool {
        let library = self.library;
        library
            .bases(library.unaliased(extension))
            .skip(1)
            .any(|each| each == library.unaliased(base))
    }

    /// The type itself, its bases and extensions, and all their members, with nested selects opened.
    ///
    /// An extension counts if its schema is loaded, even where no interface names it: the resource
    /// schemas extend each other's selects, and modules import the entities alone.
    fn domain(&self, ty: TypeId) -> Rc<FxHashSet<Declaration>> {
        let relatives = || Rc::new(self.root.type_relatives(ty).into_iter().collect());
        Rc::clone(self.domains.borrow_mut().entry(ty).or_insert_with(relatives))
    }

    /// A sentence on what a select offers, if `ty` or its elements are one.
    pub(super) fn choices(&self, ty: &Type) -> Option<String> {
        const SHOWN: usize = 6;
        let &Type::Defined(select) = self.library.layers(ty).last()? else { return None };
        if !self.library.is_select(select) {
            return None;
        }
        let members = self.root.select_members(select);
        let mut names: Vec<_> = members
            .iter()
            .take(SHOWN)
            .map(|each| format!("`{}`", self.name(each.member)))
            .collect();
        if members.len() > SHOWN {
            names.push(format!("and {} more", members.len() - SHOWN));
        }
        let list = if names.is_empty() { "nothing".to_owned() } else { names.join(", ") };
        Some(format!("`{}` selects {list}", self.name(select)))
    }
}

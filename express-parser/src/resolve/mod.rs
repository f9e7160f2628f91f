//! Syntax trees to a [`Library`] whose declarations are resolved. Expressions are left to `check`.
//!
//! Each step reports a fault once and leaves the library usable: a cycle is cut, an unknown name is
//! dropped and its owner marked damaged.

mod attributes;
mod declare;
mod defined_types;
mod entity_forms;
mod imports;
mod inheritance;
pub(crate) mod names;
mod narrowing;
pub(crate) mod remarks;
mod signatures;
mod specialization;
mod type_forms;
mod type_labels;

use std::path::PathBuf;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Effect, code};
use crate::model::{Declaration, FileId, Library, Name, Place, Reference, Role, SchemaId, Target};
use crate::source::Span;
use crate::syntax::ParsedFile;
use crate::syntax::ast::{self, Ident};
use crate::syntax::symbols::Symbols;

/// The parsed files, closed under imports.
#[derive(Default)]
pub(crate) struct Inputs {
    pub(crate) symbols: Arc<Symbols>,
    pub(crate) files: Vec<Arc<ParsedFile>>,
    pub(crate) requested_files: usize,
    pub(crate) searched_folders: Vec<PathBuf>,
    /// For each schema, in the order of the files, what each of its interfaces names.
    pub(crate) imports: Vec<Vec<Option<SchemaId>>>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) is_strict: bool,
}

/// The syntax behind a library's ids.
#[derive(Default)]
pub(crate) struct Syntax<'a> {
    pub(crate) schemas: Vec<&'a ast::Schema>,
    /// By declaration number.
    pub(crate) declarations: Vec<&'a ast::Declaration>,
    pub(crate) attributes: Vec<&'a ast::Attribute>,
}

/// `files` are those of `inputs`, held by the caller so that the syntax can outlive this phase.
pub(crate) fn resolve(inputs: Inputs, files: &[Arc<ParsedFile>]) -> (Library, Syntax<'_>) {
    let Inputs {
        symbols,
        files: owned,
        requested_files,
        searched_folders,
        imports,
        mut diagnostics,
        is_strict,
    } = inputs;
    diagnostics.extend(files.iter().flat_map(|file| file.diagnostics.iter().cloned()));
    let library = Library {
        files: owned,
        requested_files,
        searched_folders,
        symbols,
        diagnostics,
        is_strict,
        ..Library::default()
    };
    let mut resolver = Resolver {
        library,
        syntax: Syntax::default(),
        selects: Default::default(),
        if_undefined: Effect::Stops,
    };
    resolver.library.names.allow_suggestions(true);
    resolver.declare(files, &imports);
    resolver.imports();
    resolver.signatures();
    resolver.defined_types();
    let supertypes_first = resolver.inheritance();
    resolver.attributes(&supertypes_first);
    resolver.entity_forms();
    resolver.remarks();
    (resolver.library, resolver.syntax)
}

struct Resolver<'a> {
    library: Library,
    syntax: Syntax<'a>,
    selects: specialization::KnownSelects,
    /// What it means, at the place at hand, that a name is not found.
    if_undefined: Effect,
}

impl<'a> Resolver<'a> {
    fn syntax_of(&self, declaration: impl Into<Declaration>) -> &'a ast::DeclarationKind {
        &self.syntax.declarations[self.library[declaration.into()].number as usize].kind
    }

    fn report(&mut self, owner: impl Into<Declaration>, diagnostic: Diagnostic) {
        self.library.diagnostics.push(Diagnostic { owner: Some(owner.into()), ..diagnostic });
    }

    /// Runs `step`, and gives the names that it does not find this reading.
    fn reading_undefined<T>(
        &mut self,
        reading: &'static str,
        step: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.if_undefined, Effect::PlainReading(reading));
        let result = step(self);
        self.if_undefined = outer;
        result
    }

    fn refer(&mut self, owner: impl Into<Declaration>, span: Span, target: Target, role: Role) {
        self.library.header_mut(owner.into()).references.push(Reference { span, target, role });
    }

    /// Resolves a name in the declaration of `owner` to what `accept` takes, which is `wanted`.
    /// Anything else is reported.
    fn resolve_name<T>(
        &mut self,
        owner: impl Into<Declaration>,
        name: Ident,
        (wanted, role): (&str, Role),
        accept: impl Fn(Declaration) -> Option<T>,
    ) -> Option<T> {
        let owner = owner.into();
        let mut scope = self.library[owner].scope;
        scope.algorithm = owner.as_algorithm().or(scope.algorithm);
        match self.library.resolve_name(scope, name, wanted, &accept) {
            Ok((declaration, accepted)) => {
                self.refer(owner, name.span, Target::Declaration(declaration), role);
                Some(accepted)
            }
            Err(Some(mut diagnostic)) => {
                if diagnostic.code == code::UNDEFINED {
                    diagnostic.effect = self.if_undefined;
                }
                self.report(owner, *diagnostic);
                None
            }
            Err(None) if owner.as_algorithm().is_some() => None,
            Err(None) => {
                let error = self.library.undefined(scope, name, wanted, std::iter::empty());
                self.library.follow_on_errors.push(Diagnostic {
                    owner: Some(owner),
                    effect: self.if_undefined,
                    ..error
                });
                None
            }
        }
    }
}

impl Library {
    pub(crate) fn name_at(&self, file: FileId, ident: Ident) -> Name {
        let place = Place { file, span: ident.span };
        Name { text: self.text(place).into(), symbol: ident.symbol, place }
    }

    pub(crate) fn error_at(
        &self,
        code: &'static str,
        place: Place,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::error(code, &self[place.file], place.span, message)
    }

    pub(crate) fn warning_at(
        &self,
        code: &'static str,
        place: Place,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::warning(code, &self[place.file], place.span, message)
    }

    /// `span` in the file of `owner`.
    pub(crate) fn place_in(&self, owner: impl Into<Declaration>, span: Span) -> Place {
        Place { file: self[owner.into()].name.place.file, span }
    }
}

impl Diagnostic {
    pub(crate) fn with_place(
        self,
        library: &Library,
        place: Place,
        text: impl Into<String>,
    ) -> Self {
        self.with_related(&library[place.file], place.span, text)
    }
}

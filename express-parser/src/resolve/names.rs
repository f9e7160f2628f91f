//! Looking up a declaration's name, and what to say when that fails.

use crate::diagnostic::{Diagnostic, code};
use crate::model::lookup::Lookup;
use crate::model::{AttributeId, Declaration, EntityId, Library, Name, Place, Scope};
use crate::syntax::ast::Ident;

/// Why a name does not resolve; `None` if an error that was already reported explains it.
pub(crate) type Unresolved = Option<Box<Diagnostic>>;

impl Library {
    /// The declaration that `name` means in `scope`, if `accept` takes it. `wanted` says in words
    /// what that is, with its article.
    pub(crate) fn resolve_name<T>(
        &self,
        scope: Scope,
        name: Ident,
        wanted: &str,
        accept: &impl Fn(Declaration) -> Option<T>,
    ) -> Result<(Declaration, T), Unresolved> {
        let place = Place { file: self[scope.schema].name.place.file, span: name.span };
        let diagnostic = match self.lookup_in(scope, name.symbol) {
            Lookup::Found(found) => match accept(found) {
                Some(accepted) => return Ok((found, accepted)),
                None => self.wrong_kind(place, found, wanted),
            },
            Lookup::Ambiguous(first, second) => self.ambiguous(place, first, second),
            Lookup::Missing if self.is_explained(scope.schema, name.symbol) => return Err(None),
            Lookup::Missing => {
                self.undefined_declaration(scope, name, wanted, &|found| accept(found).is_some())
            }
        };
        Err(Some(Box::new(diagnostic)))
    }

    fn undefined_declaration(
        &self,
        scope: Scope,
        name: Ident,
        wanted: &str,
        fits: &dyn Fn(Declaration) -> bool,
    ) -> Diagnostic {
        let candidates = self.names_in(scope).filter(|&(_, declaration)| fits(declaration));
        self.undefined(scope, name, wanted, candidates.map(|(name, _)| name.as_str()))
    }

    /// The declarations that can be named in `scope`.
    pub(crate) fn names_in(&self, scope: Scope) -> impl Iterator<Item = (&Name, Declaration)> {
        let local = self.enclosing(scope).flat_map(|algorithm| &self[algorithm].declarations);
        local
            .map(|&declaration| (&self[declaration].name, declaration))
            .chain(self.visible(scope.schema))
    }

    pub(crate) fn wrong_kind(&self, place: Place, found: Declaration, wanted: &str) -> Diagnostic {
        self.error_at(
            code::WRONG_KIND,
            place,
            format!("`{}` is {}, not {wanted}", self.text(place), self.a_kind(found)),
        )
        .with_label(format!("expected {wanted}"))
        .with_place(self, self[found].name.place, "declared here")
    }

    pub(crate) fn ambiguous(
        &self,
        place: Place,
        first: Declaration,
        second: Declaration,
    ) -> Diagnostic {
        let error = self.error_at(
            code::AMBIGUOUS,
            place,
            format!("`{}` is imported from two schemas", self.text(place)),
        );
        let with = |error: Diagnostic, declaration: Declaration| {
            let schema = &self[self[declaration].scope.schema].name;
            error.with_place(
                self,
                self[declaration].name.place,
                format!("it could be this, from `{schema}`"),
            )
        };
        with(with(error, first), second).with_help("import one of them under another name, with AS")
    }

    pub(crate) fn undefined<'a>(
        &self,
        scope: Scope,
        name: Ident,
        wanted: &str,
        mut candidates: impl Iterator<Item = &'a str>,
    ) -> Diagnostic {
        self.undefined_among(scope, name, wanted, &mut || candidates.next())
    }

    /// Apart from [`undefined`](Self::undefined), so that it is compiled once.
    fn undefined_among<'a>(
        &self,
        scope: Scope,
        name: Ident,
        wanted: &str,
        next: &mut dyn FnMut() -> Option<&'a str>,
    ) -> Diagnostic {
        let candidates = std::iter::from_fn(next);
        let place = Place { file: self[scope.schema].name.place.file, span: name.span };
        let text = self.text(place);
        let error = self
            .error_at(code::UNDEFINED, place, format!("cannot find `{text}`"))
            .with_label(format!("expected {wanted}"));
        let named = self
            .names
            .bindings
            .get(&name.symbol)
            .into_iter()
            .flatten()
            .filter_map(|&id| self.declarations.get(id as usize));
        match named.copied().find(|&other| self.reaches(scope.schema, other)) {
            Some(other) => {
                let keyword = if other.is_named_type() { "USE" } else { "REFERENCE" };
                let home = &self[self[other].scope.schema].name;
                error
                    .with_place(
                        self,
                        self[other].name.place,
                        "declared here, but not imported under this name",
                    )
                    .with_help(format!(
                        "import it: `{keyword} FROM {home} ({});`",
                        self[other].name
                    ))
            }
            None => error.with_suggestion(text, self.names.rationed(candidates)),
        }
    }

    /// An error that `entity` has no attribute of the name at `place`.
    pub(crate) fn no_attribute(
        &self,
        code: &'static str,
        place: Place,
        entity: EntityId,
    ) -> Diagnostic {
        let name = self.text(place);
        let attributes = self.lineage(entity).into_iter().flat_map(|owner| &self[owner].attributes);
        self.error_at(code, place, format!("`{}` has no attribute `{name}`", self[entity].name))
            .with_place(self, self[entity].name.place, "the entity is declared here")
            .with_suggestion(name, attributes.map(|&id| self[id].name.as_str()))
    }

    pub(crate) fn ambiguous_attribute(
        &self,
        place: Place,
        first: AttributeId,
        second: AttributeId,
    ) -> Diagnostic {
        let name = self.text(place);
        self.error_at(code::AMBIGUOUS, place, format!("two supertypes have an attribute `{name}`"))
            .with_place(self, self[first].name.place, "it could be this")
            .with_place(self, self[second].name.place, "or this")
            .with_help(format!("say which, as in `SELF\\{}.{name}`", self[self[first].owner].name))
    }

    pub(crate) fn duplicate(&self, second: Place, first: Place, scope: &str) -> Diagnostic {
        self.error_at(
            code::DUPLICATE,
            second,
            format!("`{}` is declared twice in {scope}", self.text(second)),
        )
        .with_label("declared again here")
        .with_place(self, first, "first declared here")
    }
}

//! The arenas that hold every schema that was loaded together.

use std::ops::{Deref, Index};
use std::path::PathBuf;
use std::sync::Arc;

use express_host::order;
use rustc_hash::FxHashMap;

use super::lookup::NameTables;
use super::{
    Algorithm, AlgorithmId, AlgorithmKind, Attribute, AttributeId, Constant, ConstantId,
    Declaration, DefinedType, Entity, EntityId, FileId, Header, Name, Place, Reference, Schema,
    SchemaId, SubtypeConstraint, SubtypeConstraintId, Target, TypeId, Underlying,
};
use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::syntax::ParsedFile;
use crate::syntax::symbols::{Symbol, Symbols};

/// Schemas that were loaded together, resolved and checked. Index it with any id.
///
/// A library is complete even where its text has errors: what could not be resolved is marked as
/// such, and [`diagnostics`](Self::diagnostics) says why.
#[derive(Debug, Default)]
pub struct Library {
    pub(crate) files: Vec<Arc<ParsedFile>>,
    /// How many files, from the first, were asked for and not merely imported.
    pub(crate) requested_files: usize,
    pub(crate) searched_folders: Vec<PathBuf>,
    /// Whether to warn of what the standard forbids and published schemas do.
    pub(crate) is_strict: bool,
    pub(crate) schemas: Vec<Schema>,
    pub(crate) entities: Vec<Entity>,
    pub(crate) types: Vec<DefinedType>,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) algorithms: Vec<Algorithm>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) subtype_constraints: Vec<SubtypeConstraint>,
    /// Every declaration, by its number.
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) symbols: Arc<Symbols>,
    pub(crate) schemas_by_name: FxHashMap<Symbol, Vec<SchemaId>>,
    pub(crate) names: NameTables,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Names in declarations that a reported error leaves undefined. They matter only where that
    /// error is not enough to stop generation.
    pub(crate) follow_on_errors: Vec<Diagnostic>,
}

macro_rules! arenas {
    ($($id:ident => $field:ident: $item:ident,)*) => {$(
        impl Index<$id> for Library {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }
    )*};
}

arenas! {
    SchemaId => schemas: Schema,
    EntityId => entities: Entity,
    TypeId => types: DefinedType,
    AttributeId => attributes: Attribute,
    AlgorithmId => algorithms: Algorithm,
    ConstantId => constants: Constant,
    SubtypeConstraintId => subtype_constraints: SubtypeConstraint,
}

macro_rules! headed {
    ($($item:ident),*) => {$(
        impl Deref for $item {
            type Target = Header;

            fn deref(&self) -> &Header {
                &self.header
            }
        }
    )*};
}

headed!(Entity, DefinedType, Algorithm, Constant, SubtypeConstraint);

impl Index<FileId> for Library {
    type Output = Arc<Source>;

    fn index(&self, id: FileId) -> &Arc<Source> {
        &self.files[id.index()].source
    }
}

impl Index<Declaration> for Library {
    type Output = Header;

    fn index(&self, declaration: Declaration) -> &Header {
        match declaration {
            Declaration::Entity(id) => &self[id],
            Declaration::Type(id) => &self[id],
            Declaration::Algorithm(id) => &self[id],
            Declaration::Constant(id) => &self[id],
            Declaration::SubtypeConstraint(id) => &self[id],
        }
    }
}

impl Library {
    /// Every error and warning, ordered by file and place. Those that depend on the choice of a
    /// root schema come from [`Root::warnings`](super::Root::warnings).
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Every file that was parsed: first those asked for, then those imported.
    pub fn files(&self) -> impl ExactSizeIterator<Item = FileId> + use<> {
        (0..self.files.len()).map(FileId::new)
    }

    /// The folders in which a new file could change what an import finds, sorted. An import that
    /// a file named for it beside the importer settles adds none, since nothing outranks that.
    pub fn searched_folders(&self) -> &[PathBuf] {
        &self.searched_folders
    }

    /// Whether the file was asked for, and not merely imported.
    pub fn is_requested(&self, file: FileId) -> bool {
        file.index() < self.requested_files
    }

    /// Every schema, in the order of the files.
    pub fn schemas(&self) -> impl ExactSizeIterator<Item = SchemaId> + use<> {
        (0..self.schemas.len()).map(SchemaId::new)
    }

    /// The first schema of that name, ignoring case.
    pub fn find_schema(&self, name: &str) -> Option<SchemaId> {
        self.schemas_by_name.get(&self.symbols.get(name))?.first().copied()
    }

    /// Every declaration of every schema, those local to an algorithm included.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// The text at a place.
    pub fn text(&self, place: Place) -> &str {
        self[place.file].slice(place.span)
    }

    /// The word for a declaration in a message: `entity`, `type`, `function` and so on.
    pub fn kind_name(&self, declaration: Declaration) -> &'static str {
        match declaration {
            Declaration::Entity(_) => "entity",
            Declaration::Type(_) => "type",
            Declaration::Constant(_) => "constant",
            Declaration::SubtypeConstraint(_) => "subtype constraint",
            Declaration::Algorithm(id) => match self[id].kind {
                AlgorithmKind::Function => "function",
                AlgorithmKind::Procedure => "procedure",
                AlgorithmKind::Rule => "rule",
            },
        }
    }

    /// Every use of a name in a file that could be resolved, in order. It is built on each call.
    pub fn references(&self, file: FileId) -> Vec<Reference> {
        let mut references = Vec::new();
        for schema in self.schemas.iter().filter(|schema| schema.name.place.file == file) {
            references.extend(&schema.references);
            let mut pending = schema.declarations.clone();
            while let Some(declaration) = pending.pop() {
                references.extend(&self[declaration].references);
                pending.extend(
                    declaration.as_algorithm().iter().flat_map(|&id| &self[id].declarations),
                );
            }
        }
        references.retain(|reference: &Reference| reference.span.start < reference.span.end);
        order::sort_by_key(&mut references, |reference: &Reference| reference.span);
        references.dedup_by_key(|reference| reference.span);
        references
    }

    /// The place of the name that declares `target`.
    pub fn definition(&self, target: Target) -> Place {
        match target {
            Target::Schema(id) => self[id].name.place,
            Target::Declaration(declaration) => self[declaration].name.place,
            Target::Attribute(id) => self[id].name.place,
            Target::EnumerationItem(ty, item) => {
                self.enumeration_item(ty, item).unwrap_or(&self[ty].name).place
            }
            Target::Variable(place) => place,
        }
    }

    /// The name of the item at `position` among those that an enumeration lists itself.
    pub fn enumeration_item(&self, ty: TypeId, position: u32) -> Option<&Name> {
        let Underlying::Enumeration(enumeration) = &self[ty].underlying else { return None };
        enumeration.items.get(position as usize).map(|item| &item.name)
    }

    pub(crate) fn header_mut(&mut self, declaration: Declaration) -> &mut Header {
        match declaration {
            Declaration::Entity(id) => &mut self.entities[id.index()].header,
            Declaration::Type(id) => &mut self.types[id.index()].header,
            Declaration::Algorithm(id) => &mut self.algorithms[id.index()].header,
            Declaration::Constant(id) => &mut self.constants[id.index()].header,
            Declaration::SubtypeConstraint(id) => &mut self.subtype_constraints[id.index()].header,
        }
    }

    /// Whether a chain of interfaces leads from `schema` to where `declaration` stands.
    pub(crate) fn reaches(&self, schema: SchemaId, declaration: impl Into<Declaration>) -> bool {
        let home = self[declaration.into()].scope.schema;
        home == schema || self[schema].reachable.contains(home.0)
    }

    /// `kind_name` with its article.
    pub(crate) fn a_kind(&self, declaration: Declaration) -> String {
        let article = if declaration.as_entity().is_some() { "an" } else { "a" };
        format!("{article} {}", self.kind_name(declaration))
    }
}

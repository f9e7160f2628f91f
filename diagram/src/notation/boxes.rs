//! The box of an entity or a defined type.

use express_parser::Library;
use express_parser::model::{Declaration, InterfaceKind, SchemaId, Target, Underlying};
use rustc_hash::FxHashSet;

use super::{Builder, labels};
use crate::diagram::{Emphasis, Node, Shape};

impl Builder<'_> {
    pub(super) fn declaration_box(&self, declaration: Declaration) -> Node {
        let (library, home) = (self.library, self.selection.home);
        let header = &library[declaration];
        let name = labels::name(&header.name);
        let schema =
            (header.scope.schema != home).then(|| labels::name(&library[header.scope.schema].name));
        let emphasis = match self.whole.contains(&declaration) {
            true if self.selection.focus == Some(declaration) => Emphasis::Focus,
            true => Emphasis::Plain,
            false => Emphasis::Border,
        };
        let (shape, text, caption) = match schema {
            Some(schema) if emphasis == Emphasis::Border => {
                let shape = Shape::Foreign(interface_kind(library, home, declaration));
                (shape, format!("{schema}.{name}"), alias(library, home, declaration))
            }
            schema => {
                let (shape, marks) = self.shape_and_marks(declaration);
                (shape, marks + &name, schema)
            }
        };
        let target = Some(Target::Declaration(declaration));
        Node { caption, emphasis, target, ..Node::new(shape, text) }
    }

    fn shape_and_marks(&self, declaration: Declaration) -> (Shape, String) {
        let marks = |all: [(bool, &str); 2]| all.iter().filter(|it| it.0).map(|it| it.1).collect();
        let Some(ty) = declaration.as_type().map(|id| &self.library[id]) else {
            let is_abstract = declaration.as_entity().is_some_and(|id| self.root.is_abstract(id));
            let is_ruled = self.diagrams.ruled.contains(&declaration);
            return (Shape::Entity, marks([(is_abstract, "(ABS) "), (is_ruled, "*")]));
        };
        let (shape, entities_only) = match &ty.underlying {
            Underlying::Alias(_) => (Shape::Defined, false),
            Underlying::Select(select) => (Shape::Select, select.generic_entity),
            Underlying::Enumeration(_) => (Shape::Enumeration, false),
        };
        let is_constrained = entities_only || !ty.where_rules.is_empty();
        (shape, marks([(ty.is_extensible(), "(EX) "), (is_constrained, "*")]))
    }
}

/// `Use` if a chain of `USE` clauses brings the declaration to `home`.
fn interface_kind(library: &Library, home: SchemaId, declaration: Declaration) -> InterfaceKind {
    let (mut pending, mut seen) = (vec![home], FxHashSet::from_iter([home]));
    while let Some(schema) = pending.pop() {
        for interface in
            library[schema].interfaces.iter().filter(|it| it.kind == InterfaceKind::Use)
        {
            let whole = interface.schema.filter(|_| interface.items.is_empty());
            if whole == Some(library[declaration].scope.schema)
                || interface.items.iter().any(|item| item.declaration == Some(declaration))
            {
                return InterfaceKind::Use;
            }
            pending.extend(whole.filter(|&other| seen.insert(other)));
        }
    }
    InterfaceKind::Reference
}

/// The name after `AS`, where `home` imports the declaration under another name.
fn alias(library: &Library, home: SchemaId, declaration: Declaration) -> Option<String> {
    let items = library[home].interfaces.iter().flat_map(|interface| &interface.items);
    let mut imports = items.filter(|item| item.declaration == Some(declaration));
    imports.find_map(|item| item.alias.as_ref()).map(|alias| labels::name(alias))
}

//! Gives every schema, declaration and attribute its id and its entry in the name tables.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Resolver;
use crate::id_set::IdSet;
use crate::model::lookup::FailedImport;
use crate::model::{
    Algorithm, AlgorithmId, Attribute, AttributeId, AttributeKind, Constant, ConstantId,
    Declaration, DefinedType, Entity, EntityId, Expr, FileId, Header, Interface, InterfaceItem,
    Place, Schema, SchemaId, Scope, SubtypeConstraint, SubtypeConstraintId, Type, TypeId,
    Underlying, UniqueRule, Variable, WhereRule,
};
use crate::syntax::ParsedFile;
use crate::syntax::ast::{self, DeclarationKind, Ident};

impl<'a> Resolver<'a> {
    pub(super) fn declare(
        &mut self,
        files: &'a [Arc<ParsedFile>],
        imports: &[Vec<Option<SchemaId>>],
    ) {
        self.make_room(files);
        for (file, parsed) in self.library.files().zip(files) {
            self.library.names.skipped.extend(&parsed.skipped);
            for schema in &parsed.schemas {
                self.declare_schema(file, schema, &imports[self.library.schemas.len()]);
            }
            let repeats =
                self.repeats(file, parsed.schemas.iter().map(|schema| schema.name), "this file");
            self.library.diagnostics.extend(repeats);
        }
    }

    /// An arena that grows is copied each time, which would take a third of this step.
    fn make_room(&mut self, files: &[Arc<ParsedFile>]) {
        let (mut all, mut entities, mut types, mut attributes) = (0, 0, 0, 0);
        for declaration in
            files.iter().flat_map(|file| &file.schemas).flat_map(|schema| &schema.declarations)
        {
            all += 1;
            match &declaration.kind {
                DeclarationKind::Entity(entity) => {
                    (entities, attributes) = (entities + 1, attributes + entity.attributes.len())
                }
                DeclarationKind::Type(_) => types += 1,
                _ => {}
            }
        }
        let library = &mut self.library;
        library.schemas.reserve(files.iter().map(|file| file.schemas.len()).sum());
        library.entities.reserve(entities);
        library.types.reserve(types);
        library.attributes.reserve(attributes);
        library.names.in_entity.reserve(attributes);
        library.names.in_schema.reserve(all);
        library.names.bindings.reserve(all);
    }

    fn declare_schema(
        &mut self,
        file: FileId,
        syntax: &'a ast::Schema,
        imports: &[Option<SchemaId>],
    ) {
        let id = SchemaId::new(self.library.schemas.len());
        let name = |ident| self.library.name_at(file, ident);
        let interfaces = syntax.interfaces.iter().zip(imports).map(|(interface, &schema)| {
            let item = |&(item, alias): &(Ident, Option<Ident>)| InterfaceItem {
                name: name(item),
                alias: alias.map(name),
                declaration: None,
            };
            let items = interface.items.iter().map(item).collect();
            Interface {
                kind: interface.kind,
                name: name(interface.schema),
                schema,
                items,
                span: interface.span,
            }
        });
        let schema = Schema {
            name: name(syntax.name),
            version: syntax.version.clone(),
            interfaces: interfaces.collect(),
            declarations: Vec::new(),
            span: syntax.span,
            doc: None,
            exported: IdSet::default(),
            visible: IdSet::default(),
            reachable: IdSet::default(),
            references: Vec::new(),
        };
        self.library.schemas.push(schema);
        self.library.schemas_by_name.entry(syntax.name.symbol).or_default().push(id);
        self.syntax.schemas.push(syntax);
        if syntax.damaged {
            self.library.names.failed_imports.push(FailedImport {
                importer: id,
                name: None,
                source: None,
            });
        }
        let scope = Scope { schema: id, algorithm: None };
        let declarations =
            syntax.declarations.iter().map(|inner| self.declare_one(file, scope, inner)).collect();
        self.library.schemas[id.index()].declarations = declarations;
    }

    fn declare_one(
        &mut self,
        file: FileId,
        scope: Scope,
        syntax: &'a ast::Declaration,
    ) -> Declaration {
        let header = Header {
            name: self.library.name_at(file, syntax.name),
            scope,
            span: syntax.span,
            doc: None,
            number: self.library.declarations.len() as u32,
            damaged: syntax.damaged,
            references: Vec::new(),
        };
        let declaration = self.allocate(file, header, &syntax.kind);
        self.library.declarations.push(declaration);
        self.syntax.declarations.push(syntax);
        self.bind(declaration);
        match (declaration, &syntax.kind) {
            (Declaration::Entity(id), DeclarationKind::Entity(entity)) => {
                self.declare_attributes(file, id, entity)
            }
            (Declaration::Type(_), DeclarationKind::Type(ty)) => {
                self.report_repeats(
                    declaration,
                    ty.where_rules.iter().filter_map(|rule| rule.label),
                );
            }
            (Declaration::Algorithm(id), DeclarationKind::Algorithm(algorithm)) => {
                let inside = Scope { algorithm: Some(id), ..scope };
                let locals = algorithm
                    .declarations
                    .iter()
                    .map(|inner| self.declare_one(file, inside, inner))
                    .collect();
                self.library.algorithms[id.index()].declarations = locals;
                self.report_repeats(
                    id.into(),
                    algorithm
                        .parameters
                        .iter()
                        .chain(&algorithm.locals)
                        .map(|variable| variable.name),
                );
                self.report_shared_names(id, algorithm);
                self.report_repeats(
                    id.into(),
                    algorithm.where_rules.iter().filter_map(|rule| rule.label),
                );
            }
            _ => {}
        }
        declaration
    }

    fn allocate(&mut self, file: FileId, header: Header, kind: &DeclarationKind) -> Declaration {
        let library = &mut self.library;
        match kind {
            DeclarationKind::Constant(constant) => {
                library.constants.push(Constant {
                    header,
                    ty: Type::Unresolved,
                    value: Expr::unchecked(constant.value.span),
                });
                ConstantId::new(library.constants.len() - 1).into()
            }
            DeclarationKind::Entity(entity) => {
                let entity = self.entity(file, header, entity);
                self.library.entities.push(entity);
                EntityId::new(self.library.entities.len() - 1).into()
            }
            DeclarationKind::Type(ty) => {
                let (underlying, where_rules) =
                    (Underlying::Alias(Type::Unresolved), self.where_rules(file, &ty.where_rules));
                self.library.types.push(DefinedType {
                    header,
                    underlying,
                    where_rules,
                    extensions: Vec::new(),
                    renames: None,
                });
                TypeId::new(self.library.types.len() - 1).into()
            }
            DeclarationKind::Algorithm(algorithm) => {
                let algorithm = self.algorithm(file, header, algorithm);
                self.library.algorithms.push(algorithm);
                AlgorithmId::new(self.library.algorithms.len() - 1).into()
            }
            DeclarationKind::SubtypeConstraint(constraint) => {
                let (is_abstract, total_over) = (constraint.is_abstract, Vec::new());
                library.subtype_constraints.push(SubtypeConstraint {
                    header,
                    entity: None,
                    is_abstract,
                    total_over,
                    expression: None,
                });
                SubtypeConstraintId::new(library.subtype_constraints.len() - 1).into()
            }
        }
    }

    fn entity(&self, file: FileId, header: Header, syntax: &ast::Entity) -> Entity {
        let unique = |rule: &ast::UniqueRule| {
            let label = rule.label.map(|label| self.library.name_at(file, label));
            UniqueRule { label, attributes: Vec::new(), span: rule.span, doc: None }
        };
        let first = self.library.attributes.len();
        Entity {
            header,
            is_abstract: syntax.is_abstract,
            supertypes: Vec::new(),
            supertype_of: None,
            attributes: (first..first + syntax.attributes.len()).map(AttributeId::new).collect(),
            unique_rules: syntax.unique_rules.iter().map(unique).collect(),
            where_rules: self.where_rules(file, &syntax.where_rules),
            lineage: IdSet::default(),
            subtypes: Vec::new(),
            constraints: Vec::new(),
        }
    }

    fn algorithm(&self, file: FileId, header: Header, syntax: &ast::Algorithm) -> Algorithm {
        let variable = |variable: &ast::Variable| {
            let name = self.library.name_at(file, variable.name);
            Variable {
                name,
                ty: Type::Unresolved,
                is_var: variable.is_var,
                initial: None,
                doc: None,
            }
        };
        Algorithm {
            header,
            kind: syntax.kind,
            populations: Vec::new(),
            parameters: syntax.parameters.iter().map(variable).collect(),
            result: None,
            declarations: Vec::new(),
            locals: syntax.locals.iter().map(variable).collect(),
            body: Vec::new(),
            where_rules: self.where_rules(file, &syntax.where_rules),
        }
    }

    fn where_rules(&self, file: FileId, rules: &[ast::WhereRule]) -> Vec<WhereRule> {
        let rule = |rule: &ast::WhereRule| WhereRule {
            label: rule.label.map(|label| self.library.name_at(file, label)),
            condition: Expr::unchecked(rule.condition.span),
            span: rule.span,
            doc: None,
        };
        rules.iter().map(rule).collect()
    }

    /// Enters a declaration under its name. The first of a name keeps it.
    fn bind(&mut self, declaration: Declaration) {
        let header = &self.library[declaration];
        let (Scope { schema, algorithm }, symbol, number) =
            (header.scope, header.name.symbol, header.number);
        let names = &mut self.library.names;
        let first = *match algorithm {
            Some(algorithm) => names.in_algorithm.entry((algorithm, symbol)).or_insert(declaration),
            None => names.in_schema.entry((schema, symbol)).or_insert(declaration),
        };
        if first != declaration {
            let library = &self.library;
            let scope =
                format!("`{}`", algorithm.map_or(&library[schema].name, |id| &library[id].name));
            let error = library.duplicate(
                library[declaration].name.place,
                library[first].name.place,
                &scope,
            );
            self.report(first, error);
        } else if algorithm.is_none() {
            names.bindings.entry(symbol).or_default().push(number);
        }
    }

    fn declare_attributes(&mut self, file: FileId, owner: EntityId, entity: &'a ast::Entity) {
        for syntax in &entity.attributes {
            let id = AttributeId::new(self.library.attributes.len());
            let name = self.library.name_at(file, syntax.renamed.unwrap_or(syntax.declared.name));
            let kind = match &syntax.kind {
                ast::AttributeKind::Explicit(optional) => {
                    AttributeKind::Explicit { optional: optional.is_some() }
                }
                ast::AttributeKind::Derived(value) => {
                    AttributeKind::Derived(Expr::unchecked(value.span))
                }
                ast::AttributeKind::Inverse(_) => AttributeKind::Inverse { target: None },
            };
            // Clashes are reported once it is known what each attribute redeclares.
            self.library.names.in_entity.entry((owner, name.symbol)).or_insert(id);
            self.library.names.attributes.entry(name.symbol).or_default().push(id);
            self.library.attributes.push(Attribute {
                name,
                owner,
                kind,
                ty: Type::Unresolved,
                redeclares: None,
                origin: id,
                is_renamed: syntax.renamed.is_some(),
                span: syntax.span,
                doc: None,
                unchecked: None,
            });
            self.syntax.attributes.push(syntax);
        }
        let unique = entity.unique_rules.iter().filter_map(|rule| rule.label);
        self.report_repeats(
            owner.into(),
            unique.chain(entity.where_rules.iter().filter_map(|rule| rule.label)),
        );
    }

    /// An algorithm's variables share their scope with its inner declarations, and a rule's with its
    /// populations and labels. Repeats within each of those lists are reported apart.
    fn report_shared_names(&mut self, id: AlgorithmId, algorithm: &ast::Algorithm) {
        let variables = algorithm.parameters.iter().chain(&algorithm.locals);
        let inner = algorithm.declarations.iter().map(|declaration| declaration.name);
        let labels = algorithm.where_rules.iter().filter_map(|rule| rule.label);
        for other in inner.chain(labels).chain(algorithm.populations.iter().copied()) {
            if let Some(variable) = variables.clone().find(|it| it.name.symbol == other.symbol) {
                let mut both = [variable.name, other];
                both.sort_by_key(|name| name.span.start);
                self.report_repeats(id.into(), both.into_iter());
            }
        }
    }

    /// Reports repeated labels or variables. They leave the declaration's shape plain.
    pub(super) fn report_repeats(
        &mut self,
        owner: Declaration,
        names: impl Iterator<Item = Ident> + Clone,
    ) {
        if names.clone().nth(1).is_some() {
            let name = &self.library[owner].name;
            for error in self.repeats(name.place.file, names, &format!("`{name}`")) {
                self.report(owner, error.with_plain_reading("going on with both"));
            }
        }
    }

    fn repeats(
        &self,
        file: FileId,
        names: impl Iterator<Item = Ident>,
        scope: &str,
    ) -> Vec<crate::Diagnostic> {
        let mut seen = FxHashMap::default();
        let mut repeats = Vec::new();
        for name in names {
            let first = *seen.entry(name.symbol).or_insert(name.span);
            if first != name.span {
                let (second, first) =
                    (Place { file, span: name.span }, Place { file, span: first });
                repeats.push(self.library.duplicate(second, first, scope));
            }
        }
        repeats
    }
}

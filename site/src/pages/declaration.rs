//! The page of a declaration, and the sections that every kind of declaration has.

use express_parser::model::{AlgorithmId, Declaration, Target};

use super::Page;
use super::prose::Prose;
use crate::site::Site;

pub(crate) fn declaration(site: &Site<'_>, declaration: Declaration) -> (String, String) {
    let header = &site.library[declaration];
    let mut page = Page::new(site, Some(Target::Declaration(declaration)), header.scope.schema);
    let is_abstract = declaration.as_entity().is_some_and(|id| site.root.is_abstract(id));
    let kind = if is_abstract { "abstract entity" } else { site.library.kind_name(declaration) };
    page.heading(kind, &header.name);
    page.remarks(Some(&Prose::of(header.doc.as_deref()).description));
    page.facts(declaration);
    match declaration {
        Declaration::Entity(entity) => page.entity(entity),
        Declaration::Type(ty) => page.defined_type(ty),
        Declaration::Algorithm(algorithm) => page.algorithm(algorithm),
        Declaration::Constant(_) | Declaration::SubtypeConstraint(_) => {
            page.constraints(declaration, &[], &[]);
        }
    }
    page.uses(declaration);
    page.section("Source");
    page.source(site.place(declaration, header.span));
    page.finish(Some(&header.name))
}

impl Page<'_> {
    pub(super) fn fact(&mut self, term: &'static str) {
        self.html.markup("\n<dt>").markup(term).markup("<dd>");
    }

    fn facts(&mut self, declaration: Declaration) {
        let library = self.library;
        self.html.markup("<dl>");
        self.fact("Schema");
        self.schema_name(library[declaration].scope.schema);
        let alias = self.root.name(declaration);
        if !alias.is(&library[declaration].name) {
            self.fact("Imported as");
            self.html.code(alias);
        }
        match declaration {
            Declaration::Entity(entity) => self.entity_facts(entity),
            Declaration::Type(ty) => self.type_facts(ty),
            Declaration::Algorithm(algorithm) => self.algorithm_facts(algorithm),
            Declaration::Constant(constant) => {
                self.fact("Type");
                self.type_text(&library[constant].ty);
            }
            Declaration::SubtypeConstraint(constraint) => {
                self.fact("For");
                self.names(library[constraint].entity);
            }
        }
        if let Some(path) = self.site.rust.as_ref().and_then(|rust| rust.path(declaration)) {
            self.fact("Rust");
            self.html.code(path);
        }
        self.diagram_fact(declaration);
        self.html.markup("\n</dl>\n");
    }

    fn algorithm_facts(&mut self, id: AlgorithmId) {
        let algorithm = &self.library[id];
        if !algorithm.populations.is_empty() {
            self.fact("For");
            self.names(algorithm.populations.iter().copied());
        }
        if let Some(result) = &algorithm.result {
            self.fact("Returns");
            self.type_text(result);
        }
    }

    fn algorithm(&mut self, id: AlgorithmId) {
        let parameters = &self.library[id].parameters;
        if !parameters.is_empty() {
            self.section("Parameters");
            self.table(&["Name", "Type"], parameters, |page, parameter| {
                page.html.markup(if parameter.is_var { "<code>VAR</code> " } else { "" });
                page.html.code(&parameter.name).markup("<td>");
                page.type_text(&parameter.ty);
                page.remarks(parameter.doc.as_deref());
            });
        }
        let locals: Vec<_> = self.library[id].locals.iter().filter(|it| it.doc.is_some()).collect();
        if !locals.is_empty() {
            self.section("Variables");
            self.table(&["Name", "Meaning"], locals, |page, local| {
                page.html.code(&local.name).markup("<td>");
                page.remarks(local.doc.as_deref());
            });
        }
        self.constraints(id.into(), &[], &[]);
    }
}

//! Schemas, interfaces and constants.

use super::types::Generalized;
use super::{Parsed, Parser};
use crate::source::Span;
use crate::syntax::ast::{Constant, Declaration, DeclarationKind, Ident, Interface, Schema};
use crate::syntax::lexer::{decode_encoded, decode_simple};
use crate::syntax::symbols::Symbol;
use crate::syntax::token::{Kind, Token};
use crate::vocabulary::{AlgorithmKind, InterfaceKind};

const DECLARATION: &str = "a declaration (ENTITY, TYPE, FUNCTION, PROCEDURE, RULE) or END_SCHEMA";

impl Parser<'_> {
    /// `syntax = schema_decl { schema_decl }`
    pub(super) fn schemas(&mut self) -> Vec<Schema> {
        let mut schemas = Vec::new();
        if self.kind() == Kind::Eof {
            let error = self.error(self.token().span, "this file holds no schema");
            self.report(
                error.with_help("a schema starts with `SCHEMA name;` and ends with `END_SCHEMA;`"),
            );
        }
        if self.ends.starts_in_schema {
            let Token { symbol, span, .. } = self.token();
            schemas.push(self.schema_rest(Ident { symbol, span }, None, span));
        }
        while self.kind() != Kind::Eof {
            match self.schema() {
                Ok(schema) => schemas.push(schema),
                Err(_) => {
                    while self.kind() != Kind::Eof
                        && (self.kind(), self.ahead(1).kind) != (Kind::Schema, Kind::Name)
                    {
                        self.bump();
                    }
                }
            }
        }
        if self.ends.ends_in_schema {
            self.expected("the rest of a schema");
        }
        schemas
    }

    /// `schema_decl = SCHEMA schema_id [ schema_version_id ] ';' schema_body END_SCHEMA ';'`
    fn schema(&mut self) -> Parsed<Schema> {
        let start = self.token().span;
        self.expect(Kind::Schema)?;
        let name = self.name("the schema's name")?;
        let version = match self.kind() {
            Kind::StringLiteral => Some(decode_simple(self.source.slice(self.token().span))),
            Kind::EncodedLiteral => decode_encoded(self.source.slice(self.token().span)),
            _ => None,
        };
        if version.is_some() {
            self.bump();
        }
        if self.semicolon().is_err() {
            self.skip_item();
        }
        Ok(self.schema_rest(name, version, start))
    }

    /// `schema_body END_SCHEMA ';'`
    fn schema_rest(&mut self, name: Ident, version: Option<String>, start: Span) -> Schema {
        let (interfaces, declarations) = (Vec::new(), Vec::new());
        let mut schema =
            Schema { name, version, interfaces, declarations, damaged: false, span: start };
        self.schema_body(&mut schema);
        if self.kind() == Kind::Eof && std::mem::take(&mut self.ends.ends_in_schema) {
            return schema;
        }
        schema.damaged |= self.kind() == Kind::Eof;
        if self.close(Kind::EndSchema, start, "`END_SCHEMA`").is_ok() && self.semicolon().is_err() {
            self.skip_item();
        }
        schema.span = self.since(start);
        schema
    }

    /// `schema_body = { interface_specification } [ constant_decl ] { declaration | rule_decl }`
    fn schema_body(&mut self, schema: &mut Schema) {
        loop {
            let from = self.at;
            let result = match self.kind() {
                Kind::Eof | Kind::EndSchema => return,
                Kind::Schema if self.at_boundary() => return,
                Kind::Use | Kind::Reference => self.interface_in(schema),
                Kind::Constant => self.constants_in(schema),
                keyword => {
                    // A declaration that has lost its name could be any.
                    let is_declaration = matches!(
                        keyword,
                        Kind::Entity | Kind::Type | Kind::Function | Kind::Procedure
                    );
                    schema.damaged |= is_declaration && self.ahead(1).kind != Kind::Name;
                    self.declaration().map(|declaration| schema.declarations.push(declaration))
                }
            };
            if result.is_err() {
                if self.at == from {
                    self.bump();
                }
                self.skip_declaration(Kind::Eof);
                self.doubt(from);
                // `USE FROM` may be what was misspelt.
                schema.damaged |=
                    self.tokens[from..self.at].iter().any(|token| token.kind == Kind::From);
            }
        }
    }

    fn interface_in(&mut self, schema: &mut Schema) -> Parsed<()> {
        if let Some(first) = schema.declarations.first() {
            let error = self.error(
                self.token().span,
                "USE and REFERENCE must come before the schema's declarations",
            );
            self.report(error.with_related(self.source, first.name.span, "the first declaration"));
        }
        let interface = self.interface().inspect_err(|_| schema.damaged = true)?;
        schema.interfaces.push(interface);
        Ok(())
    }

    fn constants_in(&mut self, schema: &mut Schema) -> Parsed<()> {
        let other = schema
            .declarations
            .iter()
            .find(|other| !matches!(other.kind, DeclarationKind::Constant(_)));
        if let Some(other) = other {
            let error = self.error(
                self.token().span,
                "CONSTANT must come before the schema's other declarations",
            );
            self.report(error.with_related(self.source, other.name.span, "move it above this"));
        }
        self.constants(&mut schema.declarations)
    }

    /// `( USE | REFERENCE ) FROM schema_ref [ '(' ref [ AS id ] { ',' ref [ AS id ] } ')' ] ';'`
    fn interface(&mut self) -> Parsed<Interface> {
        let first = self.bump();
        let kind =
            if first.kind == Kind::Use { InterfaceKind::Use } else { InterfaceKind::Reference };
        self.expect(Kind::From)?;
        let schema = self.name("the name of a schema")?;
        let item = |parser: &mut Self| {
            let name = parser.name("the name of an item to import")?;
            Ok((
                name,
                parser.eat(Kind::As).then(|| parser.name("the item's new name")).transpose()?,
            ))
        };
        let items = if self.kind() == Kind::Open { self.parenthesized(item)? } else { Vec::new() };
        self.semicolon()?;
        Ok(Interface { kind, schema, items, span: self.since(first.span) })
    }

    /// `constant_decl = CONSTANT { constant_id ':' instantiable_type ':=' expression ';' } END_CONSTANT ';'`
    pub(super) fn constants(&mut self, declarations: &mut Vec<Declaration>) -> Parsed<()> {
        let open = self.bump().span;
        self.items(|parser| {
            let name = parser.name("a constant's name")?;
            parser.expect(Kind::Colon)?;
            let ty = parser.ty(Generalized::Refused)?;
            parser.expect(Kind::Assign)?;
            let kind = DeclarationKind::Constant(Constant { ty, value: parser.expression_item() });
            declarations.push(Declaration {
                name,
                kind,
                damaged: false,
                span: parser.since(name.span),
            });
            Ok(())
        });
        self.end_declaration(Kind::EndConstant, open)
    }

    /// `declaration = entity_decl | function_decl | procedure_decl | subtype_constraint_decl | type_decl`,
    /// or `rule_decl`. Once its name is read, a declaration is kept whatever else is wrong with it.
    pub(super) fn declaration(&mut self) -> Parsed<Declaration> {
        let first = self.token();
        let keyword = matches!(
            first.kind,
            Kind::Entity | Kind::Type | Kind::Function | Kind::Procedure | Kind::Rule
        );
        if !keyword && first.symbol != Symbol::SUBTYPE_CONSTRAINT {
            return Err(self.expected(DECLARATION));
        }
        self.bump();
        let name: Ident = self.name("the declaration's name")?;
        let (kind, damaged) = match first.kind {
            Kind::Entity => self.entity(first.span),
            Kind::Type => self.defined_type(first.span),
            Kind::Function => self.algorithm(AlgorithmKind::Function, first.span),
            Kind::Procedure => self.algorithm(AlgorithmKind::Procedure, first.span),
            Kind::Rule => self.algorithm(AlgorithmKind::Rule, first.span),
            _ => self.subtype_constraint(first.span),
        };
        Ok(Declaration { name, kind, damaged, span: self.since(first.span) })
    }
}

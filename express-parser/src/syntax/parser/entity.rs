//! Entities, their clauses, and subtype constraints.

use super::types::Generalized;
use super::{Parsed, Parser};
use crate::source::Span;
use crate::syntax::ast::{
    Attribute, AttributeKind, AttributeRef, DeclarationKind, Entity, Ident, SubtypeConstraint,
    SupertypeExpr, Type, TypeKind, UniqueRule, WhereRule,
};
use crate::syntax::symbols::Symbol;
use crate::syntax::token::{Kind, Token};
use crate::vocabulary::AggregateKind;

const CLAUSES: [Kind; 4] = [Kind::Derive, Kind::Inverse, Kind::Unique, Kind::Where];

impl Parser<'_> {
    /// `entity_decl = entity_head { explicit_attr } [ derive_clause ] [ inverse_clause ]
    /// [ unique_clause ] [ where_clause ] END_ENTITY ';'`
    pub(super) fn entity(&mut self, open: Span) -> (DeclarationKind, bool) {
        let mut entity = Entity::default();
        let mut damaged = self.subsuper(&mut entity).is_err();
        if damaged {
            self.skip_item();
        }
        damaged |= self.items(|parser| parser.explicit_attributes(&mut entity.attributes));
        let mut earliest = 0;
        while let Some(clause) = CLAUSES.iter().position(|&clause| clause == self.kind()) {
            if clause < earliest {
                let error = self
                    .error(self.token().span, format!("{} is out of place", self.kind().text()));
                self.report(error.with_help("an entity's clauses come once each, in the order DERIVE, INVERSE, UNIQUE, WHERE"));
            }
            earliest = clause + 1;
            damaged |= self.entity_clause(&mut entity);
        }
        damaged |= self.end_declaration(Kind::EndEntity, open).is_err();
        (DeclarationKind::Entity(entity), damaged)
    }

    /// Reads one clause, and says whether an attribute was lost.
    fn entity_clause(&mut self, entity: &mut Entity) -> bool {
        if self.kind() == Kind::Where {
            entity.where_rules.extend(self.where_clause());
            return false;
        }
        let clause = self.bump().kind;
        if self.at_section_end() {
            self.expected(if clause == Kind::Unique {
                "a uniqueness rule"
            } else {
                "an attribute"
            });
        }
        self.items(|parser| match clause {
            Kind::Derive => {
                parser.derived_attribute().map(|attribute| entity.attributes.push(attribute))
            }
            Kind::Inverse => {
                parser.inverse_attribute().map(|attribute| entity.attributes.push(attribute))
            }
            _ => parser.unique_rule().map(|rule| entity.unique_rules.push(rule)),
        })
    }

    /// `subsuper = [ ABSTRACT [ SUPERTYPE [ subtype_constraint ] ] | SUPERTYPE subtype_constraint ]
    /// [ SUBTYPE OF '(' entity_ref { ',' entity_ref } ')' ]`
    fn subsuper(&mut self, entity: &mut Entity) -> Parsed<()> {
        self.stray_semicolon();
        entity.is_abstract = self.eat(Kind::Abstract);
        if self.eat(Kind::Supertype) && (!entity.is_abstract || self.kind() == Kind::Of) {
            self.expect(Kind::Of)?;
            entity.supertype_of = Some(self.supertype_group()?);
        }
        self.stray_semicolon();
        if self.eat(Kind::Subtype) {
            self.expect(Kind::Of)?;
            entity.supertypes = self.entity_names()?;
        } else if self.kind() == Kind::Name && self.ahead(1).kind == Kind::Of {
            return Err(self.expected("SUPERTYPE, SUBTYPE or `;`"));
        }
        self.semicolon()
    }

    /// Passes a `;` that ends the head too soon.
    fn stray_semicolon(&mut self) {
        let next = self.ahead(1);
        let goes_on = matches!(next.kind, Kind::Abstract | Kind::Supertype | Kind::Subtype)
            && !matches!(self.ahead(2).kind, Kind::Colon | Kind::Comma);
        if self.kind() == Kind::Semicolon && goes_on {
            let (semicolon, keyword) = (self.bump().span, next.kind.text());
            let message =
                format!("{keyword} belongs to the entity's head: remove the `;` before it");
            self.report(self.error(next.span, message).with_related(
                self.source,
                semicolon,
                "remove this",
            ));
        }
    }

    pub(super) fn entity_names(&mut self) -> Parsed<Vec<Ident>> {
        self.parenthesized(|parser| parser.name("the name of an entity"))
    }

    /// `'(' supertype_expression ')'`
    fn supertype_group(&mut self) -> Parsed<SupertypeExpr> {
        let open = self.token().span;
        self.expect(Kind::Open)?;
        let inner = self.supertype_expression()?;
        self.close(Kind::Close, open, "AND, ANDOR or `)`")?;
        Ok(inner)
    }

    /// `supertype_expression = supertype_factor { ANDOR supertype_factor }`, where
    /// `supertype_factor = supertype_term { AND supertype_term }`
    fn supertype_expression(&mut self) -> Parsed<SupertypeExpr> {
        let factor =
            |parser: &mut Self| parser.joined(Kind::And, SupertypeExpr::And, Self::supertype_term);
        self.nested(|parser| parser.joined(Kind::AndOr, SupertypeExpr::AndOr, factor))
    }

    fn joined(
        &mut self,
        operator: Kind,
        node: fn(Vec<SupertypeExpr>) -> SupertypeExpr,
        operand: impl Fn(&mut Self) -> Parsed<SupertypeExpr>,
    ) -> Parsed<SupertypeExpr> {
        let first = operand(self)?;
        if self.kind() != operator {
            return Ok(first);
        }
        let mut operands = vec![first];
        while self.eat(operator) {
            operands.push(operand(self)?);
        }
        Ok(node(operands))
    }

    /// `supertype_term = entity_ref | one_of | '(' supertype_expression ')'`
    fn supertype_term(&mut self) -> Parsed<SupertypeExpr> {
        if self.eat(Kind::OneOf) {
            self.parenthesized(Self::supertype_expression).map(SupertypeExpr::OneOf)
        } else if self.kind() == Kind::Open {
            self.supertype_group()
        } else {
            self.name("the name of a subtype, or ONEOF").map(SupertypeExpr::Entity)
        }
    }

    /// `referenced_attribute = attribute_ref | SELF group_qualifier attribute_qualifier`
    fn attribute_ref(&mut self) -> Parsed<AttributeRef> {
        let mut entity = None;
        if self.eat(Kind::SelfWord) {
            self.expect(Kind::Backslash)?;
            entity = Some(self.name("the name of a supertype")?);
            self.expect(Kind::Dot)?;
        }
        Ok(AttributeRef { entity, name: self.name("an attribute's name")? })
    }

    /// `attribute_decl = attribute_id | qualified_attribute [ RENAMED attribute_id ]`
    fn attribute_decl(&mut self) -> Parsed<(AttributeRef, Option<Ident>)> {
        let declared = self.attribute_ref()?;
        let renamed = declared.entity.is_some() && self.eat_word(Symbol::RENAMED);
        Ok((declared, renamed.then(|| self.name("the attribute's new name")).transpose()?))
    }

    /// `explicit_attr = attribute_decl { ',' attribute_decl } ':' [ OPTIONAL ] parameter_type ';'`
    fn explicit_attributes(&mut self, attributes: &mut Vec<Attribute>) -> Parsed<()> {
        let start = self.token().span;
        let names = self.separated(Self::attribute_decl)?;
        self.expect(Kind::Colon)?;
        let optional = self.eat(Kind::Optional).then(|| self.previous());
        let ty = self.ty(Generalized::Allowed)?;
        self.semicolon()?;
        let (span, types) = (self.since(start), std::iter::repeat_n(ty, names.len()));
        attributes.extend(names.into_iter().zip(types).map(|((declared, renamed), ty)| {
            Attribute { declared, renamed, kind: AttributeKind::Explicit(optional), ty, span }
        }));
        Ok(())
    }

    /// `derived_attr = attribute_decl ':' parameter_type ':=' expression ';'`
    fn derived_attribute(&mut self) -> Parsed<Attribute> {
        let start = self.token().span;
        let (declared, renamed) = self.attribute_decl()?;
        self.expect(Kind::Colon)?;
        let ty = self.ty(Generalized::Allowed)?;
        self.expect(Kind::Assign)?;
        let kind = AttributeKind::Derived(self.expression_item());
        Ok(Attribute { declared, renamed, kind, ty, span: self.since(start) })
    }

    /// `inverse_attr = attribute_decl ':' [ ( SET | BAG ) [ bound_spec ] OF ] entity_ref
    /// FOR [ entity_ref '.' ] attribute_ref ';'`
    fn inverse_attribute(&mut self) -> Parsed<Attribute> {
        let start = self.token().span;
        let (declared, renamed) = self.attribute_decl()?;
        self.expect(Kind::Colon)?;
        let ty = self.ty(Generalized::Refused)?;
        if !is_inverse_type(&ty) {
            return Err(self.report(
                self.error(ty.span, "an inverse attribute is an entity, or a SET or BAG of one"),
            ));
        }
        self.expect(Kind::For)?;
        let mut target = AttributeRef { entity: None, name: self.name("an attribute's name")? };
        if self.eat(Kind::Dot) {
            target =
                AttributeRef { entity: Some(target.name), name: self.name("an attribute's name")? };
        }
        self.semicolon()?;
        Ok(Attribute {
            declared,
            renamed,
            kind: AttributeKind::Inverse(target),
            ty,
            span: self.since(start),
        })
    }

    /// `[ rule_label_id ':' ]`
    fn label(&mut self) -> Option<Ident> {
        let Token { symbol, span, .. } = self.token();
        let labelled = self.kind() == Kind::Name && self.ahead(1).kind == Kind::Colon;
        self.at += if labelled { 2 } else { 0 };
        labelled.then_some(Ident { symbol, span })
    }

    /// `unique_rule = [ rule_label_id ':' ] referenced_attribute { ',' referenced_attribute }`
    fn unique_rule(&mut self) -> Parsed<UniqueRule> {
        let start = self.token().span;
        let label = self.label();
        let attributes = self.separated(Self::attribute_ref)?;
        self.semicolon()?;
        Ok(UniqueRule { label, attributes, span: self.since(start) })
    }

    /// `where_clause = WHERE domain_rule ';' { domain_rule ';' }`, if one starts here.
    pub(super) fn where_clause(&mut self) -> Vec<WhereRule> {
        let mut rules = Vec::new();
        if self.eat(Kind::Where) {
            if self.at_section_end() {
                self.expected("a rule");
            }
            self.items(|parser| {
                let start = parser.token().span;
                let (label, condition) = (parser.label(), parser.expression_item());
                rules.push(WhereRule { label, condition, span: parser.since(start) });
                Ok(())
            });
        }
        rules
    }

    /// `subtype_constraint_decl = SUBTYPE_CONSTRAINT id FOR entity_ref ';' subtype_constraint_body
    /// END_SUBTYPE_CONSTRAINT ';'`
    pub(super) fn subtype_constraint(&mut self, open: Span) -> (DeclarationKind, bool) {
        let mut constraint = SubtypeConstraint::default();
        let damaged = self.subtype_constraint_body(&mut constraint, open).is_err();
        if damaged {
            self.skip_declaration(Kind::Eof);
        }
        (DeclarationKind::SubtypeConstraint(constraint), damaged)
    }

    /// `subtype_constraint_body = [ ABSTRACT SUPERTYPE ';' ] [ total_over ] [ supertype_expression ';' ]`
    fn subtype_constraint_body(
        &mut self,
        constraint: &mut SubtypeConstraint,
        open: Span,
    ) -> Parsed<()> {
        self.expect(Kind::For)?;
        constraint.entity = Some(self.name("the name of an entity")?);
        self.semicolon()?;
        if self.eat(Kind::Abstract) {
            constraint.is_abstract = true;
            self.expect(Kind::Supertype)?;
            self.semicolon()?;
        }
        if self.ahead(1).kind == Kind::Open && self.eat_word(Symbol::TOTAL_OVER) {
            constraint.total_over = self.entity_names()?;
            self.semicolon()?;
        }
        if !self.at_word(Symbol::END_SUBTYPE_CONSTRAINT) && !self.at_boundary() {
            constraint.expression = Some(self.supertype_expression()?);
            self.semicolon()?;
        }
        if !self.eat_word(Symbol::END_SUBTYPE_CONSTRAINT) {
            return Err(self.unclosed(open, "`END_SUBTYPE_CONSTRAINT`"));
        }
        self.semicolon()
    }
}

fn is_inverse_type(ty: &Type) -> bool {
    match &ty.kind {
        TypeKind::Aggregate(aggregate) => {
            matches!(aggregate.kind, AggregateKind::Set | AggregateKind::Bag)
                && matches!(aggregate.element.kind, TypeKind::Named(_))
        }
        other => matches!(other, TypeKind::Named(_)),
    }
}

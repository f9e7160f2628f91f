//! Type declarations and type expressions.

use super::{Parsed, Parser};
use crate::source::Span;
use crate::syntax::ast::{
    Aggregate, Constructed, DeclarationKind, DefinedType, Expr, Ident, Type, TypeKind, Underlying,
};
use crate::syntax::symbols::Symbol;
use crate::syntax::token::Kind;
use crate::vocabulary::AggregateKind;

/// Whether the grammar has `parameter_type` at a place, or only `instantiable_type`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Generalized {
    Allowed,
    Refused,
}

impl Parser<'_> {
    /// `type_decl = TYPE type_id '=' underlying_type ';' [ where_clause ] END_TYPE ';'`
    pub(super) fn defined_type(&mut self, open: Span) -> (DeclarationKind, bool) {
        let from = self.at;
        let parsed = self.expect(Kind::Equal).and_then(|()| self.underlying());
        let parsed = parsed.and_then(|underlying| self.semicolon().map(|()| underlying));
        let damaged = parsed.is_err();
        let underlying = parsed.unwrap_or_else(|_| {
            while !self.at_section_end() {
                self.bump();
            }
            self.doubt(from);
            Underlying::Alias(Type { kind: TypeKind::Broken, span: self.previous() })
        });
        let where_rules = self.where_clause();
        let unclosed = self.end_declaration(Kind::EndType, open).is_err();
        (DeclarationKind::Type(DefinedType { underlying, where_rules }), damaged || unclosed)
    }

    /// `underlying_type = concrete_types | enumeration_type | select_type`, where
    /// `enumeration_type = [ EXTENSIBLE ] ENUMERATION [ OF enumeration_items | enumeration_extension ]` and
    /// `select_type = [ EXTENSIBLE [ GENERIC_ENTITY ] ] SELECT [ select_list | select_extension ]`
    fn underlying(&mut self) -> Parsed<Underlying> {
        let extensible = self.ahead(1).kind != Kind::Semicolon && self.eat_word(Symbol::EXTENSIBLE);
        let generic_entity = extensible && self.eat_word(Symbol::GENERIC_ENTITY);
        let mut ty = Constructed { extensible, generic_entity, ..Constructed::default() };
        if self.eat(Kind::Select) {
            let listed = self.kind() == Kind::Open;
            self.members(&mut ty, listed, "the name of an entity or a type")?;
            Ok(Underlying::Select(ty))
        } else if !generic_entity && self.eat(Kind::Enumeration) {
            let listed = self.eat(Kind::Of);
            self.members(&mut ty, listed, "an enumeration item")?;
            Ok(Underlying::Enumeration(ty))
        } else if extensible {
            Err(self.expected(if generic_entity { "SELECT" } else { "SELECT or ENUMERATION" }))
        } else {
            self.ty(Generalized::Refused).map(Underlying::Alias)
        }
    }

    /// A list if `listed`, else `[ BASED_ON type_ref [ WITH list ] ]`.
    fn members(&mut self, ty: &mut Constructed, mut listed: bool, what: &str) -> Parsed<()> {
        if !listed && self.eat_word(Symbol::BASED_ON) {
            ty.based_on = Some(self.name("the name of an extensible type")?);
            listed = self.eat_word(Symbol::WITH);
        }
        if listed {
            ty.members = self.parenthesized(|parser| parser.name(what))?;
        }
        Ok(())
    }

    /// `parameter_type = generalized_types | named_types | simple_types`, or `instantiable_type`.
    pub(super) fn ty(&mut self, generalized: Generalized) -> Parsed<Type> {
        let first = self.token();
        let allowed = generalized == Generalized::Allowed;
        let aggregate = match first.kind {
            Kind::Array => Some(AggregateKind::Array),
            Kind::Bag => Some(AggregateKind::Bag),
            Kind::List => Some(AggregateKind::List),
            Kind::Set => Some(AggregateKind::Set),
            Kind::Aggregate if allowed => Some(AggregateKind::Any),
            _ => None,
        };
        let kind = match aggregate {
            Some(kind) => TypeKind::Aggregate(Box::new(
                self.nested(|parser| parser.aggregate(kind, generalized))?,
            )),
            None if allowed && self.eat(Kind::Generic) => TypeKind::Generic(self.type_label()?),
            None if allowed && self.eat_word(Symbol::GENERIC_ENTITY) => {
                TypeKind::GenericEntity(self.type_label()?)
            }
            None if self.eat(Kind::Integer) => TypeKind::Integer,
            None if self.eat(Kind::Number) => TypeKind::Number,
            None if self.eat(Kind::Boolean) => TypeKind::Boolean,
            None if self.eat(Kind::Logical) => TypeKind::Logical,
            None if self.eat(Kind::Real) => TypeKind::Real(self.size()?.map(Box::new)),
            None if self.eat(Kind::String) => TypeKind::String(self.width()?),
            None if self.eat(Kind::Binary) => TypeKind::Binary(self.width()?),
            None => TypeKind::Named(self.name("a type")?.symbol),
        };
        Ok(Type { kind, span: self.since(first.span) })
    }

    /// `[ ':' type_label ]`
    fn type_label(&mut self) -> Parsed<Option<Ident>> {
        self.eat(Kind::Colon).then(|| self.name("a type label")).transpose()
    }

    /// `[ '(' numeric_expression ')' ]`
    fn size(&mut self) -> Parsed<Option<Expr>> {
        let open = self.token().span;
        if !self.eat(Kind::Open) {
            return Ok(None);
        }
        let size = self.simple_expression()?;
        self.close(Kind::Close, open, "`)`")?;
        Ok(Some(size))
    }

    /// `[ '(' width ')' [ FIXED ] ]`
    fn width(&mut self) -> Parsed<Option<Box<(Expr, bool)>>> {
        Ok(self.size()?.map(|width| Box::new((width, self.eat(Kind::Fixed)))))
    }

    /// `ARRAY bound_spec OF [ OPTIONAL ] [ UNIQUE ] type`, `LIST [ bound_spec ] OF [ UNIQUE ] type`,
    /// `( BAG | SET ) [ bound_spec ] OF type` or `AGGREGATE [ ':' type_label ] OF type`
    fn aggregate(&mut self, kind: AggregateKind, generalized: Generalized) -> Parsed<Aggregate> {
        self.bump();
        let is_array = kind == AggregateKind::Array;
        let label = if kind == AggregateKind::Any { self.type_label()? } else { None };
        let mut bounds = None;
        let open = self.token().span;
        if kind != AggregateKind::Any && self.eat(Kind::OpenBracket) {
            let lower = self.simple_expression()?;
            self.expect(Kind::Colon)?;
            bounds = Some([lower, self.simple_expression()?]);
            self.close(Kind::CloseBracket, open, "`]`")?;
        } else if is_array && generalized == Generalized::Refused {
            return Err(self.expected("the array's bounds, such as `[1:3]`"));
        }
        self.expect(Kind::Of)?;
        let optional = is_array && self.eat(Kind::Optional);
        let unique = (is_array || kind == AggregateKind::List) && self.eat(Kind::Unique);
        Ok(Aggregate { kind, label, bounds, optional, unique, element: self.ty(generalized)? })
    }
}

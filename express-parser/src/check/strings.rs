//! Strings that stand for names: those compared with `TYPEOF` or `ROLESOF`, and the role of `USEDIN`.

use super::{Checker, Guard};
use crate::model::{
    AttributeId, BinaryOp, BuiltIn, Declaration, EntityId, Expr, ExprKind, Library, Reference,
    Role, SchemaId, Target,
};
use crate::source::Span;

/// What `TYPEOF` gives without a schema's name.
pub(crate) const SIMPLE_TYPES: [&str; 11] = [
    "ARRAY", "BAG", "BINARY", "BOOLEAN", "INTEGER", "LIST", "LOGICAL", "NUMBER", "REAL", "SET",
    "STRING",
];

/// A string that does not name what it should, or does so in the wrong case.
pub(crate) struct NameInString {
    pub(crate) owner: Declaration,
    pub(crate) span: Span,
    pub(crate) text: Box<str>,
    pub(crate) is_role: bool,
    pub(crate) flaw: Flaw,
}

pub(crate) enum Flaw {
    Case,
    /// It lacks the parts `SCHEMA.NAME` or `SCHEMA.ENTITY.ATTRIBUTE`.
    Shape,
    /// The schema is not among those imported, directly or not.
    Schema,
    Name(SchemaId),
    Attribute(EntityId),
}

/// What a qualified name in a string means in `from`.
fn resolve(
    library: &Library,
    from: SchemaId,
    text: &str,
    is_role: bool,
) -> Result<(SchemaId, Declaration, Option<AttributeId>), Flaw> {
    let mut parts = text.split('.');
    let (Some(schema), Some(name), attribute, None) =
        (parts.next(), parts.next(), parts.next(), parts.next())
    else {
        return Err(Flaw::Shape);
    };
    if attribute.is_some() != is_role {
        return Err(Flaw::Shape);
    }
    let schema = match library[from].name.is(schema) {
        true => from,
        false => {
            let mut named =
                library.schemas_by_name.get(&library.symbols.get(schema)).into_iter().flatten();
            *named.find(|id| library[from].reachable.contains(id.0)).ok_or(Flaw::Schema)?
        }
    };
    let found = library.lookup_in_schema(schema, library.symbols.get(name)).first();
    let found = found.filter(|found| found.is_named_type()).ok_or(Flaw::Name(schema))?;
    let Some(attribute) = attribute else { return Ok((schema, found, None)) };
    let entity = found.as_entity().ok_or(Flaw::Name(schema))?;
    let attribute = library.find_attribute(entity, attribute).ok_or(Flaw::Attribute(entity))?;
    Ok((schema, found, Some(attribute)))
}

/// Whether `expr` is a set of type names (false) or of role names (true).
fn names_from(expr: &Expr) -> Option<bool> {
    match &expr.kind {
        ExprKind::BuiltIn(BuiltIn::TypeOf, _) => Some(false),
        ExprKind::BuiltIn(BuiltIn::RolesOf, _) => Some(true),
        ExprKind::Chain(first, rest) => names_from(first)
            .or_else(|| rest.iter().find_map(|(_, operand)| names_from(operand)))
            .filter(|_| {
                rest.iter().all(|(op, _)| {
                    matches!(op, BinaryOp::Multiply | BinaryOp::Add | BinaryOp::Subtract)
                })
            }),
        _ => None,
    }
}

impl Checker<'_, '_> {
    /// Looks at the literals that an operator sets against `TYPEOF` or `ROLESOF`.
    pub(super) fn names_in_operands(&mut self, head: &Expr, tail: &[(BinaryOp, Expr)]) {
        let operands = || std::iter::once(head).chain(tail.iter().map(|(_, operand)| operand));
        if !operands()
            .any(|operand| matches!(operand.kind, ExprKind::String(_) | ExprKind::Aggregate(_)))
        {
            return;
        }
        let Some(is_role) = operands().find_map(names_from) else { return };
        for operand in operands() {
            match &operand.kind {
                ExprKind::Aggregate(elements) => {
                    for (element, _) in elements {
                        self.name_in(element, is_role);
                    }
                }
                _ => _ = self.name_in(operand, is_role),
            }
        }
    }

    /// The entity whose instances `USEDIN` gives for this role, if it is a literal that names one.
    pub(super) fn role_in(&mut self, role: &Expr) -> Option<EntityId> {
        let is_every_role = matches!(&role.kind, ExprKind::String(text) if text.is_empty());
        if is_every_role { None } else { self.name_in(role, true)?.as_entity() }
    }

    fn name_in(&mut self, literal: &Expr, is_role: bool) -> Option<Declaration> {
        let ExprKind::String(text) = &literal.kind else { return None };
        let is_simple =
            !is_role && SIMPLE_TYPES.iter().any(|simple| simple.eq_ignore_ascii_case(text));
        let resolved =
            (!is_simple).then(|| resolve(self.library, self.scope.schema, text, is_role));
        let (found, flaw) = match resolved {
            Some(Err(flaw)) => (None, Some(flaw)),
            other => (
                other.and_then(Result::ok),
                text.bytes().any(|byte| byte.is_ascii_lowercase()).then_some(Flaw::Case),
            ),
        };
        let guard = if matches!(flaw, Some(Flaw::Name(_))) { Guard::Lost } else { Guard::Known };
        if !is_role && guard > self.guard {
            self.guard = guard;
        }
        self.found.strings.extend(flaw.map(|flaw| NameInString {
            owner: self.owner,
            span: literal.span,
            text: text.clone(),
            is_role,
            flaw,
        }));
        let (schema, declaration, attribute) = found?;
        let targets = [Target::Schema(schema), Target::Declaration(declaration)]
            .into_iter()
            .chain(attribute.map(Target::Attribute));
        let (written, mut from) = (self.text(literal.span), 0);
        for (part, target) in text.split('.').zip(targets) {
            // A name that is split over two literals has no place of its own.
            let start = position(&written[from..], part).map(|at| from + at);
            from = start.map_or(from, |start| start + part.len());
            let offset = literal.span.start as usize;
            let span = start.map_or(Span { end: literal.span.start, ..literal.span }, |start| {
                Span::new(offset + start..offset + from)
            });
            self.found.references.push(Reference { span, target, role: Role::Text });
        }
        Some(declaration)
    }
}

/// `str::find`, without its set-up, which costs more than searching a short literal.
fn position(text: &str, part: &str) -> Option<usize> {
    let (text, part) = (text.as_bytes(), part.as_bytes());
    memchr::memchr_iter(*part.first()?, text).find(|&at| text[at..].starts_with(part))
}

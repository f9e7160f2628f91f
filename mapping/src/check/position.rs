//! A term of a path, resolved in the MIM.

use express_parser::Span;
use express_parser::model::{Aggregate, AggregateKind, AttributeId, Bound, Declaration, Type};

use super::schema::Schema;
use crate::code;
use crate::findings::Findings;
use crate::path::{Index, Member, Term};

#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    /// The entity or type that is named, before the `.` if there is one.
    pub(super) declaration: Declaration,
    pub(super) attribute: Option<AttributeId>,
    pub(super) span: Span,
}

impl Position {
    pub(super) fn is_same(&self, other: &Self) -> bool {
        (self.declaration, self.attribute) == (other.declaration, other.attribute)
    }
}

impl Schema<'_> {
    /// What a term names. Its faults are reported, and only a faulty index still gives a position.
    pub(super) fn position(&self, term: &Term, findings: &mut Findings) -> Option<Position> {
        let (declaration, attribute) = match &term.attribute {
            Some(name) => {
                let entity = self.resolve_entity(&term.name, findings)?;
                (entity.into(), Some(self.resolve_attribute(entity, name, findings)?))
            }
            None => (self.resolve_named_type(&term.name, findings)?, None),
        };
        let position = Position { declaration, attribute, span: term.span };
        self.check_indices(&position, &term.indices, findings);
        Some(position)
    }

    /// The type of the attribute, or the entity or type itself.
    pub(super) fn type_at(&self, position: &Position) -> Type {
        match (position.attribute, position.declaration) {
            (Some(attribute), _) => self.library[attribute].ty.clone(),
            (None, Declaration::Entity(entity)) => Type::Entity(entity),
            (None, Declaration::Type(ty)) => Type::Defined(ty),
            _ => Type::Unresolved,
        }
    }

    /// A position as a path writes it.
    pub(super) fn spell(&self, position: &Position) -> String {
        let name = self.name(position.declaration);
        match position.attribute {
            Some(attribute) => format!("{name}.{}", self.library[attribute].name),
            None => name.to_owned(),
        }
    }

    fn check_indices(&self, position: &Position, indices: &[Index], findings: &mut Findings) {
        let ty = self.type_at(position);
        let mut layer = &ty;
        for index in indices {
            let aggregate = self.library.aggregate(layer);
            let fault = match aggregate {
                Some(aggregate) => index_fault(aggregate, index.member),
                None => Some("only an aggregate has members"),
            };
            if let Some(fault) = fault {
                let (name, ty) =
                    (self.spell(position), self.library.type_text(self.library.underlying(layer)));
                let message = format!("`{name}` cannot take this index: {fault}");
                let mut error = findings.error(code::INDEX, index.span, message);
                error = error.with_label(format!("an index into `{ty}`"));
                if aggregate.is_some() {
                    error = error.with_help("`[i]` refers to any member");
                }
                if let Some(attribute) = position.attribute {
                    error = self.point_at_attribute(attribute, error);
                }
                findings.push(error);
            }
            let Some(aggregate) = aggregate else { return };
            layer = &aggregate.element;
        }
    }
}

fn index_fault(aggregate: &Aggregate, member: Member) -> Option<&'static str> {
    let fixed = |bound: &Bound| if let Bound::Fixed(number) = *bound { Some(number) } else { None };
    match (aggregate.kind, member) {
        (_, Member::Any) => None,
        // One member needs no order.
        (_, Member::Number(1))
            if aggregate.kind != AggregateKind::Array && fixed(&aggregate.upper) == Some(1) =>
        {
            None
        }
        (AggregateKind::Set, _) => Some("a SET has no order"),
        (AggregateKind::Bag, _) => Some("a BAG has no order"),
        (_, Member::Nth) => None,
        (kind, Member::Number(number)) => {
            let first =
                if kind == AggregateKind::Array { fixed(&aggregate.lower) } else { Some(1) };
            let is_outside = first.is_some_and(|first| number < first)
                || fixed(&aggregate.upper).is_some_and(|last| number > last);
            is_outside.then_some("it is outside the bounds")
        }
    }
}

//! A derived attribute whose query gives instances of another entity than it is declared to hold.
//!
//! The type check lets that pass where some instance could be of both entities. But
//! `SET OF person := QUERY(m <* memberships | …)` holds for no ordinary data, and the fault would show
//! only in validation, as if it were the file's.

use super::constants::Walk;
use crate::diagnostic::code;
use crate::model::{Attribute, AttributeId, BuiltIn, EntityId, Expr, ExprKind, Qualifier, Type};

impl Walk<'_> {
    pub(super) fn derived_query(&mut self, attribute: &Attribute, value: &Expr) -> Option<()> {
        let library = self.library;
        let ExprKind::Query(variable, parts) = &value.kind else { return None };
        let [source, condition] = &**parts;
        let wanted = self.element_entity(&attribute.ty)?;
        let given = self.element_entity(&library[last_attribute(source)?].ty)?;
        let are_related = library.is_subtype(given, wanted) || library.is_subtype(wanted, given);
        if are_related || tests_type_of(condition, *variable) {
            return None;
        }
        let (name, given, wanted) = (&attribute.name, &library[given].name, &library[wanted].name);
        let message = format!(
            "this query gives instances of `{given}`, but `{name}` holds those of `{wanted}`"
        );
        self.warn(code::DERIVED_TYPE, value.span, message);
        Some(())
    }

    fn element_entity(&self, ty: &Type) -> Option<EntityId> {
        self.library.aggregate(ty)?.element.declaration()?.as_entity()
    }
}

/// The attribute that an expression ends in.
fn last_attribute(expr: &Expr) -> Option<AttributeId> {
    match &expr.kind {
        ExprKind::Attribute(id) => Some(*id),
        ExprKind::Qualified(_, qualifiers) => match qualifiers.last()? {
            Qualifier::Attribute(id) => Some(*id),
            _ => None,
        },
        _ => None,
    }
}

/// Whether `TYPEOF(variable)` is in it, by which a query can keep just the complex instances.
fn tests_type_of(expr: &Expr, variable: u32) -> bool {
    if let ExprKind::BuiltIn(BuiltIn::TypeOf, arguments) = &expr.kind
        && matches!(arguments[..], [Expr { kind: ExprKind::Variable(own), .. }] if own == variable)
    {
        return true;
    }
    let mut is_found = false;
    expr.each_operand(&mut |operand| is_found |= tests_type_of(operand, variable));
    is_found
}

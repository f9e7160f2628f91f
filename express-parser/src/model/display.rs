//! Types and constraints written back as EXPRESS, on one line.

use express_host::threads;

use super::{AggregateKind, Bound, Library, SupertypeExpr, Type, Width};

impl Library {
    /// A type as EXPRESS writes it, such as `SET [1:?] OF task_item`.
    pub fn type_text(&self, mut ty: &Type) -> String {
        let mut text = String::new();
        while let Type::Aggregate(aggregate) = ty {
            text += &aggregate.kind.to_string();
            if aggregate.kind != AggregateKind::Any
                && !matches!(aggregate.lower, Bound::Indeterminate)
            {
                text += &format!(
                    " [{}:{}]",
                    self.bound_text(&aggregate.lower),
                    self.bound_text(&aggregate.upper)
                );
            }
            text += " OF ";
            text += if aggregate.optional { "OPTIONAL " } else { "" };
            text += if aggregate.unique { "UNIQUE " } else { "" };
            ty = &aggregate.element;
        }
        let sized = |name: &str, width: &Option<Width>| match width {
            Some(width) => format!(
                "{name}({}){}",
                self.bound_text(&width.size),
                if width.fixed { " FIXED" } else { "" }
            ),
            None => name.to_owned(),
        };
        text + &match ty {
            Type::Integer => "INTEGER".to_owned(),
            Type::Real(None) => "REAL".to_owned(),
            Type::Real(Some(precision)) => format!("REAL({})", self.bound_text(precision)),
            Type::Number => "NUMBER".to_owned(),
            Type::Boolean => "BOOLEAN".to_owned(),
            Type::Logical => "LOGICAL".to_owned(),
            Type::String(width) => sized("STRING", width),
            Type::Binary(width) => sized("BINARY", width),
            Type::Entity(entity) => self[*entity].name.to_string(),
            Type::Defined(defined) => self[*defined].name.to_string(),
            Type::Generic => "GENERIC".to_owned(),
            Type::GenericEntity => "GENERIC_ENTITY".to_owned(),
            Type::Aggregate(_) | Type::Unresolved => "?".to_owned(),
        }
    }

    /// A bound as EXPRESS writes it.
    pub fn bound_text(&self, bound: &Bound) -> String {
        match bound {
            Bound::Fixed(number) => number.to_string(),
            Bound::Indeterminate => "?".to_owned(),
            Bound::Computed(expr, file) => {
                self[*file].slice(expr.span).split_whitespace().collect::<Vec<_>>().join(" ")
            }
        }
    }

    /// A supertype expression as EXPRESS writes it, such as `ONEOF (a, b) ANDOR c`.
    pub fn supertype_text(&self, expression: &SupertypeExpr) -> String {
        let joined = |operands: &[SupertypeExpr], separator: &str| {
            let operand = |operand: &SupertypeExpr| match operand {
                SupertypeExpr::And(_) | SupertypeExpr::AndOr(_) if separator != ", " => {
                    format!("({})", self.supertype_text(operand))
                }
                _ => self.supertype_text(operand),
            };
            operands.iter().map(operand).collect::<Vec<_>>().join(separator)
        };
        threads::deeper(|| match expression {
            SupertypeExpr::Entity(entity) => self[*entity].name.to_string(),
            SupertypeExpr::OneOf(operands) => format!("ONEOF ({})", joined(operands, ", ")),
            SupertypeExpr::And(operands) => joined(operands, " AND "),
            SupertypeExpr::AndOr(operands) => joined(operands, " ANDOR "),
        })
    }
}

//! A value that is compared with itself, which is nearly always a slip in one of two like names.

use super::constants::Walk;
use crate::diagnostic::code;
use crate::model::{AlgorithmId, BinaryOp, Expr, ExprKind, Type};

impl Walk<'_> {
    pub(super) fn self_comparison(&mut self, expr: &Expr) {
        use BinaryOp::*;
        let (left, right) = match &expr.kind {
            ExprKind::Chain(left, rest) => match &rest[..] {
                [(Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual, right)]
                | [(InstanceEqual | InstanceNotEqual, right)] => (&**left, right),
                _ => return,
            },
            ExprKind::Call(id, arguments) => match &arguments[..] {
                [left, right, ..] if self.compares_two(*id) => (left, right),
                _ => return,
            },
            _ => return,
        };
        if is_read(left) && self.words(left).eq(self.words(right)) {
            let text = self.library.text(self.library.place_in(self.owner, left.span));
            let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
            self.warn(
                code::SELF_COMPARISON,
                right.span,
                format!("`{text}` is compared with itself"),
            );
        }
    }

    /// Whether a function gives a verdict on two values of one type.
    fn compares_two(&self, id: AlgorithmId) -> bool {
        let (library, function) = (self.library, &self.library[id]);
        let is_verdict = matches!(function.result, Some(Type::Boolean | Type::Logical));
        let [first, second, ..] = &function.parameters[..] else { return false };
        is_verdict && library.type_text(&first.ty) == library.type_text(&second.ty)
    }

    /// The text, without blanks and case.
    fn words(&self, expr: &Expr) -> impl Iterator<Item = u8> {
        let text = self.library.text(self.library.place_in(self.owner, expr.span));
        let has_string = text.contains('\'');
        let kept = text.bytes().filter(move |byte| has_string || !byte.is_ascii_whitespace());
        kept.map(move |byte| if has_string { byte } else { byte.to_ascii_lowercase() })
    }
}

/// Literals are given twice on purpose. So is `SELF`, to start a walk that must not come back to it.
fn is_read(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(expr.kind, Attribute(_) | Variable(_) | Qualified(..) | BuiltIn(..) | Call(..))
}

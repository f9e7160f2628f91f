//! The operand and result types of binary operators (ISO 10303-11, clause 12).

use super::Checker;
use super::ty::{Base, Ty};
use crate::diagnostic::code;
use crate::model::{AggregateKind, BinaryOp, Expr, ExprKind};
use crate::source::Span;
use crate::syntax::ast;

impl Checker<'_, '_> {
    pub(super) fn chain(
        &mut self,
        span: Span,
        first: &ast::Expr,
        rest: &[(BinaryOp, ast::Expr)],
    ) -> (ExprKind, Ty) {
        let (mut head, mut ty) = self.expr(first);
        let mut tail: Vec<(BinaryOp, Expr)> = Vec::with_capacity(rest.len());
        let (mut left, mut joined, mut parts) = (first.span, String::new(), Vec::new());
        for &(op, ref operand) in rest {
            let (mut right, right_ty) = self.expr(operand);
            match op {
                BinaryOp::Combine if tail.is_empty() => parts.extend([ty, right_ty]),
                BinaryOp::Combine => parts.push(right_ty),
                BinaryOp::In => self.put_mixed(right.span, ty.inside(AggregateKind::Any)),
                BinaryOp::Add => self.put_mixed(right.span, ty),
                // A comparison has two operands only.
                _ if is_comparison(op) => {
                    self.compared(op, (&mut head, ty), (&mut right, right_ty))
                }
                _ => {}
            }
            if self.library.is_strict {
                self.operands_strictly(op, [(left, ty), (right.span, right_ty)]);
            }
            ty = self
                .result(op, ty, right_ty)
                .unwrap_or_else(|| self.mismatch(op, (left, ty), (right.span, right_ty)));
            left = left.to(right.span);
            match (&head.kind, &right.kind) {
                (ExprKind::String(_), ExprKind::String(more))
                    if op == BinaryOp::Add && tail.is_empty() =>
                {
                    joined += more;
                    head.span = left;
                }
                _ => tail.push((op, right)),
            }
        }
        if let (ExprKind::String(text), false) = (&mut head.kind, joined.is_empty()) {
            *text = [text, joined.as_str()].concat().into();
        }
        if tail.is_empty() {
            return (head.kind, ty);
        }
        self.names_in_operands(&head, &tail);
        if parts.len() == tail.len() + 1 {
            self.combination(
                span,
                std::iter::once(&head).chain(tail.iter().map(|it| &it.1)).zip(parts).collect(),
            );
        }
        (ExprKind::Chain(Box::new(head), tail.into()), ty)
    }

    /// Each side of a comparison says which enumeration an item on the other side is of. Equality
    /// goes by name, but order needs the type.
    fn compared(&mut self, op: BinaryOp, left: (&mut Expr, Ty), right: (&mut Expr, Ty)) {
        let is_order = matches!(
            op,
            BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual
        );
        let library = self.library;
        let is_unordered = |ty: Ty| matches!(ty.base, Base::Defined(id) if !library.is_ordered(id));
        if is_order && library.is_strict && (is_unordered(left.1) || is_unordered(right.1)) {
            self.remark_strictly(code::LOOSE_TYPE, left.0.span.to(right.0.span), || {
                format!(
                    "`{op}` does not apply to an extensible enumeration, whose items have no order"
                )
            });
        }
        if left.1 == Ty::ANY_ENUMERATION && self.types().fits(left.1, right.1) {
            self.settle_item(left.0, right.1, is_order && right.1 == left.1);
        }
        if right.1 == Ty::ANY_ENUMERATION && self.types().fits(left.1, right.1) {
            self.settle_item(right.0, left.1, false);
        }
        self.put_mixed(right.0.span, left.1);
        self.put_mixed(left.0.span, right.1);
    }

    /// The operands of `||` are of one graph of subtypes, and no entity is constructed twice.
    fn combination(&mut self, span: Span, operands: Vec<(&Expr, Ty)>) {
        let (library, mut entities, mut constructed) = (self.library, Vec::new(), Vec::new());
        for &(operand, ty) in &operands {
            let opened = self.types().opened(ty);
            let (Base::Entity(entity), None) = (opened.base, opened.peel()) else { return };
            if matches!(operand.kind, ExprKind::Construct(..)) {
                if constructed.contains(&entity) {
                    let message =
                        format!("`{}` is constructed twice for one instance", library[entity].name);
                    return self.remark(self.error(code::TYPE_MISMATCH, operand.span, message));
                }
                constructed.push(entity);
            }
            entities.push(entity);
        }
        for (at, &entity) in entities.iter().enumerate() {
            let mut others = entities[..at].iter().chain(&entities[at + 1..]);
            if !others.any(|&other| self.cache.types.may_overlap(entity, other)) {
                let message = format!(
                    "no instance can be `{}` and also what `||` joins to it",
                    library[entity].name
                );
                return self.remark(self.error(code::TYPE_MISMATCH, operands[at].0.span, message));
            }
        }
        let are_constructed = constructed.len() == entities.len();
        self.combined = Some((span, entities, are_constructed));
    }

    /// The kinds of aggregate that the standard gives each operator (12.6).
    fn operands_strictly(&mut self, op: BinaryOp, operands: [(Span, Ty); 2]) {
        use AggregateKind::{Array, Bag, List, Set};
        let [left, right] = operands.map(|(_, ty)| self.cache.types.opened(ty).peel());
        let is_element = |this: &mut Self, outer: Option<(AggregateKind, Ty)>, ty: Ty| {
            outer.is_some_and(|outer| outer.1 != Ty::ANY && this.types().fits(outer.1, ty))
        };
        let right =
            right.filter(|_| op == BinaryOp::Multiply || !is_element(self, left, operands[1].1));
        let left = left.filter(|_| op != BinaryOp::Add || !is_element(self, right, operands[0].1));
        let at = match (op, left.map(|it| it.0), right.map(|it| it.0)) {
            (
                BinaryOp::Multiply
                | BinaryOp::Subtract
                | BinaryOp::LessEqual
                | BinaryOp::GreaterEqual,
                Some(List | Array),
                _,
            ) => 0,
            (
                BinaryOp::Multiply
                | BinaryOp::Subtract
                | BinaryOp::LessEqual
                | BinaryOp::GreaterEqual,
                _,
                Some(List | Array),
            ) => 1,
            (BinaryOp::Add, Some(Array), _) => 0,
            (BinaryOp::Add, _, Some(Array)) | (BinaryOp::Add, Some(List), Some(Bag | Set)) => 1,
            _ => return,
        };
        let (library, (span, ty)) = (self.library, operands[at]);
        self.remark_strictly(code::LOOSE_TYPE, span, || {
            format!("`{op}` does not take `{}` here", ty.text(library))
        });
    }

    #[cold]
    fn mismatch(&mut self, op: BinaryOp, left: (Span, Ty), right: (Span, Ty)) -> Ty {
        let (a, b) = (left.1.text(self.library), right.1.text(self.library));
        let message = match op {
            BinaryOp::In => format!("`{a}` can never be IN `{b}`"),
            _ if is_comparison(op) => format!("`{op}` cannot compare `{a}` with `{b}`"),
            _ => format!("`{op}` does not apply to `{a}` and `{b}`"),
        };
        let mut error =
            self.error(code::TYPE_MISMATCH, right.0, message).with_label(format!("this is `{b}`"));
        error = error.with_related(self.source, left.0, format!("this is `{a}`"));
        if matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor) {
            error = error.with_help(format!("`{op}` binds tighter than a comparison, so a comparison beside it needs parentheses"));
        }
        self.report_mismatch(error, [left.1, right.1]);
        Ty::ANY
    }

    /// The type of `a op b`, or `None` if the operator can never apply.
    fn result(&mut self, op: BinaryOp, a: Ty, b: Ty) -> Option<Ty> {
        let types = self.types();
        let mut both = |wanted: Ty, result: Ty| {
            (types.fits(a, wanted) && types.fits(b, wanted)).then_some(result)
        };
        match op {
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => both(Ty::LOGICAL, Ty::LOGICAL),
            BinaryOp::Like => both(Ty::STRING, Ty::LOGICAL),
            BinaryOp::Divide => both(Ty::NUMBER, Ty::REAL),
            BinaryOp::Div | BinaryOp::Mod => both(Ty::NUMBER, Ty::INTEGER),
            BinaryOp::Power => both(Ty::NUMBER, Ty::NUMBER),
            BinaryOp::Combine => both(Ty::ANY_ENTITY, Ty::ANY_ENTITY),
            BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply => self.arithmetic(op, a, b),
            BinaryOp::In => types
                .as_aggregate(b)
                .filter(|&(_, element)| types.fits(a, element))
                .map(|_| Ty::LOGICAL),
            BinaryOp::Less | BinaryOp::Greater | BinaryOp::LessEqual | BinaryOp::GreaterEqual => {
                let inclusive = matches!(op, BinaryOp::LessEqual | BinaryOp::GreaterEqual);
                let is_ordered = |ty: Ty| {
                    if ty.peel().is_some() {
                        inclusive
                    } else {
                        !matches!(ty.base, Base::Entity(_) | Base::AnyEntity)
                    }
                };
                (is_ordered(types.opened(a)) && is_ordered(types.opened(b)) && types.fits(a, b))
                    .then_some(Ty::LOGICAL)
            }
            BinaryOp::Equal
            | BinaryOp::NotEqual
            | BinaryOp::InstanceEqual
            | BinaryOp::InstanceNotEqual => types.fits(a, b).then_some(Ty::LOGICAL),
        }
    }

    /// `+`, `-` and `*` work on numbers and on aggregates, and `+` on strings and binaries too.
    fn arithmetic(&mut self, op: BinaryOp, a: Ty, b: Ty) -> Option<Ty> {
        let types = self.types();
        let simple = if op == BinaryOp::Add {
            &[Ty::NUMBER, Ty::STRING, Ty::BINARY][..]
        } else {
            &[Ty::NUMBER]
        };
        let mut results = [None; 5];
        for (result, &wanted) in results.iter_mut().zip(simple) {
            *result = (types.fits(a, wanted) && types.fits(b, wanted)).then_some(wanted);
        }
        if results[0].is_some() && [a, b].iter().any(|&ty| types.opened(ty) == Ty::REAL) {
            results[0] = Some(Ty::REAL);
        }
        let (left, right) = (types.as_aggregate(a), types.as_aggregate(b));
        if let Some((kind, element)) = left {
            // A union may hold more kinds of element than either operand; a later use is checked.
            let other = right.map(|(_, other)| other).filter(|&other| types.fits(element, other));
            let other =
                other.or_else(|| (op != BinaryOp::Multiply && types.fits(element, b)).then_some(b));
            let mixed =
                (op == BinaryOp::Add && types.fits(element, Ty::ANY_ENTITY)).then_some(Ty::ANY);
            let other = other
                .or(mixed
                    .filter(|_| types.fits(right.map_or(b, |(_, other)| other), Ty::ANY_ENTITY)));
            results[3] = other.map(|other| {
                if op == BinaryOp::Add { types.either(element, other) } else { element }
                    .inside(kind)
            });
        }
        if let (Some((kind, element)), BinaryOp::Add, None) = (right, op, results[3]) {
            results[4] = types.fits(a, element).then(|| types.either(a, element).inside(kind));
        }
        results.into_iter().flatten().reduce(|a, b| types.either(a, b))
    }
}

fn is_comparison(op: BinaryOp) -> bool {
    use BinaryOp::{
        Equal, Greater, GreaterEqual, InstanceEqual, InstanceNotEqual, Less, LessEqual, NotEqual,
    };
    matches!(
        op,
        Equal
            | NotEqual
            | Less
            | LessEqual
            | Greater
            | GreaterEqual
            | InstanceEqual
            | InstanceNotEqual
    )
}

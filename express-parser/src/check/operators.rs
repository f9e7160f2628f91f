//! The operand and result types of binary operators (ISO 10303-11, clause 12).
//!
//! An operator is an error only if it can never apply: an operand of a select, or of an unknown type,
//! passes if any of its values would. A strict check adds what the standard forbids but has a meaning.

use super::Checker;
use super::ty::{Base, Ty};
use super::uses::Combined;
use crate::diagnostic::code;
use crate::model::{AggregateKind, BinaryOp, Expr, ExprKind};
use crate::source::Span;
use crate::syntax::ast;

/// One side of an operator. In `a + b + c`, the left side of the second `+` is `a + b`.
#[derive(Clone, Copy)]
struct Operand {
    span: Span,
    ty: Ty,
}

impl Checker<'_, '_> {
    /// Checks `first op a op b …`, from left to right.
    pub(super) fn chain(
        &mut self,
        span: Span,
        first: &ast::Expr,
        rest: &[(BinaryOp, ast::Expr)],
    ) -> (ExprKind, Ty) {
        let (mut head, head_ty) = self.expr(first);
        let mut tail: Vec<(BinaryOp, Expr)> = Vec::with_capacity(rest.len());
        // All that stands before the next operator.
        let mut left = Operand { span: first.span, ty: head_ty };
        // The string literals that are added to one at the head.
        let mut appended = String::new();
        // The types of the operands of `||`.
        let mut part_types = Vec::new();
        for &(op, ref syntax) in rest {
            let (mut next, next_ty) = self.expr(syntax);
            match op {
                BinaryOp::Combine if tail.is_empty() => part_types.extend([left.ty, next_ty]),
                BinaryOp::Combine => part_types.push(next_ty),
                BinaryOp::In => self.put_mixed(next.span, left.ty.inside(AggregateKind::Any)),
                BinaryOp::Add => self.put_mixed(next.span, left.ty),
                // A comparison has two operands only, so the head is all of its left side.
                _ if is_comparison(op) => {
                    self.compared(op, (&mut head, left.ty), (&mut next, next_ty))
                }
                _ => {}
            }
            let right = Operand { span: next.span, ty: next_ty };
            if self.library.is_strict {
                self.operands_strictly(op, left, right);
            }
            let result = self.result(op, left.ty, right.ty);
            let ty = result.unwrap_or_else(|| self.mismatch(op, left, right));
            left = Operand { span: left.span.to(right.span), ty };
            match (&head.kind, &next.kind) {
                // `'SCHEMA.' + 'NAME'` becomes one literal, which can be checked as a name.
                (ExprKind::String(_), ExprKind::String(more))
                    if op == BinaryOp::Add && tail.is_empty() =>
                {
                    appended += more;
                    head.span = left.span;
                }
                _ => tail.push((op, next)),
            }
        }
        if let ExprKind::String(text) = &mut head.kind
            && !appended.is_empty()
        {
            *text = [text, appended.as_str()].concat().into();
        }
        if tail.is_empty() {
            return (head.kind, left.ty);
        }
        self.names_in_operands(&head, &tail);
        let are_all_combined = part_types.len() == tail.len() + 1;
        if are_all_combined {
            let parts = std::iter::once(&head).chain(tail.iter().map(|(_, part)| part));
            self.combination(span, parts.zip(part_types).collect());
        }
        (ExprKind::Chain(Box::new(head), tail.into()), left.ty)
    }

    /// Each side of a comparison says which enumeration an item on the other side is of. Equality
    /// goes by name, but order needs the type.
    fn compared(
        &mut self,
        op: BinaryOp,
        (left, left_ty): (&mut Expr, Ty),
        (right, right_ty): (&mut Expr, Ty),
    ) {
        let is_order = matches!(
            op,
            BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual
        );
        let library = self.library;
        let is_unordered = |ty: Ty| matches!(ty.base, Base::Defined(id) if !library.is_ordered(id));
        if is_order && library.is_strict && (is_unordered(left_ty) || is_unordered(right_ty)) {
            self.remark_strictly(code::LOOSE_TYPE, left.span.to(right.span), || {
                format!(
                    "`{op}` does not apply to an extensible enumeration, whose items have no order"
                )
            });
        }
        if left_ty == Ty::ANY_ENUMERATION && self.types().fits(left_ty, right_ty) {
            // In `red < green`, neither side says which enumeration gives the order.
            let is_order_unknown = is_order && right_ty == Ty::ANY_ENUMERATION;
            self.settle_item(left, right_ty, is_order_unknown);
        }
        if right_ty == Ty::ANY_ENUMERATION && self.types().fits(left_ty, right_ty) {
            self.settle_item(right, left_ty, false);
        }
        self.put_mixed(right.span, left_ty);
        self.put_mixed(left.span, right_ty);
    }

    /// The operands of `||` are of one graph of subtypes, and no entity is constructed twice.
    fn combination(&mut self, span: Span, operands: Vec<(&Expr, Ty)>) {
        let library = self.library;
        let mut entities = Vec::new();
        let mut constructed = Vec::new();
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
                let (operand, _) = operands[at];
                return self.remark(self.error(code::TYPE_MISMATCH, operand.span, message));
            }
        }
        let are_constructed = constructed.len() == entities.len();
        self.combined = Some(Combined { span, entities, are_constructed });
    }

    /// The kinds of aggregate that the standard gives each operator (12.6).
    fn operands_strictly(&mut self, op: BinaryOp, left: Operand, right: Operand) {
        use AggregateKind::{Array, Bag, List, Set};
        use BinaryOp::{Add, GreaterEqual, LessEqual, Multiply, Subtract};
        let mut left_kind = self.aggregate_kind(left.ty);
        let mut right_kind = self.aggregate_kind(right.ty);
        // In `lists + list` and `list + lists`, the one list is an element, and may be of any kind.
        if right_kind.is_some() && op != Multiply && self.is_element_of(right.ty, left.ty) {
            right_kind = None;
        } else if left_kind.is_some() && op == Add && self.is_element_of(left.ty, right.ty) {
            left_kind = None;
        }
        let at_fault = match (op, left_kind, right_kind) {
            // Intersection, difference, subset and superset are for bags and sets.
            (Multiply | Subtract | LessEqual | GreaterEqual, Some(List | Array), _) => left,
            (Multiply | Subtract | LessEqual | GreaterEqual, _, Some(List | Array)) => right,
            // An array cannot grow, and a bag or a set has no order in which to join a list.
            (Add, Some(Array), _) => left,
            (Add, _, Some(Array)) | (Add, Some(List), Some(Bag | Set)) => right,
            _ => return,
        };
        let library = self.library;
        self.remark_strictly(code::LOOSE_TYPE, at_fault.span, || {
            format!("`{op}` does not take `{}` here", at_fault.ty.text(library))
        });
    }

    fn aggregate_kind(&mut self, ty: Ty) -> Option<AggregateKind> {
        self.types().opened(ty).peel().map(|(kind, _)| kind)
    }

    /// Whether `whole` is an aggregate of a known type of element, which `part` fits.
    fn is_element_of(&mut self, part: Ty, whole: Ty) -> bool {
        let Some((_, element)) = self.types().opened(whole).peel() else { return false };
        element != Ty::ANY && self.types().fits(element, part)
    }

    /// Reports an operator that can never apply. Its result fits anything, so no error follows on.
    #[cold]
    fn mismatch(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Ty {
        let (a, b) = (left.ty.text(self.library), right.ty.text(self.library));
        let message = match op {
            BinaryOp::In => format!("`{a}` can never be IN `{b}`"),
            _ if is_comparison(op) => format!("`{op}` cannot compare `{a}` with `{b}`"),
            _ => format!("`{op}` does not apply to `{a}` and `{b}`"),
        };
        let mut error = self
            .error(code::TYPE_MISMATCH, right.span, message)
            .with_label(format!("this is `{b}`"));
        error = error.with_related(self.source, left.span, format!("this is `{a}`"));
        if matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor) {
            error = error.with_help(format!("`{op}` binds tighter than a comparison, so a comparison beside it needs parentheses"));
        }
        self.report_mismatch(error, [left.ty, right.ty]);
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
            BinaryOp::In => {
                let (_, element) = types.as_aggregate(b)?;
                types.fits(a, element).then_some(Ty::LOGICAL)
            }
            BinaryOp::Less | BinaryOp::Greater | BinaryOp::LessEqual | BinaryOp::GreaterEqual => {
                // On aggregates, `<=` and `>=` mean subset and superset. Instances have no order.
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
    /// Operands of selects may allow several of those, and the result is then any of theirs.
    fn arithmetic(&mut self, op: BinaryOp, a: Ty, b: Ty) -> Option<Ty> {
        let is_sum = op == BinaryOp::Add;
        let types = self.types();
        let mut both_are = |ty: Ty| (types.fits(a, ty) && types.fits(b, ty)).then_some(ty);
        let mut number = both_are(Ty::NUMBER);
        let string = if is_sum { both_are(Ty::STRING) } else { None };
        let binary = if is_sum { both_are(Ty::BINARY) } else { None };
        if number.is_some() && (types.opened(a) == Ty::REAL || types.opened(b) == Ty::REAL) {
            number = Some(Ty::REAL);
        }
        let mut aggregate = self.aggregate_first(op, a, b);
        if is_sum && aggregate.is_none() {
            aggregate = self.element_first(a, b);
        }
        let possible = [number, string, binary, aggregate].into_iter().flatten();
        possible.reduce(|one, other| self.types().either(one, other))
    }

    /// The type of `aggregate op aggregate`, `aggregate + element` or `aggregate - element`.
    fn aggregate_first(&mut self, op: BinaryOp, a: Ty, b: Ty) -> Option<Ty> {
        let types = self.types();
        let (kind, element) = types.as_aggregate(a)?;
        let their_element = types.as_aggregate(b).map(|(_, element)| element);
        let other = match their_element {
            Some(theirs) if types.fits(element, theirs) => theirs,
            _ if op != BinaryOp::Multiply && types.fits(element, b) => b,
            // A union may hold instances of unrelated entities; a later use of it is checked.
            _ if op == BinaryOp::Add
                && types.fits(element, Ty::ANY_ENTITY)
                && types.fits(their_element.unwrap_or(b), Ty::ANY_ENTITY) =>
            {
                Ty::ANY
            }
            _ => return None,
        };
        // A difference and an intersection hold only elements of the left side.
        let element = if op == BinaryOp::Add { types.either(element, other) } else { element };
        Some(element.inside(kind))
    }

    /// The type of `element + aggregate`.
    fn element_first(&mut self, a: Ty, b: Ty) -> Option<Ty> {
        let types = self.types();
        let (kind, element) = types.as_aggregate(b)?;
        types.fits(a, element).then(|| types.either(a, element).inside(kind))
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

//! A closer look at a value that fits its place by type alone.

use super::Checker;
use super::ty::{Base, Ty};
use crate::diagnostic::code;
use crate::model::{AggregateKind, EntityId, Expr, ExprKind};
use crate::source::Span;

/// An aggregate initializer with elements of several types, such as `[1, 'a']`. Only the place that
/// it goes to can say whether that is right.
pub(super) struct Mixed {
    pub(super) span: Span,
    pub(super) elements: Vec<(Span, Ty)>,
}

/// An instance that `||` makes, such as `a(1) || b(2)`.
pub(super) struct Combined {
    pub(super) span: Span,
    pub(super) entities: Vec<EntityId>,
    /// Whether every operand is a constructor.
    pub(super) are_constructed: bool,
}

impl Checker<'_, '_> {
    /// For a `value` of type `found` that goes where `wanted` belongs.
    #[inline]
    pub(super) fn put(&mut self, value: &mut Expr, found: Ty, wanted: Ty) {
        if found == Ty::ANY_ENUMERATION {
            // A select keeps the type that its value has.
            let type_matters = self.types().holds_select(wanted);
            self.settle_item(value, wanted, type_matters);
        }
        if !self.mixed.is_empty() {
            self.put_mixed(value.span, wanted);
        }
        if let Some(combined) = self.combined.take_if(|it| it.span == value.span) {
            self.put_combined(combined, wanted);
        }
        if self.library.is_strict && found != wanted {
            self.put_strictly(value, found, wanted);
        }
    }

    /// Holds each element of a mixed initializer to the elements that are wanted.
    pub(super) fn put_mixed(&mut self, span: Span, wanted: Ty) {
        let Some((_, element)) = self.types().as_aggregate(wanted) else { return };
        if element == Ty::ANY {
            return;
        }
        let position = self.mixed.iter().position(|mixed| mixed.span == span);
        if let Some(Mixed { elements, .. }) = position.map(|at| self.mixed.remove(at))
            && let Some(&(at, found)) =
                elements.iter().find(|&&(_, ty)| !self.cache.types.fits(ty, element))
            && !self.types().holds_select(element)
        {
            let (found, wanted) = (found.text(self.library), element.text(self.library));
            self.remark(self.error(
                code::TYPE_MISMATCH,
                at,
                format!("each element must be `{wanted}`, but this is `{found}`"),
            ));
        }
        // A select is what lets values of several types stand together.
        if self.types().holds_select(element) {
            self.mixed.retain(|mixed| !span.contains(mixed.span));
        }
    }

    /// Reports the mixed initializers whose place has said nothing of their elements.
    pub(super) fn end_mixed(&mut self) {
        for Mixed { elements, .. } in std::mem::take(&mut self.mixed) {
            let Some(&(first_at, first)) = elements.iter().find(|&&(_, ty)| ty != Ty::ANY) else {
                continue;
            };
            let is_odd = |&&(_, ty): &&(Span, Ty)| {
                !(self.cache.types.can_share_a_select([ty, first])
                    || self.cache.types.fits(ty, first))
            };
            if let Some(&(at, other)) = elements.iter().find(is_odd) {
                let (first, other) = (first.text(self.library), other.text(self.library));
                let error = self.error(
                    code::TYPE_MISMATCH,
                    at,
                    format!("one aggregate cannot hold both `{first}` and `{other}`"),
                );
                self.remark(error.with_related(
                    self.source,
                    first_at,
                    format!("this is `{first}`"),
                ));
            }
        }
    }

    /// An instance that constructors make is of just their entities.
    fn put_combined(&mut self, combined: Combined, wanted: Ty) {
        let Combined { span, entities, are_constructed } = combined;
        let (library, opened) = (self.library, self.cache.types.opened(wanted));
        let (Base::Entity(entity), None) = (opened.base, opened.peel()) else { return };
        let mut gives = |&part: &EntityId| match are_constructed {
            true => library.is_subtype(part, entity) || library.has_damaged_lineage(part),
            false => self.cache.types.may_overlap(part, entity),
        };
        if !entities.iter().any(&mut gives) {
            let message =
                format!("this must be `{}`, but no operand of `||` is one", library[entity].name);
            self.remark(self.error(code::TYPE_MISMATCH, span, message));
        }
    }

    /// What the engine converts, and the standard does not (13.3.2).
    fn put_strictly(&mut self, value: &Expr, whole: Ty, wanted: Ty) {
        let (mut a, mut b) = (self.cache.types.opened(whole), self.cache.types.opened(wanted));
        // A comparison is LOGICAL only for the sake of `?`, and nobody writes it otherwise.
        let is_declared = !matches!(
            value.kind,
            ExprKind::Chain(..)
                | ExprKind::Unary(..)
                | ExprKind::Interval(..)
                | ExprKind::BuiltIn(..)
        );
        // Aggregates are compared level by level. A type may hold itself, so a pair can come again.
        let mut seen = Vec::new();
        let is_loose = loop {
            match (a.peel(), b.peel()) {
                (Some((from, x)), Some((to, y))) if !seen.contains(&(a, b)) => {
                    use AggregateKind::{Any, Bag, Set};
                    if from != to && from != Any && to != Any && (from, to) != (Set, Bag) {
                        break true;
                    }
                    seen.push((a, b));
                    (a, b) = (self.cache.types.opened(x), self.cache.types.opened(y));
                }
                (None, None) => {
                    break match (a.base, b.base) {
                        (Base::Real, Base::Integer) => true,
                        (Base::Logical, Base::Boolean) => is_declared,
                        _ => false,
                    };
                }
                _ => break false,
            }
        };
        if is_loose {
            let library = self.library;
            self.remark_strictly(code::LOOSE_TYPE, value.span, || {
                format!(
                    "`{}` is wanted here, but this is `{}`",
                    wanted.text(library),
                    whole.text(library)
                )
            });
        }
    }
}

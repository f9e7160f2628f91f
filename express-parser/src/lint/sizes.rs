//! Literal values and indices, held against the bounds and widths that are declared.

use express_host::wording::counted;

use super::constants::Walk;
use crate::diagnostic::code;
use crate::model::folding::Number;
use crate::model::{Aggregate, AggregateKind, Expr, ExprKind, Qualifier, Type, Width};

impl<'a> Walk<'a> {
    /// The type that a variable, an attribute or a constant is declared with, or a part of one.
    pub(super) fn declared_type(&self, expr: &Expr) -> Option<&'a Type> {
        let library = self.library;
        match &expr.kind {
            ExprKind::Attribute(id) => Some(&library[*id].ty),
            ExprKind::Constant(id) => Some(&library[*id].ty),
            ExprKind::Call(id, _) => library[*id].result.as_ref(),
            ExprKind::SelfValue => library.aliased(self.owner.as_type()?),
            ExprKind::Variable(at) => {
                let algorithm = self.algorithm?;
                Some(&algorithm.parameters.iter().chain(&algorithm.locals).nth(*at as usize)?.ty)
            }
            ExprKind::Qualified(base, qualifiers) => {
                qualifiers.iter().fold(self.declared_type(base), |ty, it| self.after(ty, it))
            }
            _ => None,
        }
    }

    fn after(&self, ty: Option<&'a Type>, qualifier: &Qualifier) -> Option<&'a Type> {
        match qualifier {
            Qualifier::Attribute(id) => Some(&self.library[*id].ty),
            Qualifier::Index(_) => Some(&self.library.aggregate(ty?)?.element),
            _ => None,
        }
    }

    pub(super) fn indices(&mut self, base: &Expr, qualifiers: &[Qualifier]) {
        let mut ty = self.declared_type(base);
        for qualifier in qualifiers {
            match qualifier {
                Qualifier::Index(index) => self.index(ty, index),
                Qualifier::Range(ends) => {
                    self.index(ty, &ends[0]);
                    self.index(ty, &ends[1]);
                    let [first, last] =
                        [0, 1].map(|at| self.library.number(&ends[at]).map(Number::real));
                    if first.zip(last).is_some_and(|(first, last)| first > last) {
                        self.warn(
                            code::OUT_OF_RANGE,
                            ends[0].span.to(ends[1].span),
                            "this range is reversed",
                        );
                    }
                }
                _ => {}
            }
            ty = self.after(ty, qualifier);
        }
    }

    fn index(&mut self, ty: Option<&Type>, index: &Expr) {
        let (library, Some(number)) = (self.library, self.library.number(index)) else { return };
        let Some(at) = number.whole() else {
            return self.warn(code::OUT_OF_RANGE, index.span, "an index must be a whole number");
        };
        let (first, last) = match ty.map(|ty| library.underlying(ty)) {
            Some(Type::Aggregate(it)) if it.kind == AggregateKind::Array => {
                (library.bound_value(&it.lower), library.bound_value(&it.upper))
            }
            Some(Type::Aggregate(it)) if it.kind != AggregateKind::Any => {
                (Some(1), library.bound_value(&it.upper))
            }
            Some(Type::String(width) | Type::Binary(width)) => {
                (Some(1), width.as_ref().and_then(|it| library.bound_value(&it.size)))
            }
            _ => return,
        };
        if let Some(ty) = ty
            .filter(|_| first.is_some_and(|first| at < first) || last.is_some_and(|last| at > last))
        {
            self.warn(
                code::OUT_OF_RANGE,
                index.span,
                format!("`{}` has nothing at {at}", library.type_text(library.underlying(ty))),
            );
        }
    }

    /// Goes through a value that becomes one of `ty`. One that `may_grow` is a variable's, or on its way.
    pub(super) fn stored(&mut self, value: &'a Expr, ty: &Type, may_grow: bool) {
        self.fit(value, ty, may_grow);
        self.expr(value);
    }

    pub(super) fn fit(&mut self, written: &Expr, ty: &Type, may_grow: bool) {
        let (library, value) = (self.library, self.library.through_constants(written));
        let problem = match (&value.kind, library.underlying(ty)) {
            (ExprKind::String(text), Type::String(Some(width))) => {
                self.width(text.chars().count(), width, "character")
            }
            (ExprKind::Binary(bits), Type::Binary(Some(width))) => {
                self.width(bits.len(), width, "bit")
            }
            (ExprKind::Logical(None), Type::Boolean) => Some("this is UNKNOWN".into()),
            (ExprKind::Aggregate(elements), Type::Aggregate(aggregate)) => {
                // The elements of a constant are in another declaration's text.
                for (element, _) in elements.iter().filter(|_| std::ptr::eq(value, written)) {
                    self.fit(element, &aggregate.element, may_grow);
                }
                self.size(elements, aggregate, may_grow)
            }
            (_, Type::Integer) => library
                .number(value)
                .filter(|it| it.whole().is_none())
                .map(|it| format!("this is {}", it.real())),
            _ => None,
        };
        if let Some(problem) = problem {
            let message = format!(
                "{problem}, which does not fit `{}`",
                library.type_text(library.underlying(ty))
            );
            self.warn(code::OUT_OF_RANGE, written.span, message);
        }
    }

    fn width(&self, length: usize, width: &Width, unit: &str) -> Option<String> {
        let size = usize::try_from(self.library.bound_value(&width.size)?).ok()?;
        (length > size || width.fixed && length != size)
            .then(|| format!("this has {}", counted(length, unit)))
    }

    /// Published functions start a `SET [1:?]` as `[]`, and fill it later.
    fn size(
        &self,
        elements: &[(Expr, Option<Expr>)],
        aggregate: &Aggregate,
        may_grow: bool,
    ) -> Option<String> {
        let (library, mut count) = (self.library, 0_i64);
        for (_, repetition) in elements {
            let times = repetition.as_ref().map_or(Some(1), |it| library.number(it)?.whole());
            count = count.checked_add(times.filter(|&times| times >= 0)?)?;
        }
        let (mut least, mut most) =
            (library.bound_value(&aggregate.lower), library.bound_value(&aggregate.upper));
        if aggregate.kind == AggregateKind::Array {
            most = Some(most?.checked_sub(least?)?.checked_add(1)?);
            least = most;
        }
        let may_be_short = count == 0 && may_grow && !library.is_strict;
        let is_unfit = most.is_some_and(|most| count > most)
            || !may_be_short && least.is_some_and(|least| count < least);
        is_unfit.then(|| format!("this has {}", counted(count as usize, "element")))
    }
}

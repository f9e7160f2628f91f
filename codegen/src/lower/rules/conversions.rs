//! What happens to a value that meets a declared type: as a result, an argument or a variable's.

use express_dictionary::code::Op;
use express_dictionary::defs;
use express_parser::model::{Aggregate, AggregateKind, Bound, Type, Width};

use super::builder::Builder;
use crate::lower::declarations::aggregate_kind;

impl<'a> Builder<'_, 'a> {
    /// Makes the top of the stack a value of `ty`.
    pub(super) fn conform(&mut self, ty: &'a Type) {
        let converts = match ty {
            Type::Defined(id) => !self.library.is_select(*id),
            Type::Integer | Type::Real(_) | Type::Aggregate(_) => true,
            _ => false,
        };
        if converts {
            self.convert(ty, Op::Conform);
        }
    }

    /// Readies the argument in `slot` for a parameter of `ty`. Only an aggregate changes.
    pub(super) fn receive(&mut self, slot: u32, ty: &'a Type) {
        let is_aggregate = self.library.aggregate(ty).is_some();
        if is_aggregate || self.restricts(ty) {
            self.emit(Op::Take(slot));
            self.admit(ty);
            if is_aggregate {
                self.convert(ty, Op::Pass);
            }
            self.emit(Op::Store(slot));
        }
    }

    /// Checks the top of the stack against any widths and rules of `ty`.
    pub(super) fn admit(&mut self, ty: &Type) {
        if self.restricts(ty) {
            self.emit(Op::Admit(Box::new(self.lower_type(ty))));
        }
    }

    /// Whether `ty` or a type of its elements has a width or a `WHERE` rule, selects apart.
    fn restricts(&self, ty: &Type) -> bool {
        let library = self.library;
        library.layers(ty).any(|layer| match (layer, library.underlying(layer)) {
            (_, Type::String(Some(_)) | Type::Binary(Some(_))) => true,
            (Type::Defined(id), _) if !library.is_select(*id) => {
                library.renames(*id).any(|link| !library[link].where_rules.is_empty())
            }
            _ => false,
        })
    }

    fn convert(&mut self, ty: &'a Type, op: fn(Box<defs::Type>) -> Op) {
        self.emit(op(Box::new(self.lower_type(ty))));
        // The instruction's type has fixed bounds only, so computed ones are set afterwards.
        if let Type::Aggregate(array) = ty
            && array.kind == AggregateKind::Array
            && has_computed_bound(array)
        {
            self.bound(&array.lower);
            self.bound(&array.upper);
            self.emit(Op::Rebase);
        }
    }

    /// As much of `ty` as converting and checking a value needs. A computed bound is left open.
    pub(super) fn lower_type(&self, ty: &Type) -> defs::Type {
        let fixed = |bound: &Bound| match bound {
            Bound::Fixed(value) => defs::Bound::Fixed(*value),
            _ => defs::Bound::Unbounded,
        };
        let sized = |width: &Width| defs::Width { bound: fixed(&width.size), fixed: width.fixed };
        match ty {
            Type::Integer => defs::Type::Integer,
            Type::Real(_) => defs::Type::Real,
            Type::String(Some(width)) => defs::Type::String(Some(sized(width))),
            Type::Binary(Some(width)) => defs::Type::Binary(Some(sized(width))),
            Type::Defined(id) => {
                self.rules.ids.ty(*id).map_or(defs::Type::Generic, defs::Type::Defined)
            }
            Type::Aggregate(aggregate) => defs::Type::Aggregate(Box::new(defs::AggregateType {
                kind: aggregate_kind(aggregate.kind),
                lower: fixed(&aggregate.lower),
                upper: fixed(&aggregate.upper),
                unique: aggregate.unique,
                optional: aggregate.optional,
                element: self.lower_type(&aggregate.element),
            })),
            Type::Generic | Type::Unresolved => defs::Type::Generic,
            _ => defs::Type::GenericEntity,
        }
    }

    pub(super) fn bound(&mut self, bound: &'a Bound) {
        match bound {
            Bound::Fixed(value) => _ = self.emit(Op::Integer(*value)),
            Bound::Indeterminate => _ = self.emit(Op::Unset),
            Bound::Computed(value, _) => self.expression(value),
        }
    }
}

pub(super) fn has_computed_bound(aggregate: &Aggregate) -> bool {
    [&aggregate.lower, &aggregate.upper].iter().any(|bound| matches!(bound, Bound::Computed(..)))
}

/// Whether the type has a computed bound at any depth.
pub(super) fn is_computed(ty: &Type) -> bool {
    let Type::Aggregate(all) = ty else { return false };
    has_computed_bound(all) || is_computed(&all.element)
}

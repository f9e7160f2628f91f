//! Whether two types can hold a common value.
//!
//! EXPRESS leaves much to run time: a supertype may turn out to be a subtype, and a select one of
//! its members. So a mismatch is an error only where no value at all could fit.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ty::{Base, Ty};
use crate::model::holdings::Holdings;
use crate::model::{AggregateKind, EntityId, Library, SchemaId, Type, TypeId, Underlying};

/// The opened types that a value can have.
pub(super) struct Alternatives {
    pub(super) holdings: Holdings,
    /// All but the named entities. An extensible select adds whatever a later schema might put in it.
    others: Vec<Ty>,
}

impl Alternatives {
    fn iter(&self) -> impl Iterator<Item = Ty> + '_ {
        self.others
            .iter()
            .copied()
            .chain(self.holdings.entities.iter().map(|&entity| Ty::of(Base::Entity(entity))))
    }

    /// Whether the value can be an instance of an entity that is not known here.
    pub(super) fn is_open(&self) -> bool {
        self.others.iter().any(|&other| {
            other == Ty::ANY
                || matches!((other.base, other.peel()), (Base::AnyEntity | Base::Entity(_), None))
        })
    }
}

/// Answers about types as one schema sees them, with what has been worked out so far.
pub(super) struct Types<'a> {
    library: &'a Library,
    schema: SchemaId,
    alternatives: FxHashMap<Ty, Rc<Alternatives>>,
    /// For pairs with a select or an aggregate.
    fits: FxHashMap<(Ty, Ty), bool>,
    overlaps: FxHashMap<(EntityId, EntityId), bool>,
}

impl<'a> Types<'a> {
    pub(super) fn new(library: &'a Library, schema: SchemaId) -> Self {
        Self {
            library,
            schema,
            alternatives: Default::default(),
            fits: Default::default(),
            overlaps: Default::default(),
        }
    }

    /// `ty` with defined types opened, until it is an aggregate, a select, an enumeration or simple.
    pub(super) fn opened(&self, ty: Ty) -> Ty {
        let (Base::Defined(defined), None) = (ty.base, ty.peel()) else { return ty };
        match self.library.aliased(defined) {
            Some(inner) => Ty::declared(inner),
            None => Ty::of(Base::Defined(self.library.unaliased(defined))),
        }
    }

    /// The select that the opened type `ty` is.
    fn as_select(&self, ty: Ty) -> Option<TypeId> {
        let (Base::Defined(defined), None) = (ty.base, ty.peel()) else { return None };
        matches!(self.library[defined].underlying, Underlying::Select(_)).then_some(defined)
    }

    /// Whether `ty` is a select, or an aggregate of one.
    pub(super) fn holds_select(&self, ty: Ty) -> bool {
        let Base::Defined(defined) = ty.base else { return false };
        let is_select =
            |layer: &Type| matches!(*layer, Type::Defined(id) if self.library.is_select(id));
        self.library.layers(&Type::Defined(defined)).any(is_select)
    }

    /// Whether values of both types could be members of one select, which is written elsewhere.
    pub(super) fn can_share_a_select(&self, types: [Ty; 2]) -> bool {
        let is_named = |ty: &Ty| {
            matches!(
                ty.base,
                Base::Entity(_) | Base::AnyEntity | Base::Defined(_) | Base::AnyEnumeration
            )
        };
        types.iter().all(is_named) || types.iter().any(|&ty| self.holds_select(ty))
    }

    /// What a value of `ty` can be: itself, or a select's members.
    pub(super) fn alternatives(&mut self, ty: Ty) -> Rc<Alternatives> {
        let (library, ty) = (self.library, self.opened(ty));
        if let Some(known) = self.alternatives.get(&ty) {
            return Rc::clone(known);
        }
        let alternatives = match (self.as_select(ty), ty.base, ty.peel()) {
            (Some(select), ..) => {
                let holdings = Holdings::of_select(library, self.schema, select);
                let mut others: Vec<_> = holdings
                    .types
                    .iter()
                    .map(|&leaf| self.opened(Ty::of(Base::Defined(leaf))))
                    .collect();
                if holdings.takes_entities {
                    others.push(Ty::ANY_ENTITY);
                }
                if holdings.takes_anything || holdings.is_damaged {
                    others.push(Ty::ANY);
                }
                Alternatives { holdings, others }
            }
            (None, Base::Entity(entity), None) => Alternatives {
                holdings: Holdings::of(library, &[entity.into()]),
                others: Vec::new(),
            },
            _ => Alternatives { holdings: Holdings::default(), others: vec![ty] },
        };
        Rc::clone(self.alternatives.entry(ty).or_insert(Rc::new(alternatives)))
    }

    pub(super) fn fits(&mut self, a: Ty, b: Ty) -> bool {
        if a == b {
            return true;
        }
        let (a, b) = (self.opened(a), self.opened(b));
        let is_flat = |ty: Ty| ty.peel().is_none() && self.as_select(ty).is_none();
        if is_flat(a) && is_flat(b) {
            return self.members_fit(a, b, &mut Vec::new());
        }
        self.fits.get(&(a, b)).copied().unwrap_or_else(|| self.search((a, b)))
    }

    /// Goes down through the elements of two opened types, depth first, until a pair fits.
    ///
    /// A pair that comes again on the way down fits too. Only recursive types do that, and they
    /// then share the aggregates that are empty at some depth.
    fn search(&mut self, start: (Ty, Ty)) -> bool {
        let (mut path, mut elements) = (FxHashSet::default(), Vec::new());
        // A pair comes twice: to be opened, and once nothing below it has fitted.
        let mut pending = vec![(start, false)];
        while let Some((pair, is_exhausted)) = pending.pop() {
            let known = self.fits.get(&pair).copied();
            if is_exhausted {
                path.remove(&pair);
                self.fits.insert(pair, false);
            } else if known == Some(false) {
                continue;
            } else if known == Some(true)
                || !path.insert(pair)
                || self.fit_here(pair, &mut elements)
            {
                self.fits.extend(path.into_iter().map(|above| (above, true)));
                return true;
            } else {
                pending.push((pair, true));
                pending.extend(elements.drain(..).map(|pair| (pair, false)));
            }
        }
        false
    }

    /// Whether two opened types fit without a look into aggregates. Where both can be aggregates,
    /// it adds their `elements` for the caller to compare.
    fn fit_here(&mut self, (a, b): (Ty, Ty), elements: &mut Vec<(Ty, Ty)>) -> bool {
        let has_select = self.as_select(a).is_some() || self.as_select(b).is_some();
        if !has_select || a == b || a == Ty::ANY || b == Ty::ANY {
            return self.members_fit(a, b, elements);
        }
        let (left, right) = (self.alternatives(a), self.alternatives(b));
        let (few, many) = if left.holdings.entities.len() < right.holdings.entities.len() {
            (&left, &right)
        } else {
            (&right, &left)
        };
        few.holdings
            .entities
            .iter()
            .any(|&entity| many.holdings.is_related_to(self.library, entity))
            || left.iter().next().is_none()
            || right.iter().next().is_none()
            || left.iter().any(|a| right.iter().any(|b| self.members_fit(a, b, elements)))
    }

    /// As [`fit_here`](Self::fit_here), for types that are no selects.
    fn members_fit(&mut self, a: Ty, b: Ty, elements: &mut Vec<(Ty, Ty)>) -> bool {
        if a == b || a == Ty::ANY || b == Ty::ANY {
            return true;
        }
        match (a.peel(), b.peel()) {
            (Some((_, a)), Some((_, b))) => {
                elements.push((self.opened(a), self.opened(b)));
                false
            }
            (None, None) => self.bases_fit(a.base, b.base),
            _ => false,
        }
    }

    fn bases_fit(&mut self, a: Base, b: Base) -> bool {
        use Base::{
            AnyEntity, AnyEnumeration, Boolean, Defined, Entity, Integer, Logical, Number, Real,
        };
        match (a, b) {
            (Integer | Real | Number, Integer | Real | Number)
            | (Boolean | Logical, Boolean | Logical) => true,
            (Entity(a), Entity(b)) => self.may_overlap(a, b),
            (Entity(_), AnyEntity) | (AnyEntity, Entity(_)) => true,
            (Defined(a), Defined(b)) => {
                let top =
                    |ty| self.library.bases(ty).last().filter(|&top| !self.library[top].damaged);
                top(a).zip(top(b)).is_none_or(|(a, b)| a == b)
            }
            (Defined(_), AnyEnumeration) | (AnyEnumeration, Defined(_)) => true,
            _ => false,
        }
    }

    pub(super) fn may_overlap(&mut self, a: EntityId, b: EntityId) -> bool {
        let (library, schema) = (self.library, self.schema);
        library[a].lineage.intersects(&library[b].lineage)
            || *self.overlaps.entry((a, b)).or_insert_with(|| library.may_overlap(schema, a, b))
    }

    /// The kind and the element type, if a value of `ty` can be an aggregate.
    pub(super) fn as_aggregate(&mut self, ty: Ty) -> Option<(AggregateKind, Ty)> {
        if let Some(plain) = self.opened(ty).peel() {
            return Some(plain);
        }
        let unknown = (AggregateKind::Any, Ty::ANY);
        let alternatives = self.alternatives(ty);
        let aggregates = alternatives
            .others
            .iter()
            .filter_map(|&one| if one == Ty::ANY { Some(unknown) } else { one.peel() });
        aggregates.reduce(|a, b| {
            (
                if a.0 == b.0 { a.0 } else { AggregateKind::Any },
                if a.1 == b.1 { a.1 } else { Ty::ANY },
            )
        })
    }

    /// A type for a value that is of `a` or of `b`.
    pub(super) fn either(&self, a: Ty, b: Ty) -> Ty {
        if a == b {
            return a;
        }
        let (a, b) = (self.opened(a), self.opened(b));
        match (a.peel(), b.peel(), a.base, b.base) {
            _ if a == b => a,
            (None, None, Base::Entity(x), Base::Entity(y)) if self.library.is_subtype(x, y) => b,
            (None, None, Base::Entity(x), Base::Entity(y)) if self.library.is_subtype(y, x) => a,
            (None, None, Base::Entity(_) | Base::AnyEntity, Base::Entity(_) | Base::AnyEntity) => {
                Ty::ANY_ENTITY
            }
            (
                None,
                None,
                Base::Integer | Base::Real | Base::Number,
                Base::Integer | Base::Real | Base::Number,
            ) => Ty::NUMBER,
            _ => Ty::ANY,
        }
    }
}

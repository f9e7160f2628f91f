//! The walks from a type to those that it renames, is based on, or holds as elements. Every tool
//! goes through these; the members of selects are in [`domain`](super::domain).
//!
//! Resolving cuts each cycle of renames and of bases, so those walks need no guard. A type can be
//! an aggregate of itself, so the walk through elements remembers where it has been.

use super::{Aggregate, Library, Type, TypeId, Underlying};

impl Library {
    /// `ty`, and then each type that the one before renames with `TYPE a = b;`.
    pub fn renames(&self, ty: TypeId) -> impl Iterator<Item = TypeId> + '_ {
        std::iter::successors(Some(ty), |&ty| self[ty].renamed())
    }

    /// The last of [`renames`](Self::renames): a select, an enumeration, an aggregate or a simple
    /// type. It is `ty` itself if that is no rename.
    pub fn unaliased(&self, ty: TypeId) -> TypeId {
        self[ty].renames.unwrap_or(ty)
    }

    /// `ty` with the names of defined types seen through. The result is a [`Type::Defined`] only
    /// for a select, an enumeration or a rename of one.
    pub fn underlying<'a>(&'a self, ty: &'a Type) -> &'a Type {
        let Type::Defined(id) = *ty else { return ty };
        self.aliased(id).unwrap_or(ty)
    }

    /// The type without a name that `ty` stands for, unless it is a select or an enumeration.
    pub fn aliased(&self, ty: TypeId) -> Option<&Type> {
        match &self[self.unaliased(ty)].underlying {
            Underlying::Alias(inner) => Some(inner),
            _ => None,
        }
    }

    /// Whether `ty` is a select, or a rename of one.
    pub fn is_select(&self, ty: TypeId) -> bool {
        matches!(self[self.unaliased(ty)].underlying, Underlying::Select(_))
    }

    /// `ty`, and then the types that it is `BASED_ON`, nearest first.
    pub fn bases(&self, ty: TypeId) -> impl Iterator<Item = TypeId> + '_ {
        std::iter::successors(Some(ty), |&ty| self[ty].based_on())
    }

    /// The aggregate that `ty` is, under a name or not.
    pub fn aggregate<'a>(&'a self, ty: &'a Type) -> Option<&'a Aggregate> {
        match self.underlying(ty) {
            Type::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }

    /// Whether the items of an enumeration have an order. One that extends or can be extended has none.
    pub(crate) fn is_ordered(&self, ty: TypeId) -> bool {
        let mut renames = self.renames(ty).map(|each| &self[each].underlying);
        !renames.any(|underlying| {
            matches!(underlying, Underlying::Enumeration(it) if it.extensible || it.based_on.is_some())
        })
    }

    /// `ty`, and then the type of the elements for as long as it is an [aggregate](Self::aggregate).
    /// It ends before any defined type would come twice.
    pub fn layers<'a>(&'a self, ty: &'a Type) -> impl Iterator<Item = &'a Type> {
        let mut opened = rustc_hash::FxHashSet::default();
        std::iter::successors(Some(ty), move |&outer| {
            let element = &self.aggregate(outer)?.element;
            if let Type::Defined(id) = *outer {
                opened.insert(id);
            }
            let is_back = matches!(element, Type::Defined(id) if opened.contains(id));
            (!is_back).then_some(element)
        })
    }
}

//! Tells which of its direct subtypes an instance of a supertype is.

use std::fmt;
use std::marker::PhantomData;

use super::v1::Found;
use super::{Entity, View};
use crate::{EntityId, Instance, Reference, ValueRef};

/// An entity that has subtypes.
pub trait Supertype: Entity {
    /// An enum with a variant for each direct subtype, and two more: `Itself` for an instance of
    /// none of them, and `Several` for a complex instance of more than one.
    type Subtype<'m>;

    /// The indices of the direct subtypes that were generated, in ascending order.
    const SUBTYPES: &'static [u32];

    #[doc(hidden)]
    fn subtype(found: Found<'_>) -> Self::Subtype<'_>;
}

impl<'m, E: Supertype> View<'m, E> {
    /// Which of the direct subtypes it is, to `match` on.
    pub fn subtype(self) -> E::Subtype<'m> {
        let mut all = Several::<E>::new(self.as_instance());
        let tag = match (all.next_tag(), all.next_tag()) {
            (None, _) => Found::NONE,
            (Some(only), None) => only,
            (Some(_), Some(_)) => Found::SEVERAL,
        };
        E::subtype(all.found(tag))
    }
}

/// Each direct subtype of `E` that a complex instance is. It gives neither `Itself` nor `Several`.
pub struct Several<'m, E> {
    instance: Option<Instance<'m>>,
    /// The instance's entities that have not been looked at.
    remaining: &'m [EntityId],
    supertype: PhantomData<fn() -> E>,
}

impl<'m, E: Supertype> Several<'m, E> {
    pub(super) fn new(instance: Option<Instance<'m>>) -> Self {
        let remaining = instance.map_or(&[][..], |instance| instance.layout().entities());
        Self { instance, remaining, supertype: PhantomData }
    }

    fn next_tag(&mut self) -> Option<u32> {
        std::iter::from_fn(|| self.remaining.split_off_first().map(|entity| entity.index() as u32))
            .find(|entity| E::SUBTYPES.binary_search(entity).is_ok())
    }

    fn found(&self, tag: u32) -> Found<'m> {
        let to = |Instance { model, index }| ValueRef::Reference(Reference { model, index });
        Found { tag, value: self.instance.map_or(ValueRef::Unset, to) }
    }
}

impl<'m, E: Supertype> Iterator for Several<'m, E> {
    type Item = E::Subtype<'m>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_tag().map(|tag| E::subtype(self.found(tag)))
    }
}

impl<E> Clone for Several<'_, E> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<E> fmt::Debug for Several<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.instance.iter().try_for_each(|instance| instance.fmt(f))
    }
}

//! Tells which of its direct subtypes an instance of a supertype is.

use std::fmt;
use std::marker::PhantomData;

use express_dictionary::Tables;

use super::admission::way_back;
use super::v1::Found;
use super::{Entity, Schema, View};
use crate::{EntityId, EntityInfo, Instance, Reference, ValueRef};

/// An entity that has subtypes.
pub trait Supertype: Entity {
    /// An enum with a variant for each direct subtype, and two more: `Itself` for an instance of
    /// none of them, and [`Several`] for a complex instance of more than one. An abstract entity is
    /// never `Itself` in valid data, so there `Several` also takes the subtypes without a type.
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
        let is_abstract = || E::Schema::dictionary().entity_def(E::ID).is_abstract;
        let tag = match (all.next_tag(), all.next_tag()) {
            (None, _) if is_abstract() && all.omitted().next().is_some() => Found::SEVERAL,
            (None, _) => Found::NONE,
            (Some(only), None) => only,
            (Some(_), Some(_)) => Found::SEVERAL,
        };
        E::subtype(all.found(tag))
    }
}

/// The direct subtypes of `E` that an instance is: several for a complex instance, or none where the
/// option `only` has left its subtype without a type. It gives neither `Itself` nor `Several`.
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

    /// The instance.
    pub fn view(&self) -> View<'m, E> {
        View::new(self.instance)
    }

    /// The direct subtypes that the instance is, and that have no variant: the option `only` has left
    /// them out, or only the [model's schema](crate::Model::as_schema) has them.
    pub fn omitted(&self) -> impl Iterator<Item = EntityInfo<'m>> + use<'m, E> {
        self.instance.into_iter().flat_map(|instance| {
            let dictionary = instance.model().dictionary();
            let supertype = dictionary.own_entity(E::ID);
            let own = instance.layout().entities().iter().filter(move |&&entity| {
                let supertypes = &dictionary.entity_def(entity).supertypes;
                supertype.is_some_and(|supertype| supertypes.contains(&supertype))
                    && Self::tag_of(instance, entity).is_none()
            });
            own.map(|&entity| dictionary.entity_info(entity))
        })
    }

    /// The tag of one of the instance's entities, if that has a variant.
    fn tag_of(instance: Instance<'_>, entity: EntityId) -> Option<u32> {
        let known = match way_back(instance.model().dictionary(), E::Schema::dictionary()) {
            Some(table) => table.entity_back(entity)?,
            None => entity,
        };
        let tag = known.index() as u32;
        E::SUBTYPES.binary_search(&tag).is_ok().then_some(tag)
    }

    fn next_tag(&mut self) -> Option<u32> {
        let instance = self.instance?;
        let mut remaining = std::iter::from_fn(|| self.remaining.split_off_first());
        remaining.find_map(|&entity| Self::tag_of(instance, entity))
    }

    fn found(&self, tag: u32) -> Found<'m> {
        let to = |Instance { model, index }| ValueRef::Reference(Reference { model, index });
        Found::new(tag, self.instance.map_or(ValueRef::Unset, to))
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

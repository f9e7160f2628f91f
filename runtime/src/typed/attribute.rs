//! Typed names of explicit attributes, and the values of inverse ones.

use std::fmt;
use std::marker::PhantomData;

use express_dictionary::attribute_id;

use super::{Entity, View};
use crate::AttributeId;

/// An explicit attribute that `E` declares or redeclares with the type `T`.
///
/// Each is a constant of its entity, such as `TaskStep::STEP_TEXT`, for
/// [`Model::set`](super::Model::set) and [`View::try_get`].
pub struct Attribute<E, T>(u32, PhantomData<fn() -> (E, T)>);

impl<E: Entity, T> Attribute<E, T> {
    /// The attribute at this [position](AttributeId::index) in `E`. Generated code has a constant
    /// for each.
    pub const fn new(index: u32) -> Self {
        Self(index, PhantomData)
    }

    /// Its id in the dictionary.
    pub const fn id(self) -> AttributeId {
        attribute_id(E::ID, self.0)
    }
}

impl<E, T> Clone for Attribute<E, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E, T> Copy for Attribute<E, T> {}

impl<E: Entity, T> fmt::Debug for Attribute<E, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.id().fmt(f)
    }
}

/// The instances of an `INVERSE` attribute or of [`used_in_by`](super::Subject::used_in_by), in the
/// model's order.
pub struct Inverse<'m, E> {
    users: Option<crate::Inverse<'m>>,
    entity: PhantomData<fn() -> E>,
}

impl<'m, E> Inverse<'m, E> {
    /// `None` for a stand-in, which has no users.
    pub(super) fn new(users: Option<crate::Inverse<'m>>) -> Self {
        Self { users, entity: PhantomData }
    }
}

impl<'m, E: Entity> Iterator for Inverse<'m, E> {
    type Item = View<'m, E>;

    fn next(&mut self) -> Option<Self::Item> {
        let users = self.users.as_mut()?;
        std::iter::from_fn(|| users.next_placed()).find_map(View::checked)
    }
}

impl<E> Clone for Inverse<'_, E> {
    fn clone(&self) -> Self {
        Self { users: self.users.clone(), entity: PhantomData }
    }
}

impl<E: Entity> fmt::Debug for Inverse<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

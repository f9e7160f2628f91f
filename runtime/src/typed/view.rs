//! Typed, borrowed instances.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use super::admission::insist;
use super::v1::{Accessors, Seen};
use super::{
    AccessError, Attribute, Data, Editable, Entity, Handle, Inverse, Is, Schema, access, fields,
};
use crate::model::own_role;
use crate::{Instance, InstanceId, ModelError, Report, Usage};

/// An instance of `E` or of a subtype, borrowed from its model.
///
/// It dereferences to [`E::Accessors`](Entity::Accessors), with a method for each attribute, and from
/// there to [`Subject`], which has `used_in`, `used_in_by` and `references`. Two views are equal if
/// they show the same instance.
///
/// # Faulty values
///
/// Where the model holds no value of an attribute's type, the accessor of an `OPTIONAL` attribute
/// gives `None`, and that of a mandatory one gives a stand-in. A select keeps what it holds in
/// either case, in `Unreadable`. [`try_get`](Self::try_get) gives an error instead, and validation
/// reports every such value. A record with too few or too many values has none that can be trusted.
///
/// | Type | Stand-in |
/// |---|---|
/// | entity | a view for which [`exists`](Self::exists) is false, with stand-ins for attributes |
/// | `SELECT`, `ENUMERATION` | the variant `Unreadable` |
/// | `REAL`, `NUMBER` | NaN |
/// | `INTEGER`, `BOOLEAN`, `LOGICAL` | 0, `false`, `Unknown` |
/// | `STRING`, `BINARY`, aggregate | an empty one |
pub struct View<'m, E: Entity> {
    #[doc(hidden)]
    pub seen: Seen<'m>,
    accessors: E::Accessors<'m>,
}

impl<'m, E: Entity> View<'m, E> {
    /// `instance` must be an `E`.
    pub(super) fn new(instance: Option<Instance<'m>>) -> Self {
        Self { seen: Seen { instance, tag: E::INDEX }, accessors: Accessors::of(Subject(instance)) }
    }

    /// `instance`, if it is an `E`.
    pub(super) fn checked(instance: Instance<'m>) -> Option<Self> {
        instance.is(E::ID).then(|| Self::new(Some(instance)))
    }

    /// The handle, which outlives the borrow. That of a stand-in, or of an entity value that an
    /// expression constructed, finds nothing in the model.
    pub fn handle(self) -> Handle<E> {
        Handle::new(self.seen.instance.map_or(InstanceId::NONE, Instance::id))
    }

    /// False for the stand-in of a reference that is unset, dangles or leads to another entity.
    pub fn exists(self) -> bool {
        self.seen.instance.is_some()
    }

    /// The untyped instance, with its name, its line and its users. `None` for a stand-in.
    pub fn as_instance(self) -> Option<Instance<'m>> {
        self.seen.instance
    }

    /// The same instance as one of its supertypes.
    pub fn upcast<Super: Entity>(self) -> View<'m, Super>
    where
        E: Is<Super>,
    {
        View::new(self.seen.instance)
    }

    /// The same instance as an `Other`, if it is one: a subtype, or a part of a complex instance.
    pub fn downcast<Other: Entity<Schema = E::Schema>>(self) -> Option<View<'m, Other>> {
        View::checked(self.seen.instance?)
    }

    /// An attribute's value, with no stand-in anywhere inside it.
    ///
    /// # Errors
    /// If the value or an element of it is absent, dangles or is of another type.
    pub fn try_get<Owner: Entity, T: Data>(
        self,
        attribute: Attribute<Owner, T>,
    ) -> Result<T::View<'m>, AccessError>
    where
        E: Is<Owner>,
    {
        access::checked(self.seen.instance, attribute.id(), Owner::Schema::dictionary())
            .map(super::data::or_stand_in::<T>)
    }

    /// Checks this instance alone. `None` for a stand-in.
    pub fn validate(self) -> Option<Report> {
        self.seen.instance.map(|instance| instance.model().validate_instance(instance.id()))
    }
}

impl<E: Editable> View<'_, E> {
    /// A copy of the attributes that `E` has, to change or to insert. Of an instance of a subtype,
    /// the rest is left out, and a value that the subtype derives is computed.
    ///
    /// # Errors
    /// For a stand-in, or if a value is not of its field's type. A reference that is unset is
    /// [`Handle::NONE`]. Also if a value is one that only the model's schema has a type for.
    pub fn to_struct(self) -> Result<E, ModelError> {
        fields::read(self.seen.instance.ok_or(ModelError::NoSuchInstance)?)
    }
}

/// What every [`View`] dereferences to last. So an attribute with the name of one of these methods
/// keeps its accessor, and [`View::as_instance`] then leads to the method.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'m>(pub(super) Option<Instance<'m>>);

impl<'m> Subject<'m> {
    /// Each attribute of any instance that refers to this one, in the model's order.
    pub fn used_in(&self) -> impl Iterator<Item = Usage<'m>> + Clone + use<'m> {
        self.0.into_iter().flat_map(Instance::used_in)
    }

    /// The instances of `E` that refer to this one in `attribute`, each once, in the model's order.
    /// It is what an `INVERSE` attribute would hold, where the schema declares none.
    ///
    /// # Panics
    /// If `E` is of other bindings than the view, and those do not fit the model.
    /// [`as_schema`](crate::Model::as_schema) tells whether they do.
    pub fn used_in_by<E: Entity, T>(&self, attribute: Attribute<E, T>) -> Inverse<'m, E> {
        Inverse::new(self.0.map(|instance| {
            let dictionary = instance.model().dictionary();
            insist::<E::Schema>(dictionary);
            let role = own_role(dictionary, (E::ID, attribute.id()));
            crate::Inverse::playing(instance, role, false)
        }))
    }

    /// The instances that its explicit attributes refer to, each once.
    pub fn references(&self) -> impl Iterator<Item = Instance<'m>> + Clone + use<'m> {
        self.0.into_iter().flat_map(Instance::references)
    }
}

impl<E: Entity> From<View<'_, E>> for InstanceId {
    fn from(view: View<'_, E>) -> Self {
        view.handle().id()
    }
}

impl<'m, E: Entity> Deref for View<'m, E> {
    type Target = E::Accessors<'m>;

    fn deref(&self) -> &Self::Target {
        &self.accessors
    }
}

impl<E: Entity> Clone for View<'_, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E: Entity> Copy for View<'_, E> {}

impl<'other, E: Entity> PartialEq<View<'other, E>> for View<'_, E> {
    fn eq(&self, other: &View<'other, E>) -> bool {
        self.seen.instance == other.seen.instance
    }
}

impl<E: Entity> Eq for View<'_, E> {}

impl<E: Entity> Hash for View<'_, E> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.seen.instance.hash(state);
    }
}

impl<E: Entity> fmt::Debug for View<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.seen.fmt(f)
    }
}

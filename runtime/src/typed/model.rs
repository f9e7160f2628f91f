//! A model whose schema is known at compile time.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::{fmt, io};

use express_dictionary::Tables;

use super::data::or_stand_in;
use super::parts::{merge, spread};
use super::{
    Aggregate, Attribute, Concrete, Data, Editable, Entity, Handle, Is, Parts, Schema, View, fields,
};
use crate::{
    AttributeId, Dictionary, EntityId, InstanceId, Instances, ModelError, ReadError, ReadOptions,
    Value, ValueRef,
};

/// A population of the schema `S`. Each generated module names its own as `Model`.
///
/// It dereferences to the [untyped model](crate::Model), which validates it, writes it and holds
/// its header. What the types cannot rule out is stored all the same, and
/// [`validate`](crate::Model::validate) reports it.
pub struct Model<S>(crate::Model, PhantomData<fn() -> S>);

impl<S: Schema> Model<S> {
    /// An empty model.
    pub fn new() -> Self {
        Self(crate::Model::new(S::dictionary()), PhantomData)
    }

    /// Reads Part 21 text.
    ///
    /// # Errors
    /// As for [the untyped model](crate::Model::read). A faulty instance is no error.
    pub fn read(input: impl io::Read) -> Result<Self, ReadError> {
        Ok(Self(crate::Model::read(S::dictionary(), input)?, PhantomData))
    }

    /// Like [`read`](Self::read), for a file whose encoding is known or whose end may be missing.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_with(input: impl io::Read, options: &ReadOptions) -> Result<Self, ReadError> {
        Ok(Self(crate::Model::read_with(S::dictionary(), input, options)?, PhantomData))
    }

    /// Reads a Part 21 file.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_file(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Ok(Self(crate::Model::read_file(S::dictionary(), path)?, PhantomData))
    }

    /// Reads the JSON that [`write_json`](crate::Model::write_json) writes.
    ///
    /// # Errors
    /// As for [the untyped model](crate::Model::read_json).
    #[cfg(feature = "json")]
    pub fn read_json(input: impl io::Read) -> Result<Self, ReadError> {
        Ok(Self(crate::Model::read_json(S::dictionary(), input)?, PhantomData))
    }

    /// Refuses a file of another schema: `Model::read_file(path)?.require_schema()?`.
    ///
    /// # Errors
    /// If FILE_SCHEMA does not name this schema.
    pub fn require_schema(self) -> Result<Self, ReadError> {
        Ok(Self(self.0.require_schema()?, PhantomData))
    }

    /// The untyped model.
    pub fn into_untyped(self) -> crate::Model {
        self.0
    }

    /// The instance, unless it was removed, is only reserved or belongs to another model.
    pub fn get<E: Entity<Schema = S>>(&self, handle: Handle<E>) -> Option<View<'_, E>> {
        View::checked(self.0.get(handle.id())?)
    }

    /// The handle of an `E`, if that is what another handle or an untyped id refers to.
    pub fn downcast<E: Entity<Schema = S>>(&self, id: impl Into<InstanceId>) -> Option<Handle<E>> {
        self.get(Handle::<E>::new(id.into())).map(View::handle)
    }

    /// The instance that Part 21 writes as `#name`, if it is an `E`.
    pub fn find<E: Entity<Schema = S>>(&self, name: u64) -> Option<View<'_, E>> {
        View::checked(self.0.by_name(name)?)
    }

    /// The instances of `E` and of its subtypes, in the model's order.
    pub fn iter<E: Entity<Schema = S>>(&self) -> Iter<'_, E> {
        Iter(self.0.instances_of(E::ID), PhantomData)
    }

    /// Adds an instance.
    pub fn insert<E: Concrete<Schema = S>>(&mut self, instance: E) -> Handle<E> {
        Handle::new(insert(&mut self.0, S::dictionary(), E::ID, instance.values()))
    }

    /// Adds a complex instance: one that is all the entities of a tuple at once.
    ///
    /// An attribute that several parts inherit takes the value that any of them gives; `None` and
    /// [`Handle::NONE`] give none. One that any part derives is derived.
    ///
    /// # Errors
    /// If two parts give one attribute different values.
    pub fn insert_complex<P>(&mut self, parts: P) -> Result<Handle<P::First>, ModelError>
    where
        P: Parts<First: Entity<Schema = S>>,
    {
        let (entities, values) = merge(S::dictionary(), parts.parts())?;
        let id = self.0.reserve();
        self.0.replace(id, &entities, values).map(|()| Handle::new(id))
    }

    /// Gives out a handle for an instance that [`replace`](Self::replace) supplies later, so that
    /// instances can refer to each other. Until then, references to it dangle.
    pub fn reserve<E: Concrete<Schema = S>>(&mut self) -> Handle<E> {
        Handle::new(self.0.reserve())
    }

    /// Puts a whole new instance behind a handle. References to it stay.
    ///
    /// **It is then an `E` and nothing else.** If the handle leads to an instance of a subtype, or to
    /// a complex one, its other entities and their values are lost. To change an instance, use
    /// [`edit`](Self::edit).
    ///
    /// # Errors
    /// If the handle's instance was removed or belongs to another model.
    pub fn replace<E>(&mut self, handle: Handle<E>, instance: E) -> Result<(), ModelError>
    where
        E: Concrete<Schema = S>,
    {
        self.0.replace(handle.id(), &[E::ID], spread(S::dictionary(), E::ID, instance.values()))
    }

    /// [`replace`](Self::replace) with a complex instance.
    ///
    /// # Errors
    /// Those of `replace` and of [`insert_complex`](Self::insert_complex).
    pub fn replace_complex<P>(
        &mut self,
        handle: Handle<P::First>,
        parts: P,
    ) -> Result<(), ModelError>
    where
        P: Parts<First: Entity<Schema = S>>,
    {
        let (entities, values) = merge(S::dictionary(), parts.parts())?;
        self.0.replace(handle.id(), &entities, values)
    }

    /// Lets `change` edit the attributes that `E` has, and gives back what it returns. Only the
    /// fields that it changes are stored, so the instance keeps its entities and all other values.
    ///
    /// # Errors
    /// Those of [`View::to_struct`] and, for each field that is changed, of [`set`](Self::set).
    /// Nothing is then stored.
    pub fn edit<E: Editable<Name, Schema = S>, Name, R>(
        &mut self,
        handle: Handle<E>,
        change: impl FnOnce(&mut E) -> R,
    ) -> Result<R, ModelError> {
        let view = self.get(handle).and_then(View::as_instance);
        let mut edited: E = fields::read(view.ok_or(ModelError::NoSuchInstance)?)?;
        let before = edited.values();
        let result = change(&mut edited);
        let changes =
            fields::changes(S::dictionary().layout(E::ID).slots(), before, edited.values());
        self.set_all(handle.id(), changes).map(|()| result)
    }

    fn set_all(
        &mut self,
        id: InstanceId,
        changes: Vec<(AttributeId, Value)>,
    ) -> Result<(), ModelError> {
        let mut slots = Vec::new();
        for (attribute, value) in &changes {
            self.stored(id, *attribute)?;
            self.0.admit(value)?;
            slots.push(self.0.slot_to_change(id, *attribute)?);
        }
        for (slot, (_, value)) in slots.into_iter().zip(&changes) {
            self.0.set_slot(id.index, slot, value);
        }
        Ok(())
    }

    /// Appends an element to an aggregate, in a time that does not depend on its length. One that
    /// is unset starts empty.
    ///
    /// # Errors
    /// Those of [`set`](Self::set), and if the present value is no aggregate.
    pub fn push<Owner: Entity<Schema = S>, T: Aggregate>(
        &mut self,
        handle: Handle<impl Is<Owner>>,
        attribute: Attribute<Owner, T>,
        element: T::Element,
    ) -> Result<(), ModelError> {
        self.stored(handle.id(), attribute.id())?;
        let slot = self.0.slot_to_change(handle.id(), attribute.id())?;
        self.0.push_to_slot(handle.id().index, slot, element.to_value())
    }

    /// Gives an attribute a new value.
    ///
    /// # Errors
    /// If there is no such instance, if it derives the attribute, or if it is not
    /// [well formed](crate::Instance::is_well_formed).
    pub fn set<Owner: Entity<Schema = S>, T: Data>(
        &mut self,
        handle: Handle<impl Is<Owner>>,
        attribute: Attribute<Owner, T>,
        value: T,
    ) -> Result<(), ModelError> {
        self.stored(handle.id(), attribute.id())?;
        self.0.set_value(handle.id(), attribute.id(), value.to_value())
    }

    /// Lets `change` edit an attribute's value, and gives back what it returns.
    ///
    /// # Errors
    /// Those of [`set`](Self::set), and if the present value is not a `T`.
    pub fn update<Owner: Entity<Schema = S>, T: Data, R>(
        &mut self,
        handle: Handle<impl Is<Owner>>,
        attribute: Attribute<Owner, T>,
        change: impl FnOnce(&mut T) -> R,
    ) -> Result<R, ModelError> {
        let mut value = T::from_value(self.stored(handle.id(), attribute.id())?)
            .ok_or_else(|| ModelError::Unreadable(Self::name_of(attribute.id())))?;
        let result = change(&mut value);
        self.0.set_value(handle.id(), attribute.id(), value.to_value()).map(|()| result)
    }

    /// Keeps only the elements of an aggregate for which `keep` is true. Unlike
    /// [`update`](Self::update) it copes with faulty elements, which it shows as stand-ins.
    ///
    /// # Errors
    /// Those of [`set`](Self::set), and if the present value is no aggregate.
    pub fn retain<Owner: Entity<Schema = S>, T: Data>(
        &mut self,
        handle: Handle<impl Is<Owner>>,
        attribute: Attribute<Owner, Vec<T>>,
        mut keep: impl FnMut(T::View<'_>) -> bool,
    ) -> Result<(), ModelError> {
        let elements = (self.stored(handle.id(), attribute.id())?.as_list())
            .ok_or_else(|| ModelError::Unreadable(Self::name_of(attribute.id())))?;
        let kept = elements.iter().filter(|&element| keep(or_stand_in::<T>(element)));
        let kept: Value = kept.map(ValueRef::to_value).collect();
        self.0.set_value(handle.id(), attribute.id(), kept)
    }

    /// Removes an instance. References to it then dangle, and validation reports them:
    /// [`delete`](crate::Model::delete) takes them away too.
    ///
    /// # Errors
    /// If there is no such instance.
    pub fn remove(&mut self, instance: impl Into<InstanceId>) -> Result<(), ModelError> {
        self.0.remove(instance.into())
    }

    /// The value of an attribute that the instance does not derive.
    fn stored(&self, id: InstanceId, attribute: AttributeId) -> Result<ValueRef<'_>, ModelError> {
        let instance = self.0.get(id).ok_or(ModelError::NoSuchInstance)?;
        let layout = instance.layout();
        match layout.slot_of(self.0.dictionary(), attribute) {
            Some(slot) if layout.slots()[slot].derived.is_none() => Ok(instance.slot(slot)),
            _ => Err(ModelError::NoSuchAttribute(Self::name_of(attribute))),
        }
    }

    fn name_of(attribute: AttributeId) -> String {
        S::dictionary().attribute_def(attribute).name.to_string()
    }
}

/// Cannot fail, so a `GENERIC` field's value of another schema's type is stored as one of an unknown
/// type, which validation reports.
fn insert(
    model: &mut crate::Model,
    own: &Dictionary,
    entity: EntityId,
    fields: Vec<Value>,
) -> InstanceId {
    // A model of another schema can be swapped in through `DerefMut`.
    if !model.dictionary().stamp().fits(own.stamp()) {
        return InstanceId::NONE;
    }
    let id = model.reserve();
    model.put(id.index, entity.index() as u32, &spread(own, entity, fields));
    id
}

/// Types a model that was made with [this schema's dictionary](Schema::dictionary), and gives any
/// other back.
impl<S: Schema> TryFrom<crate::Model> for Model<S> {
    type Error = Box<crate::Model>;

    fn try_from(model: crate::Model) -> Result<Self, Self::Error> {
        if model.dictionary().same(S::dictionary()) {
            Ok(Self(model, PhantomData))
        } else {
            Err(Box::new(model))
        }
    }
}

impl<S> Deref for Model<S> {
    type Target = crate::Model;

    fn deref(&self) -> &crate::Model {
        &self.0
    }
}

impl<S> DerefMut for Model<S> {
    fn deref_mut(&mut self) -> &mut crate::Model {
        &mut self.0
    }
}

impl<S: Schema> Default for Model<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Clone for Model<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<S> PartialEq for Model<S> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<S> fmt::Debug for Model<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The instances of one entity: see [`Model::iter`].
pub struct Iter<'m, E>(Instances<'m>, PhantomData<fn() -> E>);

impl<'m, E: Entity> Iterator for Iter<'m, E> {
    type Item = View<'m, E>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(Some).map(View::new)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<E: Entity> DoubleEndedIterator for Iter<'_, E> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_back().map(Some).map(View::new)
    }
}

impl<E: Entity> ExactSizeIterator for Iter<'_, E> {}

impl<E> Clone for Iter<'_, E> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<E> fmt::Debug for Iter<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").field("remaining", &self.0.len()).finish()
    }
}

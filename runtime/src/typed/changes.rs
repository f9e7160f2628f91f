//! Inserts, changes and removes the instances of a typed model.

use express_dictionary::Tables;

use super::admission::{admit, insist};
use super::data::or_stand_in;
use super::fields::{self, Change, LeftOut};
use super::parts::{self, Part};
use super::{
    Aggregate, Attribute, Concrete, Data, Editable, Entity, Handle, Is, Model, Parts, Schema,
    Typed, View,
};
use crate::{AttributeId, Instance, InstanceId, ModelError, Value, ValueRef};

impl<S: Schema> Model<S> {
    /// Adds an instance.
    ///
    /// In a model of [another schema](crate::Model::into_schema), attributes that `S` does not know
    /// are unset. If that schema lacks the entity, the record is kept as one from a file would be,
    /// and validation reports `unknown-entity`.
    pub fn insert<E: Concrete<Schema = S>>(&mut self, instance: E) -> Handle<E> {
        insist::<S>(self.dictionary());
        let part = Part { entity: E::ID, fields: instance.values() };
        Handle::new(parts::insert(&mut self.untyped, S::dictionary(), part))
    }

    /// Adds a complex instance: one that is all the entities of a tuple at once.
    ///
    /// An attribute that several parts inherit takes the value that any of them gives; `None` and
    /// [`Handle::NONE`] give none. One that any part derives is derived.
    ///
    /// # Errors
    /// If two parts give one attribute different values, or the model's schema lacks an entity.
    pub fn insert_complex<P>(&mut self, parts: P) -> Result<Handle<P::First>, ModelError>
    where
        P: Parts<First: Entity<Schema = S>>,
    {
        self.admitted()?;
        let whole = parts::merge(self.dictionary(), S::dictionary(), Part::all_of(&parts))?;
        let id = self.untyped.reserve();
        self.untyped.replace(id, &whole.entities, whole.values)?;
        Ok(Handle::new(id))
    }

    /// Gives out a handle for an instance that [`replace`](Self::replace) supplies later, so that
    /// instances can refer to each other. Until then, references to it dangle.
    pub fn reserve<E: Concrete<Schema = S>>(&mut self) -> Handle<E> {
        Handle::new(self.untyped.reserve())
    }

    /// Puts a whole new instance behind a handle. References to it stay.
    ///
    /// **It is then an `E` and nothing else.** If the handle leads to an instance of a subtype, or to
    /// a complex one, its other entities and their values are lost. To change an instance, use
    /// [`edit`](Self::edit).
    ///
    /// # Errors
    /// If the handle's instance was removed or belongs to another model, or the model's schema
    /// lacks the entity.
    pub fn replace<E>(&mut self, handle: Handle<E>, instance: E) -> Result<(), ModelError>
    where
        E: Concrete<Schema = S>,
    {
        self.replace_with(handle.id(), vec![Part { entity: E::ID, fields: instance.values() }])
    }

    /// Puts a complex instance behind a handle. References to it stay.
    ///
    /// Use it to give an instance a further entity, or to supply a [reserved](Self::reserve)
    /// instance that is complex. The parts combine as in [`insert_complex`](Self::insert_complex),
    /// and the first has the handle's entity. As with [`replace`](Self::replace), nothing is kept of
    /// the old instance but its `#` name.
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
        self.replace_with(handle.id(), Part::all_of(&parts))
    }

    fn replace_with(&mut self, id: InstanceId, parts: Vec<Part>) -> Result<(), ModelError> {
        self.admitted()?;
        let whole = parts::merge(self.dictionary(), S::dictionary(), parts)?;
        self.untyped.replace(id, &whole.entities, whole.values)
    }

    /// Lets `change` edit the attributes that `E` has, and gives back what it returns. Only the
    /// fields that it changes are stored, so the instance keeps its entities and all other values.
    ///
    /// In a model of [another schema](crate::Model::into_schema), a value may be one that `S` has no
    /// type for. Such an element is left out of its `Vec`, and stays in the model at its place. Any
    /// other is shown as `None`, `Unreadable` or [`Handle::NONE`], and stays unless it is changed.
    ///
    /// # Errors
    /// Those of [`View::to_struct`] and, for each field that is changed, of [`set`](Self::set).
    /// Nothing is then stored.
    pub fn edit<E: Editable<Name, Schema = S>, Name, R>(
        &mut self,
        handle: Handle<E>,
        change: impl FnOnce(&mut E) -> R,
    ) -> Result<R, ModelError> {
        self.admitted()?;
        let view = self.borrowed().get(handle).and_then(View::as_instance);
        let instance = view.ok_or(ModelError::NoSuchInstance)?;
        let (mut edited, left_out) = fields::read_known::<E, Name>(instance)?;
        let before = edited.values();
        let result = change(&mut edited);
        let changes = fields::changes(S::dictionary(), E::ID, before, edited.values(), left_out);
        self.set_all(handle.id(), changes)?;
        Ok(result)
    }

    /// Stores all changes, or none.
    fn set_all(&mut self, id: InstanceId, changes: Vec<Change>) -> Result<(), ModelError> {
        let mut slots = Vec::new();
        for change in &changes {
            self.stored(id, change.attribute)?;
            self.untyped.admit(&change.value)?;
            slots.push(self.untyped.slot_to_change(id, change.attribute)?);
        }
        for (slot, change) in slots.into_iter().zip(&changes) {
            self.untyped.set_slot(id.index, slot, &change.value);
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
        let slot = self.untyped.slot_to_change(handle.id(), attribute.id())?;
        self.untyped.push_to_slot(handle.id().index, slot, element.to_value())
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
        self.untyped.set_value(handle.id(), attribute.id(), value.to_value())
    }

    /// Lets `change` edit an attribute's value, and gives back what it returns. What `S` has no
    /// type for is kept as in [`edit`](Self::edit).
    ///
    /// # Errors
    /// Those of [`set`](Self::set), and if the present value is not a `T`.
    pub fn update<Owner: Entity<Schema = S>, T: Data, R>(
        &mut self,
        handle: Handle<impl Is<Owner>>,
        attribute: Attribute<Owner, T>,
        change: impl FnOnce(&mut T) -> R,
    ) -> Result<R, ModelError> {
        let (id, attribute) = (handle.id(), attribute.id());
        let stored = self.stored(id, attribute)?;
        if let Some(mut value) = T::from_value(stored) {
            let result = change(&mut value);
            self.untyped.set_value(id, attribute, value.to_value())?;
            return Ok(result);
        }
        let mut left_out = LeftOut::default();
        let instance = self.instance(id)?;
        let mut value: T = left_out.read(instance, S::dictionary(), attribute, stored)?;
        let before = value.to_value();
        let result = change(&mut value);
        let changed = left_out.change(attribute, &before, value.to_value());
        self.set_all(id, changed.into_iter().collect())?;
        Ok(result)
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
        self.untyped.set_value(handle.id(), attribute.id(), kept)
    }

    /// Removes an instance. References to it then dangle, and validation reports them:
    /// [`delete`](crate::Model::delete) takes them away too.
    ///
    /// # Errors
    /// If there is no such instance.
    pub fn remove(&mut self, instance: impl Into<InstanceId>) -> Result<(), ModelError> {
        self.untyped.remove(instance.into())
    }

    /// The value of an attribute that the instance does not derive.
    fn stored(&self, id: InstanceId, attribute: AttributeId) -> Result<ValueRef<'_>, ModelError> {
        self.admitted()?;
        let instance = self.instance(id)?;
        let layout = instance.layout();
        match layout.slot_of(self.untyped.dictionary(), attribute) {
            Some(slot) if !instance.is_placed(slot) => Err(ModelError::Malformed(instance.name())),
            Some(slot) if layout.slots()[slot].derived.is_none() => Ok(instance.slot(slot)),
            _ => Err(ModelError::NoSuchAttribute(Self::name_of(attribute))),
        }
    }

    fn instance(&self, id: InstanceId) -> Result<Instance<'_>, ModelError> {
        self.untyped.get(id).ok_or(ModelError::NoSuchInstance)
    }

    /// Fails only if a program has swapped the model through `DerefMut`.
    fn admitted(&self) -> Result<(), ModelError> {
        admit::<S>(self.dictionary()).map_err(|_| ModelError::OtherSchema)
    }

    fn name_of(attribute: AttributeId) -> String {
        S::dictionary().attribute_def(attribute).name.to_string()
    }
}

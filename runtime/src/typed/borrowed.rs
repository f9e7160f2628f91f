//! A model that is read through the bindings of a schema, which need not be its own.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use super::admission::{admit, insist};
use super::{Entity, Handle, Schema, SchemaMismatch, View};
use crate::{InstanceId, Instances};

impl crate::Model {
    /// Reads the model through the bindings of `S`, which may be a module that its schema imports or
    /// has flattened, or another version of its schema. Nothing is copied.
    ///
    /// The two schemas are compared on the first call for a dictionary. From then on, an id of `S`
    /// also stands for its counterpart in such untyped methods as [`Instance::is`](crate::Instance::is).
    ///
    /// # Errors
    /// If the model's schema has none of the entities that `S` itself declares, or if an entity that
    /// both have lacks a supertype or an explicit attribute there, or has one of another type.
    pub fn as_schema<S: Schema>(&self) -> Result<ModelRef<'_, S>, SchemaMismatch> {
        admit::<S>(self.dictionary())?;
        Ok(ModelRef { model: self, schema: PhantomData })
    }
}

/// A model as the bindings of `S` see it: see [`as_schema`](crate::Model::as_schema).
///
/// It dereferences to the untyped model, which validates and writes under the model's own schema.
pub struct ModelRef<'m, S> {
    model: &'m crate::Model,
    schema: PhantomData<fn() -> S>,
}

impl<'m, S: Schema> ModelRef<'m, S> {
    /// For a model that is known to fit, unless a program has swapped it.
    #[inline]
    #[track_caller]
    pub(super) fn insist(model: &'m crate::Model) -> Self {
        insist::<S>(model.dictionary());
        ModelRef { model, schema: PhantomData }
    }

    /// The untyped model, for as long as it is borrowed.
    pub fn untyped(self) -> &'m crate::Model {
        self.model
    }

    /// The instance, unless it was removed, is only reserved or belongs to another model.
    pub fn get<E: Entity<Schema = S>>(self, handle: Handle<E>) -> Option<View<'m, E>> {
        View::checked(self.model.get(handle.id())?)
    }

    /// The handle of an `E`, if that is what an untyped id or a handle of any schema refers to.
    pub fn downcast<E: Entity<Schema = S>>(self, id: impl Into<InstanceId>) -> Option<Handle<E>> {
        self.get(Handle::<E>::new(id.into())).map(View::handle)
    }

    /// The instance that Part 21 writes as `#name`, if it is an `E`.
    pub fn find<E: Entity<Schema = S>>(self, name: u64) -> Option<View<'m, E>> {
        View::checked(self.model.by_name(name)?)
    }

    /// The instances of `E` and of its subtypes, also of those that `S` does not know, in the
    /// model's order.
    pub fn iter<E: Entity<Schema = S>>(self) -> Iter<'m, E> {
        Iter { instances: self.model.instances_of(E::ID), entity: PhantomData }
    }
}

impl<S> Deref for ModelRef<'_, S> {
    type Target = crate::Model;

    fn deref(&self) -> &crate::Model {
        self.model
    }
}

impl<S> Clone for ModelRef<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for ModelRef<'_, S> {}

impl<S> fmt::Debug for ModelRef<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.model.fmt(f)
    }
}

/// A [`Model`](super::Model) or a [`ModelRef`] of one schema, or a pointer to one. A schema's
/// constants take either.
pub trait Typed {
    /// The schema of the bindings.
    type Schema: Schema;

    /// The model, to read.
    fn borrowed(&self) -> ModelRef<'_, Self::Schema>;
}

impl<S: Schema> Typed for ModelRef<'_, S> {
    type Schema = S;

    fn borrowed(&self) -> ModelRef<'_, S> {
        *self
    }
}

// A function that takes `&Model` also takes `&Rc<Model>` or `&&Model`, and so must one that takes
// `&impl Typed`.
impl<Pointer: Deref<Target: Typed>> Typed for Pointer {
    type Schema = <Pointer::Target as Typed>::Schema;

    fn borrowed(&self) -> ModelRef<'_, Self::Schema> {
        Pointer::Target::borrowed(self)
    }
}

/// The instances of one entity: see [`Model::iter`](super::Model::iter).
pub struct Iter<'m, E> {
    instances: Instances<'m>,
    entity: PhantomData<fn() -> E>,
}

impl<'m, E: Entity> Iterator for Iter<'m, E> {
    type Item = View<'m, E>;

    fn next(&mut self) -> Option<Self::Item> {
        self.instances.next().map(Some).map(View::new)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.instances.size_hint()
    }
}

impl<E: Entity> DoubleEndedIterator for Iter<'_, E> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.instances.next_back().map(Some).map(View::new)
    }
}

impl<E: Entity> ExactSizeIterator for Iter<'_, E> {}

impl<E> Clone for Iter<'_, E> {
    fn clone(&self) -> Self {
        Self { instances: self.instances.clone(), entity: PhantomData }
    }
}

impl<E> fmt::Debug for Iter<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").field("remaining", &self.instances.len()).finish()
    }
}

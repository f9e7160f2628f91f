//! A model whose schema is known at compile time.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::{fmt, io};

use express_dictionary::Tables;

use super::admission::admit;
use super::{Entity, Handle, IntoSchemaError, Iter, ModelRef, Schema, Typed, View};
use crate::{InstanceId, ReadError, ReadOptions};

/// A population that is read and changed through the bindings of `S`. Each generated module names
/// its own as `Model`.
///
/// It dereferences to the [untyped model](crate::Model), which validates it, writes it and holds
/// its header. What the types cannot rule out is stored all the same, and
/// [`validate`](crate::Model::validate) reports it.
///
/// # Panics
/// If a program assigns a model whose schema does not fit `S` through `DerefMut`, the next typed
/// method panics with the mismatch, or gives [`OtherSchema`](crate::ModelError::OtherSchema) if it
/// has an error to give. [`into_schema`](crate::Model::into_schema) is the checked way.
pub struct Model<S> {
    pub(super) untyped: crate::Model,
    schema: PhantomData<fn() -> S>,
}

impl crate::Model {
    /// Hands the model to the bindings of `S`, to read and to change. It keeps its own schema, under
    /// which it is validated and written. Nothing is copied, and all ids and handles stay valid.
    ///
    /// # Errors
    /// As for [`as_schema`](Self::as_schema). The error gives the model back.
    pub fn into_schema<S: Schema>(self) -> Result<Model<S>, IntoSchemaError> {
        match admit::<S>(self.dictionary()) {
            Ok(()) => Ok(Model::of(self)),
            Err(mismatch) => Err(IntoSchemaError { mismatch, model: Box::new(self) }),
        }
    }
}

impl<S> Model<S> {
    fn of(untyped: crate::Model) -> Self {
        Model { untyped, schema: PhantomData }
    }
}

impl<S: Schema> Model<S> {
    /// An empty model.
    pub fn new() -> Self {
        Self::of(crate::Model::new(S::dictionary()))
    }

    /// Reads Part 21 text.
    ///
    /// # Errors
    /// As for [the untyped model](crate::Model::read). A faulty instance is no error.
    pub fn read(input: impl io::Read) -> Result<Self, ReadError> {
        Ok(Self::of(crate::Model::read(S::dictionary(), input)?))
    }

    /// Like [`read`](Self::read), for a file whose encoding is known or whose end may be missing.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_with(input: impl io::Read, options: &ReadOptions) -> Result<Self, ReadError> {
        Ok(Self::of(crate::Model::read_with(S::dictionary(), input, options)?))
    }

    /// Reads a Part 21 file.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_file(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Ok(Self::of(crate::Model::read_file(S::dictionary(), path)?))
    }

    /// Reads the JSON that [`write_json`](crate::Model::write_json) writes.
    ///
    /// # Errors
    /// As for [the untyped model](crate::Model::read_json).
    #[cfg(feature = "json")]
    pub fn read_json(input: impl io::Read) -> Result<Self, ReadError> {
        Ok(Self::of(crate::Model::read_json(S::dictionary(), input)?))
    }

    /// Refuses a file of another schema: `Model::read_file(path)?.require_schema()?`.
    ///
    /// # Errors
    /// If FILE_SCHEMA does not name this schema.
    pub fn require_schema(self) -> Result<Self, ReadError> {
        Ok(Self::of(self.untyped.require_schema()?))
    }

    /// Gives up the bindings, and keeps the data. Nothing is copied, and all ids stay valid.
    ///
    /// Use it where a model must be owned whatever its schema, such as to keep models of several
    /// schemas in one list. To call a method of the [untyped model](crate::Model) it is not needed,
    /// since this one dereferences to that. [`into_schema`](crate::Model::into_schema) is the way back.
    pub fn into_untyped(self) -> crate::Model {
        self.untyped
    }

    /// Hands the model to the bindings of `Other`, as [the untyped model](crate::Model::into_schema)
    /// does. Its own schema always fits, so that is the way back.
    ///
    /// # Errors
    /// As for [`as_schema`](crate::Model::as_schema). The error gives the model back.
    pub fn into_schema<Other: Schema>(self) -> Result<Model<Other>, IntoSchemaError<Self>> {
        match admit::<Other>(self.dictionary()) {
            Ok(()) => Ok(Model::of(self.untyped)),
            Err(mismatch) => Err(IntoSchemaError { mismatch, model: Box::new(self) }),
        }
    }

    /// The instance, unless it was removed, is only reserved or belongs to another model.
    pub fn get<E: Entity<Schema = S>>(&self, handle: Handle<E>) -> Option<View<'_, E>> {
        self.borrowed().get(handle)
    }

    /// The handle of an `E`, if that is what an untyped id or a handle of any schema refers to.
    pub fn downcast<E: Entity<Schema = S>>(&self, id: impl Into<InstanceId>) -> Option<Handle<E>> {
        self.borrowed().downcast(id)
    }

    /// The instance that Part 21 writes as `#name`, if it is an `E`.
    pub fn find<E: Entity<Schema = S>>(&self, name: u64) -> Option<View<'_, E>> {
        self.borrowed().find(name)
    }

    /// The instances of `E` and of its subtypes, in the model's order.
    pub fn iter<E: Entity<Schema = S>>(&self) -> Iter<'_, E> {
        self.borrowed().iter()
    }
}

impl<S: Schema> Typed for Model<S> {
    type Schema = S;

    #[inline]
    fn borrowed(&self) -> ModelRef<'_, S> {
        ModelRef::insist(&self.untyped)
    }
}

/// Types a model that was made with [this schema's dictionary](Schema::dictionary), and gives any
/// other back. [`into_schema`](crate::Model::into_schema) takes any that fits.
impl<S: Schema> TryFrom<crate::Model> for Model<S> {
    type Error = Box<crate::Model>;

    fn try_from(model: crate::Model) -> Result<Self, Self::Error> {
        if model.dictionary().same(S::dictionary()) {
            Ok(Self::of(model))
        } else {
            Err(Box::new(model))
        }
    }
}

impl<S> Deref for Model<S> {
    type Target = crate::Model;

    fn deref(&self) -> &crate::Model {
        &self.untyped
    }
}

impl<S> DerefMut for Model<S> {
    fn deref_mut(&mut self) -> &mut crate::Model {
        &mut self.untyped
    }
}

impl<S: Schema> Default for Model<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Clone for Model<S> {
    fn clone(&self) -> Self {
        Self::of(self.untyped.clone())
    }
}

impl<S> PartialEq for Model<S> {
    fn eq(&self, other: &Self) -> bool {
        self.untyped == other.untyped
    }
}

impl<S> fmt::Debug for Model<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.untyped.fmt(f)
    }
}

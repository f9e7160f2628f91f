//! Typed references to instances.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use super::Is;
use crate::{InstanceId, Value};

/// A reference to an instance of `E` or of a subtype. [`Model::get`](super::Model::get) follows it.
///
/// A handle never comes to mean another instance. Once its instance is removed, and in any other
/// model, it finds nothing.
pub struct Handle<E>(InstanceId, PhantomData<fn() -> E>);

impl<E> Handle<E> {
    /// Refers to nothing, and is stored as no value. It fills a field that another part of a
    /// [complex instance](super::Model::insert_complex) gives or derives. It is the default.
    pub const NONE: Self = Self::new(InstanceId::NONE);

    pub(super) const fn new(id: InstanceId) -> Self {
        Self(id, PhantomData)
    }

    /// The same instance as one of its supertypes. [`Model::downcast`](super::Model::downcast)
    /// goes the other way.
    pub fn upcast<Super>(self) -> Handle<Super>
    where
        E: Is<Super>,
    {
        Handle::new(self.0)
    }

    /// The id by which the untyped model and findings know the instance.
    pub fn id(self) -> InstanceId {
        self.0
    }
}

impl<E> From<Handle<E>> for InstanceId {
    fn from(handle: Handle<E>) -> Self {
        handle.0
    }
}

impl<E> From<Handle<E>> for Value {
    fn from(handle: Handle<E>) -> Self {
        if handle == Handle::NONE { Value::Unset } else { Value::Reference(handle.0) }
    }
}

// Derives would ask the same of `E`.

impl<E> Clone for Handle<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Handle<E> {}

impl<E> Default for Handle<E> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<E> PartialEq for Handle<E> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<E> Eq for Handle<E> {}

impl<E> PartialOrd for Handle<E> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<E> Ord for Handle<E> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<E> Hash for Handle<E> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<E> fmt::Debug for Handle<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::NONE {
            f.write_str("Handle::NONE")
        } else {
            f.debug_tuple("Handle").field(&self.0.index).finish()
        }
    }
}

//! `Serialize` for the typed layer: each type as the untyped one that it shows.

use serde_core::{Serialize, Serializer};

use super::{Data, Entity, List, Model, ModelRef, Select, Selected, View};

/// The whole instance under the model's own schema, with the attributes of its subtypes. A stand-in
/// is `null`.
impl<E: Entity> Serialize for View<'_, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_instance().serialize(serializer)
    }
}

impl<Members: Select> Serialize for Selected<'_, Members> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value().serialize(serializer)
    }
}

/// The stored elements, so an instance is a reference.
impl<T: Data> Serialize for List<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.untyped().into_iter().flatten())
    }
}

impl<Schema> Serialize for Model<Schema> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.untyped.serialize(serializer)
    }
}

impl<Schema> Serialize for ModelRef<'_, Schema> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        crate::Model::serialize(self, serializer)
    }
}

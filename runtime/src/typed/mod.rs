//! The typed layer that generated bindings are made of.
//!
//! Generated code declares a type for each entity and defined type, and says little more than
//! which entry of the dictionary each one is. All behaviour is here:
//!
//! | To | Use |
//! |---|---|
//! | hold instances | [`Model`] |
//! | use these bindings on a model of another schema | [`as_schema`](crate::Model::as_schema), which gives a [`ModelRef`], or [`into_schema`](crate::Model::into_schema) |
//! | refer to an instance | [`Handle`] |
//! | read an instance | [`View`], which leads to [`List`], [`Selected`] and [`Inverse`] |
//! | name an attribute | [`Attribute`] |
//!
//! A model holds whatever a file held, so a value may be absent or of the wrong type. Reading it
//! never panics: see [`View`] for what it gives, and how to tell.

mod access;
mod admission;
mod attribute;
mod borrowed;
mod changes;
mod data;
mod entity;
mod fields;
mod fit;
mod handle;
mod list;
mod mismatch;
mod model;
mod parts;
mod select;
#[cfg(feature = "serde")]
mod serialize;
mod subtypes;
#[doc(hidden)]
pub mod v1;
mod view;

pub use access::{AccessError, AccessErrorKind};
pub use attribute::{Attribute, Inverse};
pub use borrowed::{Iter, ModelRef, Typed};
pub use data::{Aggregate, Data, Enumeration};
pub use entity::{Concrete, Editable, Entity, In, Is, Schema};
pub use handle::Handle;
pub use list::{Elements, List};
pub use mismatch::{IntoSchemaError, SchemaMismatch};
pub use model::Model;
pub use parts::Parts;
pub use select::{Select, Selected};
pub use subtypes::{Several, Supertype};
pub use view::{Subject, View};

//! The typed layer that generated bindings are made of.
//!
//! Generated code declares a type for each entity and defined type, and says little more than
//! which entry of the dictionary each one is. All behaviour is here:
//!
//! | To | Use |
//! |---|---|
//! | hold instances | [`Model`] |
//! | refer to an instance | [`Handle`] |
//! | read an instance | [`View`], which leads to [`List`], [`Selected`] and [`Inverse`] |
//! | name an attribute | [`Attribute`] |
//!
//! A model holds whatever a file held, so a value may be absent or of the wrong type. Reading it
//! never panics: see [`View`] for what it gives, and how to tell.

mod access;
mod attribute;
mod data;
mod entity;
mod fields;
mod handle;
mod list;
mod model;
mod parts;
mod select;
mod subtypes;
#[doc(hidden)]
pub mod v1;
mod view;

pub use access::{AccessError, AccessErrorKind};
pub use attribute::{Attribute, Inverse};
pub use data::{Aggregate, Data, Enumeration};
pub use entity::{Concrete, Editable, Entity, In, Is, Schema};
pub use handle::Handle;
pub use list::{Elements, List};
pub use model::{Iter, Model};
pub use parts::Parts;
pub use select::{Select, Selected};
pub use subtypes::{Several, Supertype};
pub use view::{Subject, View};

//! Model store, Part 21 reader and writer, and validator for EXPRESS schemas.
//!
//! A [`Dictionary`] describes a schema, and a [`Model`] holds instances of it. Generated bindings
//! are a typed layer over the two; the same model can be read and changed by name, for a schema
//! that is known only at run time.

// On docs.rs, each item that needs a feature says so.
#![cfg_attr(docsrs, feature(doc_cfg))]

// From the bottom up: each module uses only those above it here.
mod bits;
mod instance_id;

mod report;

mod model;

mod batches;
mod part21;

mod json;

mod rules;

mod validate;

pub mod typed;

pub use bits::{Bits, BitsRef};
#[doc(inline)]
pub use express_dictionary::{
    AttributeId, AttributeInfo, Dictionary, DictionaryError, EntityId, EntityInfo, Logical, TypeId,
    TypeInfo,
};
pub use express_host::text::{Encoding, UnknownEncoding};
pub use instance_id::InstanceId;
pub use model::{
    DataSection, Header, HeaderEntry, Imported, Instance, Instances, Inverse, ListIter, ListRef,
    Migrated, Migration, Model, ModelError, Reference, TypedRef, Usage, Value, ValueRef,
};
pub use part21::{ReadError, ReadOptions};
pub use report::{ConstraintName, Finding, Report, Severity, Timing};
#[cfg(feature = "eval")]
pub use rules::Answer;
#[doc(hidden)]
pub use rules::Optimisation;
pub use rules::{AttributeError, EvaluationError};
#[cfg(feature = "eval")]
#[doc(hidden)]
pub use rules::{Held, Session};
pub use validate::{LeftOut, ValidationOptions};

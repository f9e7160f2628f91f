//! The compiled form of a root schema: its definitions, the instructions of its rules, and the text
//! that generated code carries them in.
//!
//! `express-codegen` writes it and `express-runtime` reads it. Other programs use what the runtime
//! exports again. The rest serves the project's own crates, which are released together: only the
//! [image](defs::Definitions::encode) stays compatible.

// What is stated.
mod ids;
mod logical;

#[allow(missing_docs)]
pub mod defs;

#[allow(missing_docs)]
pub mod code;

// Its text, and the tables that follow from it.
mod error;
mod image;

mod dictionary;

pub use dictionary::{
    AttributeInfo, Base, Counterparts, Dictionary, EntityInfo, Layout, Names, SelectDomain, Slot,
    Tables, TypeInfo, TypeWalks, Unmatched,
};
pub use error::{DictionaryError, dangling};
pub use ids::{
    AttributeId, EntityId, Stamp, TypeId, attribute_id, entity_id, stamped_entity_id, type_id,
};
pub use image::VERSION as IMAGE_VERSION;
pub use logical::Logical;

//! A model as one JSON document. Writing needs no dependency, and reading the feature `json`.

mod form;
mod head;
#[cfg(feature = "json")]
mod node;
#[cfg(feature = "json")]
mod read;
#[cfg(feature = "json")]
mod records;
#[cfg(feature = "serde")]
mod serialize;
mod write;

/// Changes only if a field's meaning does. New fields may come at any time.
const VERSION: u32 = 1;

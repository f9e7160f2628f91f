//! Tests of the runtime through its public API.

#![allow(clippy::unwrap_used, clippy::panic)]

mod changes;
mod dictionary;
mod fleet;
mod model;
mod properties;
mod read;
mod structure;
mod write;

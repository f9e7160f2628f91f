//! An entity value that belongs to no model.

use std::cell::Cell;

use super::value::{Bulk, Value};

/// An entity value. The attributes of a supertype that no constructor gave are `?`.
#[derive(Clone)]
pub(crate) struct Built<'m> {
    pub(crate) shape: u32,
    /// One for each slot of the shape's layout.
    pub(crate) values: Vec<Value<'m>>,
    pub(crate) bulk: Bulk,
    /// It is in the value of a constant.
    pub(crate) is_constant: Cell<bool>,
}

//! What the machine computes with, and how an evaluation can end without a value.

mod aggregate;
mod built;
pub(crate) mod cost;
mod path_index;
mod stop;
mod value;

pub(crate) use aggregate::{Aggregate, FEW, SCANNED};
pub(crate) use built::Built;
pub(crate) use path_index::{By, PathIndex, PathKey};
pub use stop::EvaluationError;
pub(crate) use stop::{Outcome, Stop, damaged, give_up};
pub(crate) use value::{Bulk, Tag, Value, compare_numbers, mix};

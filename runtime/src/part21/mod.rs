//! ISO 10303-21, the clear text encoding of STEP and IFC files: editions 1 to 3.

mod literal;
mod read;
mod write;

#[cfg(feature = "json")]
pub(crate) use literal::Speller;
pub use read::{ReadError, ReadOptions};
pub(crate) use write::header_entity;
#[cfg(feature = "json")]
pub(crate) use write::laid_out;

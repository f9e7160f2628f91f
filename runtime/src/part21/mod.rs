//! ISO 10303-21, the clear text encoding of STEP and IFC files: editions 1 to 3.

mod literal;
mod read;
mod write;

pub use read::ReadError;

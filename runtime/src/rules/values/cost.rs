//! What work costs against the budget of steps.
//!
//! A step is one instruction. Work in bulk is cheaper for each part than that, so it is divided by
//! one of these. They need only keep time roughly in proportion to steps.

/// Values that are looked at or cleared in a row.
pub(crate) const SCANNED_PER_STEP: usize = 4;

/// Values, bits or bytes that are copied or moved in a row.
pub(crate) const MOVED_PER_STEP: usize = 8;

/// Bytes of a string whose characters are counted.
pub(crate) const DECODED_PER_STEP: usize = 16;

/// Bytes of a string that is compared or hashed.
pub(crate) const COMPARED_PER_STEP: usize = 64;

//! Settings for reading.

use express_host::text::Encoding;

/// Settings for [`Model::read_with`](crate::Model::read_with).
///
/// ```
/// let options = express_runtime::ReadOptions::new().encoding("windows-1252".parse()?);
/// # Ok::<(), express_runtime::UnknownEncoding>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct ReadOptions {
    pub(super) encoding: Option<Encoding>,
    pub(super) is_partial: bool,
}

impl ReadOptions {
    /// As [`Model::read`](crate::Model::read) reads.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the file's encoding, which a byte-order mark outranks. Without this, a file that is not
    /// UTF-8 is read by a guess, and validation warns of that.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// Takes a file that ends too soon after its header, for validation to report that as an error
    /// and to check the instances that came. Writing such a model would hide what is missing.
    pub fn partial(self, partial: bool) -> Self {
        Self { is_partial: partial, ..self }
    }
}

//! Why the bindings of one schema cannot be used on a model of another.

use std::error::Error;
use std::fmt;

/// A message names this many mismatches, and counts the rest.
const SHOWN: usize = 5;

/// The bindings do not fit the model's schema: see [`as_schema`](crate::Model::as_schema).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SchemaMismatch {
    pub(super) bindings: String,
    pub(super) model: String,
    pub(super) mismatches: Vec<String>,
}

impl SchemaMismatch {
    /// Each thing that does not fit, as a sentence. There is at least one.
    pub fn mismatches(&self) -> impl ExactSizeIterator<Item = &str> {
        self.mismatches.iter().map(String::as_str)
    }
}

impl fmt::Display for SchemaMismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SchemaMismatch { bindings, model, mismatches } = self;
        write!(f, "the bindings of `{bindings}` do not fit a model of `{model}`: ")?;
        let (shown, rest) = mismatches.split_at(mismatches.len().min(SHOWN));
        f.write_str(&shown.join("; "))?;
        if !rest.is_empty() {
            write!(f, "; and {} more", rest.len())?;
        }
        Ok(())
    }
}

impl Error for SchemaMismatch {}

/// The error of [`into_schema`](crate::Model::into_schema), which holds the model `M` that it was
/// called on.
pub struct IntoSchemaError<M = crate::Model> {
    pub(super) mismatch: SchemaMismatch,
    pub(super) model: Box<M>,
}

impl<M> IntoSchemaError<M> {
    /// What does not fit.
    pub fn mismatch(&self) -> &SchemaMismatch {
        &self.mismatch
    }

    /// The model, unchanged.
    pub fn into_model(self) -> M {
        *self.model
    }
}

impl<M> From<IntoSchemaError<M>> for SchemaMismatch {
    fn from(error: IntoSchemaError<M>) -> Self {
        error.mismatch
    }
}

impl<M> fmt::Debug for IntoSchemaError<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("IntoSchemaError").field(&self.mismatch).finish()
    }
}

impl<M> fmt::Display for IntoSchemaError<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.mismatch.fmt(f)
    }
}

impl<M> Error for IntoSchemaError<M> {}

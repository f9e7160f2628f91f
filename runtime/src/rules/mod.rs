//! The rule engine: evaluates the expressions and algorithms of a dictionary on a model.
//!
//! `express-codegen` lowers them to the code of a stack machine, with every name resolved. The
//! machine keeps its calls on the heap, so a schema's recursion costs no native stack, and it
//! counts its work against its limits. It never changes the model.
//!
//! ```text
//! optimisations ─▶ operations ─▶ machine ─▶ values
//! ```
//!
//! The last three are a plain machine, which can be read against the standard. It knows the
//! optimisations only as [`machine::Hooks`]. `docs/engine.md` follows one rule through it.

mod machine;
mod operations;
mod optimisations;
mod values;

// What leaves the machine.
#[cfg(feature = "eval")]
mod answer;
mod computed;
#[cfg(feature = "eval")]
#[allow(missing_docs)]
mod session;

#[cfg(feature = "eval")]
pub use answer::Answer;
pub use computed::AttributeError;
pub use machine::Optimisation;
pub(crate) use machine::{
    CUT_SHORT, Doubt, Doubts, Firings, Limits, Machine, Source, Switches, Watch,
};
pub(crate) use operations::Strictness;
pub(crate) use optimisations::machine_with;
#[cfg(feature = "eval")]
pub use session::{Held, Session};
pub use values::EvaluationError;
pub(crate) use values::{Stop, Value};

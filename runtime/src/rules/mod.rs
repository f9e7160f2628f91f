//! The rule engine: evaluates the expressions and algorithms of a dictionary on a model.
//!
//! `express-codegen` lowers them to the code of a stack machine, with every name resolved. The
//! machine keeps its calls on the heap, so a schema's recursion costs no native stack, and it
//! counts its work against its limits. It never changes the model.
//!
//! `docs/engine.md` follows one rule through it, and says why each optimisation is sound.

// The machine.
mod calls;
mod content;
mod cost;
mod execute;
mod machine;
mod memo;
mod observe;
mod quick;
mod stop;

// Its values, and the operations on them.
mod aggregate;
mod arithmetic;
mod attributes;
mod builtins;
mod collections;
mod compare;
mod conform;
mod construct;
mod digest;
mod fit;
mod format;
mod fresh;
mod indexing;
mod like;
mod names;
mod probe;
mod query;
mod reach;
mod type_of;
mod usage;
mod value;

// What leaves the machine.
#[cfg(feature = "eval")]
mod answer;
mod computed;
mod show;
mod watch;

#[cfg(feature = "eval")]
pub use answer::Answer;
pub use computed::AttributeError;
pub(crate) use fit::Strictness;
pub(crate) use machine::{CUT_SHORT, Doubt, Doubts, Limits, Machine};
pub use stop::EvaluationError;
pub(crate) use stop::Stop;
pub(crate) use value::Value;
pub(crate) use watch::{Source, Watch};

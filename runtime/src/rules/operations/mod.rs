//! What each instruction does. `execute` is the loop, and the rest follow the clauses of ISO 10303-11.
//!
//! Some operations keep a result or an index to use again. Each such place asks
//! [`may_use`](super::machine::Machine::may_use) first, so the plain machine takes the long way.

mod calls;
mod execute;
mod query;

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
mod indexing;
mod like;
mod names;
mod show;
mod type_of;
mod usage;

pub(crate) use collections::intersection_kind;
pub(crate) use digest::identity;
pub(crate) use fit::Strictness;

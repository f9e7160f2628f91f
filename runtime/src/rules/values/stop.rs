//! Why an evaluation ends without a value.

use std::fmt;

pub(crate) type Outcome<T> = Result<T, Stop>;

/// Boxed, so that an [`Outcome`] is no larger than its value.
#[derive(Clone, Debug)]
pub(crate) struct Stop(Box<Cause>);

#[derive(Clone, Debug)]
struct Cause {
    text: String,
    is_budget: bool,
    /// Whether `text` names the unit that it was met in.
    is_placed: bool,
}

impl Stop {
    /// The schema's text or an operation is at fault.
    #[cold]
    pub(crate) fn fault(cause: impl Into<String>) -> Stop {
        Stop(Box::new(Cause { text: cause.into(), is_budget: false, is_placed: false }))
    }

    /// A budget is used up.
    #[cold]
    pub(crate) fn budget(cause: String) -> Stop {
        Stop(Box::new(Cause { text: cause, is_budget: true, is_placed: false }))
    }

    pub(crate) fn is_budget(&self) -> bool {
        self.0.is_budget
    }

    pub(crate) fn cause(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn within(mut self, name: &str) -> Stop {
        if !std::mem::replace(&mut self.0.is_placed, true) {
            self.0.text.push_str(&format!(" (in `{name}`)"));
        }
        self
    }
}

/// A derived attribute or a constant has no value: its expression has a fault, an operation in it
/// fails, or it uses up a budget. The message says which.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EvaluationError(String);

impl EvaluationError {
    #[cfg(feature = "eval")]
    pub(crate) fn of_expression(stop: Stop) -> EvaluationError {
        EvaluationError(format!("the expression was not evaluated: {}", stop.cause()))
    }

    pub(crate) fn new(name: &str, cause: &str) -> EvaluationError {
        EvaluationError(format!("`{name}` was not evaluated: {cause}"))
    }
}

impl fmt::Display for EvaluationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for EvaluationError {}

/// The code breaks a rule that the lowering keeps, so no value that it gives can be trusted.
#[cold]
pub(crate) fn damaged() -> Stop {
    Stop::fault("its code is damaged")
}

/// Ends a trial that cannot tell what it was to. Nobody sees this stop.
#[cold]
pub(crate) fn give_up() -> Stop {
    Stop::fault(String::new())
}

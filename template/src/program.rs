//! A template with every name resolved, ready to expand.

use std::sync::Arc;

use express_dictionary::defs::Type;
use express_parser::Span;
use express_runtime::{AttributeId, EntityId};
use rustc_hash::FxHashMap;

/// What a caller needs to know of a template. The lists follow those of its page.
#[derive(Debug, Default)]
pub(crate) struct Signature {
    pub(crate) inputs: Vec<Input>,
    /// The types of the reference parameters; `Generic` after an error.
    pub(crate) references: Vec<Type>,
    /// Positions by lower-case name.
    pub(crate) input_names: FxHashMap<String, usize>,
    pub(crate) reference_names: FxHashMap<String, usize>,
    /// The inputs that a call has to give.
    pub(crate) required: Vec<usize>,
}

#[derive(Debug)]
pub(crate) struct Input {
    /// `Generic` after an error.
    pub(crate) ty: Type,
    /// The values of an `ENUMERATION (a, b)`.
    pub(crate) choices: Vec<String>,
    pub(crate) default: Option<Arc<str>>,
    pub(crate) is_optional: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Program {
    pub(crate) steps: Vec<Step>,
    /// What each reference parameter is bound to; `None` after an error.
    pub(crate) references: Vec<Option<Operand>>,
    pub(crate) constraints: Vec<Unique>,
}

impl Program {
    /// The templates that it calls, each with the place of the call.
    pub(crate) fn calls(&self) -> impl Iterator<Item = (usize, Span)> + '_ {
        self.steps.iter().filter_map(|step| match step {
            Step::Call { template, span, .. } => Some((*template, *span)),
            _ => None,
        })
    }
}

#[derive(Debug)]
pub(crate) enum Step {
    Create(EntityId, Span),
    Assign {
        target: Operand,
        attribute: AttributeId,
        value: Operand,
        span: Span,
    },
    /// Each argument is given with the position of its parameter.
    Call {
        template: usize,
        arguments: Vec<(usize, Operand)>,
        span: Span,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Literal(Arc<str>),
    Input(usize),
    /// The instance that the path's nth `Create` made.
    Created(usize),
    /// A reference parameter of the path's nth `Call`.
    Result {
        call: usize,
        reference: usize,
    },
}

/// A uniqueness constraint: the `inputs` identify the instance that `subject` is.
#[derive(Debug)]
pub(crate) struct Unique {
    pub(crate) subject: Operand,
    pub(crate) inputs: Vec<usize>,
}

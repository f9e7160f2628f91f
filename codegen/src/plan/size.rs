//! Keeps the size of generated code within reason.
//!
//! Inherited attributes, supertypes and the members of nested selects are spelled out for each
//! declaration, so a small schema with very long chains can stand for gigabytes of Rust.

use express_host::codes::schema as code;
use express_parser::model::{Declaration, Type, Underlying};
use express_parser::{Diagnostic, Library};

use crate::Error;

/// A hundred times what the largest published schemas need.
const MOST_ENTRIES: usize = 3_000_000;

/// rustc gives up on types that nest much deeper.
const DEEPEST_AGGREGATE: usize = 32;

/// Counts the fields, upcasts, variants and arms of conversions that are to be generated.
pub(super) struct Size<'a> {
    library: &'a Library,
    entries: usize,
}

impl<'a> Size<'a> {
    pub(super) fn new(library: &'a Library) -> Self {
        Self { library, entries: 0 }
    }

    pub(super) fn add(
        &mut self,
        declaration: impl Into<Declaration>,
        entries: usize,
    ) -> Result<(), Error> {
        self.entries += entries;
        if self.entries <= MOST_ENTRIES {
            return Ok(());
        }
        let message = format!(
            "the Rust for this schema would have over {MOST_ENTRIES} fields, upcasts and variants"
        );
        let help = "shorten the chains of subtypes or selects, or name what you need with the option `only`";
        Err(exceeded(self.library, declaration.into(), message, help))
    }
}

pub(super) fn check_nesting(library: &Library, declaration: Declaration) -> Result<(), Error> {
    let is_too_deep = |ty: &Type| {
        let levels = std::iter::successors(Some(ty), |ty| match ty {
            Type::Aggregate(aggregate) => Some(&aggregate.element),
            _ => None,
        });
        levels.count() > DEEPEST_AGGREGATE + 1
    };
    let has_one = match declaration {
        Declaration::Entity(id) => {
            library[id].attributes.iter().any(|&it| is_too_deep(&library[it].ty))
        }
        Declaration::Type(id) => {
            matches!(&library[id].underlying, Underlying::Alias(ty) if is_too_deep(ty))
        }
        Declaration::Constant(id) => is_too_deep(&library[id].ty),
        _ => false,
    };
    if !has_one {
        return Ok(());
    }
    let message =
        format!("Rust is generated for aggregates nested at most {DEEPEST_AGGREGATE} deep");
    Err(exceeded(library, declaration, message, "give an inner aggregate a TYPE of its own"))
}

fn exceeded(library: &Library, declaration: Declaration, message: String, help: &str) -> Error {
    let place = library[declaration].name.place();
    let fault = Diagnostic::error(code::LIMIT, &library[place.file], place.span, message);
    Error::Schema(vec![fault.with_label("the limit is passed here").with_help(help)])
}

//! Evaluates one EXPRESS expression in the scope of a schema, on a model.
//!
//! An entity's name stands for its population, and `#12` for an instance.
//!
//! ```
//! use express_eval::{Answer, Options, evaluate};
//!
//! let text = "SCHEMA shop; ENTITY part; mass : REAL; END_ENTITY; END_SCHEMA;";
//! let mut library = express_parser::Library::from_text("shop.exp", text);
//! let dictionary = express_codegen::dictionary(&library.choose_root(None)?)?;
//! let mut model = express_runtime::Model::new(&dictionary);
//! model.create(&["part"], [("mass", 2.5.into())])?;
//!
//! let heavy = "SIZEOF(QUERY(p <* part | p.mass > 2))";
//! assert_eq!(evaluate(&mut library, &model, heavy, &Options::new())?.value, Answer::Integer(1));
//! let own = evaluate(&mut library, &model, "mass * 2", &Options::new().subject(1));
//! assert_eq!(own?.value.to_string(), "5.0");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
#[allow(missing_docs)]
pub mod causes;

use std::fmt;

use express_dictionary::Tables;
use express_parser::model::{EntityId, SchemaId};
use express_parser::question::{self, Question};
use express_parser::{Diagnostic, Library, Source};
#[doc(inline)]
pub use express_runtime::Answer;
use express_runtime::{EvaluationError, Model, ValidationOptions};

/// What messages call the expression's text.
const NAME: &str = "<expression>";

/// Settings for [`evaluate`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    subject: Option<u64>,
    engine: ValidationOptions,
}

impl Options {
    /// With no `SELF`, and the budgets of a global rule.
    pub fn new() -> Options {
        Options::default()
    }

    /// Makes the instance `#name` `SELF`, so that its attributes of all kinds are in scope.
    pub fn subject(self, name: u64) -> Self {
        Self { subject: Some(name), ..self }
    }

    /// Takes the budgets of these options, and whether the engine is plain.
    pub fn engine(self, engine: ValidationOptions) -> Self {
        Self { engine, ..self }
    }
}

/// What an expression came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// Its value.
    pub value: Answer,
    /// What is doubtful in it, such as a `TYPEOF` string that names nothing.
    pub warnings: Vec<Diagnostic>,
}

/// Why an expression has no value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// It has errors, which are among these.
    Expression(Vec<Diagnostic>),
    /// An operation fails, or a budget is used up.
    NotEvaluated(EvaluationError),
    /// The model has no instance that [`Options::subject`] names.
    NoSuchInstance(u64),
    /// The model's schema, which has this name, is not one of the library.
    OtherSchema(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Expression(all) => all.iter().try_for_each(|each| writeln!(f, "{each}")),
            Self::NotEvaluated(cause) => cause.fmt(f),
            Self::NoSuchInstance(name) => write!(f, "the data has no instance #{name}"),
            Self::OtherSchema(name) => {
                write!(f, "the model's schema `{name}` is not one that was loaded")
            }
        }
    }
}

impl std::error::Error for Error {}

/// Evaluates `expression` in the scope of the model's schema, which `library` must hold. The library
/// is borrowed to check the expression in, and is left as it was.
///
/// # Errors
/// If the expression is faulty or cannot be evaluated, or the library or the options do not suit the model.
pub fn evaluate(
    library: &mut Library,
    model: &Model,
    expression: &str,
    options: &Options,
) -> Result<Evaluation, Error> {
    let name = model.dictionary().name();
    let other_schema = || Error::OtherSchema(name.to_owned());
    let schema = library
        .choose_root(Some(name))
        .map(|root| root.schema())
        .ok()
        .or_else(|| library.find_schema(name))
        .ok_or_else(other_schema)?;
    let declared = declared_entities(library, schema, model);
    let entities_of = |name| {
        Some(
            model
                .by_name(name)?
                .entities()
                .filter_map(|it| declared[it.id().index()])
                .collect::<Vec<_>>(),
        )
    };
    let subject = options
        .subject
        .map(|name| entities_of(name).ok_or(Error::NoSuchInstance(name)))
        .transpose()?
        .unwrap_or_default();
    let answer = |library: &Library, question: Question| {
        let lowered = express_codegen::dictionary_with(&library.root(schema), question.function);
        let (dictionary, code) = lowered
            .ok()
            .filter(|it| it.0.stamp().0 == model.dictionary().stamp().0)
            .ok_or_else(other_schema)?;
        let names =
            std::iter::once(options.subject).chain(question.instances.into_iter().map(Some));
        let arguments: Vec<_> = names.map(|name| Some(model.by_name(name?)?.id())).collect();
        let value = options
            .engine
            .run(model, (&dictionary, code), &arguments)
            .map_err(Error::NotEvaluated)?;
        Ok(Evaluation { value, warnings: question.warnings })
    };
    question::ask(library, schema, Source::new(NAME, expression), (&subject, &entities_of), answer)
        .map_err(Error::Expression)?
}

/// The library's id for each entity of the model's dictionary, which numbers them in the root's order.
fn declared_entities(library: &Library, schema: SchemaId, model: &Model) -> Vec<Option<EntityId>> {
    let mut all: Vec<_> = library.root(schema).entities().map(Some).collect();
    all.resize(model.dictionary().entities().len(), None);
    all
}

//! Lowers a resolved schema to the runtime's dictionary.

mod declarations;
mod ids;
mod rules;

use declarations::Lowering;
pub(crate) use declarations::{label, on_one_line};
use express_dictionary::defs::{Code, Definitions};
use express_dictionary::{Dictionary, DictionaryError};
use express_host::threads;
use express_parser::Root;
use express_parser::model::AlgorithmId;
pub(crate) use ids::Ids;
use rules::Rules;
#[cfg(feature = "parts")]
pub use rules::parts::{Part, Parts};

/// Builds in memory the dictionary that generated code embeds, to read, write and validate data of
/// a schema that is known only at run time.
///
/// ```
/// let text = "SCHEMA shop; ENTITY part; name : STRING; END_ENTITY; END_SCHEMA;";
/// let library = express_parser::Library::from_text("shop.exp", text);
/// let dictionary = express_codegen::dictionary(&library.choose_root(None)?)?;
/// assert!(dictionary.entity("part").is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Only where [`Root::faults`] holds an error, which the caller should have shown first.
pub fn dictionary(root: &Root<'_>) -> Result<Dictionary, DictionaryError> {
    threads::on_large_stack(|| definitions(root, &Ids::new(root))?.into_dictionary())
}

/// For `express-eval`: the dictionary, with the code of a function that nothing in it calls.
#[doc(hidden)]
pub fn dictionary_with(
    root: &Root<'_>,
    function: AlgorithmId,
) -> Result<(Dictionary, Code), DictionaryError> {
    let ids = Ids::new(root);
    let mut rules = Rules::new(root, &ids);
    let code = rules.algorithm(function);
    let definitions = Lowering::new(root, &ids, rules).definitions()?;
    Ok((definitions.into_dictionary()?, code))
}

pub(crate) fn definitions(root: &Root<'_>, ids: &Ids) -> Result<Definitions, DictionaryError> {
    threads::on_large_stack(|| Lowering::new(root, ids, Rules::new(root, ids)).definitions())
}

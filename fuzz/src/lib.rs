//! What the fuzz targets share.

use express_parser::{Diagnostic, Library};
use express_runtime::{Dictionary, ValidationOptions};

/// A schema with one of everything.
pub const PARTS: &str = include_str!("../../express-parser/tests/it/every_production.exp");

pub fn dictionary(schema: &str) -> Dictionary {
    let library = Library::from_text("fuzz.exp", schema);
    express_codegen::dictionary(&library.choose_root(None).unwrap()).unwrap()
}

/// Budgets small enough that meeting them is quick.
pub fn small_budgets() -> ValidationOptions {
    ValidationOptions::new().max_steps(5_000).max_size(2_000)
}

/// Every span must be one that can be shown.
pub fn render(diagnostics: &[Diagnostic]) {
    diagnostics.iter().take(4).for_each(|diagnostic| assert!(!diagnostic.to_string().is_empty()));
}

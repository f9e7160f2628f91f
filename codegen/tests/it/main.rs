//! What generation gives as text. The macros' tests and the `tests` package compile and run it.

mod build_script;
mod code;
mod options;
mod shallow;

use express_codegen::{Config, Error};

fn generate(config: &Config, declarations: &str) -> Result<String, Error> {
    let text = format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;");
    config.generate_text("s.exp", text).map(|bindings| bindings.code)
}

/// The names after each `keyword` in the code.
fn names_after<'a>(code: &'a str, keyword: &str) -> Vec<&'a str> {
    let rests = code.lines().filter_map(|line| line.trim().strip_prefix(keyword));
    rests.filter_map(|rest| rest.split([' ', '(', '<', ':']).next()).collect()
}

/// The names of the methods that read attributes.
fn accessors(code: &str) -> Vec<&str> {
    let mut names = names_after(code, "pub fn ");
    names.retain(|&name| name != "new");
    names
}

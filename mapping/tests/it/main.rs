//! Mappings for the lending module of `examples/`, through the public API.
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod clauses;
mod forms;
mod layouts;
mod limits;
mod paths;
mod syntax;

use std::sync::LazyLock;

use express_mapping::Mapping;
use express_parser::{Diagnostic, Library, Loader};

const PAGE: &str = include_str!("../../examples/lending/mapping.txt");
const XML: &str = include_str!("../../examples/lending/module.xml");

const HTML: &str = include_str!("../../examples/lending/5_mapping.htm");
const YAML: &str = include_str!("../../examples/lending/mapping.yaml");

static SCHEMAS: LazyLock<[Library; 2]> = LazyLock::new(|| {
    let file = |name| format!("{}/examples/lending/{name}.exp", env!("CARGO_MANIFEST_DIR"));
    ["arm", "mim"].map(|name| Loader::new().load([file(name)]).unwrap())
});

fn check(text: &str) -> Vec<Diagnostic> {
    let [arm, mim] = SCHEMAS.each_ref().map(|library| library.choose_root(None).unwrap());
    Mapping::from_text("mapping", text).check(&arm, &mim)
}

/// Each finding as `code: underlined text`.
fn findings(text: &str) -> Vec<String> {
    let listed = |each: &Diagnostic| {
        format!("{}: {}", each.code, each.primary.source.slice(each.primary.span))
    };
    check(text).iter().map(listed).collect()
}

/// The findings on a few clauses, but for the elements that they leave out.
fn partial(text: &str) -> Vec<String> {
    findings(text).into_iter().filter(|each| !each.starts_with("unmapped")).collect()
}

fn of_path(path: &str) -> Vec<String> {
    partial(&format!("5.1.1 Loan\nMIM element: PATH\nReference path: {path}"))
}

const NONE: [&str; 0] = [];

//! Templates for the task schema of `examples/`, through the public API.
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod checking;
mod limits;
mod reuse;
mod running;
mod syntax;
mod values;

use std::sync::LazyLock;

use express_parser::{Diagnostic, Library};
use express_runtime::{Dictionary, Model};
use express_template::{Runner, Templates};

const PROCEDURE: &str = include_str!("../../examples/tasks/templates/procedure.txt");
const CALLS: &str = include_str!("../../examples/tasks/calls.txt");
const NONE: [&str; 0] = [];

static TASKS: LazyLock<Dictionary> =
    LazyLock::new(|| dictionary(include_str!("../../examples/tasks/tasks.exp")));

fn dictionary(schema: &str) -> Dictionary {
    express_codegen::dictionary(
        &Library::from_text("schema.exp", schema).choose_root(None).unwrap(),
    )
    .unwrap()
}

/// `pages`, which can call the example's templates.
fn templates(pages: &[&str]) -> Templates {
    let mut templates = Templates::new();
    templates.import_folder(concat!(env!("CARGO_MANIFEST_DIR"), "/examples"), true).unwrap();
    pages.iter().for_each(|&page| _ = templates.add_text("page.txt", page));
    templates
}

/// Each finding as `code: underlined text`.
fn listed(findings: &[Diagnostic]) -> Vec<String> {
    findings
        .iter()
        .map(|each| format!("{}: {}", each.code, each.primary.source.slice(each.primary.span)))
        .collect()
}

fn check(pages: &[&str]) -> Vec<String> {
    listed(&templates(pages).check(&TASKS))
}

fn run(templates: &Templates, model: &mut Model, calls: &str) -> Vec<String> {
    listed(&Runner::new(templates, model).run_text("calls.txt", calls))
}

/// A valid model made by calls that give no finding.
#[track_caller]
fn made(templates: &Templates, calls: &str) -> Model {
    let mut model = Model::new(&TASKS);
    assert_eq!(run(templates, &mut model, calls), NONE);
    assert!(model.validate().is_empty(), "{}", written(&model));
    model
}

fn count(model: &Model, entity: &str) -> usize {
    model.instances_of(model.dictionary().entity(entity).unwrap().id()).count()
}

fn written(model: &Model) -> String {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

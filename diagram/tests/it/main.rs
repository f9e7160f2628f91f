//! Tests of express-diagram.

#![allow(clippy::unwrap_used, clippy::panic)]

mod geometry;
mod layout;
mod notation;
mod pages;
mod references;

use express_diagram::{Diagram, Diagrams};
use express_parser::{Library, Root};

/// A diagram of the last schema of `text`.
fn draw(text: &str, choose: impl Fn(&Diagrams<'_>, &Root<'_>) -> Diagram) -> Diagram {
    let library = Library::from_text("test.exp", text);
    let root = library.root(library.schemas().last().unwrap());
    assert!(!root.faults().iter().any(|fault| fault.is_error()), "{:?}", root.faults());
    choose(&Diagrams::new(&root), &root)
}

fn whole(text: &str) -> Diagram {
    draw(text, |diagrams, root| diagrams.schema(root.schema()))
}

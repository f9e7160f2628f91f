//! Diagrams of published schemas can be read.

#[path = "../../../diagram/tests/it/geometry.rs"]
mod geometry;
#[path = "../../../diagram/tests/it/references.rs"]
mod references;

use express_diagram::{Diagram, Diagrams, Error, MAX_BOXES};
use express_parser::Loader;
use express_tests::shared;

/// Whether it is small enough to be drawn.
fn is_drawn(diagram: &Diagram) -> bool {
    match diagram.lay_out(MAX_BOXES) {
        Ok(layout) => geometry::assert_readable(&layout.to_svg()),
        Err(Error::TooLarge { .. }) => return false,
        Err(error) => panic!("{error}\n{}", diagram.to_dot()),
    }
    true
}

#[test]
#[ignore = "needs the corpus"]
fn neighbourhoods_in_long_forms_are_readable() {
    for (file, name) in [("ap239_arm", "Task_method"), ("ifc4", "IfcWall")] {
        let library =
            Loader::new().load([shared(&format!("corpus/long-forms/{file}.exp"))]).unwrap();
        let root = library.choose_root(None).unwrap();
        let diagrams = Diagrams::new(&root);
        assert!(!is_drawn(&diagrams.schema(root.schema())));
        assert!(is_drawn(&diagrams.around(root.find(name).unwrap(), 1)));
        for (step, depth) in [(6, 1), (130, 2)] {
            let some = root.entities().step_by(step);
            let drawn: Vec<_> =
                some.map(|id| is_drawn(&diagrams.around(id.into(), depth))).collect();
            assert!(drawn.iter().filter(|&&drawn| drawn).count() * 2 > drawn.len());
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_modules_of_ap239_and_their_imports_are_readable() {
    let file = shared("corpus/smrl/modules/ap239_product_life_cycle_support/arm.exp");
    let library = Loader::new().import_folder(shared("corpus/smrl")).load([file]).unwrap();
    let root = library.choose_root(None).unwrap();
    let diagrams = Diagrams::new(&root);
    let drawn = library.schemas().step_by(5).filter(|&schema| {
        is_drawn(&diagrams.imports(schema, 1)) && is_drawn(&diagrams.schema(schema))
    });
    assert!(drawn.count() * 5 * 10 > library.schemas().len() * 8);
}

#[test]
#[ignore = "needs the corpus"]
fn large_schemas_are_whole_on_few_pages() {
    for (file, most_pages) in [
        ("corpus/smrl/resources/geometry_schema/geometry_schema.exp", 17),
        ("corpus/long-forms/ap239_arm.exp", 175),
    ] {
        let library =
            Loader::new().import_folder(shared("corpus/smrl")).load([shared(file)]).unwrap();
        let pages = references::assert_whole(&library.choose_root(None).unwrap());
        assert!(pages.len() <= most_pages, "{file} has {} pages", pages.len());
    }
}

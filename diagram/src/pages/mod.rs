//! Cuts a schema's diagram into numbered pages, joined by page references (ISO 10303-11, annex D).
//!
//! The diagram is taken apart into [`parts`], each a box with the lines that leave it. Parts are
//! joined into connected [`figures`] for as long as a real layout of them fits a sheet, so no page
//! rests on a guess of its size. The figures are then packed on sheets, and their references numbered.

mod cutting;
mod drawing;
mod figures;
mod numbering;
mod packing;
mod parts;
mod sheet;

use express_host::threads;
use express_parser::model::{Declaration, SchemaId, Target};
pub(crate) use sheet::{Sheet, Size};

use crate::Diagrams;
use crate::diagram::{Diagram, Shape};
use crate::layout::Geometry;

/// One page of a diagram, laid out. [`Diagrams::pages`] makes them.
#[derive(Clone, Debug)]
pub struct Page {
    number: usize,
    pub(crate) diagram: Diagram,
    pub(crate) geometry: Geometry,
}

impl Diagrams<'_> {
    /// What [`schema`](Self::schema) draws, on as many pages of A4 as it takes. Each entity and type
    /// of the schema is on exactly one, and a line between two pages ends in page references.
    pub fn pages(&self, schema: SchemaId) -> Vec<Page> {
        let whole = self.schema(schema);
        // Layouts recurse along paths.
        threads::on_large_stack(|| {
            let mut parts = parts::Parts::of(&whole, self.root.library());
            cutting::cut_to_fit(&mut parts);
            let figures = figures::of(&parts);
            let sheets = packing::pack(&parts, figures);
            let mut pages = Vec::new();
            for (number, (mut diagram, geometry)) in (1..).zip(numbering::pages(&parts, &sheets)) {
                diagram.title = format!("{}, page {number} of {}", whole.title, sheets.len());
                pages.push(Page { number, diagram, geometry });
            }
            pages
        })
    }
}

impl Page {
    /// Its number, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The schema's declarations whose boxes are on it, each supertype before its subtypes.
    pub fn declarations(&self) -> impl Iterator<Item = Declaration> + '_ {
        self.diagram.nodes.iter().filter_map(|node| match (node.shape, node.target) {
            (Shape::Foreign(_), _) => None,
            (_, Some(Target::Declaration(declaration))) => Some(declaration),
            _ => None,
        })
    }

    /// The width and the height of what is drawn on it, in pixels.
    pub fn size(&self) -> (u32, u32) {
        (self.geometry.width.unsigned_abs(), self.geometry.height.unsigned_abs())
    }
}

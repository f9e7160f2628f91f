//! Diagrams on pages, with each box a link.

use express_diagram::{Diagram, Error, Layout};
use express_parser::model::Declaration;

use super::Page;
use crate::site::SCHEMA_BOXES;

/// The most boxes of a neighbourhood. Beyond that, the page's lists are easier to read.
const NEIGHBOURS: usize = 40;

/// Has `draw` draw a neighbourhood to a depth of 1, or failing that 0. Says what is missing and why.
fn draw_what_fits(draw: &mut dyn FnMut(usize) -> Result<(), Error>) -> Option<String> {
    let wide = draw(1).err()?;
    let (missing, error) = match draw(0) {
        Ok(()) => ("Its subtypes and what refers to it", wide),
        Err(narrow) => ("Its neighbours", narrow),
    };
    Some(match error {
        Error::TooLarge { .. } => format!("{missing} are too many to draw here"),
        _ => format!("{missing} are not drawn: {error}"),
    })
}

impl Page<'_> {
    pub(super) fn neighbourhood(&mut self, declaration: Declaration) {
        self.section("Diagram");
        let mut draw = |depth| {
            let diagram = self.site.diagrams.around(declaration, depth);
            diagram.lay_out(NEIGHBOURS).map(|layout| self.figure(&layout))
        };
        if let Some(note) = draw_what_fits(&mut draw) {
            let command = format!("expressc diagram --around {}", self.root.name(declaration));
            self.html.markup("<p class=\"note\">").text(&note).markup(". See ");
            self.html.code(&command).markup(
                ".</p>
",
            );
        }
    }

    /// A diagram of a whole schema, or the note that it is too large.
    pub(super) fn whole_diagram(&mut self, diagram: &Diagram) {
        match diagram.lay_out(SCHEMA_BOXES) {
            Ok(layout) => self.figure(&layout),
            Err(error) => {
                self.html
                    .markup("<p class=\"note\">Not drawn: ")
                    .text(&error.to_string())
                    .markup(".</p>\n");
            }
        }
    }

    fn figure(&mut self, layout: &Layout<'_>) {
        let svg = layout.to_svg_with_links(|target| self.address(target));
        self.html.figure(layout.size().0, &svg);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_of_the_layout_is_not_blamed_on_size() {
        let note = draw_what_fits(&mut |_| Err(Error::Layout)).unwrap();
        assert_eq!(note, "Its neighbours are not drawn: the boxes could not be placed");
    }
}

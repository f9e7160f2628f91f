//! Diagrams on pages, with each box a link.

use express_diagram::{Diagram, Error, Layout};
use express_parser::model::Declaration;

use super::Page;

/// The most boxes of a neighbourhood. Beyond that, the page's lists are easier to read.
const NEIGHBOURS: usize = 40;

/// The most boxes of a schema or its imports.
const SCHEMA_BOXES: usize = 120;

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

    /// The picture shrinks to fit the page only as far as its text can be read, and then scrolls.
    fn figure(&mut self, layout: &Layout<'_>) {
        let mut html = std::mem::take(&mut self.html);
        html.markup("<figure class=\"wide\"><div style=\"min-width:");
        html.text(&(layout.size().0 * 3 / 4).to_string()).markup("px\">");
        html.picture(layout, |target| self.address(target)).markup("</div></figure>\n");
        self.html = html;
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

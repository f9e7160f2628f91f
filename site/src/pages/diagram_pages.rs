//! The numbered pages of a schema that is too large for one diagram, and the links to them.

use express_host::wording::counted;
use express_parser::model::{Declaration, SchemaId, Target};

use super::Page;
use crate::site::Site;

/// How many names stand for a page in the list of them.
const NAMES_LISTED: usize = 3;

/// A longer list starts folded, as it would push the declarations far down.
const PAGES_UNFOLDED: usize = 30;

pub(crate) fn diagram_page(
    site: &Site<'_>,
    schema: SchemaId,
    all: &[express_diagram::Page],
    drawn: &express_diagram::Page,
) -> (String, String) {
    let number = drawn.number();
    let mut page = Page::at(site, site.addresses.diagram_page(schema, number), schema);
    let title = format!("{}, page {number} of {}", site.library[schema].name, all.len());
    page.heading("diagram of", &title);
    page.html.markup("<p class=\"turn\">");
    let contents = page.relative(site.addresses.of(Target::Schema(schema)));
    page.html.link(contents.map(|address| address + "#diagram").as_deref(), "All pages");
    for (other, text) in [(number - 1, "Previous"), (number + 1, "Next")] {
        if (1..=all.len()).contains(&other) {
            page.html.markup(" ");
            page.diagram_link(schema, other, text);
        }
    }
    page.html.markup("</p>\n");
    let address = |number| page.relative(site.addresses.diagram_page(schema, number));
    let svg = drawn.to_svg_with_links(|target| page.address(target), address);
    page.html.figure(drawn.size().0, &svg);
    page.finish(Some(&title))
}

impl Page<'_> {
    fn diagram_link(&mut self, schema: SchemaId, number: usize, text: &str) {
        let address = self.relative(self.site.addresses.diagram_page(schema, number));
        self.html.link(address.as_deref(), text);
    }

    /// A link to each page, with the first names on it.
    pub(super) fn diagram_contents(&mut self, schema: SchemaId, all: &[express_diagram::Page]) {
        let is_short = all.len() <= PAGES_UNFOLDED;
        self.html.markup(if is_short { "<details open><summary>" } else { "<details><summary>" });
        self.html.text(&counted(all.len(), "page")).markup("</summary>\n");
        self.html.markup("<ul class=\"contents\">\n");
        for drawn in all {
            self.html.markup("<li>");
            self.diagram_link(schema, drawn.number(), &format!("Page {}", drawn.number()));
            let names: Vec<_> =
                drawn.declarations().map(|it| self.library[it].name.as_str()).collect();
            let text = match names.len() {
                0 => "continues the lines of other pages".to_owned(),
                1..=NAMES_LISTED => names.join(", "),
                count => {
                    format!(
                        "{} and {} more",
                        names[..NAMES_LISTED].join(", "),
                        count - NAMES_LISTED
                    )
                }
            };
            self.html.markup(" <span class=\"note\">").text(&text).markup("</span>\n");
        }
        self.html.markup("</ul></details>\n");
    }

    /// The page of its schema's diagram that a declaration is on, if that has pages.
    pub(super) fn diagram_fact(&mut self, declaration: Declaration) {
        if let Some(&number) = self.site.drawn_on.get(&declaration) {
            self.fact("EXPRESS-G");
            let schema = self.library[declaration].scope.schema;
            self.diagram_link(schema, number, &format!("Page {number}"));
        }
    }
}

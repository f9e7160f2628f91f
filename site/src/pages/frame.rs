//! What surrounds the content of every page: the head, the search box and the table of contents.

use super::Page;
use crate::html::Html;

pub(super) fn section_anchor(heading: &str) -> String {
    heading.to_ascii_lowercase().replace(' ', "-")
}

impl Page<'_> {
    pub(super) fn heading(&mut self, kind: &str, name: &str) {
        self.html
            .markup("<h1><span class=\"kind\">")
            .text(kind)
            .markup("</span> ")
            .text(name)
            .markup("</h1>\n");
    }

    /// The page's path and text.
    pub(super) fn finish(self, title: Option<&str>) -> (String, String) {
        let (up, root) = (self.up(), &self.library[self.root.schema()].name);
        let mut html = Html::default();
        html.markup(concat!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n",
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
            "<meta name=\"generator\" content=\"expressc\">\n<title>",
        ));
        if let Some(title) = title {
            html.text(title).markup(" · ");
        }
        html.text(root).markup("</title>\n");
        html.markup("<link rel=\"stylesheet\" href=\"").markup(up).markup("style.css\">\n");
        html.markup("<script defer src=\"").markup(up).markup("search.js\"></script>\n");
        html.markup("</head>\n<body>\n<header>").link(Some(&format!("{up}index.html")), root);
        html.markup(concat!(
            "\n<form role=\"search\" hidden><input name=\"search\" type=\"search\" aria-label=\"Search\" ",
            "placeholder=\"Search ( / )\" autocomplete=\"off\" spellcheck=\"false\"></form></header>\n",
            "<section id=\"results\" aria-live=\"polite\" hidden></section>\n<nav aria-label=\"On this page\">",
        ));
        for heading in self.sections {
            html.link(Some(&format!("#{}", section_anchor(heading))), heading).markup("\n");
        }
        html.markup("</nav>\n<main>\n").append(&self.html).markup("</main>\n</body>\n</html>\n");
        (self.path, html.into_string())
    }
}

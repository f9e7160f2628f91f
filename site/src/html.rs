//! HTML under construction. Markup can only be a literal, so whatever comes from a schema is escaped.

use express_host::wording::escaped;

#[derive(Default)]
pub(crate) struct Html(String);

impl Html {
    pub(crate) fn markup(&mut self, markup: &'static str) -> &mut Self {
        self.0 += markup;
        self
    }

    /// Text, for an element's content or an attribute in double quotes.
    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        self.0 += &escaped(text);
        self
    }

    pub(crate) fn code(&mut self, text: &str) -> &mut Self {
        self.markup("<code>").text(text).markup("</code>")
    }

    /// A link, or without an address only its text.
    pub(crate) fn link(&mut self, address: Option<&str>, text: &str) -> &mut Self {
        match address {
            Some(address) => {
                self.markup("<a href=\"").text(address).markup("\">").text(text).markup("</a>")
            }
            None => self.text(text),
        }
    }

    /// A picture from `express_diagram`, which has escaped its text. It shrinks to fit the page only
    /// as far as that can be read, and then scrolls.
    pub(crate) fn figure(&mut self, width: u32, svg: &str) -> &mut Self {
        self.markup("<figure class=\"wide\"><div style=\"min-width:");
        self.text(&(width * 3 / 4).to_string()).markup("px\">");
        self.0 += svg;
        self.markup("</div></figure>\n")
    }

    pub(crate) fn append(&mut self, other: &Self) -> &mut Self {
        self.0 += &other.0;
        self
    }

    pub(crate) fn into_string(self) -> String {
        self.0
    }
}

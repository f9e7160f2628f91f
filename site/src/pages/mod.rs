//! The pages. Each function gives a file's path and its text.

mod attributes;
mod constraints;
mod declaration;
mod diagram_pages;
mod entity;
mod frame;
mod listings;
mod picture;
mod prose;
mod remarks;
mod source;
mod types;
mod uses;

pub(crate) use declaration::declaration;
pub(crate) use diagram_pages::diagram_page;
use express_parser::model::{Declaration, SchemaId, Target, Type};
use express_parser::{Library, Root};
pub(crate) use listings::{overview, schema};
use rustc_hash::FxHashSet;

use crate::html::Html;
use crate::site::Site;

/// A page under construction.
struct Page<'a> {
    site: &'a Site<'a>,
    root: &'a Root<'a>,
    library: &'a Library,
    path: String,
    /// The schema in which the names in its remarks are looked up.
    schema: SchemaId,
    html: Html,
    /// The headings so far, for the table of contents.
    sections: Vec<&'static str>,
    anchors: FxHashSet<String>,
}

impl<'a> Page<'a> {
    /// The page of `subject`, or without one the overview.
    fn new(site: &'a Site<'a>, subject: Option<Target>, schema: SchemaId) -> Self {
        Self::at(site, subject.and_then(|it| site.addresses.of(it)), schema)
    }

    fn at(site: &'a Site<'a>, path: Option<String>, schema: SchemaId) -> Self {
        let path = path.unwrap_or_else(|| "index.html".to_owned());
        Self {
            site,
            root: site.root,
            library: site.library,
            path,
            schema,
            html: Default::default(),
            sections: Default::default(),
            anchors: Default::default(),
        }
    }

    /// The way from this page to the site's folder.
    fn up(&self) -> &'static str {
        if self.path.contains('/') { "../" } else { "" }
    }

    fn address(&self, target: Target) -> Option<String> {
        self.relative(self.site.addresses.of(target))
    }

    /// The way from this page to an address of the site.
    fn relative(&self, address: Option<String>) -> Option<String> {
        let address = address?;
        let folder = self.path.rfind('/').map_or("", |at| &self.path[..=at]);
        Some(address.strip_prefix(folder).map_or_else(|| format!("../{address}"), str::to_owned))
    }

    fn link(&mut self, target: Target, text: &str) -> &mut Html {
        let address = self.address(target);
        self.html.link(address.as_deref(), text)
    }

    /// A declaration's name, as a link.
    fn name(&mut self, declaration: impl Into<Declaration>) -> &mut Html {
        let (declaration, library) = (declaration.into(), self.library);
        self.link(Target::Declaration(declaration), &library[declaration].name)
    }

    fn names<D: Into<Declaration>>(&mut self, all: impl IntoIterator<Item = D>) -> &mut Html {
        for (nth, declaration) in all.into_iter().enumerate() {
            self.html.markup(if nth > 0 { ", " } else { "" });
            self.name(declaration);
        }
        &mut self.html
    }

    fn schema_name(&mut self, schema: SchemaId) -> &mut Html {
        let library = self.library;
        self.link(Target::Schema(schema), &library[schema].name)
    }

    /// A type as EXPRESS writes it, with its name a link.
    fn type_text(&mut self, ty: &Type) -> &mut Html {
        let (text, named) = (self.library.type_text(ty), ty.declaration());
        let start = named.and_then(|named| text.strip_suffix(self.library[named].name.as_str()));
        self.html.markup("<code>").text(start.unwrap_or(&text));
        self.names(named.filter(|_| start.is_some())).markup("</code>")
    }

    fn section(&mut self, heading: &'static str) {
        self.sections.push(heading);
        self.html
            .markup("<h2 id=\"")
            .text(&frame::section_anchor(heading))
            .markup("\">")
            .markup(heading)
            .markup("</h2>\n");
    }

    /// A place that links can lead to, unless the page has it already.
    fn anchor(&mut self, anchor: String) {
        if !self.anchors.contains(&anchor) {
            self.html.markup("<span id=\"").text(&anchor).markup("\"></span>");
            self.anchors.insert(anchor);
        }
    }

    /// A table with a row for each item. `cells` starts each cell after the first with `<td>`.
    fn table<T>(
        &mut self,
        headings: &[&'static str],
        items: impl IntoIterator<Item = T>,
        mut cells: impl FnMut(&mut Self, T),
    ) {
        self.html.markup("<div class=\"wide\"><table>\n<thead><tr>");
        for heading in headings {
            self.html.markup("<th>").markup(heading);
        }
        self.html.markup("</thead>\n");
        for item in items {
            self.html.markup("<tr><td>");
            cells(self, item);
            self.html.markup("\n");
        }
        self.html.markup("</table></div>\n");
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut entry: impl FnMut(&mut Self, T)) {
        self.html.markup("<ul class=\"names\">\n");
        for item in items {
            self.html.markup("<li>");
            entry(self, item);
            self.html.markup("\n");
        }
        self.html.markup("</ul>\n");
    }
}

//! The overview, and the page of each schema.

use express_parser::markup;
use express_parser::model::{Declaration, Place, SchemaId, Target};

use super::Page;
use super::prose::introduction;
use crate::site::Site;

/// Each kind of declaration with its heading.
const KINDS: [(&str, &str); 7] = [
    ("entity", "Entities"),
    ("type", "Types"),
    ("subtype constraint", "Subtype constraints"),
    ("rule", "Rules"),
    ("function", "Functions"),
    ("procedure", "Procedures"),
    ("constant", "Constants"),
];

pub(crate) fn overview(site: &Site<'_>) -> (String, String) {
    let (library, root) = (site.library, site.root.schema());
    let mut page = Page::new(site, None, root);
    page.heading("index of", &library[root].name);
    // The rest may run to many screens, and would hide the index.
    let remarks = markup::blocks(library[root].doc.as_deref().unwrap_or_default());
    let start = introduction(&remarks);
    page.schema_remarks(start);
    if start.len() < remarks.len() {
        page.html.markup("<p>");
        page.link(Target::Schema(root), "More about this schema").markup("</p>\n");
    }
    page.section("Schemas");
    page.list(&site.schemas, |page, &schema| _ = page.schema_name(schema));
    page.by_kind(&site.declarations, |page, some| {
        page.list(some, |page, &declaration| _ = page.name(declaration));
    });
    page.finish(None)
}

pub(crate) fn schema(site: &Site<'_>, id: SchemaId) -> (String, String) {
    let (library, schema) = (site.library, &site.library[id]);
    let mut page = Page::new(site, Some(Target::Schema(id)), id);
    page.heading("schema", &schema.name);
    page.schema_remarks(&markup::blocks(schema.doc.as_deref().unwrap_or_default()));
    if let Some(version) = &schema.version {
        page.html.markup("<dl>");
        page.fact("Version");
        page.html.code(version).markup("</dl>\n");
    }
    let diagram = site.diagrams.schema(id);
    if diagram.box_count() > 0 {
        page.section("Diagram");
        match site.diagram_pages.get(&id) {
            Some(all) => page.diagram_contents(id, all),
            None => page.whole_diagram(&diagram),
        }
    }
    let (mut held, mut others): (Vec<_>, Vec<_>) =
        schema.declarations.iter().partition(|&&declaration| site.root.contains(declaration));
    for some in [&mut held, &mut others] {
        some.sort_by_cached_key(|&declaration: &Declaration| {
            library[declaration].name.to_ascii_lowercase()
        });
    }
    page.by_kind(&held, |page, some| page.declarations(some.iter().copied()));
    if !others.is_empty() {
        page.section("Left out");
        page.html.markup("<p class=\"note\">Declared here, but not imported by ");
        page.schema_name(site.root.schema()).markup(".</p>\n");
        page.list(others, |page, declaration| _ = page.name(declaration));
    }
    page.interfaces(id);
    page.finish(Some(&schema.name))
}

impl Page<'_> {
    fn by_kind(&mut self, declarations: &[Declaration], show: impl Fn(&mut Self, &[Declaration])) {
        for (kind, heading) in KINDS {
            let mut some = declarations.to_vec();
            some.retain(|&declaration| self.library.kind_name(declaration) == kind);
            if !some.is_empty() {
                self.section(heading);
                show(self, &some);
            }
        }
    }

    /// Their names, with summaries if any has a remark.
    pub(super) fn declarations(&mut self, all: impl Iterator<Item = Declaration> + Clone) {
        let library = self.library;
        if all.clone().all(|declaration| library[declaration].doc.is_none()) {
            return self.list(all, |page, declaration| _ = page.name(declaration));
        }
        self.table(&["Name", "Summary"], all, |page, declaration| {
            page.name(declaration).markup("<td>");
            page.summary(library[declaration].doc.as_deref());
        });
    }

    fn interfaces(&mut self, id: SchemaId) {
        let (library, site) = (self.library, self.site);
        let interfaces = &library[id].interfaces;
        if let (Some(first), Some(last)) = (interfaces.first(), interfaces.last()) {
            self.section("Imports");
            self.whole_diagram(&site.diagrams.imports(id, 1));
            self.source(Place {
                file: library[id].name.place().file,
                span: first.span.to(last.span),
            });
        }
        let mut importers = site.schemas.clone();
        importers.retain(|&other| library[other].interfaces.iter().any(|it| it.schema == Some(id)));
        if !importers.is_empty() {
            self.section("Imported by");
            self.list(importers, |page, other| _ = page.schema_name(other));
        }
    }
}

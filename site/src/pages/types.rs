//! The sections of a defined type's page.

use express_parser::model::{Declaration, TypeId, Underlying};

use super::Page;
use crate::addresses::anchor;
use crate::site::Use;

impl Page<'_> {
    pub(super) fn type_facts(&mut self, id: TypeId) {
        let (library, ty) = (self.library, &self.library[id]);
        self.fact("Underlying type");
        self.html.markup(if ty.is_extensible() { "<code>EXTENSIBLE</code> " } else { "" });
        match &ty.underlying {
            Underlying::Alias(underlying) => self.type_text(underlying),
            Underlying::Select(select) if select.generic_entity => {
                self.html.code("GENERIC_ENTITY SELECT")
            }
            Underlying::Select(_) => self.html.code("SELECT"),
            Underlying::Enumeration(_) => self.html.code("ENUMERATION"),
        };
        if let Some(base) = ty.based_on() {
            self.fact("Based on");
            self.name(base);
        }
        let extension = |how: &Use| match *how {
            Use::Mention(Declaration::Type(other)) | Use::Member(other, _) => {
                (library[other].based_on() == Some(id)).then_some(other)
            }
            _ => None,
        };
        let extensions: Vec<_> = self.site.uses(id.into()).iter().filter_map(extension).collect();
        if !extensions.is_empty() {
            self.fact("Extended by");
            self.names(extensions);
        }
    }

    pub(super) fn defined_type(&mut self, id: TypeId) {
        let library = self.library;
        match library[library.unaliased(id)].underlying {
            Underlying::Select(_) => self.members(id),
            Underlying::Enumeration(_) => self.items(id),
            Underlying::Alias(_) => {}
        }
        self.neighbourhood(id.into());
        let above: Vec<_> = library.renames(id).skip(1).map(Declaration::Type).collect();
        self.constraints(id.into(), &above, &[]);
    }

    fn members(&mut self, id: TypeId) {
        self.section("Members");
        let members = self.root.select_members(id);
        if members.is_empty() {
            self.html.markup("<p class=\"note\">None, as seen from ");
            self.schema_name(self.root.schema())
                .markup(". A schema that imports it may add some.</p>\n");
            return;
        }
        self.table(&["Member", "Listed by", "In schema"], members, |page, member| {
            page.name(member.member);
            page.origin(member.listed_by);
        });
    }

    fn items(&mut self, id: TypeId) {
        self.section("Items");
        let (items, rust) = (self.root.enumeration_items(id), self.site.rust.as_ref());
        let variants = rust.map_or(&[][..], |rust| rust.variants(id));
        let headings = ["Item", "Listed by", "In schema", "Rust"];
        let headings = &headings[..if variants.is_empty() { 3 } else { 4 }];
        self.table(headings, items.into_iter().enumerate(), |page, (nth, (item, listed_by))| {
            page.anchor(anchor("item", &item.name));
            page.html.code(&item.name);
            page.remarks(item.doc.as_deref());
            page.origin(listed_by);
            if let Some(variant) = variants.get(nth) {
                page.html.markup("<td>").code(variant);
            }
        });
    }

    /// Two cells: the type that lists a member or an item, and its schema.
    fn origin(&mut self, listed_by: TypeId) {
        self.html.markup("<td>");
        self.name(listed_by).markup("<td>");
        self.schema_name(self.library[listed_by].scope.schema);
    }
}

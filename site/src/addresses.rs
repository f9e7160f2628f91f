//! Where each thing is found, relative to the site's folder. Others link to these addresses, so
//! they must not change between releases.

use express_parser::Library;
use express_parser::model::{Declaration, SchemaId, Target};
use rustc_hash::{FxHashMap, FxHashSet};

/// Longer than any published name, and short enough for any file system.
const NAME_LIMIT: usize = 160;

pub(crate) struct Addresses<'a> {
    library: &'a Library,
    pages: FxHashMap<Target, String>,
}

impl<'a> Addresses<'a> {
    pub(crate) fn new(
        library: &'a Library,
        schemas: &[SchemaId],
        declarations: &[Declaration],
    ) -> Self {
        let mut taken = FxHashSet::default();
        let mut claim = |stem: String| {
            let numbered = (2..).map(|nth| format!("{stem}-{nth}"));
            let mut choices = std::iter::once(stem.clone()).chain(numbered);
            choices
                .find(|it| !express_host::files::is_device(it) && taken.insert(it.clone()))
                .unwrap_or_default()
        };
        let folders: FxHashMap<_, _> =
            schemas.iter().map(|&id| (id, claim(slug(&library[id].name)))).collect();
        let mut pages: FxHashMap<_, _> = folders
            .iter()
            .map(|(&id, folder)| (Target::Schema(id), format!("{folder}/index.html")))
            .collect();
        for &declaration in declarations {
            let (header, kind) = (&library[declaration], library.kind_name(declaration));
            if let Some(folder) = folders.get(&header.scope.schema) {
                let stem = claim(format!("{folder}/{}.{}", slug(kind), slug(&header.name)));
                pages.insert(Target::Declaration(declaration), stem + ".html");
            }
        }
        Self { library, pages }
    }

    /// One of the numbered pages of a schema's diagram.
    pub(crate) fn diagram_page(&self, schema: SchemaId, number: usize) -> Option<String> {
        let (folder, _) = self.pages.get(&Target::Schema(schema))?.split_once('/')?;
        Some(format!("{folder}/diagram.{number}.html"))
    }

    /// `None` for what the site does not show.
    pub(crate) fn of(&self, target: Target) -> Option<String> {
        let library = self.library;
        let (owner, anchor) = match target {
            Target::Attribute(id) => {
                (library[id].owner.into(), anchor("attribute", &library[id].name))
            }
            Target::EnumerationItem(ty, nth) => {
                (ty.into(), anchor("item", library.enumeration_item(ty, nth)?))
            }
            _ => return self.pages.get(&target).cloned(),
        };
        Some(format!("{}#{anchor}", self.pages.get(&Target::Declaration(owner))?))
    }
}

pub(crate) fn anchor(kind: &str, name: &str) -> String {
    format!("{kind}.{}", slug(name))
}

fn slug(name: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '_' };
    name.chars().take(NAME_LIMIT).map(plain).collect()
}

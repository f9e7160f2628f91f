//! Writes a static documentation site for an EXPRESS (ISO 10303-11) schema. It works from a folder,
//! offline.
//!
//! ```
//! use express_parser::Library;
//!
//! let library = Library::from_text("shop.exp", "SCHEMA shop; ENTITY part; END_ENTITY; END_SCHEMA;");
//! let folder = tempfile::tempdir()?;
//! express_site::write(&library.choose_root(None)?, folder.path())?;
//! assert!(folder.path().join("shop/entity.part.html").is_file());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The pipeline, in order.
mod addresses;
mod anchors;
mod site;

mod pages;
mod search;

mod folder;

// What the phases share.
mod error;
mod html;
mod manifest;

use std::path::Path;

pub use error::Error;
use express_diagram::Page;
use express_host::threads;
use express_parser::Root;
use express_parser::model::{Declaration, SchemaId};
use folder::Update;
use site::Site;

/// What [`write()`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// How many pages the site has.
    pub pages: usize,
}

enum File<'a> {
    Asset(&'static str, &'static str),
    SearchIndex,
    Overview,
    Schema(SchemaId),
    Declaration(Declaration),
    /// One of all the pages of a schema's diagram.
    Diagram {
        schema: SchemaId,
        all: &'a [Page],
        page: &'a Page,
    },
}

/// Writes the site for `root` to `folder`, or brings the one there up to date. It starts at
/// `index.html`.
///
/// Only files that an earlier call wrote are replaced or removed, and only if they have not been
/// changed since.
///
/// # Errors
/// If another file is in the way, or the folder cannot be written. The folder is then as it was.
pub fn write(root: &Root<'_>, folder: impl AsRef<Path>) -> Result<Summary, Error> {
    let folder = folder.as_ref();
    threads::on_large_stack(|| write_pages(root, folder))
}

/// Writes the pages of a diagram to `folder` as `page-001.svg` and so on, in place of any that an
/// earlier call wrote. It serves the command, and treats other files as [`write()`] does.
#[doc(hidden)]
pub fn write_diagram(pages: &[Page], folder: &Path) -> Result<(), Error> {
    let update = Update::begin(folder, manifest::OF_DIAGRAM)?;
    let name = |number: usize| format!("page-{number:03}.svg");
    let stage =
        |page: &Page| update.stage(name(page.number()), &page.to_svg(|number| Some(name(number))));
    let staged = pages.iter().map(stage).collect::<Result<Vec<_>, _>>()?;
    update.commit(&staged)
}

fn write_pages(root: &Root<'_>, folder: &Path) -> Result<Summary, Error> {
    let update = Update::begin(folder, manifest::OF_SITE)?;
    let site = Site::new(root);
    let mut files = vec![File::Overview];
    files.extend(site.schemas.iter().copied().map(File::Schema));
    files.extend(site.declarations.iter().copied().map(File::Declaration));
    for &schema in &site.schemas {
        let all = site.diagram_pages.get(&schema).map_or(&[][..], Vec::as_slice);
        files.extend(all.iter().map(|page| File::Diagram { schema, all, page }));
    }
    let pages = files.len();
    files.extend([
        File::SearchIndex,
        File::Asset("search.js", include_str!("../assets/search.js")),
        File::Asset("style.css", include_str!("../assets/style.css")),
    ]);
    let stage = |(): &mut (), file| {
        let (path, text) = match file {
            File::Asset(path, text) => (path.to_owned(), text.to_owned()),
            File::SearchIndex => ("search-index.js".to_owned(), search::index(&site)),
            File::Overview => pages::overview(&site),
            File::Schema(schema) => pages::schema(&site, schema),
            File::Declaration(declaration) => pages::declaration(&site, declaration),
            File::Diagram { schema, all, page } => pages::diagram_page(&site, schema, all, page),
        };
        update.stage(path, &text)
    };
    let staged = threads::map(threads::count(), files.into_iter(), || (), stage);
    update.commit(&staged.into_iter().collect::<Result<Vec<_>, _>>()?)?;
    Ok(Summary { pages })
}

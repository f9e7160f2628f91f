//! A set of template pages, and finding them in folders.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use express_parser::{Decoding, Diagnostic, Source};

use crate::syntax::{Page, page};

const BUILT_IN: [(&str, &str); 4] = [
    ("assigning_identification", include_str!("../built_in/assigning_identification.txt")),
    (
        "assigning_identification_with_no_organization",
        include_str!("../built_in/assigning_identification_with_no_organization.txt"),
    ),
    ("assigning_organization", include_str!("../built_in/assigning_organization.txt")),
    ("assigning_reference_data", include_str!("../built_in/assigning_reference_data.txt")),
];

/// The endings of the files in a folder that may be template pages.
const EXTENSIONS: [&str; 5] = ["txt", "tpl", "template", "htm", "html"];

/// Why a page is in the set. Of two pages for one name, that of the earlier kind is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Added,
    /// There to be called, and not to be checked for its own sake.
    Imported,
    BuiltIn,
}

/// Template pages that can call each other. It starts with the built-in templates, such as
/// `assigning_reference_data`, each of which gives way to a page of its name.
#[derive(Debug)]
pub struct Templates {
    pub(crate) pages: Vec<(Page, Standing)>,
    decoding: Decoding,
}

impl Default for Templates {
    fn default() -> Self {
        Self::new()
    }
}

impl Templates {
    /// The built-in templates alone.
    pub fn new() -> Self {
        let mut templates = Self { pages: Vec::new(), decoding: Decoding::Detect };
        for (name, text) in BUILT_IN {
            templates.push(Source::new(format!("<built-in>/{name}.txt"), text), Standing::BuiltIn);
        }
        templates
    }

    /// Says what is known of the encoding of the files that are read from now on.
    pub fn decoding(&mut self, decoding: Decoding) -> &mut Self {
        self.decoding = decoding;
        self
    }

    /// Adds a page, as text or as HTML. Its faults are reported by [`check`](Self::check), and when it is called.
    pub fn add(&mut self, source: Source) -> &mut Self {
        self.push(source, Standing::Added);
        self
    }

    /// Adds a page from its text. `path` is the name that messages show.
    pub fn add_text(&mut self, path: impl Into<PathBuf>, text: impl Into<String>) -> &mut Self {
        self.add(Source::new(path, text))
    }

    /// Adds a file, or every page below a folder: each `.txt`, `.tpl`, `.template` or HTML file that has
    /// a line `Template: NAME`. A file that was added before is left out.
    ///
    /// # Errors
    /// If the file, or a folder or one of those files, cannot be read. The message names it.
    pub fn add_path(&mut self, path: impl AsRef<Path>) -> io::Result<&mut Self> {
        let path = path.as_ref();
        let sources = if path.is_dir() {
            pages_in(path, true, self.decoding)?
        } else {
            vec![read(path, self.decoding)?]
        };
        let identity = |source: &Source| fs::canonicalize(source.path()).ok();
        let added = self.pages.iter().filter(|(_, standing)| *standing == Standing::Added);
        let known: rustc_hash::FxHashSet<_> =
            added.filter_map(|(page, _)| identity(&page.source)).collect();
        for source in sources {
            if identity(&source).is_none_or(|path| !known.contains(&path)) {
                self.push(source, Standing::Added);
            }
        }
        Ok(self)
    }

    /// Makes the pages in a folder, and with `recursive` those below it, available to calls. They
    /// give way to added pages, and are checked only as far as those call them.
    ///
    /// # Errors
    /// As for [`add_path`](Self::add_path).
    pub fn import_folder(
        &mut self,
        folder: impl AsRef<Path>,
        recursive: bool,
    ) -> io::Result<&mut Self> {
        for source in pages_in(folder.as_ref(), recursive, self.decoding)? {
            self.push(source, Standing::Imported);
        }
        Ok(self)
    }

    /// How many pages were added.
    pub fn added(&self) -> usize {
        self.pages.iter().filter(|(_, standing)| *standing == Standing::Added).count()
    }

    /// The path of each page, the built-in ones aside.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let given = self.pages.iter().filter(|(_, standing)| *standing != Standing::BuiltIn);
        given.map(|(page, _)| page.source.path())
    }

    /// The warnings on pages that were read by a guess at their encoding. [`check`](Self::check)
    /// gives them too, and a call does not.
    pub fn encoding_warnings(&self) -> Vec<Diagnostic> {
        self.pages.iter().filter_map(|(page, _)| page.source.encoding_warning()).collect()
    }

    fn push(&mut self, source: Source, standing: Standing) {
        self.pages.push((page::parse(Arc::new(source.laid_out())), standing));
    }
}

fn named(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot read `{}`: {error}", path.display()))
}

fn read(path: &Path, decoding: Decoding) -> io::Result<Source> {
    Source::read_with(path, decoding).map(Source::laid_out).map_err(|error| named(path, &error))
}

/// The pages in a folder, by path. Links to folders are not followed.
fn pages_in(folder: &Path, recursive: bool, decoding: Decoding) -> io::Result<Vec<Source>> {
    // A page that does not fit the label would be passed over as no text.
    let decoding =
        if let Decoding::As(encoding) = decoding { Decoding::Prefer(encoding) } else { decoding };
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { &folder };
        for entry in fs::read_dir(listed).map_err(|error| named(listed, &error))? {
            let entry = entry.map_err(|error| named(listed, &error))?;
            let path = folder.join(entry.file_name());
            let extension = path.extension().unwrap_or_default();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                if recursive {
                    folders.push(path);
                }
            } else if EXTENSIONS.iter().any(|each| extension.eq_ignore_ascii_case(each))
                && path.is_file()
            {
                files.push(path);
            }
        }
    }
    files.sort();
    let mut pages = Vec::new();
    for file in files {
        match read(&file, decoding) {
            Ok(source) if page::title(source.text()).is_some() => pages.push(source),
            Err(error) if error.kind() != io::ErrorKind::InvalidData => return Err(error),
            _ => {}
        }
    }
    Ok(pages)
}

//! The files of ISO's library, and their digest.
//!
//! GitHub promises an archive's content, but not its bytes. So the digest is that of a list of the
//! files with their own digests, as this prints it in the library's folder:
//!
//! ```sh
//! find . -name '*.exp' | cut -c3- | LC_ALL=C sort | xargs sha256sum | sha256sum
//! ```

use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

use express_host::files::folder_of;
use express_parser::Loader;

use crate::catalogue::{Entry, sha256};

/// Each file's content, by its path in the library, which has `/` on every system.
pub struct Files(pub BTreeMap<String, Vec<u8>>);

impl Files {
    /// All schemas below a folder.
    pub fn read(folder: &Path) -> io::Result<Files> {
        let paths = Loader::new().expand([folder]).map_err(io::Error::other)?;
        Files::of(folder, paths.iter().map(AsRef::as_ref))
    }

    /// Some of the files below a folder.
    pub fn of<'a>(folder: &Path, paths: impl Iterator<Item = &'a Path>) -> io::Result<Files> {
        let mut files = BTreeMap::new();
        for path in paths {
            let within = path.strip_prefix(folder).map_err(io::Error::other)?;
            let parts: Vec<_> = within.iter().map(|part| part.to_string_lossy()).collect();
            files.insert(parts.join("/"), fs::read(path)?);
        }
        Ok(Files(files))
    }

    pub fn digest(&self) -> String {
        let lines = self.0.iter().map(|(path, content)| format!("{}  {path}\n", sha256(content)));
        sha256(lines.collect::<String>().as_bytes())
    }

    pub fn are(&self, entry: &Entry) -> bool {
        self.digest() == entry.sha256
    }

    /// For a folder that nobody else can see yet.
    pub(super) fn write(&self, folder: &Path) -> io::Result<()> {
        for (path, content) in &self.0 {
            let path = folder.join(path);
            fs::create_dir_all(folder_of(&path))?;
            fs::write(path, content)?;
        }
        Ok(())
    }
}

//! The folder that holds what `expressc fetch` has got.
//!
//! ```text
//! v1/a2704ba20a1b/ifc4.exp
//! v1/5eacbdf6eecc/smrl/modules/task_element/arm.exp
//! ```
//!
//! An entry lies below the start of its digest, so two releases with different catalogues can share
//! the folder. It appears by one rename, after it has been checked: whatever is there is whole.

pub mod library;

use std::path::PathBuf;
use std::{env, fs, io};

use express_host::files;

use crate::catalogue::{Entry, LIBRARY};
use crate::status::Failure;

const VARIABLE: &str = "EXPRESSC_CACHE";

/// The version of the layout.
const LAYOUT: &str = "v1";

/// How many digits of a digest name its folder.
const DIGITS: usize = 12;

pub struct Cache {
    pub folder: PathBuf,
}

impl Cache {
    /// The user's own.
    pub fn find() -> Result<Cache, Failure> {
        let named = env::var_os(VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from);
        match named.or_else(|| Some(dirs::cache_dir()?.join("expressc"))) {
            Some(folder) => Ok(Cache { folder }),
            None => Err(format!("this user has no cache folder: name one in {VARIABLE}").into()),
        }
    }

    /// The file of an entry, or the library's folder, whether it is there or not.
    pub fn path(&self, entry: &Entry) -> PathBuf {
        let name =
            if entry.is_library() { entry.name.into() } else { format!("{}.exp", entry.name) };
        self.folder.join(LAYOUT).join(&entry.sha256[..DIGITS]).join(name)
    }

    /// The folder of ISO's library, which must have been fetched.
    pub fn library(&self) -> Result<PathBuf, Failure> {
        let folder = self.path(&LIBRARY);
        if !folder.is_dir() {
            let name = LIBRARY.name;
            return Err(
                format!("the cache lacks ISO's library: run `expressc fetch {name}`").into()
            );
        }
        Ok(folder)
    }

    /// Whether an entry is there, and nobody has changed it since.
    pub fn is_intact(&self, entry: &Entry) -> bool {
        match entry.is_library() {
            true => library::Files::read(&self.path(entry)).is_ok_and(|files| files.are(entry)),
            false => fs::read(self.path(entry)).is_ok_and(|content| entry.is_content(&content)),
        }
    }

    /// `content` must have been checked.
    pub fn store_file(&self, entry: &Entry, content: &[u8]) -> io::Result<()> {
        let path = self.path(entry);
        fs::create_dir_all(files::folder_of(&path))?;
        files::update(&path, content)
    }

    /// `content` must have been checked.
    pub fn store_library(&self, entry: &Entry, content: &library::Files) -> io::Result<()> {
        let path = self.path(entry);
        let parent = files::folder_of(&path);
        fs::create_dir_all(parent)?;
        // The scratch folder goes when this returns, with whatever is still in it.
        let scratch = tempfile::tempdir_in(parent)?;
        let draft = scratch.path().join("new");
        content.write(&draft)?;
        // A rename fails where a folder is in the way: that of another run, or a damaged one.
        if fs::rename(&draft, &path).is_ok() || self.is_intact(entry) {
            return Ok(());
        }
        // Another run may be mending it too, so only the outcome counts.
        let _ = fs::rename(&path, scratch.path().join("damaged"));
        match fs::rename(&draft, &path) {
            Err(error) if !self.is_intact(entry) => Err(error),
            _ => Ok(()),
        }
    }
}

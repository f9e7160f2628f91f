//! The name of a file that findings are on, which may lie within archives.

use std::fmt;
use std::path::{Path, PathBuf};

/// Stands between the name of an archive and that of a file in it, where the two are shown as one.
pub const INSIDE: char = '!';

/// A file on disk, or one within it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct FileName {
    /// The file on disk, as the user named it.
    pub path: PathBuf,
    /// The member of the ZIP archive at `path`, then the member of that one, and so on.
    pub members: Vec<String>,
    /// Whether it had to be unpacked, so that its lines are none of the file at `path`.
    pub is_packed: bool,
}

impl FileName {
    /// A member of this archive.
    pub fn member(&self, name: &str) -> FileName {
        let mut member = FileName { is_packed: true, ..self.clone() };
        member.members.push(name.into());
        member
    }
}

impl From<&Path> for FileName {
    fn from(path: &Path) -> FileName {
        FileName { path: path.to_owned(), ..FileName::default() }
    }
}

/// Such as `house.ifczip!house.ifc`.
impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        self.members.iter().try_for_each(|member| write!(f, "{INSIDE}{member}"))
    }
}

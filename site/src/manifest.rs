//! The list of the files that a site is made of, by which the next one knows what it may replace.

use std::collections::BTreeSet;

use express_host::text::fnv1a_64;

/// The names of the list: for a site, and for the pages of a diagram. They differ, so that neither
/// removes the other from a folder that they share.
pub(crate) const OF_SITE: &str = ".expressc-site";
pub(crate) const OF_DIAGRAM: &str = ".expressc-pages";

const HEAD: &str = "expressc site 1";

/// Paths with `/`, each with the checksum of what was written there. While a site is being
/// replaced, a path has both the old checksum and the new.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Manifest(pub(crate) BTreeSet<(String, u64)>);

impl Manifest {
    /// `None` for another format, or a path that could lead out of the folder.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let entry = |line: &str| {
            let (sum, path) = line.split_once(' ')?;
            let is_plain =
                |part: &str| part.starts_with(|c: char| c != '.') && !part.contains(['\\', ':']);
            path.split('/')
                .all(is_plain)
                .then_some((path.to_owned(), u64::from_str_radix(sum, 16).ok()?))
        };
        let mut lines = text.lines();
        lines.next().filter(|&head| head == HEAD)?;
        lines.map(entry).collect::<Option<_>>().map(Self)
    }

    pub(crate) fn text(&self) -> String {
        let entries = self.0.iter().map(|(path, sum)| format!("{sum:016x} {path}\n"));
        format!("{HEAD}\n{}", entries.collect::<String>())
    }

    pub(crate) fn lists(&self, path: &str, content: &[u8]) -> bool {
        self.0.contains(&(path.to_owned(), checksum(content)))
    }
}

/// FNV-1a, without the carriage returns that a checkout may add.
pub(crate) fn checksum(content: &[u8]) -> u64 {
    fnv1a_64(content.iter().copied().filter(|&byte| byte != b'\r'))
}

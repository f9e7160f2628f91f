//! All that the command knows of particular schemas, as data. The libraries know none of it.

mod copies;
mod editions;
mod entries;
pub mod errata;
pub mod naming;

pub use copies::{HEAD_BYTES, head, recognise, sha256};
pub use editions::{Request, Wanted, extension_of, is_of_family, nearest_first};
pub use entries::{LIBRARY, SCHEMAS};

/// A schema that `expressc fetch` can get, or ISO's library.
pub struct Entry {
    /// What `fetch` calls it.
    pub name: &'static str,
    pub edition: &'static str,
    /// As FILE_SCHEMA names it. Empty for the library.
    pub schema: &'static str,
    /// The number that its opening remark gives it, as a document of ISO's committee.
    pub document: Option<&'static str>,
    pub publisher: &'static Publisher,
    pub repository: &'static Repository,
    pub path: &'static str,
    pub bytes: u64,
    pub sha256: &'static str,
}

pub struct Publisher {
    pub name: &'static str,
    pub terms: &'static str,
}

/// A repository on GitHub, at a commit that does not change.
pub struct Repository {
    /// `OWNER/REPO`
    pub name: &'static str,
    pub commit: &'static str,
}

impl Entry {
    pub fn is_library(&self) -> bool {
        self.schema.is_empty()
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Entry) -> bool {
        self.name == other.name
    }
}

pub fn all() -> impl Iterator<Item = &'static Entry> {
    SCHEMAS.iter().chain([&LIBRARY])
}

/// The entry that `fetch` has this name for, in any case.
pub fn named(name: &str) -> Option<&'static Entry> {
    all().find(|entry| entry.name.eq_ignore_ascii_case(name))
}

/// Where ISO's library would have the schema `name`, if that is named as its schemas are.
pub fn place_in_library(name: &str) -> Option<String> {
    let name = name.to_ascii_lowercase();
    if !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return None;
    }
    match name.rsplit_once('_')? {
        (module, side @ ("arm" | "mim")) => Some(format!("modules/{module}/{side}.exp")),
        (_, last) if last == "schema" || name.starts_with("aic_") => {
            Some(format!("resources/{name}/{name}.exp"))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_in_the_library_is_never_a_way_out_of_it() {
        assert_eq!(place_in_library("Task_ARM").unwrap(), "modules/task/arm.exp");
        assert_eq!(place_in_library("aic_csg").unwrap(), "resources/aic_csg/aic_csg.exp");
        assert_eq!([place_in_library("../../x_arm"), place_in_library("ifc5")], [None, None]);
    }
}

//! `expressc.toml`.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use crate::levels::{self, Levels};

/// What the file is called.
pub const FILE_NAME: &str = "expressc.toml";

/// The least width that the formatter takes.
pub const LEAST_WIDTH: u16 = 20;

const VERSION: u64 = 1;

/// A project's settings. The paths lead from the working folder.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The file that they come from, if there is one.
    pub file: Option<PathBuf>,
    /// Where the schemas for data files are: folders and files.
    pub schemas: Vec<PathBuf>,
    /// The folders that are searched for imports.
    pub include: Vec<PathBuf>,
    /// The codes that are allowed.
    pub allow: Vec<String>,
    /// The codes that are denied.
    pub deny: Vec<String>,
    /// The patterns of constraints that validation leaves out.
    pub skip: Vec<String>,
    /// Whether the known faults of a published schema are notes.
    pub errata: bool,
    /// The file of known findings.
    pub baseline: Option<PathBuf>,
    /// The width that schemas are laid out in.
    pub width: Option<u16>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    #[serde(rename = "version")]
    _version: Option<u64>,
    schemas: Vec<PathBuf>,
    include: Vec<PathBuf>,
    allow: Vec<Spanned<String>>,
    deny: Vec<Spanned<String>>,
    skip: Vec<String>,
    errata: bool,
    baseline: Option<PathBuf>,
    width: Option<Spanned<u16>>,
}

/// What is read first, so that the keys of a later version are not called unknown.
#[derive(Deserialize)]
struct Versioned {
    version: Option<u64>,
}

impl Settings {
    /// The settings in `folder` or in the nearest folder above it; the defaults if none has any.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn find(folder: &Path) -> Result<Settings, String> {
        // A relative folder goes up by `..`, which keeps the paths in messages short.
        let whole = std::path::absolute(folder.join(FILE_NAME)).unwrap_or_default();
        let mut relative = folder.to_owned();
        for above in whole.ancestors().skip(1) {
            if above.join(FILE_NAME).is_file() {
                return Settings::read(
                    &if folder.is_absolute() { above } else { &relative }.join(FILE_NAME),
                );
            }
            relative.push("..");
        }
        Ok(Settings::default())
    }

    /// The settings in a file.
    ///
    /// # Errors
    /// If it cannot be read, or has a key or a value that is not known. The message has the place.
    pub fn read(file: &Path) -> Result<Settings, String> {
        let source = crate::read(file)?;
        let placed = |offset: usize, message: &str| {
            let at = source.position(offset as u32);
            format!("{}:{}:{}: {message}", file.display(), at.line, at.column)
        };
        let faulty = |error: toml::de::Error| {
            placed(error.span().map_or(0, |span| span.start), error.message())
        };
        let Versioned { version } = toml::from_str(source.text()).map_err(faulty)?;
        crate::check_version(file, version.unwrap_or(1), VERSION)?;
        let written: Written = toml::from_str(source.text()).map_err(faulty)?;
        let codes = |codes: &[Spanned<String>], check: fn(&str) -> Result<String, String>| {
            let checked = codes
                .iter()
                .map(|code| check(code.get_ref()).map_err(|why| placed(code.span().start, &why)));
            checked.collect::<Result<Vec<_>, _>>()
        };
        if let Some(width) = written.width.as_ref().filter(|width| *width.get_ref() < LEAST_WIDTH) {
            return Err(placed(
                width.span().start,
                &format!("the width must be at least {LEAST_WIDTH}"),
            ));
        }
        let beside = |path: &PathBuf| file.with_file_name("").join(path);
        Ok(Settings {
            file: Some(file.to_owned()),
            schemas: written.schemas.iter().map(beside).collect(),
            include: written.include.iter().map(beside).collect(),
            allow: codes(&written.allow, levels::allowable_beside_schema)?,
            deny: codes(&written.deny, levels::deniable)?,
            skip: written.skip,
            errata: written.errata,
            baseline: written.baseline.as_ref().map(beside),
            width: written.width.map(Spanned::into_inner),
        })
    }

    /// Its lists of codes, after those of the flags.
    pub fn levels_after(&self, flags: Levels) -> Levels {
        flags.then(&self.allow, &self.deny)
    }
}

//! `expressc fetch --list`

use std::io::{self, Write};

use serde_json::json;

use super::download::Source;
use crate::cache::Cache;
use crate::catalogue;

pub fn text(out: &mut dyn Write, cache: &Cache) -> io::Result<()> {
    let width = catalogue::all().map(|entry| entry.edition.len()).max().unwrap_or(0);
    writeln!(out, "{:14}{:8}{:width$}  FILE_SCHEMA", "NAME", "CACHED", "EDITION")?;
    for entry in catalogue::all() {
        let cached = if cache.path(entry).exists() { "yes" } else { "" };
        let row = format!("{:14}{cached:8}{:width$}  {}", entry.name, entry.edition, entry.schema);
        writeln!(out, "{}", row.trim_end())?;
    }
    writeln!(out, "\nEach schema of the library is a name too, such as `task_element_arm`.")?;
    writeln!(out, "The cache is `{}`.", cache.folder.display())
}

pub fn json(out: &mut dyn Write, cache: &Cache, source: &Source) -> io::Result<()> {
    catalogue::all().try_for_each(|entry| writeln!(out, "{}", object(entry, cache, source)))
}

pub fn object(entry: &catalogue::Entry, cache: &Cache, source: &Source) -> serde_json::Value {
    let path = cache.path(entry);
    json!({
        "name": entry.name,
        "schema": if entry.is_library() { None } else { Some(entry.schema) },
        "edition": entry.edition,
        "document": entry.document,
        "publisher": entry.publisher.name,
        "terms": entry.publisher.terms,
        "address": source.address(entry),
        "bytes": entry.bytes,
        "sha256": entry.sha256,
        "path": if path.exists() { Some(path.to_string_lossy()) } else { None },
    })
}

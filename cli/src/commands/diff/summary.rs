//! The text of `diff`.

use std::io::{self, Write};

use express_host::wording::counted;
use express_parser::diff::{Breaks, Change, ChangeKind, LibraryChange, LibraryDiff};

/// How many roots a change names, and how many schemas the summary does.
const ROOTS: usize = 2;
const SCHEMAS: usize = 5;

pub fn of_schemas(out: &mut dyn Write, changes: &[Change]) -> io::Result<()> {
    for change in changes {
        writeln!(out, "{:7}  {}  [breaks {}]", change.kind, change.message, broken(change.breaks))?;
    }
    writeln!(out, "{}", totals(&Vec::from_iter(changes)))
}

/// A summary, and below it the changes of each schema.
pub fn of_libraries(out: &mut dyn Write, diff: &LibraryDiff) -> io::Result<()> {
    let by_schema: Vec<_> = diff.changes.chunk_by(|a, b| a.schema == b.schema).collect();
    writeln!(out, "{}", totals(&Vec::from_iter(diff.changes.iter().map(|found| &found.change))))?;
    if !by_schema.is_empty() {
        let whole = |kind| {
            diff.changes.iter().filter(|it| it.is_whole_schema() && it.change.kind == kind).count()
        };
        let (added, removed) = (whole(ChangeKind::Added), whole(ChangeKind::Removed));
        let changed = counted(by_schema.len().saturating_sub(added + removed), "schema");
        writeln!(out, "{changed} changed, {added} added, {removed} removed")?;
    }
    widest(out, &by_schema)?;
    if !diff.faulty.is_empty() {
        let count = counted(diff.faulty.len(), "schema");
        writeln!(
            out,
            "\n{count} with errors, compared as far as possible; `check` lists the errors:"
        )?;
        for names in diff.faulty.chunks(3) {
            writeln!(out, "  {}", names.join(", "))?;
        }
    }
    for changes in by_schema {
        writeln!(out, "\n{}", changes[0].schema)?;
        for found in changes {
            writeln!(
                out,
                "  {:7}  {}  [{}]",
                found.change.kind,
                found.change.message,
                reach(found)
            )?;
        }
    }
    Ok(())
}

/// The schemas whose changes break the files of the most roots.
fn widest(out: &mut dyn Write, by_schema: &[&[LibraryChange]]) -> io::Result<()> {
    let mut widest: Vec<&LibraryChange> = Vec::new();
    for changes in by_schema {
        let breaking = changes.iter().filter(|found| found.change.breaks.files);
        widest.extend(breaking.max_by_key(|found| found.roots.len()));
    }
    widest.sort_by_key(|found| std::cmp::Reverse(found.roots.len()));
    if !widest.is_empty() {
        writeln!(out, "\nThe schemas that break files most widely, each with its widest change:")?;
    }
    for found in widest.iter().take(SCHEMAS) {
        writeln!(out, "  {}, through `{}`: {}", found.schema, found.change.subject, roots(found))?;
    }
    Ok(())
}

fn totals(changes: &[&Change]) -> String {
    let files = changes.iter().filter(|change| change.breaks.files).count();
    let rust = changes.iter().filter(|change| change.breaks.rust).count();
    let all = counted(changes.len(), "change");
    format!("{all}: {files} breaking Part 21 files, {rust} breaking generated Rust")
}

fn reach(found: &LibraryChange) -> String {
    let breaks = found.change.breaks;
    match breaks.files || breaks.rust {
        true => format!("breaks {} of {}", broken(breaks), roots(found)),
        false => "breaks neither".to_owned(),
    }
}

fn roots(found: &LibraryChange) -> String {
    let named = found.roots[..found.roots.len().min(ROOTS)].join(" and ");
    match found.roots.len() {
        1..=ROOTS => named,
        count => format!("{count} schemas, among them {named}"),
    }
}

fn broken(breaks: Breaks) -> &'static str {
    match (breaks.files, breaks.rust) {
        (true, true) => "files and Rust",
        (true, false) => "files",
        (false, true) => "Rust",
        (false, false) => "neither",
    }
}

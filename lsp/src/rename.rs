//! Renaming across the workspace.
//!
//! Only the spelling under the cursor changes, so a name given by `AS` or `RENAMED` and the original
//! are renamed apart. The edits are compiled before they are offered: they may bring no new error,
//! and every name must mean what it meant.

use std::collections::BTreeMap;

use express_host::codes::schema as code;
use express_parser::editing::{self, TokenKind};
use express_parser::model::{FileId, Place, Target};
use express_parser::{Diagnostic, Library, Source, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use crate::names::{self, Occurrence};
use crate::protocol::{Answer, AtPosition, refusal};
use crate::workspace::{Cursor, Workspace, find_file};

pub(crate) fn prepare(workspace: &mut Workspace, at: &AtPosition) -> Answer {
    let cursor = workspace.cursor(at)?;
    let (place, target) = subject(&cursor)?;
    let library = &*cursor.library;
    // In a string the name is in upper case, which is a poor start for the new one.
    let (written, declared) = (library.text(place), library.text(library.definition(target)));
    let placeholder = if written.eq_ignore_ascii_case(declared) { declared } else { written };
    Ok(json!({ "range": workspace.range(library, place), "placeholder": placeholder }))
}

pub(crate) fn rename(workspace: &mut Workspace, at: &AtPosition, new: &str) -> Answer {
    check_spelling(new)?;
    let cursor = workspace.cursor_in_whole(at)?;
    let (place, target) = subject(&cursor)?;
    let library = &*cursor.library;
    let (old, edits, doubts) = (library.text(place), BTreeMap::new(), Vec::new());
    let mut plan = Plan { library, target, old, new, edits, doubts };
    library.files().try_for_each(|file| plan.add(file))?;
    plan.check_scopes()?;
    let renamed = workspace.whole_with(plan.sources())?;
    plan.check_errors(&renamed)?;
    plan.check_meanings(&renamed)?;
    if !plan.doubts.is_empty() {
        let places: Vec<_> =
            plan.doubts.iter().take(5).map(|&each| describe(library, each)).collect();
        let more = plan.doubts.len() - places.len();
        let more = if more > 0 { format!(" and {more} more") } else { String::new() };
        workspace.warn(format!(
            "`{old}` is left as it is where only the data can say what it means: {}{more}",
            places.join(", ")
        ));
    }
    Ok(plan.to_protocol(workspace))
}

fn subject(cursor: &Cursor) -> Answer<(Place, Target)> {
    match names::at(cursor) {
        Some((place, targets)) if targets.len() == 1 => Ok((place, targets[0])),
        Some((place, _)) => Err(refusal(format!(
            "`{}` can mean several things here; rename it where it is declared",
            cursor.library.text(place)
        ))),
        None => Err(refusal("there is no declared name here to rename")),
    }
}

fn check_spelling(name: &str) -> Answer<()> {
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_name {
        let rule = "a letter from A to Z, then such letters, digits and `_`";
        Err(refusal(format!("`{name}` is not a name: write {rule}")))
    } else if editing::is_reserved(name) {
        Err(refusal(format!("`{name}` is a reserved word")))
    } else {
        Ok(())
    }
}

fn describe(library: &Library, Place { file, span }: Place) -> String {
    format!("{}:{}", library[file].path().display(), library[file].position(span.start).line)
}

struct Plan<'a> {
    library: &'a Library,
    target: Target,
    old: &'a str,
    new: &'a str,
    /// The names to replace in each file, in order.
    edits: BTreeMap<FileId, Vec<Occurrence>>,
    /// Places that may mean the target, and are left alone.
    doubts: Vec<Place>,
}

impl Plan<'_> {
    fn refuse(&self, why: String) -> Answer<()> {
        Err(refusal(format!("cannot rename `{}` to `{}`: {why}", self.old, self.new)))
    }

    fn add(&mut self, file: FileId) -> Answer<()> {
        let library = self.library;
        if !names::mentions(library[file].text(), self.old) {
            return Ok(());
        }
        let (mut certain, possible) = names::uses(library, file, self.target, self.old);
        if let (Target::EnumerationItem(..), [first, ..]) = (self.target, &possible[..]) {
            let place = describe(library, first.place);
            return self.refuse(format!(
                "at {place} it may be another enumeration's item; write the type before it"
            ));
        }
        self.doubts.extend(possible.iter().map(|each| each.place));
        certain.retain(|each| library.text(each.place).eq_ignore_ascii_case(self.old));
        self.check_unresolved(file, &certain)?;
        if !certain.is_empty() {
            self.edits.insert(file, certain);
        }
        Ok(())
    }

    /// Looks for the name where the compiler could not: behind a syntax error, and in strings that
    /// are put together when a rule runs.
    fn check_unresolved(&mut self, file: FileId, certain: &[Occurrence]) -> Answer<()> {
        let (library, source) = (self.library, &self.library[file]);
        let home = library.definition(self.target).file;
        let is_local = matches!(self.target, Target::Variable(_));
        let mut reached = names::reached_from(library, file).into_iter();
        if file != home && (is_local || !reached.any(|id| library[id].name.place().file == home)) {
            return Ok(());
        }
        let is_broken = library
            .diagnostics()
            .iter()
            .any(|each| each.code == code::SYNTAX && each.primary.source.path() == source.path());
        let resolved = names::occurrences(library, file);
        let is_unresolved = |span: Span| {
            let next =
                resolved.get(resolved.partition_point(|each| each.place.span.start < span.start));
            !next.is_some_and(|next| span.contains(next.place.span))
                && names::resolved_at(certain, span).is_none()
        };
        let upper = self.old.to_ascii_uppercase();
        for token in editing::tokens(source.text()) {
            let (text, place) = (source.slice(token.span), Place { file, span: token.span });
            if is_broken && text.eq_ignore_ascii_case(self.old) && is_unresolved(token.span) {
                let place = describe(library, place);
                return self.refuse(format!("a syntax error hides what it means at {place}"));
            }
            let holds_name = token.kind == TokenKind::String
                && text.trim_matches('\'').split('.').any(|part| part == upper);
            let can_be_quoted = !is_local && !matches!(self.target, Target::EnumerationItem(..));
            if holds_name && can_be_quoted && is_unresolved(token.span) {
                self.doubts.push(place);
            }
        }
        Ok(())
    }

    fn text_for(&self, edit: &Occurrence) -> String {
        if edit.is_in_string { self.new.to_ascii_uppercase() } else { self.new.to_owned() }
    }

    fn sources(&self) -> Vec<Source> {
        let edited = |(&file, edits): (&FileId, &Vec<Occurrence>)| {
            let (old, mut new, mut done) = (self.library[file].text(), String::new(), 0);
            for edit in edits {
                new.extend([&old[done..edit.place.span.range().start], &self.text_for(edit)]);
                done = edit.place.span.range().end;
            }
            Source::new(self.library[file].path(), new + &old[done..])
        };
        self.edits.iter().map(edited).collect()
    }

    /// Where a place starts once the edits are made.
    fn moved(&self, Place { file, span }: Place) -> u32 {
        let edits = self.edits.get(&file).map_or(&[][..], Vec::as_slice);
        let before = edits.partition_point(|edit| edit.place.span.start < span.start);
        (span.start as usize + before * self.new.len()).saturating_sub(before * self.old.len())
            as u32
    }

    /// Refuses a name that is taken where the old one is visible, even if nothing there uses either.
    fn check_scopes(&self) -> Answer<()> {
        let library = self.library;
        let taken = match self.target {
            Target::Schema(id) => library
                .find_schema(self.new)
                .filter(|_| !library[id].name.is(self.new))
                .map(Target::Schema),
            Target::Declaration(renamed) => library
                .schemas()
                .filter(|&schema| library.lookup(schema, self.old) == Some(renamed))
                .find_map(|schema| {
                    library.lookup(schema, self.new).filter(|&other| other != renamed)
                })
                .map(Target::Declaration),
            _ => None,
        };
        taken.map_or(Ok(()), |other| {
            self.refuse(format!(
                "that name is taken at {}",
                describe(library, library.definition(other))
            ))
        })
    }

    fn check_errors(&self, renamed: &Library) -> Answer<()> {
        let is_error = |each: &&Diagnostic| each.is_error();
        let known = self.library.diagnostics().iter().filter(is_error).filter_map(|each| {
            let (path, span) = (each.primary.source.path(), each.primary.span);
            Some((
                path,
                each.code,
                self.moved(Place { file: find_file(self.library, path)?, span }),
            ))
        });
        let known: FxHashSet<_> = known.collect();
        let new = renamed.diagnostics().iter().filter(is_error).find(|each| {
            !known.contains(&(each.primary.source.path(), each.code, each.primary.span.start))
        });
        new.map_or(Ok(()), |Diagnostic { message, primary, .. }| {
            let (path, line) = (primary.source.path().display(), primary.position().line);
            self.refuse(format!("{message}, at {path}:{line}"))
        })
    }

    /// Refuses a name that would hide another, or be hidden by one.
    fn check_meanings(&self, renamed: &Library) -> Answer<()> {
        let library = self.library;
        let declared =
            |library: &Library, target| library.definition(names::original(library, target));
        for after in renamed.files().filter(|&file| names::mentions(renamed[file].text(), self.new))
        {
            let Some(file) = find_file(library, renamed[after].path()) else { continue };
            let meanings = renamed.references(after).into_iter().map(|each| {
                let place = declared(renamed, each.target);
                (each.span.start, (renamed[place.file].path(), place.span.start))
            });
            let meanings: FxHashMap<_, _> = meanings.collect();
            for used in library.references(file) {
                let (place, meant) =
                    (Place { file, span: used.span }, declared(library, used.target));
                let expected = (library[meant.file].path(), self.moved(meant));
                if meanings.get(&self.moved(place)) != Some(&expected) {
                    let place = describe(library, place);
                    return self.refuse(format!("the name at {place} would mean something else"));
                }
            }
        }
        Ok(())
    }

    fn to_protocol(&self, workspace: &Workspace) -> Value {
        let files = self.edits.iter().map(|(&file, edits)| {
            let edits = edits.iter().map(|edit| {
                json!({ "range": workspace.range(self.library, edit.place), "newText": self.text_for(edit) })
            });
            (self.library[file].path(), Value::from_iter(edits))
        });
        workspace.changes(files)
    }
}

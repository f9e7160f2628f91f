//! `check --fix`: applies the repairs that are certain, in memory first, and keeps only those that
//! bring no new finding.
//!
//! A repair can uncover another, so this goes on in rounds until one keeps nothing. A second run
//! would be that round again, and so changes nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::schema_args::is_web_page;
use express_host::codes::schema::{SYNTAX, UNUSED_IMPORT};
use express_parser::{Diagnostic, Fix, Library, Loader, Source};
use express_project::levels::Levels;

use crate::output::{Output, is_standard};
use crate::status::Failure;

/// Each file that a round changes, with its repairs in order.
type Plan<'a> = BTreeMap<&'a Path, Vec<&'a Diagnostic>>;

/// Gives the number of repairs, and of the files that were written.
pub fn run(
    loader: &mut Loader,
    paths: &[PathBuf],
    levels: &Levels,
) -> Result<(usize, usize), Failure> {
    if paths.iter().any(|path| is_standard(path)) {
        return Err("`--fix` changes files in place, so it cannot take standard input".into());
    }
    if let Some(page) = paths.iter().find(|path| is_web_page(path)) {
        return Err(
            format!("`{}` is a web page, which `--fix` does not change", page.display()).into()
        );
    }
    let original = loader.load(paths)?;
    let (mut latest, mut repairs) = (None, 0);
    while let Some((library, count)) =
        round(loader, paths, latest.as_ref().unwrap_or(&original), levels)?
    {
        (latest, repairs) = (Some(library), repairs + count);
    }
    let Some(latest) = latest else { return Ok((0, 0)) };
    let (texts, mut changed) = (sources(&latest), Vec::new());
    for (path, source) in sources(&original) {
        if let Some(text) =
            texts.get(path).map(|it| it.text()).filter(|&text| text != source.text())
        {
            let bytes = source
                .encode(text)
                .ok_or_else(|| format!("cannot write `{}` in its own encoding", path.display()))?;
            changed.push((path, bytes));
        }
    }
    for (path, bytes) in &changed {
        Output::in_place(path).write(bytes)?;
    }
    Ok((repairs, changed.len()))
}

/// The files that were asked for.
fn sources(library: &Library) -> BTreeMap<&Path, &Source> {
    let requested = library.files().filter(|&file| library.is_requested(file));
    requested.map(|file| (library[file].path(), &*library[file])).collect()
}

/// The library after as many of its repairs as do no harm, and their number.
fn round(
    loader: &mut Loader,
    paths: &[PathBuf],
    before: &Library,
    levels: &Levels,
) -> Result<Option<(Library, usize)>, Failure> {
    let sources = sources(before);
    let mut all = Plan::new();
    for each in
        before.diagnostics().iter().filter(|it| levels.apply(it.severity, it.code).is_some())
    {
        let path = each.primary.source.path();
        if let Some(fix) =
            each.fix.as_deref().filter(|fix| fix.is_certain && sources.contains_key(path))
        {
            let own = all.entry(path).or_default();
            let end = own.last().and_then(|last| edits(last).last()).map_or(0, |edit| edit.0.end);
            if fix.edits.first().is_some_and(|edit| edit.0.start >= end) {
                own.push(each);
            }
        }
    }
    // Text that could not be read hides findings, which are not new when they show. So it goes first.
    let (syntax, others): (Plan<'_>, Plan<'_>) =
        all.into_iter().partition(|it| it.1.iter().any(|each| each.code == SYNTAX));
    for (is_syntax, mut plan) in [(true, syntax), (false, others)] {
        plan.values_mut().for_each(|own| own.retain(|each| (each.code == SYNTAX) == is_syntax));
        while !plan.is_empty() {
            for (&path, own) in &plan {
                loader.provide(Source::new(path, repaired(sources[path].text(), own)));
            }
            let after = loader.load(paths)?;
            let harmed = if is_syntax {
                still_unread(&after, &plan)
            } else {
                with_new_findings(before, &after)
            };
            if harmed.is_empty() {
                return Ok(Some((after, plan.values().map(Vec::len).sum())));
            }
            for &path in plan.keys() {
                loader.provide(Source::new(path, sources[path].text()));
            }
            withdraw(&mut plan, before, &harmed);
        }
    }
    Ok(None)
}

fn edits(diagnostic: &Diagnostic) -> &[(express_parser::Span, String)] {
    diagnostic.fix.as_deref().map_or(&[], |fix: &Fix| &fix.edits)
}

fn repaired(text: &str, repairs: &[&Diagnostic]) -> String {
    let (mut out, mut done) = (String::new(), 0);
    for (span, new) in repairs.iter().flat_map(|each| edits(each)) {
        out.extend([&text[done..span.start as usize], new]);
        done = span.end as usize;
    }
    out + &text[done..]
}

/// The files with a syntax error on a repaired line that has no repair of its own, as after `‘it’s’`.
fn still_unread<'a>(after: &'a Library, plan: &Plan<'_>) -> BTreeSet<&'a Path> {
    let is_on_repaired_line = |error: &&Diagnostic| {
        let mut repairs = plan.get(error.primary.source.path()).into_iter().flatten();
        error.code == SYNTAX
            && !error.fix.as_ref().is_some_and(|fix| fix.is_certain)
            && repairs.any(|it| it.primary.position().line == error.primary.position().line)
    };
    after
        .diagnostics()
        .iter()
        .filter(is_on_repaired_line)
        .map(|it| it.primary.source.path())
        .collect()
}

fn with_new_findings<'a>(before: &'a Library, after: &'a Library) -> BTreeSet<&'a Path> {
    let mut counts = BTreeMap::<_, i64>::new();
    for (library, change) in [(before, -1), (after, 1)] {
        for each in library.diagnostics() {
            *counts.entry((each.primary.source.path(), each.code, &each.message)).or_default() +=
                change;
        }
    }
    counts.into_iter().filter(|it| it.1 > 0).map(|it| it.0.0).collect()
}

/// Takes the likeliest causes of the harm out of the plan: at least one repair.
fn withdraw(plan: &mut Plan<'_>, library: &Library, harmed: &BTreeSet<&Path>) {
    // Without a whole interface, a schema and all that import it reach less.
    let cuts_schema = |it: &Diagnostic| {
        it.code == UNUSED_IMPORT
            && edits(it).iter().any(|edit| it.primary.source.slice(edit.0).contains(';'))
    };
    let mut suspects = BTreeSet::new();
    for &path in harmed {
        let schemas =
            library.schemas().filter(|&id| library[library[id].name.place().file].path() == path);
        let reached: Vec<_> = schemas
            .flat_map(|id| library.root(id).files())
            .map(|file| library[file].path())
            .collect();
        let among = |paths: &[&Path], only_cuts: bool| -> Vec<_> {
            let repairs = paths.iter().filter_map(|path| plan.get(path)).flatten();
            repairs
                .filter(|it| !only_cuts || cuts_schema(it))
                .map(|&it| std::ptr::from_ref(it))
                .collect()
        };
        let tiers = [
            among(&[path], true),
            among(&[path], false),
            among(&reached, true),
            among(&reached, false),
        ];
        suspects.extend(tiers.into_iter().find(|tier| !tier.is_empty()).unwrap_or_default());
    }
    for own in plan.values_mut() {
        own.retain(|&it| !suspects.is_empty() && !suspects.contains(&std::ptr::from_ref(it)));
    }
    plan.retain(|_, own| !own.is_empty());
}

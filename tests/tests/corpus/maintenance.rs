//! The formatter, the long-form generator and the diff on published schemas.

use std::collections::BTreeSet;
use std::sync::Arc;

use express_parser::diff::{Change, ChangeKind, diff};
use express_parser::format::{self, format};
use express_parser::longform::{self, long_form};
use express_parser::model::Underlying;
use express_parser::{Diagnostic, Library, Loader, Root, Source};
use express_tests::{shared, shared_files, smrl, workspace};

fn load(relative: &str) -> Library {
    Loader::new()
        .import_folder(shared("corpus/smrl"))
        .warnings(false)
        .load([shared(relative)])
        .unwrap()
}

fn changes(old: &Library, new: &Library) -> Vec<Change> {
    diff(&old.choose_root(None).unwrap(), &new.choose_root(None).unwrap())
}

/// A text's words, strings and remarks, by a scanner that shares nothing with the product's.
fn pieces(mut text: &str) -> Vec<String> {
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let length = if text.starts_with("--") {
            text.find(['\n', '\r']).unwrap_or(text.len())
        } else if let Some(inside) = text.strip_prefix("(*") {
            let balanced = |&end: &usize| {
                text[..end].matches("(*").count() == text[2..end].matches("*)").count()
            };
            inside.match_indices("*)").map(|(at, _)| at + 4).find(balanced).unwrap()
        } else if first == '\'' {
            text[1..].find('\'').unwrap() + 2
        } else {
            text.find(|c| !is_word(c)).unwrap_or(text.len()).max(first.len_utf8())
        };
        let piece = text[..length].trim_end();
        pieces.extend(
            (!piece.is_empty()).then(|| {
                if is_word(first) { piece.to_ascii_uppercase() } else { piece.to_owned() }
            }),
        );
        text = &text[length..];
    }
    pieces
}

#[test]
#[ignore = "needs the corpus"]
fn formatting_is_a_fixed_point_and_keeps_every_token_and_remark() {
    let mut sources: Vec<_> = smrl().files().map(|file| Arc::clone(&smrl()[file])).collect();
    let others =
        [shared_files("corpus/long-forms", &["exp"]), shared_files("cases", &["exp"])].concat();
    let others = others
        .into_iter()
        .filter(|file| !file.file_name().unwrap().to_string_lossy().starts_with("bad-"));
    sources.extend(others.map(|file| Arc::new(Source::read(file).unwrap())));
    for (nth, source) in sources.into_iter().enumerate() {
        let mut options = format::Options::default();
        options.width = if nth % 5 == 0 { 40 } else { options.width };
        let once = format(Arc::clone(&source), &options).unwrap();
        let twice = format(Source::new("once.exp", &once), &options).unwrap();
        assert_eq!(once.lines().zip(twice.lines()).find(|(a, b)| a != b), None, "{source:?}");
        assert!(once == twice && pieces(source.text()) == pieces(&once), "{source:?}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn formatting_changes_no_resolved_schema() {
    let files = [
        "cases/ok-supertype-parentheses.exp",
        "corpus/long-forms/ifc4.exp",
        "corpus/long-forms/ap214e3.exp",
        "specs/task-element-arm.txt",
    ];
    for file in files {
        let text =
            format(Source::read(shared(file)).unwrap(), &format::Options::default()).unwrap();
        let formatted = Loader::new()
            .import_folder(shared("corpus/smrl"))
            .provide(Source::new("f.exp", text))
            .load(["f.exp"])
            .unwrap();
        assert_eq!(changes(&load(file), &formatted).len(), 0, "{file}");
    }
}

fn long_form_of(root: &Root<'_>) -> Library {
    Library::from_text("lf.exp", long_form(root, &longform::Options::default()).unwrap().text)
}

/// Each entity with its record, and each select with its members, in lower case.
fn outline(library: &Library) -> BTreeSet<String> {
    let root = library.choose_root(None).unwrap();
    let entities = root.entities().map(|entity| {
        let slots =
            library.slots(entity).into_iter().filter(|slot| library[slot.origin].is_explicit());
        format!(
            "entity {} {:?}",
            library[entity].name,
            slots.map(|slot| library[slot.current].name.as_str()).collect::<Vec<_>>()
        )
    });
    let selects = root
        .types()
        .filter(|&ty| matches!(library[ty].underlying, Underlying::Select(_)))
        .map(|ty| {
            let members: BTreeSet<_> = root
                .select_members(ty)
                .iter()
                .map(|each| library[each.member].name.to_ascii_lowercase())
                .collect();
            format!("select {} {members:?}", library[ty].name)
        });
    entities.chain(selects).map(|line| line.to_ascii_lowercase()).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn the_long_form_of_ap239_agrees_with_isos() {
    let short = load("corpus/smrl/modules/ap239_product_life_cycle_support/arm.exp");
    let (ours, theirs) =
        (long_form_of(&short.choose_root(None).unwrap()), load("corpus/long-forms/ap239_arm.exp"));
    assert_eq!(ours.choose_root(None).unwrap().entities().count(), 770);
    assert_eq!(outline(&ours).symmetric_difference(&outline(&theirs)).collect::<Vec<_>>(), [""; 0]);
}

/// Checks every long form if `EXPRESSC_EXHAUSTIVE` is set, and else one in twenty, by `EXPRESSC_SEED`.
#[test]
#[ignore = "needs the corpus"]
fn long_forms_have_only_the_faults_of_their_short_forms() {
    let step = if std::env::var_os("EXPRESSC_EXHAUSTIVE").is_some() { 1 } else { 20 };
    let seed = std::env::var("EXPRESSC_SEED").map_or(1, |seed| seed.parse::<usize>().unwrap());
    let mut wrong = Vec::new();
    for root in smrl().schemas().skip(seed % step).step_by(step).map(|schema| smrl().root(schema)) {
        let faults = root.faults();
        if faults.iter().any(Diagnostic::is_error) {
            continue;
        }
        let long = long_form_of(&root);
        // A RENAMED attribute is redeclared under its first name, so the message's subject may differ.
        let words = |each: &Diagnostic| {
            each.message
                .split_once("cannot become")
                .map_or(&*each.message, |parts| parts.1)
                .to_owned()
        };
        let is_pinned = |error: &Diagnostic| {
            faults.iter().any(|fault| {
                fault.code == error.code && words(fault).eq_ignore_ascii_case(&words(error))
            })
        };
        // `datum_target.the_datum` is a set of datums that is derived as a set of relationships. The
        // fault shows only once the entities that are both have been pruned. So it is with
        // `used_functions`, which gives an `expression` for a `defined_function`.
        let is_uncovered = |error: &Diagnostic| {
            error.message.starts_with("the value of `the_datum` must be `SET OF datum`")
                || error.message.starts_with("the result of `used_functions` must be")
        };
        let new = long
            .diagnostics()
            .iter()
            .filter(|each| each.is_error() && !is_pinned(each) && !is_uncovered(each));
        wrong.extend(new.map(|error| format!("{}: {error}", smrl()[root.schema()].name)));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
#[ignore = "needs the corpus"]
fn the_later_edition_of_task_element_only_adds_start_task() {
    let ours = Loader::new().load([workspace().join("schemas/task_element_arm.exp")]).unwrap();
    let found = changes(&ours, &load("corpus/smrl/modules/task_element/arm.exp"));
    assert!(
        matches!(&found[..], [only] if only.kind == ChangeKind::Added && only.subject == "Start_task" && !only.breaks.files),
        "{found:?}"
    );
}

#[test]
#[ignore = "needs the corpus"]
fn every_changed_attribute_list_of_ifc_breaks_files() {
    let (old, new) = (load("corpus/long-forms/ifc2x3.exp"), load("corpus/long-forms/ifc4.exp"));
    let breaking: BTreeSet<_> = changes(&old, &new)
        .into_iter()
        .filter(|change| change.breaks.files)
        .map(|change| change.subject)
        .collect();
    assert!(
        breaking.contains("IfcWall.PredefinedType")
            && !breaking.contains("IfcWallStandardCase.PredefinedType")
    );
    let owners: BTreeSet<_> =
        breaking.iter().filter_map(|subject| Some(subject.split_once('.')?.0)).collect();
    let size = |library: &Library, entity| {
        library.slots(entity).iter().filter(|slot| library[slot.origin].is_explicit()).count()
    };
    let (before, after) = (old.choose_root(None).unwrap(), new.choose_root(None).unwrap());
    let lasting = after
        .entities()
        .filter_map(|entity| Some((before.find(&new[entity].name)?.as_entity()?, entity)));
    let resized: Vec<_> = lasting.filter(|&(was, is)| size(&old, was) != size(&new, is)).collect();
    assert!(resized.len() > 100);
    for (_, entity) in resized {
        assert!(
            new.lineage(entity).iter().any(|&owner| owners.contains(new[owner].name.as_str())),
            "{}",
            new[entity].name
        );
    }
}

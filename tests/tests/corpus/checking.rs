//! The checker on ISO's library, the long forms, the cases and a page of the standard.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use express_parser::{Diagnostic, Library, Loader};
use express_tests::{shared, shared_files, smrl};

fn relative(path: &Path) -> String {
    path.strip_prefix(shared("corpus")).unwrap().to_string_lossy().replace('\\', "/")
}

fn errors(library: &Library) -> impl Iterator<Item = &Diagnostic> {
    library.diagnostics().iter().filter(|each| each.is_error())
}

fn long_forms() -> Vec<Library> {
    shared_files("corpus/long-forms", &["exp"])
        .iter()
        .map(|file| Loader::new().load([file]).unwrap())
        .collect()
}

/// The lines of each file that have each code.
type Faults = BTreeMap<(String, String), Vec<u32>>;

#[test]
#[ignore = "needs the corpus"]
fn the_only_errors_are_the_pinned_faults() {
    let mut pinned = Faults::new();
    for row in include_str!("published_faults.tsv").lines().filter(|row| !row.starts_with('#')) {
        let [file, code, lines, reason] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        assert!(!reason.is_empty());
        pinned
            .entry((file.to_owned(), code.to_owned()))
            .or_default()
            .extend(lines.split(',').map(|line| line.parse::<u32>().unwrap()));
    }
    pinned.values_mut().for_each(|lines| lines.sort_unstable());
    let long_forms = long_forms();
    assert_eq!((smrl().schemas().len(), long_forms.len()), (1314, 13));
    let mut found = Faults::new();
    for error in long_forms.iter().chain([smrl()]).flat_map(errors) {
        found
            .entry((relative(error.primary.source.path()), error.code.to_owned()))
            .or_default()
            .push(error.primary.position().line);
    }
    assert_eq!(found, pinned);
}

#[test]
#[ignore = "needs the corpus"]
fn only_an_undefined_name_keeps_a_schema_from_use() {
    for library in long_forms() {
        assert!(!library.choose_root(None).unwrap().faults().iter().any(Diagnostic::is_error));
    }
    let (library, mut unusable) = (smrl(), BTreeSet::new());
    for schema in library.schemas() {
        let stops: Vec<_> =
            library.root(schema).faults().into_iter().filter(Diagnostic::is_error).collect();
        if !stops.is_empty() {
            assert!(
                stops.iter().any(|fault| fault.code == "undefined-name"),
                "{}: {}",
                library[schema].name,
                stops[0]
            );
            unusable.insert(library[schema].name.to_ascii_lowercase());
        }
    }
    insta::assert_snapshot!(unusable.into_iter().collect::<Vec<_>>().join("\n"));
}

#[test]
#[ignore = "needs the corpus"]
fn results_depend_neither_on_threads_nor_on_what_else_is_loaded() {
    let shown = |library: &Library, file: Option<&Path>| -> Vec<String> {
        let wanted = library
            .diagnostics()
            .iter()
            .filter(|each| file.is_none_or(|file| each.primary.source.path() == file));
        wanted.map(ToString::to_string).collect()
    };
    let mut loader = Loader::new();
    loader.threads(1).import_folder(shared("corpus/smrl"));
    assert_eq!(shown(&loader.load([shared("corpus/smrl")]).unwrap(), None), shown(smrl(), None));
    let files: BTreeSet<_> =
        smrl().diagnostics().iter().map(|each| each.primary.source.path()).collect();
    for file in files {
        assert_eq!(shown(&loader.load([file]).unwrap(), Some(file)), shown(smrl(), Some(file)));
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_page_of_task_element_arm_is_clean() {
    let library = Loader::new()
        .import_folder(shared("corpus/smrl"))
        .load([shared("specs/task-element-arm.txt")])
        .unwrap();
    assert!(library.diagnostics().is_empty(), "{:?}", library.diagnostics());
    let root = library.choose_root(None).unwrap();
    let own: Vec<_> =
        library[root.schema()].declarations.iter().filter_map(|each| each.as_entity()).collect();
    assert_eq!(own.len(), 14);
    assert!(
        own.iter()
            .flat_map(|&entity| &library[entity].attributes)
            .all(|&attribute| library[attribute].doc.is_some())
    );
    assert_eq!(
        library.find_attribute(root.find("Task_element").unwrap().as_entity().unwrap(), "notes"),
        None
    );
}

#[test]
#[ignore = "needs the corpus"]
fn every_case_gets_its_verdict() {
    for file in shared_files("cases", &["exp"]) {
        let library = Loader::new().load([&file]).unwrap();
        let marked = marked_lines(&file);
        assert_eq!(
            marked.len(),
            usize::from(file.file_name().unwrap().to_string_lossy().starts_with("bad-"))
        );
        assert_eq!(
            errors(&library).map(|error| error.primary.position().line).collect::<Vec<u32>>(),
            marked,
            "{}",
            file.display()
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_faulty_schema_gets_one_finding_on_each_marked_line() {
    for file in shared_files("faults/schemas", &["exp"]) {
        let library = Loader::new().load([&file]).unwrap();
        let line = |finding: &Diagnostic| finding.primary.position().line;
        let lines: Vec<_> = match file.file_name().unwrap().to_string_lossy().starts_with("bad-") {
            true => library.diagnostics().iter().map(line).collect(),
            false => errors(&library).map(line).collect(),
        };
        assert_eq!(lines, marked_lines(&file), "{}", file.display());
    }
    let folder = shared("faults/schemas/edited-copy");
    let draft =
        Loader::new().import_folder(folder.join("lib")).load([folder.join("draft/base.exp")]);
    assert!(draft.unwrap().diagnostics().is_empty());
}

fn marked_lines(file: &Path) -> Vec<u32> {
    let text = std::fs::read_to_string(file).unwrap();
    (1..)
        .zip(text.lines())
        .filter(|(_, line)| line.contains("-- error here"))
        .map(|(number, _)| number)
        .collect()
}

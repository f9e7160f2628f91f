//! The sites of published schemas have no broken link, and show their remarks whole.

#[path = "../../../site/tests/it/links.rs"]
mod links;
#[path = "../../../site/tests/it/raw.rs"]
mod raw;

use std::collections::BTreeSet;

use express_parser::Loader;
use express_tests::{shared, shared_files};

fn assert_whole(schema: &str, least_pages: usize) {
    let library =
        Loader::new().import_folder(shared("corpus/smrl")).load([shared(schema)]).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let summary = express_site::write(&library.choose_root(None).unwrap(), &folder).unwrap();
    assert!(summary.pages > least_pages);
    assert_eq!(links::assert_whole(folder.path()), summary.pages);
}

#[test]
#[ignore = "needs the corpus"]
fn a_long_form() {
    assert_whole("corpus/long-forms/ifc4.exp", 1200);
}

#[test]
#[ignore = "needs the corpus"]
fn short_forms_that_import_whole_schemas_or_parts_of_them() {
    assert_whole("corpus/smrl/modules/task_element/arm.exp", 30);
    assert_whole("corpus/smrl/modules/task_specification/mim.exp", 100);
}

#[test]
#[ignore = "needs the corpus"]
fn an_annotated_schema_loses_no_word_and_shows_no_markup() {
    let words = |text: &str| -> BTreeSet<String> {
        text.split(|c: char| !c.is_alphanumeric()).map(str::to_lowercase).collect()
    };
    for file in shared_files("corpus/annotated", &["exp"]) {
        let library = Loader::new().import_folder(shared("corpus/smrl")).load([&file]).unwrap();
        let (root, folder) = (library.choose_root(None).unwrap(), tempfile::tempdir().unwrap());
        express_site::write(&root, &folder).unwrap();
        links::assert_whole(folder.path());
        let schemas = folder.path().read_dir().unwrap().map(|it| it.unwrap().path());
        let all = schemas.filter_map(|path| path.read_dir().ok()).flatten();
        for page in all.map(|it| it.unwrap().path()).chain([folder.path().join("index.html")]) {
            raw::assert_no_markup(
                &page.to_string_lossy(),
                &std::fs::read_to_string(&page).unwrap(),
            );
        }
        let name = library[root.schema()].name.to_ascii_lowercase();
        let mut pages = std::collections::BTreeMap::new();
        for page in folder.path().join(&name).read_dir().unwrap().map(|it| it.unwrap().path()) {
            let html = std::fs::read_to_string(&page).unwrap();
            // The source, which comes last, may quote a remark.
            let shown = html.split("<h2 id=\"source\"").next().unwrap();
            let subject = page
                .file_stem()
                .unwrap()
                .to_str()
                .unwrap()
                .split_once('.')
                .map(|it| it.1.to_owned());
            pages.insert(subject, words(shown));
        }
        let text = std::fs::read_to_string(&file).unwrap();
        for remark in text.split("(*\"").skip(1) {
            let (tag, rest) = remark.split_once('"').unwrap();
            let subject =
                tag.split('.').nth(1).filter(|it| !it.starts_with("__")).map(str::to_lowercase);
            let body = rest.split_once("*)").unwrap().0;
            if body.contains("[.svgmap]") {
                continue;
            }
            let is_for_editors = |line: &&str| line.starts_with("//") || line.starts_with("[[");
            let body = body.lines().filter(|line| !is_for_editors(line)).collect::<Vec<_>>();
            let body = body.join("\n");
            // A reference shows its label, and its path is where it leads.
            let mut body = body.split("<<express:");
            let mut wanted = words(body.next().unwrap());
            wanted.extend(body.flat_map(|part| words(part.split_once([',', '>']).unwrap().1)));
            let missing: Vec<_> = wanted.difference(&pages[&subject]).collect();
            assert!(missing.is_empty(), "{tag}: {missing:?}");
        }
    }
}

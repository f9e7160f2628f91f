//! Reads pages back from their SVG, and checks that together they are the whole diagram.

use std::collections::{BTreeMap, BTreeSet};

use express_diagram::{Diagrams, Page};
use express_parser::Root;
use express_parser::model::Declaration;
use roxmltree::Document;

use super::geometry::assert_readable;

/// A page and the number of a reference on it.
type Reference = (usize, usize);

/// The text of each box of one of these `kinds`, with its rows joined.
pub fn boxes(svg: &str, kinds: &[&str]) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let mut texts = Vec::new();
    for node in document.descendants() {
        let kind =
            node.attribute("class").and_then(|class| class.strip_prefix("box ")?.split(' ').next());
        if kind.is_some_and(|kind| kinds.contains(&kind)) {
            texts.push(node.children().filter_map(|row| row.text()).collect());
        }
    }
    texts
}

/// The reference that starts `text`, and the rest.
fn reference(text: &str) -> (Reference, &str) {
    let (page, rest) = text.split_once(", ").unwrap();
    let (number, rest) = rest.split_once(' ').unwrap();
    ((page.parse().unwrap(), number.parse().unwrap()), rest)
}

/// The size in points at which a sheet's smallest text is printed.
fn smallest_text(svg: &str) -> f64 {
    let document = Document::parse(svg).unwrap();
    let attribute = |name| document.root_element().attribute(name).unwrap();
    let paper = [attribute("width"), attribute("height")];
    assert!(paper == ["210mm", "297mm"] || paper == ["297mm", "210mm"]);
    let millimetres: f64 = paper[0].trim_end_matches("mm").parse().unwrap();
    let pixels: f64 = attribute("viewBox").split(' ').nth(2).unwrap().parse().unwrap();
    let sizes = document.descendants().filter_map(|node| node.attribute("font-size"));
    let smallest = sizes.map(|size| size.parse::<u32>().unwrap()).min().unwrap();
    f64::from(smallest) * millimetres / pixels * 72.0 / 25.4
}

/// Each entity and type of the root schema is on exactly one page, each page can be read on A4, and
/// each page reference has its partner. Gives the pages.
pub fn assert_whole(root: &Root<'_>) -> Vec<Page> {
    let library = root.library();
    let pages = Diagrams::new(root).pages(root.schema());
    let mut page_of = BTreeMap::new();
    // For each reference, the pages that lead to it: as they say, and as it says.
    let mut leaving = BTreeMap::<Reference, BTreeSet<usize>>::new();
    let mut arriving = BTreeMap::new();
    let mut named = BTreeSet::new();
    for (number, page) in (1..).zip(&pages) {
        assert_eq!(page.number(), number);
        assert_readable(&page.to_svg_with_links(|_| None, |_| None));
        let svg = page.to_svg(|_| None);
        assert!(smallest_text(&svg) >= 7.0, "page {number} is too small to read");
        for text in boxes(&svg, &["entity", "defined", "select", "enumeration"]) {
            let name = text.rsplit([' ', '*']).next().unwrap().to_owned();
            assert_eq!(page_of.insert(name, number), None, "`{text}` is drawn twice");
        }
        for text in boxes(&svg, &["leaving"]) {
            let (reference, name) = reference(&text);
            assert_ne!(reference.0, number, "`{text}` leads to its own page");
            leaving.entry(reference).or_default().insert(number);
            named.insert((name.to_owned(), reference.0));
        }
        for text in boxes(&svg, &["arriving"]) {
            let (reference, rest) = reference(&text);
            assert_eq!(reference.0, number);
            let sources = rest[1..].split_once(')').unwrap().0.split(',');
            let sources: BTreeSet<usize> = sources.map(|it| it.trim().parse().unwrap()).collect();
            assert_eq!(arriving.insert(reference, sources), None, "`{text}` is there twice");
        }
    }
    assert_eq!(leaving, arriving);
    for (name, page) in named {
        assert!(page_of.get(&name).is_none_or(|&own| own == page), "`{name}` is not on {page}");
    }
    let declared = library[root.schema()].declarations.iter();
    let drawn = declared.filter(|it| matches!(it, Declaration::Entity(_) | Declaration::Type(_)));
    let names: BTreeSet<_> = drawn.map(|&it| library[it].name.to_string()).collect();
    assert_eq!(page_of.into_keys().collect::<BTreeSet<_>>(), names);
    pages
}

//! `expressc diagram`

use crate::folder::Folder;

const SHOP: &str = "SCHEMA shop; USE FROM stock; ENTITY sale; item : part; END_ENTITY; END_SCHEMA;";
const STOCK: &str = "SCHEMA stock; ENTITY part; name : STRING; END_ENTITY; END_SCHEMA;";

fn shop() -> Folder {
    Folder::with(&[("shop.exp", SHOP), ("stock.exp", STOCK), ("old.svg", "old")])
}

#[test]
fn it_draws_a_schema_a_neighbourhood_or_the_imports() {
    let folder = shop();
    assert_eq!(folder.run("diagram shop.exp -o old.svg", "").status, 0);
    assert!(folder.read("old.svg").contains(">stock.part</text>"));
    let around = folder.run("diagram shop.exp --around SALE --depth 2", "").stdout;
    assert!(around.starts_with("<svg") && around.contains(">STRING</text>"));
    folder.run("diagram shop.exp --imports -o imports.dot", "");
    assert!(folder.read("imports.dot").starts_with("digraph \"Imports of shop\""));
    assert!(folder.run("diagram - --format dot", STOCK).stdout.starts_with("digraph"));
}

#[test]
fn a_refusal_says_what_to_do_and_leaves_the_output_alone() {
    let folder = shop();
    folder.write("all.exp", "SCHEMA every; USE FROM shop; END_SCHEMA;");
    folder.write("bad.exp", "SCHEMA bad; ENTITY a SUBTYPE OF (nothing); END_ENTITY; END_SCHEMA;");
    for (arguments, status, advice) in [
        ("shop.exp --max-boxes 1 -o old.svg", 2, "`--around sale --depth 1`"),
        ("shop.exp --max-boxes 1 --around part -o old.svg", 2, "`--depth 0`"),
        ("shop.exp --around prt -o old.svg", 2, "did you mean `part`?"),
        ("all.exp -o old.svg", 2, "`--imports`"),
        ("bad.exp -o old.svg", 1, "undefined-name"),
        ("shop.exp -o stock.exp", 2, "would replace the input"),
        ("shop.exp -o shop.png", 2, "write .svg or .dot"),
    ] {
        let run = folder.run(&format!("diagram {arguments}"), "");
        assert_eq!(run.status, status, "{arguments}");
        assert!(run.stderr.contains(advice), "{arguments}: {}", run.stderr);
    }
    assert_eq!([folder.read("old.svg"), folder.read("stock.exp")], ["old", STOCK]);
}

#[test]
fn pages_replace_those_of_an_earlier_run_and_no_other_file() {
    let attributes: String = (0..70).map(|n| format!("a{n} : REAL;")).collect();
    let folder = shop();
    folder
        .write("wide.exp", format!("SCHEMA wide; ENTITY e; {attributes} END_ENTITY; END_SCHEMA;"));
    folder.write("out/page-099.svg", "mine");
    assert_eq!(folder.run("diagram wide.exp --pages -o out", "").status, 0);
    assert!(folder.read("out/page-001.svg").contains("href=\"page-002.svg#reference.2.1\""));
    assert_eq!(folder.run("doc shop.exp -o out", "").status, 0);

    let run = folder.run("diagram shop.exp --pages -o out", "");
    assert_eq!((run.status, run.stderr.as_str()), (0, "wrote 1 page to out\n"));
    assert!(folder.read("out/page-001.svg").contains(">stock.part</text>"));
    assert!(
        !folder.0.path().join("out/page-002.svg").exists()
            && folder.0.path().join("out/index.html").exists()
    );
    assert_eq!(folder.read("out/page-099.svg"), "mine");

    let first = folder.read("out/page-001.svg");
    folder.write("out/page-002.svg", "mine");
    folder.write("all.exp", "SCHEMA every; USE FROM shop; END_SCHEMA;");
    folder.write("bad.exp", "SCHEMA bad; ENTITY a SUBTYPE OF (nothing); END_ENTITY; END_SCHEMA;");
    for (arguments, status, advice) in [
        ("wide.exp -o out", 2, "is in the way"),
        ("wide.exp -o shop.exp", 2, "is in the way"),
        ("bad.exp -o out", 1, "undefined-name"),
        ("all.exp -o out", 2, "declares no entity or type"),
        ("wide.exp -o -", 2, "name a folder"),
        ("wide.exp", 2, "--output"),
        ("wide.exp -o out --format dot", 2, "written as SVG"),
        ("wide.exp -o out --around e", 2, "cannot be used with"),
    ] {
        let run = folder.run(&format!("diagram --pages {arguments}"), "");
        assert_eq!(run.status, status, "{arguments}");
        assert!(run.stderr.contains(advice), "{arguments}: {}", run.stderr);
    }
    assert_eq!(
        [folder.read("out/page-001.svg"), folder.read("out/page-002.svg")],
        [&first, "mine"]
    );
}

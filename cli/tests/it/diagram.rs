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

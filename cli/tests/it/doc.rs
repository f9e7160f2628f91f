//! `expressc doc`

use crate::folder::Folder;

const SHOP: &str = "SCHEMA shop; ENTITY part; END_ENTITY; END_SCHEMA;";

#[test]
fn it_writes_a_site_and_keeps_it_when_the_schema_breaks() {
    let folder = Folder::with(&[("shop.exp", SHOP)]);
    let run = folder.run("doc shop.exp -o out/site", "");
    assert_eq!(run.status, 0);
    assert!(run.stderr.starts_with("wrote 3 pages: open out"), "{}", run.stderr);
    let page = folder.read("out/site/shop/entity.part.html");

    folder.write("shop.exp", SHOP.replace("part;", "part SUBTYPE OF (nothing);"));
    let run = folder.run("doc shop.exp -o out/site --format json", "");
    assert_eq!((run.status, run.codes()), (1, vec!["undefined-name".into()]));
    assert_eq!(folder.read("out/site/shop/entity.part.html"), page);
}

#[test]
fn it_cannot_run_where_a_file_is_in_the_way() {
    let folder = Folder::with(&[("shop.exp", SHOP), ("site/index.html", "mine")]);
    for output in ["site", "shop.exp"] {
        let run = folder.run(&format!("doc shop.exp -o {output}"), "");
        assert_eq!(run.status, 2);
        assert!(run.stderr.contains("is in the way"), "{}", run.stderr);
    }
    assert_eq!([folder.read("site/index.html"), folder.read("shop.exp")], ["mine", SHOP]);
}

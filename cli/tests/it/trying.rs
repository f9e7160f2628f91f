//! `eval` and `sample`

use crate::folder::Folder;

const SHOP: &str = "SCHEMA shop; TYPE none = EXTENSIBLE SELECT; END_TYPE;
ENTITY part; mass : REAL; WHERE light : {10 < mass < 11}; END_ENTITY;
ENTITY odd; n : INTEGER; WHERE never : n <> n; END_ENTITY;
ENTITY void; content : none; END_ENTITY; END_SCHEMA;";

#[test]
fn a_sample_can_be_validated_and_asked_about() {
    let folder = Folder::with(&[("shop.exp", SHOP)]);
    let run = folder.run("sample shop.exp --entity Part --seed 3", "");
    assert_eq!(
        (run.status, &run.stdout),
        (0, &folder.run("sample - --entity part --seed 3", SHOP).stdout)
    );
    folder.write("a.stp", run.stdout);
    assert_eq!(folder.run("validate a.stp -s shop.exp -D warnings", "").status, 0);
    for (arguments, expected) in [
        ("part a.stp", "[#1]\n"),
        ("part a.stp --format json", "[{\"ref\":1}]\n"),
        ("mass>10 a.stp --self 1", "TRUE\n"),
        ("-SIZEOF(part)-1", "-1\n"),
    ] {
        let run = folder.run(&format!("eval {arguments} --schema shop.exp"), "");
        assert_eq!((run.status, run.stdout.as_str(), run.stderr.as_str()), (0, expected, ""));
    }
    assert_eq!(folder.run("eval 1+1 -s -", SHOP).stdout, "2\n");
}

#[test]
fn an_expression_without_a_value_prints_none() {
    let folder = Folder::with(&[("shop.exp", SHOP)]);
    for (expression, code) in [("prat", "undefined-name"), ("1/SIZEOF(part)", "not-evaluated")] {
        let run = folder.run(&format!("eval {expression} -s shop.exp"), "");
        assert_eq!((run.status, run.stdout.as_str()), (1, ""));
        assert_eq!(
            folder.run(&format!("eval {expression} -s shop.exp --format json"), "").codes(),
            [code]
        );
    }
}

#[test]
fn what_a_sample_lacks_is_reported_and_it_is_still_written() {
    let folder = Folder::with(&[("shop.exp", SHOP)]);
    let run = folder.run("sample shop.exp -o all.stp --format json", "");
    assert_eq!(
        (run.status, run.codes()),
        (1, vec!["impossible-entity".into(), "where-rule".into()])
    );
    assert!(folder.read("all.stp").contains("=ODD("));
    assert_eq!(folder.run("sample shop.exp --entity prat", "").status, 2);
    assert_eq!(folder.run("sample shop.exp -o shop.exp", "").status, 2);
}

#[test]
fn ones_own_rules_are_added_by_importing_a_schema() {
    let own = "SCHEMA own; USE FROM shop; RULE two FOR (part); WHERE enough : SIZEOF(part) > 1; END_RULE; END_SCHEMA;";
    let folder = Folder::with(&[("shop.exp", SHOP), ("own.exp", own)]);
    folder.run("sample shop.exp --entity part -o a.stp", "");
    assert_eq!(folder.run("validate a.stp -s own.exp --format json", "").codes(), ["global-rule"]);
}

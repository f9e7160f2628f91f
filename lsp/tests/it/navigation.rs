//! Definition, references, hover and symbols.

use serde_json::{Value, json};

use crate::editor::{BASE, Editor, USER};

#[test]
fn a_name_leads_to_its_declaration() {
    let mut editor = Editor::sample();
    for (marked, place) in [
        ("FROM ^base", "lib/base.exp:1 base"),
        ("OF (item^)", "lib/base.exp:4 item"),
        ("next : jo^int", "lib/base.exp:8 link"),
        ("AS ^joint", "lib/base.exp:8 link"),
        ("item.^name", "lib/base.exp:5 name"),
        ("(^name <>", "user.exp:4 name"),
        ("'BASE.^ITEM", "lib/base.exp:4 item"),
        ("'LINK.^TARGET", "lib/base.exp:8 target"),
        ("<> ^red", "lib/base.exp:2 red"),
        ("| ^each", "user.exp:9 each"),
        ("\"user.^part", "user.exp:3 part"),
        ("express:base.^item", "lib/base.exp:4 item"),
    ] {
        let found = editor.ask_at("definition", "user.exp", marked);
        assert_eq!(editor.places(&found), [place], "{marked}");
    }
    assert_eq!(editor.ask_at("definition", "user.exp", "^WHERE"), json!([]));
}

#[test]
fn an_attribute_of_a_select_leads_to_each_candidate() {
    let mut editor = Editor::new(&[]);
    editor.open(
        "s.exp",
        "SCHEMA s; TYPE either = SELECT (a, b); END_TYPE;\nENTITY a; id : REAL; END_ENTITY;\n\
         ENTITY b; id : REAL; END_ENTITY;\nENTITY c; x : either; WHERE x.id > 0; END_ENTITY; END_SCHEMA;",
    );
    let found = editor.ask_at("definition", "s.exp", "x.^id");
    assert_eq!(editor.places(&found), ["s.exp:2 id", "s.exp:3 id"]);
}

#[test]
fn references_cover_files_that_are_not_open() {
    let mut editor = Editor::new(&[("lib/base.exp", BASE), ("user.exp", USER)]);
    editor.open("lib/base.exp", BASE);
    let found = editor.ask_at("references", "lib/base.exp", "ENTITY ^link");
    let uses = ["user.exp:2 link", "user.exp:2 joint", "user.exp:5 joint", "user.exp:9 LINK"];
    assert_eq!(editor.places(&found), [&["lib/base.exp:8 link"][..], &uses].concat());

    let mut params = editor.at("lib/base.exp", "^name :");
    params["context"]["includeDeclaration"] = false.into();
    let found = editor.ask("textDocument/references", params)["result"].take();
    assert_eq!(editor.places(&found), ["user.exp:4 name", "user.exp:8 name", "user.exp:11 name"]);
    assert_eq!(
        editor.ask_at("documentHighlight", "lib/base.exp", "^items[").as_array().unwrap().len(),
        2
    );
}

#[test]
fn hover_shows_the_declaration_its_remarks_and_what_it_inherits() {
    let markdown = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let mut editor = Editor::with(
        &[("base.exp", BASE), ("user.exp", USER)],
        json!({ "capabilities": markdown }),
    );
    for (name, marked, part) in [
        ("user.exp", "OF (^item", "```express\nENTITY item;\n  name : STRING;"),
        ("user.exp", "OF (^item", "Declared in base.\n\nA thing with a **name**."),
        (
            "user.exp",
            "ENTITY ^part",
            "name : STRING(9); -- from item\ntint : OPTIONAL colour; -- from item",
        ),
        ("user.exp", "item.^name", "Attribute of item.\n\nWhat it is called."),
        ("user.exp", "<> ^red", "colour.red"),
        ("base.exp", "FUNCTION ^first", "spare : INTEGER) : item;\n```"),
        ("base.exp", "^items[", "items : LIST [0:?] OF item;"),
    ] {
        let hover = editor.ask_at("hover", name, marked);
        assert!(hover["contents"]["value"].as_str().unwrap().contains(part), "{marked}: {hover}");
    }
}

fn names(symbols: &Value) -> Vec<&str> {
    symbols.as_array().unwrap().iter().map(|each| each["name"].as_str().unwrap()).collect()
}

#[test]
fn symbols_are_nested_for_a_client_that_can_show_it() {
    let nested = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    let mut editor = Editor::with(&[("base.exp", BASE)], json!({ "capabilities": nested }));
    let outline =
        editor.ask("textDocument/documentSymbol", editor.document("base.exp"))["result"].take();
    assert_eq!(names(&outline[0]["children"]), ["colour", "item", "link", "first"]);
    assert_eq!(names(&outline[0]["children"][1]["children"]), ["name", "tint"]);

    let mut editor = Editor::sample();
    let flat =
        editor.ask("textDocument/documentSymbol", editor.document("user.exp"))["result"].take();
    assert_eq!(names(&flat), ["user", "part", "name", "next"]);
    let found = editor.ask("workspace/symbol", json!({ "query": "IT" }))["result"].take();
    assert_eq!(names(&found), ["item", "first"]);
    assert_eq!(editor.places(&json!([found[0]["location"]])), ["lib/base.exp:4 item"]);
}
